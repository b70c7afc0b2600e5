// SPDX-License-Identifier: GPL-2.0-only
/* Command 44: surfaces to draw shapes on. */
#include <string.h>

#include "cfa039a0/cfa039a0.h"

enum { NEW, LINE, RECTANGLE, CIRCLE, PIXEL };
enum { FILLED = BIT(0), BORDERED = BIT(1) };

static void plot(void *owner, int x, int y, int colour)
{
	struct bitmap *bitmap = owner;

	bitmap->colour[y * bitmap->width + x] = colour;
	if (bitmap->alpha)
		bitmap->alpha[y * bitmap->width + x] = 255;
}

static int get_u16(const uint8_t *p)
{
	return (int)get_le16(p);
}

static int new_sketch(struct cf *cf, const uint8_t *data, int len __maybe_unused)
{
	struct cfa039 *m = to_cfa039(cf);
	int width = get_u16(data + 7), height = get_u16(data + 9);
	int result = object_check_new(m, data[1], data[12]);
	struct object *object;

	if (cf_outside(cf, "the width", width, 1, UINT16_MAX) ||
	    cf_outside(cf, "the height", height, 1, UINT16_MAX))
		return CF_E_ARGUMENT;
	if (!result)
		result = scene_reserve(m, (size_t)width * height * 2);
	if (result)
		return result;
	object = object_create(m, OBJECT_SKETCH, data, data + 11);
	object->box.width = width;
	object->box.height = height;
	object->bitmaps[0] = bitmap_new(width, height, true, !(data[2] & FILLED), 2);
	for (int i = 0; i < width * height; i++)
		object->bitmaps[0]->colour[i] = object->style[STYLE_FILL_A];
	return render_changed(m, object->box);
}

static int colour_if(const uint8_t *data, unsigned int flag, int offset)
{
	return data[2] & flag ? get_u16(data + offset) : SHAPE_NONE;
}

static int draw(struct cf *cf, const uint8_t *data, int len __maybe_unused)
{
	const uint8_t *at = data + (cf->sub == PIXEL ? 2 : 3);
	int x = get_u16(at), y = get_u16(at + 2);
	struct object *object;
	struct canvas canvas;
	int result = object_find(to_cfa039(cf), data[1], OBJECT_SKETCH, &object);

	if (result)
		return result;
	canvas = (struct canvas){ object->box.width, object->box.height, plot, object->bitmaps[0] };
	switch (cf->sub) {
	case LINE:
		shape_line(&canvas, x, y, get_u16(data + 7), get_u16(data + 9), get_u16(data + 11));
		break;
	case RECTANGLE:
		shape_box(&canvas, (struct rectangle){ x, y, get_u16(data + 7), get_u16(data + 9) },
			  data[11], colour_if(data, BORDERED, 14), colour_if(data, FILLED, 12));
		break;
	case CIRCLE:
		shape_circle(&canvas, x, y, get_u16(data + 7), colour_if(data, BORDERED, 11),
			     colour_if(data, FILLED, 9));
		break;
	default:
		shape_line(&canvas, x, y, x, y, get_u16(data + 6));
	}
	return render_changed(to_cfa039(cf), object->box);
}

const struct cf_command cfa039_sketch_commands[] = {
	{ CF_SKETCH, NEW, 13, 13, new_sketch },
	{ CF_SKETCH, LINE, 13, 13, draw },
	{ CF_SKETCH, RECTANGLE, 16, 16, draw },
	{ CF_SKETCH, CIRCLE, 13, 13, draw },
	{ CF_SKETCH, PIXEL, 8, 8, draw },
	{}
};
