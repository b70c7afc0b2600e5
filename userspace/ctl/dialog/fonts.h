/* SPDX-License-Identifier: GPL-2.0-only */
/* One font in a range of sizes, which are opened as they are needed. */
#ifndef CTL_FONTS_H
#define CTL_FONTS_H

#include <stdbool.h>

#include "ctl/panel/typeface.h"

#define FONTS_SIZES 20

struct fonts {
	/* The user's, or NULL. */
	const char *path;
	enum canvas_depth depth;
	/* Smaller ones are not read with ease on this glass. */
	int smallest;
	struct typeface sizes[FONTS_SIZES];
	bool failed[FONTS_SIZES];
};

/*
 * Lines will be about @least_height pixels high or more. After a failure, which is in
 * smartlcd_error(), there is nothing to close.
 */
int fonts_open(struct fonts *fonts, const char *path, enum canvas_depth depth, int least_height);
void fonts_close(struct fonts *fonts);

const struct typeface *fonts_smallest(const struct fonts *fonts);
/* The largest that is at most @height high and @fits, which may be NULL; or else the smallest. */
const struct typeface *fonts_largest(struct fonts *fonts, int height,
				     bool (*fits)(const struct typeface *font, const void *data),
				     const void *data);

#endif
