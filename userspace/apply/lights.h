/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Setting lights through @fd, an open /dev/smartlcdN. Failures are in smartlcd_error(), which
 * calls the display @id. -EOPNOTSUPP means that it has no such light, or no such colour.
 */
#ifndef APPLY_LIGHTS_H
#define APPLY_LIGHTS_H

#include <linux/smartlcd.h>
#include <stdint.h>

/* @colour is 0xRRGGBB, and @flags are SMARTLCD_LED_*. */
int lights_set_led(int fd, const char *id, unsigned int led, uint32_t colour, uint32_t flags);
int lights_set_backlight(int fd, const char *id, unsigned int percent);
int lights_wake(int fd, const char *id);

#endif
