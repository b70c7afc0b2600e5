// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl attach: keep a display on a serial port bound to the driver. */
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>

#include "attach.h"
#include "ctl.h"
#include "keyfile.h"

/* Noise from a wrong rate, or a cut transfer, can swallow the first short probe. */
#define GUESS_ROUNDS 2

static int try_rate(struct port *port, unsigned int baud, uint32_t flags, unsigned int *index)
{
	struct smartlcd_attach request = { .flags = flags };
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

	if (errno == EINVAL)
		return slcd_fail(-EINVAL, "%s: the loaded driver does not know the model %s; %s",
				 port->path, request.model, "upgrade it");
	if (errno == ENODEV)
		return slcd_fail(-ENODEV, "%s: no %s answers at %u baud; %s", port->path,
				 request.model, baud, "check the model, the rate and the wiring");
	return slcd_fail_errno("%s: cannot attach a %s at %u baud", port->path, request.model, baud);
}

static int find_display(struct port *port, unsigned int *index)
{
	const unsigned int *rates = port->model->rates;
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

static void wait_for_end(const struct port *port)
{
	struct pollfd hangup = { .fd = port->fd };
	sigset_t all, before;

	/* Blocked outside ppoll(), so that none is lost between the test and the wait. */
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	while (!ctl_interrupted() && ppoll(&hangup, 1, NULL, &before) < 0 && errno == EINTR)
		;
	sigprocmask(SIG_SETMASK, &before, NULL);
	if (hangup.revents)
		fprintf(stderr, "smartlcdctl: %s was disconnected\n", port->path);
}

static int parse(struct ctl *ctl, int argc, char **argv, struct port *port)
{
	static const struct option options[] = {
		{ "model", required_argument, NULL, 'm' },
		{ "baud", required_argument, NULL, 'b' },
		{}
	};
	int option;

	while ((option = ctl_option(ctl, argc, argv, options)) != -1) {
		if (option == '?')
			return CTL_EXIT_USAGE;
		if (port_set(port, option == 'm' ? "model" : "baud", optarg))
			return ctl_usage_error(ctl, "%s", smartlcd_error());
	}
	return ctl_operands(ctl, argc, 1, 1);
}

static int run(struct ctl *ctl, int argc, char **argv)
{
	struct port port = {};
	unsigned int index = 0;
	int err = parse(ctl, argc, argv, &port);

	if (err)
		return err;
	port.path = argv[optind];
	if (port_describe(&port))
		return ctl_usage_error(ctl, "%s", smartlcd_error());
	if (!port.model)
		return ctl_usage_error(ctl, "%s: give --model, or set the model in %s/ports/%s.conf",
				       port.path, KEYFILE_DIR, basename(port.path));

	ctl_catch_interrupts();
	signal(SIGPIPE, SIG_IGN);
	err = port_open(&port);
	if (err)
		return ctl_library_error(ctl, err);

	err = find_display(&port, &index);
	if (!err) {
		announce(ctl, &port, index);
		wait_for_end(&port);
	}
	port_close(&port);
	if (err && ctl_interrupted())
		return ctl_error(ctl, -EINTR, "%s: interrupted before a display answered", port.path);
	return err ? ctl_library_error(ctl, err) : 0;
}

CTL_COMMAND(attach, .name = "attach", .arguments = "TTY [--model MODEL] [--baud RATE]",
	    .summary = "Drive a display on a serial port, until stopped",
	    .help = "  --model MODEL  cfa835, cfa039a0, glk or pdscreen\n"
		    "  --baud RATE    The module's baud rate; by default it is found\n"
		    "\nWithout --model, both come from " KEYFILE_DIR "/ports/NAME.conf, where\n"
		    "NAME is the last part of TTY. smartlcd-attach@NAME.service runs it that way.\n",
	    .run = run);
