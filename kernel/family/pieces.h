/* SPDX-License-Identifier: GPL-2.0-only */
/* Drawing for a module without a back buffer, where a newer picture may cut in. */
#ifndef SMARTLCD_PIECES_H
#define SMARTLCD_PIECES_H

#include <smartlcd/functions.h>

/*
 * Call @emit for each rectangle that the update needs: first for the urgent ones, and then for
 * the rest of the sweep. @emit calls smartlcd_piece_drawn() after each piece, and passes on a
 * result other than 0.
 */
int smartlcd_pieces_begin(struct smartlcd_update *update, smartlcd_rect_fn emit, void *context);
int smartlcd_pieces_finish(struct smartlcd_update *update, smartlcd_rect_fn emit, void *context);

/* Returns 0 or SMARTLCD_OVERTAKEN. */
int smartlcd_piece_drawn(struct smartlcd_update *update, const struct smartlcd_rect *piece,
			 bool exact);

#endif
