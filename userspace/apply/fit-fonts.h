/* SPDX-License-Identifier: GPL-2.0-only */
/* Between the files that arrange the consoles. */
#ifndef FIT_FONTS_H
#define FIT_FONTS_H

#include <linux/vt.h>
#include <stdbool.h>

#define ROLE_STATE_DIR "/run/smartlcd-udev"

/* Where a terminal is. */
struct place {
	bool shown;
	/* The platform device of a display's card in sysfs, or "" for a monitor. */
	char card[96];
};

/*
 * Give each terminal, counted from 1, the font of its place. With @afresh, fonts that others
 * have loaded are replaced.
 */
int apply_fonts(const struct place places[MAX_NR_CONSOLES + 1], bool afresh);

#endif
