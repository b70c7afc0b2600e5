/* SPDX-License-Identifier: GPL-2.0-only */
/* Pictures on a display's DRM card. Failures are in smartlcd_error(). */
#ifndef CTL_SCREEN_H
#define CTL_SCREEN_H

#include <xf86drmMode.h>

#include "ctl/panel/canvas.h"
#include "lib/smartlcd.h"

/* Closing it frees the buffers and gives the screen back to the console. */
struct screen {
	int fd;
	uint32_t crtc, connector;
	drmModeModeInfo mode;
	enum canvas_depth depth;
	/* The buffer that screen_update() draws in, once there is one. */
	uint8_t *map;
	size_t size;
	uint32_t framebuffer, pitch;
};

/* After a failure there is nothing to close. */
int screen_open(struct screen *screen, const struct smartlcd_entry *display);
/* @pixels are 0xRRGGBB, in rows of the mode's width. */
int screen_present(struct screen *screen, const uint32_t *pixels);
/* The same in one buffer, of which only the rows that change are passed on. */
int screen_update(struct screen *screen, const uint32_t *pixels);
/* Without a screen_update(), closing @fd does the same. */
void screen_close(struct screen *screen);
/* A DRM descriptor does not signal an unplug, so it has to be asked. */
bool screen_is_gone(int fd);

#endif
