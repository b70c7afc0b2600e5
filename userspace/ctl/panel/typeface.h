/* SPDX-License-Identifier: GPL-2.0-only */
/* Characters in cells of one size. Failures are in smartlcd_error(). */
#ifndef CTL_TYPEFACE_H
#define CTL_TYPEFACE_H

#include "canvas.h"

#define TYPEFACE_MIN_SIZE	6
#define TYPEFACE_MAX_SIZE	256

struct typeface_choice {
	/* NULL for the default. */
	const char *path;
	/* The height in pixels, or 0 for the default. */
	unsigned int size;
};

struct typeface {
	/* Of a cell. */
	int width, height;
	struct typeface_state *state;
};

/* The defaults suit the size and depth of @canvas, on which at least one cell must fit. */
int typeface_open(struct typeface *typeface, const struct typeface_choice *choice,
		  const struct canvas *canvas);
void typeface_close(struct typeface *typeface);

/* Draw the ink of a character in the one or two cells of @box. */
void typeface_draw(const struct typeface *typeface, struct canvas *canvas, struct box box,
		   uint32_t code, uint32_t ink);

#endif
