// SPDX-License-Identifier: GPL-2.0-only
/* The datasheets do not say which pixels a slope or a curve takes; these are typical. */
#include <stdlib.h>

#include "picture/picture.h"

static int step(int from, int to, int done, int total)
{
	int distance = total ? (int)((2LL * abs(to - from) * done + total) / (2LL * total)) : 0;

	return to > from ? from + distance : from - distance;
}

void shape_line(const struct canvas *canvas, int x0, int y0, int x1, int y1, int colour)
{
	int total = MAX(abs(x1 - x0), abs(y1 - y0));

	for (int i = 0; i <= total; i++) {
		int x = step(x0, x1, i, total), y = step(y0, y1, i, total);

		if (x >= 0 && x < canvas->width && y >= 0 && y < canvas->height)
			canvas->plot(canvas->owner, x, y, colour);
	}
}

/* How far @value lies outside the straight part of a side. */
static int64_t overhang(int value, int start, int length, int radius)
{
	int before = start + radius - value, after = value - (start + length - 1 - radius);

	return before > 0 ? before : MAX(after, 0);
}

static bool inside(const struct rectangle *box, int64_t radius, int x, int y)
{
	int64_t dx = overhang(x, box->x, box->width, (int)radius);
	int64_t dy = overhang(y, box->y, box->height, (int)radius);

	return dx * dx + dy * dy <= radius * radius + radius && dx <= radius && dy <= radius;
}

void shape_box(const struct canvas *canvas, struct rectangle box, int radius, int border, int fill)
{
	int shorter = MIN(box.width, box.height);

	radius = MIN(radius, (shorter - 1) / 2);
	for (int y = MAX(box.y, 0); y < MIN(box.y + box.height, canvas->height); y++) {
		for (int x = MAX(box.x, 0); x < MIN(box.x + box.width, canvas->width); x++) {
			bool edge;

			if (!inside(&box, radius, x, y))
				continue;
			edge = border != SHAPE_NONE &&
			       !(inside(&box, radius, x - 1, y) && inside(&box, radius, x + 1, y) &&
				 inside(&box, radius, x, y - 1) && inside(&box, radius, x, y + 1));
			if (edge || fill != SHAPE_NONE)
				canvas->plot(canvas->owner, x, y, edge ? border : fill);
		}
	}
}

void shape_circle(const struct canvas *canvas, int x, int y, int radius, int border, int fill)
{
	struct rectangle box = { x - radius, y - radius, 2 * radius + 1, 2 * radius + 1 };

	shape_box(canvas, box, radius, border, fill);
}
