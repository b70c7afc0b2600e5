/* SPDX-License-Identifier: GPL-2.0-only */
/* The file formats of the Matrix Orbital GLK. None has a signature. */
#ifndef MEDIA_GLK_H
#define MEDIA_GLK_H

#include "model.h"

#define GLK_BITMAP_HEADER	2	/* width, height */
#define GLK_SLICE_HEADER	6	/* width, height, top, bottom, left, right */
#define GLK_FONT_HEADER		4	/* width, height, first, last */
#define GLK_FONT_ENTRY		3	/* offset, width */
#define GLK_FRAME_OFFSET	4
#define GLK_FRAME_TIME		2
#define GLK_MAX_FRAMES		32
#define GLK_TICKS_PER_SECOND	10

/* Pixels are packed top bit first, and rows are not padded. */
static inline size_t glk_bits_size(size_t width, size_t height)
{
	return howmany(width * height, 8);
}

#endif
