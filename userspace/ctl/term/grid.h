/* SPDX-License-Identifier: GPL-2.0-only */
/* A copy of a terminal's screen. */
#ifndef CTL_TERM_GRID_H
#define CTL_TERM_GRID_H

#include <libtsm.h>

#include "ctl/panel/typeface.h"

struct grid_cell {
	/* A space if it is empty. */
	uint32_t code;
	/* In columns; 0 for the second half of a wide character. */
	int width;
	/*
	 * libtsm does not record where it has wrapped a line. Nothing is drawn in italics, so
	 * that bit marks the character which did not fit into the row above.
	 */
	struct tsm_screen_attr look;
};

struct place {
	int column, row;
};

struct grid {
	int columns, rows;
	/* Beyond the last column once that has been written. */
	struct place cursor;
	struct grid_cell *cells;
};

static inline struct grid_cell *grid_at(const struct grid *grid, int column, int row)
{
	return &grid->cells[row * grid->columns + column];
}

/* Give it this size, for grid_read() or grid_reflow() to fill. See smartlcd_error(). */
int grid_resize(struct grid *grid, int columns, int rows);
void grid_free(struct grid *grid);

struct place screen_cursor(struct tsm_screen *screen);
/* For these two, @screen has the size of @grid. */
void grid_read(struct grid *grid, struct tsm_screen *screen, bool alternate);
void grid_write(const struct grid *grid, struct tsm_screen *screen, bool alternate);

bool grid_has_text(const struct grid *grid);
/* Wrap the lines of @from anew. If they are too many, the last ones stay. */
void grid_reflow(struct grid *grid, const struct grid *from);
/* Take what fits of the top left corner of @from. */
void grid_crop(struct grid *grid, const struct grid *from);

/* grid-paint.c. With @reveal, even text in the colour of its background can be read. */
void grid_paint(const struct grid *grid, struct canvas *canvas, const struct typeface *typeface,
		bool reveal);

#endif
