// SPDX-License-Identifier: GPL-2.0-only
/* Temperatures, fans and their alerts, with a made-up libsensors. */
#include <math.h>

#include <sensors/sensors.h>

#include "tests.h"

#define ROUND_MS	6000
#define MAX_SENSORS	200

enum { INPUT, MIN, MAX, CRIT, VALUES };

/* Each is a chip of its own, whose directory has the name of its prefix. */
static struct fake_sensor {
	sensors_chip_name chip;
	sensors_feature feature;
	const char *label;
	double values[VALUES];
	int readings;
} sensors[MAX_SENSORS];
static int sensor_count;
static struct facts facts;
static struct alerts alerts;

static struct fake_sensor *fake_of(const sensors_chip_name *chip)
{
	return &sensors[chip->addr];
}

int sensors_init(FILE *input)
{
	return !!input;
}

void sensors_cleanup(void)
{
}

const sensors_chip_name *sensors_get_detected_chips(const sensors_chip_name *match, int *nr)
{
	return !match && *nr < sensor_count ? &sensors[(*nr)++].chip : NULL;
}

int sensors_snprintf_chip_name(char *str, size_t size, const sensors_chip_name *chip)
{
	return snprintf(str, size, "%s-isa-%04d", chip->prefix, chip->addr);
}

const sensors_feature *sensors_get_features(const sensors_chip_name *name, int *nr)
{
	return (*nr)++ ? NULL : &fake_of(name)->feature;
}

char *sensors_get_label(const sensors_chip_name *name, const sensors_feature *feature)
{
	return feature ? strdup(fake_of(name)->label) : NULL;
}

const sensors_subfeature *sensors_get_subfeature(const sensors_chip_name *name,
						 const sensors_feature *feature,
						 sensors_subfeature_type type)
{
	static const sensors_subfeature all[] = {
		{ .type = SENSORS_SUBFEATURE_TEMP_INPUT, .number = INPUT },
		{ .type = SENSORS_SUBFEATURE_TEMP_MIN, .number = MIN },
		{ .type = SENSORS_SUBFEATURE_TEMP_MAX, .number = MAX },
		{ .type = SENSORS_SUBFEATURE_TEMP_CRIT, .number = CRIT },
		{ .type = SENSORS_SUBFEATURE_FAN_INPUT, .number = INPUT },
		{ .type = SENSORS_SUBFEATURE_FAN_MIN, .number = MIN },
	};

	assert_ptr_equal(feature, &fake_of(name)->feature);
	for (size_t i = 0; i < ARRAY_SIZE(all); i++)
		if (all[i].type == type)
			return &all[i];
	return NULL;
}

int sensors_get_value(const sensors_chip_name *name, int subfeat_nr, double *value)
{
	fake_of(name)->readings += subfeat_nr == INPUT;
	*value = fake_of(name)->values[subfeat_nr];
	return isnan(*value) ? -1 : 0;
}

static double *add(char *prefix, const char *label, double value)
{
	bool is_fan = !strncmp(label, "fan", 3);

	sensors[sensor_count] = (struct fake_sensor){
		.chip = { .prefix = prefix, .addr = sensor_count, .path = prefix },
		.feature = { .name = is_fan ? "fan1" : "temp1",
			     .type = is_fan ? SENSORS_FEATURE_FAN : SENSORS_FEATURE_TEMP },
		.label = label, .values = { value, NAN, NAN, NAN },
	};
	return sensors[sensor_count++].values;
}

/* Returns the words of the alerts. */
static const char *pass_rounds(int rounds)
{
	while (rounds--) {
		fake_now_ms += ROUND_MS;
		list_clear(&facts.sensors);
		facts.sensors.items = sensors_collect(&facts.sensors.count);
		alerts_check(&alerts, &facts, fake_now_ms);
	}
	return page_words(&alerts.page);
}

static void assert_temp(const char *words)
{
	pass_rounds(1);
	assert_string_equal(strstr(section_words(SECTION_SYSTEM, &facts), "Temp="), words);
}

static int tear_down(void **state)
{
	(void)state;
	sensor_count = 0;
	list_clear(&facts.sensors);
	alerts_free(&alerts);
	return 0;
}

static void temp_is_the_processors_or_has_a_name(void **state)
{
	(void)state;
	add("nct6798", "SYSTIN", 32)[MAX] = 0;
	add("nct6798", "AUXTIN1", 127)[MAX] = 80;
	add("nct6798", "AUXTIN2", 108)[MAX] = 80;
	add("it8728", "temp3", -128)[MIN] = 127;
	assert_temp("Temp=32.0 °C nct6798 SYSTIN\n");
	assert_has(section_words(SECTION_SENSORS, &facts), "AUXTIN1=no probe\n");
	add("nvme", "Composite", 60)[MAX] = 65261;
	assert_temp("Temp=60.0 °C nvme Composite\n");
	add("cpu_thermal", "temp1", 45);
	assert_temp("Temp=CPU 45.0 °C\n");
	add("coretemp", "Package id 0", 41);
	add("coretemp", "Package id 1", 43);
	assert_temp("Temp=CPU 43.0 °C\n");
	add("k10temp", "Tctl", 95)[MAX] = 70;
	add("k10temp", "Tdie", 68);
	assert_temp("Temp=CPU 68.0 °C\n");
	assert_string_equal(pass_rounds(3), "");
}

static void every_sensor_is_listed(void **state)
{
	(void)state;
	for (int i = 1; i <= MAX_SENSORS; i++)
		add("coretemp", i < MAX_SENSORS ? "Core" : "Last", 40);
	pass_rounds(1);
	assert_has(section_words(SECTION_SENSORS, &facts), "Last=40.0 °C\n");
}

static void a_sensor_has_several_names(void **state)
{
	static const char *const names[] = { "Core 0", "Core*", "temp1", "coretemp-*/Core 0", "*/temp1" };

	(void)state;
	add("coretemp", "Core 0", 40);
	pass_rounds(1);
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		assert_true(sensor_is_called(facts.sensors.items, names[i]));
	assert_false(sensor_is_called(facts.sensors.items, "nvme-*/temp1"));
}

static void a_temperature_alerts_until_it_is_well_within_its_limits(void **state)
{
	double *chip = add("nvme", "Composite", 70), *probe = add("fbscab_1234", "temp2", 89);

	(void)state;
	chip[MIN] = -5;
	chip[MAX] = 70;
	chip[CRIT] = 80;
	assert_string_equal(pass_rounds(1), "");
	chip[INPUT] = 71;
	assert_string_equal(pass_rounds(1), "nvme Composite is too hot: 71.0 °C, limit 70 °C\n");
	assert_int_equal(alerts.page.alert, STATE_WARNING);
	chip[INPUT] = 81;
	assert_has(pass_rounds(1), "limit 80");
	assert_int_equal(alerts.page.alert, STATE_CRITICAL);
	chip[INPUT] = 69;
	assert_has(pass_rounds(1), "limit 70");
	chip[INPUT] = -10;
	assert_has(pass_rounds(1), "too cold: -10.0 °C, limit -5 °C");
	chip[INPUT] = 60;
	assert_string_equal(pass_rounds(1), "");

	probe[INPUT] = 95;
	assert_string_equal(pass_rounds(1), "fbscab temp2 is too hot: 95.0 °C, limit 90 °C\n");
	probe[INPUT] = NAN;
	assert_has(pass_rounds(1), "no reading");
	assert_int_equal(alerts.page.alert, STATE_CRITICAL);
	probe[INPUT] = 50;
	assert_string_equal(pass_rounds(1), "");
}

static void only_a_fan_that_should_turn_alerts(void **state)
{
	double *fan = add("fbscab", "fan1", 900), *laptop = add("thinkpad", "fan1", 2000), *vital;

	(void)state;
	add("nct6798", "fan5", 0)[MIN] = 0;
	put_file("fbscab/pwm1", "255\n");
	assert_string_equal(pass_rounds(5), "");
	laptop[INPUT] = 0;
	fan[INPUT] = 0;
	put_file("fbscab/pwm1", "0\n");
	assert_string_equal(pass_rounds(5), "");

	put_file("fbscab/pwm1", "128\n");
	assert_string_equal(pass_rounds(2), "");
	assert_string_equal(pass_rounds(1), "fbscab fan1 has stopped\n");
	fan[INPUT] = NAN;
	assert_has(pass_rounds(1), "stopped");
	fan[INPUT] = 0;
	assert_has(pass_rounds(1), "stopped");
	fan[INPUT] = 700;
	assert_string_equal(pass_rounds(1), "");

	vital = add("it8728", "fan2", 0);
	vital[MIN] = 500;
	assert_string_equal(pass_rounds(3), "it8728 fan2 has stopped\n");
	vital[INPUT] = 300;
	assert_string_equal(pass_rounds(1), "it8728 fan2 is too slow: 300 RPM\n");
	assert_int_equal(alerts.page.alert, STATE_WARNING);
}

static void a_fan_in_a_displays_file_should_turn(void **state)
{
	(void)state;
	add("fbscab_7", "fan1", 0);
	put_file("fbscab_7/device/model", "cfa835\n");
	put_file("fbscab_7/device/serial", "A1\n");
	put_file("smartlcd/displays/cfa835-A1.conf", "fan2 = 50%%\n");
	assert_string_equal(pass_rounds(3), "");
	put_file("smartlcd/displays/cfa835-A1.conf", "fan1 = 50%%\n");
	assert_string_equal(pass_rounds(3), "fbscab fan1 has stopped\n");

	/* At so little power only a fan with a minimum has to turn. */
	put_file("fbscab_7/pwm1", "30\n");
	assert_string_equal(pass_rounds(3), "");
	sensors->values[MIN] = 100;
	assert_has(pass_rounds(3), "stopped");
	put_file("fbscab_7/pwm1", "0\n");
	assert_string_equal(pass_rounds(1), "");
}

static void put_work(int sectors)
{
	static int commands;

	put_file("drivetemp/device/block/sda/stat", " %d 0 8 0 1 0 %d 0 0 0 0\n", ++commands, sectors);
}

static void a_hard_disk_is_read_only_just_after_its_work(void **state)
{
	(void)state;
	add("drivetemp", "temp1", 35);
	put_file("drivetemp/device/block/sda/queue/rotational", "1\n");
	for (int round = 0; round < 100; round++, pass_rounds(1))
		put_work(8);
	assert_int_equal(sensors->readings, 0);
	assert_has(section_words(SECTION_SENSORS, &facts), "temp1=idle\n");

	for (int round = 1; round <= 20; round++, pass_rounds(1))
		put_work(8 + round);
	pass_rounds(50);
	assert_int_equal(sensors->readings, 2);
	assert_has(section_words(SECTION_SENSORS, &facts), "temp1=35.0 °C\n");
	pass_rounds(1000);
	assert_int_equal(sensors->readings, 2);
	assert_has(section_words(SECTION_SENSORS, &facts), "temp1=idle\n");

	put_file("drivetemp/device/block/sda/queue/rotational", "0\n");
	pass_rounds(1);
	assert_int_equal(sensors->readings, 3);
}

#define TEST(name) cmocka_unit_test_teardown(name, tear_down)

int test_sensors(void)
{
	static const struct CMUnitTest tests[] = {
		TEST(a_hard_disk_is_read_only_just_after_its_work),
		TEST(temp_is_the_processors_or_has_a_name),
		TEST(every_sensor_is_listed),
		TEST(a_sensor_has_several_names),
		TEST(a_temperature_alerts_until_it_is_well_within_its_limits),
		TEST(only_a_fan_that_should_turn_alerts),
		TEST(a_fan_in_a_displays_file_should_turn),
	};

	return cmocka_run_group_tests_name("sensors", tests, NULL, NULL);
}
