// SPDX-License-Identifier: GPL-2.0-only
#include "family/cfa/packet.h"
#include "script.h"

/* A sleep may always last longer than was asked, and that makes timeouts cheap. */
#define STEP_US		400000
/* Of the driver's clock, for a whole run. No wait may depend on the module to end. */
#define PATIENCE_US	(3600 * 1000000UL)

/* A step is one of these, and but for the first two, a piece. */
enum step {
	STEP_SILENCE,
	STEP_ZEROS,
	STEP_BYTES,
	/* Crystalfontz packets: of any type, and answers to the last command. */
	STEP_PACKET,
	STEP_ERROR,
	STEP_REPLY,
	/* The bits above it say how many bytes of the command a reply repeats. */
	STEP_BITS = 3,
};

static struct {
	struct input *input, start;
	enum ending ending;
	unsigned long deadline_us;
	u8 command[CFA_HEAD + 4];
	/* What an I2C read has yet to fetch. */
	u8 *next, *end;
	u8 bytes[4096];
} script;

static bool is_unplugged(void)
{
	return !script.input->size && script.ending == ENDING_UNPLUGGED;
}

static size_t make_step(struct input *input, u8 *bytes)
{
	u8 step = take(input), kind = step % BIT(STEP_BITS), echo = step >> STEP_BITS;
	struct input piece;

	if (kind == STEP_SILENCE)
		return 0;
	if (kind == STEP_ZEROS) {
		size_t len = (1 + echo) * 128;

		memset(bytes, 0, len);
		return len;
	}

	piece = take_piece(input);
	if (kind == STEP_BYTES) {
		memcpy(bytes, piece.data, piece.size);
		return piece.size;
	}
	if (kind == STEP_PACKET)
		return make_packet(bytes, take(input), piece);

	bytes[0] = script.command[0] | (kind == STEP_ERROR ? CFA_KIND_ERROR : CFA_KIND_REPLY);
	bytes[1] = min(piece.size, MAX_PAYLOAD);
	memcpy(bytes + CFA_HEAD, piece.data, bytes[1]);
	memcpy(bytes + CFA_HEAD, script.command + CFA_HEAD,
	       min3(echo, script.command[1], sizeof(script.command) - CFA_HEAD));
	return seal_packet(bytes);
}

static void next_step(void)
{
	struct input again = script.start;

	machine.now_us += STEP_US;
	require(machine.now_us < script.deadline_us);
	script.next = script.bytes;
	script.end = script.bytes + make_step(script.input->size || script.ending != ENDING_REPEAT ?
					      script.input : &again, script.bytes);
	if (script.input->size)
		script.start = *script.input;
}

static int script_write(const u8 *data, size_t len)
{
	if (len >= FRAMING && len - FRAMING == data[1])
		memcpy(script.command, data, min(len, sizeof(script.command)));
	return is_unplugged() ? -ENODEV : 0;
}

static int script_read(u8 *data, size_t len)
{
	size_t count;

	if (script.next == script.end) {
		if (is_unplugged())
			return -ENODEV;
		next_step();
	}
	count = min_t(size_t, len, script.end - script.next);
	memset(mempcpy(data, script.next, count), 0, len - count);
	script.next += count;
	return 0;
}

static void script_wait(unsigned long us)
{
	if (lcd->port.ops->read) {
		machine.now_us += max(us, STEP_US);
		return;
	}
	next_step();
	if (script.end > script.next)
		smartlcd_receive(lcd, script.next, script.end - script.next);
}

void script_start(struct input *input, enum ending ending)
{
	static const struct peer scripted = { script_write, script_read, script_wait };

	peer = &scripted;
	script.input = input;
	script.start = *input;
	script.ending = ending;
	script.deadline_us = machine.now_us + PATIENCE_US;
	script.next = script.end;
	memset(script.command, 0, sizeof(script.command));
}
