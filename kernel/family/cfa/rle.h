/* SPDX-License-Identifier: GPL-2.0-only */
/* The pixel streams of the CFA835. Plain functions on buffers. */
#ifndef SMARTLCD_CFA_RLE_H
#define SMARTLCD_CFA_RLE_H

#include <smartlcd/pixel.h>

/**
 * struct cfa835_piece - the top rows of a rectangle, as one stream
 * @rows: how many
 * @len: bytes in the stream
 * @rle: whether it is compressed
 */
struct cfa835_piece {
	unsigned int rows;
	size_t len;
	bool rle;
};

struct cfa835_piece smartlcd_cfa835_encode(const struct smartlcd_frame *frame,
					   const struct smartlcd_rect *rect, u8 escape, u8 *out,
					   size_t size);
bool smartlcd_cfa835_decode(const u8 *stream, size_t len, u8 escape, u8 *out, size_t pixels);

#endif
