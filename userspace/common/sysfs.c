// SPDX-License-Identifier: LGPL-2.1-or-later
/* Attributes and devices in sysfs. */
#include <fcntl.h>
#include <libudev.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sysfs.h"
#include "util.h"

static int sysfs_open(const char *directory, const char *name, int flags)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s", directory, name);
	return open(path, flags | O_CLOEXEC);
}

int sysfs_read(const char *directory, const char *name, char *value, size_t size)
{
	int fd __cleanup(slcd_drop_fd) = sysfs_open(directory, name, O_RDONLY);
	ssize_t length = fd < 0 ? -1 : read(fd, value, size - 1);

	value[length < 0 ? 0 : length] = '\0';
	value[strcspn(value, "\n")] = '\0';
	return length < 0 ? slcd_errno() : 0;
}

unsigned int sysfs_read_number(const char *directory, const char *name)
{
	char text[16];

	sysfs_read(directory, name, text, sizeof(text));
	return strtoul(text, NULL, 10);
}

int sysfs_write(const char *directory, const char *name, const char *value)
{
	int fd __cleanup(slcd_drop_fd) = sysfs_open(directory, name, O_WRONLY);

	/* The newline makes an empty value reach the driver. */
	return fd < 0 || dprintf(fd, "%s\n", value) < 0 ? slcd_errno() : 0;
}

bool sysfs_each_child(const char *parent, const char *subsystem, const char *pattern,
		      bool (*each)(struct udev_device *child, void *context), void *context)
{
	struct udev *udev = udev_new();
	struct udev_device *top = udev_device_new_from_syspath(udev, parent);
	struct udev_enumerate *scan = top ? udev_enumerate_new(udev) : NULL;
	struct udev_list_entry *item = NULL;
	bool done = false;

	if (scan && udev_enumerate_add_match_parent(scan, top) >= 0 &&
	    udev_enumerate_add_match_subsystem(scan, subsystem) >= 0 &&
	    udev_enumerate_add_match_sysname(scan, pattern) >= 0) {
		/* It fails if a device goes meanwhile, and still lists the others. */
		udev_enumerate_scan_devices(scan);
		item = udev_enumerate_get_list_entry(scan);
	}
	for (; item && !done; item = udev_list_entry_get_next(item)) {
		struct udev_device *child =
			udev_device_new_from_syspath(udev, udev_list_entry_get_name(item));

		done = child && each(child, context);
		udev_device_unref(child);
	}
	udev_enumerate_unref(scan);
	udev_device_unref(top);
	udev_unref(udev);
	return done;
}

static bool copy_node(struct udev_device *child, void *node)
{
	return udev_device_get_devnode(child) &&
	       slcd_copy_string(node, PATH_MAX, udev_device_get_devnode(child));
}

bool sysfs_find_node(const char *parent, const char *subsystem, const char *pattern, char *node)
{
	return sysfs_each_child(parent, subsystem, pattern, copy_node, node);
}

/* @input comes with the kind that is wanted. */
static bool copy_input(struct udev_device *child, void *input)
{
	const char *phys = udev_device_get_sysattr_value(child, "phys");

	return phys && !strcmp(basename(phys), input) &&
	       slcd_copy_string(input, PATH_MAX, udev_device_get_syspath(child));
}

bool sysfs_find_input(const char *display, const char *kind, char *input)
{
	slcd_copy_string(input, PATH_MAX, kind);
	return sysfs_each_child(display, "input", "input*", copy_input, input);
}
