// SPDX-License-Identifier: GPL-2.0-only
/* Command 37, which reaches the FBSCABs. */
#include <string.h>

#include "crystalfontz/cf.h"

#define SEARCH_MS		400
#define SEARCH_MORE_MS		2000	/* for a full chain */
#define SERIAL_LEN		16
#define LOWEST_TARGET		(CF_AUTO_ZERO_CELSIUS - 40)

enum { INFO, FANS, TACHOMETERS, ROM, TEMPERATURE, PIN, SEARCH, LIVE, AUTOMATIC };

static int found(struct cf *cf)
{
	bool searching = sim_now_ms(cf->sim) - cf->searched_ms < cf->config.search_ms;

	return searching ? MIN(cf->config.fbscabs, cf->config.search_finds) : cf->config.fbscabs;
}

static int count(struct cf *cf, const uint8_t *data __maybe_unused, int len __maybe_unused)
{
	cf_put(cf, found(cf));
	return CF_OK;
}

static int search(struct cf *cf, const uint8_t *data __maybe_unused, int len __maybe_unused)
{
	int more = MAX(cf->config.fbscabs - 1, 0);

	cf_cooling_reset(cf);
	cf_take_time(cf, CF_DELAY_SETTINGS, SEARCH_MS + SEARCH_MORE_MS * more / (CF_SCABS - 1));
	return CF_OK;
}

static int read_fans(struct cf *cf, struct cf_scab *scab)
{
	for (int i = 0; i < CF_FANS; i++)
		cf_put(cf, cf->config.stored_power ? scab->now.fans[i].power :
						     cf_fan_power(scab, i));
	cf_put(cf, scab->now.failsafe_mask);
	cf_put(cf, scab->now.failsafe_eighths);
	for (int i = 0; i < CF_FANS; i++)
		cf_put(cf, scab->now.fans[i].glitch);
	return CF_OK;
}

static int set_fans(struct cf *cf, struct cf_scab *scab, const uint8_t *data, int len)
{
	const uint8_t *power = data + 2, *glitch = len == 12 ? data + 8 : NULL;

	for (int i = 0; i < CF_FANS; i++)
		if (cf_outside(cf, "a fan's power", power[i], 0, 100) ||
		    (glitch && cf_outside(cf, "a glitch delay", glitch[i], 1, 100)))
			return CF_E_ARGUMENT;
	for (int i = 0; i < CF_FANS; i++) {
		struct cf_fan_setting *fan = &scab->now.fans[i];

		if (!(fan->automatic.options & CF_AUTO_ENABLED))
			fan->power = power[i];
		if (glitch)
			fan->glitch = glitch[i];
	}
	if (len >= 8) {
		scab->now.failsafe_mask = data[6];
		scab->now.failsafe_eighths = data[7];
	}
	scab->fed_ms = sim_now_ms(cf->sim);
	scab->tripped = false;
	return CF_OK;
}

static int read_sensor(struct cf *cf, struct cf_scab *scab, int slot)
{
	static const uint8_t empty[8];
	const struct cf_sensor *sensor = &scab->sensors[slot];
	enum cf_sensor_state state = cf_sensor_state(scab, slot);

	if (cf->sub == ROM)
		return cf_put_bytes(cf, state == CF_SENSOR_ABSENT ? empty : sensor->rom, 8);
	/* A bad reading keeps a plausible number, to catch a host that ignores the status. */
	cf_put16(cf, state << 14 | (sensor->sixteenths & 0x3fff));
	return CF_OK;
}

static int set_pin(struct cf *cf, struct cf_scab *scab, const uint8_t *data, int len)
{
	int result;

	if (cf->variant->colour && cf_outside(cf, "the length", len, 5, 5))
		return CF_E_ARGUMENT;
	result = cf_pin_set(cf, &scab->now.pins[data[2]], data + 3, len - 3);
	cf_scab_sample(scab);
	if (cf->config.typos)
		cf->reply_len = 0;
	return result;
}

static int set_automatic(struct cf *cf, struct cf_scab *scab, const uint8_t *data, int len)
{
	struct cf_fan_setting *fan = &scab->now.fans[data[2]];

	if (data[3] & CF_AUTO_RESERVED)
		return cf_bad(cf, "option bit 2 is reserved");
	if (len == 8 && (cf_outside(cf, "the sensor", data[4], 0, CF_SENSORS - 1) ||
			 cf_outside(cf, "the target", data[5], LOWEST_TARGET, 255) ||
			 cf_outside(cf, "the minimum", data[6], 0, 99) ||
			 cf_outside(cf, "the maximum", data[7], data[6] + 1, 100)))
		return CF_E_ARGUMENT;
	memcpy(&fan->automatic, data + 3, len - 3);
	if (data[3] & CF_AUTO_ENABLED) {
		fan->power = fan->automatic.max;
		scab->fans[data[2]].demand = fan->power;
	}
	return CF_OK;
}

static int find(struct cf *cf, const uint8_t *data, struct cf_scab **scab)
{
	if (cf->sub == AUTOMATIC && !cf->config.has_auto_fan)
		return CF_E_COMMAND;
	if (cf->sub == AUTOMATIC && cf->config.typos)
		cf->reply_type = CF_SCAB;
	if ((cf->sub == ROM || cf->sub == TEMPERATURE) &&
	    cf_outside(cf, "the sensor", data[2], 0, CF_SENSORS - 1))
		return CF_E_ARGUMENT;
	if ((cf->sub == PIN && cf_outside(cf, "the pin", data[2], 0, CF_SCAB_PINS - 1)) ||
	    (cf->sub == AUTOMATIC && cf_outside(cf, "the fan", data[2], 0, CF_FANS - 1)))
		return CF_E_ARGUMENT;
	if (data[1] >= found(cf))
		return CF_E_SCAB_ABSENT;
	*scab = &cf->scabs[data[1]];
	return (*scab)->silent ? CF_E_SCAB_SILENT : CF_OK;
}

/* Every read repeats its arguments before its answer. */
static int query(struct cf *cf, const uint8_t *data, int len)
{
	struct cf_scab *scab;
	int result = find(cf, data, &scab);

	if (result)
		return result;
	cf_put_bytes(cf, data + 1, len - 1);
	switch (cf->sub) {
	case INFO:
		return cf_put_bytes(cf, scab->serial, SERIAL_LEN);
	case FANS:
		return read_fans(cf, scab);
	case TACHOMETERS:
		cf_read_tachometers(cf, scab);
		return CF_OK;
	case PIN:
		return cf_pin_read(cf, &scab->pins[data[2]], &scab->now.pins[data[2]]);
	case AUTOMATIC:
		return cf_put_bytes(cf, &scab->now.fans[data[2]].automatic,
				    sizeof(scab->now.fans[0].automatic));
	default:
		return read_sensor(cf, scab, data[2]);
	}
}

static int change(struct cf *cf, const uint8_t *data, int len)
{
	struct cf_scab *scab;
	int result = find(cf, data, &scab);

	if (result)
		return result;
	if (cf->sub == FANS)
		return set_fans(cf, scab, data, len);
	return cf->sub == PIN ? set_pin(cf, scab, data, len) : set_automatic(cf, scab, data, len);
}

static bool bad_live_item(struct cf *cf, const uint8_t *data)
{
	enum { SPEED = 1, HEAT, POWER };
	int item = data[2], digits = data[5];
	bool fits = item == SPEED ? digits == 4 || digits == 5 :
				    digits == 3 || (item == HEAT && digits == 5);

	if (cf_outside(cf, "the item", item, SPEED, POWER))
		return true;
	if (!fits)
		return cf_bad(cf, "item %d cannot have %d digits", item, digits);
	return cf_outside(cf, "the FBSCAB", data[3], 0, CF_SCABS - 1) ||
	       cf_outside(cf, "the source", data[4], 0,
			  (item == HEAT ? CF_SENSORS : CF_FANS) - 1) ||
	       cf_outside(cf, "the column", data[6], 0, CF_COLUMNS - digits) ||
	       cf_outside(cf, "the row", data[7], 0, CF_ROWS - 1) ||
	       (item == HEAT && cf_outside(cf, "the unit", data[8], 0, 1));
}

static int live(struct cf *cf, const uint8_t *data, int len)
{
	uint8_t *slot;

	if (cf->variant->colour)
		return cf_refuse(cf, CF_E_COMMAND, "the CFA039A0 has no live display");
	if (cf_outside(cf, "the slot", data[1], 0, CF_LIVE_SLOTS - 1))
		return CF_E_ARGUMENT;
	slot = cf->now.live[data[1]];
	if (len == 2) {
		cf_put(cf, data[1]);
		return cf_put_bytes(cf, slot, sizeof(cf->now.live[0]));
	}
	if (len == 3 ? cf_outside(cf, "the item", data[2], 0, 0) : bad_live_item(cf, data))
		return CF_E_ARGUMENT;
	memset(slot, 0, sizeof(cf->now.live[0]));
	memcpy(slot, data + 2, len - 2);
	return CF_OK;
}

const struct cf_command cf_scab_commands[] = {
	{ CF_SCAB, INFO, 1, 1, count },
	{ CF_SCAB, INFO, 2, 2, query },
	{ CF_SCAB, FANS, 2, 2, query },
	{ CF_SCAB, FANS, 6, 6, change },
	{ CF_SCAB, FANS, 8, 8, change },
	{ CF_SCAB, FANS, 12, 12, change },
	{ CF_SCAB, TACHOMETERS, 2, 2, query },
	{ CF_SCAB, ROM, 3, 3, query },
	{ CF_SCAB, TEMPERATURE, 3, 3, query },
	{ CF_SCAB, PIN, 3, 3, query },
	{ CF_SCAB, PIN, 4, 5, change },
	{ CF_SCAB, SEARCH, 1, 1, search },
	{ CF_SCAB, LIVE, 2, 3, live },
	{ CF_SCAB, LIVE, 9, 9, live },
	{ CF_SCAB, AUTOMATIC, 3, 3, query },
	{ CF_SCAB, AUTOMATIC, 4, 4, change },
	{ CF_SCAB, AUTOMATIC, 8, 8, change },
	{}
};
