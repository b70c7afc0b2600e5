// SPDX-License-Identifier: GPL-2.0-only
/* Shapes. The layer is the first argument and the colour the last; nothing is blended. */
#include "pdscreen/pdscreen.h"

#define INK 1

enum { OUTLINE, SOLID };

struct pen {
	struct pd *p;
	const struct pd_call *call;
};

static void paint(struct pd *p, const struct pd_call *call, struct rectangle box)
{
	pd_fill(p, call->arg[0], box, call->arg[call->count - 1]);
}

static void plot(void *owner, int x, int y, int colour __maybe_unused)
{
	struct pen *pen = owner;

	paint(pen->p, pen->call, (struct rectangle){ x, y, 1, 1 });
}

#define CANVAS(p, call) (&(struct canvas){ PD_WIDTH, PD_HEIGHT, plot, &(struct pen){ p, call } })

static int inside(const struct pd_call *call)
{
	return call->command->value == SOLID ? INK : SHAPE_NONE;
}

static int drawn(struct pd *p)
{
	sim_glass_changed(p->sim);
	return PD_OK;
}

static int fill(struct pd *p, const struct pd_call *call)
{
	struct rectangle box = pd_box(call->arg + 1);

	if (call->count == 4)
		box.width = box.height = 1;
	if (!pd_on_screen(p, call, box))
		return PD_INVALID;
	paint(p, call, box);
	return drawn(p);
}

static int rectangle(struct pd *p, const struct pd_call *call)
{
	struct rectangle box = pd_box(call->arg + 1);

	if (!pd_on_screen(p, call, box))
		return PD_INVALID;
	if (box.width && box.height)
		shape_box(CANVAS(p, call), box, call->count == 7 ? call->arg[5] : 0, INK,
			  inside(call));
	return drawn(p);
}

static int circle(struct pd *p, const struct pd_call *call)
{
	shape_circle(CANVAS(p, call), call->arg[1], call->arg[2], call->arg[3], INK, inside(call));
	return drawn(p);
}

static int line(struct pd *p, const struct pd_call *call)
{
	shape_line(CANVAS(p, call), call->arg[1], call->arg[2], call->arg[3], call->arg[4], INK);
	return drawn(p);
}

static int64_t side(const int *a, const int *b, int x, int y)
{
	return (int64_t)(b[0] - a[0]) * (y - a[1]) - (int64_t)(b[1] - a[1]) * (x - a[0]);
}

static int triangle(struct pd *p, const struct pd_call *call)
{
	const int *corner[] = { call->arg + 1, call->arg + 3, call->arg + 5, call->arg + 1 };

	for (int i = 0; i < 3; i++)
		shape_line(CANVAS(p, call), corner[i][0], corner[i][1], corner[i + 1][0],
			   corner[i + 1][1], INK);
	for (int at = 0; call->command->value == SOLID && at < PD_PIXELS; at++) {
		int x = at % PD_WIDTH, y = at / PD_WIDTH, left = 0, right = 0;

		for (int i = 0; i < 3; i++) {
			left += side(corner[i], corner[i + 1], x, y) > 0;
			right += side(corner[i], corner[i + 1], x, y) < 0;
		}
		if (left == 3 || right == 3)
			paint(p, call, (struct rectangle){ x, y, 1, 1 });
	}
	return drawn(p);
}

const struct pd_command pd_draw_commands[] = {
	{ "fill_rect2", "2ssssc", ACKED, .run = fill, .alias = "fill_rect" },
	{ "draw_pixel", "2ssc", ACKED, .run = fill },
	{ "draw_rect", "2ssssc", ACKED, .run = rectangle, .value = OUTLINE },
	{ "draw_rrect", "2sssssc", ACKED, .run = rectangle, .value = OUTLINE },
	{ "fill_rrect", "2sssssc", ACKED, .run = rectangle, .value = SOLID },
	{ "draw_circ", "2sssc", ACKED, .run = circle, .value = OUTLINE },
	{ "fill_circ", "2sssc", ACKED, .run = circle, .value = SOLID },
	{ "draw_tria", "2ssssssc", ACKED, .run = triangle, .value = OUTLINE },
	{ "fill_tria", "2ssssssc", ACKED, .run = triangle, .value = SOLID, .alias = "fill_tri" },
	{ "draw_line", "2ssssc", ACKED, .run = line },
	{}
};
