/* SPDX-License-Identifier: GPL-2.0-only */
/* Crystalfontz packets. Plain functions on buffers. */
#ifndef SMARTLCD_CFA_PACKET_H
#define SMARTLCD_CFA_PACKET_H

#include <linux/crc-ccitt.h>
#include <linux/string.h>

#include <shared/cfa-framing.h>
#include <shared/cfa-numbers.h>

/* As a type it is out of range, so a module skips it. */
#define CFA_FILLER		0xff

/* The pins that can reset the host or cut its power. */
#define CFA_PIN_ATX_SENSE	1
#define CFA_PIN_ATX_RESET	3
/* The other pins that the serial, SPI and I2C interfaces use. */
#define CFA_PIN_I2C_READY	4
#define CFA_PIN_FIRST_BUS	15
/* An FBSCAB's thermometers hang on this one of its pins. */
#define CFA_PIN_ONE_WIRE	4

struct cfa_packet {
	u8 type;
	u8 len;
	const u8 *data;
};

/**
 * struct cfa_parser - finds a module's packets in a stream of bytes
 * @buffer: what may be the start of one
 * @len: bytes in @buffer
 * @asked: a bit for each command that has been sent; no other has a reply
 * @crc_errors: counts what looked like a packet and was not
 */
struct cfa_parser {
	u8 buffer[CFA_MAX_PACKET];
	unsigned int len;
	u64 asked;
	unsigned int crc_errors;
};

typedef void (*cfa_packet_fn)(void *context, const struct cfa_packet *packet);

void smartlcd_cfa_parser_feed(struct cfa_parser *parser, const u8 *data, size_t len,
			      cfa_packet_fn deliver, void *context);
void smartlcd_cfa_parser_idle(struct cfa_parser *parser, cfa_packet_fn deliver, void *context);
size_t smartlcd_cfa_parser_wanted(const struct cfa_parser *parser);

int smartlcd_cfa_error_errno(u8 code);
bool smartlcd_cfa_error_is_lack(u8 code);
const char *smartlcd_cfa_error_text(u8 code);

#endif
