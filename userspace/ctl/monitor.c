// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl monitor, and the waiting that send and run do. */
#include <linux/input.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "input.h"
#include "native.h"

/* How often the scanner is asked. It also bounds the wait for a signal that came before poll(). */
#define TICK_MS		200
#define MAX_SECONDS	1e9

int native_parse_seconds(struct ctl *ctl, const char *text, int64_t *ms)
{
	char *end;
	double seconds = strtod(text, &end);

	if (end == text || *end || !(seconds >= 0 && seconds <= MAX_SECONDS))
		return ctl_usage_error(ctl, "--seconds takes a number from 0 up, not '%s'", text);
	*ms = (int64_t)(seconds * 1000);
	return 0;
}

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

static bool is_model(const struct ctl *ctl, const char *model)
{
	return !strcmp(smartlcd_display_info(ctl->display)->model, model);
}

int watch_open(struct watch *watch, struct ctl *ctl, bool print)
{
	*watch = (struct watch){ .ctl = ctl, .print = print, .touch_fd = -1 };
	watch->scanner = print && is_model(ctl, "pdscreen");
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

static int monitor(struct ctl *ctl, const char *debug, bool scan, int64_t ms)
{
	struct watch watch;
	int err = watch_open(&watch, ctl, true);

	if (!err && debug)
		err = smartlcd_display_send(ctl->display, NULL,
					    (const char *const[]){ "debug", debug, NULL });
	if (!err && scan)
		err = smartlcd_display_sendf(ctl->display, NULL, "qr_start on");
	if (!err) {
		fputs("Monitoring; Ctrl-C ends.\n", stderr);
		err = watch_wait(&watch, ms);
		err = err == -EINTR ? 0 : err;
	}
	if (!err && (debug || scan))
		err = smartlcd_display_sendf(ctl->display, NULL, "%s", scan ? "qr_stop" : "debug");
	watch_close(&watch);
	return err ? ctl_library_error(ctl, err) : 0;
}

static int run(struct ctl *ctl, int argc, char **argv)
{
	static const struct option options[] = {
		{ "seconds", required_argument, NULL, 't' },
		{ "debug", required_argument, NULL, 'g' },
		{ "scan", no_argument, NULL, 's' },
		{}
	};
	struct smartlcd_display *display;
	int64_t ms = NATIVE_FOR_EVER;
	const char *debug = NULL;
	bool scan = false;
	int option, ret;

	while ((option = ctl_option(ctl, argc, argv, options)) != -1) {
		if (option == '?' || (option == 't' && native_parse_seconds(ctl, optarg, &ms)))
			return CTL_EXIT_USAGE;
		debug = option == 'g' ? optarg : debug;
		scan |= option == 's';
	}
	ret = ctl_operands(ctl, argc, 0, 0) ?: ctl_open(ctl, &display);
	if (ret)
		return ret;
	if (debug && !is_model(ctl, "cfa039a0"))
		return ctl_error(ctl, -EOPNOTSUPP, "only a cfa039a0 sends debug reports");
	if (scan && !is_model(ctl, "pdscreen"))
		return ctl_error(ctl, -EOPNOTSUPP, "only a pdscreen has a scanner");
	return monitor(ctl, debug, scan, ms);
}

CTL_COMMAND(monitor, .name = "monitor", .arguments = "[--seconds N] [--debug LEVEL] [--scan]",
	    .summary = "Print keys, touches, and widget, scanner and debug reports",
	    .help = "  --seconds N    End after this long, not only at Ctrl-C\n"
		    "  --debug LEVEL  CFA039A0: also its log, from error, warning, notice, low\n"
		    "                 or high\n"
		    "  --scan         PD.Screen: run the barcode scanner meanwhile\n",
	    .run = run);
