// SPDX-License-Identifier: GPL-2.0-only
/* Identity, sensors, the clock and sound. */
#include <string.h>
#include <time.h>

#include "pdscreen/pdscreen.h"

#define FWREV_SIZE	14
#define START_TIME	1704067200LL	/* 2024-01-01 */
#define CENTURY		100		/* 2000, in a struct tm */
#define LIGHT_UNREADY	(-1)
#define NOTE_NAMES	"CcDdEFfGgAaBP"	/* P, a pause, is only in the datasheet's example */
#define NOTE_LENGTH	0x0f
#define MS_PER_MINUTE	60000
#define UNITS_PER_BEAT	4		/* a guess */

static void set_clock(struct pd *p, int64_t seconds)
{
	p->clock_offset_ms = seconds * 1000 - sim_now_ms(p->sim);
}

static time_t read_clock(struct pd *p)
{
	return (sim_now_ms(p->sim) + p->clock_offset_ms) / 1000;
}

void pd_board_init(struct pd *p)
{
	p->centidegrees = 2500;
	p->lux = 100;
	set_clock(p, START_TIME);
}

static bool playing(struct pd *p)
{
	return sim_now_ms(p->sim) < p->s.playing_until_ms;
}

void pd_board_status(struct pd *p, struct json *j)
{
	json_int(j, "time", read_clock(p));
	json_hex(j, "rtc_ram", p->rtc_ram, sizeof(p->rtc_ram));
	json_int(j, "bpm", p->s.bpm);
	json_bool(j, "playing", playing(p));
}

static void do_temp(void *owner, struct sim_request *req)
{
	double value = 100 * sim_arg_real(req, 0, -327, 327);
	struct pd *p = owner;

	if (!req->failed)
		p->centidegrees = (int)(value + (value < 0 ? -0.5 : 0.5));
}

static void do_light(void *owner, struct sim_request *req)
{
	int lux = strcmp(req->argv[0], "unready") ? sim_arg_int(req, 0, 0, 65535) : LIGHT_UNREADY;
	struct pd *p = owner;

	if (!req->failed)
		p->lux = lux;
}

static void do_rtc(void *owner, struct sim_request *req)
{
	int state = sim_choice("ok|error", req->argv[0]);
	double seconds = state < 0 ? sim_arg_real(req, 0, 946684800, 4102444799) : 0;
	struct pd *p = owner;

	if (state >= 0)
		p->rtc_broken = state;
	else if (!req->failed)
		set_clock(p, (int64_t)seconds);
}

const struct sim_control pd_board_controls[] = {
	{ "temp", "CELSIUS", 1, 1, do_temp },
	{ "light", "LUX|unready", 1, 1, do_light },
	{ "rtc", "UNIX_TIME|ok|error", 1, 1, do_rtc },
	{}
};

static int fwrev(struct pd *p, const struct pd_call *call)
{
	uint8_t text[FWREV_SIZE];

	memset(text, ' ', sizeof(text));
	memcpy(text, p->config.fwrev, strnlen(p->config.fwrev, sizeof(text)));
	return pd_reply_counted(p, call, text, sizeof(text), false);
}

static int apiver(struct pd *p, const struct pd_call *call)
{
	return pd_reply_numbers(p, call, "2", (uint32_t[]){ p->config.api_version });
}

static int screen_info(struct pd *p, const struct pd_call *call)
{
	return pd_reply_numbers(p, call, "22", (uint32_t[]){ PD_WIDTH, PD_HEIGHT });
}

static int get_tick(struct pd *p, const struct pd_call *call)
{
	return pd_reply_numbers(p, call, "4", (uint32_t[]){ sim_now_ms(p->sim) - p->s.boot_ms });
}

static int cpu_reset(struct pd *p, const struct pd_call *call __maybe_unused)
{
	sim_restart(p->sim);
	return PD_OK;
}

static int get_temp(struct pd *p, const struct pd_call *call)
{
	return pd_reply_numbers(p, call, "2", (uint32_t[]){ p->centidegrees });
}

static int get_light(struct pd *p, const struct pd_call *call)
{
	return pd_reply_numbers(p, call, "12", (uint32_t[]){ p->lux != LIGHT_UNREADY, p->lux });
}

static int get_time(struct pd *p, const struct pd_call *call)
{
	time_t now = read_clock(p);
	struct tm t;

	gmtime_r(&now, &t);
	return pd_reply_numbers(p, call, "1111111", (uint32_t[]){
		!p->rtc_broken, t.tm_year % CENTURY, t.tm_mon + 1, t.tm_mday, t.tm_hour, t.tm_min,
		t.tm_sec });
}

static int set_time(struct pd *p, const struct pd_call *call)
{
	const int *arg = call->arg;
	struct tm t = {
		.tm_year = CENTURY + arg[0], .tm_mon = arg[1] - 1, .tm_mday = arg[2],
		.tm_hour = arg[3], .tm_min = arg[4], .tm_sec = arg[5],
	};
	time_t seconds = timegm(&t);

	/* timegm() has carried over whatever was out of range. */
	if (arg[0] >= CENTURY || t.tm_mon != arg[1] - 1 || t.tm_mday != arg[2] ||
	    t.tm_hour != arg[3] || t.tm_min != arg[4] || t.tm_sec != arg[5])
		return pd_refuse(p, call, "there is no such time");
	set_clock(p, seconds);
	return PD_OK;
}

static int use_rtc_ram(struct pd *p, const struct pd_call *call)
{
	uint8_t reply[2 + sizeof(p->rtc_ram)] = {};
	size_t start = call->arg[0], len = call->arg[1];
	bool fits = start < sizeof(p->rtc_ram) && start + len <= sizeof(p->rtc_ram);

	if (!fits)
		pd_refuse(p, call, "the clock has 64 bytes");
	if (call->command->flags & HAS_DATA) {
		if (fits)
			memcpy(p->rtc_ram + start, call->data, len);
		return PD_OK;
	}
	if (fits && !p->rtc_broken) {
		reply[0] = true;
		reply[1] = len;
		memcpy(reply + 2, p->rtc_ram + start, len);
	}
	return pd_reply_counted(p, call, reply, 2 + reply[1], false);
}

static int note_bpm(struct pd *p, const struct pd_call *call)
{
	p->s.bpm = call->arg[0];
	return PD_OK;
}

static int note_status(struct pd *p, const struct pd_call *call)
{
	return pd_reply_numbers(p, call, "1", (uint32_t[]){ playing(p) });
}

static int note_play(struct pd *p, const struct pd_call *call)
{
	int64_t units = 0;

	if (p->config.note_play_answers)
		pd_reply_result(p, call, PD_OK);
	for (size_t i = 0; i < call->len; i += 2) {
		if (call->len % 2 || !call->data[i] || !strchr(NOTE_NAMES, call->data[i]))
			return pd_refuse(p, call, "a note is a letter and a byte");
		units += call->data[i + 1] & NOTE_LENGTH;
	}
	p->s.playing_until_ms = sim_now_ms(p->sim) +
				units * MS_PER_MINUTE / UNITS_PER_BEAT / MAX(p->s.bpm, 1);
	pd_log(&p->log, call);
	return PD_OK;
}

const struct pd_command pd_board_commands[] = {
	{ "fwrev", "", 0, .run = fwrev },
	{ "apiver", "", 0, .run = apiver },
	{ "screen_info", "", 0, .run = screen_info },
	{ "get_tick", "", 0, .run = get_tick },
	{ "cpu_reset", "", ACKED, .run = cpu_reset },
	{ "get_temp", "", 0, .run = get_temp },
	{ "get_light", "", 0, .run = get_light },
	{ "get_time", "", 0, .run = get_time },
	{ "set_time", "bbbbbb", ACKED, .run = set_time },
	{ "get_rtcram", "bb", 0, .run = use_rtc_ram },
	{ "set_rtcram", "bb", ACKED | HAS_DATA, .run = use_rtc_ram },
	{ "note_bpm", "b", ACKED, .run = note_bpm },
	{ "note_status", "", 0, .run = note_status },
	{ "note_play", "b", HAS_DATA, .run = note_play },
	{}
};
