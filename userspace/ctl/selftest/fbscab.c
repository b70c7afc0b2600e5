// SPDX-License-Identifier: GPL-2.0-only
/* What the datasheets leave open about the FBSCAB. The first one stands for all. */
#include <poll.h>

#include "lib/crystalfontz/protocol.h"
#include "selftest.h"

#define FANS_LENGTH	12
#define ROM_ID_LENGTH	11
#define TEMP_LENGTH	5
#define GPIO_LENGTH	6
#define AUTO_LENGTH	8
#define AUTO_ENABLE	0x01
#define SENSORS		16

#define FAN_COUNT	4
/* 127 degrees, which makes the loop slow the fan down. */
#define HOTTEST_TARGET	255
#define FULL_POWER	100
#define LEAST_POWER	60
#define RAMP_DROP	25
#define RAMP_LEAST_DROP	6
#define RAMP_MS		6000
#define RAMP_POLL_MS	50
/* Half speed and full speed if the field starts at bit 4; both full speed if at bit 3. */
#define RESPONSE_LOW	0x78
#define RESPONSE_HIGH	0xf0

static void note_length(struct selftest *test, const char *name, int length, int expected)
{
	if (!failed(test, name, length))
		note(test, name, length == expected ? VERDICT_OK : VERDICT_FAILED,
		     "its length is %d; the driver expects %d", length, expected);
}

/* Returns a sensor that has a reading, or -1. */
static int check_temperature(struct selftest *test)
{
	for (int sensor = 0; sensor < SENSORS; sensor++) {
		struct smartlcd_reply *reply;
		double celsius = 0;
		bool valid;

		if (failed(test, "temperature", smartlcd_display_sendf(test->display, &reply,
								       "temperature-get 0 %d",
								       sensor)))
			return -1;
		valid = !strcmp(smartlcd_reply_text(reply, "status"), "ok");
		smartlcd_reply_number(reply, "celsius", &celsius);
		smartlcd_reply_free(reply);
		if (!valid)
			continue;
		note(test, "temperature", celsius >= -55 &&
		     celsius <= 125 ? VERDICT_OK : VERDICT_FAILED,
		     "sensor %d reads %.1f degrees Celsius", sensor + 1, celsius);
		return sensor;
	}
	note(test, "temperature", VERDICT_SKIPPED, "no sensor has a reading");
	return -1;
}

/* How fast the loop slows the fan, in percent a second; 0 if it hardly does. */
static int measure_ramp(struct selftest *test, uint8_t fan, uint8_t sensor, uint8_t options,
			double *rate)
{
	uint8_t reply[CFA_MAX_DATA] = {};
	int64_t start, ms = 0;
	int drop = 0, ret;

	/* A loop starts from its maximum when it is switched on. */
	ret = run_raw(test, reply, CFA_FBSCAB, CFA_FBSCAB_AUTO, 0, fan, 0);
	if (ret >= 0)
		ret = run_raw(test, reply, CFA_FBSCAB, CFA_FBSCAB_AUTO, 0, fan, options | AUTO_ENABLE,
			      sensor, HOTTEST_TARGET, LEAST_POWER, FULL_POWER);
	start = slcd_now_ms();
	while (ret >= 0 && drop < RAMP_DROP && ms < RAMP_MS && !ctl_interrupted()) {
		poll(NULL, 0, RAMP_POLL_MS);
		ret = run_raw(test, reply, CFA_FBSCAB, CFA_FBSCAB_POWER, 0);
		drop = FULL_POWER - reply[2 + fan];
		ms = slcd_now_ms() - start;
	}
	*rate = drop < RAMP_LEAST_DROP ? 0 : drop * 1000.0 / (double)ms;
	return ret < 0 ? ret : 0;
}

/* A record goes back as it was read. One that was never set up may be refused whole. */
static int restore_fan(struct selftest *test, uint8_t fan, uint8_t *loop, uint8_t *fans)
{
	uint8_t reply[CFA_MAX_DATA];
	int ret;

	loop[0] = fans[0] = CFA_FBSCAB;
	loop[1] = CFA_FBSCAB_AUTO;
	fans[1] = CFA_FBSCAB_POWER;
	ret = smartlcd_display_command(test->display, loop, 1 + AUTO_LENGTH, reply, sizeof(reply));
	if (ret < 0)
		ret = run_raw(test, reply, CFA_FBSCAB, CFA_FBSCAB_AUTO, 0, fan, 0);
	if (ret >= 0)
		ret = smartlcd_display_command(test->display, fans, 1 + FANS_LENGTH, reply,
					       sizeof(reply));
	return ret < 0 ? slcd_fail(ret, "cannot restore fan %d; check its speed: %s", fan + 1,
				   smartlcd_error()) : 0;
}

/* The options read back as they were written under either reading, so only a fan can tell. */
static void check_response(struct selftest *test, uint8_t fan, uint8_t sensor)
{
	const uint8_t get_loop[] = { CFA_FBSCAB, CFA_FBSCAB_AUTO, 0, fan };
	static const uint8_t get_fans[] = { CFA_FBSCAB, CFA_FBSCAB_POWER, 0 };
	static const char name[] = "fan-response";
	uint8_t loop[1 + AUTO_LENGTH], fans[1 + FANS_LENGTH];
	double low = 0, high = 0;
	char question[80];
	bool bit3;
	int err;

	slcd_format(question, sizeof(question),
		    "May fan %d of the first FBSCAB run at 60 to 100 percent for ten seconds?", fan + 1);
	if (ask(test, question) != ANSWER_YES) {
		note(test, name, VERDICT_SKIPPED, "not allowed to use a fan");
		return;
	}
	if (smartlcd_display_command(test->display, get_loop, sizeof(get_loop), loop + 1,
				     AUTO_LENGTH) != AUTO_LENGTH ||
	    smartlcd_display_command(test->display, get_fans, sizeof(get_fans), fans + 1,
				     FANS_LENGTH) != FANS_LENGTH) {
		note(test, name, VERDICT_SKIPPED,
		     "the fan's settings cannot be read to restore them");
		return;
	}

	err = measure_ramp(test, fan, sensor, RESPONSE_HIGH, &high);
	if (err == -EBUSY) {
		note(test, name, VERDICT_SKIPPED, "hwmon controls this board's fans");
		return;
	}
	if (!err)
		err = measure_ramp(test, fan, sensor, RESPONSE_LOW, &low);
	if (failed(test, name, restore_fan(test, fan, loop, fans) ?: err))
		return;
	if (!high || ctl_interrupted()) {
		note(test, name, VERDICT_SKIPPED, "the loop is too slow to measure");
		return;
	}
	bit3 = low > high * 3 / 4;
	if (!failed(test, name, set_quirk(test, "fan-response-bit3", bit3)))
		note(test, name, bit3 ? VERDICT_DIFFERS : VERDICT_OK,
		     "starts at bit %d: options 0x%02x ramp at %.1f %%/s, 0x%02x at %.1f",
		     bit3 ? 3 : 4,
		     RESPONSE_LOW, low, RESPONSE_HIGH, high);
}

void check_fbscab(struct selftest *test)
{
	long count = slcd_query_number(test->display, "fbscab-count", "count");
	uint8_t reply[CFA_MAX_DATA];
	int sensor;

	if (failed(test, "fbscab", (int)count))
		return;
	note(test, "fbscab", count ? VERDICT_OK : VERDICT_SKIPPED, "%ld found", count);
	if (!count)
		return;
	note_length(test, "reply-37/3", run_raw(test, reply, CFA_FBSCAB, CFA_FBSCAB_ROM_ID, 0, 0),
		    ROM_ID_LENGTH);
	note_length(test, "reply-37/4", run_raw(test, reply, CFA_FBSCAB, CFA_FBSCAB_TEMP, 0, 0),
		    TEMP_LENGTH);
	note_length(test, "reply-37/5", run_raw(test, reply, CFA_FBSCAB, CFA_FBSCAB_GPIO, 0, 0),
		    GPIO_LENGTH);
	note_length(test, "reply-37/8", run_raw(test, reply, CFA_FBSCAB, CFA_FBSCAB_AUTO, 0, 0),
		    AUTO_LENGTH);
	sensor = check_temperature(test);
	/* The last connector is the least likely to have a fan on it. */
	if (sensor >= 0)
		check_response(test, FAN_COUNT - 1, sensor);
}
