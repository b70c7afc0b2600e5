// SPDX-License-Identifier: GPL-2.0-only
/* The waiting that monitor, send and run do, and the events that come meanwhile. */
#include <poll.h>
#include <sys/param.h>

#include "ctl/input.h"
#include "native.h"

/* How often the scanner is asked. It also bounds the wait for a signal that came before poll(). */
#define TICK_MS		200

int watch_open(struct watch *watch, struct ctl *ctl, bool print)
{
	*watch = (struct watch){ .ctl = ctl, .print = print, .scanner = print && ctl->model->scanner };
	/* Polling the module instead would take the touches away from everyone else. */
	if (watch->scanner) {
		int err = input_open(&watch->touch, smartlcd_display_entry(ctl->display), "touch");

		if (err && err != -EOPNOTSUPP)
			ctl_warn("%s; touches are left out", smartlcd_error());
	}
	ctl_catch_interrupts();
	return smartlcd_events_new(ctl->display, &watch->events);
}

void watch_close(struct watch *watch)
{
	smartlcd_events_free(watch->events);
	input_close(&watch->touch);
}

static void print_event(const struct watch *watch, struct smartlcd_reply *event)
{
	if (watch->print)
		native_print_line(watch->ctl, "event", smartlcd_reply_name(event), event);
	smartlcd_reply_free(event);
}

static int read_touches(struct watch *watch)
{
	struct smartlcd_reply *event;
	struct input_event input;

	while (input_next(&watch->touch, &input)) {
		if (input.type == EV_KEY && input.code == BTN_TOUCH)
			watch->action = input.value ? SLCD_TOUCH_PRESS : SLCD_TOUCH_RELEASE;
		if (input.type == EV_ABS && !watch->action)
			watch->action = SLCD_TOUCH_DRAG;
		if (!libevdev_event_is_code(&input, EV_SYN, SYN_REPORT) || !watch->action)
			continue;
		if (slcd_touch_event(watch->action,
				     libevdev_get_event_value(watch->touch, EV_ABS, ABS_X),
				     libevdev_get_event_value(watch->touch, EV_ABS, ABS_Y), &event))
			return -ENOMEM;
		print_event(watch, event);
		watch->action = 0;
	}
	return 0;
}

static int read_scanner(const struct watch *watch)
{
	struct smartlcd_reply *reply __cleanup(slcd_drop_reply) = NULL;
	int err = smartlcd_display_sendf(watch->ctl->display, &reply, "qr_check");

	if (!err && *smartlcd_reply_text(reply, "code"))
		native_print_line(watch->ctl, "event", "scan", reply);
	return err;
}

int watch_wait(struct watch *watch, int64_t ms)
{
	struct pollfd fds[] = {
		{ .fd = smartlcd_display_fd(watch->ctl->display), .events = POLLIN },
		{ .fd = input_fd(watch->touch), .events = POLLIN },
	};
	int64_t now = slcd_now_ms(), end = ms < 0 ? INT64_MAX : now + ms;

	do {
		struct smartlcd_reply *event;
		int ret = smartlcd_events_next(watch->events, &event, 0);

		if (ret > 0)
			print_event(watch, event);
		if (!ret && !ctl_interrupted())
			poll(fds, ARRAY_SIZE(fds), MIN(end - now, TICK_MS));
		if (ret >= 0)
			ret = read_touches(watch);
		now = slcd_now_ms();
		if (!ret && watch->scanner && now >= watch->next_scan) {
			watch->next_scan = now + TICK_MS;
			ret = read_scanner(watch);
		}
		if (ctl_interrupted())
			return slcd_fail(-EINTR, "interrupted");
		if (ret)
			return ret;
	} while (now < end);
	return 0;
}
