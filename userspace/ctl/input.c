// SPDX-License-Identifier: GPL-2.0-only
/* A display's input devices. */
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "common/advice.h"
#include "common/sysfs.h"
#include "common/util.h"
#include "input.h"

int input_open(struct libevdev **input, const struct smartlcd_entry *display, const char *kind)
{
	char device[PATH_MAX], node[PATH_MAX];
	int fd, err;

	*input = NULL;
	if (!sysfs_find_input(smartlcd_entry_get(display, SMARTLCD_FIELD_SYSPATH), kind, device))
		return slcd_fail(-EOPNOTSUPP, "the display has no %s device", kind);
	if (!sysfs_find_node(device, "input", "event*", node))
		return slcd_fail(-EOPNOTSUPP, "the %s device has no node; %s", kind,
				 "run 'sudo modprobe evdev'");
	fd = open(node, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (fd < 0)
		return slcd_fail_to_open(node, R_OK);
	err = libevdev_new_from_fd(fd, input);
	if (err) {
		close(fd);
		return slcd_fail(err, "cannot use %s: %s", node, strerror(-err));
	}
	/* libevdev drops the keys that it does not expect, and the keymap can change. */
	for (unsigned int key = KEY_ESC; key <= KEY_MAX; key++)
		libevdev_enable_event_code(*input, EV_KEY, key, NULL);
	return 0;
}

void input_close(struct libevdev **input)
{
	if (*input)
		close(libevdev_get_fd(*input));
	libevdev_free(*input);
	*input = NULL;
}

int input_fd(const struct libevdev *input)
{
	return input ? libevdev_get_fd(input) : -1;
}

bool input_next(struct libevdev **input, struct input_event *event)
{
	/* After a SYN_DROPPED, the events that make up for the lost ones come first. */
	int ret = *input ? libevdev_next_event(*input, LIBEVDEV_READ_FLAG_SYNC, event) : -ENODEV;

	if (ret == -EAGAIN)
		ret = libevdev_next_event(*input, LIBEVDEV_READ_FLAG_NORMAL, event);
	if (ret < 0 && ret != -EAGAIN)
		input_close(input);
	return ret >= 0;
}

void input_discard(struct libevdev **input)
{
	struct input_event event;

	libevdev_next_event(*input, LIBEVDEV_READ_FLAG_FORCE_SYNC, &event);
	while (input_next(input, &event))
		continue;
}
