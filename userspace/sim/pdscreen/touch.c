// SPDX-License-Identifier: GPL-2.0-only
/* The touch panel: flags that gather between polls, and the capture of a signature. */
#include <stdlib.h>

#include "pdscreen/pdscreen.h"

#define PRESS_MS	500
/* The datasheet gives neither of these. */
#define DOUBLE_CLICK_MS	400
#define SWIPE_PIXELS	100
#define CAPTURE_GRID	8
#define CHECK_ONLY	0x01

enum {
	TOUCH_DOWN = BIT(0), TOUCH_UP = BIT(1), TOUCH_PRESS = BIT(2), TOUCH_CLICK = BIT(3),
	TOUCH_DOUBLE_CLICK = BIT(4), SWIPE_UP = BIT(5), SWIPE_RIGHT = BIT(6), SWIPE_DOWN = BIT(7),
	SWIPE_LEFT = BIT(8), TOUCH_MOVED = BIT(9), TOUCH_CHANGED = BIT(15),
};

void pd_touch_tick(struct pd *p)
{
	if (!p->touching || p->pressed || sim_now_ms(p->sim) - p->touch_ms < PRESS_MS)
		return;
	p->pressed = true;
	p->s.touch_flags |= TOUCH_PRESS | TOUCH_CHANGED;
}

static void move(struct pd *p, int x, int y)
{
	const struct rectangle *area = &p->s.capture;

	if (x != p->finger[0] || y != p->finger[1])
		p->s.touch_flags |= TOUCH_MOVED;
	p->finger[0] = x;
	p->finger[1] = y;
	if (!p->s.capturing || x < area->x || x >= area->x + area->width || y < area->y ||
	    y >= area->y + area->height)
		return;
	pd_fill(p, LAYER_FRONT, (struct rectangle){ x - 1, y - 1, 3, 3 }, UINT32_MAX);
	sim_glass_changed(p->sim);
}

static void put_down(struct pd *p, int x, int y)
{
	p->touching = true;
	p->pressed = false;
	p->touch_ms = sim_now_ms(p->sim);
	p->touch_start[0] = x;
	p->touch_start[1] = y;
	p->s.touch_flags |= TOUCH_DOWN | TOUCH_CHANGED;
}

static int gesture(struct pd *p)
{
	int dx = p->finger[0] - p->touch_start[0], dy = p->finger[1] - p->touch_start[1];
	int64_t now_ms = sim_now_ms(p->sim);
	bool second = p->click_ms && now_ms - p->click_ms < DOUBLE_CLICK_MS;

	if (abs(dx) >= SWIPE_PIXELS && abs(dx) >= abs(dy))
		return dx > 0 ? SWIPE_RIGHT : SWIPE_LEFT;
	if (abs(dy) >= SWIPE_PIXELS)
		return dy > 0 ? SWIPE_DOWN : SWIPE_UP;
	if (p->pressed)
		return 0;
	p->click_ms = second ? 0 : now_ms;
	return TOUCH_CLICK | (second ? TOUCH_DOUBLE_CLICK : 0);
}

static void do_touch(void *owner, struct sim_request *req)
{
	enum { DOWN, MOVE, TAP, UP };
	struct pd *p = owner;
	int action = sim_arg_choice(req, 1, "down|move|tap|up"), x = 0, y = 0;

	sim_arg_int(req, 0, 0, 0);
	if (req->argc != (action == UP ? 2 : 4)) {
		sim_fail(req, "usage: touch 0 down|move|tap X Y, or touch 0 up");
	} else if (action != UP) {
		x = sim_arg_int(req, 2, 0, PD_WIDTH - 1);
		y = sim_arg_int(req, 3, 0, PD_HEIGHT - 1);
	}
	if (req->failed || (!p->touching && (action == MOVE || action == UP)))
		return;
	if (!p->touching)
		put_down(p, x, y);
	if (action != UP)
		move(p, x, y);
	if (action == TAP || action == UP) {
		p->touching = false;
		p->s.touch_flags |= TOUCH_UP | TOUCH_CHANGED | gesture(p);
	}
}

static void do_capture(void *owner, struct sim_request *req)
{
	struct pd *p = owner;

	sim_arg_choice(req, 0, "done");
	if (!p->s.capturing)
		sim_fail(req, "no capture is running");
	if (!req->failed)
		p->s.capturing = false;
}

const struct sim_control pd_touch_controls[] = {
	{ "touch", "0 down|move|tap X Y | 0 up", 2, 4, do_touch },
	{ "capture", "done", 1, 1, do_capture },
	{}
};

static int get_touch(struct pd *p, const struct pd_call *call)
{
	uint32_t reply[] = { p->s.touch_flags, p->finger[0], p->finger[1] };

	p->s.touch_flags = 0;
	return pd_reply_numbers(p, call, "222", reply);
}

static int start_capture(struct pd *p, const struct pd_call *call)
{
	struct rectangle box = pd_box(call->arg);

	if ((box.x | box.y | box.width | box.height) % CAPTURE_GRID || !box.width || !box.height)
		return pd_refuse(p, call, "the area must be whole blocks of 8 pixels");
	if (!pd_on_screen(p, call, box))
		return PD_INVALID;
	p->s.capture = box;
	p->s.capturing = true;
	return PD_OK;
}

static int check_capture(struct pd *p, const struct pd_call *call)
{
	uint32_t reply[3] = {};

	if (p->s.capturing && call->arg[0] & CHECK_ONLY)
		return pd_reply_numbers(p, call, "1", (uint32_t[]){ true });
	p->s.capturing = false;
	if (p->s.capture.width) {
		reply[1] = pd_take_shot(p, LAYER_FRONT, p->s.capture);
		reply[2] = p->shot_size;
	}
	return pd_reply_numbers(p, call, "144", reply);
}

/* The reference calls both capture commands "touch_capt;n"; these names are the script's. */
const struct pd_command pd_touch_commands[] = {
	{ "get_touch", "", 0, .run = get_touch },
	{ "touch_capton", "ssss1", ACKED, .run = start_capture },
	{ "touch_captoff", "1", 0, .run = check_capture },
	{}
};
