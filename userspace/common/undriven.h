/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Displays that are connected, but that the driver does not have. */
#ifndef SLCD_UNDRIVEN_H
#define SLCD_UNDRIVEN_H

#include <libudev.h>

#include "util.h"

/* What @usb, a USB device or NULL, is by its descriptors. NULL if no character display. */
const struct character_display *slcd_usb_character_display(struct udev_device *usb);

/* Sets the message that tells what is at @place. Returns -EPROTONOSUPPORT. */
int slcd_fail_character_display(const char *place, const struct character_display *display);

/*
 * Looks for them in sysfs, and sends nothing to any. Each one's explanation becomes the message of
 * a failure, and @found is then called, unless it is NULL. Returns whether there was one.
 */
bool slcd_find_undriven(void (*found)(void));

#endif
