/* SPDX-License-Identifier: GPL-2.0-only */
/* Crystalfontz packets, and the numbers in them. Plain functions on buffers. */
#ifndef SMARTLCD_CFA_PACKET_H
#define SMARTLCD_CFA_PACKET_H

#include <linux/crc-ccitt.h>
#include <linux/string.h>

#include <shared/cfa-framing.h>

/* As a type it is out of range, so a module skips it. */
#define CFA_FILLER		0xff

#define CFA_REPORT_KEY		0x80
#define CFA_REPORT_TOUCH	0x83
/* The widgets' reports end at 0x89; this leaves room for more. */
#define CFA_REPORT_LAST		0x8f
#define CFA_REPORT_DEBUG	0xbe

enum cfa_command {
	CFA_PING = 0,
	CFA_INFO = 1,
	CFA_WRITE_FLASH = 2,
	CFA_READ_FLASH = 3,
	CFA_SAVE_STATE = 4,
	CFA_RESTART = 5,
	CFA_CLEAR = 6,
	CFA_CHAR_BITMAP = 9,
	CFA_CURSOR_POSITION = 11,
	CFA_CURSOR_STYLE = 12,
	CFA_CONTRAST = 13,
	CFA_LIGHTS = 14,
	CFA_KEY_MASKS = 23,
	CFA_KEY_STATE = 24,
	CFA_TOUCH_MODE = 25,
	CFA_ATX = 28,
	CFA_WATCHDOG = 29,
	CFA_TEXT = 31,
	CFA_INTERFACE = 33,
	CFA_GPIO = 34,
	CFA_FBSCAB = 37,
	CFA_FONT = 38,
	CFA_FILE = 39,
	CFA_GRAPHICS = 40,
	CFA_VIDEO = 41,
	CFA_IMAGE = 42,
	CFA_LAST_GROUP = 51,
};

enum cfa_fbscab_subcommand {
	CFA_FBSCAB_INFO,
	CFA_FBSCAB_POWER,
	CFA_FBSCAB_TACHS,
	CFA_FBSCAB_ROM_ID,
	CFA_FBSCAB_TEMP,
	CFA_FBSCAB_GPIO,
	CFA_FBSCAB_SEARCH,
	CFA_FBSCAB_LIVE,
	CFA_FBSCAB_AUTO,
};

enum cfa_file_subcommand {
	CFA_FILE_OPEN = 0,
	CFA_FILE_WRITE = 3,
	CFA_FILE_DELETE = 4,
	CFA_FILE_COPY = 5,
	CFA_FILE_FORMAT = 6,
	CFA_FILE_SPACE = 7,
};

#define CFA_OPEN_CLOSE		0
#define CFA_OPEN_READ		1
#define CFA_COPY_SOURCE		0

#define CFA_GRAPHICS_OPTIONS	0
#define CFA_GRAPHICS_MANUAL	0x01
#define CFA_GRAPHICS_FLUSH	1

#define CFA835_GRAPHICS_IMAGE	2
#define CFA835_GRAPHICS_SCREENSHOT 4
#define CFA835_IMAGE_RLE	0x04
#define CFA039A0_IMAGE_FROM_HOST 3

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
