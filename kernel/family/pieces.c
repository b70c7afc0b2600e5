// SPDX-License-Identifier: GPL-2.0-only
/* How the link's time is shared between small new changes and the rest of a sweep. */
#include <linux/jiffies.h>

#include "pieces.h"

/* However often the picture changes, each of the two gets so long, or one piece. */
#define PIECES_FRESH_MS		300
#define PIECES_OWED_MS		40

int smartlcd_pieces_begin(struct smartlcd_update *update, smartlcd_rect_fn emit, void *context)
{
	bool known = update->kind == SMARTLCD_UPDATE_CHANGES;
	struct smartlcd_sweep *sweep = &update->sweep;
	int ret;

	if (update->kind != SMARTLCD_UPDATE_REST)
		smartlcd_sweep_start(sweep, &update->next, known ? &update->shown : NULL,
				     update->y1, update->y2);
	if (update->kind == SMARTLCD_UPDATE_EXACT)
		smartlcd_diff_copy(&sweep->owed, &update->rough);
	if (known && READ_ONCE(update->outdated))
		return SMARTLCD_OVERTAKEN;

	update->turn_ends = jiffies + msecs_to_jiffies(PIECES_FRESH_MS);
	ret = smartlcd_diff_cover(&sweep->fresh, sweep->overhead, emit, context);
	update->turn_ends = jiffies + msecs_to_jiffies(PIECES_OWED_MS);
	return min(ret, 0);
}

int smartlcd_pieces_finish(struct smartlcd_update *update, smartlcd_rect_fn emit, void *context)
{
	struct smartlcd_sweep *sweep = &update->sweep;

	if (update->moved)
		return smartlcd_diff_cover_around(&sweep->owed, &update->rough, sweep->overhead,
						  emit, context);
	return smartlcd_diff_cover(&sweep->owed, sweep->overhead, emit, context);
}

int smartlcd_piece_drawn(struct smartlcd_update *update, const struct smartlcd_rect *piece,
			 bool exact)
{
	smartlcd_sweep_drawn(&update->sweep, &update->next, &update->shown, piece);
	if (!exact)
		smartlcd_diff_set(&update->rough, piece);
	else if (update->rough.map)
		smartlcd_diff_clear(&update->rough, piece);
	return READ_ONCE(update->outdated) && !time_before(jiffies, update->turn_ends) ?
	       SMARTLCD_OVERTAKEN : 0;
}
