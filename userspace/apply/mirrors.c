// SPDX-License-Identifier: GPL-2.0-only
/*
 * The consoles of a kernel without /dev/fbN, where no terminal can be moved.
 *
 * There a panel has no frame buffer for fbcon to take. Any other display has either
 * been given all terminals by fbcon, or shows a copy of the one that it is told.
 */
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "common/sysfs.h"
#include "apply.h"
#include "fbcon.h"
#include "fit-fonts.h"

struct mirrors {
	/* The card of the display that asks for each terminal, and of the one that has all. */
	const char *claimed[MAX_NR_CONSOLES + 1], *holder;
	bool has_claims;
};

static int choose_terminal(struct mirrors *mirrors, const char *card, bool tell)
{
	char display[PATH_MAX], vt[16] = "0";
	struct display_conf conf;
	int err;

	snprintf(display, sizeof(display), "%s/..", card);
	if (conf_load(&conf, display) == -ENODEV)
		return 0;

	if (conf.role == ROLE_CONSOLE && !mirrors->claimed[conf.vt]) {
		make_terminal((int)conf.vt);
		snprintf(vt, sizeof(vt), "%u", conf.vt);
	}
	err = sysfs_write(card, "vt", vt);
	/* For udev, the card may be about to be replaced by one that has the attribute. */
	if (err && tell && conf.role == ROLE_CONSOLE)
		return slcd_fail(-EOPNOTSUPP, "%s cannot be a console; %s", conf.id,
				 "the kernel needs FRAMEBUFFER_CONSOLE and DRM_FBDEV_EMULATION");
	if (!err && *vt != '0') {
		mirrors->claimed[conf.vt] = card;
		mirrors->has_claims = true;
	}
	return 0;
}

static int fit_fonts(const struct mirrors *mirrors, bool reload)
{
	struct place places[MAX_NR_CONSOLES + 1] = {};

	for (int vt = 1; vt <= MAX_NR_CONSOLES; vt++) {
		places[vt].shown = true;
		slcd_copy_string(places[vt].card, sizeof(places[vt].card),
				 mirrors->claimed[vt] ?: mirrors->holder ?: "");
	}
	return apply_fonts(places, reload);
}

int apply_mirrors(bool reload_fonts)
{
	struct mirrors mirrors = {};
	glob_t cards = {};
	int err = 0;

	glob("/sys/bus/platform/devices/drm-smartlcd*", 0, NULL, &cards);
	for (size_t i = 0; i < cards.gl_pathc; i++)
		err = choose_terminal(&mirrors, cards.gl_pathv[i], reload_fonts) ?: err;

	/* fbcon lets go when the display that has all terminals is unplugged. */
	if (!err && mirrors.has_claims && fbcon_has_started() && !fbcon_is_bound())
		err = fbcon_bind(true);

	for (size_t i = 0; i < cards.gl_pathc; i++) {
		char shown[8];

		if (!sysfs_read(cards.gl_pathv[i], "vt", shown, sizeof(shown)) && !strcmp(shown, "all"))
			mirrors.holder = cards.gl_pathv[i];
	}
	if (!err && fbcon_is_bound())
		err = fit_fonts(&mirrors, reload_fonts);
	globfree(&cards);
	return err;
}
