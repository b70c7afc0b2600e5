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

	return (struct smartlcd_update){
		.kind = SMARTLCD_UPDATE_ALL,
		.foreign = true,
		.next = rig_new_frame(),
		.shown = rig_new_frame(),
		.sweep.owed.map = machine_alloc(map_size),
		.sweep.fresh.map = machine_alloc(map_size),
		.sweep.align = lcd->features.display->piece_align,
		.sweep.overhead = lcd->features.display->piece_overhead,
	};
}

#endif
