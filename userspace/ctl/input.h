/* SPDX-License-Identifier: GPL-2.0-only */
/* A display's input devices. Here NULL is a device that has no events. */
#ifndef CTL_INPUT_H
#define CTL_INPUT_H

#include <libevdev/libevdev.h>
#include <stdbool.h>

#include "lib/smartlcd.h"

/*
 * Open a display's "keypad" or "touch" device. Fails through slcd_fail(), with
 * -EOPNOTSUPP if the display has no such device, and leaves NULL in @input.
 */
int input_open(struct libevdev **input, const struct smartlcd_entry *display, const char *kind);
void input_close(struct libevdev **input);
/* For poll(), which does not see the events that have been read ahead: take them all first. */
int input_fd(const struct libevdev *input);
/* Take an event if one waits. A device that has gone is closed. */
bool input_next(struct libevdev **input, struct input_event *event);
/* Drop the events of an open device that wait, and catch up on those that a grab has withheld. */
void input_discard(struct libevdev **input);

#endif
