// SPDX-License-Identifier: GPL-2.0-only
/*
 * The quickest way to a CFA039A0's next picture: to draw over its objects, to scroll them
 * first, or to clear them all; and with many small images or few large ones.
 *
 * A plan leaves two maps in the update's sweep. @owed has the pixels to draw. @fresh has those
 * that have really changed, which alone may go as JPEG.
 */
#include <linux/kernel.h>
#include <linux/string.h>

#include "cfa039a0.h"

#define PLAN_WHOLE		(CFA039A0_WIDTH * CFA039A0_HEIGHT)
/* How much dearer one more image is taken to be at each try. */
#define PLAN_OVERHEAD_FACTOR	8

/* The sum over the rectangles of a cover. */
struct plan_sum {
	const struct cfa039a0 *model;
	const struct smartlcd_frame *frame;
	unsigned int us, count, pixels, hidden;
};

static int plan_add_rect(void *context, const struct smartlcd_rect *rect)
{
	struct plan_sum *sum = context;
	struct smartlcd_rect box;

	sum->us += smartlcd_images_guess_us(sum->model->images, sum->frame, rect, &sum->count);
	sum->pixels += rect->w * rect->h;
	sum->hidden += smartlcd_scene_count_within(&sum->model->scene, rect, &box);
	return sum->count > CFA039A0_OBJECTS;
}

/* Until it has been timed, a command counts as one that is sent with every whole picture. */
unsigned int smartlcd_cfa039a0_command_us(struct smartlcd *lcd, u8 subcommand, size_t len)
{
	return smartlcd_link_us(lcd, CFA_FRAMING + len) +
	       (smartlcd_cfa_pace_us(to_cfa(lcd), CFA_GRAPHICS, subcommand) ?:
		smartlcd_cfa_pace_us(to_cfa(lcd), CFA_GRAPHICS, CFA039A0_BACKGROUND));
}

/* Find the best cover of the owed pixels. If the module has no room, the time is UINT_MAX. */
static void plan_weigh(struct smartlcd *lcd, struct smartlcd_update *update,
		       struct cfa039a0_plan *plan)
{
	const struct cfa039a0 *model = to_cfa(lcd)->model;
	unsigned int remove_us = smartlcd_cfa039a0_command_us(lcd, CFA039A0_REMOVE, 2);
	unsigned int move_us = smartlcd_cfa039a0_command_us(lcd, CFA039A0_MOVE, 6);
	unsigned int image_us = smartlcd_images_us(model->images, IMAGE_RAW, 0, 0) + remove_us;
	/* From the raw pixels that take as long as an image without any, up to one box. */
	unsigned int overhead = 1 + smartlcd_link_bytes_us(lcd, image_us) / 2;
	struct plan_sum sum;

	plan->us = UINT_MAX;
	plan->overhead = PLAN_WHOLE;
	for (;; overhead *= PLAN_OVERHEAD_FACTOR) {
		bool fits;

		sum = (struct plan_sum){ .model = model, .frame = &update->next };
		fits = !smartlcd_diff_cover(&update->sweep.owed, overhead, plan_add_rect, &sum);
		if (plan->start == CFA039A0_CLEARED) {
			sum.us += remove_us;
		} else {
			fits &= scene_has_room(&model->scene, sum.count, sum.pixels);
			sum.us += sum.hidden * remove_us;
		}
		if (plan->start == CFA039A0_SCROLLED)
			sum.us += model->scene.count * move_us;
		if (sum.count > 1 || plan->start != CFA039A0_AS_IT_IS)
			sum.us += CFA039A0_WAIT_US;

		if (fits && sum.us < plan->us) {
			plan->us = sum.us;
			plan->overhead = overhead;
			plan->slight = sum.pixels <= PLAN_WHOLE / SMARTLCD_SMALL_SHARE &&
				       sum.hidden <= sum.count && plan->start == CFA039A0_AS_IT_IS;
		}
		if (overhead >= PLAN_WHOLE || sum.count <= 1)
			return;
	}
}

static void plan_mark_unblack(struct smartlcd_update *update)
{
	static const u8 black[2 * CFA039A0_WIDTH];
	struct smartlcd_diff *owed = &update->sweep.owed;
	unsigned int y;

	smartlcd_diff_empty(owed, CFA039A0_WIDTH, CFA039A0_HEIGHT);
	for (y = 0; y < CFA039A0_HEIGHT; y++)
		smartlcd_diff_compare_row(smartlcd_diff_row(owed, y), &update->next, y, black, 1);
}

static void plan_mark_scrolled(struct cfa039a0 *model, struct smartlcd_update *update,
			       const struct smartlcd_scroll *scroll)
{
	unsigned int y, edge = scroll->to ? 0 : scroll->lines;
	struct smartlcd_diff *owed = &update->sweep.owed;
	struct smartlcd_rect moved, exposed;

	moved = smartlcd_scroll_rect(&update->next, scroll, scroll->to, scroll->lines);
	exposed = smartlcd_scroll_rect(&update->next, scroll, edge, scroll->from + scroll->to);
	smartlcd_diff_empty(owed, CFA039A0_WIDTH, CFA039A0_HEIGHT);
	for (y = moved.y; y < moved.y + moved.h; y++) {
		const u8 *from = scroll->sideways ?
			smartlcd_pixel(&update->shown, scroll->from, y) :
			smartlcd_pixel(&update->shown, 0, y - scroll->to + scroll->from);

		memcpy(model->row + 2UL * moved.x, from, 2UL * moved.w);
		smartlcd_diff_compare_row(smartlcd_diff_row(owed, y), &update->next, y, model->row,
					  1);
	}
	smartlcd_diff_set(owed, &exposed);
}

static void plan_mark_changes(struct smartlcd_update *update)
{
	bool known = update->kind == SMARTLCD_UPDATE_CHANGES;
	struct smartlcd_diff *owed = &update->sweep.owed;

	smartlcd_diff_empty(owed, CFA039A0_WIDTH, CFA039A0_HEIGHT);
	if (update->kind == SMARTLCD_UPDATE_EXACT)
		smartlcd_diff_copy(owed, &update->rough);
	else
		smartlcd_diff_compare(owed, &update->next,
				      known ? &update->shown : NULL, update->y1, update->y2, 1);
}

static void plan_mark(struct smartlcd *lcd, struct smartlcd_update *update,
		      const struct cfa039a0_plan *plan)
{
	struct cfa039a0 *model = to_cfa(lcd)->model;
	struct smartlcd_sweep *sweep = &update->sweep;

	if (plan->start == CFA039A0_SCROLLED)
		plan_mark_scrolled(model, update, &plan->scroll);
	else
		plan_mark_changes(update);
	smartlcd_diff_copy(&sweep->fresh, &sweep->owed);

	if (plan->start == CFA039A0_CLEARED) {
		plan_mark_unblack(update);
	} else if (plan->start == CFA039A0_AS_IT_IS) {
		struct smartlcd_rect crowd = smartlcd_scene_find_crowd(&model->scene);

		smartlcd_diff_set(&sweep->owed, &crowd);
		sweep->owed.area = smartlcd_rect_union(sweep->owed.area, crowd);
	}
}

/* Objects overlap, so they can only move all together. */
static bool plan_find_scroll(struct smartlcd *lcd, const struct smartlcd_update *update,
			     struct smartlcd_scroll *scroll)
{
	struct cfa039a0 *model = to_cfa(lcd)->model;
	unsigned int first;

	if (!smartlcd_update_scrolls(update, scroll, model->lines))
		return false;

	first = min(scroll->from, scroll->to);
	scroll->from -= first;
	scroll->to -= first;
	scroll->lines = (scroll->sideways ? CFA039A0_WIDTH : CFA039A0_HEIGHT) -
			(scroll->from + scroll->to);
	scroll->y1 = 0;
	scroll->y2 = CFA039A0_HEIGHT;
	return true;
}

static void plan_try(struct smartlcd *lcd, struct smartlcd_update *update,
		     struct cfa039a0_plan *best, struct cfa039a0_plan plan)
{
	plan_mark(lcd, update, &plan);
	plan_weigh(lcd, update, &plan);
	if (plan.us < best->us)
		*best = plan;
}

/* One box around all that is not black, which needs at most an object for each row. */
static const struct cfa039a0_plan plan_afresh = {
	.start = CFA039A0_CLEARED, .overhead = PLAN_WHOLE, .us = UINT_MAX
};

struct cfa039a0_plan smartlcd_cfa039a0_plan_afresh(struct smartlcd *lcd,
						   struct smartlcd_update *update)
{
	plan_mark(lcd, update, &plan_afresh);
	return plan_afresh;
}

struct cfa039a0_plan smartlcd_cfa039a0_plan(struct smartlcd *lcd, struct smartlcd_update *update)
{
	struct cfa039a0_plan plan = { .start = CFA039A0_AS_IT_IS }, best = plan_afresh;
	bool changes = update->kind == SMARTLCD_UPDATE_CHANGES;

	if (update->kind != SMARTLCD_UPDATE_ALL)
		plan_try(lcd, update, &best, plan);

	plan.start = CFA039A0_SCROLLED;
	if (changes && plan_find_scroll(lcd, update, &plan.scroll))
		plan_try(lcd, update, &best, plan);

	/* Work in the background is cut short by a newer picture, so it had better not clear. */
	plan.start = CFA039A0_CLEARED;
	if ((changes && !best.slight) || best.us == UINT_MAX)
		plan_try(lcd, update, &best, plan);

	plan_mark(lcd, update, &best);
	return best;
}
