// SPDX-License-Identifier: GPL-2.0-only
/* The parser of "smartlcdctl serial-port". */
#include <string.h>
#include <sys/param.h>

#include "ctl/port/port.h"
#include "fuzz.h"

#define WIRE_SIZE	2048
#define RLE_ESCAPE	3

/* Too large for the stack. */
static struct reader reader;

/*
 * Each request must be a packet from the wire, and its stream the bytes after it.
 * Returns a digest of them all.
 */
static size_t read_all(const uint8_t *wire, size_t size, size_t piece, bool pauses)
{
	const uint8_t *from = wire, *end = wire + size;
	const struct request *request;
	size_t digest = 0;

	reader.length = 0;
	reader.missing = 0;
	for (size_t at = 0; at < size; at += piece) {
		piece = MIN(piece, size - at);
		memcpy(reader.input + reader.length, wire + at, piece);
		reader.length += piece;

		while ((request = reader_next(&reader, pauses))) {
			const struct input payload = { request->bytes + 1, request->length - 1 };
			uint8_t whole[CFA_MAX_PACKET + WIRE_SIZE];
			size_t length = make_packet(whole, request->bytes[0], payload);

			require(request->bytes[0] <= CFA_CODE_MASK && (pauses || !request->cut));
			memcpy(whole + length, request->stream, request->stream_length);
			length += request->stream_length;
			from = memmem(from, end - from, whole, length);
			require(from);
			from += length;
			digest = digest * WIRE_SIZE + digest + (from - wire);
		}
		/* Otherwise the input could fill up, and the client would look gone. */
		require(reader.length < CFA_MAX_PACKET);
	}
	return digest;
}

static void requests(struct input *input)
{
	size_t size = 0, piece = 1 + take(input);
	uint8_t wire[WIRE_SIZE];

	reader.kind = take(input) % 2 ? SLCD_STREAM_OBJECTS : SLCD_STREAM_PIXELS;
	reader.escape = RLE_ESCAPE;
	while (input->size && size + UINT8_MAX <= sizeof(wire)) {
		uint8_t type = take(input);
		struct input bytes = take_piece(input);

		if (type <= CFA_CODE_MASK) {
			size += make_packet(wire + size, type, bytes);
		} else {
			memcpy(wire + size, bytes.data, bytes.size);
			size += bytes.size;
		}
	}
	require(read_all(wire, size, size, false) == read_all(wire, size, piece, false));
	read_all(wire, size, piece, true);
}

FUZZ_TARGET("serial-port", requests)
