// SPDX-License-Identifier: LGPL-2.1-or-later
/* An open /dev/smartlcdN: claims, native commands and reports. */
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include "common/advice.h"
#include "common/util.h"
#include "smartlcd.h"

struct smartlcd_display {
	struct smartlcd_list *list;
	const struct smartlcd_entry *entry;
	struct smartlcd_info info;
	uint32_t claims;
	int fd;
};

static const char *explain(int err)
{
	switch (err) {
	case -ENODEV:
		return "the display was disconnected";
	case -ETIMEDOUT:
	case -ENOLINK:
		return "the module did not answer; check its cable and power";
	case -EBUSY:
		return "busy; another program, the watchdog or hwmon's fan control is in the way";
	case -ENOLCK:
		return "the command needs a claim on the screen or the storage";
	case -EPROTONOSUPPORT:
		return "the serial port cannot run at that rate; nothing was changed";
	case -EILSEQ:
		return "not sent, since one lost byte would make a harmful command of it; "
		       "change a value slightly";
	case -EKEYREJECTED:
		return "the module has kept its baud rate; lift the data lock on its address";
	default:
		return strerror(-err);
	}
}

static int fail(const struct smartlcd_display *display, int err, const char *why)
{
	const char *name = smartlcd_entry_get(display->entry, SMARTLCD_FIELD_NAME);

	if (err == -EPERM && !why)
		return slcd_fail(err, "%s: not permitted; this needs CAP_SYS_ADMIN; %s", name,
				 slcd_admin_advice());
	return slcd_fail(err, "%s: %s", name, why ? why : explain(err));
}

static int open_node(struct smartlcd_display *display)
{
	const char *node = smartlcd_entry_get(display->entry, SMARTLCD_FIELD_DEVNODE);

	display->fd = open(node, O_RDWR | O_CLOEXEC | O_NONBLOCK);
	/* systemd lets a service use only the drivers that were loaded when it started. */
	if (display->fd < 0 && errno == EPERM)
		return fail(display, -EPERM, "a sandbox denies the device; restart the service");
	if (display->fd < 0 && errno == EACCES)
		return slcd_fail_to_open(node, R_OK | W_OK);
	if (display->fd < 0)
		return fail(display, errno == ENOENT || errno == ENXIO ? -ENODEV : slcd_errno(),
			    NULL);
	if (ioctl(display->fd, SMARTLCD_IOC_INFO, &display->info))
		return fail(display, slcd_errno(), NULL);
	return 0;
}

int smartlcd_display_open(const char *which, struct smartlcd_display **result)
{
	struct smartlcd_display *display = calloc(1, sizeof(*display));
	int err;

	if (!display)
		return slcd_no_memory();
	display->fd = -1;
	err = smartlcd_list_new(&display->list) ?:
	      smartlcd_list_find(display->list, which, &display->entry) ?: open_node(display);
	if (err) {
		smartlcd_display_close(display);
		return err;
	}
	*result = display;
	return 0;
}

void smartlcd_display_close(struct smartlcd_display *display)
{
	if (!display)
		return;
	slcd_drop_fd(&display->fd);
	smartlcd_list_free(display->list);
	free(display);
}

const struct smartlcd_info *smartlcd_display_info(const struct smartlcd_display *display)
{
	return &display->info;
}

const struct smartlcd_entry *smartlcd_display_entry(const struct smartlcd_display *display)
{
	return display->entry;
}

int smartlcd_display_fd(const struct smartlcd_display *display)
{
	return display->fd;
}

static int set_claims(struct smartlcd_display *display, uint32_t claims)
{
	struct smartlcd_claim claim = { .claims = claims };

	if (ioctl(display->fd, SMARTLCD_IOC_CLAIM, &claim))
		return fail(display, slcd_errno(), errno != EBUSY ? NULL :
			    "another program has claimed it; try again when that has finished");
	display->claims = claims;
	return 0;
}

int smartlcd_display_claim(struct smartlcd_display *display, uint32_t claims)
{
	return set_claims(display, display->claims | claims);
}

int smartlcd_display_release(struct smartlcd_display *display, uint32_t claims)
{
	return set_claims(display, display->claims & ~claims);
}

void smartlcd_command_init(struct smartlcd_command *command, const void *data, size_t data_size,
			   void *reply, size_t reply_size)
{
	*command = (struct smartlcd_command){
		.data = (uintptr_t)data,
		.data_size = MIN(data_size, UINT32_MAX),
		.reply = (uintptr_t)reply,
		.reply_size = MIN(reply_size, UINT32_MAX),
	};
}

static int run_batch(struct smartlcd_display *display, struct smartlcd_command *commands,
		     size_t count)
{
	struct smartlcd_batch batch = { .commands = (uintptr_t)commands, .count = count };

	if (ioctl(display->fd, SMARTLCD_IOC_RUN, &batch))
		return fail(display, slcd_errno(), NULL);
	for (size_t i = 0; i < count; i++)
		if (commands[i].status)
			return fail(display, commands[i].status,
				    smartlcd_module_error(display->info.model,
							  commands[i].module_error));
	return 0;
}

int smartlcd_display_run(struct smartlcd_display *display, struct smartlcd_command *commands,
			 size_t count)
{
	size_t step = MAX(display->info.max_batch, 1);
	int err = 0;

	for (size_t i = 0; i < count; i++) {
		commands[i].status = 0;
		commands[i].reply_length = 0;
		commands[i].module_error = 0;
	}
	for (size_t first = 0; first < count; first += step) {
		size_t end = MIN(first + step, count);
		bool reported = false;

		if (!err)
			err = run_batch(display, commands + first, end - first);
		for (size_t i = first; i < end; i++)
			reported |= commands[i].status != 0;
		/* The driver refused this batch, or never saw it. */
		for (size_t i = first; err && !reported && i < end; i++)
			commands[i].status = -ECANCELED;
	}
	return err;
}

int smartlcd_display_command(struct smartlcd_display *display, const void *data, size_t data_size,
			     void *reply, size_t reply_size)
{
	struct smartlcd_command command;
	int err;

	smartlcd_command_init(&command, data, data_size, reply, reply_size);
	err = smartlcd_display_run(display, &command, 1);
	return err ? err : (int)command.reply_length;
}

int smartlcd_display_read_report(struct smartlcd_display *display, struct smartlcd_report *report,
				 int timeout_ms)
{
	struct pollfd waiter = { .fd = display->fd, .events = POLLIN };
	ssize_t length;

	if (poll(&waiter, 1, timeout_ms) < 0)
		return fail(display, slcd_errno(), NULL);
	length = read(display->fd, report, sizeof(*report));
	if (length < 0)
		return errno == EAGAIN ? 0 : fail(display, slcd_errno(), NULL);
	return length == sizeof(*report) ? 1 : fail(display, -ENODEV, NULL);
}
