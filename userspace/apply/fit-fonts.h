/* SPDX-License-Identifier: GPL-2.0-only */
/* Between the files that arrange the consoles. */
#ifndef FIT_FONTS_H
#define FIT_FONTS_H

#include <linux/vt.h>

#define ROLE_STATE_DIR "/run/smartlcd-udev"

/*
 * Give each terminal the font of its screen. @fb_of_vt has the number of each one's frame
 * buffer, counted from 1, or -1. With @afresh, fonts that others have loaded are replaced.
 */
int apply_fonts(const int fb_of_vt[MAX_NR_CONSOLES + 1], bool afresh);

#endif
