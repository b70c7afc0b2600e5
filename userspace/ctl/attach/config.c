// SPDX-License-Identifier: GPL-2.0-only
/* What is on a serial port, according to the options, the port's file or udev. */
#include <libudev.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "common/number.h"
#include "common/undriven.h"
#include "config/keyfile.h"
#include "ctl/ctl.h"
#include "attach.h"

#define MIN_BAUD 300
#define MAX_BAUD 4000000
#define MIN_SIDE 8
#define MAX_WIDTH 240
#define MAX_HEIGHT 128

static int set_size(struct port *port, const char *value)
{
	char width[32], *height;

	height = slcd_copy_string(width, sizeof(width), value) ? strpbrk(width, "xX") : NULL;
	if (!height)
		return slcd_fail(-EINVAL, "'%s' is not a size, such as 192x64", value);
	*height++ = '\0';
	if (slcd_parse_count("the width", width, MIN_SIDE, MAX_WIDTH, &port->width))
		return -EINVAL;
	return slcd_parse_count("the height", height, MIN_SIDE, MAX_HEIGHT, &port->height);
}

int port_set(void *context, const char *key, const char *value)
{
	struct port *port = context;

	if (!strcmp(key, "baud")) {
		port->baud = 0;
		if (!strcasecmp(value, "auto"))
			return 0;
		return slcd_parse_count("the baud rate", value, MIN_BAUD, MAX_BAUD, &port->baud);
	}
	if (!strcmp(key, "size"))
		return set_size(port, value);
	if (strcmp(key, "model") != 0)
		return slcd_fail(-EINVAL, "unknown key '%s'; use model, baud or size", key);

	port->model = slcd_model_find(value);
	return port->model ? 0 : -EINVAL;
}

static const char *attribute(struct udev_device *device, const char *name)
{
	return udev_device_get_sysattr_value(device, name) ?: "";
}

/* The number of a ttyUSB depends on the order of plugging, so it makes a poor name. */
static void name_after_adapter(struct port *port, struct udev_device *tty)
{
	struct udev_device *interface, *usb;
	const char *serial;
	char suffix[8] = "";

	interface = udev_device_get_parent_with_subsystem_devtype(tty, "usb", "usb_interface");
	usb = interface ? udev_device_get_parent(interface) : NULL;
	if (!usb)
		return;

	/* The ports of one adapter share its serial number. */
	if (strtoul(attribute(interface, "bInterfaceNumber"), NULL, 16))
		snprintf(suffix, sizeof(suffix), "-if%.2s", attribute(interface, "bInterfaceNumber"));
	serial = attribute(usb, "serial");
	if (*serial)
		snprintf(port->serial, sizeof(port->serial), "%.32s%s", serial, suffix);
	else
		snprintf(port->serial, sizeof(port->serial), "usb-%.28s%s",
			 udev_device_get_sysname(usb), suffix);
}

/* The display's own file, with its fans, applies only if the display comes up. */
static void skip_line(void *context, char *line)
{
	(void)context;
	(void)line;
	ctl_warn("%s", smartlcd_error());
}

static int read_file_of(struct port *port, const char *node)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), KEYFILE_DIR "/ports/%s.conf", basename(node));
	return keyfile_read(path, port_set, skip_line, port);
}

/* The file may be named after any of the port's names. */
static int configure(struct port *port, struct udev_device *tty)
{
	const char *model = tty ? udev_device_get_property_value(tty, "SMARTLCD_ATTACH") : NULL;
	struct udev_list_entry *link = tty ? udev_device_get_devlinks_list_entry(tty) : NULL;
	const struct port given = *port;
	int err = read_file_of(port, port->path);

	for (; link && err == -ENOENT; link = udev_list_entry_get_next(link))
		err = read_file_of(port, udev_list_entry_get_name(link));
	if (tty && err == -ENOENT)
		err = read_file_of(port, udev_device_get_sysname(tty));
	if (err && err != -ENOENT)
		return err;

	if (given.baud)
		port->baud = given.baud;
	if (given.width) {
		port->width = given.width;
		port->height = given.height;
	}
	if (port->model || !model || !strcmp(model, "no"))
		return 0;
	return port_set(port, "model", model);
}

/* Where USB tells, nothing is sent to it. */
static int refuse_character_display(const struct port *port, struct udev_device *tty)
{
	const struct character_display *display;
	struct udev_device *usb;

	usb = udev_device_get_parent_with_subsystem_devtype(tty, "usb", "usb_device");
	display = slcd_usb_character_display(usb);
	return display ? slcd_fail_character_display(port->path, display) : 0;
}

int port_describe(struct port *port)
{
	struct udev_device *tty = NULL;
	struct udev *udev = udev_new();
	struct stat st;
	int err = 0;

	if (udev && !stat(port->path, &st) && S_ISCHR(st.st_mode))
		tty = udev_device_new_from_devnum(udev, 'c', st.st_rdev);
	if (tty) {
		name_after_adapter(port, tty);
		err = refuse_character_display(port, tty);
	}
	if (!err && !port->model)
		err = configure(port, tty);
	udev_device_unref(tty);
	udev_unref(udev);
	return err;
}
