// SPDX-License-Identifier: GPL-2.0-only
/* Dividing boxes, and shapes that need no font. */
#include <math.h>
#include <sys/param.h>

#include "shapes.h"

/* Icons are strokes on a grid from -ICON_REACH to ICON_REACH. */
#define ICON_REACH	6
#define ICON_STROKES	7

struct stroke {
	int8_t x1, y1, x2, y2;
};

static const struct {
	int count;
	struct stroke strokes[ICON_STROKES];
} icons[ICONS] = {
	[ICON_TICK] = { 2, { { -6, 0, -2, 4 }, { -2, 4, 6, -4 } } },
	[ICON_CROSS] = { 2, { { -4, -4, 4, 4 }, { -4, 4, 4, -4 } } },
	[ICON_ERASE] = { 3, { { -6, 0, 6, 0 }, { -6, 0, -2, -4 }, { -6, 0, -2, 4 } } },
	[ICON_SPACE] = { 3, { { -6, 0, -6, 3 }, { -6, 3, 6, 3 }, { 6, 3, 6, 0 } } },
	[ICON_UP] = { 2, { { -5, 2, 0, -3 }, { 0, -3, 5, 2 } } },
	[ICON_DOWN] = { 2, { { -5, -2, 0, 3 }, { 0, 3, 5, -2 } } },
};

struct box box_inset(struct box box, int across, int down)
{
	return (struct box){ box.x + across, box.y + down, box.width - 2 * across,
			     box.height - 2 * down };
}

struct box box_centre(struct box box, int width, int height)
{
	return (struct box){ box.x + (box.width - width) / 2, box.y + (box.height - height) / 2,
			     width, height };
}

struct box box_cut_top(struct box *box, int height)
{
	box->y += height;
	box->height -= height;
	return (struct box){ box->x, box->y - height, box->width, height };
}

struct box box_cut_bottom(struct box *box, int height)
{
	box->height -= height;
	return (struct box){ box->x, box->y + box->height, box->width, height };
}

struct box box_cut_right(struct box *box, int width)
{
	box->width -= width;
	return (struct box){ box->x + box->width, box->y, width, box->height };
}

struct box box_cell(struct box box, int columns, int rows, int index)
{
	int column = index % columns, row = index / columns;
	int x = box.width * column / columns, y = box.height * row / rows;

	return (struct box){ box.x + x, box.y + y, box.width * (column + 1) / columns - x,
			     box.height * (row + 1) / rows - y };
}

/* @depth is how far inside a shape the pixel's centre lies. An edge gets half of the colour. */
static void plot(struct canvas *canvas, int x, int y, double depth, uint32_t colour)
{
	double edge = canvas->depth == DEPTH_MONO ? 0 : 0.25;
	uint32_t *pixel;

	if (depth < -edge || x < 0 || y < 0 || x >= canvas->width || y >= canvas->height)
		return;
	pixel = &canvas->pixels[y * canvas->width + x];
	*pixel = depth >= edge ? colour : (*pixel >> 1 & 0x7f7f7f) + (colour >> 1 & 0x7f7f7f);
}

void shape_rounded(struct canvas *canvas, struct box box, int radius, uint32_t colour)
{
	int right = box.x + box.width - 1, bottom = box.y + box.height - 1;

	radius = MIN(radius, MIN(box.width, box.height) / 2);
	radius = MAX(radius, 0);
	canvas_fill(canvas, box_inset(box, radius, 0), colour);
	canvas_fill(canvas, box_inset(box, 0, radius), colour);
	for (int y = 0; y < radius; y++) {
		for (int x = 0; x < radius; x++) {
			double depth = radius - hypot(radius - x - 0.5, radius - y - 0.5);

			plot(canvas, box.x + x, box.y + y, depth, colour);
			plot(canvas, right - x, box.y + y, depth, colour);
			plot(canvas, box.x + x, bottom - y, depth, colour);
			plot(canvas, right - x, bottom - y, depth, colour);
		}
	}
}

static double distance(const struct stroke *stroke, double x, double y)
{
	double dx = stroke->x2 - stroke->x1, dy = stroke->y2 - stroke->y1;
	double along = ((x - stroke->x1) * dx + (y - stroke->y1) * dy) / (dx * dx + dy * dy);

	along = fmin(fmax(along, 0), 1);
	return hypot(x - stroke->x1 - along * dx, y - stroke->y1 - along * dy);
}

void shape_icon(struct canvas *canvas, struct box box, int size, enum icon icon, uint32_t colour)
{
	double scale = MAX(size, 1) / (2.0 * ICON_REACH + 2), half_width = fmax(scale * 0.9, 0.75);

	for (int y = -size / 2; y <= size / 2; y++) {
		for (int x = -size / 2; x <= size / 2; x++) {
			double nearest = INFINITY;

			for (int i = 0; i < icons[icon].count; i++)
				nearest = fmin(nearest, distance(&icons[icon].strokes[i], x / scale,
								 y / scale));
			plot(canvas, box.x + box.width / 2 + x, box.y + box.height / 2 + y,
			     half_width - nearest * scale, colour);
		}
	}
}
