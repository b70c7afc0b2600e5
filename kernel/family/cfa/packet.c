// SPDX-License-Identifier: GPL-2.0-only
/* Finding Crystalfontz packets. */
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include <shared/cfa-errors.h>
#include <smartlcd/compat.h>

#include "packet.h"

/* The stricter this is, the less often junk makes the parser wait for more. */
static bool cfa_may_start(const struct cfa_parser *parser, unsigned int at)
{
	const u8 *bytes = parser->buffer + at;
	u8 type = bytes[0], kind = type & CFA_KIND_MASK;
	size_t len = parser->len - at;

	if (kind == CFA_KIND_REPORT) {
		if (type > CFA_REPORT_LAST && type != CFA_REPORT_DEBUG)
			return false;
	} else if (!(parser->asked >> (type & CFA_CODE_MASK) & 1) || type == CFA_FILLER) {
		return false;
	}
	/* The datasheet gives some FBSCAB replies the type of their command. */
	if (!kind && type != CFA_FBSCAB)
		return false;
	if (len < CFA_HEAD)
		return true;
	if (kind == CFA_KIND_ERROR)
		return bytes[1] == 2 || bytes[1] == 3;
	return bytes[1] <= CFA_MAX_DATA;
}

static void cfa_parser_drop(struct cfa_parser *parser, unsigned int count)
{
	parser->len -= count;
	memmove(parser->buffer, parser->buffer + count, parser->len);
}

/* Leaves the buffer empty, or holding the start of a packet. */
static void cfa_parser_scan(struct cfa_parser *parser, cfa_packet_fn deliver, void *context)
{
	unsigned int at = 0;

	while (at < parser->len) {
		const u8 *bytes = parser->buffer + at;
		unsigned int left = parser->len - at;

		if (!cfa_may_start(parser, at)) {
			at++;
		} else if (left < CFA_FRAMING || left - CFA_FRAMING < bytes[1]) {
			break;
		} else if (smartlcd_cfa_packet_is_valid(bytes, left)) {
			const struct cfa_packet packet = { bytes[0], bytes[1], bytes + CFA_HEAD };

			deliver(context, &packet);
			at += packet.len + CFA_FRAMING;
		} else {
			/* A real packet may start anywhere inside the false one. */
			parser->crc_errors++;
			at++;
		}
	}
	cfa_parser_drop(parser, at);
}

void smartlcd_cfa_parser_feed(struct cfa_parser *parser, const u8 *data, size_t len,
			      cfa_packet_fn deliver, void *context)
{
	while (len) {
		size_t count = min(len, sizeof(parser->buffer) - parser->len);

		memcpy(parser->buffer + parser->len, data, count);
		parser->len += count;
		data += count;
		len -= count;
		cfa_parser_scan(parser, deliver, context);
	}
}

/*
 * The line has gone quiet: deliver the packets that wait behind a false start.
 * Doing so any earlier would take a file's contents for packets.
 */
void smartlcd_cfa_parser_idle(struct cfa_parser *parser, cfa_packet_fn deliver, void *context)
{
	unsigned int at;

	for (at = 1; at < parser->len; at++) {
		if (!cfa_may_start(parser, at) ||
		    !smartlcd_cfa_packet_is_valid(parser->buffer + at, parser->len - at))
			continue;
		parser->crc_errors++;
		cfa_parser_drop(parser, at);
		cfa_parser_scan(parser, deliver, context);
		at = 0;
	}
}

/* The least number of bytes that can complete the packet in hand, if any. */
size_t smartlcd_cfa_parser_wanted(const struct cfa_parser *parser)
{
	if (!parser->len)
		return 0;
	return CFA_FRAMING + (parser->len < CFA_HEAD ? 0 : parser->buffer[1]) - parser->len;
}

int smartlcd_cfa_error_errno(u8 code)
{
	return code < ARRAY_SIZE(cfa_errors) && cfa_errors[code].err ? cfa_errors[code].err : -EIO;
}

/* Is it what firmware that lacks a command, a subcommand or an interface may answer? */
bool smartlcd_cfa_error_is_lack(u8 code)
{
	int err = smartlcd_cfa_error_errno(code);

	return err == -EOPNOTSUPP || err == -EINVAL || err == -ENETDOWN;
}

const char *smartlcd_cfa_error_text(u8 code)
{
	if (code < ARRAY_SIZE(cfa_errors) && cfa_errors[code].text)
		return cfa_errors[code].text;
	return "unknown error";
}
