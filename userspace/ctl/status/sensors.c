// SPDX-License-Identifier: GPL-2.0-only
/* The temperatures and fans that libsensors knows, with the labels of its configuration. */
#include <dirent.h>
#include <fnmatch.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include <sensors/sensors.h>

#include "common/sysfs.h"
#include "config/display-conf.h"
#include "ctl/ctl.h"
#include "drive.h"
#include "facts.h"

/* Where the chip has no limit. Some processors are meant to run at 95 °C. */
#define USUAL_CRITICAL		90
#define PROCESSOR_CRITICAL	100
/* Limits that firmware has not set are 0, 127, or far beyond what a chip can bear. */
#define HIGHEST_LIMIT		126
#define HIGHEST_LOW_LIMIT	20
/* An open input reads as one end of its scale. Nuvoton's spare ones float lower. */
#define OPEN_ABOVE		126
#define OPEN_BELOW		(-55)
#define SPARE_OPEN_ABOVE	95
#define FULL_PWM		255

#define PROCESSOR_CHIPS	"coretemp k8temp k10temp zenpower via_cputemp cpu_hwmon peci_cputemp"
/* The firmware of laptops and graphics cards stops fans whatever their PWM reads. */
#define RESTING_CHIPS	"acpi_fan amdgpu applesmc asus cros_ec dell_ddv dell_smm hp i915 " \
			"nouveau radeon surface_fan thinkpad xe"

/* Only the worker's thread uses these, and libsensors. There is a drive for each chip. */
static struct { LIST_OF(struct drive); } drives;
static uint64_t known_chips = UINT64_MAX;
static bool is_ready;

static double read_value(const sensors_chip_name *chip, const sensors_feature *feature,
			 sensors_subfeature_type type)
{
	const sensors_subfeature *subfeature = sensors_get_subfeature(chip, feature, type);
	double value;

	return subfeature && !sensors_get_value(chip, subfeature->number, &value) ? value : NAN;
}

static double read_limit(const sensors_chip_name *chip, const sensors_feature *feature,
			 sensors_subfeature_type type)
{
	double limit = read_value(chip, feature, type);

	return limit > 0 && limit < HIGHEST_LIMIT ? limit : NAN;
}

static bool starts_with(const char *text, const char *start)
{
	return !strncasecmp(text, start, strlen(start));
}

/* AMD's Tctl can have an offset, and Tdie is then the true one. Arm's are thermal zones. */
static enum processor_part find_part(const char *prefix, const char *label)
{
	if (!slcd_is_among(prefix, PROCESSOR_CHIPS, " ") && !starts_with(prefix, "cpu") &&
	    !(starts_with(prefix, "soc") && strstr(prefix, "thermal")))
		return PART_NONE;
	if (slcd_is_among(label, "Tdie Die", " "))
		return PART_DIE;
	return starts_with(label, "Package") || starts_with(label, "Tctl") ? PART_PACKAGE : PART_CORE;
}

static bool is_open(const struct sensor *sensor)
{
	return sensor->part == PART_NONE &&
	       (sensor->value > (starts_with(sensor->label, "AUXTIN") ? SPARE_OPEN_ABOVE : OPEN_ABOVE) ||
		sensor->value < OPEN_BELOW);
}

static void read_temperature(struct sensor *sensor, const sensors_chip_name *chip,
			     const sensors_feature *feature, struct drive *drive)
{
	bool is_drive = !strcmp(chip->prefix, "drivetemp");
	int64_t now_ms = slcd_now_ms();

	if (!is_drive || drive_may_be_read(drive, chip->path, now_ms)) {
		drive->value = read_value(chip, feature, SENSORS_SUBFEATURE_TEMP_INPUT);
		drive->read_ms = now_ms;
	}
	sensor->value = drive_is_known(drive, now_ms) ? drive->value : NAN;
	sensor->part = find_part(chip->prefix, sensor->label);
	sensor->high = read_limit(chip, feature, SENSORS_SUBFEATURE_TEMP_MAX);
	sensor->critical = read_limit(chip, feature, SENSORS_SUBFEATURE_TEMP_CRIT);
	sensor->low = read_value(chip, feature, SENSORS_SUBFEATURE_TEMP_MIN);
	if (sensor->low > HIGHEST_LOW_LIMIT || sensor->low == 0)
		sensor->low = NAN;
	/* k10temp gives 70 °C as the maximum of every processor. */
	if (!strcmp(chip->prefix, "k10temp"))
		sensor->high = NAN;

	if (!drive_is_known(drive, now_ms))
		sensor->reading = READING_IDLE;
	else if (!isfinite(sensor->value))
		sensor->reading = READING_FAILED;
	else if (is_open(sensor))
		sensor->reading = READING_OPEN;
}

/* A bad line gives full power to all the fans that it may mean, connected or not. */
static bool is_configured(const sensors_chip_name *chip, const char *fan)
{
	static struct display_conf conf;
	char display[PATH_MAX];

	snprintf(display, sizeof(display), "%s/device", chip->path);
	return fans_is_board(chip->prefix) && !conf_load(&conf, display) && !conf.fault_count &&
	       fans_find(&conf.fans, chip->prefix, strtoul(fan, NULL, 10));
}

static void read_fan(struct sensor *sensor, const sensors_chip_name *chip,
		     const sensors_feature *feature)
{
	const char *number = feature->name + strlen("fan");
	char name[32], pwm[8];

	sensor->is_fan = true;
	sensor->value = read_value(chip, feature, SENSORS_SUBFEATURE_FAN_INPUT);
	sensor->reading = isfinite(sensor->value) ? READING_GOOD : READING_FAILED;
	sensor->low = read_value(chip, feature, SENSORS_SUBFEATURE_FAN_MIN);
	sensor->is_faulty = read_value(chip, feature, SENSORS_SUBFEATURE_FAN_FAULT) > 0;
	sensor->may_rest = slcd_is_among(chip->prefix, RESTING_CHIPS, " ");
	sensor->pwm = FULL_PWM;
	if (sensor->value > 0 && !(sensor->value < sensor->low) && !sensor->is_faulty)
		return;

	sensor->is_configured = is_configured(chip, number);
	/* libsensors does not know PWM outputs. */
	snprintf(name, sizeof(name), "pwm%s", number);
	if (!sysfs_read(chip->path, name, pwm, sizeof(pwm)))
		sensor->pwm = (int)strtol(pwm, NULL, 10);
}

static void read_sensor(struct sensor *sensor, const sensors_chip_name *chip,
			const sensors_feature *feature, struct drive *drive)
{
	char *label = sensors_get_label(chip, feature);

	if (sensors_snprintf_chip_name(sensor->chip, sizeof(sensor->chip), chip) < 0)
		slcd_copy_string(sensor->chip, sizeof(sensor->chip), chip->prefix);
	slcd_copy_string(sensor->feature, sizeof(sensor->feature), feature->name);
	slcd_copy_string(sensor->label, sizeof(sensor->label), label ? label : feature->name);
	free(label);

	if (feature->type == SENSORS_FEATURE_FAN)
		read_fan(sensor, chip, feature);
	else
		read_temperature(sensor, chip, feature, drive);
}

/* A chip that comes back can have its old name, but never its old inode. */
static uint64_t fingerprint_chips(void)
{
	DIR *directory = opendir("/sys/class/hwmon");
	const struct dirent *entry;
	uint64_t sum = 0;

	if (!directory)
		return 0;
	while ((entry = readdir(directory)))
		sum += entry->d_ino;
	closedir(directory);
	return sum;
}

/* libsensors looks for chips only when it starts. */
static void follow_chips(void)
{
	uint64_t chips = fingerprint_chips();

	if (chips == known_chips)
		return;
	if (is_ready)
		sensors_cleanup();
	is_ready = !sensors_init(NULL);
	if (!is_ready)
		ctl_warn("libsensors does not start; run 'sensors' to see why");
	known_chips = chips;
	list_clear(&drives);
}

void *sensors_collect(size_t *count)
{
	struct { LIST_OF(struct sensor); } list = {};
	const sensors_chip_name *chip;
	const sensors_feature *feature;
	int chips = 0;

	follow_chips();
	for (size_t i = 0; is_ready && (chip = sensors_get_detected_chips(NULL, &chips)); i++) {
		struct drive *drive = i < drives.count ? &drives.items[i] : list_add(&drives);

		for (int features = 0; (feature = sensors_get_features(chip, &features));)
			if (feature->type == SENSORS_FEATURE_TEMP || feature->type == SENSORS_FEATURE_FAN)
				read_sensor(list_add(&list), chip, feature, drive);
	}
	*count = list.count;
	return list.items;
}

double sensor_critical(const struct sensor *sensor)
{
	if (!isnan(sensor->critical))
		return sensor->critical;
	return fmax(sensor->high, sensor->part == PART_NONE ? USUAL_CRITICAL : PROCESSOR_CRITICAL);
}

bool sensor_is_called(const struct sensor *sensor, const char *pattern)
{
	const char *const names[] = { sensor->label, sensor->feature };
	char whole[2 * STATUS_TEXT];

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		snprintf(whole, sizeof(whole), "%s/%s", sensor->chip, names[i]);
		if (!fnmatch(pattern, names[i], 0) || !fnmatch(pattern, whole, 0))
			return true;
	}
	return false;
}

/* The name of a chip goes on with its serial number or its bus. */
void sensor_name(const struct sensor *sensor, char *name)
{
	if (sensor->part != PART_NONE)
		slcd_format(name, STATUS_TEXT, "CPU %s", sensor->label);
	else
		slcd_format(name, STATUS_TEXT, "%.*s %s", (int)strcspn(sensor->chip, "_-"), sensor->chip,
			    sensor->label);
}
