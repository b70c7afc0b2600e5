/* SPDX-License-Identifier: GPL-2.0-only */
/* Pictures on a display's DRM card. Failures are in smartlcd_error(). */
#ifndef CTL_SCREEN_H
#define CTL_SCREEN_H

#include <xf86drmMode.h>

#include "lib/smartlcd.h"

/* Closing @fd frees the buffers and gives the screen back to the console. */
struct screen {
	int fd;
	uint32_t crtc, connector;
	drmModeModeInfo mode;
};

/* After a failure there is nothing to close. */
int screen_open(struct screen *screen, const struct smartlcd_entry *display);
/* @pixels are 0xRRGGBB, in rows of the mode's width. */
int screen_present(struct screen *screen, const uint32_t *pixels);

#endif
