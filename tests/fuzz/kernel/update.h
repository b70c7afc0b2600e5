/* SPDX-License-Identifier: GPL-2.0-only */
/* In place of function/drm/screen.c: what the display of rig.h is given to draw. */
#ifndef UPDATE_H
#define UPDATE_H

#include "rig.h"

static inline struct smartlcd_frame rig_new_frame(void)
{
	struct smartlcd_frame frame = {
		.format = lcd->features.display->format,
		.width = lcd->info.width,
		.height = lcd->info.height,
	};

	frame.pixels = machine_alloc(smartlcd_pitch(&frame) * frame.height);
	return frame;
}

/* The first, over a picture that is not the driver's. */
static inline struct smartlcd_update rig_new_update(void)
{
	size_t map_size = smartlcd_diff_size(lcd->info.width, lcd->info.height);
	struct smartlcd_update update = {
		.kind = SMARTLCD_UPDATE_ALL,
		.foreign = true,
		.next = rig_new_frame(),
		.shown = rig_new_frame(),
		.sweep.owed.map = machine_alloc(map_size),
		.sweep.fresh.map = machine_alloc(map_size),
		.sweep.align = lcd->features.display->piece_align,
		.rough.map = machine_alloc(map_size),
	};

	smartlcd_diff_empty(&update.rough, lcd->info.width, lcd->info.height);
	return update;
}

/* Draw the rows that @update names, and take note of them as function/drm/screen.c does. */
static inline int rig_draw(struct smartlcd_update *update, enum smartlcd_update_kind kind)
{
	const struct smartlcd_frame *next = &update->next;
	int ret;

	update->kind = kind;
	update->moved = false;
	ret = lcd->features.display->draw(lcd, update);
	memcpy(smartlcd_pixel(&update->shown, 0, update->y1), smartlcd_pixel(next, 0, update->y1),
	       (update->y2 - update->y1) * smartlcd_pitch(next));
	return ret;
}

/* The picture has come to rest. */
static inline int rig_make_exact(struct smartlcd_update *update)
{
	update->y1 = 0;
	update->y2 = update->next.height;
	return lcd->features.display->lossy ? rig_draw(update, SMARTLCD_UPDATE_EXACT) : 0;
}

#endif
