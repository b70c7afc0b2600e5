// SPDX-License-Identifier: GPL-2.0-only
/* The keypad and the touch panel. */
#include <string.h>

#include "glk/glk.h"

#define KEY_COLUMNS		5
#define KEY_UNALTERED		255
#define MORE_KEYS		0x80
#define TYPEMATIC_UNIT_MS	100
#define TOUCH_BEEP_MS		50
#define OUT_OF_REGION		255
#define SLIDER_REPORT		83
#define SLIDER_VERTICAL		0x01
#define CALIBRATION_POINTS	3
#define CALIBRATION_DONE	21
#define CALIBRATION_FAILED	20
#define ACTIONS			"down|up|tap|move"

/* Prefixes in coordinate mode, and bits of the region reporting mode. */
enum { EVENT_PRESS = 1, EVENT_RELEASE = 2, EVENT_DRAG = 4, EVENT_OUTSIDE = 8 };
enum { SET_REGION = 132, SET_BUTTON = 142, SET_SLIDER = 186 };
enum { SLIDER_AT_MIN = 16, SLIDER_AT_MAX = 32, SLIDER_AT_MIDDLE = 64 };
/* The arguments of those three commands, and of a scripted key. */
enum { REGION_CODES = 5, BUTTON_TYPE = 5, BUTTON_SCRIPTS };
enum { SLIDER_TYPE = 1, SLIDER_CONTROL = 6, SLIDER_MIN, SLIDER_MAX };
enum { KEY_ROW = 1, KEY_COLUMN, KEY_SCRIPTS };

static void report(struct glk *g, const uint8_t *bytes, size_t len, bool can_be_held)
{
	if (g->now.auto_transmit || !can_be_held) {
		glk_send(g, bytes, len);
	} else if (g->s.keys_held + len > GLK_KEY_BUFFER) {
		sim_count(g->sim, "lost_keys", 1);
	} else {
		memcpy(g->s.key_buffer + g->s.keys_held, bytes, len);
		g->s.keys_held += (int)len;
	}
}

static void move_key(struct glk *g, int key, enum glk_action action)
{
	bool down = action == ACTION_DOWN;

	if (down == !!(g->keys_down & BIT(key)))
		return;
	g->keys_down ^= BIT(key);
	if (g->s.repeat_key == key)
		g->s.repeat_ms = 0;
	if (down && g->now.input_beep[0])
		glk_beep(g, g->now.input_beep[0], g->now.input_beep[1]);
	for (int i = 0; i < GLK_KEYS; i++) {
		const struct glk_object *scripted = &g->now.scripted_keys[i];

		if (scripted->code &&
		    scripted->arg[KEY_ROW] * KEY_COLUMNS + scripted->arg[KEY_COLUMN] == key) {
			glk_run_script(g, scripted->arg[KEY_SCRIPTS + action]);
			return;
		}
	}
	if (down || g->now.repeat == REPEAT_HOLD)
		report(g, &g->now.key_codes[action][key], 1, true);
	if (down) {
		g->s.repeat_key = key;
		g->s.repeat_ms = sim_now_ms(g->sim) + g->now.typematic_delay * TYPEMATIC_UNIT_MS;
	}
}

void glk_input_tick(struct glk *g)
{
	int64_t now_ms = sim_now_ms(g->sim);

	if (g->now.repeat != REPEAT_TYPEMATIC || !g->s.repeat_ms || now_ms < g->s.repeat_ms)
		return;
	g->s.repeat_ms = now_ms + g->now.typematic_interval * TYPEMATIC_UNIT_MS;
	report(g, &g->now.key_codes[ACTION_DOWN][g->s.repeat_key], 1, true);
}

static struct rectangle area(int code, const int *arg)
{
	arg += code == SET_SLIDER ? 2 : 1;
	return (struct rectangle){ arg[0], arg[1], arg[2], arg[3] };
}

static const struct glk_object *region_at(struct glk *g, int x, int y)
{
	for (const struct glk_object *r = g->now.regions; r < g->now.regions + GLK_REGIONS; r++) {
		struct rectangle box = area(r->code, r->arg);

		if (r->code && x >= box.x && x < box.x + box.width && y >= box.y &&
		    y < box.y + box.height)
			return r;
	}
	return NULL;
}

/* @at runs from 0 to @span. */
static void move_slider(struct glk *g, const int *slider, int at, int span)
{
	struct rectangle box = area(SET_SLIDER, slider), control = box;
	bool vertical = slider[SLIDER_TYPE] & SLIDER_VERTICAL;
	int *length = vertical ? &control.height : &control.width;
	int size = MIN(slider[SLIDER_CONTROL], *length);
	struct canvas canvas = glk_canvas(g);

	span = MAX(span, 1);
	g->s.sliders[slider[0]] = slider[SLIDER_MIN] +
				  (slider[SLIDER_MAX] - slider[SLIDER_MIN]) * at / span;
	*(vertical ? &control.y : &control.x) += (*length - size) * at / span;
	*length = size;
	shape_box(&canvas, box, 0, GLK_INK, 0);
	glk_fill(g, control, GLK_INK);
	sim_glass_changed(g->sim);
}

static void touch_region(struct glk *g, int event, int x, int y)
{
	const struct glk_object *region = region_at(g, x, y);
	bool up = event == EVENT_RELEASE, held = g->config.touch_held;
	struct rectangle box;

	if (region && region->code == SET_BUTTON) {
		if (event != EVENT_DRAG)
			glk_run_script(g, region->arg[BUTTON_SCRIPTS + up]);
	} else if (region && region->code == SET_SLIDER) {
		if (up)
			return;
		box = area(SET_SLIDER, region->arg);
		if (region->arg[SLIDER_TYPE] & SLIDER_VERTICAL)
			move_slider(g, region->arg, y - box.y, box.height - 1);
		else
			move_slider(g, region->arg, x - box.x, box.width - 1);
		report(g, (uint8_t[]){ SLIDER_REPORT, region->arg[0], x, 0, y, 0 }, 6, held);
	} else if (g->now.touch_events & event && (region || g->now.touch_events & EVENT_OUTSIDE)) {
		uint8_t code = region ? region->arg[REGION_CODES + up] : OUT_OF_REGION;

		report(g, &code, 1, held);
	}
}

static void end_calibration(struct glk *g, uint8_t result)
{
	g->s.calibration_left = 0;
	if (result == CALIBRATION_DONE)
		sim_count(g->sim, "nv_writes", 1);
	glk_send(g, (uint8_t[]){ GLK_PREFIX, result }, 2);
}

static void move_finger(struct glk *g, int event, int x, int y)
{
	int dx = x - g->finger[0], dy = y - g->finger[1], limit = g->now.drag_threshold;
	bool up = event == EVENT_RELEASE;

	if (g->touching == (event == EVENT_PRESS) ||
	    (event == EVENT_DRAG && dx * dx + dy * dy <= limit * limit))
		return;
	g->touching = !up;
	g->finger[0] = x;
	g->finger[1] = y;
	if (event != EVENT_DRAG && g->now.input_beep[up])
		glk_beep(g, g->now.input_beep[up], TOUCH_BEEP_MS);
	if (g->s.calibration_left) {
		if (up && !--g->s.calibration_left)
			end_calibration(g, CALIBRATION_DONE);
	} else if (g->now.touch_mode == TOUCH_COORDINATES) {
		report(g, (uint8_t[]){ event, x, y }, 3, g->config.touch_held);
	} else {
		touch_region(g, event, x, y);
	}
}

static void play(struct glk *g, const struct glk_event *e)
{
	bool down = e->action == ACTION_DOWN || e->action == ACTION_TAP;
	bool up = e->action == ACTION_UP || e->action == ACTION_TAP;

	if (down && e->touch)
		move_finger(g, EVENT_PRESS, e->x, e->y);
	else if (down)
		move_key(g, e->key, ACTION_DOWN);
	if (e->action == ACTION_MOVE)
		move_finger(g, EVENT_DRAG, e->x, e->y);
	if (up && e->touch)
		move_finger(g, EVENT_RELEASE, g->finger[0], g->finger[1]);
	else if (up)
		move_key(g, e->key, ACTION_UP);
}

void glk_inject(struct glk *g, const char *command, bool query, bool after)
{
	int kept = 0;

	for (int i = 0; i < g->waiting_count; i++) {
		const struct glk_event *e = &g->waiting[i];

		if (e->after == after &&
		    (!strcmp(e->command, command) || (query && !strcmp(e->command, "query"))))
			play(g, e);
		else
			g->waiting[kept++] = *e;
	}
	g->waiting_count = kept;
}

/* Reads the words of "key" or "touch", from word @at on. */
static void read_event(struct glk *g, struct sim_request *req, int at, struct glk_event *e)
{
	const char *name = req->argv[at];
	int words = req->argc - at;

	e->action = words > 1 ? sim_arg_choice(req, at + 1, e->touch ? ACTIONS : "down|up|tap") :
				ACTION_TAP;
	if (!e->touch) {
		e->key = name[0] - 'A';
		if (e->key < 0 || e->key >= GLK_KEYS || name[1] || !(g->type->keys & BIT(e->key)))
			sim_fail(req, "this type has no key '%s'; keys are letters from A", name);
	} else if (g->type->keys) {
		sim_fail(req, "this type has no touch panel; try type=0x7a");
	} else if (words != (e->action == ACTION_UP ? 2 : 4)) {
		sim_fail(req, "usage: touch 0 down|move|tap X Y, or touch 0 up");
	} else if (!sim_arg_int(req, at, 0, 0) && words == 4) {
		e->x = sim_arg_int(req, at + 2, 0, g->type->width - 1);
		e->y = sim_arg_int(req, at + 3, 0, g->type->height - 1);
	}
}

static void play_now(struct glk *g, struct sim_request *req, bool touch)
{
	struct glk_event event = { .touch = touch };

	read_event(g, req, 0, &event);
	if (!req->failed)
		play(g, &event);
}

static void do_key(void *owner, struct sim_request *req)
{
	play_now(owner, req, false);
}

static void do_touch(void *owner, struct sim_request *req)
{
	play_now(owner, req, true);
}

static void play_later(struct glk *g, struct sim_request *req, bool after)
{
	struct glk_event event = { .touch = sim_arg_choice(req, 1, "key|touch"), .after = after };

	snprintf(event.command, sizeof(event.command), "%s", req->argv[0]);
	read_event(g, req, 2, &event);
	if (g->waiting_count == GLK_MAX_WAITING)
		sim_fail(req, "%d events are waiting already", GLK_MAX_WAITING);
	if (!req->failed)
		g->waiting[g->waiting_count++] = event;
}

static void do_before(void *owner, struct sim_request *req)
{
	play_later(owner, req, false);
}

static void do_after(void *owner, struct sim_request *req)
{
	play_later(owner, req, true);
}

static void do_calibration(void *owner, struct sim_request *req)
{
	struct glk *g = owner;
	bool passes = sim_arg_choice(req, 0, "fail|pass");

	if (!g->s.calibration_left)
		sim_fail(req, "no calibration is running");
	if (!req->failed)
		end_calibration(g, passes ? CALIBRATION_DONE : CALIBRATION_FAILED);
}

const struct sim_control glk_input_controls[] = {
	{ "key", "A..Y [down|up|tap]", 1, 2, do_key },
	{ "touch", "0 down|move|tap X Y | 0 up", 2, 4, do_touch },
	{ "before", "COMMAND|query key|touch ...", 3, 6, do_before },
	{ "after", "COMMAND|query key|touch ...", 3, 6, do_after },
	{ "calibration", "pass|fail", 1, 1, do_calibration },
	{}
};

static bool transmit_on(struct glk *g, const struct glk_call *call __maybe_unused)
{
	g->now.auto_transmit = true;
	if (g->config.flush_keys) {
		glk_send(g, g->s.key_buffer, g->s.keys_held);
		g->s.keys_held = 0;
	}
	return true;
}

static bool poll_key(struct glk *g, const struct glk_call *call)
{
	uint8_t code = 0;

	if (g->now.auto_transmit) {
		glk_refuse(g, call, "polling needs Auto Transmit off");
	} else if (g->s.keys_held) {
		code = g->s.key_buffer[0] | (g->s.keys_held > 1 ? MORE_KEYS : 0);
		memmove(g->s.key_buffer, g->s.key_buffer + 1, --g->s.keys_held);
	}
	glk_reply_byte(g, code);
	return true;
}

static bool clear_keys(struct glk *g, const struct glk_call *call __maybe_unused)
{
	g->s.keys_held = 0;
	return true;
}

static bool assign_codes(struct glk *g, const struct glk_call *call)
{
	for (int i = 0; i < 2 * GLK_KEYS; i++)
		if (call->data[i] != KEY_UNALTERED)
			g->now.key_codes[i / GLK_KEYS][i % GLK_KEYS] = call->data[i];
	return true;
}

static bool script_key(struct glk *g, const struct glk_call *call)
{
	if (call->arg[0] >= GLK_KEYS)
		return glk_refuse(g, call, "there are only 25 keys");
	return glk_define(g->now.scripted_keys, call);
}

static bool define_region(struct glk *g, const struct glk_call *call)
{
	struct rectangle box = area(call->command->code, call->arg);

	if (box.x + box.width > g->type->width || box.y + box.height > g->type->height)
		return glk_refuse(g, call, "the region leaves the screen");
	if (call->command->code == SET_BUTTON && call->arg[BUTTON_TYPE] != 1)
		return glk_refuse(g, call, "the type must be 1");
	return glk_define(g->now.regions, call);
}

static bool define_slider(struct glk *g, const struct glk_call *call)
{
	int start = call->arg[SLIDER_TYPE] & ~SLIDER_VERTICAL;

	if (start != SLIDER_AT_MIN && start != SLIDER_AT_MAX && start != SLIDER_AT_MIDDLE)
		return glk_refuse(g, call, "there is no such type of slider");
	if (!define_region(g, call))
		return false;
	move_slider(g, call->arg, start == SLIDER_AT_MAX ? 2 : start == SLIDER_AT_MIDDLE, 2);
	return true;
}

/* One or all; sliders if the command's value says so, else the other regions. */
static bool delete_regions(struct glk *g, const struct glk_call *call)
{
	for (int id = 0; id < GLK_REGIONS; id++)
		if ((!call->count || id == call->arg[0]) &&
		    (g->now.regions[id].code == SET_SLIDER) == call->command->value)
			g->now.regions[id] = (struct glk_object){};
	return true;
}

static bool calibrate(struct glk *g, const struct glk_call *call)
{
	if (g->type->keys)
		return glk_refuse(g, call, "this module has no touch panel");
	g->s.calibration_left = CALIBRATION_POINTS;
	return true;
}

static bool set_touch_events(struct glk *g, const struct glk_call *call)
{
	if (call->arg[0] >= 2 * EVENT_OUTSIDE)
		return glk_refuse(g, call, "bits 4 to 7 are reserved");
	g->now.touch_events = call->arg[0];
	return true;
}

const struct glk_command glk_input_commands[] = {
	{ 65, V8_0, "", REMEMBERED, .run = transmit_on, FIELD(auto_transmit) },
	{ 79, V8_0, "", REMEMBERED, FIELD(auto_transmit), .value = false },
	{ 38, V8_0, "", QUERY | SERIAL_ONLY, .run = poll_key },
	{ 69, V8_0, "", 0, .run = clear_keys },
	{ 85, V8_0, "b", REMEMBERED, FIELD(debounce) },
	{ 126, V8_0, "1", REMEMBERED, FIELD(repeat) },
	{ 96, V8_0, "", REMEMBERED, FIELD(repeat), .value = REPEAT_OFF },
	{ 213, V8_0, "", ALWAYS_SAVED, .run = assign_codes, FIELD(key_codes),
	  .tail = TAIL_KEY_CODES },
	{ 159, V8_4, "b", REMEMBERED, FIELD(typematic_delay) },
	{ 158, V8_4, "b", REMEMBERED, FIELD(typematic_interval) },
	{ 141, V8_4, "b44ii", REMEMBERED, .run = script_key, FIELD(scripted_keys) },
	{ SET_BUTTON, V8_3, "b44ii", REMEMBERED | OLD_KEYPAD, .run = script_key,
	  FIELD(scripted_keys) },

	{ 135, V8_0, "1", REMEMBERED, FIELD(touch_mode) },
	{ 136, V8_0, "b", REMEMBERED, .run = set_touch_events, FIELD(touch_events) },
	{ SET_REGION, V8_0, "rxybbbb", REMEMBERED, .run = define_region, FIELD(regions) },
	{ SET_BUTTON, V8_3, "rxybbbii", REMEMBERED, .run = define_region, FIELD(regions) },
	{ SET_SLIDER, V8_3, "rbxyssbss", REMEMBERED, .run = define_slider, FIELD(regions) },
	{ 133, V8_0, "r", REMEMBERED, .run = delete_regions, FIELD(regions) },
	{ 134, V8_0, "", REMEMBERED, .run = delete_regions, FIELD(regions) },
	{ 189, V8_3, "r", ALWAYS_SAVED, .run = delete_regions, FIELD(regions), .value = true },
	{ 190, V8_3, "", ALWAYS_SAVED, .run = delete_regions, FIELD(regions), .value = true },
	{ 137, V8_0, "b", REMEMBERED, FIELD(drag_threshold) },
	{ 138, V8_0, "s", REMEMBERED, FIELD(pressure_threshold) },
	{ 139, V8_0, "", 0, .run = calibrate },
	{}
};
