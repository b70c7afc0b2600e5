/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CTL_SHOW_H
#define CTL_SHOW_H

#include "panel.h"

/*
 * Show @pixels until a key or a touch, a signal, or for @seconds on top unless that is
 * negative. With @heed_keys, a key on the terminal counts too. It fails if the display goes;
 * see smartlcd_error().
 */
int show_wait(struct panel *panel, const uint32_t *pixels, double seconds, bool heed_keys);

#endif
