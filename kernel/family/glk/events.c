// SPDX-License-Identifier: GPL-2.0-only
/* Keys, touches, and the two replies that can be told from them. */
#include "protocol.h"

#define GLK_TOUCH_PRESS		1
#define GLK_TOUCH_RELEASE	2
#define GLK_TOUCH_DRAG		4
/* Followed by an ID and two 16-bit coordinates. */
#define GLK_SLIDER		83
#define GLK_SLIDER_REST		5
#define GLK_MAX_X		239
#define GLK_MAX_Y		127

static struct glk_event glk_parse_alone(struct glk_parser *parser, u8 byte)
{
	struct glk_event event = { .kind = GLK_EVENT_KEY };

	parser->len = 0;
	if (byte && byte == parser->odd_version) {
		/* If this was a key after all, the version that follows will stand for it. */
		parser->odd_version = 0;
		event.kind = GLK_EVENT_VERSION;
		event.code = byte;
	} else if (parser->touch && (byte == GLK_TOUCH_PRESS || byte == GLK_TOUCH_RELEASE ||
				     byte == GLK_TOUCH_DRAG)) {
		parser->bytes[parser->len++] = byte;
		event.kind = GLK_EVENT_NONE;
	} else if (byte >= 'A' && byte < 'A' + GLK_KEYS) {
		event.code = byte - 'A';
		event.down = true;
	} else if (byte >= 'a' && byte < 'a' + GLK_KEYS) {
		event.code = byte - 'a';
	} else if (byte >= GLK_OLDEST_VERSION && byte <= GLK_NEWEST_VERSION) {
		event.kind = GLK_EVENT_VERSION;
		event.code = byte;
	} else {
		event.kind = byte == GLK_CANARY ? GLK_EVENT_CANARY : GLK_EVENT_OTHER;
	}
	return event;
}

struct glk_event smartlcd_glk_parse(struct glk_parser *parser, u8 byte)
{
	if (parser->slider || (parser->regions && byte == GLK_SLIDER)) {
		parser->slider = parser->slider ? parser->slider - 1 : GLK_SLIDER_REST;
		return (struct glk_event){ .kind = GLK_EVENT_OTHER };
	}

	/* A byte that cannot be a coordinate shows that the touch has lost one. */
	if (!parser->len || byte > (parser->len == 1 ? GLK_MAX_X : GLK_MAX_Y))
		return glk_parse_alone(parser, byte);

	if (parser->len == 1) {
		parser->bytes[parser->len++] = byte;
		return (struct glk_event){ .kind = GLK_EVENT_NONE };
	}

	parser->len = 0;
	return (struct glk_event){
		.kind = GLK_EVENT_TOUCH,
		.down = parser->bytes[0] != GLK_TOUCH_RELEASE,
		.x = parser->bytes[1],
		.y = byte,
	};
}
