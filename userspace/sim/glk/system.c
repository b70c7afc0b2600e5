// SPDX-License-Identifier: GPL-2.0-only
/* The link, lights, outputs, buzzer, locks and small memories. */
#include <string.h>

#include "glk/glk.h"

#define MIN_BAUD	300
#define MAX_BAUD	1000000
#define MAX_DELAY_MS	2000
#define MS_PER_MINUTE	60000
#define VERSION_8_0	0x80
#define LOCK_RESERVED	0x07

static bool use_baud(struct glk *g, int baud)
{
	g->now.baud = baud;
	sim_port(g->sim)->baud = baud;
	return true;
}

static bool change_baud(struct glk *g, const struct glk_call *call)
{
	if (call->arg[0] < MIN_BAUD || call->arg[0] > MAX_BAUD)
		return glk_refuse(g, call, "the rate is out of range");
	return use_baud(g, call->arg[0]);
}

static bool change_speed(struct glk *g, const struct glk_call *call)
{
	static const int speeds[][2] = {
		{ 207, 9600 }, { 138, 14400 }, { 103, 19200 }, { 68, 28800 },
		{ 51, 38400 }, { 34, 57600 }, { 25, 76800 }, { 16, 115200 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(speeds); i++)
		if (speeds[i][0] == call->arg[0])
			return use_baud(g, speeds[i][1]);
	return glk_refuse(g, call, "the speed is not in the manual's table");
}

static bool change_address(struct glk *g, const struct glk_call *call)
{
	if (!call->arg[0] || call->arg[0] % 2)
		return glk_refuse(g, call, "the address must be even and not 0");
	g->now.i2c_address = call->arg[0];
	sim_port(g->sim)->i2c_address = call->arg[0] / 2;
	return true;
}

static bool flow_on(struct glk *g, const struct glk_call *call)
{
	if (!call->arg[0] || call->arg[0] >= call->arg[1] || call->arg[1] >= glk_buffer_size(g))
		return glk_refuse(g, call, "0 < full < empty < the buffer's size must hold");
	g->now.flow.mode = FLOW_SOFTWARE;
	memcpy(g->now.flow.free, call->arg, sizeof(g->now.flow.free));
	return true;
}

static bool echo(struct glk *g, const struct glk_call *call)
{
	glk_reply(g, call->data, call->len);
	return true;
}

static bool delay(struct glk *g, const struct glk_call *call)
{
	struct glk_buffer *b = &g->s.buffer;
	int64_t now_ms = sim_now_ms(g->sim);

	if (call->arg[0] > MAX_DELAY_MS)
		return glk_refuse(g, call, "the longest delay is 2000 ms");
	b->stall_ns += call->arg[0] * NS_PER_MS;
	b->delayed_until_ms = MAX(b->delayed_until_ms, now_ms) + call->arg[0];
	return true;
}

static bool reset(struct glk *g, const struct glk_call *call __maybe_unused)
{
	g->announce_reset = true;
	sim_restart(g->sim);
	return true;
}

static int with_bit(int mask, int number, bool on)
{
	return (int)(on ? mask | BIT(number - 1) : mask & ~BIT(number - 1));
}

static bool set_output(struct glk *g, const struct glk_call *call)
{
	g->now.outputs = with_bit(g->now.outputs, call->arg[0], call->command->value);
	return true;
}

static bool can_save(const struct glk *g)
{
	return !g->config.hardware_lock && !(g->now.lock & LOCK_SETTINGS);
}

static bool set_startup_output(struct glk *g, const struct glk_call *call)
{
	if (can_save(g))
		g->saved.outputs = with_bit(g->saved.outputs, call->arg[0], call->arg[1]);
	return true;
}

void glk_beep(struct glk *g, int hz, int ms)
{
	if (g->beep_count == GLK_MAX_BEEPS)
		memmove(g->beeps, g->beeps + 1, --g->beep_count * sizeof(*g->beeps));
	g->beeps[g->beep_count][0] = hz;
	g->beeps[g->beep_count++][1] = ms;
	sim_count(g->sim, "beeps", 1);
}

static bool buzz(struct glk *g, const struct glk_call *call)
{
	glk_beep(g, call->arg[0], call->arg[1]);
	if (g->config.buzz_blocks)
		sim_stall(g->sim, call->arg[1]);
	return true;
}

static bool switch_backlight(struct glk *g, const struct glk_call *call)
{
	int64_t ms = (int64_t)call->arg[0] * MS_PER_MINUTE;

	g->now.backlight_on = call->command->value;
	g->s.backlight_off_ms = ms ? sim_now_ms(g->sim) + ms : 0;
	return true;
}

/* Saying what is already so is taken to cost no write. */
static bool set_remember(struct glk *g, const struct glk_call *call)
{
	g->now.remember = call->arg[0];
	return g->now.remember != g->saved.remember;
}

static bool set_lock(struct glk *g, const struct glk_call *call)
{
	if (call->arg[0] & LOCK_RESERVED)
		return glk_refuse(g, call, "bits 0 to 2 are reserved");
	g->now.lock = call->arg[0];
	return true;
}

static bool read_customer_data(struct glk *g, const struct glk_call *call __maybe_unused)
{
	glk_reply(g, g->saved.customer_data, sizeof(g->saved.customer_data));
	return true;
}

static bool use_scratchpad(struct glk *g, const struct glk_call *call)
{
	if (call->arg[0] + call->arg[1] > (int)sizeof(g->s.scratchpad))
		return glk_refuse(g, call, "the scratchpad has 256 bytes");
	if (call->command->flags & QUERY)
		glk_reply(g, g->s.scratchpad + call->arg[0], call->arg[1]);
	else
		memcpy(g->s.scratchpad + call->arg[0], call->data, call->len);
	return true;
}

static bool read_version(struct glk *g, const struct glk_call *call __maybe_unused)
{
	glk_reply_byte(g, g->config.version_byte ?: VERSION_8_0 + g->config.firmware);
	return true;
}

static bool read_type(struct glk *g, const struct glk_call *call __maybe_unused)
{
	glk_reply_byte(g, g->config.type_byte ?: g->config.type);
	return true;
}

const struct glk_command glk_system_commands[] = {
	{ 57, V8_0, "b", ALWAYS_SAVED | SERIAL_ONLY | MOVES_PORT, .run = change_speed,
	  FIELD(baud) },
	{ 164, V8_0, "l", ALWAYS_SAVED | SERIAL_ONLY | MOVES_PORT, .run = change_baud,
	  FIELD(baud) },
	{ 51, V8_0, "b", ALWAYS_SAVED | MOVES_PORT, .run = change_address, FIELD(i2c_address) },
	{ 160, V8_0, "1", REMEMBERED, FIELD(protocol) },
	{ 63, V8_0, "2", REMEMBERED, FIELD(flow.mode) },
	{ 62, V8_0, "3", REMEMBERED, FIELD(flow_trigger) },
	{ 58, V8_0, "bb", REMEMBERED | SERIAL_ONLY, .run = flow_on, FIELD(flow) },
	{ 59, V8_0, "", REMEMBERED, FIELD(flow.mode), .value = FLOW_NONE },
	{ 60, V8_0, "bb", REMEMBERED, FIELD(flow_codes) },
	{ 255, V8_3, "s", QUERY, .run = echo, .tail = TAIL_COUNTED },
	{ 251, V8_3, "s", 0, .run = delay },
	{ 253, V8_4, "", 0, .run = reset, .suffix = "MOun" },

	{ 87, V8_0, "o", 0, .run = set_output, .value = true },
	{ 86, V8_0, "o", 0, .run = set_output, .value = false },
	{ 195, V8_0, "o1", ALWAYS_SAVED, .run = set_startup_output },
	{ 187, V8_0, "ss", 0, .run = buzz },
	{ 188, V8_3, "ss", REMEMBERED, FIELD(bell) },
	{ 182, V8_4, "ss", REMEMBERED, FIELD(input_beep) },

	{ 66, V8_0, "b", REMEMBERED, .run = switch_backlight, FIELD(backlight_on), .value = true },
	{ 70, V8_0, "", REMEMBERED, .run = switch_backlight, FIELD(backlight_on), .value = false },
	{ 153, V8_0, "b", REMEMBERED, FIELD(brightness) },
	{ 152, V8_0, "b", ALWAYS_SAVED, FIELD(brightness) },
	{ 80, V8_0, "b", REMEMBERED, FIELD(contrast) },
	{ 145, V8_0, "b", ALWAYS_SAVED, FIELD(contrast) },

	{ 147, V8_0, "1", ALWAYS_SAVED, .run = set_remember, FIELD(remember) },
	{ 202, V8_0, "b", IS_LOCK, .run = set_lock, .suffix = "\xf5\xa0" },
	{ 203, V8_0, "b", IS_LOCK | ALWAYS_SAVED, .run = set_lock, .suffix = "\xf5\xa0",
	  FIELD(lock) },
	{ 52, V8_0, "", ALWAYS_SAVED, FIELD(customer_data), .tail = TAIL_FIELD },
	{ 53, V8_0, "", QUERY, .run = read_customer_data },
	{ 204, V8_3, "ss", 0, .run = use_scratchpad, .tail = TAIL_COUNTED },
	{ 205, V8_3, "ss", QUERY, .run = use_scratchpad },
	{ 54, V8_0, "", QUERY, .run = read_version },
	{ 55, V8_0, "", QUERY, .run = read_type },
	{}
};
