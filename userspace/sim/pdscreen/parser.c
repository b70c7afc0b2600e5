// SPDX-License-Identifier: GPL-2.0-only
/* A request is a name, a semicolon and binary arguments. Only silence ends a broken one. */
#include <ctype.h>
#include <string.h>

#include "pdscreen/pdscreen.h"

/* A longer gap between ticks means that the simulator, not the host, was held up. */
#define TICK_GAP_MS 25

enum { NAMES_BOTH, NAMES_REFERENCE, NAMES_OTHER };

static const struct pd_command *const tables[] = {
	pd_screen_commands, pd_picture_commands, pd_touch_commands, pd_draw_commands,
	pd_board_commands, pd_flash_commands, pd_text_commands, pd_firmware_commands,
	pd_barcode_commands, pd_printer_commands,
};

/* b, s and l have 1, 2 and 4 bytes; c is a colour; a digit is a byte up to that value. */
static size_t field_size(char letter)
{
	if (letter == 'l' || letter == 'c')
		return 4;
	return letter == 's' ? 2 : 1;
}

static bool is_named(const char *name, const uint8_t *bytes, size_t len)
{
	return name && strlen(name) == len && !memcmp(name, bytes, len);
}

static const struct pd_command *find(const struct pd *p, const uint8_t *bytes, size_t len)
{
	for (size_t i = 0; i < ARRAY_SIZE(tables); i++) {
		for (const struct pd_command *c = tables[i]; c->name; c++) {
			if (is_named(c->name, bytes, len))
				return c->alias && p->config.names == NAMES_OTHER ? NULL : c;
			if (is_named(c->alias, bytes, len))
				return p->config.names == NAMES_REFERENCE ? NULL : c;
		}
	}
	return NULL;
}

int pd_refuse(struct pd *p, const struct pd_call *call, const char *why)
{
	sim_violation(p->sim, "argument", "%s: %s", call->command->name, why);
	return PD_INVALID;
}

static void reset(struct pd_parser *parser, bool discarding)
{
	parser->command = NULL;
	parser->len = 0;
	parser->discarding = discarding;
}

static void discard(struct pd *p)
{
	sim_count(p->sim, "junk_bytes", (int64_t)p->s.parser.len);
	reset(&p->s.parser, true);
}

static size_t crc_size(const struct pd *p, const struct pd_command *command)
{
	return command->flags & HAS_CRC && p->s.use_crc ? PD_CRC_SIZE : 0;
}

static void identify(struct pd *p, struct pd_parser *parser)
{
	char name[24] = "";

	parser->name_len = parser->len;
	parser->command = find(p, parser->bytes, parser->len - 1);
	if (parser->command) {
		parser->header_len = parser->len + crc_size(p, parser->command);
		for (const char *letter = parser->command->args; *letter; letter++)
			parser->header_len += field_size(*letter);
		return;
	}
	for (size_t i = 0; i < MIN(parser->len, sizeof(name) - 1); i++)
		name[i] = isprint(parser->bytes[i]) ? (char)parser->bytes[i] : '?';
	sim_violation(p->sim, "command", "'%s' is not a command", name);
	discard(p);
}

static void unpack(struct pd *p, struct pd_parser *parser)
{
	const struct pd_command *command = parser->command;
	const uint8_t *at = parser->bytes + parser->name_len + crc_size(p, command);
	struct pd_call *call = &parser->call;

	*call = (struct pd_call){ .command = command, .header = at };
	for (const char *letter = command->args; *letter; letter++) {
		uint32_t value = 0;

		for (size_t i = 0; i < field_size(*letter); i++)
			value |= (uint32_t)*at++ << 8 * i;
		call->arg[call->count++] = (int)value;
	}
	call->data = at;
	call->len = command->flags & HAS_DATA ? (uint32_t)call->arg[call->count - 1] : 0;
	call->request_len = parser->header_len + call->len;
}

static int check(struct pd *p, const struct pd_call *call)
{
	size_t covered = call->data + call->len - call->header;

	if (crc_size(p, call->command) &&
	    get_le32(call->header - PD_CRC_SIZE) != pd_crc(p, call->header, covered)) {
		sim_count(p->sim, "crc_errors", 1);
		sim_violation(p->sim, "crc", "%s: the CRC is wrong", call->command->name);
		return PD_BAD_CRC;
	}
	for (int i = 0; i < call->count; i++) {
		char letter = call->command->args[i];

		if (!isdigit(letter) || call->arg[i] <= letter - '0')
			continue;
		sim_violation(p->sim, "argument", "%s: argument %d is %d, not 0 to %c",
			      call->command->name, i + 1, call->arg[i], letter);
		return PD_INVALID;
	}
	return PD_OK;
}

static void execute(struct pd *p, const struct pd_call *call)
{
	const struct pd_command *command = call->command;
	int result;

	sim_trace(p->sim, command->name, call->header, call->data + call->len - call->header);
	if (!sim_command(p->sim, command->name))
		return;
	result = check(p, call);
	if (result == PD_OK)
		result = command->run(p, call);
	if (command->flags & (ACKED | CAN_FAIL))
		pd_reply_result(p, call, command->flags & CAN_FAIL ? result : PD_OK);
}

static void take(struct pd *p, struct pd_parser *parser, uint8_t byte)
{
	if (parser->len == PD_BUFFER) {
		sim_violation(p->sim, "overrun", "%s: the request is longer than %d bytes",
			      parser->command ? parser->command->name : "no command", PD_BUFFER);
		discard(p);
	}
	if (parser->discarding) {
		sim_count(p->sim, "junk_bytes", 1);
		return;
	}
	parser->bytes[parser->len++] = byte;
	if (!parser->command && byte == ';')
		identify(p, parser);
	if (!parser->command || parser->len < parser->header_len)
		return;
	if (parser->len == parser->header_len)
		unpack(p, parser);
	if (parser->len == parser->call.request_len) {
		reset(parser, false);
		execute(p, &parser->call);
	}
}

static void time_out(struct pd *p)
{
	struct pd_parser *parser = &p->s.parser;

	if (parser->len) {
		sim_count(p->sim, "stream_timeouts", 1);
		sim_count(p->sim, "junk_bytes", (int64_t)parser->len);
	}
	if (parser->command && parser->command->flags & HAS_CRC)
		sim_send(p->sim, (uint8_t[]){ 'e', PD_TIMEOUT, '\n' }, 3);
	reset(parser, false);
}

/* An emulated host may stall at any moment, and the rest will look like a command. */
static void stall(struct pd *p)
{
	if (p->s.parser.len)
		sim_excuse(p->sim);
	time_out(p);
}

void pd_parser_tick(struct pd *p)
{
	p->s.parser.tick_ms = sim_now_ms(p->sim);
	if (p->s.parser.tick_ms >= p->s.parser.deadline_ms)
		stall(p);
}

void pd_receive(void *state, const uint8_t *data, size_t len)
{
	struct pd *p = state;
	struct pd_parser *parser = &p->s.parser;
	int64_t now_ms = sim_now_ms(p->sim);
	int64_t silence_ns = sim_link_ns(p->sim) - sim_wire_ns(p->sim, len) - parser->link_ns;

	if (silence_ns >= p->config.command_timeout_ms * NS_PER_MS)
		time_out(p);
	else if (now_ms >= parser->deadline_ms && now_ms - parser->tick_ms <= TICK_GAP_MS)
		stall(p);
	parser->link_ns = sim_link_ns(p->sim);
	parser->deadline_ms = sim_deadline_ms(p->sim, p->config.command_timeout_ms);
	for (size_t i = 0; i < len && !sim_misses(p->sim, len - i); i++)
		take(p, parser, data[i]);
}
