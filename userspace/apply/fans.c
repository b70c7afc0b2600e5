// SPDX-License-Identifier: GPL-2.0-only
/* From the fan lines of a display's file to its hwmon chips. */
#include <libudev.h>
#include <stdio.h>
#include <string.h>

#include "common/sysfs.h"
#include "apply.h"
#include "thermometers.h"

static int write_pwm(const char *chip, unsigned int fan, const char *suffix, int value)
{
	char name[40], text[16];

	snprintf(name, sizeof(name), "pwm%u%s", fan, suffix);
	snprintf(text, sizeof(text), "%d", value);
	return sysfs_write(chip, name, text);
}

/* The highest power is raised first, since the lowest must stay below it at each step. */
static int set_loop(const struct fan_line *line, const char *chip, int sensor)
{
	const struct {
		const char *suffix;
		int value;
	} steps[] = {
		{ "_auto_channels_temp", 1 << (sensor - 1) },
		{ "_target_temp", line->target * 1000 },
		{ "_auto_pwm_max", fans_pwm(100) },
		{ "_auto_pwm_min", fans_pwm(line->min) },
		{ "_auto_pwm_max", fans_pwm(line->max) },
		{ "_auto_stop", line->stop },
		{ "_auto_response", line->response },
		{ "_enable", FAN_AUTO },
	};
	int err = 0;

	for (size_t i = 0; i < ARRAY_SIZE(steps) && !err; i++)
		if (steps[i].value != NOT_GIVEN)
			err = write_pwm(chip, line->fan, steps[i].suffix, steps[i].value);
	return err;
}

/* Returns NULL, or what has gone wrong. */
static const char *set_fan(const struct fan_line *line, const char *chip)
{
	int err;

	if (line->mode == FAN_AUTO) {
		int sensor = thermometer_number(chip, line->rom, line->sensor);

		if (!sensor)
			return "the board has no such sensor";
		err = set_loop(line, chip, sensor);
	} else if (line->mode == FAN_CURVE) {
		/* Until smartlcd-fan-curves has read the sensors. */
		err = write_pwm(chip, line->fan, "_enable", FAN_FULL);
	} else {
		err = write_pwm(chip, line->fan, "_enable", line->mode);
		if (!err && line->mode == FAN_MANUAL)
			err = write_pwm(chip, line->fan, "", fans_pwm(line->power));
	}
	return err ? strerror(-err) : NULL;
}

int apply_fans_to_chip(const struct fan_lines *fans, const char *chip, const char *file)
{
	char board[40];
	int result = 0;

	if (sysfs_read(chip, "name", board, sizeof(board)) || !fans_is_board(board))
		return 0;

	for (unsigned int fan = 1; fan <= FANS; fan++) {
		const struct fan_line *line = fans_find(fans, board, fan);
		const char *fault = line ? set_fan(line, chip) : NULL;

		if (!fault)
			continue;
		if (!result)
			result = slcd_fail(-EINVAL, "%s: cannot set fan%u of %s: %s; it gets full power",
					   file, fan, board, fault);
		write_pwm(chip, fan, "_enable", FAN_FULL);
	}
	return result;
}

struct fan_job {
	const struct display_conf *conf;
	int result;
};

static bool apply_to_chip(struct udev_device *chip, void *context)
{
	struct fan_job *job = context;

	if (apply_fans_to_chip(&job->conf->fans, udev_device_get_syspath(chip), job->conf->path))
		job->result = -EINVAL;
	return false;
}

int apply_fans(const struct display_conf *conf, const char *display)
{
	struct fan_job job = { conf, 0 };

	sysfs_each_child(display, "hwmon", "*", apply_to_chip, &job);
	return job.result;
}
