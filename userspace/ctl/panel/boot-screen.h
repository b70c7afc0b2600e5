/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The boot screen of a Crystalfontz module is whatever it shows when its settings are
 * saved, and it cannot be read back. So the host keeps a copy, to draw before each save.
 * Failures are in smartlcd_error().
 */
#ifndef CTL_BOOT_SCREEN_H
#define CTL_BOOT_SCREEN_H

#include "lib/smartlcd.h"
#include "canvas.h"

#define BOOT_SCREEN_DIR "/var/lib/smartlcd-splash"

/* @picture has the size of the glass. This claims the screen. */
int boot_screen_draw(struct smartlcd_display *display, const struct canvas *picture);

int boot_screen_store_copy(const struct smartlcd_display *display, const struct canvas *picture);
/* -ENOENT if there is none. Free @picture in any case. */
int boot_screen_load_copy(const struct smartlcd_display *display, struct canvas *picture);

#endif
