/* SPDX-License-Identifier: GPL-2.0-only */
/* Between the DRM device and the shadow frame behind it. */
#ifndef SMARTLCD_SCREEN_H
#define SMARTLCD_SCREEN_H

#include <smartlcd/device.h>

/**
 * struct smartlcd_source - pixels from a client
 * @pixels: the top left one of the rectangle that is written, or NULL for black
 * @pitch: bytes from row to row
 * @rgb565: else they are XRGB8888
 */
struct smartlcd_source {
	const u8 *pixels;
	size_t pitch;
	bool rgb565;
};

enum smartlcd_commit_cause {
	SMARTLCD_COMMIT_MASTER,
	SMARTLCD_COMMIT_FBDEV_DAMAGE,
	SMARTLCD_COMMIT_FBDEV_MODE,
};

/* None of these waits for the link. The writes between begin and end make one frame. */
void smartlcd_screen_begin(struct smartlcd_screen *screen);
void smartlcd_screen_end(struct smartlcd_screen *screen, size_t damage);
void smartlcd_screen_write(struct smartlcd_screen *screen, const struct smartlcd_source *source,
			   const struct smartlcd_rect *rect);
void smartlcd_screen_commit(struct smartlcd_screen *screen, bool active,
			    enum smartlcd_commit_cause cause);

/* Whether the current process may open the card or its frame buffer. */
bool smartlcd_screen_admits_caller(const struct smartlcd_screen *screen);

struct smartlcd_card *smartlcd_card_create(struct smartlcd *lcd, unsigned int quarters,
					   bool console, bool keep_picture);
bool smartlcd_card_keeps_picture(const struct smartlcd_card *card);
bool smartlcd_card_suits(const struct smartlcd_card *card, bool console);
void smartlcd_card_admit_console(struct smartlcd_card *card, bool admit);
void smartlcd_card_destroy(struct smartlcd_card *card);

#endif
