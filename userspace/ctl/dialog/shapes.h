/* SPDX-License-Identifier: GPL-2.0-only */
/* Dividing boxes, and shapes that need no font. */
#ifndef CTL_SHAPES_H
#define CTL_SHAPES_H

#include "ctl/panel/canvas.h"

enum icon {
	ICON_NONE,
	ICON_TICK,
	ICON_CROSS,
	ICON_ERASE,
	ICON_SPACE,
	ICON_UP,
	ICON_DOWN,
	ICONS,
};

struct box box_inset(struct box box, int across, int down);
/* One of that size in the middle of @box. */
struct box box_centre(struct box box, int width, int height);
/* Each takes a strip off @box and returns it. */
struct box box_cut_top(struct box *box, int height);
struct box box_cut_bottom(struct box *box, int height);
struct box box_cut_right(struct box *box, int width);
/* Number @index of a grid that fills @box, counted row by row. */
struct box box_cell(struct box box, int columns, int rows, int index);

void shape_rounded(struct canvas *canvas, struct box box, int radius, uint32_t colour);
/* In the middle of @box, and @size pixels wide. */
void shape_icon(struct canvas *canvas, struct box box, int size, enum icon icon, uint32_t colour);

#endif
