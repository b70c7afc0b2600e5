// SPDX-License-Identifier: GPL-2.0-only
/* The touchscreen: reports for the whole panel, and for the object under the first finger. */
#include "cfa039a0/cfa039a0.h"

#define REPORT_PANEL	3
#define REPORT_OBJECT	4
#define POINT_SIZE	6

enum mode { OFF, TAPS, DRAGS, MULTI };

static int touch_mode(struct cf *cf, const uint8_t *data, int len)
{
	if (!len)
		cf_put(cf, cf->now.touch_mode);
	else if (cf_outside(cf, "the option", data[0], OFF, MULTI))
		return CF_E_ARGUMENT;
	else
		cf->now.touch_mode = data[0];
	return CF_OK;
}

const struct cf_command cfa039_touch_commands[] = {
	{ CF_TOUCH, CF_NO_SUB, 0, 1, touch_mode },
	{}
};

static bool wanted(int mode, enum touch_phase phase)
{
	return mode >= (phase == TOUCH_HELD ? DRAGS : TAPS);
}

static void put_point(uint8_t *point, int track, enum touch_phase phase, int x, int y)
{
	point[0] = track;
	point[1] = phase;
	put_le16(point + 2, MAX(x, 0));
	put_le16(point + 4, MAX(y, 0));
}

static void report_panel(struct cfa039 *m, int changed, enum touch_phase phase)
{
	uint8_t report[1 + CFA039_FINGERS * POINT_SIZE] = {};
	bool multi = m->cf.now.touch_mode == MULTI;

	if (!wanted(m->cf.now.touch_mode, phase) || (!multi && changed != m->first_finger))
		return;
	for (int i = 0; i < CFA039_FINGERS; i++) {
		const struct finger *finger = &m->fingers[i];

		if (i == changed || (finger->down && multi && !m->touch_reports))
			put_point(report + 1 + POINT_SIZE * report[0]++, multi ? i : 0,
				  i == changed ? phase : TOUCH_HELD, finger->x, finger->y);
	}
	cf_report(&m->cf, REPORT_PANEL, report, 1 + report[0] * POINT_SIZE);
}

/* An object keeps the finger that came down on it until that is lifted. */
static void pick_objects(struct cfa039 *m, const struct finger *finger)
{
	struct object *stack[CFA039_IDS];
	int count = render_stack(m, (struct rectangle){ finger->x, finger->y, 1, 1 }, stack);

	m->touched_id = 0;
	m->operated_id = 0;
	for (int i = 0; i < count; i++) {
		if (stack[i]->touch)
			m->touched_id = (int)(stack[i] - m->scene.objects);
		if (widget_operable(stack[i]))
			m->operated_id = (int)(stack[i] - m->scene.objects);
	}
}

static void touch_objects(struct cfa039 *m, const struct finger *finger, enum touch_phase phase)
{
	struct object *touched = &m->scene.objects[m->touched_id];
	struct object *operated = &m->scene.objects[m->operated_id];
	uint8_t report[2 + POINT_SIZE] = { m->touched_id, 1 };

	if (touched->type && wanted(touched->touch, phase)) {
		put_point(report + 2, 0, phase, finger->x - touched->box.x,
			  finger->y - touched->box.y);
		cf_report(&m->cf, REPORT_OBJECT, report, sizeof(report));
	}
	if (widget_operable(operated))
		widget_touch(m, operated, phase, finger->x);
}

static void do_touch(void *owner, struct sim_request *req)
{
	struct cfa039 *m = owner;
	int id = sim_arg_int(req, 0, 0, CFA039_FINGERS - 1);
	enum touch_phase phase = BIT(sim_arg_choice(req, 1, "up|down|move"));
	struct finger finger = m->fingers[id];

	if (m->variant)
		sim_fail(req, "the VDNT has no touchscreen");
	if (finger.down == (phase == TOUCH_PRESSED))
		sim_fail(req, "finger %d is %s", id, finger.down ? "down already" : "not down");
	finger.down = phase != TOUCH_RELEASED;
	if (finger.down) {
		finger.x = sim_arg_int(req, 2, 0, CFA039_WIDTH - 1);
		finger.y = sim_arg_int(req, 3, 0, CFA039_HEIGHT - 1);
	}
	if (req->failed)
		return;
	m->fingers[id] = finger;
	if (phase == TOUCH_PRESSED && m->first_finger < 0) {
		m->first_finger = id;
		pick_objects(m, &finger);
	}
	report_panel(m, id, phase);
	if (id != m->first_finger)
		return;
	touch_objects(m, &finger, phase);
	if (!finger.down)
		m->first_finger = -1;
}

const struct sim_control cfa039_touch_controls[] = {
	{ "touch", "ID down|move X Y | ID up", 2, 4, do_touch },
	{}
};
