// SPDX-License-Identifier: GPL-2.0-only
/*
 * Recognising a vertical scroll from the pixels alone.
 *
 * Rows are compared by their hashes. A collision costs bytes and never pixels,
 * because the frames are compared again after the scroll has been applied.
 */
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/xxhash.h>

#include <smartlcd/pixel.h>

/* A row of one colour is cheap to draw and matches anywhere, so it proves nothing. */
#define FLAT		1U
/* Fewer rows than this are as cheap to send. */
#define MIN_GAIN	3

static u32 row_hash(const struct smartlcd_frame *frame, unsigned int y)
{
	const struct smartlcd_rect row = { 0, y, frame->width, 1 };
	const u8 *pixels = smartlcd_pixel(frame, 0, y);

	if (smartlcd_is_flat(frame, &row))
		return xxhash(pixels, smartlcd_cpp(frame), 0) | FLAT;
	return xxhash(pixels, smartlcd_pitch(frame), 0) & ~FLAT;
}

/* What putting @source in its place does for a row. */
static int row_gain(const struct smartlcd_row_hash *row, u32 source)
{
	if (row->next & FLAT)
		return 0;
	return (row->next == source) - (row->next == row->shown);
}

/**
 * smartlcd_find_scroll() - find the move of whole rows that makes most of them right
 * @scroll: gets the move
 * @hashes: room for one for each row of the frame
 * @next: the new frame
 * @shown: the old frame
 * @y1: the first row that may differ
 * @y2: the row after the last
 *
 * The move need not span the frame: a console may be caught halfway through
 * redrawing itself, and a window may have a bar that stays.
 *
 * Return: whether there is one that is worth a command.
 */
bool smartlcd_find_scroll(struct smartlcd_scroll *scroll, struct smartlcd_row_hash *hashes,
			  const struct smartlcd_frame *next, const struct smartlcd_frame *shown,
			  unsigned int y1, unsigned int y2)
{
	int y, shift, best = MIN_GAIN - 1, wrong = 0, height = next->height;

	for (y = y1; y < y2; y++)
		wrong += !!memcmp(smartlcd_pixel(next, 0, y), smartlcd_pixel(shown, 0, y),
				  smartlcd_pitch(next));
	if (wrong < MIN_GAIN)
		return false;

	for (y = 0; y < height; y++) {
		hashes[y].shown = row_hash(shown, y);
		hashes[y].next = y >= y1 && y < y2 ? row_hash(next, y) : hashes[y].shown;
	}

	for (shift = 1 - (int)y2; shift < height - (int)y1; shift++) {
		int start = max_t(int, y1, -shift), end = min_t(int, y2, height - shift), sum = 0;

		/* The run of rows with the largest sum of gains. */
		for (y = start; y < end; y++) {
			int gain = row_gain(&hashes[y], hashes[y + shift].shown);

			if (sum <= 0) {
				sum = 0;
				start = y;
			}
			sum += gain;
			if (sum > best) {
				best = sum;
				scroll->from = start + shift;
				scroll->to = start;
				scroll->rows = y + 1 - start;
			}
		}
	}
	return best >= MIN_GAIN;
}

void smartlcd_apply_scroll(const struct smartlcd_frame *frame, const struct smartlcd_scroll *scroll)
{
	memmove(smartlcd_pixel(frame, 0, scroll->to), smartlcd_pixel(frame, 0, scroll->from),
		scroll->rows * smartlcd_pitch(frame));
}
