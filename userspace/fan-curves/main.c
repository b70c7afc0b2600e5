// SPDX-License-Identifier: GPL-2.0-only
/*
 * smartlcd-fan-curves runs the "fanN = curve" lines of all displays. It reads their files again
 * whenever a chip comes or goes, or udev announces a display.
 */
#include <libudev.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <syslog.h>
#include <unistd.h>

#include "apply/thermometers.h"
#include "common/sysfs.h"
#include "lib/smartlcd.h"
#include "fan.h"

#define EXIT_USAGE 2

static bool start_board(struct udev_device *chip, void *context)
{
	const char *board = udev_device_get_sysattr_value(chip, "name") ?: "";
	const char *trusted = udev_device_get_property_value(chip, "SMARTLCD_FANS") ?: "";
	const struct display_conf *conf = context;

	/* smartlcd-number-sensors has yet to run, or could not give the thermometers their numbers. */
	if (!udev_device_get_is_initialized(chip) || !strcmp(trusted, "0"))
		return false;

	for (unsigned int fan = 1; fan <= FANS && fans_is_board(board); fan++) {
		const struct fan_line *line = fans_find(&conf->fans, board, fan);

		if (line && line->mode == FAN_CURVE)
			fan_start(line, board, udev_device_get_syspath(chip));
	}
	return false;
}

static void start_display(const char *display)
{
	struct display_conf conf;

	if (!conf_load(&conf, display))
		sysfs_each_child(display, "hwmon", "*", start_board, &conf);
}

static int start_all(void)
{
	struct smartlcd_list *list;
	int err = thermometers_search() ?: smartlcd_list_new(&list);

	if (err)
		return err;
	for (size_t i = 0; i < smartlcd_list_count(list); i++)
		start_display(smartlcd_entry_get(smartlcd_list_get(list, i), SMARTLCD_FIELD_SYSPATH));
	smartlcd_list_free(list);
	return 0;
}

/* A chip's "change" is an alarm. An error means that events have been lost. */
static void wait_for_change(struct udev_monitor *monitor)
{
	struct pollfd events = { udev_monitor_get_fd(monitor), POLLIN, 0 };
	bool changed = false;

	while (poll(&events, 1, changed ? 0 : -1) > 0) {
		struct udev_device *device = udev_monitor_receive_device(monitor);

		changed |= !device || strcmp(udev_device_get_subsystem(device), "hwmon") != 0 ||
			   strcmp(udev_device_get_action(device), "change") != 0;
		udev_device_unref(device);
	}
}

int main(int argc, char **argv)
{
	struct udev_monitor *monitor;

	if (argc > 1 || geteuid()) {
		fprintf(stderr, "%s needs root and takes no arguments; see 'man smartlcd.conf'.\n",
			argv[0]);
		return EXIT_USAGE;
	}
	openlog("smartlcd-fan-curves", isatty(STDERR_FILENO) ? LOG_PERROR : 0, LOG_DAEMON);

	monitor = udev_monitor_new_from_netlink(udev_new(), "udev");
	if (!monitor || udev_monitor_filter_add_match_subsystem_devtype(monitor, "hwmon", NULL) < 0 ||
	    udev_monitor_filter_add_match_subsystem_devtype(monitor, "smartlcd", NULL) < 0 ||
	    udev_monitor_enable_receiving(monitor) < 0) {
		syslog(LOG_ERR, "cannot listen to udev, so fans with curves get full power");
		return 1;
	}
	for (;;) {
		/* A chip that goes during the search can make it fail. */
		if (start_all())
			syslog(LOG_ERR, "fans with curves get full power: %s", smartlcd_error());
		wait_for_change(monitor);
		fan_stop_all();
	}
}
