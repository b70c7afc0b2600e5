/* SPDX-License-Identifier: GPL-2.0-only */
/* Finding photographs in a frame, and making JPEG files of them. Plain functions on buffers. */
#ifndef SMARTLCD_JPEG_H
#define SMARTLCD_JPEG_H

#include <smartlcd/pixel.h>

/* The side of the squares that a file is made of, its minimum coded units. */
#define SMARTLCD_JPEG_MCU	16
/* The bytes of a file before its first square. */
#define SMARTLCD_JPEG_HEAD	623

/* jpeg.c */

struct smartlcd_jpeg_code {
	u16 bits, length;
};

/**
 * struct smartlcd_jpeg - a JPEG encoder; each pair is for luma and for chroma
 * @dc: the code of each symbol
 * @ac: likewise
 * @reciprocals: of the coefficients' steps, in the order of sending
 * @luma: the blocks of the present MCU
 * @cb: likewise
 * @cr: likewise
 */
struct smartlcd_jpeg {
	struct smartlcd_jpeg_code dc[2][12], ac[2][256];
	s32 reciprocals[2][64];
	s32 luma[4][64], cb[64], cr[64];
};

void smartlcd_jpeg_init(struct smartlcd_jpeg *jpeg);
size_t smartlcd_jpeg_encode(struct smartlcd_jpeg *jpeg, const struct smartlcd_frame *frame,
			    struct smartlcd_rect *rect, u8 *out, size_t size);

/* photo.c */

#define SMARTLCD_MAX_CELLS	(SMARTLCD_MAX_WIDTH / SMARTLCD_JPEG_MCU)
/* A cell, with the pixels around it that its edges are told by. */
#define SMARTLCD_CELL_WINDOW	(SMARTLCD_JPEG_MCU + 2)

/* What the search needs for its work. A frame is no higher than it may be wide. */
struct smartlcd_photo_search {
	u8 cells[SMARTLCD_MAX_CELLS][SMARTLCD_MAX_CELLS];
	u32 window[SMARTLCD_CELL_WINDOW * SMARTLCD_CELL_WINDOW];
};

int smartlcd_find_photographs(struct smartlcd_photo_search *search,
			      const struct smartlcd_frame *frame,
			      const struct smartlcd_diff *changed, unsigned int least,
			      smartlcd_rect_fn emit, void *context);

#endif
