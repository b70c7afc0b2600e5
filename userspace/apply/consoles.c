// SPDX-License-Identifier: GPL-2.0-only
/*
 * Which frame buffer shows which virtual terminal.
 *
 * fbcon gives every terminal to the first frame buffer that appears, and is
 * bound to all of them or to none. So a terminal that is on the wrong display
 * is moved to a monitor or, without one, fbcon is unbound until there is one.
 * Meanwhile, the driver keeps it off a panel's glass.
 */
#include <fcntl.h>
#include <linux/fb.h>
#include <linux/vt.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/sysfs.h"
#include "apply.h"
#include "fbcon.h"
#include "fit-fonts.h"

/* It exists while fbcon is unbound by this code, and not by the administrator. */
#define UNBOUND_MARK ROLE_STATE_DIR "/fbcon-unbound"
#define NONE (-1)

struct layout {
	bool ours[FB_MAX];
	/* The displays that show no terminal but their own, if that. */
	bool reserved[FB_MAX];
	/* The display that asks for each terminal, counted from 1. */
	int claimed[MAX_NR_CONSOLES + 1];
	/* Where the other terminals can go. */
	int fallback;
	bool has_claims;
	/* Any frame buffer, for the ioctls. */
	int fd;
};

static int open_fb(int fb)
{
	char path[32];

	snprintf(path, sizeof(path), "/dev/fb%d", fb);
	return open(path, O_RDONLY | O_CLOEXEC);
}

static void survey(struct layout *layout)
{
	enum { MONITOR, DESKTOP, CONSOLE, UNFIT } best = UNFIT, rank;

	*layout = (struct layout){ .fallback = NONE, .fd = -1 };
	for (int vt = 1; vt <= MAX_NR_CONSOLES; vt++)
		layout->claimed[vt] = NONE;

	for (int fb = 0; fb < FB_MAX; fb++) {
		struct display_conf conf;
		char path[64], name[32];

		snprintf(path, sizeof(path), "/sys/class/graphics/fb%d", fb);
		if (sysfs_read(path, "name", name, sizeof(name)))
			continue;

		rank = MONITOR;
		if (conf_load_for_fb(&conf, fb)) {
			layout->ours[fb] = true;
			layout->reserved[fb] = conf.role != ROLE_DESKTOP;
			rank = layout->reserved[fb] ? UNFIT : DESKTOP;
			if (conf.role == ROLE_CONSOLE && layout->claimed[conf.vt] == NONE) {
				layout->claimed[conf.vt] = fb;
				layout->has_claims = true;
				rank = CONSOLE;
			}
		}
		if (rank < best) {
			best = rank;
			layout->fallback = fb;
		}
		if (layout->fd < 0)
			layout->fd = open_fb(fb);
	}
}

static int fb_of(const struct layout *layout, int vt)
{
	struct fb_con2fbmap map = { .console = vt };

	if (ioctl(layout->fd, FBIOGET_CON2FBMAP, &map) || map.framebuffer >= FB_MAX)
		return NONE;
	return (int)map.framebuffer;
}

static int move_terminal(const struct layout *layout, int vt, int fb)
{
	struct fb_con2fbmap map = { .console = vt, .framebuffer = fb };

	if (ioctl(layout->fd, FBIOPUT_CON2FBMAP, &map))
		return slcd_fail_errno("cannot move VT %d to /dev/fb%d", vt, fb);
	return 0;
}

static int move_terminals(const struct layout *layout)
{
	int err = 0;

	for (int vt = 1; vt <= MAX_NR_CONSOLES && !err; vt++) {
		int now = fb_of(layout, vt), wanted = layout->claimed[vt];

		if (wanted == NONE)
			wanted = now != NONE && layout->reserved[now] ? layout->fallback : now;
		if (wanted != NONE && wanted != now)
			err = move_terminal(layout, vt, wanted);
	}
	if (!err && layout->fallback == NONE) {
		close(open(UNBOUND_MARK, O_WRONLY | O_CREAT | O_CLOEXEC, 0644));
		err = fbcon_bind(false);
	}
	return err;
}

static int arrange(const struct layout *layout)
{
	int err = 0;

	if (!fbcon_is_bound()) {
		if (layout->fallback == NONE || (!layout->has_claims && access(UNBOUND_MARK, F_OK)))
			return 0;
		if (!fbcon_has_started())
			fbcon_end_deferral();
		/* Moving one terminal binds fbcon to all, unless that one was there already. */
		err = move_terminal(layout, 1, layout->fallback);
		if (!err && !fbcon_is_bound())
			err = fbcon_bind(true);
	}
	if (err)
		return err;
	unlink(UNBOUND_MARK);
	return move_terminals(layout);
}

static int fit_fonts(const struct layout *layout, bool reload)
{
	struct place places[MAX_NR_CONSOLES + 1] = {};

	if (!fbcon_is_bound())
		return 0;
	for (int vt = 1; vt <= MAX_NR_CONSOLES; vt++) {
		int fb = fb_of(layout, vt);

		if (layout->claimed[vt] != NONE)
			make_terminal(vt);
		places[vt].shown = fb != NONE;
		if (fb != NONE && layout->ours[fb])
			snprintf(places[vt].card, sizeof(places[vt].card),
				 "/sys/class/graphics/fb%d/device", fb);
	}
	return apply_fonts(places, reload);
}

int apply_consoles(bool reload_fonts)
{
	int lock __cleanup(slcd_drop_fd) = -1, err;
	struct layout layout;

	/* udev runs this for several frame buffers at once. */
	mkdir(ROLE_STATE_DIR, 0700);
	lock = open(ROLE_STATE_DIR, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (lock < 0)
		return slcd_fail_errno("cannot open %s", ROLE_STATE_DIR);
	flock(lock, LOCK_EX);

	survey(&layout);
	if (layout.fd < 0)
		return access("/proc/fb", F_OK) ? apply_mirrors(reload_fonts) : 0;
	err = arrange(&layout) ?: fit_fonts(&layout, reload_fonts);
	close(layout.fd);
	return err;
}
