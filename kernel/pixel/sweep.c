// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeping account of a picture that is drawn in pieces, and may change meanwhile.
 *
 * A sweep starts by owing every pixel that is wrong. A newer picture cancels debts
 * and never adds one, so the sweep ends however often the picture changes, and what
 * it sends is always the newest. Other changes wait for the next sweep, unless they
 * are small: those are fresh, and go first.
 */
#include <linux/bitmap.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include <smartlcd/pixel.h>

/* Beside a large change, each small one must be below one part in so many of the screen. */
#define SWEEP_TINY_SHARE	32

struct sweep_survey {
	struct smartlcd_diff *fresh;
	unsigned int area, tiny;
};

/* With no @shown, all of the rows are owed. */
void smartlcd_sweep_start(struct smartlcd_sweep *sweep, const struct smartlcd_frame *next,
			  const struct smartlcd_frame *shown, unsigned int y1, unsigned int y2)
{
	smartlcd_diff_compare(&sweep->owed, next, shown, y1, y2, sweep->align);
	sweep->blind = !shown;
	smartlcd_sweep_expect(sweep, next, 0, 0);
}

/* These rows of @next are about to change, and nothing is fresh so far. */
void smartlcd_sweep_expect(struct smartlcd_sweep *sweep, const struct smartlcd_frame *next,
			   unsigned int y1, unsigned int y2)
{
	sweep->fresh.stride = sweep->owed.stride;
	sweep->fresh.area = (struct smartlcd_rect){ .y = y1, .w = next->width, .h = y2 - y1 };
}

/* Call for each of those rows. It was @before, and is now as in @next. */
void smartlcd_sweep_revise(struct smartlcd_sweep *sweep, const struct smartlcd_frame *next,
			   const struct smartlcd_frame *shown, unsigned int y, const u8 *before)
{
	unsigned long *fresh = smartlcd_diff_row(&sweep->fresh, y);
	unsigned long *owed = smartlcd_diff_row(&sweep->owed, y);
	DECLARE_BITMAP(wrong, SMARTLCD_MAX_WIDTH);

	if (!smartlcd_diff_compare_row(fresh, next, y, before, sweep->align) || sweep->blind)
		return;
	smartlcd_diff_compare_row(wrong, next, y, smartlcd_pixel(shown, 0, y), sweep->align);
	bitmap_and(fresh, fresh, wrong, next->width);
	bitmap_and(owed, owed, wrong, next->width);
}

static int sweep_add_area(void *context, const struct smartlcd_rect *rect)
{
	((struct sweep_survey *)context)->area += rect->w * rect->h;
	return 0;
}

static int sweep_drop_large(void *context, const struct smartlcd_rect *rect)
{
	struct sweep_survey *survey = context;

	if (rect->w * rect->h > survey->tiny)
		smartlcd_diff_clear(survey->fresh, rect);
	return 0;
}

static unsigned int sweep_fresh_area(struct smartlcd_sweep *sweep)
{
	struct sweep_survey survey = {};

	smartlcd_diff_cover(&sweep->fresh, sweep->overhead, sweep_add_area, &survey);
	return survey.area;
}

/* Call after the last smartlcd_sweep_revise(). Only what is small stays fresh. */
void smartlcd_sweep_select(struct smartlcd_sweep *sweep, const struct smartlcd_frame *next)
{
	unsigned int screen = next->width * next->height;
	struct sweep_survey survey = { .fresh = &sweep->fresh, .tiny = screen / SWEEP_TINY_SHARE };

	if (sweep_fresh_area(sweep) <= screen / SMARTLCD_SMALL_SHARE)
		return;
	/* At this overhead, the specks of a scroll or a video join into large rectangles. */
	smartlcd_diff_cover(&sweep->fresh, survey.tiny, sweep_drop_large, &survey);
	if (sweep_fresh_area(sweep) > screen / SMARTLCD_SMALL_SHARE)
		sweep->fresh.area.h = 0;
}

/* The glass now shows @rect of @next. */
void smartlcd_sweep_drawn(struct smartlcd_sweep *sweep, const struct smartlcd_frame *next,
			  const struct smartlcd_frame *shown, const struct smartlcd_rect *rect)
{
	unsigned int y;

	smartlcd_diff_clear(&sweep->owed, rect);
	for (y = rect->y; y < rect->y + rect->h; y++)
		memcpy(smartlcd_pixel(shown, rect->x, y), smartlcd_pixel(next, rect->x, y),
		       (size_t)rect->w * smartlcd_cpp(next));
}

/* The first row that is still owed, or else the one after the sweep's last. */
unsigned int smartlcd_sweep_progress(const struct smartlcd_sweep *sweep)
{
	const struct smartlcd_rect *area = &sweep->owed.area;
	unsigned int y = area->y;

	while (y < area->y + area->h && bitmap_empty(smartlcd_diff_row(&sweep->owed, y), area->w))
		y++;
	return y;
}
