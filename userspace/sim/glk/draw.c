// SPDX-License-Identifier: GPL-2.0-only
/* Pixels, shapes and scrolling. */
#include <stdlib.h>
#include <string.h>

#include "glk/glk.h"

/* The largest direct bitmap that is known to work on a module. */
#define MAX_DIRECT_BYTES 1536

enum { OUTLINE, SOLID };

void glk_plot(void *owner, int x, int y, int colour)
{
	struct glk *g = owner;

	if (x >= 0 && x < g->type->width && y >= 0 && y < g->type->height)
		g->s.pixels[y * g->type->width + x] = colour ? GLK_INK : 0;
}

struct canvas glk_canvas(struct glk *g)
{
	return (struct canvas){ g->type->width, g->type->height, glk_plot, g };
}

struct rectangle glk_corners(const int *arg)
{
	return (struct rectangle){ arg[0], arg[1], arg[2] - arg[0] + 1, arg[3] - arg[1] + 1 };
}

bool glk_bit(const uint8_t *bits, size_t index)
{
	return bits[index / 8] & 0x80 >> index % 8;
}

void glk_fill(struct glk *g, struct rectangle box, int colour)
{
	for (int y = box.y; y < box.y + box.height; y++)
		for (int x = box.x; x < box.x + box.width; x++)
			glk_plot(g, x, y, colour);
}

/* @box is within the screen. */
void glk_shift(struct glk *g, struct rectangle box, int dx, int dy, enum glk_fill fill)
{
	uint8_t before[sizeof(g->s.pixels)];

	memcpy(before, g->s.pixels, sizeof(before));
	if (fill != FILL_KEEP)
		glk_fill(g, box, fill == FILL_COLOUR ? g->now.colour : fill == FILL_SET);
	for (int y = 0; y < box.height; y++) {
		for (int x = 0; x < box.width; x++) {
			int to_x = x + dx, to_y = y + dy;

			if (fill == FILL_WRAP) {
				to_x = (to_x % box.width + box.width) % box.width;
				to_y = (to_y % box.height + box.height) % box.height;
			}
			if (to_x >= 0 && to_x < box.width && to_y >= 0 && to_y < box.height)
				glk_plot(g, box.x + to_x, box.y + to_y,
					 before[(box.y + y) * g->type->width + box.x + x]);
		}
	}
}

static bool scroll(struct glk *g, const struct glk_call *call)
{
	int dx = (int16_t)call->arg[4], dy = (int16_t)call->arg[5];

	glk_shift(g, glk_corners(call->arg), g->config.scroll_x ? -dx : dx,
		  g->config.scroll_y ? -dy : dy, g->config.scroll_fill);
	return true;
}

static bool draw_direct(struct glk *g, const struct glk_call *call)
{
	struct rectangle box = { call->arg[0], call->arg[1], call->arg[2], call->arg[3] };

	if (box.width % 8)
		sim_violation(g->sim, "bitmap", "254 100: width %d is no multiple of 8", box.width);
	if (call->len > MAX_DIRECT_BYTES)
		sim_violation(g->sim, "bitmap", "254 100: %zu bytes are more than %d", call->len,
			      MAX_DIRECT_BYTES);
	if (box.x + box.width > g->type->width || box.y + box.height > g->type->height)
		sim_violation(g->sim, "bitmap", "254 100: %dx%d at %d,%d leaves the screen",
			      box.width, box.height, box.x, box.y);
	for (int i = 0; i < box.width * box.height; i++)
		glk_plot(g, box.x + i % box.width, box.y + i / box.width, glk_bit(call->data, i));
	return true;
}

/* With two arguments, a line from the last point; @value makes that a single pixel. */
static bool draw_line(struct glk *g, const struct glk_call *call)
{
	const int *to = call->arg + call->count - 2;
	const int *from = call->count == 4 || call->command->value ? call->arg : g->s.pen;
	struct canvas canvas = glk_canvas(g);

	shape_line(&canvas, from[0], from[1], to[0], to[1], g->now.colour);
	memcpy(g->s.pen, to, sizeof(g->s.pen));
	return true;
}

static bool paint(struct glk *g, const struct glk_call *call, struct rectangle box, int radius,
		  int colour)
{
	struct canvas canvas = glk_canvas(g);

	shape_box(&canvas, box, radius, colour,
		  call->command->value == SOLID ? colour : SHAPE_NONE);
	return true;
}

static bool draw_box(struct glk *g, const struct glk_call *call)
{
	return paint(g, call, glk_corners(call->arg + 1), 0, call->arg[0]);
}

static bool draw_rounded(struct glk *g, const struct glk_call *call)
{
	return paint(g, call, glk_corners(call->arg), call->arg[4], g->now.colour);
}

static bool in_ellipse(int64_t x, int64_t y, int64_t rx, int64_t ry)
{
	/* In half pixels, so that the radius reaches the far side of the last pixel. */
	int64_t a = 2 * rx + 1, b = 2 * ry + 1;

	return 4 * (x * x * b * b + y * y * a * a) <= a * a * b * b;
}

static bool draw_ellipse(struct glk *g, const struct glk_call *call)
{
	int rx = call->arg[2], ry = call->arg[call->count - 1];

	for (int y = -ry; y <= ry; y++) {
		for (int x = -rx; x <= rx; x++) {
			bool inner = in_ellipse(abs(x) + 1, y, rx, ry) &&
				     in_ellipse(x, abs(y) + 1, rx, ry);

			if (in_ellipse(x, y, rx, ry) && (!inner || call->command->value == SOLID))
				glk_plot(g, call->arg[0] + x, call->arg[1] + y, g->now.colour);
		}
	}
	return true;
}

static bool read_screen(struct glk *g, const struct glk_call *call __maybe_unused)
{
	uint8_t reply[2 + sizeof(g->s.pixels)] = { g->type->width, g->type->height };
	int count = g->type->width * g->type->height, per_byte = g->config.read_screen ? 1 : 8;
	int skipped = g->config.screen_header ? 0 : 2;

	for (int i = 0; i < count; i++)
		if (g->s.pixels[i])
			reply[2 + i / per_byte] |= BIT(per_byte - 1 - i % per_byte);
	glk_reply(g, reply + skipped, 2 - skipped + count / per_byte);
	return true;
}

const struct glk_command glk_draw_commands[] = {
	{ 100, V8_0, "xybb", DRAWS | NO_SCRIPT, .run = draw_direct, .tail = TAIL_PIXELS },
	{ 99, V8_0, "b", REMEMBERED, FIELD(colour) },
	{ 112, V8_0, "xy", DRAWS, .run = draw_line, .value = true },
	{ 108, V8_0, "xyxy", DRAWS, .run = draw_line },
	{ 101, V8_0, "xy", DRAWS, .run = draw_line },
	{ 114, V8_0, "bxyXY", DRAWS, .run = draw_box, .value = OUTLINE },
	{ 120, V8_0, "bxyXY", DRAWS, .run = draw_box, .value = SOLID },
	{ 128, V8_3, "xyXYb", DRAWS, .run = draw_rounded, .value = OUTLINE },
	{ 129, V8_3, "xyXYb", DRAWS, .run = draw_rounded, .value = SOLID },
	{ 123, V8_3, "xyb", DRAWS, .run = draw_ellipse, .value = OUTLINE },
	{ 124, V8_3, "xyb", DRAWS, .run = draw_ellipse, .value = SOLID },
	{ 125, V8_3, "xybb", DRAWS, .run = draw_ellipse, .value = OUTLINE },
	{ 127, V8_3, "xybb", DRAWS, .run = draw_ellipse, .value = SOLID },
	{ 89, V8_3, "xyXYss", DRAWS, .run = scroll },
	{ 184, V8_1, "", QUERY, .run = read_screen },
	{}
};
