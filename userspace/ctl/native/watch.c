// SPDX-License-Identifier: GPL-2.0-only
/* The waiting that monitor, send and run do, and the events that come meanwhile. */
#include <linux/input.h>
#include <poll.h>
#include <sys/param.h>
#include <unistd.h>

#include "ctl/input.h"
#include "native.h"

/* How often the scanner is asked. It also bounds the wait for a signal that came before poll(). */
#define TICK_MS		200

/* Polling the module instead would take the touches away from everyone else. */
static int open_touch(const struct smartlcd_display *display)
{
	int fd = ctl_open_input(smartlcd_display_entry(display), "touch");

	if (fd < 0 && fd != -EOPNOTSUPP)
		ctl_warn("%s; touches are left out", smartlcd_error());
	return fd;
}

/* Events tell only of changes. */
static uint16_t position(int fd, unsigned int axis)
{
	struct input_absinfo info;

	return ioctl(fd, EVIOCGABS(axis), &info) ? 0 : info.value;
}

int watch_open(struct watch *watch, struct ctl *ctl, bool print)
{
	*watch = (struct watch){ .ctl = ctl, .print = print, .touch_fd = -1 };
	watch->scanner = print && ctl->model->scanner;
	if (watch->scanner) {
		watch->touch_fd = open_touch(ctl->display);
		watch->x = position(watch->touch_fd, ABS_X);
		watch->y = position(watch->touch_fd, ABS_Y);
	}
	ctl_catch_interrupts();
	return smartlcd_events_new(ctl->display, &watch->events);
}

void watch_close(struct watch *watch)
{
	smartlcd_events_free(watch->events);
	if (watch->touch_fd >= 0)
		close(watch->touch_fd);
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

	while (watch->touch_fd >= 0 && read(watch->touch_fd, &input, sizeof(input)) > 0) {
		if (input.type == EV_KEY && input.code == BTN_TOUCH)
			watch->action = input.value ? SLCD_TOUCH_PRESS : SLCD_TOUCH_RELEASE;
		if (input.type == EV_ABS && input.code == ABS_X)
			watch->x = input.value;
		if (input.type == EV_ABS && input.code == ABS_Y)
			watch->y = input.value;
		if (input.type == EV_ABS && !watch->action)
			watch->action = SLCD_TOUCH_DRAG;
		if (input.type != EV_SYN || !watch->action)
			continue;
		if (slcd_touch_event(watch->action, watch->x, watch->y, &event))
			return -ENOMEM;
		print_event(watch, event);
		watch->action = 0;
	}
	return 0;
}

static int read_scanner(const struct watch *watch)
{
	struct smartlcd_reply *reply;
	int err = smartlcd_display_sendf(watch->ctl->display, &reply, "qr_check");

	if (err)
		return err;
	if (*smartlcd_reply_text(reply, "code"))
		native_print_line(watch->ctl, "event", "scan", reply);
	smartlcd_reply_free(reply);
	return 0;
}

int watch_wait(struct watch *watch, int64_t ms)
{
	struct pollfd fds[] = {
		{ .fd = smartlcd_display_fd(watch->ctl->display), .events = POLLIN },
		{ .fd = watch->touch_fd, .events = POLLIN },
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
