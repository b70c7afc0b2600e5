/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The numbers of the Crystalfontz protocol that code needs beside the catalogue's tables. */
#ifndef SLCD_CRYSTALFONTZ_PROTOCOL_H
#define SLCD_CRYSTALFONTZ_PROTOCOL_H

#include <string.h>

#include "common/crc.h"

#define crc_ccitt slcd_crc_ccitt
#include <shared/cfa-framing.h>

/* From CFA_FBSCAB on, the first byte of a command's data is a subcommand. */
enum cfa_command {
	CFA_CLEAR = 6,
	CFA_CHARACTER = 9,
	CFA_CURSOR = 11,
	CFA_CURSOR_STYLE = 12,
	CFA_CONTRAST = 13,
	CFA_LIGHTS = 14,
	CFA_KEY_MASKS = 23,
	CFA_TOUCH_MODE = 25,
	CFA_WRITE_TEXT = 31,
	CFA_READ_TEXT = 32,
	CFA_FBSCAB = 37,
	CFA835_FONT = 38,
	CFA_STORAGE = 39,
	CFA_GRAPHICS = 40,
	CFA039A0_IMAGES = 42,
	CFA039A0_TEXT = 43,
};

/* A subcommand of CFA835_FONT, and its way of giving the place. */
#define CFA835_PRINT		1
#define CFA835_AT_PIXEL		1

/* A subcommand of CFA_GRAPHICS, and its flag for a compressed stream. */
#define CFA835_IMAGE		2
#define CFA835_RLE		0x04
/* The escape byte in the datasheet's example. Its text gives the next. */
#define CFA835_USUAL_ESCAPE	3

#define CFA_REPORT_KEY		128
#define CFA_REPORT_TOUCH	131
#define CFA_KEYS		6

#define CFA_TEXT_COLUMNS	20
#define CFA_TEXT_ROWS		4
#define CFA_CHARACTERS		8

#endif
