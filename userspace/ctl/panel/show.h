/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CTL_SHOW_H
#define CTL_SHOW_H

#include "lib/smartlcd.h"

/*
 * Wait for a key on the terminal or on @display if @heed_keys, for a signal,
 * or for @seconds unless that is negative. Returns 0, or -ENODEV if the DRM
 * device @card has gone.
 */
int show_wait(int card, const struct smartlcd_entry *display, double seconds, bool heed_keys);

#endif
