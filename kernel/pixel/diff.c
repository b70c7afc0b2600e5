// SPDX-License-Identifier: GPL-2.0-only
/*
 * Covering the changed pixels with rectangles.
 *
 * A rectangle costs its area plus a fixed overhead. The changes are cut into
 * bands of rows, each band into columns, and each column into bands again, at
 * every place where a cut saves more than the overhead. Each pass looks at a
 * pixel once.
 */
#include <linux/bitmap.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include <smartlcd/pixel.h>

struct cover {
	const struct smartlcd_diff *diff;
	unsigned int overhead;
	smartlcd_rect_fn emit;
	void *context;
};

static unsigned long *diff_row(const struct smartlcd_diff *diff, unsigned int y)
{
	return diff->map + (size_t)y * diff->stride;
}

static void compare_row(unsigned long *map, const u8 *a, const u8 *b, unsigned int width,
			unsigned int cpp, unsigned int align)
{
	unsigned int i, x, end, len = width * cpp;

	for (i = 0; i < len;) {
		if (i + sizeof(long) <= len && !memcmp(a + i, b + i, sizeof(long))) {
			i += sizeof(long);
		} else if (a[i] == b[i]) {
			i++;
		} else {
			x = (i / cpp) & ~(align - 1);
			for (end = min(x + align, width); x < end; x++)
				__set_bit(x, map);
			i = end * cpp;
		}
	}
}

/**
 * smartlcd_diff_compare() - find the pixels that differ
 * @diff: gets the result
 * @next: the new frame
 * @shown: the old frame, or NULL to count every pixel as changed
 * @y1: the first row to look at
 * @y2: the row after the last
 * @align: rectangles are to start and end on multiples of this power of two
 *
 * Return: whether there are any.
 */
bool smartlcd_diff_compare(struct smartlcd_diff *diff, const struct smartlcd_frame *next,
			   const struct smartlcd_frame *shown, unsigned int y1, unsigned int y2,
			   unsigned int align)
{
	bool changed = false;
	unsigned int y;

	diff->stride = BITS_TO_LONGS(next->width);
	diff->area = (struct smartlcd_rect){ .y = y1, .w = next->width, .h = y2 - y1 };
	memset(diff_row(diff, y1), shown ? 0 : 0xff, smartlcd_diff_size(next->width, y2 - y1));
	if (!shown)
		return y2 > y1;

	for (y = y1; y < y2; y++) {
		const u8 *a = smartlcd_pixel(next, 0, y), *b = smartlcd_pixel(shown, 0, y);

		if (!memcmp(a, b, smartlcd_pitch(next)))
			continue;
		compare_row(diff_row(diff, y), a, b, next->width, smartlcd_cpp(next), align);
		changed = true;
	}
	return changed;
}

static int cut_rows(const struct cover *cover, const struct smartlcd_rect *area,
		    int (*next)(const struct cover *cover, const struct smartlcd_rect *band))
{
	unsigned int y, right = area->x + area->w;
	struct smartlcd_rect band = {};
	int err;

	for (y = area->y; y < area->y + area->h; y++) {
		const unsigned long *row = diff_row(cover->diff, y);
		unsigned int x1 = find_next_bit(row, right, area->x), x2, left, width;

		if (x1 >= right)
			continue;
		x2 = find_last_bit(row, right) + 1;

		if (band.h) {
			left = min_t(unsigned int, x1, band.x);
			width = max_t(unsigned int, x2, band.x + band.w) - left;
			if (width * (y + 1 - band.y) - band.w * band.h - (x2 - x1) <=
			    cover->overhead) {
				band = (struct smartlcd_rect){ left, band.y, width,
							       y + 1 - band.y };
				continue;
			}
			err = next(cover, &band);
			if (err)
				return err;
		}
		band = (struct smartlcd_rect){ x1, y, x2 - x1, 1 };
	}
	return band.h ? next(cover, &band) : 0;
}

static int emit_rect(const struct cover *cover, const struct smartlcd_rect *rect)
{
	return cover->emit(cover->context, rect);
}

static int cut_columns(const struct cover *cover, const struct smartlcd_rect *band)
{
	unsigned int y, end, gap_end, right = band->x + band->w;
	DECLARE_BITMAP(used, SMARTLCD_MAX_WIDTH) = {};
	struct smartlcd_rect column = *band;
	int err;

	for (y = band->y; y < band->y + band->h; y++)
		bitmap_or(used, used, diff_row(cover->diff, y), right);

	for (end = band->x; end < right; end = gap_end) {
		end = find_next_zero_bit(used, right, end);
		gap_end = find_next_bit(used, right, end);
		if (gap_end < right && (gap_end - end) * band->h <= cover->overhead)
			continue;

		column.w = end - column.x;
		err = cut_rows(cover, &column, emit_rect);
		if (err)
			return err;
		column.x = gap_end;
	}
	return 0;
}

/**
 * smartlcd_diff_cover() - list rectangles that hold every changed pixel once
 * @diff: from smartlcd_diff_compare()
 * @overhead: what one more rectangle costs, in pixels
 * @emit: called for each; an error from it ends the list
 * @context: for @emit
 *
 * Return: 0, or the error from @emit.
 */
int smartlcd_diff_cover(const struct smartlcd_diff *diff, unsigned int overhead,
			smartlcd_rect_fn emit, void *context)
{
	const struct cover cover = { diff, overhead, emit, context };

	return cut_rows(&cover, &diff->area, cut_columns);
}
