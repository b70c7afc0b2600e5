// SPDX-License-Identifier: GPL-2.0-only
/* The temperatures that a fan's line names. */
#include <fnmatch.h>
#include <libudev.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <sensors/error.h>
#include <sensors/sensors.h>

#include "common/number.h"
#include "common/sysfs.h"
#include "lib/smartlcd.h"
#include "thermometers.h"

/* Many chips give -128 for a diode that is not connected. */
#define LOWEST_READING (-100)

struct pattern {
	char chip[256], feature[256];
};

int thermometer_number(const char *chip, const char *rom, int number)
{
	char name[24], label[40];

	for (int sensor = 1; sensor <= SENSORS; sensor++) {
		snprintf(name, sizeof(name), "temp%d_label", sensor);
		if (!sysfs_read(chip, name, label, sizeof(label)) &&
		    (*rom ? !strcasecmp(label, rom) : sensor == number))
			return sensor;
	}
	return 0;
}

int thermometers_search(void)
{
	int err;

	sensors_cleanup();
	err = sensors_init(NULL);
	return err ? slcd_fail(-EIO, "libsensors does not start (%s); run 'sensors' to see why",
			       sensors_strerror(err)) : 0;
}

/* A number or a ROM ID is a thermometer of the fan's own board. */
static void make_pattern(struct pattern *pattern, const char *name, const char *chip)
{
	const char *slash = strchrnul(name, '/');
	int64_t number;

	if (fans_is_rom(name)) {
		number = thermometer_number(chip, name, 0);
	} else if (!slcd_parse_integer(name, &number)) {
		snprintf(pattern->chip, sizeof(pattern->chip), "%.*s", (int)(slash - name), name);
		slcd_copy_string(pattern->feature, sizeof(pattern->feature), *slash ? slash + 1 : "*");
		return;
	}
	sysfs_read(chip, "name", pattern->chip, sizeof(pattern->chip));
	snprintf(pattern->feature, sizeof(pattern->feature), "temp%lld", (long long)number);
}

static bool matches(const char *pattern, const char *name, const char *other_name)
{
	return !fnmatch(pattern, name, FNM_CASEFOLD) ||
	       (other_name && !fnmatch(pattern, other_name, FNM_CASEFOLD));
}

static bool is_wanted(const char *pattern, const sensors_chip_name *chip,
		      const sensors_feature *feature)
{
	char *label;
	bool wanted;

	if (feature->type != SENSORS_FEATURE_TEMP ||
	    !sensors_get_subfeature(chip, feature, SENSORS_SUBFEATURE_TEMP_INPUT))
		return false;
	label = sensors_get_label(chip, feature);
	wanted = matches(pattern, feature->name, label);
	free(label);
	return wanted;
}

/* Returns NULL, or what has gone wrong. */
static const char *read_one(const sensors_chip_name *chip, const sensors_feature *feature,
			    double *hottest)
{
	const sensors_subfeature *input, *fault;
	double degrees, faulty = 0;
	int err;

	input = sensors_get_subfeature(chip, feature, SENSORS_SUBFEATURE_TEMP_INPUT);
	fault = sensors_get_subfeature(chip, feature, SENSORS_SUBFEATURE_TEMP_FAULT);
	err = sensors_get_value(chip, input->number, &degrees);
	if (!err && fault)
		err = sensors_get_value(chip, fault->number, &faulty);
	if (err)
		return "cannot be read";
	if (faulty || !(degrees > LOWEST_READING))
		return "is faulty";
	if (degrees > *hottest)
		*hottest = degrees;
	return NULL;
}

int thermometers_read(const char *name, const char *own_chip, double *hottest)
{
	const sensors_feature *feature;
	const sensors_chip_name *chip;
	struct pattern pattern;
	char full_name[128];
	int count = 0;

	make_pattern(&pattern, name, own_chip);
	for (int chips = 0; (chip = sensors_get_detected_chips(NULL, &chips));) {
		if (sensors_snprintf_chip_name(full_name, sizeof(full_name), chip) < 0)
			slcd_copy_string(full_name, sizeof(full_name), chip->prefix);
		if (!matches(pattern.chip, full_name, chip->prefix))
			continue;
		for (int features = 0; (feature = sensors_get_features(chip, &features));) {
			const char *fault;

			if (!is_wanted(pattern.feature, chip, feature))
				continue;
			fault = hottest ? read_one(chip, feature, hottest) : NULL;
			if (fault)
				return slcd_fail(-EIO, "%s/%s %s", full_name, feature->name, fault);
			count++;
		}
	}
	return count ?: slcd_fail(-ENOENT, "no sensor is called '%s' ('sensors' lists them)", name);
}

static int check_curve(const struct fan_curve *curve, const char *chip)
{
	int err = thermometers_search();

	for (const char *name = curve->names; *name && err >= 0; name += strlen(name) + 1)
		err = thermometers_read(name, chip, NULL);
	return err;
}

static bool check_chip(struct udev_device *chip, void *context)
{
	const char *board = udev_device_get_sysattr_value(chip, "name") ?: "";
	struct display_conf *conf = context;

	for (unsigned int fan = 1; fan <= FANS && fans_is_board(board); fan++) {
		const struct fan_line *line = fans_find(&conf->fans, board, fan);

		if (line && line->mode == FAN_CURVE && conf->fault_count < CONF_FAULTS &&
		    check_curve(&line->curve, udev_device_get_syspath(chip)) < 0)
			slcd_format(conf->faults[conf->fault_count++], SLCD_ERROR_MAX,
				    "%s: fan%u of %s gets full power: %s", conf->path, fan, board,
				    smartlcd_error());
	}
	return false;
}

void thermometers_check(struct display_conf *conf, const char *display)
{
	if (fans_have_curve(&conf->fans))
		sysfs_each_child(display, "hwmon", "*", check_chip, conf);
}
