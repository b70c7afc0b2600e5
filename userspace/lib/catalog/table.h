/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The notation of the command tables. A field lists its name and its limits, and
 * may go on with OR(), NOTE() or members of struct slcd_field.
 */
#ifndef SLCD_CATALOG_TABLE_H
#define SLCD_CATALOG_TABLE_H

#include "catalog.h"

#define COMMAND(name_, code_, summary_, ...) \
	{ .name = (name_), .code = (code_), .summary = (summary_), __VA_ARGS__ }
#define DRAW(name, code, summary, ...) \
	COMMAND(name, code, summary, .claims = SMARTLCD_CLAIM_SCREEN, __VA_ARGS__)

#define TAKES(...)	.arguments = (const struct slcd_field[]){ __VA_ARGS__, {} }
#define GIVES(...)	.reply = (const struct slcd_field[]){ __VA_ARGS__, {} }

#define FIELD(name_, type_, size_, min_, max_, ...) \
	{ .name = (name_), .type = (type_), .size = (size_), .min = (min_), .max = (max_), \
	  __VA_ARGS__ }

#define OR(text)		.fallback = (text)
#define NOTE(text)		.note = (text)
#define BITS(shift_, bits_)	.shift = (shift_), .bits = (bits_)
#define MORE_BITS(shift, bits)	BITS(shift, bits), .joined = true

#define FIXED(value, ...)	FIELD(NULL, SLCD_FIXED, 1, value, value, __VA_ARGS__)
#define SKIP(size)		FIELD(NULL, SLCD_FIXED, size, 0, 0)
#define LENGTH(size, ...)	FIELD(NULL, SLCD_LENGTH, size, 0, 0, __VA_ARGS__)

#define INT8(name, min, max, ...)	FIELD(name, SLCD_NUMBER, 1, min, max, __VA_ARGS__)
#define INT16(name, min, max, ...)	FIELD(name, SLCD_NUMBER, 2, min, max, __VA_ARGS__)
#define INT32(name, min, max, ...)	FIELD(name, SLCD_NUMBER, 4, min, max, __VA_ARGS__)
#define U8(name, ...)			INT8(name, 0, UINT8_MAX, __VA_ARGS__)
#define U16(name, ...)			INT16(name, 0, UINT16_MAX, __VA_ARGS__)
#define S16(name, ...)			INT16(name, INT16_MIN, INT16_MAX, __VA_ARGS__)
#define U32(name, ...)			INT32(name, 0, UINT32_MAX, __VA_ARGS__)
#define PERCENT(name, ...)		INT8(name, 0, 100, __VA_ARGS__)

/* A place on the screen, and an extent. A table defines COORDINATE_SIZE for them. */
#define ALONG(name, axis_, min, max, ...) \
	FIELD(name, SLCD_NUMBER, COORDINATE_SIZE, min, max, .axis = (axis_), __VA_ARGS__)
#define X(name, ...)	ALONG(name, SLCD_X, 0, -1, __VA_ARGS__)
#define Y(name, ...)	ALONG(name, SLCD_Y, 0, -1, __VA_ARGS__)
#define WIDTH(...)	ALONG("width", SLCD_X, 1, 0, __VA_ARGS__)
#define HEIGHT(...)	ALONG("height", SLCD_Y, 1, 0, __VA_ARGS__)
#define POINT		X("x"), Y("y")
#define TWO_POINTS	X("x1"), Y("y1"), X("x2"), Y("y2")

#define CHOICE(name, list, ...)	FIELD(name, SLCD_CHOICE, 1, 0, 0, .names = (list), __VA_ARGS__)
#define SWITCH(name, ...)	CHOICE(name, "off on", __VA_ARGS__)
#define FLAGS(name, list, ...)	FIELD(name, SLCD_FLAGS, 1, 0, 0, .names = (list), __VA_ARGS__)
#define FLAGS16(name, list)	FIELD(name, SLCD_FLAGS, 2, 0, 0, .names = (list))
#define OPTIONS(list)		FLAGS("options", list, OR("none"))
#define RGB565(name, ...)	FIELD(name, SLCD_COLOUR, 2, 0, UINT16_MAX, __VA_ARGS__)
#define ARGB(name, ...)		FIELD(name, SLCD_COLOUR, 4, 0, UINT32_MAX, __VA_ARGS__)

#define BYTES(name, min, max, ...)	FIELD(name, SLCD_BYTES, 0, min, max, __VA_ARGS__)
#define TEXT(name, min, max, ...)	FIELD(name, SLCD_TEXT, 0, min, max, __VA_ARGS__)
#define LATIN1(name, min, max, ...)	FIELD(name, SLCD_LATIN1, 0, min, max, __VA_ARGS__)
#define ASCII(name, min, max, ...)	FIELD(name, SLCD_ASCII, 0, min, max, __VA_ARGS__)
#define PATH(max)			FIELD("file", SLCD_PATH, 0, 1, max)

/* For the tables of events. */
#define EVENT(name, code, ...)		COMMAND(name, code, NULL, __VA_ARGS__)
#define KEY_ACTION			CHOICE("action", "press release")
#define CONTACT				U8("finger"), \
					CHOICE("action", "release=1 press drag=4", BITS(0, 3)), \
					U16("x"), U16("y")

#endif
