// SPDX-License-Identifier: GPL-2.0-only
/* Random commands that are near enough to real ones to reach the module. */
#include <string.h>
#include <unistd.h>

#include "ioctl-fuzz.h"

enum { PING = 0, WATCHDOG = 29, INTERFACE = 33, FIRST_GROUP = 37, COMMANDS = 52 };

#define CFA_MAX_DATA	124
#define CRC_POLYNOMIAL	0x8408

/* The fixed bytes of a command, then how many random ones follow, and its reply's length. */
struct pattern {
	const char *bytes;
	size_t size, arguments, reply;
};

#define PATTERN(bytes, arguments, reply) { bytes, sizeof(bytes) - 1, arguments, reply }
#define PICK(table) (&(table)[below(ARRAY_SIZE(table))])

/* Root's come first: after these the module is still there to be tested. */
#define HARMLESS 4
static const struct pattern reserved[] = {
	PATTERN("\x1c\x00", 0, 0),		/* no ATX functions */
	PATTERN("\x1d\x00", 0, 0),		/* watchdog off */
	PATTERN("\x22\x02\x64\x09", 0, 0),	/* drive the host's power pin */
	PATTERN("\x27\x06\x00", 0, 0),		/* format */
	PATTERN("\x05\x08\x19\x30", 0, 0),	/* restart */
	PATTERN("\x05\x0c\x1c\x61", 0, 0),	/* reset the host */
	PATTERN("\x1c\xf0", 1, 0),
	PATTERN("\x1d\xc8", 0, 0),
	PATTERN("\x21\x00\x00\x01", 0, 0),	/* switch the serial interface off */
};

static const struct pattern glk[] = {
	PATTERN("\xfe\x36", 0, 1),		/* version */
	PATTERN("\xfe\x37", 0, 1),		/* type */
	PATTERN("\xfe\x35", 0, 16),		/* customer data */
	PATTERN("\xfe\x58", 0, 0),		/* clear */
	PATTERN("\xfe\x50", 1, 0),		/* contrast */
	PATTERN("\xfe\x63", 1, 0),		/* colour */
	PATTERN("\xfe\x78", 5, 0),		/* fill */
	PATTERN("\xfe\x87", 1, 0),		/* touch mode */
	PATTERN("\xfe\xc2", 2, 0),		/* run an animation */
	PATTERN("\xfe\x64\x00\x00\x10\x04", 8, 0),	/* bitmap */
	PATTERN("text", 0, 0),
};

static const struct pattern pdscreen[] = {
	PATTERN("apiver;", 0, 3),
	PATTERN("fwrev;", 0, 15),
	PATTERN("get_touch;", 0, 7),
	PATTERN("get_time;", 0, 8),
	PATTERN("screen_bkl;", 1, 3),
	PATTERN("layer_show;\x01", 1, 3),
	PATTERN("fill_rect2;\x00\x08\x00\x08\x00\x20\x00\x20\x00", 4, 3),
};

/* Small numbers are subcommands, indexes and IDs. */
static void fill(uint8_t *bytes, size_t size)
{
	while (size--)
		*bytes++ = below(below(4) ? 8 : 256);
}

static size_t expand(uint8_t *bytes, const struct pattern *pattern)
{
	memcpy(bytes, pattern->bytes, pattern->size);
	fill(bytes + pattern->size, pattern->arguments);
	return pattern->size + pattern->arguments;
}

static size_t expand_reserved(uint8_t *bytes)
{
	return expand(bytes, geteuid() ? PICK(reserved) : &reserved[below(HARMLESS)]);
}

static void hide_reserved(uint8_t *packet)
{
	size_t size = expand_reserved(packet + 1) + 1;
	uint16_t crc = UINT16_MAX;

	packet[0] = packet[1];
	packet[1] = size - 2;
	for (size_t i = 0; i < size; i++) {
		crc ^= packet[i];
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? CRC_POLYNOMIAL : 0);
	}
	packet[size] = ~crc;
	packet[size + 1] = ~crc >> 8;
}

/* An image of 8x4 pixels. */
static void invent_image(struct smartlcd_command *command, struct draft *draft)
{
	static const struct pattern grey = PATTERN("\x28\x02\x00\x00\x00\x08\x04", 0, 0);
	static const struct pattern colour =
		PATTERN("\x2a\x03\x09\x00\x00\x00\x00\x00\x01\x00\x02\x08\x00\x04\x00\x40\0\0\0",
			0, 0);
	bool is_grey = !strcmp(info.model, "cfa835");

	command->data_size = expand(draft->data, is_grey ? &grey : &colour);
	command->stream_size = is_grey ? 32 : 64;
	fill(draft->stream, command->stream_size);
	/* A module reads the stream of an image that it refuses as packets. */
	if (wild)
		draft->data[is_grey ? 3 : 2] = below(256);
	draft->reserved = !below(3);
	if (draft->reserved)
		hide_reserved(draft->stream + below(24));
}

static void invent_packet(struct smartlcd_command *command, struct draft *draft)
{
	uint8_t *data = draft->data;

	command->reply_size = below(MAX_BYTES);
	switch (below(12)) {
	case 0:
		command->data_size = expand_reserved(data);
		draft->reserved = true;
		break;
	case 1:
		invent_image(command, draft);
		break;
	case 2 ... 6:
		command->data_size = 1 + below(CFA_MAX_DATA + 1);
		fill(data, command->data_size);
		data[0] = PING;
		break;
	default:
		command->data_size = 1 + below(below(4) ? 4 : 20);
		fill(data, command->data_size);
		data[0] = below(2) ? below(COMMANDS) : FIRST_GROUP + below(COMMANDS - FIRST_GROUP);
		if (!geteuid() && (data[0] == WATCHDOG || data[0] == INTERFACE))
			command->data_size = 1;
	}
}

static void invent_bytes(struct smartlcd_command *command, struct draft *draft,
			 const struct pattern *pattern)
{
	command->data_size = expand(draft->data, pattern);
	command->reply_size = pattern->reply;
	if (!wild || below(16))
		return;

	command->data_size = below(command->data_size + 1);
	command->reply_size = 1 + below(MAX_BYTES - 1);
	command->flags = below(2) ? SMARTLCD_COMMAND_SHORT_REPLY : 0;
	command->timeout_ms = 1 + below(50);
}

void invent(struct smartlcd_command *command, struct draft *draft)
{
	*command = (struct smartlcd_command){
		.data = (uintptr_t)draft->data,
		.stream = (uintptr_t)draft->stream,
		.reply = (uintptr_t)draft->reply,
	};
	draft->reserved = false;
	if (!strcmp(info.model, "glk"))
		invent_bytes(command, draft, PICK(glk));
	else if (!strcmp(info.model, "pdscreen"))
		invent_bytes(command, draft, PICK(pdscreen));
	else
		invent_packet(command, draft);
}
