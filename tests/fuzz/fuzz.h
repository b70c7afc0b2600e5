/* SPDX-License-Identifier: GPL-2.0-only */
/* Several libFuzzer targets share a program, and --target=NAME chooses one. */
#ifndef FUZZ_H
#define FUZZ_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* What is left of the fuzzer's bytes. */
struct input {
	const uint8_t *data;
	size_t size;
};

void fuzz_register(const char *name, void (*run)(struct input *input));

#define FUZZ_TARGET(name, run)						\
	static void __attribute__((__constructor__)) register_##run(void)	\
	{								\
		fuzz_register(name, run);				\
	}

_Noreturn void fuzz_fail(const char *file, int line, const char *condition);

#define require(condition) ((condition) ? (void)0 : fuzz_fail(__FILE__, __LINE__, #condition))

/* Past the end, these give zeros. */
static inline uint8_t take(struct input *input)
{
	if (!input->size)
		return 0;
	input->size--;
	return *input->data++;
}

void take_bytes(struct input *input, uint8_t *to, size_t size);

#define take_one_of(input, table) ((table)[take(input) % (sizeof(table) / sizeof(*(table)))])

/* A length byte, and then as many of so many bytes as there are. */
struct input take_piece(struct input *input);

/* A copy on the heap, where the sanitiser knows its exact end. */
void *exact_copy(const void *data, size_t size);

/* Crystalfontz packets, by code that is not the product's. */
#define FRAMING		4
#define MAX_PAYLOAD	124

/* Add the CRC to a type, a length and a payload. Returns the size of it all. */
size_t seal_packet(uint8_t *packet);
size_t make_packet(uint8_t *packet, uint8_t type, struct input payload);
/* The size of the packet that starts these bytes, or 0. */
size_t packet_at(const uint8_t *bytes, size_t size);
/* Would a module that took this command reset the host, cut the link or erase its files? */
bool is_dangerous(unsigned int command, const uint8_t *data, size_t len);

#endif
