// SPDX-License-Identifier: GPL-2.0-only
/*
 * A run is the escape byte, a count and a value, and may cross rows. The escape
 * is below 0x10 and a pixel's low nibble is clear, so no pixel is taken for it.
 */
#include <linux/minmax.h>
#include <linux/string.h>

#include "rle.h"

#define RLE_RUN_SIZE	3
#define RLE_MAX_RUN	255

struct rle_state {
	size_t len;
	unsigned int run;
	u8 value;
};

/* Write out the run in hand. With no @out, only count. */
static void rle_flush(struct rle_state *state, u8 escape, u8 *out)
{
	if (out && state->run > RLE_RUN_SIZE) {
		out[state->len] = escape;
		out[state->len + 1] = state->run;
		out[state->len + 2] = state->value;
	} else if (out) {
		memset(out + state->len, state->value, state->run);
	}
	state->len += min_t(unsigned int, state->run, RLE_RUN_SIZE);
	state->run = 0;
}

/* Compress as many whole rows as fit in @size bytes. */
static struct cfa835_piece rle_rows(const struct smartlcd_frame *frame,
				    const struct smartlcd_rect *rect, u8 escape, u8 *out,
				    size_t size)
{
	struct cfa835_piece piece = { .rle = true };
	struct rle_state state = {};
	unsigned int x;

	for (; piece.rows < rect->h; piece.rows++) {
		const u8 *row = smartlcd_pixel(frame, rect->x, rect->y + piece.rows);
		size_t len;

		for (x = 0; x < rect->w; x++) {
			if (row[x] != state.value || state.run == RLE_MAX_RUN)
				rle_flush(&state, escape, out);
			state.value = row[x];
			state.run++;
		}

		len = state.len + min_t(unsigned int, state.run, RLE_RUN_SIZE);
		if (len > size)
			return piece;
		piece.len = len;
	}
	rle_flush(&state, escape, out);
	return piece;
}

/**
 * smartlcd_cfa835_encode() - make the next stream for a rectangle
 * @frame: in SMARTLCD_GREY4
 * @rect: what is still to be sent
 * @escape: the module's escape byte, or 0 to send raw pixels
 * @out: gets the stream, or NULL to learn only its length
 * @size: the longest stream allowed; at least the width of @rect
 *
 * Return: what went into the stream, which is compressed only if that is shorter.
 */
struct cfa835_piece smartlcd_cfa835_encode(const struct smartlcd_frame *frame,
					   const struct smartlcd_rect *rect, u8 escape, u8 *out,
					   size_t size)
{
	struct smartlcd_rect top = *rect;
	struct cfa835_piece piece = {};
	size_t y;

	if (escape)
		piece = rle_rows(frame, rect, escape, NULL, size);
	if (piece.len < (size_t)piece.rows * rect->w) {
		top.h = piece.rows;
		return out ? rle_rows(frame, &top, escape, out, size) : piece;
	}

	piece.rle = false;
	piece.rows = min_t(size_t, rect->h, size / rect->w);
	piece.len = (size_t)piece.rows * rect->w;
	for (y = 0; out && y < piece.rows; y++)
		memcpy(out + y * rect->w, smartlcd_pixel(frame, rect->x, rect->y + y), rect->w);
	return piece;
}

/* Does a module take exactly this stream for so many pixels? @out gets them, unless it is NULL. */
bool smartlcd_cfa835_decode(const u8 *stream, size_t len, u8 escape, u8 *out, size_t pixels)
{
	size_t at = 0, done = 0;

	while (at < len) {
		size_t count = 1;

		if (stream[at] == escape) {
			if (len - at < RLE_RUN_SIZE || stream[at + 1] < RLE_RUN_SIZE)
				return false;
			count = stream[at + 1];
			at += RLE_RUN_SIZE - 1;
		}
		if (count > pixels - done)
			return false;
		if (out)
			memset(out + done, stream[at], count);
		done += count;
		at++;
	}
	return done == pixels;
}
