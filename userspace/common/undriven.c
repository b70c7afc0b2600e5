// SPDX-License-Identifier: LGPL-2.1-or-later
/* Displays that are connected, but that the driver does not have. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <shared/character-displays.h>

#include "models.h"
#include "undriven.h"

#define VENDOR_CRYSTALFONTZ	0x223b
#define VENDOR_MATRIX_ORBITAL	0x1b3d

static const char *attribute(struct udev_device *device, const char *name)
{
	return udev_device_get_sysattr_value(device, name) ?: "";
}

static unsigned int usb_id(struct udev_device *usb, const char *name)
{
	return strtoul(attribute(usb, name), NULL, 16);
}

const struct character_display *slcd_usb_character_display(struct udev_device *usb)
{
	const struct character_display *display;
	unsigned int vendor;

	if (!usb)
		return NULL;
	vendor = usb_id(usb, "idVendor");
	display = character_display_on_usb(vendor, usb_id(usb, "idProduct"));
	/* Not all of their product IDs are known. */
	if (!display && vendor == VENDOR_CRYSTALFONTZ)
		display = character_display_called(attribute(usb, "product"));
	return display;
}

int slcd_fail_character_display(const char *place, const struct character_display *display)
{
	return slcd_fail(-EPROTONOSUPPORT, "%s: " CHARACTER_DISPLAY_FORMAT, place, display->name,
			 character_display_driver(display));
}

static bool driver_is_loaded(void)
{
	return !access("/sys/class/smartlcd", F_OK);
}

static bool explain_usb(struct udev_device *usb, const char *place)
{
	const struct character_display *display = slcd_usb_character_display(usb);
	unsigned int vendor = usb_id(usb, "idVendor");

	if (display)
		slcd_fail_character_display(place, display);
	else if (vendor == VENDOR_CRYSTALFONTZ && !driver_is_loaded())
		slcd_set_error("%s has a Crystalfontz module, but the driver is not loaded; %s", place,
			       "run 'sudo modprobe smartlcd-usb'");
	else if (vendor == VENDOR_MATRIX_ORBITAL && !driver_is_loaded())
		slcd_set_error("%s has a Matrix Orbital module, which is not attached; %s", place,
			       "see 'smartlcdctl attach --help'");
	else
		return false;
	return true;
}

/* Somebody has said what is at this address, and no driver has taken it. */
static bool explain_client(struct udev_device *client, const char *bus, const char *place)
{
	const char *name = attribute(client, "modalias");
	const struct character_display *display;

	if (udev_device_get_driver(client))
		return false;
	name = !strcmp(bus, "i2c") ? attribute(client, "name") : name + strcspn(name, ":");
	name += *name == ':';
	display = character_display_called(name);
	if (display)
		slcd_fail_character_display(place, display);
	else if (!slcd_model_named(name))
		return false;
	else if (driver_is_loaded())
		slcd_set_error("%s has no %s that the driver could start; %s", place, name,
			       "'sudo dmesg | grep smartlcd' says what it found");
	else
		slcd_set_error("%s has a %s, but the driver is not loaded; %s-%s'", place, name,
			       "run 'sudo modprobe smartlcd", bus);
	return true;
}

static bool explain(struct udev_device *device)
{
	const char *bus = udev_device_get_subsystem(device) ?: "";
	char place[64];

	snprintf(place, sizeof(place), "%s %s", bus, udev_device_get_sysname(device));
	return !strcmp(bus, "usb") ? explain_usb(device, place) : explain_client(device, bus, place);
}

bool slcd_find_undriven(void (*found)(void))
{
	struct udev *udev = udev_new();
	struct udev_enumerate *scan = udev ? udev_enumerate_new(udev) : NULL;
	struct udev_list_entry *item, *first = NULL;
	bool any = false;

	if (scan) {
		udev_enumerate_add_match_subsystem(scan, "usb");
		udev_enumerate_add_match_subsystem(scan, "i2c");
		udev_enumerate_add_match_subsystem(scan, "spi");
		udev_enumerate_scan_devices(scan);
		first = udev_enumerate_get_list_entry(scan);
	}
	udev_list_entry_foreach(item, first) {
		struct udev_device *device;

		device = udev_device_new_from_syspath(udev, udev_list_entry_get_name(item));
		if (device && explain(device)) {
			any = true;
			if (found)
				found();
		}
		udev_device_unref(device);
	}
	udev_enumerate_unref(scan);
	udev_unref(udev);
	return any;
}
