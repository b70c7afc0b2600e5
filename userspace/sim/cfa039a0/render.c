// SPDX-License-Identifier: GPL-2.0-only
/*
 * From objects to the panel. Images and sketches are exact. What the module
 * draws by itself (text, widgets, video) is a plain box of the right size.
 */
#include <stdlib.h>
#include <string.h>

#include "cfa039a0/cfa039a0.h"

#define DOT		4	/* pixels to a dot of the legacy text layer */
#define CELL_WIDTH	(6 * DOT)
#define CELL_HEIGHT	(8 * DOT)
#define WHITE		0xffff

enum { NEWER_ON_TOP, OLDER_ON_TOP, HIGHER_ID_ON_TOP };

const struct rectangle cfa039_whole = { 0, 0, CFA039_WIDTH, CFA039_HEIGHT };

static struct rectangle overlap(struct rectangle a, struct rectangle b)
{
	int x = MAX(a.x, b.x), y = MAX(a.y, b.y);
	int width = MIN(a.x + a.width, b.x + b.width) - x;
	int height = MIN(a.y + a.height, b.y + b.height) - y;

	return width > 0 && height > 0 ? (struct rectangle){ x, y, width, height } :
					 (struct rectangle){};
}

void render_damage(struct cfa039 *m, struct rectangle area)
{
	struct rectangle a = overlap(area, cfa039_whole), b = m->damage.width ? m->damage : a;
	int x = MIN(a.x, b.x), y = MIN(a.y, b.y);

	if (a.width)
		m->damage = (struct rectangle){ x, y, MAX(a.x + a.width, b.x + b.width) - x,
						MAX(a.y + a.height, b.y + b.height) - y };
}

int render_changed(struct cfa039 *m, struct rectangle area)
{
	render_damage(m, area);
	if (!m->scene.manual)
		sim_glass_changed(m->cf.sim);
	return CF_OK;
}

static int compare_depth(const void *left, const void *right, void *z_ties)
{
	const struct object *a = *(struct object *const *)left, *b = *(struct object *const *)right;
	int rule = *(int *)z_ties;

	if (a->z != b->z)
		return a->z - b->z;
	if (rule == HIGHER_ID_ON_TOP)
		return a > b ? 1 : -1;
	return (a->order > b->order) == (rule == NEWER_ON_TOP) ? 1 : -1;
}

int render_stack(struct cfa039 *m, struct rectangle area, struct object **stack)
{
	int count = 0;

	for (int id = 1; id < CFA039_IDS; id++)
		if (m->scene.objects[id].type && overlap(m->scene.objects[id].box, area).width)
			stack[count++] = &m->scene.objects[id];
	qsort_r(stack, count, sizeof(void *), compare_depth, &m->z_ties);
	return count;
}

static uint16_t blend(unsigned int under, unsigned int over, unsigned int alpha)
{
	static const unsigned int masks[] = { 0xf800, 0x07e0, 0x001f };
	unsigned int mixed = 0;

	if (alpha == 0 || alpha == 255)
		return alpha ? over : under;
	for (size_t i = 0; i < ARRAY_SIZE(masks); i++)
		mixed |= ((over & masks[i]) * alpha + (under & masks[i]) * (255 - alpha)) / 255 &
			 masks[i];
	return mixed;
}

static void draw_bitmap(struct cfa039 *m, const struct object *object, const struct bitmap *bitmap)
{
	struct rectangle box = { object->box.x, object->box.y, bitmap->width, bitmap->height };
	struct rectangle area = overlap(overlap(box, object->box), m->damage);
	unsigned int opacity = object->style[STYLE_OPACITY], ink = object->style[STYLE_TEXT_A];

	for (int y = area.y; y < area.y + area.height; y++) {
		size_t from = (size_t)(y - box.y) * box.width + area.x - box.x;
		uint16_t *to = &m->panel[y][area.x];

		if (!bitmap->alpha && opacity == 255) {
			memcpy(to, bitmap->colour + from, area.width * sizeof(*to));
			continue;
		}
		for (int x = 0; x < area.width; x++, from++) {
			unsigned int alpha = bitmap->alpha ? bitmap->alpha[from] : 255;

			to[x] = blend(to[x], bitmap->colour ? bitmap->colour[from] : ink,
				      alpha * opacity / 255);
		}
	}
}

static void draw_box(struct cfa039 *m, const struct object *object)
{
	struct rectangle box = object->box, area = overlap(box, m->damage);
	const uint16_t *style = object->style;
	uint16_t fill = style[object->type == OBJECT_TEXT ? STYLE_TEXT_A : STYLE_FILL_A];

	for (int y = area.y; y < area.y + area.height; y++) {
		for (int x = area.x; x < area.x + area.width; x++) {
			bool edge = x == box.x || x == box.x + box.width - 1 || y == box.y ||
				    y == box.y + box.height - 1;

			m->panel[y][x] = blend(m->panel[y][x], edge ? style[STYLE_BORDER_A] : fill,
					       style[STYLE_OPACITY]);
		}
	}
}

/* The datasheet does not place this layer. On top, a host cannot overlook it. */
static void draw_cell(struct cfa039 *m, int column, int row)
{
	struct rectangle cell = { column * CELL_WIDTH, row * CELL_HEIGHT, CELL_WIDTH, CELL_HEIGHT };
	struct rectangle area = overlap(cell, m->damage);

	for (int y = area.y; y < area.y + area.height; y++)
		for (int x = area.x; x < area.x + area.width; x++)
			if (cf_text_dot(&m->cf, column, row, (x - cell.x) / DOT,
					(y - cell.y) / DOT) ||
			    cf_cursor_dot(&m->cf, column, row, (y - cell.y) / DOT))
				m->panel[y][x] = WHITE;
}

void render(struct cfa039 *m)
{
	struct rectangle area = m->damage;
	struct object *stack[CFA039_IDS];
	int count;

	if (!area.width)
		return;
	for (int x = area.x; x < area.x + area.width; x++)
		m->panel[area.y][x] = m->scene.background;
	for (int y = area.y + 1; y < area.y + area.height; y++)
		memcpy(&m->panel[y][area.x], &m->panel[area.y][area.x],
		       area.width * sizeof(uint16_t));
	count = render_stack(m, area, stack);
	for (int i = 0; i < count; i++) {
		const struct object *object = stack[i];
		int state = widget_disabled(object) ? 2 : object->value != 0;

		if (object->bitmaps[0])
			draw_bitmap(m, object, object->bitmaps[object->bitmaps[state] ? state : 0]);
		else
			draw_box(m, object);
	}
	for (int row = 0; row < CF_ROWS; row++)
		for (int column = 0; column < CF_COLUMNS; column++)
			if (m->cf.now.text[row][column] != ' ' || m->cf.now.cursor_style)
				draw_cell(m, column, row);
	m->damage = (struct rectangle){};
}
