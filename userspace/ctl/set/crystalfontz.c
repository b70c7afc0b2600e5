// SPDX-License-Identifier: GPL-2.0-only
/* The settings of the CFA835 and the CFA039A0. */
#include <stdio.h>
#include <string.h>

#include "lib/crystalfontz/protocol.h"
#include "set.h"

#define PULSE_STEP_MS	31.25
#define PULSE_AUTO	255
#define FANS		4
#define SENSORS		16
#define LIVE_SLOTS	8

static int pulse_read(struct job *job)
{
	int steps;
	int err = field_read(job);

	if (err)
		return err;
	if (!parse_number(job->text, "", 0, PULSE_AUTO - 1, &steps))
		return job_print(job, "auto");
	return job_print(job, "%.0f", steps * PULSE_STEP_MS);
}

static int pulse_compose(struct job *job)
{
	unsigned int steps = PULSE_AUTO;
	char text[8];

	if (strcmp(job->value, "auto") != 0 &&
	    (parse_steps(job->value, PULSE_STEP_MS, 1, &steps) || steps == PULSE_AUTO))
		return -EINVAL;
	snprintf(text, sizeof(text), "%u", steps);
	return record_compose(job, "", job->setting->field, text);
}

/* The driver would undo such a change, or lose the module before it could be saved. */
static int other_interface_compose(struct job *job)
{
	const char *bus = smartlcd_display_info(job->display)->bus;

	if (!strcmp(bus, job->setting->command))
		return slcd_fail(-EBUSY, "the driver is using the %s interface; %s", bus,
				 "connect the display through another one to change this");
	return field_compose(job);
}

static int dimming_compose(struct job *job)
{
	enum { AFTER, LEVEL, AFTER2, LEVEL2, LIGHTS, WAKE };
	struct key keys[] = {
		{ "after", NULL }, { "level", NULL }, { "after2", "0" }, { "level2", "100" },
		{ "lights", "display,keypad" }, { "wake", "keys,touch" }, {}
	};
	int after, level, after2, level2;
	char words[sizeof(job->value)];

	if (!strcmp(job->value, "off"))
		return job_print(job, "idle-dimming none none 0 0 100 100");
	slcd_copy_string(words, sizeof(words), job->value);
	if (parse_keys(words, keys) || !parse_number(keys[AFTER].text, "s", 1, UINT8_MAX, &after) ||
	    !parse_number(keys[LEVEL].text, "%", 0, 99, &level) ||
	    !parse_number(keys[AFTER2].text, "s", 0, UINT8_MAX, &after2) ||
	    !parse_number(keys[LEVEL2].text, "%", 0, 100, &level2) ||
	    (after2 ? level2 >= level : level2 != 100))
		return -EINVAL;
	return job_print(job, "idle-dimming lights=%s wake=%s %d %d %d %d", keys[LIGHTS].text,
			 keys[WAKE].text, after, after2, level, level2);
}

static int count_fbscabs(struct job *job)
{
	return (int)slcd_query_number(job->display, "fbscab-count", "count");
}

static int fbscabs_read(struct job *job)
{
	int count = count_fbscabs(job);

	return count < 0 ? count : job_print(job, "%d", count);
}

/* The command also carries the powers and the fail-safe, which go back as they came. */
static int glitch(struct job *job, const char *value)
{
	char prefix[16], field[24];

	snprintf(prefix, sizeof(prefix), "%u", job->index[0]);
	snprintf(field, sizeof(field), "glitch%u", job->index[1]);
	return value ? record_compose(job, prefix, field, value) : record_read(job, prefix, field);
}

static int glitch_read(struct job *job)
{
	return glitch(job, NULL);
}

static int glitch_compose(struct job *job)
{
	return glitch(job, job->value);
}

static int count_live_slots(struct job *job)
{
	(void)job;
	return LIVE_SLOTS;
}

/* Fans and sensors count from 1, as they do in hwmon. */
static int live_read(struct job *job)
{
	struct smartlcd_reply *reply __cleanup(slcd_drop_reply) = NULL;
	const char *item;
	char slot[16];
	int err;

	snprintf(slot, sizeof(slot), "%u", job->index[0]);
	err = job_query(job, slot, &reply);
	if (err)
		return err;
	item = smartlcd_reply_text(reply, "item");
	job_print(job, "%s fbscab=%u %s=%u column=%u row=%u digits=%u", item,
		  slcd_reply_u32(reply, "fbscab"), strcmp(item, "temperature") ? "fan" : "sensor",
		  slcd_reply_u32(reply, "index") + 1, slcd_reply_u32(reply, "column"),
		  slcd_reply_u32(reply, "row"), slcd_reply_u32(reply, "digits"));
	if (!strcmp(item, "temperature"))
		job_append(job, " unit=%s",
			   slcd_reply_u32(reply, "unit") ? "fahrenheit" : "celsius");
	else if (!strcmp(item, "rpm"))
		job_append(job, " pulses=%u", slcd_reply_u32(reply, "unit"));
	else if (!strcmp(item, "nothing"))
		job_print(job, "off");
	return 0;
}

static const struct live_item {
	const char *name, *source, *extra, *usual_extra, *usual_digits;
	int sources;
	/* A bit for each number of digits that it takes. */
	unsigned int digits;
} live_items[] = {
	{ "temperature", "sensor", "unit", "celsius", "5", SENSORS, 1 << 3 | 1 << 5 },
	{ "rpm", "fan", "pulses", "2", "4", FANS, 1 << 4 | 1 << 5 },
	{ "power", "fan", NULL, NULL, "3", FANS, 1 << 3 },
};

static int live_compose_item(struct job *job, const struct live_item *item, char *words)
{
	enum { FBSCAB, SOURCE, COLUMN, ROW, DIGITS, EXTRA };
	struct key keys[] = {
		{ "fbscab", "0" }, { item->source, NULL }, { "column", "0" }, { "row", "0" },
		{ "digits", item->usual_digits }, { item->extra, item->usual_extra }, {}
	};
	int source, column, digits, extra = 0;

	if (parse_keys(words, keys) ||
	    !parse_number(keys[SOURCE].text, "", 1, item->sources, &source) ||
	    !parse_number(keys[DIGITS].text, "", 3, 5, &digits) || !(item->digits >> digits & 1) ||
	    !parse_number(keys[COLUMN].text, "", 0, CFA_TEXT_COLUMNS - digits, &column))
		return -EINVAL;
	if (!strcmp(item->name, "temperature")) {
		extra = !strcmp(keys[EXTRA].text, "fahrenheit");
		if (!extra && strcmp(keys[EXTRA].text, "celsius") != 0)
			return -EINVAL;
	} else if (item->extra && !parse_number(keys[EXTRA].text, "", 1, UINT8_MAX, &extra)) {
		return -EINVAL;
	}
	return job_print(job, "live-display %u %s fbscab=%s index=%d digits=%d", job->index[0],
			 item->name, keys[FBSCAB].text, source - 1, digits) ?:
	       job_append(job, " column=%d row=%s unit=%d", column, keys[ROW].text, extra);
}

static int live_compose(struct job *job)
{
	char words[sizeof(job->value)], *rest = words;

	if (!strcmp(job->value, "off"))
		return job_print(job, "live-display %u nothing", job->index[0]);
	slcd_copy_string(words, sizeof(words), job->value);
	strsep(&rest, " ");
	for (size_t i = 0; i < ARRAY_SIZE(live_items); i++)
		if (!strcmp(words, live_items[i].name))
			return live_compose_item(job, &live_items[i], rest);
	return -EINVAL;
}

#define INTERFACE_DANGER "An interface that is enabled takes its H1 pins, for SPI the ATX pins."
#define OPTIONS(bus, title) { \
	.name = bus "-options", .summary = "What the " title " interface does", \
	.takes = "none, or any of enabled, interpreter, reports, errors and all-errors", \
	.command = (bus), .field = "options", .kind = SETTING_LIST, .danger = INTERFACE_DANGER, \
	.read = field_read, .compose = other_interface_compose }

const struct setting crystalfontz_settings[] = {
	{ .name = "atx", .summary = "The ATX power functions",
	  .takes = "none, or any of keypad-restart, keypad-power-on, keypad-power-off, "
		   "module-mimic, leds-mimic, auto-polarity, restart-invert and power-invert",
	  .command = "atx", .field = "functions", .kind = SETTING_LIST,
	  .danger = "The module's keys may then reset or power off this machine.",
	  .read = field_read, .compose = field_compose },
	{ .name = "atx-pulse", .summary = "How long the power switch is pressed", .unit = "ms",
	  .takes = "31 to 7938 ms, or auto for until the host reacts",
	  .command = "atx", .field = "pulse",
	  .danger = "A long pulse cuts the power without a shutdown.",
	  .read = pulse_read, .compose = pulse_compose },

	OPTIONS("usb", "USB"),
	OPTIONS("serial", "serial"),
	{ .name = "baud", .summary = "The speed of the serial interface",
	  .takes = "9600, 19200 or 115200", .command = "serial", .field = "baud",
	  .danger = "Whatever is set to the old rate will no longer reach the module.",
	  .read = field_read, .compose = field_compose },
	OPTIONS("spi", "SPI"),
	{ .name = "spi-mode", .summary = "The SPI clock and bit order",
	  .takes = "none, or any of cpol, cpha and lsb-first",
	  .command = "spi", .field = "mode", .kind = SETTING_LIST,
	  .danger = "A host in another mode will no longer reach the module.",
	  .read = field_read, .compose = other_interface_compose },
	OPTIONS("i2c", "I2C"),
	{ .name = "i2c-address", .summary = "The module's I2C address",
	  .takes = "0 to 127, or 0x00 to 0x7f", .command = "i2c", .field = "address",
	  .danger = "A host that uses the old address will no longer reach the module.",
	  .read = field_read, .compose = other_interface_compose },
	{ .name = "i2c-speed", .summary = "The I2C clock that the module expects", .unit = "kHz",
	  .takes = "100 or 400", .command = "i2c", .field = "khz",
	  .danger = "A host with a faster clock may no longer reach the module.",
	  .read = field_read, .compose = field_compose },

	{ .name = "idle-dimming", .summary = "Dimming of the lights while nothing happens",
	  .takes = "off, or after=1..255 (seconds) level=0..99 (percent), and optionally a darker "
		   "second step after2= level2=, lights= of display, keypad and status, and "
		   "wake= of keys, touch and commands",
	  .command = "idle-dimming", .compose = dimming_compose },

	{ .name = "fbscabs", .summary = "How many FBSCABs the module has found",
	  .command = "fbscab-count", .read = fbscabs_read },
	{ .name = "fbscab#-fan#-glitch",
	  .summary = "How long a tachometer is ignored in a PWM cycle",
	  .takes = "1 to 100, in percent of the cycle", .command = "fans",
	  .count = count_fbscabs, .inner_count = FANS,
	  .read = glitch_read, .compose = glitch_compose },
	{ .name = "live-display#", .summary = "A reading that the module shows by itself",
	  .takes = "off, temperature sensor=1..16 [unit=celsius|fahrenheit] [digits=3|5], "
		   "rpm fan=1..4 [pulses=N] [digits=4|5] or power fan=1..4, each with optional "
		   "fbscab=, column= and row=, within 20 columns and 4 rows",
	  .command = "live-display", .count = count_live_slots,
	  .read = live_read, .compose = live_compose },
	{ .name = "fbscab-rescan", .summary = "Reset the FBSCABs and search for them again",
	  .command = "fbscab-rescan", .kind = SETTING_ACTION, .compose = plain_compose },

	{ .name = "save", .summary = "Make the present state the one at power-up",
	  .command = "save-boot-state", .kind = SETTING_ACTION, .compose = plain_compose,
	  .danger = "This replaces the module's stored settings." },
	{}
};
