/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef CTL_RLE_ESCAPE_H
#define CTL_RLE_ESCAPE_H

#include "lib/smartlcd.h"

/* The one in the datasheet's example. Its text gives the next. */
#define CFA835_USUAL_ESCAPE 3

/*
 * The RLE escape byte that the driver has found a CFA835 to take, or 0. Nothing
 * is sent. @display must not hold the claim on the screen.
 */
uint8_t cfa835_rle_escape(struct smartlcd_display *display);

#endif
