// SPDX-License-Identifier: GPL-2.0-only
/* Packets: finding them in the host's bytes, dispatching them, and answering. */
#include <stdarg.h>
#include <string.h>

#include "crystalfontz/cf.h"

#define CRC_POLYNOMIAL	0x8408
#define LAST_COMMAND	63

static const struct cf_command *const common_commands[] = {
	cf_system_commands, cf_panel_commands, cf_gpio_commands, cf_scab_commands,
	cf_file_commands, NULL
};

static unsigned int crc16(const uint8_t *data, size_t len)
{
	static uint16_t table[256];
	unsigned int crc = 0xffff;

	for (unsigned int byte = 0; !table[255]; byte++) {
		unsigned int value = byte;

		for (int bit = 0; bit < 8; bit++)
			value = value >> 1 ^ (value & 1 ? CRC_POLYNOMIAL : 0);
		table[byte] = value;
	}
	while (len--)
		crc = crc >> 8 ^ table[(crc ^ *data++) & 0xff];
	return crc ^ 0xffff;
}

size_t cf_frame(uint8_t *packet, int type, const uint8_t *data, size_t len)
{
	packet[0] = type;
	packet[1] = len;
	memcpy(packet + 2, data, len);
	put_le16(packet + 2 + len, crc16(packet, 2 + len));
	return len + CF_OVERHEAD;
}

static unsigned int own_options(struct cf *cf)
{
	return cf->now.interfaces[sim_port(cf->sim)->bus][0];
}

void cf_report(struct cf *cf, int code, const uint8_t *data, size_t len)
{
	uint8_t packet[CF_MAX_DATA + CF_OVERHEAD];

	if (own_options(cf) & CF_REPORTS && !sim_port(cf->sim)->disabled && !cf->bootloader)
		sim_send(cf->sim, packet, cf_frame(packet, CF_REPORT | code, data, len));
}

int cf_put_bytes(struct cf *cf, const void *data, size_t len)
{
	len = MIN(len, (size_t)(CF_MAX_DATA - cf->reply_len));
	memcpy(cf->reply + cf->reply_len, data, len);
	cf->reply_len += (int)len;
	return CF_OK;
}

void cf_put(struct cf *cf, unsigned int byte)
{
	cf_put_bytes(cf, &(uint8_t){ byte }, 1);
}

void cf_put16(struct cf *cf, unsigned int value)
{
	cf_put(cf, value);
	cf_put(cf, value >> 8);
}

void cf_put32(struct cf *cf, uint32_t value)
{
	cf_put16(cf, value);
	cf_put16(cf, value >> 16);
}

void cf_finish(struct cf *cf, int result)
{
	uint8_t packet[sizeof(cf->reply) + CF_OVERHEAD];
	int len;

	if (result != CF_OK) {
		sim_count(cf->sim, "errors", 1);
		if (!(own_options(cf) & (CF_ERRORS | CF_ALL_ERRORS)))
			return;
		cf->reply_type = CF_ERROR | cf->code;
		cf->reply_len = 0;
		if (cf->sub != CF_NO_SUB && !cf->config.short_errors)
			cf_put(cf, cf->sub);
		cf_put(cf, sim_port(cf->sim)->bus);
		cf_put(cf, result);
		if (cf->config.option_bit5 && !(own_options(cf) & CF_OPTION_BIT5))
			cf->reply_len = 0;
	} else if (cf->config.replies_need_reports && !(own_options(cf) & CF_REPORTS)) {
		return;
	}
	cf->reply[cf->reply_len] = 0;
	len = cf->reply_len + sim_take_skew(cf->sim);
	sim_reply(cf->sim, packet, cf_frame(packet, cf->reply_type, cf->reply, MAX(len, 0)),
		  cf->request_len);
	cf->request_len = 0;
}

int cf_refuse(struct cf *cf, int error, const char *format, ...)
{
	const char *kind = error == CF_E_BOUNDS ? "bounds" : "argument";
	char text[200];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	sim_violation(cf->sim, kind, "command %s: %s", cf->name, text);
	return error;
}

bool cf_outside(struct cf *cf, const char *what, int value, int min, int max)
{
	if (value >= min && value <= max)
		return false;
	cf_bad(cf, "%s is %d, not %d to %d", what, value, min, max);
	return true;
}

/* The row for this packet. *@known says whether any length would have had one. */
static const struct cf_command *lookup(const struct cf_command *const *tables, struct cf *cf,
				       int len, bool *known)
{
	for (; *tables; tables++) {
		for (const struct cf_command *row = *tables; row->run; row++) {
			if ((int)row->code != cf->code || row->sub != cf->sub)
				continue;
			*known = true;
			if (len >= row->min_len && len <= row->max_len)
				return row;
		}
	}
	return NULL;
}

static int run(struct cf *cf, const uint8_t *data, int len)
{
	bool known = false;
	const struct cf_command *row = lookup(cf->variant->commands, cf, len, &known);

	if (!row)
		row = lookup(common_commands, cf, len, &known);
	if (row)
		return row->run(cf, data, len);
	if (!known) {
		sim_violation(cf->sim, "command", "there is no command %s", cf->name);
		return CF_E_COMMAND;
	}
	sim_violation(cf->sim, "length", "command %s cannot have %d data bytes", cf->name, len);
	return CF_E_ARGUMENT;
}

static void execute(struct cf *cf, const uint8_t *packet)
{
	const uint8_t *data = packet + 2;
	int len = packet[1], result;
	bool group = packet[0] >= CF_SCAB && packet[0] <= CF_PROGRESS && len;

	cf->code = packet[0];
	cf->sub = group ? data[0] : CF_NO_SUB;
	if (group)
		snprintf(cf->name, sizeof(cf->name), "%d/%d", cf->code, cf->sub);
	else
		snprintf(cf->name, sizeof(cf->name), "%d", cf->code);
	sim_trace(cf->sim, cf->name, data, len);
	if (sim_misses(cf->sim, len + CF_OVERHEAD) || !sim_command(cf->sim, cf->name))
		return;
	cf->request_len = len + CF_OVERHEAD;
	cf->reply_type = CF_REPLY | cf->code;
	cf->reply_len = 0;
	if (group)
		cf_put(cf, cf->sub);
	result = run(cf, data, len);
	if (result != CF_LATER)
		cf_finish(cf, result);
}

void cf_begin_stream(struct cf *cf, size_t (*take)(struct cf *, const uint8_t *, size_t),
		     int limit_ms)
{
	cf->stream = take;
	cf->stream_len = 0;
	cf->stream_limit_ms = limit_ms;
	cf->stream_deadline_ms = sim_deadline_ms(cf->sim, limit_ms);
}

static void time_out(struct cf *cf)
{
	cf->stream = NULL;
	sim_count(cf->sim, "stream_timeouts", 1);
	cf_finish(cf, CF_E_TIMEOUT);
	/* The rest of the pixels may yet look like commands. */
	sim_excuse(cf->sim);
}

static size_t feed_stream(struct cf *cf, const uint8_t *data, size_t len)
{
	size_t used = cf->stream(cf, data, len);

	cf->stream_len += used;
	sim_count(cf->sim, "stream_bytes", (int64_t)used);
	if (sim_wire_ns(cf->sim, cf->stream_len) > cf->stream_limit_ms * NS_PER_MS) {
		sim_violation(cf->sim, "stream-time", "command %s: %zu bytes take over %d ms",
			      cf->name, cf->stream_len, cf->stream_limit_ms);
		if (cf->stream)
			time_out(cf);
	}
	return used;
}

static void drop(struct cf *cf, int count)
{
	cf->in_len -= count;
	memmove(cf->in, cf->in + count, cf->in_len);
}

/* Whatever is not a packet goes one byte at a time, so a packet behind it is still found. */
static void scan(struct cf *cf)
{
	while (cf->in_len) {
		bool plausible = cf->in[0] <= LAST_COMMAND &&
				 (cf->in_len < 2 || cf->in[1] <= CF_MAX_DATA);
		int size = cf->in_len < 2 ? CF_OVERHEAD : cf->in[1] + CF_OVERHEAD;

		if (cf->stream) {
			drop(cf, (int)feed_stream(cf, cf->in, cf->in_len));
		} else if (plausible && cf->in_len < size) {
			return;
		} else if (plausible && crc16(cf->in, size - 2) == get_le16(cf->in + size - 2)) {
			execute(cf, cf->in);
			drop(cf, size);
		} else {
			sim_count(cf->sim, "junk_bytes", 1);
			drop(cf, 1);
		}
	}
}

void cf_receive(void *state, const uint8_t *data, size_t len)
{
	struct cf *cf = state;

	while (len && !cf->bootloader && sim_now_ms(cf->sim) >= cf->deaf_until_ms) {
		size_t used;

		if (cf->stream) {
			used = feed_stream(cf, data, len);
		} else {
			used = MIN(len, sizeof(cf->in) - cf->in_len);
			memcpy(cf->in + cf->in_len, data, used);
			cf->in_len += (int)used;
			scan(cf);
		}
		data += used;
		len -= used;
	}
	cf->in_deadline_ms = sim_deadline_ms(cf->sim, cf->config.packet_timeout_ms);
}

void cf_packet_tick(struct cf *cf)
{
	int64_t now_ms = sim_now_ms(cf->sim);

	if (cf->stream && now_ms > cf->stream_deadline_ms)
		time_out(cf);
	while (cf->in_len && cf->config.packet_timeout_ms && now_ms > cf->in_deadline_ms) {
		sim_count(cf->sim, "junk_bytes", 1);
		drop(cf, 1);
		scan(cf);
	}
}

static void do_packet(void *owner, struct sim_request *req)
{
	struct cf *cf = owner;
	uint8_t data[CF_MAX_DATA], packet[CF_MAX_DATA + CF_OVERHEAD];
	int type = sim_arg_int(req, 0, 0, 255);
	size_t size = cf_frame(packet, type, data, sim_arg_hex(req, 1, data, sizeof(data)));
	bool flood = req->argc > 2 && !strcmp(req->argv[2], "flood");
	int times = req->argc > 2 && !flood ? sim_arg_int(req, 2, 1, 100000) : 1;

	if (req->failed)
		return;
	if (flood)
		sim_flood(cf->sim, packet, size);
	while (times--)
		sim_send(cf->sim, packet, size);
}

const struct sim_control cf_packet_controls[] = {
	{ "packet", "TYPE [HEX [TIMES|flood]]", 1, 3, do_packet },
	{}
};
