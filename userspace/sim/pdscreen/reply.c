// SPDX-License-Identifier: GPL-2.0-only
/* The forms of a response, and the readable logs of commands. */
#include <ctype.h>
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "pdscreen/pdscreen.h"

#define STM32_POLYNOMIAL	0x04c11db7
#define MAX_READ_HEADER		8

enum { CRC_ZLIB, CRC_STM32, CRC_STM32_WORDS };

uint32_t pd_crc(const struct pd *p, const uint8_t *data, size_t len)
{
	/* Fed with words, the STM32's unit starts at each word's top byte. */
	size_t swapped = p->config.crc == CRC_STM32_WORDS ? len & ~(size_t)3 : 0;
	uint32_t crc = UINT32_MAX;

	if (p->config.crc == CRC_ZLIB)
		return crc32_z(0, data, len);
	for (size_t i = 0; i < len; i++) {
		crc ^= (uint32_t)data[i < swapped ? i ^ 3 : i] << 24;
		for (int bit = 0; bit < 8; bit++)
			crc = crc << 1 ^ (crc >> 31 ? STM32_POLYNOMIAL : 0);
	}
	return crc;
}

int pd_reply(struct pd *p, const struct pd_call *call, const void *data, size_t len)
{
	sim_reply(p->sim, data, len, call->request_len);
	return PD_OK;
}

void pd_reply_result(struct pd *p, const struct pd_call *call, int result)
{
	const uint8_t error[] = { 'e', result, '\n' };

	pd_reply(p, call, result == PD_OK ? (const void *)"ok\n" : error, sizeof(error));
}

int pd_reply_counted(struct pd *p, const struct pd_call *call, const void *data, size_t len,
		     bool checked)
{
	uint8_t reply[UINT8_MAX + PD_CRC_SIZE];

	reply[0] = 1 + len + (checked && p->s.use_crc ? PD_CRC_SIZE : 0);
	memcpy(reply + 1, data, len);
	put_le32(reply + 1 + len, pd_crc(p, reply, 1 + len));
	return pd_reply(p, call, reply, reply[0]);
}

int pd_reply_numbers(struct pd *p, const struct pd_call *call, const char *sizes,
		     const uint32_t *values)
{
	uint8_t bytes[16];
	size_t len = 0;

	for (; *sizes; len += *sizes++ - '0')
		put_le32(bytes + len, *values++);
	return pd_reply_counted(p, call, bytes, len, false);
}

bool pd_block_fits(struct pd *p, const struct pd_call *call, size_t len)
{
	if (len + (p->s.use_crc ? PD_CRC_SIZE : 0) <= PD_BUFFER)
		return true;
	sim_violation(p->sim, "overrun", "%s: the response would be longer than %d bytes",
		      call->command->name, PD_BUFFER);
	return false;
}

int pd_reply_block(struct pd *p, const struct pd_call *call, const uint8_t *data, size_t len)
{
	uint8_t covered[MAX_READ_HEADER + PD_BUFFER + PD_CRC_SIZE];
	size_t header = call->data - call->header;

	memcpy(covered, call->header, header);
	memcpy(covered + header, data, len);
	put_le32(covered + header + len, pd_crc(p, covered, header + len));
	return pd_reply(p, call, covered + header, len + (p->s.use_crc ? PD_CRC_SIZE : 0));
}

void pd_log(struct pd_log *log, const struct pd_call *call)
{
	size_t size;
	FILE *out;

	if (log->count == PD_LOG_LINES) {
		free(log->lines[0]);
		memmove(log->lines, log->lines + 1, --log->count * sizeof(*log->lines));
	}
	out = open_memstream(&log->lines[log->count++], &size);
	if (!out)
		err(1, "cannot log a command");
	fputs(call->command->name, out);
	for (int i = 0; i < call->count - !!(call->command->flags & HAS_DATA); i++)
		fprintf(out, call->command->args[i] == 'c' ? " 0x%08x" : " %u", call->arg[i]);
	if (call->len)
		fputc(' ', out);
	for (size_t i = 0; i < call->len; i++)
		fprintf(out, isprint(call->data[i]) && call->data[i] != '\\' ? "%c" : "\\x%02x",
			call->data[i]);
	fclose(out);
}

void pd_log_list(const struct pd_log *log, struct json *j, const char *key)
{
	json_array(j, key);
	for (int i = 0; i < log->count; i++)
		json_string(j, NULL, log->lines[i]);
	json_array_end(j);
}

void pd_log_clear(struct pd_log *log)
{
	while (log->count)
		free(log->lines[--log->count]);
}
