// SPDX-License-Identifier: GPL-2.0-only
/* A copy of the picture as the driver shows it. */
#include <linux/slab.h>

#include "function/function.h"
#include "shadow.h"

static u32 capture_rgb(enum smartlcd_format format, const u8 *pixel)
{
	if (format == SMARTLCD_MONO || format == SMARTLCD_GREY4)
		return (*pixel >> 4) * 0x111111;
	return smartlcd_rgb(format, pixel);
}

/* @rgb has three bytes for each pixel. The frame is made anew, so as not to wait for the link. */
int smartlcd_screen_capture(struct smartlcd *lcd, struct smartlcd_screenshot *shot, u8 *rgb)
{
	struct smartlcd_screen *screen = lcd->screen;
	struct smartlcd_frame frame = screen->pending;
	unsigned int x, y;

	frame.pixels = kvcalloc(frame.height, smartlcd_pitch(&frame), GFP_KERNEL_ACCOUNT);
	if (!frame.pixels)
		return -ENOMEM;

	mutex_lock(&screen->lock);
	for (y = 0; y < frame.height && screen->active; y++)
		smartlcd_finish_row(&frame, &screen->pending, y, screen->invert, screen->dither);
	shot->flags = screen->started && !screen->paused ? 0 : SMARTLCD_SCREENSHOT_FOREIGN;
	shot->rotation = screen->quarters * SMARTLCD_RIGHT_ANGLE;
	mutex_unlock(&screen->lock);

	shot->width = frame.width;
	shot->height = frame.height;
	for (y = 0; y < frame.height; y++) {
		for (x = 0; x < frame.width; x++) {
			u32 colour = capture_rgb(frame.format, smartlcd_pixel(&frame, x, y));

			*rgb++ = colour >> 16;
			*rgb++ = colour >> 8;
			*rgb++ = colour;
		}
	}
	kvfree(frame.pixels);
	return 0;
}
