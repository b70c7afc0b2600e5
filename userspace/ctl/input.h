/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CTL_INPUT_H
#define CTL_INPUT_H

#include "lib/smartlcd.h"

/*
 * Open the evdev node of a display's "keypad" or "touch" device, not blocking.
 * Fails through slcd_fail(), with -EOPNOTSUPP if the display has no such device.
 */
int ctl_open_input(const struct smartlcd_entry *display, const char *kind);

#endif
