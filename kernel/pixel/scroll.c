// SPDX-License-Identifier: GPL-2.0-only
/*
 * Recognising a scroll from the pixels alone.
 *
 * Lines are compared by their hashes. A collision costs bytes and never pixels,
 * because the frames are compared again after the scroll has been applied.
 */
#include <linux/bitmap.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/xxhash.h>

#include <smartlcd/pixel.h>

/* A line of one colour is cheap to draw and matches anywhere, so it proves nothing. */
#define FLAT		1U
/* Fewer lines than this are as cheap to send. */
#define MIN_GAIN	3
/* The prime of the FNV hash, which can take in a column row by row. */
#define COLUMN_PRIME	16777619U

static u32 row_hash(const struct smartlcd_frame *frame, unsigned int y)
{
	const struct smartlcd_rect row = { 0, y, frame->width, 1 };
	const u8 *pixels = smartlcd_pixel(frame, 0, y);

	if (smartlcd_is_flat(frame, &row))
		return xxhash(pixels, smartlcd_cpp(frame), 0) | FLAT;
	return xxhash(pixels, smartlcd_pitch(frame), 0) & ~FLAT;
}

/* Take one more row into the hash of a column. @pixel is in that row, and @top in the first. */
static u32 column_hash(u32 hash, const u8 *pixel, const u8 *top, unsigned int cpp)
{
	u32 flat = hash & FLAT;
	unsigned int i;

	hash &= ~FLAT;
	for (i = 0; i < cpp; i++) {
		hash = (hash ^ (pixel[i] + 1U) << 1) * COLUMN_PRIME;
		if (pixel[i] != top[i])
			flat = 0;
	}
	return hash | flat;
}

/* What putting @source in its place does for a line. */
static int line_gain(const struct smartlcd_row_hash *line, u32 source)
{
	if (line->next & FLAT)
		return 0;
	return (line->next == source) - (line->next == line->shown);
}

/* Of @count lines, those from @first to before @last may differ. */
static bool find_best_move(struct smartlcd_scroll *scroll, const struct smartlcd_row_hash *hashes,
			   int count, int first, int last)
{
	int line, shift, best = MIN_GAIN - 1;

	for (shift = 1 - last; shift < count - first; shift++) {
		int start = max(first, -shift), end = min(last, count - shift), sum = 0;

		/* The run of lines with the largest sum of gains. */
		for (line = start; line < end; line++) {
			if (sum <= 0) {
				sum = 0;
				start = line;
			}
			sum += line_gain(&hashes[line], hashes[line + shift].shown);
			if (sum > best) {
				best = sum;
				scroll->from = start + shift;
				scroll->to = start;
				scroll->lines = line + 1 - start;
			}
		}
	}
	return best >= MIN_GAIN;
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
	unsigned int y, wrong = 0, height = next->height;

	for (y = y1; y < y2; y++)
		wrong += !!memcmp(smartlcd_pixel(next, 0, y), smartlcd_pixel(shown, 0, y),
				  smartlcd_pitch(next));
	if (wrong < MIN_GAIN)
		return false;

	for (y = 0; y < height; y++) {
		hashes[y].shown = row_hash(shown, y);
		hashes[y].next = y >= y1 && y < y2 ? row_hash(next, y) : hashes[y].shown;
	}

	scroll->sideways = false;
	return find_best_move(scroll, hashes, height, y1, y2);
}

/* Likewise for columns, which reach from row @y1 to before @y2. Each needs one of @hashes. */
bool smartlcd_find_sideways_scroll(struct smartlcd_scroll *scroll, struct smartlcd_row_hash *hashes,
				   const struct smartlcd_frame *next,
				   const struct smartlcd_frame *shown, unsigned int y1,
				   unsigned int y2)
{
	const u8 *next_top = smartlcd_pixel(next, 0, y1), *shown_top = smartlcd_pixel(shown, 0, y1);
	unsigned int x, y, cpp = smartlcd_cpp(next), first = next->width, last = 0;

	for (x = 0; x < next->width; x++)
		hashes[x] = (struct smartlcd_row_hash){ FLAT, FLAT };

	for (y = y1; y < y2; y++) {
		const u8 *a = smartlcd_pixel(next, 0, y), *b = smartlcd_pixel(shown, 0, y);

		for (x = 0; x < next->width; x++) {
			size_t at = (size_t)x * cpp;

			hashes[x].next = column_hash(hashes[x].next, a + at, next_top + at, cpp);
			hashes[x].shown = column_hash(hashes[x].shown, b + at, shown_top + at, cpp);
		}
	}

	for (x = 0; x < next->width; x++) {
		if (hashes[x].next != hashes[x].shown) {
			first = min(first, x);
			last = x + 1;
		}
	}

	*scroll = (struct smartlcd_scroll){ .sideways = true, .y1 = y1, .y2 = y2 };
	return last && find_best_move(scroll, hashes, next->width, first, last);
}

/* The rectangle of so many @lines, of the kind that @scroll moves, from @first on. */
struct smartlcd_rect smartlcd_scroll_rect(const struct smartlcd_frame *frame,
					  const struct smartlcd_scroll *scroll, unsigned int first,
					  unsigned int lines)
{
	if (scroll->sideways)
		return (struct smartlcd_rect){ first, scroll->y1, lines, scroll->y2 - scroll->y1 };
	return (struct smartlcd_rect){ 0, first, frame->width, lines };
}

void smartlcd_apply_scroll(const struct smartlcd_frame *frame, const struct smartlcd_scroll *scroll)
{
	unsigned int y;

	if (!scroll->sideways) {
		memmove(smartlcd_pixel(frame, 0, scroll->to),
			smartlcd_pixel(frame, 0, scroll->from),
			scroll->lines * smartlcd_pitch(frame));
		return;
	}

	for (y = scroll->y1; y < scroll->y2; y++)
		memmove(smartlcd_pixel(frame, scroll->to, y),
			smartlcd_pixel(frame, scroll->from, y),
			(size_t)scroll->lines * smartlcd_cpp(frame));
}

/* Move the bits of @diff as the pixels move. */
void smartlcd_diff_scroll(struct smartlcd_diff *diff, const struct smartlcd_scroll *scroll)
{
	DECLARE_BITMAP(before, SMARTLCD_MAX_WIDTH);
	unsigned int y, i;

	if (!scroll->sideways) {
		memmove(smartlcd_diff_row(diff, scroll->to), smartlcd_diff_row(diff, scroll->from),
			smartlcd_diff_size(diff->area.w, scroll->lines));
		return;
	}

	for (y = scroll->y1; y < scroll->y2; y++) {
		unsigned long *row = smartlcd_diff_row(diff, y);

		if (bitmap_empty(row, diff->area.w))
			continue;
		memcpy(before, row, smartlcd_diff_size(diff->area.w, 1));
		for (i = 0; i < scroll->lines; i++)
			__assign_bit(scroll->to + i, row, test_bit(scroll->from + i, before));
	}
}
