// SPDX-License-Identifier: GPL-2.0-only
/* The objects and their memory, and command 40, which acts on any of them. */
#include <stdlib.h>
#include <string.h>

#include "cfa039a0/cfa039a0.h"

#define LAST_TOUCH_OPTION 2

enum { OPTIONS, UPDATE, BACKGROUND, REMOVE = 10, MOVE, TOUCH, Z_INDEX, FIRST_STYLE = 15 };

struct bitmap *bitmap_new(int width, int height, bool colour, bool alpha, int module_bytes)
{
	struct bitmap *bitmap = sim_alloc(sizeof(*bitmap));
	size_t pixels = (size_t)width * height;

	bitmap->width = width;
	bitmap->height = height;
	bitmap->colour = colour ? sim_alloc(pixels * sizeof(*bitmap->colour)) : NULL;
	bitmap->alpha = alpha ? sim_alloc(pixels) : NULL;
	bitmap->memory = pixels * module_bytes;
	return bitmap;
}

void bitmap_free(struct bitmap *bitmap)
{
	if (bitmap) {
		free(bitmap->colour);
		free(bitmap->alpha);
	}
	free(bitmap);
}

static struct bitmap *bitmap_copy(const struct bitmap *from)
{
	size_t pixels = (size_t)from->width * from->height;
	struct bitmap *to = bitmap_new(from->width, from->height, from->colour, from->alpha,
				       (int)(from->memory / pixels));

	if (from->colour)
		memcpy(to->colour, from->colour, pixels * sizeof(*to->colour));
	if (from->alpha)
		memcpy(to->alpha, from->alpha, pixels);
	return to;
}

int scene_reserve(struct cfa039 *m, size_t memory)
{
	if (m->scene.memory + memory > (size_t)m->memory_kib * 1024)
		return CF_E_MEMORY;
	m->scene.memory += memory;
	m->peak_memory = MAX(m->peak_memory, m->scene.memory);
	return CF_OK;
}

int object_check_new(struct cfa039 *m, int id, int touch)
{
	if (cf_outside(&m->cf, "the object ID", id, 1, CFA039_IDS - 1) ||
	    cf_outside(&m->cf, "the touch option", touch, 0, LAST_TOUCH_OPTION))
		return CF_E_ARGUMENT;
	return m->scene.objects[id].type ? CF_E_ID_USED : CF_OK;
}

struct object *object_create(struct cfa039 *m, enum object_type type, const uint8_t *data,
			     const uint8_t *z_touch)
{
	struct object *object = &m->scene.objects[data[1]];

	*object = (struct object){
		.type = type,
		.flags = data[2],
		.box = { get_s16(data + 3), get_s16(data + 5), 0, 0 },
		.z = z_touch[0],
		.touch = z_touch[1],
		.order = ++m->next_order,
	};
	memcpy(object->style, m->scene.objects[0].style, sizeof(object->style));
	m->scene.count++;
	m->peak_count = MAX(m->peak_count, m->scene.count);
	sim_count(m->cf.sim, "objects_created", 1);
	return object;
}

int object_find(struct cfa039 *m, int id, enum object_type type, struct object **object)
{
	*object = &m->scene.objects[id];
	if (cf_outside(&m->cf, "the object ID", id, 1, CFA039_IDS - 1))
		return CF_E_ARGUMENT;
	if (!(*object)->type)
		return CF_E_ID_UNUSED;
	return type == OBJECT_ANY || type == (*object)->type ? CF_OK : CF_E_TYPE;
}

void object_set_label(struct object *object, int state, const uint8_t *text, int len)
{
	memcpy(object->labels[state], text, len);
	object->label_lens[state] = len;
}

static void discard(struct scene *scene, struct object *object)
{
	for (int i = 0; i < CFA039_STATES; i++) {
		scene->memory -= object->bitmaps[i] ? object->bitmaps[i]->memory : 0;
		bitmap_free(object->bitmaps[i]);
		object->bitmaps[i] = NULL;
	}
	scene->count -= object->type != OBJECT_NONE;
	object->type = OBJECT_NONE;
}

void scene_free(struct scene *scene)
{
	for (int id = 1; id < CFA039_IDS; id++)
		discard(scene, &scene->objects[id]);
}

void scene_copy(struct scene *to, const struct scene *from)
{
	scene_free(to);
	*to = *from;
	for (int id = 1; id < CFA039_IDS; id++)
		for (int i = 0; i < CFA039_STATES; i++)
			if (from->objects[id].bitmaps[i])
				to->objects[id].bitmaps[i] =
					bitmap_copy(from->objects[id].bitmaps[i]);
}

static int options(struct cf *cf, const uint8_t *data, int len __maybe_unused)
{
	struct cfa039 *m = to_cfa039(cf);

	/* Automatic updates are rendered only when somebody looks. */
	if (!m->scene.manual)
		render(m);
	m->scene.manual = data[1] & BIT(0);
	sim_glass_changed(cf->sim);
	return CF_OK;
}

static int update(struct cf *cf, const uint8_t *data __maybe_unused, int len __maybe_unused)
{
	if (to_cfa039(cf)->scene.manual) {
		sim_count(cf->sim, "flushes", 1);
		render(to_cfa039(cf));
		sim_glass_changed(cf->sim);
	}
	return CF_OK;
}

static int background(struct cf *cf, const uint8_t *data, int len)
{
	struct cfa039 *m = to_cfa039(cf);

	if (len == 1) {
		cf_put16(cf, m->scene.background);
		return CF_OK;
	}
	m->scene.background = get_le16(data + 1);
	return render_changed(m, cfa039_whole);
}

static int alter(struct cf *cf, const uint8_t *data, int len __maybe_unused)
{
	struct cfa039 *m = to_cfa039(cf);
	struct object *object;
	int result;

	if (cf->sub == TOUCH && cf_outside(cf, "the touch option", data[2], 0, LAST_TOUCH_OPTION))
		return CF_E_ARGUMENT;
	result = object_find(m, data[1], OBJECT_ANY, &object);
	if (result)
		return result;
	switch (cf->sub) {
	case REMOVE:
		discard(&m->scene, object);
		break;
	case MOVE:
		render_damage(m, object->box);
		object->box.x = get_s16(data + 2);
		object->box.y = get_s16(data + 4);
		break;
	case TOUCH:
		object->touch = data[2];
		break;
	default:
		object->z = data[2];
		object->order = ++m->next_order;
	}
	return render_changed(m, object->box);
}

static int style(struct cf *cf, const uint8_t *data, int len)
{
	struct cfa039 *m = to_cfa039(cf);
	struct object *object = &m->scene.objects[data[1]];
	enum style which = cf->sub - FIRST_STYLE;

	if (which == STYLE_FONT && cf_outside(cf, "the font slot", data[2], 0, CFA039_FONTS - 1))
		return CF_E_ARGUMENT;
	if (which == STYLE_FONT && !m->scene.fonts[data[2]].loaded)
		return CF_E_NO_FONT;
	if (data[1] && !object->type)
		return CF_E_ID_UNUSED;
	object->style[which] = len == 4 ? get_le16(data + 2) : data[2];
	if (which == STYLES - 1 && cf->config.typos)
		cf->reply[0] = 26;
	return render_changed(m, object->box);
}

#define BYTE_STYLE(n)	{ CF_GRAPHICS, FIRST_STYLE + (n), 3, 3, style }
#define COLOUR_STYLE(n)	{ CF_GRAPHICS, FIRST_STYLE + (n), 4, 4, style }
#define COLOUR_SET(set) \
	COLOUR_STYLE(STYLE_FILL_A + 4 * (set)), COLOUR_STYLE(STYLE_BORDER_A + 4 * (set)), \
	COLOUR_STYLE(STYLE_CONTROL_A + 4 * (set)), COLOUR_STYLE(STYLE_TEXT_A + 4 * (set))

const struct cf_command cfa039_scene_commands[] = {
	{ CF_GRAPHICS, OPTIONS, 2, 2, options },
	{ CF_GRAPHICS, UPDATE, 1, 1, update },
	{ CF_GRAPHICS, BACKGROUND, 1, 1, background },
	{ CF_GRAPHICS, BACKGROUND, 3, 3, background },
	{ CF_GRAPHICS, REMOVE, 2, 2, alter },
	{ CF_GRAPHICS, MOVE, 6, 6, alter },
	{ CF_GRAPHICS, TOUCH, 3, 3, alter },
	{ CF_GRAPHICS, Z_INDEX, 3, 3, alter },
	BYTE_STYLE(STYLE_FONT), BYTE_STYLE(STYLE_FONT_SIZE), BYTE_STYLE(STYLE_RADIUS),
	BYTE_STYLE(STYLE_OPACITY), COLOUR_SET(0), COLOUR_SET(1), COLOUR_SET(2),
	{}
};

static void list_style(struct json *j, const struct object *object)
{
	json_array(j, "style");
	for (int i = 0; i < STYLES; i++)
		json_int(j, NULL, object->style[i]);
	json_array_end(j);
}

void scene_status(struct cfa039 *m, struct json *j)
{
	json_bool(j, "manual_flush", m->scene.manual);
	json_int(j, "background", m->scene.background);
	json_int(j, "objects", m->scene.count);
	json_int(j, "peak_objects", m->peak_count);
	json_int(j, "memory", (int64_t)m->scene.memory);
	json_int(j, "peak_memory", (int64_t)m->peak_memory);
	list_style(j, &m->scene.objects[0]);
	json_array(j, "fonts");
	for (int i = 0; i < CFA039_FONTS; i++)
		json_bool(j, NULL, m->scene.fonts[i].loaded);
	json_array_end(j);
}

void scene_list(struct cfa039 *m, struct json *j)
{
	static const char *const types[] = {
		NULL, "video", "image", "text", "sketch", "button", "slider", "number", "checkbox",
		"progress",
	};

	json_array(j, "objects");
	for (int id = 1; id < CFA039_IDS; id++) {
		const struct object *object = &m->scene.objects[id];

		if (!object->type)
			continue;
		json_object(j, NULL);
		json_int(j, "id", id);
		json_string(j, "type", types[object->type]);
		json_int(j, "x", object->box.x);
		json_int(j, "y", object->box.y);
		json_int(j, "width", object->box.width);
		json_int(j, "height", object->box.height);
		json_int(j, "z", object->z);
		json_int(j, "touch", object->touch);
		json_int(j, "flags", object->flags);
		json_int(j, "value", object->value);
		json_int(j, "min", object->min);
		json_int(j, "max", object->max);
		json_int(j, "loops", object->loops);
		json_array(j, "labels");
		for (int i = 0; i < CFA039_STATES; i++)
			json_latin1(j, NULL, object->labels[i], object->label_lens[i]);
		json_array_end(j);
		list_style(j, object);
		json_object_end(j);
	}
	json_array_end(j);
}
