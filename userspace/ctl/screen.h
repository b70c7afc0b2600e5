/* SPDX-License-Identifier: GPL-2.0-only */
/* Pictures on a display's DRM card. Failures are in smartlcd_error(). */
#ifndef CTL_SCREEN_H
#define CTL_SCREEN_H

#include <xf86drmMode.h>

#include "ctl/panel/canvas.h"
#include "lib/smartlcd.h"

/* What the driver is to show once all who have said so have closed the card. */
enum screen_keep {
	/* What it would have shown without this program. */
	SCREEN_KEEP_FORMER,
	SCREEN_KEEP_BLANK,
	/* The picture of the last screen_update(). */
	SCREEN_KEEP_PICTURE,
};

/* Closing it frees the buffers and gives the screen back to the console. */
struct screen {
	int fd;
	uint32_t crtc, connector;
	drmModeModeInfo mode;
	int width_mm, height_mm;
	enum canvas_depth depth;
	/* The buffer that screen_update() draws in, once there is one. */
	uint8_t *map;
	size_t size;
	uint32_t framebuffer, pitch;
	/* The card shows that buffer. */
	bool showing;
};

/* Returns a descriptor, which is the card's master if that had none. */
int screen_open_card(const struct smartlcd_entry *display);
/* Fill in all that @card tells of the screen, and leave that closed. */
int screen_describe(struct screen *screen, const struct smartlcd_entry *display, int card);
/* Become the master, or fail with -EBUSY. This opens the screen if need be. */
int screen_take(struct screen *screen, const struct smartlcd_entry *display);
/* Let another be the master. The picture stays until that draws. */
void screen_let_go(struct screen *screen);
/* All that it takes to draw. After a failure there is nothing to close. */
int screen_open(struct screen *screen, const struct smartlcd_entry *display);

/* @pixels are 0xRRGGBB, in rows of the mode's width. */
int screen_present(struct screen *screen, const uint32_t *pixels);
/* The same in one buffer, of which only the rows that change are passed on. */
int screen_update(struct screen *screen, const uint32_t *pixels);
/* Only fill that buffer, if there is one. */
void screen_store(struct screen *screen, const uint32_t *pixels);
/* For the master. The last program to ask for another than SCREEN_KEEP_FORMER wins. */
int screen_keep(struct screen *screen, enum screen_keep what);

/* Without a screen_update(), closing @fd does the same. */
void screen_close(struct screen *screen);
/* A DRM descriptor does not signal an unplug, so it has to be asked. */
bool screen_is_gone(int fd);

#endif
