// SPDX-License-Identifier: GPL-2.0-only
/* The fans and thermometers on the FBSCABs, and how they behave over time. */
#include <string.h>
#include <zlib.h>

#include "crystalfontz/cf.h"

/* Timer ticks in a minute, from the datasheet's formula for the speed. */
#define TICKS_A_MINUTE		27692308
#define WINDOW_TICKS		(TICKS_A_MINUTE / 60 / 8)
#define UNCOUNTED_CYCLES	3
#define CYCLES_UNKNOWN		0xff
#define TACH_SLEEP_MS		60000
#define TACH_SETTLE_MS		500
#define EIGHTH_MS		125
#define MAX_RESPONSIVENESS	15
#define FAMILY_THERMOMETER	0x28
#define ONE_WIRE_POLYNOMIAL	0x8c
#define ONE_WIRE_PIN		4

static void make_rom(uint8_t *rom, uint32_t unique, int scab, int slot)
{
	unsigned int crc = 0;

	rom[0] = FAMILY_THERMOMETER;
	rom[1] = slot;
	rom[2] = scab;
	put_le32(rom + 3, unique);
	for (int i = 0; i < 7; i++) {
		crc ^= rom[i];
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? ONE_WIRE_POLYNOMIAL : 0);
	}
	rom[7] = crc;
}

void cf_cooling_start(struct cf *cf)
{
	const char *serial = sim_serial_number(cf->sim);
	/* Displays with different serial numbers have different FBSCABs. */
	uint32_t unique = crc32(0, (const uint8_t *)serial, strlen(serial));

	for (int i = 0; i < CF_SCABS; i++) {
		struct cf_scab *scab = &cf->scabs[i];

		snprintf(scab->serial, sizeof(scab->serial), "FB%08X%06d", unique, i + 1);
		for (int n = 0; n < CF_FANS; n++) {
			scab->fans[n] = (struct cf_fan){ .full_rpm = 3000, .pulses = 2 };
			scab->saved.fans[n] = (struct cf_fan_setting){
				.power = 100,
				.glitch = 1,
				.automatic = { .target = CF_AUTO_ZERO_CELSIUS + 40, .max = 100 },
			};
		}
		for (int n = 0; n < CF_SENSORS; n++) {
			struct cf_sensor *sensor = &scab->sensors[n];

			sensor->state = n < cf->config.sensors ? CF_SENSOR_GOOD : CF_SENSOR_ABSENT;
			sensor->sixteenths = 25 * 16;
			make_rom(sensor->rom, unique, i, n);
		}
		for (int n = 0; n < CF_SCAB_PINS; n++)
			scab->saved.pins[n].mode = CF_PIN_HI_Z;
		scab->pins[ONE_WIRE_PIN].input = CF_HIGH;
	}
}

void cf_scab_sample(struct cf_scab *scab)
{
	for (int i = 0; i < CF_SCAB_PINS; i++)
		cf_pin_sample(&scab->pins[i], &scab->now.pins[i]);
}

void cf_cooling_reset(struct cf *cf)
{
	cf->searched_ms = sim_now_ms(cf->sim);
	for (struct cf_scab *scab = cf->scabs; scab < cf->scabs + CF_SCABS; scab++) {
		scab->now = scab->saved;
		scab->tripped = false;
		scab->fed_ms = sim_now_ms(cf->sim);
		scab->tach_read_ms = 0;
		for (int i = 0; i < CF_FANS; i++) {
			scab->fans[i].demand = scab->now.fans[i].automatic.max;
			memset(scab->fans[i].tach, 0, sizeof(scab->fans[i].tach));
		}
		cf_scab_sample(scab);
	}
}

enum cf_sensor_state cf_sensor_state(const struct cf_scab *scab, int slot)
{
	if (scab->now.pins[ONE_WIRE_PIN].mode & CF_PIN_USER)
		return CF_SENSOR_ABSENT;
	return scab->sensors[slot].state;
}

int cf_fan_power(const struct cf_scab *scab, int fan)
{
	if (scab->tripped && scab->now.failsafe_mask & BIT(fan))
		return 100;
	return scab->now.fans[fan].power;
}

static int fan_rpm(const struct cf_scab *scab, int fan)
{
	int full = scab->fans[fan].full_rpm;

	return full < 0 ? full : full * cf_fan_power(scab, fan) / 100;
}

static void measure(struct cf_fan *fan, int rpm)
{
	int64_t pulses_a_minute = (int64_t)rpm * fan->pulses;
	int64_t cycles = MIN(pulses_a_minute * WINDOW_TICKS / TICKS_A_MINUTE,
			     CYCLES_UNKNOWN - 1 - UNCOUNTED_CYCLES);

	if (rpm <= 0) {
		fan->tach[0] = rpm ? CYCLES_UNKNOWN : 0;
		put_le16(fan->tach + 1, 0);
	} else {
		fan->tach[0] = cycles + UNCOUNTED_CYCLES;
		put_le16(fan->tach + 1, TICKS_A_MINUTE * cycles / pulses_a_minute);
	}
}

static bool tachometers_asleep(struct cf *cf, const struct cf_scab *scab)
{
	return cf->config.tach_sleep &&
	       (!scab->tach_read_ms || sim_now_ms(cf->sim) - scab->tach_read_ms > TACH_SLEEP_MS);
}

/* Until they have been awake for a while, they repeat what they last said. */
void cf_read_tachometers(struct cf *cf, struct cf_scab *scab)
{
	int64_t now_ms = sim_now_ms(cf->sim);

	if (tachometers_asleep(cf, scab))
		scab->woken_ms = now_ms;
	scab->tach_read_ms = now_ms;
	for (int i = 0; i < CF_FANS; i++) {
		if (!cf->config.tach_sleep || now_ms - scab->woken_ms >= TACH_SETTLE_MS)
			measure(&scab->fans[i], fan_rpm(scab, i));
		cf_put_bytes(cf, scab->fans[i].tach, sizeof(scab->fans[i].tach));
	}
}

static int responsiveness(struct cf *cf, const struct cf_fan_setting *fan)
{
	return MIN(fan->automatic.options >> cf->config.responsiveness_bit, MAX_RESPONSIVENESS);
}

/* The datasheet gives no rate; this moves by responsiveness + 1 percent a second. */
static void regulate(struct cf *cf, struct cf_scab *scab, int index, int64_t elapsed_ms)
{
	struct cf_fan_setting *fan = &scab->now.fans[index];
	int excess = scab->sensors[fan->automatic.sensor].sixteenths -
		     (fan->automatic.target - CF_AUTO_ZERO_CELSIUS) * 16;
	double step = (responsiveness(cf, fan) + 1) * (double)elapsed_ms / 1000;
	double demand = scab->fans[index].demand;

	if (cf_sensor_state(scab, fan->automatic.sensor) != CF_SENSOR_GOOD)
		demand = fan->automatic.max;
	else if (excess)
		demand += excess > 0 ? step : -step;
	demand = MIN(MAX(demand, 0), fan->automatic.max);
	scab->fans[index].demand = demand;
	if (demand >= fan->automatic.min)
		fan->power = (uint8_t)demand;
	else
		fan->power = fan->automatic.options & CF_AUTO_MAY_STOP ? 0 : fan->automatic.min;
}

void cf_cooling_tick(struct cf *cf, int64_t elapsed_ms)
{
	for (struct cf_scab *scab = cf->scabs; scab < cf->scabs + cf->config.fbscabs; scab++) {
		int64_t unfed_ms = sim_now_ms(cf->sim) - scab->fed_ms;

		if (scab->now.failsafe_mask && !scab->tripped &&
		    unfed_ms > (int64_t)scab->now.failsafe_eighths * EIGHTH_MS) {
			scab->tripped = true;
			scab->trips++;
		}
		for (int i = 0; i < CF_FANS; i++)
			if (scab->now.fans[i].automatic.options & CF_AUTO_ENABLED)
				regulate(cf, scab, i, elapsed_ms);
	}
}

static struct cf_scab *scab_argument(struct cf *cf, struct sim_request *req)
{
	return &cf->scabs[sim_arg_int(req, 0, 0, CF_SCABS - 1)];
}

static struct cf_sensor *sensor_argument(struct cf *cf, struct sim_request *req)
{
	return &scab_argument(cf, req)->sensors[sim_arg_int(req, 1, 0, CF_SENSORS - 1)];
}

static void do_temp(void *owner, struct sim_request *req)
{
	struct cf_sensor *sensor = sensor_argument(owner, req);
	int fault = sim_choice("crc|absent|unread", req->argv[2]);
	double sixteenths = fault < 0 ? sim_arg_real(req, 2, -128, 127.9375) * 16 : 0;

	if (req->failed)
		return;
	sensor->state = CF_SENSOR_CRC + fault;
	if (fault < 0)
		sensor->sixteenths = (int)(sixteenths + (sixteenths < 0 ? -0.5 : 0.5));
}

static void do_rom(void *owner, struct sim_request *req)
{
	struct cf_sensor *sensor = sensor_argument(owner, req);
	uint8_t rom[sizeof(sensor->rom)];

	if (sim_arg_hex(req, 2, rom, sizeof(rom)) != sizeof(rom))
		sim_fail(req, "a ROM ID has 16 hex digits");
	if (!req->failed)
		memcpy(sensor->rom, rom, sizeof(rom));
}

static void do_fan(void *owner, struct sim_request *req)
{
	struct cf_fan *fan = &scab_argument(owner, req)->fans[sim_arg_int(req, 1, 0, CF_FANS - 1)];
	int rpm = strcmp(req->argv[2], "unknown") ? sim_arg_int(req, 2, 0, 30000) : -1;
	int pulses = req->argc > 3 ? sim_arg_int(req, 3, 1, 4) : fan->pulses;

	if (req->failed)
		return;
	fan->full_rpm = rpm;
	fan->pulses = pulses;
}

static void do_fbscab(void *owner, struct sim_request *req)
{
	enum { SILENT, ANSWER, SERIAL };
	struct cf_scab *scab = scab_argument(owner, req);
	int action = sim_arg_choice(req, 1, "silent|answer|serial");

	if (action == SERIAL && (req->argc < 3 || strlen(req->argv[2]) >= sizeof(scab->serial)))
		sim_fail(req, "give a serial number of at most 16 bytes");
	if (req->failed)
		return;
	if (action == SERIAL) {
		memset(scab->serial, 0, sizeof(scab->serial));
		memcpy(scab->serial, req->argv[2], strlen(req->argv[2]));
	} else {
		scab->silent = action == SILENT;
	}
}

const struct sim_control cf_cooling_controls[] = {
	{ "temp", "SCAB SLOT CELSIUS|crc|absent|unread", 3, 3, do_temp },
	{ "rom", "SCAB SLOT HEX", 3, 3, do_rom },
	{ "fan", "SCAB FAN RPM|unknown [PULSES]", 3, 4, do_fan },
	{ "fbscab", "SCAB silent|answer|serial [TEXT]", 2, 3, do_fbscab },
	{}
};

static void fan_status(struct cf *cf, const struct cf_scab *scab, int index, struct json *j)
{
	const struct cf_fan_setting *fan = &scab->now.fans[index];

	json_object(j, NULL);
	json_int(j, "power", cf_fan_power(scab, index));
	json_int(j, "rpm", fan_rpm(scab, index));
	json_int(j, "glitch", fan->glitch);
	json_bool(j, "failsafe", scab->now.failsafe_mask & BIT(index));
	json_bool(j, "auto", fan->automatic.options & CF_AUTO_ENABLED);
	json_bool(j, "may_stop", fan->automatic.options & CF_AUTO_MAY_STOP);
	json_int(j, "responsiveness", responsiveness(cf, fan));
	json_int(j, "sensor", fan->automatic.sensor);
	json_int(j, "target", fan->automatic.target - CF_AUTO_ZERO_CELSIUS);
	json_int(j, "min", fan->automatic.min);
	json_int(j, "max", fan->automatic.max);
	json_object_end(j);
}

static void scab_status(struct cf *cf, const struct cf_scab *scab, struct json *j)
{
	static const char *const states[] = { "good", "crc", "absent", "unread" };

	json_object(j, NULL);
	json_string(j, "serial", scab->serial);
	json_int(j, "failsafe_ms", (int64_t)scab->now.failsafe_eighths * EIGHTH_MS);
	json_bool(j, "failsafe_tripped", scab->tripped);
	json_int(j, "failsafe_trips", scab->trips);
	json_bool(j, "tach_asleep", tachometers_asleep(cf, scab));
	json_array(j, "fans");
	for (int i = 0; i < CF_FANS; i++)
		fan_status(cf, scab, i, j);
	json_array_end(j);
	json_array(j, "sensors");
	for (int i = 0; i < CF_SENSORS; i++) {
		json_object(j, NULL);
		json_string(j, "state", states[cf_sensor_state(scab, i)]);
		json_real(j, "celsius", scab->sensors[i].sixteenths / 16.0);
		json_hex(j, "rom", scab->sensors[i].rom, sizeof(scab->sensors[i].rom));
		json_object_end(j);
	}
	json_array_end(j);
	cf_pins_status(j, scab->pins, scab->now.pins, CF_SCAB_PINS);
	json_object_end(j);
}

void cf_cooling_status(struct cf *cf, struct json *j)
{
	json_array(j, "fbscabs");
	for (int i = 0; i < cf->config.fbscabs; i++)
		scab_status(cf, &cf->scabs[i], j);
	json_array_end(j);
}
