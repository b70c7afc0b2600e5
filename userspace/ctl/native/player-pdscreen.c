// SPDX-License-Identifier: GPL-2.0-only
/* The commands of a ProtoScreen.ini that wait for the user or fetch a picture. */
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/span.h"
#include "native.h"

#define POLL_MS		50
#define BLOCK_SIZE	4096
/* Twice the screen's raw pixels; no JPEG of it is that large. */
#define MAX_JPEG	(2 * 800 * 480 * 3)
#define MAX_FILES	100000
/* Of get_touch: down, up, press and click. */
#define TOUCHED		0x0f
#define CAPTURING	0x01

/* Repeat @command until the bits @mask of its @field are set, or clear. */
static int poll_until(struct player *player, const char *command, const char *field, uint32_t mask,
		      bool set, struct smartlcd_reply **reply)
{
	for (;;) {
		int err = smartlcd_display_sendf(player->ctl->display, reply, "%s", command);

		if (err || !!(slcd_reply_u32(*reply, field) & mask) == set)
			return err;
		smartlcd_reply_free(*reply);
		*reply = NULL;
		err = watch_wait(&player->watch, POLL_MS);
		if (err)
			return err;
	}
}

static int mark_touch(struct player *player)
{
	struct smartlcd_reply *reply __cleanup(slcd_drop_reply) = NULL;
	int err = poll_until(player, "get_touch", "events", TOUCHED, true, &reply);
	unsigned int x, y;

	if (err)
		return err;
	player_report(player, reply);
	x = MAX(MIN(slcd_reply_u32(reply, "x"), player->target->width - 3U), 2U);
	y = MAX(MIN(slcd_reply_u32(reply, "y"), player->target->height - 3U), 2U);
	return smartlcd_display_sendf(player->ctl->display, NULL, "fill_circ 0 %u %u 2 white", x, y);
}

static int wait_for_codes(struct player *player, uint32_t ms, bool continuous)
{
	int64_t end = slcd_now_ms() + ms;
	bool scanner = player->watch.scanner, found;
	int err;

	/* The watch would take the codes first. */
	player->watch.scanner = false;
	do {
		struct smartlcd_reply *reply __cleanup(slcd_drop_reply) = NULL;

		err = smartlcd_display_sendf(player->ctl->display, &reply, "qr_check");
		found = !err && *smartlcd_reply_text(reply, "code");
		if (found)
			player_report(player, reply);
		if (err || (found && !continuous))
			break;
		err = watch_wait(&player->watch, POLL_MS);
	} while (!err && slcd_now_ms() < end);
	player->watch.scanner = scanner;
	return err;
}

/* Returns a descriptor of a file that did not exist, in the script's download directory. */
static int create_file(const struct player *player, const char *kind, char *path)
{
	const char *download = player->script->download;
	size_t length;

	if (download && *download != '/' && *player->directory)
		snprintf(path, PATH_MAX / 2, "%s/%s/", player->directory, download);
	else
		snprintf(path, PATH_MAX / 2, "%s/", download ? download : ".");
	for (char *c = strchr(path, '\\'); c; c = strchr(c, '\\'))
		*c = '/';
	if (mkdir(path, 0777) && errno != EEXIST)
		return slcd_fail_errno("%s", path);

	length = strlen(path);
	for (int i = 1, fd; i < MAX_FILES; i++) {
		snprintf(path + length, PATH_MAX - length, "%s-%d.jpg", kind, i);
		fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
		if (fd >= 0)
			return fd;
		if (errno != EEXIST)
			break;
	}
	return slcd_fail_errno("%s", path);
}

static int copy_ram(struct player *player, uint32_t address, uint32_t size, int fd)
{
	int err = 0;

	for (uint32_t done = 0; !err && done < size; done += BLOCK_SIZE) {
		struct smartlcd_reply *reply __cleanup(slcd_drop_reply) = NULL;
		const void *data;
		size_t length;

		if (ctl_interrupted())
			return slcd_fail(-EINTR, "interrupted");
		err = smartlcd_display_sendf(player->ctl->display, &reply, "read_ram %u %u",
					     address + done, MIN(size - done, BLOCK_SIZE));
		if (err)
			break;
		data = smartlcd_reply_data(reply, "data", &length);
		err = slcd_write_at(fd, done, data, length);
	}
	return err;
}

/* Save the JPEG that @place locates, if there is one, and free @place. */
static int save_picture(struct player *player, const char *kind, struct smartlcd_reply *place)
{
	uint32_t address = slcd_reply_u32(place, "address");
	uint32_t size = slcd_reply_u32(place, "size");
	static const struct slcd_field file = { .name = "file", .type = SLCD_PATH };
	struct smartlcd_reply saved = { .count = 1 };
	char path[PATH_MAX];
	int fd, err;

	smartlcd_reply_free(place);
	if (!size)
		return 0;
	if (size > MAX_JPEG)
		return slcd_fail(-EPROTO, "the module gives its picture a size of %u bytes", size);
	fd = create_file(player, kind, path);
	if (fd < 0)
		return fd;
	err = copy_ram(player, address, size, fd);
	if (close(fd) && !err)
		err = slcd_fail_errno("%s", path);
	if (err) {
		unlink(path);
		return err;
	}
	slcd_sanitise(path);
	saved.values[0] = (struct slcd_value){ .field = &file, .text = path };
	player_report(player, &saved);
	return 0;
}

int player_procedure(struct player *player, const struct script_step *step)
{
	struct smartlcd_display *display = player->ctl->display;
	struct smartlcd_reply *reply = NULL;
	int err;

	switch (step->action) {
	case SCRIPT_TOUCH:
		return mark_touch(player);
	case SCRIPT_SCAN:
		return wait_for_codes(player, script_step_argument(step, 0),
				      script_step_argument(step, 1));
	case SCRIPT_CAPTURE:
		if (script_step_argument(step, 0))
			err = poll_until(player, "touch_capture check", "capture", CAPTURING, false,
					 &reply);
		else
			err = smartlcd_display_sendf(display, &reply, "touch_capture stop");
		return err ? err : save_picture(player, "capture", reply);
	default:
		err = smartlcd_display_sendf(display, &reply, "screenshot_take %u",
					     script_step_argument(step, 0));
		return err ? err : save_picture(player, "screenshot", reply);
	}
}
