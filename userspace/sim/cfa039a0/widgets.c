// SPDX-License-Identifier: GPL-2.0-only
/* Buttons, sliders, number fields, check boxes and progress bars: commands 47 to 51. */
#include "cfa039a0/cfa039a0.h"

#define DISABLED	BIT(0)
#define IMAGE_IS_BUTTON	BIT(1)
#define TICK_ALLOWED	BIT(3)
#define CROSS_ALLOWED	BIT(4)

enum { NEW, VALUE, LABEL_UP = 1, LABEL_DOWN, LABEL_DISABLED, BUTTON_STATE };
enum { UNCHECKED, TICKED, CROSSED };
enum { EVENT_UP, EVENT_DOWN, EVENT_TOGGLED_DOWN };

/* Offsets in the commands that create one. */
enum { ID = 1, FLAGS, WIDTH = 7, HEIGHT = 9, Z = 11, TOUCH, EXTRA };

static const struct kind {
	enum cf_code command;
	int label_at, report;
	unsigned int report_flag, toggle_flag, down_flag;
} kinds[OBJECT_ANY] = {
	[OBJECT_IMAGE] = { CF_IMAGE, 0, 5, BIT(4), BIT(2), BIT(3) },
	[OBJECT_BUTTON] = { CF_BUTTON, 13, 6, BIT(4), BIT(1), BIT(2) },
	[OBJECT_SLIDER] = { CF_SLIDER, 19, 7, BIT(5), 0, 0 },
	[OBJECT_NUMBER] = { CF_NUMBER, 19, 8, BIT(5), 0, 0 },
	[OBJECT_CHECKBOX] = { CF_CHECKBOX, 14, 9, BIT(6), 0, 0 },
	[OBJECT_PROGRESS] = { CF_PROGRESS, 19, 0, 0, 0, 0 },
};

static enum object_type type_of_command(struct cf *cf)
{
	enum object_type type = OBJECT_IMAGE;

	while (type < OBJECT_PROGRESS && (int)kinds[type].command != cf->code)
		type++;
	return type;
}

static int find(struct cf *cf, const uint8_t *data, struct object **object)
{
	return object_find(to_cfa039(cf), data[ID], type_of_command(cf), object);
}

static bool is_button(const struct object *object)
{
	return object->type == OBJECT_BUTTON ||
	       (object->type == OBJECT_IMAGE && object->flags & IMAGE_IS_BUTTON);
}

static bool is_toggle(const struct object *object)
{
	return is_button(object) && object->flags & kinds[object->type].toggle_flag;
}

bool widget_disabled(const struct object *object)
{
	return kinds[object->type].command && object->flags & DISABLED;
}

bool widget_operable(const struct object *object)
{
	return kinds[object->type].report && !widget_disabled(object) &&
	       (object->type != OBJECT_IMAGE || is_button(object));
}

void widget_set_flags(struct object *object, int flags)
{
	object->flags = flags;
	if (kinds[object->type].toggle_flag) {
		object->max = 1;
		object->value = is_toggle(object) && flags & kinds[object->type].down_flag;
	}
}

static int clamp_value(const struct object *object, int value)
{
	return MIN(MAX(value, object->min), object->max);
}

static int new_widget(struct cf *cf, const uint8_t *data, int len)
{
	enum object_type type = type_of_command(cf);
	int label_at = kinds[type].label_at, min = 0, max = CROSSED, value = 0;
	int result = object_check_new(to_cfa039(cf), data[ID], data[TOUCH]);
	struct object *object;

	if (type == OBJECT_CHECKBOX) {
		value = data[EXTRA];
		if (cf_outside(cf, "the state", value, UNCHECKED, CROSSED))
			return CF_E_ARGUMENT;
	} else if (type != OBJECT_BUTTON) {
		min = get_s16(data + EXTRA);
		max = get_s16(data + EXTRA + 2);
		value = get_s16(data + EXTRA + 4);
		if (cf_outside(cf, "the maximum", max, min, INT16_MAX))
			return CF_E_ARGUMENT;
	}
	if (result)
		return result;
	object = object_create(to_cfa039(cf), type, data, data + Z);
	object->box.width = (int)get_le16(data + WIDTH);
	object->box.height = (int)get_le16(data + HEIGHT);
	object->min = min;
	object->max = max;
	object->value = clamp_value(object, value);
	widget_set_flags(object, data[FLAGS]);
	object_set_label(object, 0, data + label_at, len - label_at);
	return render_changed(to_cfa039(cf), object->box);
}

int widget_flags(struct cf *cf, const uint8_t *data, int len __maybe_unused)
{
	struct object *object;
	int result = find(cf, data, &object);

	if (result)
		return result;
	widget_set_flags(object, data[FLAGS]);
	return render_changed(to_cfa039(cf), object->box);
}

static int label(struct cf *cf, const uint8_t *data, int len)
{
	struct object *object;
	int result = find(cf, data, &object);

	if (!result)
		object_set_label(object, cf->sub - LABEL_UP, data + 2, len - 2);
	return result;
}

int widget_button_state(struct cf *cf, const uint8_t *data, int len)
{
	struct object *object;
	int result = find(cf, data, &object);

	if (len == 3 && cf_outside(cf, "the state", data[2], 0, 1))
		return CF_E_ARGUMENT;
	if (result)
		return result;
	if (len == 3) {
		if (is_toggle(object))
			object->value = data[2];
		return render_changed(to_cfa039(cf), object->box);
	}
	cf_put(cf, data[ID]);
	cf_put(cf, object->value | object->pressed << 1 | object->released << 2);
	object->pressed = false;
	object->released = false;
	return CF_OK;
}

static int value(struct cf *cf, const uint8_t *data, int len)
{
	struct object *object;
	int result = find(cf, data, &object);

	if (len == 3 && cf_outside(cf, "the state", data[2], UNCHECKED, CROSSED))
		return CF_E_ARGUMENT;
	if (result)
		return result;
	if (len > 2) {
		object->value = clamp_value(object, len == 3 ? data[2] : get_s16(data + 2));
		return CF_OK;
	}
	cf_put(cf, data[ID]);
	if (object->type == OBJECT_CHECKBOX)
		cf_put(cf, object->value);
	else
		cf_put16(cf, object->value);
	return CF_OK;
}

#define WIDGET(code, shortest, value_len) \
	{ code, NEW, shortest, CF_MAX_DATA, new_widget }, { code, NEW, 3, 3, widget_flags }, \
	{ code, VALUE, 2, 2, value }, { code, VALUE, value_len, value_len, value }

const struct cf_command cfa039_widget_commands[] = {
	{ CF_BUTTON, NEW, 14, CF_MAX_DATA, new_widget },
	{ CF_BUTTON, NEW, 3, 3, widget_flags },
	{ CF_BUTTON, LABEL_UP, 3, CF_MAX_DATA, label },
	{ CF_BUTTON, LABEL_DOWN, 3, CF_MAX_DATA, label },
	{ CF_BUTTON, LABEL_DISABLED, 3, CF_MAX_DATA, label },
	{ CF_BUTTON, BUTTON_STATE, 2, 3, widget_button_state },
	WIDGET(CF_SLIDER, 20, 4),
	WIDGET(CF_NUMBER, 20, 4),
	WIDGET(CF_CHECKBOX, 15, 3),
	WIDGET(CF_PROGRESS, 20, 4),
	{}
};

/* The user, not the host, has set this value. */
static void operate(struct cfa039 *m, struct object *object, int wanted)
{
	const struct kind *kind = &kinds[object->type];
	bool wide = object->type == OBJECT_SLIDER || object->type == OBJECT_NUMBER;
	uint8_t report[3] = { object - m->scene.objects };

	wanted = clamp_value(object, wanted);
	if (wanted == object->value)
		return;
	object->value = wanted;
	*(wanted ? &object->pressed : &object->released) = true;
	put_le16(report + 1, is_toggle(object) && wanted ? EVENT_TOGGLED_DOWN : wanted);
	if (object->flags & kind->report_flag)
		cf_report(&m->cf, kind->report, report, 2 + wide);
	render_changed(m, object->box);
}

static int next_check(const struct object *object)
{
	if (object->value < TICKED && object->flags & TICK_ALLOWED)
		return TICKED;
	return object->value < CROSSED && object->flags & CROSS_ALLOWED ? CROSSED : UNCHECKED;
}

/* The module's layout is not published: a slider spans its box, and a number's halves count. */
void widget_touch(struct cfa039 *m, struct object *object, enum touch_phase phase, int x)
{
	int64_t span = object->max - object->min;

	x = MIN(MAX(x - object->box.x, 0), object->box.width - 1);
	if (object->type == OBJECT_SLIDER)
		operate(m, object, object->min + (int)(span * x / MAX(object->box.width - 1, 1)));
	else if (is_button(object) && !is_toggle(object))
		operate(m, object, phase != TOUCH_RELEASED);
	else if (phase != TOUCH_PRESSED)
		return;
	else if (object->type == OBJECT_NUMBER)
		operate(m, object, object->value + (x < object->box.width / 2 ? -1 : 1));
	else
		operate(m, object, is_toggle(object) ? !object->value : next_check(object));
}

static void do_widget(void *owner, struct sim_request *req)
{
	struct cfa039 *m = owner;
	struct object *object = &m->scene.objects[sim_arg_int(req, 0, 1, CFA039_IDS - 1)];
	int wanted;

	if (!widget_operable(object))
		sim_fail(req, "object %s is not an enabled control; see objects", req->argv[0]);
	wanted = sim_arg_int(req, 1, object->min, object->max);
	if (!req->failed)
		operate(m, object, wanted);
}

const struct sim_control cfa039_widget_controls[] = {
	{ "widget", "ID VALUE", 2, 2, do_widget },
	{}
};
