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

/* Set @map to the pixels in which row @y of @frame differs from @other. Tell whether any do. */
bool smartlcd_diff_compare_row(unsigned long *map, const struct smartlcd_frame *frame,
			       unsigned int y, const u8 *other, unsigned int align)
{
	unsigned int x, width = frame->width, last = smartlcd_cpp(frame) - 1;
	const u8 *own = smartlcd_pixel(frame, 0, y);

	bitmap_zero(map, width);
	if (!memcmp(own, other, smartlcd_pitch(frame)))
		return false;

	for (x = 0; x < width; x += BITS_PER_LONG) {
		unsigned int bit, count = min_t(unsigned int, width - x, BITS_PER_LONG);
		const u8 *a = own + (size_t)x * (last + 1), *b = other + (size_t)x * (last + 1);
		unsigned long bits = 0, group = (1UL << align) - 1;

		if (!memcmp(a, b, (size_t)count * (last + 1)))
			continue;
		/* These are all of a pixel's one to three bytes, and text defeats a branch. */
		for (bit = 0; bit < count; bit++, a += last + 1, b += last + 1)
			bits |= (unsigned long)!!((a[0] ^ b[0]) | (a[last / 2] ^ b[last / 2]) |
						  (a[last] ^ b[last])) << bit;
		for (bit = 0; align > 1 && bit < count; bit += align)
			if (bits >> bit & group)
				bits |= group << bit;
		map[x / BITS_PER_LONG] = bits;
	}
	return true;
}

/* For a whole frame of this size, with no pixel set. */
void smartlcd_diff_empty(struct smartlcd_diff *diff, unsigned int width, unsigned int height)
{
	diff->stride = BITS_TO_LONGS(width);
	diff->area = (struct smartlcd_rect){ .w = width, .h = height };
	memset(diff->map, 0, smartlcd_diff_size(width, height));
}

void smartlcd_diff_set(struct smartlcd_diff *diff, const struct smartlcd_rect *rect)
{
	unsigned int y;

	for (y = rect->y; y < rect->y + rect->h; y++)
		bitmap_set(smartlcd_diff_row(diff, y), rect->x, rect->w);
}

void smartlcd_diff_copy(struct smartlcd_diff *to, const struct smartlcd_diff *from)
{
	to->stride = from->stride;
	to->area = from->area;
	memcpy(smartlcd_diff_row(to, from->area.y), smartlcd_diff_row(from, from->area.y),
	       smartlcd_diff_size(from->area.w, from->area.h));
}

void smartlcd_diff_clear(struct smartlcd_diff *diff, const struct smartlcd_rect *rect)
{
	unsigned int y;

	for (y = rect->y; y < rect->y + rect->h; y++)
		bitmap_clear(smartlcd_diff_row(diff, y), rect->x, rect->w);
}

/**
 * smartlcd_diff_compare() - find the pixels that differ
 * @diff: gets the result
 * @next: the new frame
 * @shown: the old frame, or NULL to count every pixel as changed
 * @y1: the first row to look at
 * @y2: the row after the last
 * @align: rectangles are to start and end on multiples of this power of two, up to 16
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
	if (!shown) {
		memset(smartlcd_diff_row(diff, y1), 0xff, smartlcd_diff_size(next->width, y2 - y1));
		return y2 > y1;
	}

	for (y = y1; y < y2; y++)
		changed |= smartlcd_diff_compare_row(smartlcd_diff_row(diff, y), next, y,
						     smartlcd_pixel(shown, 0, y), align);
	return changed;
}

static int cut_rows(const struct cover *cover, const struct smartlcd_rect *area,
		    int (*next)(const struct cover *cover, const struct smartlcd_rect *band))
{
	unsigned int y, right = area->x + area->w;
	struct smartlcd_rect band = {};
	int err;

	for (y = area->y; y < area->y + area->h; y++) {
		const unsigned long *row = smartlcd_diff_row(cover->diff, y);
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
		bitmap_or(used, used, smartlcd_diff_row(cover->diff, y), right);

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
 * @emit: called for each; a result other than 0 ends the list. It may clear that rectangle.
 * @context: for @emit
 *
 * Return: 0, or that result.
 */
int smartlcd_diff_cover(const struct smartlcd_diff *diff, unsigned int overhead,
			smartlcd_rect_fn emit, void *context)
{
	const struct cover cover = { diff, overhead, emit, context };

	return cut_rows(&cover, &diff->area, cut_columns);
}

/*
 * The same for pixels that lie around @holes, which a rectangle would otherwise span wherever
 * there are some on both sides. Both maps are of one frame.
 */
int smartlcd_diff_cover_around(const struct smartlcd_diff *diff, const struct smartlcd_diff *holes,
			       unsigned int overhead, smartlcd_rect_fn emit, void *context)
{
	const struct cover cover = { diff, overhead, emit, context };
	size_t size = smartlcd_diff_size(diff->area.w, 1);
	unsigned int end = diff->area.y + diff->area.h;
	struct smartlcd_rect band = diff->area;
	int err = 0;

	for (; band.y < end && !err; band.y += band.h) {
		const unsigned long *first = smartlcd_diff_row(holes, band.y);

		for (band.h = 1; band.y + band.h < end; band.h++)
			if (memcmp(first, smartlcd_diff_row(holes, band.y + band.h), size))
				break;
		err = cut_rows(&cover, &band, cut_columns);
	}
	return err;
}
