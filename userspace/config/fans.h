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
#define CURVE_MAX_POINTS 16
#define CURVE_MAX_NAMES 16

/* The first three are the values of pwmN_enable. */
enum fan_mode {
	FAN_FULL,
	FAN_MANUAL,
	FAN_AUTO,
	FAN_CURVE,
};

struct fan_curve {
	/* Degrees Celsius rise from each to the next, and percentages do not fall. */
	struct curve_point {
		int degrees, power;
	} points[CURVE_MAX_POINTS];
	size_t point_count;
	/* The values of sensor=, each followed by a zero byte, and then an empty one. */
	char names[256];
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
	struct fan_curve curve;
};

struct fan_lines {
	size_t count;
	struct fan_line lines[FANS_MAX_LINES];
};

/* Whether @key is "fanN" or "BOARD.fanN". */
bool fans_is_key(const char *key);
int fans_parse(struct fan_lines *fans, const char *key, const char *value);
/* The line that applies to this fan, or NULL. */
const struct fan_line *fans_find(const struct fan_lines *fans, const char *board, unsigned int fan);
bool fans_have_curve(const struct fan_lines *fans);

/* Whether @name is that of an FBSCAB's hwmon chip. */
bool fans_is_board(const char *name);
/* Whether @text is the ROM ID of a thermometer. */
bool fans_is_rom(const char *text);
/* In percent. Before its first point and after its last, a curve is level. */
double fans_curve_power(const struct fan_curve *curve, double degrees);

/* From percent to hwmon's scale. */
static inline int fans_pwm(double percent)
{
	return (int)((percent * 255 + 50) / 100);
}

#endif
