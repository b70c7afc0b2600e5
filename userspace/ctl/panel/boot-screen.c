// SPDX-License-Identifier: GPL-2.0-only
/* Drawing a boot screen with native commands, and the host's copy of it. */
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/models.h"
#include "common/replace.h"
#include "boot-screen.h"

/* A copy is this line, and then three bytes for each pixel of the glass. */
#define COPY_HEADER		"smartlcd splash 1\n"
#define COPY_HEADER_SIZE	(sizeof(COPY_HEADER) - 1)
#define CFA039A0_OBJECTS	255

static const char *id_of(const struct smartlcd_display *display)
{
	return smartlcd_entry_get(smartlcd_display_entry(display), SMARTLCD_FIELD_ID);
}

/* In hexadecimal: a grey byte each, or RGB565 with the low byte first. */
static void spell_pixels(char *text, const uint32_t *pixels, size_t count, bool colour)
{
	for (; count; count--, pixels++) {
		unsigned int rgb565 = (*pixels >> 8 & 0xf800) | (*pixels >> 5 & 0x7e0) |
				      (*pixels >> 3 & 0x1f);

		if (colour)
			text += snprintf(text, sizeof("0000"), "%02x%02x", rgb565 & 0xff, rgb565 >> 8);
		else
			text += snprintf(text, sizeof("00"), "%02x", *pixels & 0xf0);
	}
}

static int draw_band(struct smartlcd_display *display, const struct canvas *picture, int number,
		     struct box band, bool colour)
{
	size_t count = (size_t)band.width * band.height;
	char *text = malloc(4 * count + 1);
	int err;

	if (!text)
		return slcd_no_memory();
	spell_pixels(text, picture->pixels + (size_t)band.y * band.width, count, colour);
	if (colour)
		err = smartlcd_display_sendf(display, NULL,
					     "image-raw id=%d x=0 y=%d format=rgb565 width=%d height=%d pixels=%s",
					     number + 1, band.y, band.width, band.height, text);
	else
		err = smartlcd_display_sendf(display, NULL, "image x=0 y=%d width=%d height=%d pixels=%s",
					     band.y, band.width, band.height, text);
	free(text);
	return err;
}

/* It goes in bands, each short enough for the module's timeout on this link. */
int boot_screen_draw(struct smartlcd_display *display, const struct canvas *picture)
{
	const struct smartlcd_info *info = smartlcd_display_info(display);
	bool colour = slcd_model_find(info->model)->stream == SLCD_STREAM_OBJECTS;
	int rows = (int)MIN(info->max_stream / (picture->width * (colour ? 2U : 1U)), info->height);
	int err;

	if (!rows || howmany(picture->height, rows) > CFA039A0_OBJECTS)
		return slcd_fail(-EMSGSIZE, "%s: the link is too slow for a splash; %s", id_of(display),
				 "use USB, or a faster rate on this bus");

	err = smartlcd_display_sendf(display, NULL, "clear");
	for (int y = 0; !err && y < picture->height; y += rows)
		err = draw_band(display, picture, y / rows,
				(struct box){ 0, y, picture->width, MIN(rows, picture->height - y) },
				colour);
	return err;
}

static size_t copy_size(const struct canvas *picture)
{
	return COPY_HEADER_SIZE + 3 * (size_t)picture->width * picture->height;
}

int boot_screen_store_copy(const struct smartlcd_display *display, const struct canvas *picture)
{
	uint8_t *bytes = malloc(copy_size(picture));
	char path[PATH_MAX];
	int err;

	if (!bytes)
		return slcd_no_memory();
	snprintf(path, sizeof(path), BOOT_SCREEN_DIR "/%s", id_of(display));
	memcpy(bytes, COPY_HEADER, COPY_HEADER_SIZE);
	canvas_to_rgb(picture, bytes + COPY_HEADER_SIZE);
	mkdir(BOOT_SCREEN_DIR, 0755);
	/* Given a mode, this follows no link. */
	err = slcd_replace_file(path, 0644, bytes, copy_size(picture));
	free(bytes);
	return err ? slcd_fail(err, "cannot write %s: %s", path, strerror(-err)) : 0;
}

static int read_copy(int fd, const char *path, struct canvas *picture)
{
	size_t size = copy_size(picture);
	uint8_t *bytes = malloc(size + 1);
	int err = 0;

	if (!bytes)
		return slcd_no_memory();
	if (read(fd, bytes, size + 1) != (ssize_t)size ||
	    memcmp(bytes, COPY_HEADER, COPY_HEADER_SIZE) != 0)
		err = slcd_fail(-EBADMSG, "%s is damaged, or from a later release; %s", path,
				"set the splash again, or remove that file");
	else
		canvas_from_rgb(picture, bytes + COPY_HEADER_SIZE);
	free(bytes);
	return err;
}

int boot_screen_load_copy(const struct smartlcd_display *display, struct canvas *picture)
{
	const struct smartlcd_info *info = smartlcd_display_info(display);
	char path[PATH_MAX];
	int fd, err;

	snprintf(path, sizeof(path), BOOT_SCREEN_DIR "/%s", id_of(display));
	fd = open(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
	if (fd < 0)
		return slcd_fail_errno("cannot open %s", path);
	err = canvas_resize(picture, info->width, info->height);
	if (!err)
		err = read_copy(fd, path, picture);
	close(fd);
	return err;
}
