// SPDX-License-Identifier: GPL-2.0-only
/* The FBSCAB: fans and 1-Wire thermometers, in a chain behind the display. */
#include <linux/bitfield.h>
#include <linux/bitops.h>
#include <linux/string.h>

#include <smartlcd/compat.h>

#include "cfa.h"

#define FBSCAB_SERIAL_SIZE	16
#define FBSCAB_MAX_PERCENT	100
#define FBSCAB_FAILSAFE_UNIT_MS	125

/* The whole record of the fans' power, and the part of it before the glitch delays. */
#define FBSCAB_POWER_SIZE	12
#define FBSCAB_POWER_HEAD	8

#define FBSCAB_TACH_CLOCK	27692308ULL
#define FBSCAB_TACH_MIN_CYCLES	4
#define FBSCAB_TACH_UNKNOWN	0xff

#define FBSCAB_ROM_ID_SIZE	8
#define FBSCAB_FAMILY_DS1822	0x22
#define FBSCAB_FAMILY_DS18B20	0x28

#define FBSCAB_TEMP_STATUS	GENMASK(15, 14)
#define FBSCAB_TEMP_SIGN_BIT	13
#define FBSCAB_TEMP_BAD_CRC	1

#define FBSCAB_AUTO_ENABLE	BIT(0)
#define FBSCAB_AUTO_STOP	BIT(1)
#define FBSCAB_TARGET_OFFSET	128

/* Replies repeat the subcommand and the indexes, which tells them from stale ones. */
#define fbscab_query(lcd, reply, ...)							\
	cfa_query(lcd, &(const struct cfa_request){ CFA_PAYLOAD(CFA_FBSCAB, __VA_ARGS__),	\
						    .echo = CFA_MAX_ECHO },		\
		  *(reply), sizeof(*(reply)))

static int fbscab_count(struct smartlcd *lcd)
{
	u8 reply[2];
	int err;

	err = fbscab_query(lcd, &reply, CFA_FBSCAB_INFO);
	if (err)
		return err;
	WRITE_ONCE(to_cfa(lcd)->fbscabs, reply[1]);
	return reply[1];
}

/* Urgent, since it comes before each feed of the fail-safe. */
static int fbscab_board_id(struct smartlcd *lcd, u8 board, char *id)
{
	const struct cfa_request request = {
		CFA_PAYLOAD(CFA_FBSCAB, CFA_FBSCAB_INFO, board), .echo = CFA_MAX_ECHO
	};
	u8 reply[2 + FBSCAB_SERIAL_SIZE];
	int len;

	len = smartlcd_cfa_call(lcd, SMARTLCD_URGENT, &request, reply, sizeof(reply),
				sizeof(reply));
	if (len < 0)
		return len;
	smartlcd_copy_name(id, SMARTLCD_ID_SIZE, reply + 2, FBSCAB_SERIAL_SIZE);
	return 0;
}

static int fbscab_sensor_id(struct smartlcd *lcd, u8 board, u8 sensor, char *id)
{
	u8 reply[3 + FBSCAB_ROM_ID_SIZE], *rom = reply + 3;
	int err;

	*id = '\0';
	err = fbscab_query(lcd, &reply, CFA_FBSCAB_ROM_ID, board, sensor);
	if (!err && (rom[0] == FBSCAB_FAMILY_DS1822 || rom[0] == FBSCAB_FAMILY_DS18B20))
		snprintf(id, SMARTLCD_ID_SIZE, "%8phN", rom);
	return err;
}

static int fbscab_read_temp(struct smartlcd *lcd, u8 board, u8 sensor, long *temp)
{
	u8 reply[5];
	u16 raw;
	int err;

	err = fbscab_query(lcd, &reply, CFA_FBSCAB_TEMP, board, sensor);
	if (err)
		return err;

	raw = get_unaligned_le16(reply + 3);
	if (FIELD_GET(FBSCAB_TEMP_STATUS, raw) == FBSCAB_TEMP_BAD_CRC)
		return -EBADMSG;
	if (FIELD_GET(FBSCAB_TEMP_STATUS, raw))
		return -ENODATA;

	*temp = DIV_ROUND_CLOSEST(sign_extend32(raw, FBSCAB_TEMP_SIGN_BIT) * 1000, 16);
	return 0;
}

static long fbscab_pulses(u8 cycles, u16 ticks)
{
	if (cycles < FBSCAB_TACH_MIN_CYCLES)
		return 0;
	if (cycles == FBSCAB_TACH_UNKNOWN || !ticks)
		return -ENODATA;
	return min_t(u64, INT_MAX, DIV_ROUND_CLOSEST_ULL(FBSCAB_TACH_CLOCK * (cycles - 3), ticks));
}

static int fbscab_read_tachs(struct smartlcd *lcd, u8 board, long *pulses)
{
	u8 reply[2 + 3 * SMARTLCD_FANS];
	unsigned int fan;
	int err;

	/* After a restart that nothing has told of, every fan would seem to have stopped. */
	err = fbscab_query(lcd, &reply, CFA_FBSCAB_TACHS, board);
	if (!err)
		err = smartlcd_cfa_check_canary(lcd);
	if (err == -ESTALE)
		smartlcd_link_restore(lcd);
	for (fan = 0; !err && fan < SMARTLCD_FANS; fan++)
		pulses[fan] = fbscab_pulses(reply[2 + 3 * fan],
					    get_unaligned_le16(&reply[3 + 3 * fan]));
	return err;
}

static int fbscab_get_power(struct smartlcd *lcd, u8 board, struct smartlcd_fan_power *power)
{
	u8 reply[FBSCAB_POWER_SIZE];
	unsigned int fan;
	int err;

	err = fbscab_query(lcd, &reply, CFA_FBSCAB_POWER, board);
	if (err)
		return err;

	for (fan = 0; fan < SMARTLCD_FANS; fan++) {
		if (reply[2 + fan] > FBSCAB_MAX_PERCENT)
			return -EPROTO;
		power->percent[fan] = reply[2 + fan];
	}
	power->failsafe = reply[6] & GENMASK(SMARTLCD_FANS - 1, 0);
	power->failsafe_ms = reply[7] * FBSCAB_FAILSAFE_UNIT_MS;
	return 0;
}

static int fbscab_set_power(struct smartlcd *lcd, u8 board, const struct smartlcd_fan_power *power)
{
	const u8 *percent = power->percent;
	const struct cfa_request request = {
		CFA_PAYLOAD(CFA_FBSCAB, CFA_FBSCAB_POWER, board,
			    percent[0], percent[1], percent[2], percent[3],
			    power->failsafe, power->failsafe_ms / FBSCAB_FAILSAFE_UNIT_MS),
		.echo = 1,
	};

	return smartlcd_cfa_call(lcd, SMARTLCD_URGENT, &request, NULL, 0, 0);
}

static unsigned int fbscab_response_shift(const struct smartlcd *lcd)
{
	return smartlcd_has_quirk(lcd, CFA_QUIRK_FAN_RESPONSE_BIT3) ? 3 : 4;
}

static int fbscab_get_auto(struct smartlcd *lcd, u8 board, u8 fan, struct smartlcd_fan_auto *loop)
{
	const struct cfa_request request = {
		CFA_PAYLOAD(CFA_FBSCAB, CFA_FBSCAB_AUTO, board, fan),
		.echo = CFA_MAX_ECHO,
		.optional = true,
	};
	u8 reply[8];
	int err;

	err = cfa_query(lcd, &request, reply, sizeof(reply));
	if (err)
		return err;

	loop->enabled = reply[3] & FBSCAB_AUTO_ENABLE;
	loop->stop = reply[3] & FBSCAB_AUTO_STOP;
	loop->response = (reply[3] >> fbscab_response_shift(lcd)) & SMARTLCD_FAN_RESPONSE_MAX;
	loop->sensor = reply[4] % SMARTLCD_SENSORS;
	/* A loop that was never set up holds zeros: read those as the side of more cooling. */
	loop->target = max(reply[5] - FBSCAB_TARGET_OFFSET, SMARTLCD_FAN_TARGET_MIN);
	loop->min = min_t(u8, reply[6], FBSCAB_MAX_PERCENT - 1);
	loop->max = reply[7] > loop->min ? min_t(u8, reply[7], FBSCAB_MAX_PERCENT) :
					   FBSCAB_MAX_PERCENT;
	return 0;
}

static int fbscab_set_auto(struct smartlcd *lcd, u8 board, u8 fan,
			   const struct smartlcd_fan_auto *loop)
{
	u8 options = (loop->enabled ? FBSCAB_AUTO_ENABLE : 0) |
		     (loop->stop ? FBSCAB_AUTO_STOP : 0) |
		     loop->response << fbscab_response_shift(lcd);

	return cfa_set(lcd, CFA_FBSCAB, CFA_FBSCAB_AUTO, board, fan, options, loop->sensor,
		       loop->target + FBSCAB_TARGET_OFFSET, loop->min, loop->max);
}

/*
 * For a program's command of which smartlcd_cfa_sets_fans() is true: -EBUSY if hwmon has the
 * board, unless it changes only the glitch delays, for which hwmon has no attribute.
 */
int smartlcd_cfa_check_fan_command(struct smartlcd *lcd, const u8 *data, size_t len)
{
	u8 now[FBSCAB_POWER_SIZE], board = data[1];
	int err;

	if (!smartlcd_cooling_owns(lcd, board))
		return 0;
	if (data[0] != CFA_FBSCAB_POWER || len != sizeof(now))
		return -EBUSY;

	err = fbscab_query(lcd, &now, CFA_FBSCAB_POWER, board);
	if (err)
		return err;
	return memcmp(data, now, FBSCAB_POWER_HEAD) ? -EBUSY : 0;
}

const struct smartlcd_cooling_ops smartlcd_cfa_cooling_ops = {
	.name = "fbscab",
	/* The module's limit is a minute, by its own clock. */
	.tach_sleep_ms = 55000,
	.tach_wake_ms = 1000,
	.search_ms = CFA_SEARCH_AFTER_MS,
	.gpio = &smartlcd_fbscab_gpio_ops,
	.count = fbscab_count,
	.board_id = fbscab_board_id,
	.sensor_id = fbscab_sensor_id,
	.read_temp = fbscab_read_temp,
	.read_tachs = fbscab_read_tachs,
	.get_power = fbscab_get_power,
	.set_power = fbscab_set_power,
	.get_auto = fbscab_get_auto,
	.set_auto = fbscab_set_auto,
};
