/* SPDX-License-Identifier: GPL-2.0-only */
/* Seeded randomness for the property tests. SEED in the environment picks another run. */
#ifndef KERNEL_TEST_H
#define KERNEL_TEST_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <smartlcd/pixel.h>

#include <cmocka.h>

static inline u32 below(u32 limit)
{
	static u64 state;

	if (!state) {
		const char *seed = getenv("SEED");

		state = 2 * (seed ? strtoull(seed, NULL, 0) : 835) + 1;
	}
	state = state * 6364136223846793005ULL + 1442695040888963407ULL;
	return (state >> 33) % limit;
}

static inline struct smartlcd_frame new_frame(enum smartlcd_format format, unsigned int width,
					      unsigned int height)
{
	struct smartlcd_frame frame = { NULL, format, width, height };

	frame.pixels = test_calloc(height, smartlcd_pitch(&frame));
	return frame;
}

static inline size_t frame_size(const struct smartlcd_frame *frame)
{
	return smartlcd_pitch(frame) * frame->height;
}

static inline struct smartlcd_rect random_rect(const struct smartlcd_frame *frame)
{
	struct smartlcd_rect rect = { below(frame->width), below(frame->height), 1, 1 };
	unsigned int limit = below(2) ? 12 : frame->width;

	rect.w += below(limit) % (frame->width - rect.x);
	rect.h += below(limit) % (frame->height - rect.y);
	return rect;
}

/* Fill a rectangle with runs of a few colours, some of them black, or with noise. */
static inline void scribble(const struct smartlcd_frame *frame, struct smartlcd_rect rect)
{
	static const unsigned int palettes[] = { 1, 2, 3, 9, 256 }, runs[] = { 1, 4, 600 };
	unsigned int colours = palettes[below(5)], run = runs[below(3)], colour = 0;
	unsigned int salt = below(2) * below(256);

	for (unsigned int y = rect.y; y < rect.y + rect.h; y++) {
		for (unsigned int x = rect.x; x < rect.x + rect.w; x++) {
			u8 *pixel = smartlcd_pixel(frame, x, y);

			if (!below(run))
				colour = below(colours) + salt;
			for (unsigned int i = 0; i < smartlcd_cpp(frame); i++)
				pixel[i] = colour * (37 + 18 * i);
			if (frame->format == SMARTLCD_GREY4)
				*pixel &= 0xf0;
			if (frame->format == SMARTLCD_MONO)
				*pixel = colour & 1 ? 0xff : 0;
		}
	}
}

/* Move the picture up by @rows, leaving the bottom as it was. */
static inline void scroll_up(const struct smartlcd_frame *frame, unsigned int rows)
{
	memmove(frame->pixels, smartlcd_pixel(frame, 0, rows),
		(frame->height - rows) * smartlcd_pitch(frame));
}

#endif
