// SPDX-License-Identifier: GPL-2.0-only
/* libFuzzer's entry points, and what the targets share. */
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "fuzz.h"

#define OPTION		"--target="
#define MAX_TARGETS	32
#define CRC_POLYNOMIAL	0x8408

static struct target {
	const char *name;
	void (*run)(struct input *input);
} targets[MAX_TARGETS], *end = targets, *chosen;

void fuzz_register(const char *name, void (*run)(struct input *input))
{
	require(end < targets + MAX_TARGETS);
	*end++ = (struct target){ name, run };
}

void fuzz_fail(const char *file, int line, const char *condition)
{
	warnx("%s:%d: this is false: %s", file, line, condition);
	abort();
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	const char *option = *argc > 1 ? (*argv)[1] : "";

	if (!strncmp(option, OPTION, strlen(OPTION)))
		for (chosen = targets; chosen < end; chosen++)
			if (!strcmp(chosen->name, option + strlen(OPTION)))
				return 0;
	errx(2, "the first argument must be " OPTION "NAME; tests/fuzz/run.py has the names");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	chosen->run(&(struct input){ data, size });
	return 0;
}

static struct input take_some(struct input *input, size_t size)
{
	struct input some = { input->data, MIN(size, input->size) };

	input->data += some.size;
	input->size -= some.size;
	return some;
}

void take_bytes(struct input *input, uint8_t *to, size_t size)
{
	struct input some = take_some(input, size);

	memset(mempcpy(to, some.data, some.size), 0, size - some.size);
}

struct input take_piece(struct input *input)
{
	return take_some(input, take(input));
}

void *exact_copy(const void *data, size_t size)
{
	void *copy = malloc(size);

	require(copy);
	return memcpy(copy, data, size);
}

static uint16_t packet_crc(const uint8_t *packet)
{
	static uint16_t table[UINT8_MAX + 1];
	uint16_t crc = UINT16_MAX;

	for (unsigned int byte = 0; !table[UINT8_MAX]; byte++) {
		table[byte] = byte;
		for (int bit = 0; bit < 8; bit++)
			table[byte] = table[byte] >> 1 ^ (table[byte] & 1 ? CRC_POLYNOMIAL : 0);
	}
	for (int i = 0; i < 2 + packet[1]; i++)
		crc = crc >> 8 ^ table[(crc ^ packet[i]) & UINT8_MAX];
	return ~crc;
}

size_t seal_packet(uint8_t *packet)
{
	uint16_t crc = packet_crc(packet);

	packet[2 + packet[1]] = crc;
	packet[3 + packet[1]] = crc >> 8;
	return FRAMING + packet[1];
}

size_t make_packet(uint8_t *packet, uint8_t type, struct input payload)
{
	packet[0] = type;
	packet[1] = MIN(payload.size, MAX_PAYLOAD);
	memcpy(packet + 2, payload.data, packet[1]);
	return seal_packet(packet);
}

size_t packet_at(const uint8_t *bytes, size_t size)
{
	if (size < FRAMING || bytes[1] > MIN(size - FRAMING, MAX_PAYLOAD) ||
	    packet_crc(bytes) != (bytes[2 + bytes[1]] | bytes[3 + bytes[1]] << 8))
		return 0;
	return FRAMING + bytes[1];
}

/* With any other length, a module answers with an error. */
bool is_dangerous(unsigned int command, const uint8_t *data, size_t len)
{
	enum { RESTART = 5, ATX = 28, WATCHDOG = 29, INTERFACE = 33, GPIO = 34, FILES = 39 };
	enum { FIRST_ATX_PIN = 1, LAST_ATX_PIN = 3, FORMAT = 6 };
	enum { USER_FLASH = 2, SAVE = 4, FBSCAB = 37, FANS = 1, SEARCH = 6, AUTOMATIC = 8 };

	switch (command) {
	case USER_FLASH:
		return len >= 1;
	case SAVE:
		return !len;
	case FBSCAB:
		return (len == 1 && *data == SEARCH) || (len >= 6 && *data == FANS) ||
		       (len >= 4 && *data == AUTOMATIC);
	case RESTART:
		return len == 3;
	case ATX:
		return len == 1 || len == 2;
	case WATCHDOG:
		return len == 1;
	case INTERFACE:
		return len >= 2 && len <= 4;
	case GPIO:
		return (len == 2 || len == 3) && *data >= FIRST_ATX_PIN && *data <= LAST_ATX_PIN;
	case FILES:
		return len == 2 && *data == FORMAT;
	default:
		return false;
	}
}
