/* SPDX-License-Identifier: GPL-2.0-only */
/* The fan lines of a display's file. Failures are in smartlcd_error(). */
#ifndef FANS_H
#define FANS_H

#include <limits.h>

#include "common/util.h"

#define FANS 4
#define SENSORS 16
#define NOT_GIVEN INT_MIN
#define FANS_MAX_LINES 128
#define FANS_ROM_DIGITS 16

/* The values of pwmN_enable. */
enum fan_mode {
	FAN_FULL,
	FAN_MANUAL,
	FAN_AUTO,
};

struct fan_line {
	/* The name of a hwmon chip, or empty for every board of the display. */
	char board[40];
	unsigned int fan;
	enum fan_mode mode;
	/* Powers are in percent, and the target is in degrees Celsius. */
	int power;
	/* A sensor is given by its number, or by its ROM ID. */
	char rom[FANS_ROM_DIGITS + 1];
	int sensor, target, min, max, stop, response;
};

struct fan_lines {
	size_t count;
	struct fan_line lines[FANS_MAX_LINES];
};

/* Whether @key is "fanN" or "BOARD.fanN". */
bool fans_is_key(const char *key);
int fans_parse(struct fan_lines *fans, const char *key, const char *value);

#endif
