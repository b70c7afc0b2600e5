// SPDX-License-Identifier: GPL-2.0-only
/* How the link's time is shared between small new changes and the rest of a sweep. */
#include <linux/jiffies.h>

#include "pieces.h"

/* However often the picture changes, each of the two gets so long, or one piece. */
#define PIECES_FRESH_MS		300
#define PIECES_OWED_MS		40

static int pieces_cover(struct smartlcd_update *update, const struct smartlcd_diff *diff,
			unsigned int ms, smartlcd_rect_fn emit, void *context)
{
	update->turn_ends = jiffies + msecs_to_jiffies(ms);
	return smartlcd_diff_cover(diff, update->sweep.overhead, emit, context);
}

int smartlcd_pieces_draw(struct smartlcd_update *update, smartlcd_rect_fn emit, void *context)
{
	bool known = update->kind == SMARTLCD_UPDATE_CHANGES;
	struct smartlcd_sweep *sweep = &update->sweep;
	int ret;

	if (update->kind != SMARTLCD_UPDATE_REST)
		smartlcd_sweep_start(sweep, &update->next, known ? &update->shown : NULL,
				     update->y1, update->y2);
	if (known && READ_ONCE(update->outdated))
		return SMARTLCD_OVERTAKEN;

	ret = pieces_cover(update, &sweep->fresh, PIECES_FRESH_MS, emit, context);
	if (ret < 0)
		return ret;
	return pieces_cover(update, &sweep->owed, PIECES_OWED_MS, emit, context);
}

int smartlcd_piece_drawn(struct smartlcd_update *update, const struct smartlcd_rect *piece)
{
	smartlcd_sweep_drawn(&update->sweep, &update->next, &update->shown, piece);
	return READ_ONCE(update->outdated) && !time_before(jiffies, update->turn_ends) ?
	       SMARTLCD_OVERTAKEN : 0;
}
