// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl attach: keep a display on a serial port bound to the driver. */
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#include <shared/character-displays.h>

#include "common/undriven.h"
#include "config/keyfile.h"
#include "ctl/ctl.h"
#include "attach.h"

/* Noise from a wrong rate, or a cut transfer, can swallow the first short probe. */
#define GUESS_ROUNDS 2
/* Nothing tells of a sleep, or of a change of the line discipline. */
#define CHECK_SECONDS 5
/* How long an adapter may take to come back from a sleep. */
#define RETURN_MS 30000
#define RETURN_POLL_MS 200
/* The device of a port that is unplugged goes within this time of its hangup's end. */
#define REMOVAL_MS 500

static int try_rate(struct port *port, unsigned int baud, uint32_t flags, unsigned int *index)
{
	struct smartlcd_attach request = {
		.flags = flags, .width = port->width, .height = port->height
	};
	int err = port_set_baud(port, baud);

	if (err)
		return err;
	slcd_copy_string(request.model, sizeof(request.model), port->model->name);
	slcd_copy_string(request.serial, sizeof(request.serial), port->serial);
	if (!ioctl(port->fd, SMARTLCD_IOC_ATTACH, &request)) {
		port->baud = baud;
		*index = request.index;
		return 0;
	}

	if (errno == EMEDIUMTYPE && character_display_of_type(request.type))
		return slcd_fail_character_display(port->path,
						   character_display_of_type(request.type));
	if (errno == EPROTONOSUPPORT)
		return slcd_fail(-EPROTONOSUPPORT,
				 "%s: a module answers at %u baud, but its type 0x%02x (firmware %u.%u) is not known; %s",
				 port->path, baud, request.type, request.firmware >> 4,
				 request.firmware & 0xf,
				 "if it shows graphics, give --size, or size in the port's file");
	if (errno == ENODEV)
		return slcd_fail(-ENODEV, "%s: no %s answers at %u baud; %s", port->path,
				 request.model, baud, "check the model, the rate and the wiring");
	return slcd_fail_errno("%s: cannot attach a %s at %u baud", port->path, request.model, baud);
}

static int find_display(struct port *port, unsigned int *index)
{
	const unsigned int *rates = port->model->bauds;
	char tried[128] = "";

	if (port->baud || !rates[1])
		return try_rate(port, port->baud ? port->baud : rates[0], 0, index);

	for (int round = 0; round < GUESS_ROUNDS; round++) {
		for (const unsigned int *rate = rates; *rate && !ctl_interrupted(); rate++) {
			int err = try_rate(port, *rate, SMARTLCD_ATTACH_GUESS, index);
			size_t used = strlen(tried);

			if (err != -ENODEV && err != -EOPNOTSUPP)
				return err;
			if (!round && err == -ENODEV)
				snprintf(tried + used, sizeof(tried) - used, "%s%u",
					 used ? ", " : "", *rate);
		}
	}
	return slcd_fail(-ENODEV, "%s: no %s answers at %s baud; %s", port->path, port->model->name,
			 tried, "check the model and the wiring, or give --baud");
}

static void announce(const struct ctl *ctl, const struct port *port, unsigned int index)
{
	char device[32], status[256];

	snprintf(device, sizeof(device), "/dev/smartlcd%u", index);
	snprintf(status, sizeof(status), "%s: %s on %s at %u baud", device, port->model->name,
		 port->path, port->baud);
	if (ctl->json) {
		json_object(NULL);
		json_string("device", device);
		json_string("model", port->model->name);
		json_string("tty", port->path);
		json_int("baud", port->baud);
		json_end();
	}
	ctl_ready(ctl, status);
}

/* Returns whether the port has hung up. */
static bool wait_for_end(const struct port *port, struct adapter *adapter)
{
	const struct timespec pause = { .tv_sec = CHECK_SECONDS };
	struct pollfd hangup = { .fd = port->fd };
	sigset_t all, before;

	/* Blocked outside ppoll(), so that none is lost between the test and the wait. */
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	do {
		adapter_just_woke(adapter);
		if (ppoll(&hangup, 1, &pause, &before) < 0 && errno != EINTR)
			break;
	} while (!hangup.revents && !ctl_interrupted() && !port_was_taken(port));
	sigprocmask(SIG_SETMASK, &before, NULL);
	return hangup.revents;
}

enum ending { ENDED, LOST_IN_SLEEP, TAKEN };

/* Drive the display until its end. */
static int drive(const struct ctl *ctl, struct port *port, struct adapter *adapter,
		 enum ending *ending)
{
	unsigned int index = 0;
	bool hung_up = false;
	int err;

	*ending = ENDED;
	err = port_open(port);
	if (err)
		return err;

	err = find_display(port, &index);
	if (!err) {
		adapter_watch(adapter, port, index);
		announce(ctl, port, index);
		hung_up = wait_for_end(port, adapter);
		if (hung_up && adapter_lost_in_sleep(adapter))
			*ending = LOST_IN_SLEEP;
		else if (!hung_up && port_was_taken(port))
			*ending = TAKEN;
	}
	/* This waits for the end of a hangup, which takes as long as the display needs to go. */
	port_close(port);
	if (hung_up && *ending == ENDED && !poll(NULL, 0, REMOVAL_MS) && port_exists(port))
		*ending = TAKEN;

	if (hung_up && *ending != TAKEN)
		fprintf(stderr, "smartlcdctl: %s was disconnected\n", port->path);
	if (*ending == LOST_IN_SLEEP)
		adapter_save_picture(adapter);
	adapter_drop_picture(adapter);
	return err;
}

static int await_adapter(const struct adapter *adapter, char *tty, size_t size)
{
	int64_t deadline = slcd_now_ms() + RETURN_MS;

	while (!adapter_find_tty(adapter, tty, size)) {
		if (ctl_interrupted() || slcd_now_ms() > deadline)
			return slcd_fail(-ENODEV, "the adapter has not come back from the sleep; %s",
					 "replug it, and attach it again");
		poll(NULL, 0, RETURN_POLL_MS);
	}
	return 0;
}

/* Under systemd, udev starts a unit for the adapter's new name, so this process leaves it. */
static int drive_across_sleeps(const struct ctl *ctl, struct port *port)
{
	bool is_unit = getenv("NOTIFY_SOCKET");
	static struct adapter adapter;
	static char tty[64];
	enum ending ending;
	int err;

	for (;;) {
		err = drive(ctl, port, &adapter, &ending);
		if (ending == TAKEN && !ctl_interrupted()) {
			ctl_warn("another program has taken %s; attaching it again", port->path);
			continue;
		}
		if (err || ending != LOST_IN_SLEEP || is_unit)
			return err;
		err = await_adapter(&adapter, tty, sizeof(tty));
		if (err)
			return err;
		port->path = tty;
	}
}

static int parse(struct ctl *ctl, int argc, char **argv, struct port *port)
{
	const char *model = NULL, *baud = NULL, *size = NULL;
	const struct ctl_choice choices[] = {
		{ "model", .value = &model }, { "baud", .value = &baud }, { "size", .value = &size }, {}
	};
	int ret = ctl_arguments(ctl, argc, argv, choices, 1, 1);

	for (const struct ctl_choice *choice = choices; !ret && choice->name; choice++)
		if (*choice->value && port_set(port, choice->name, *choice->value))
			return ctl_usage_error(ctl, "%s", smartlcd_error());
	return ret;
}

static int run(struct ctl *ctl, int argc, char **argv)
{
	struct port port = {};
	int err = parse(ctl, argc, argv, &port);

	if (err)
		return err;
	port.path = argv[optind];
	err = port_describe(&port);
	if (err == -EPROTONOSUPPORT)
		return err;
	if (err)
		return ctl_usage_error(ctl, "%s", smartlcd_error());
	if (!port.model)
		return ctl_usage_error(ctl, "%s: give --model, or set the model in %s/ports/%s.conf",
				       port.path, KEYFILE_DIR, basename(port.path));

	if (port.width && !port.model->many_sizes)
		return ctl_usage_error(ctl, "%s: only a glk takes a size", port.path);

	ctl_catch_interrupts();
	signal(SIGPIPE, SIG_IGN);
	err = drive_across_sleeps(ctl, &port);
	if (err && ctl_interrupted())
		return ctl_error(ctl, -EINTR, "%s: interrupted before a display answered", port.path);
	return err;
}

CTL_COMMAND(attach, .name = "attach", .arguments = "TTY [--model MODEL] [--baud RATE] [--size WxH]",
	    .summary = "Drive a display on a serial port, until stopped",
	    .help = "  --model MODEL  cfa835, cfa039a0, glk or pdscreen\n"
		    "  --baud RATE    The module's baud rate; by default it is found\n"
		    "  --size WxH     The pixels of a GLK whose type is not known\n"
		    "\nWithout --model, they come from " KEYFILE_DIR "/ports/NAME.conf, where\n"
		    "NAME is the last part of TTY. smartlcd-attach@NAME.service runs it that way.\n",
	    .run = run);
