// SPDX-License-Identifier: GPL-2.0-only
/* The temperatures and fans that libsensors knows, with the labels of its configuration. */
#include <dirent.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <sensors/sensors.h>

#include "status.h"

#define PERIOD_SECONDS	6
#define USUAL_LIMIT	100
#define HIGHEST_LIMIT	150

/* Guards @latest. Only the thread calls libsensors. */
static pthread_mutex_t latest_lock = PTHREAD_MUTEX_INITIALIZER;
static struct sensor_list latest;

static double read_value(const sensors_chip_name *chip, const sensors_feature *feature,
			 sensors_subfeature_type type)
{
	const sensors_subfeature *subfeature = sensors_get_subfeature(chip, feature, type);
	double value;

	return subfeature && !sensors_get_value(chip, subfeature->number, &value) ? value : NAN;
}

static void read_sensor(struct sensor *sensor, const sensors_chip_name *chip,
			const sensors_feature *feature)
{
	char *label = sensors_get_label(chip, feature);

	*sensor = (struct sensor){ .is_fan = feature->type == SENSORS_FEATURE_FAN };
	if (sensors_snprintf_chip_name(sensor->chip, sizeof(sensor->chip), chip) < 0)
		slcd_copy_string(sensor->chip, sizeof(sensor->chip), chip->prefix);
	slcd_copy_string(sensor->label, sizeof(sensor->label), label ? label : feature->name);
	free(label);

	sensor->value = read_value(chip, feature, sensor->is_fan ? SENSORS_SUBFEATURE_FAN_INPUT :
								   SENSORS_SUBFEATURE_TEMP_INPUT);
	sensor->limit = read_value(chip, feature, SENSORS_SUBFEATURE_TEMP_CRIT);
	if (!(sensor->limit > 0 && sensor->limit <= HIGHEST_LIMIT))
		sensor->limit = USUAL_LIMIT;
}

static void read_all(struct sensor_list *list)
{
	const sensors_chip_name *chip;
	const sensors_feature *feature;

	for (int chips = 0; (chip = sensors_get_detected_chips(NULL, &chips));)
		for (int features = 0; (feature = sensors_get_features(chip, &features));)
			if (list->count < MAX_SENSORS && (feature->type == SENSORS_FEATURE_TEMP ||
							  feature->type == SENSORS_FEATURE_FAN))
				read_sensor(&list->sensors[list->count++], chip, feature);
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
static void *keep_reading(void *unused)
{
	static struct sensor_list list;
	uint64_t known_chips = 0;
	bool ready = false;

	for (;;) {
		uint64_t chips = fingerprint_chips();

		if (chips != known_chips) {
			if (ready)
				sensors_cleanup();
			ready = !sensors_init(NULL);
			if (!ready)
				ctl_warn("libsensors does not start; run 'sensors' to see why");
			known_chips = chips;
		}
		list.count = 0;
		if (ready)
			read_all(&list);

		pthread_mutex_lock(&latest_lock);
		latest = list;
		pthread_mutex_unlock(&latest_lock);
		sleep(PERIOD_SECONDS);
	}
	return unused;
}

/* The thread ends with the program. */
int sensors_start(void)
{
	pthread_t thread;
	int err = pthread_create(&thread, NULL, keep_reading, NULL);

	if (err)
		return slcd_fail(-err, "cannot start reading the sensors: %s", strerror(err));
	pthread_detach(thread);
	return 0;
}

void sensors_fetch(struct sensor_list *list)
{
	pthread_mutex_lock(&latest_lock);
	*list = latest;
	pthread_mutex_unlock(&latest_lock);
}
