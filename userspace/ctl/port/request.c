// SPDX-License-Identifier: GPL-2.0-only
/* Crystalfontz packets and image streams, found among whatever a client sends. */
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "port.h"

#define CFA039A0_IMAGE_LENGTH	18
#define CFA039A0_IMAGE_SIZE	14
#define RUN_BYTES		3

/* After this pause, half a packet gives way to a whole one that follows it. */
#define PACKET_PAUSE_MS		100
#define STREAM_PAUSE_MS		2000

/* The length of the command that starts @bytes, 0 if it may yet become one, or -1. */
static int packet_length(const uint8_t *bytes, size_t length)
{
	if (bytes[0] & CFA_KIND_MASK || (length > 1 && bytes[1] > CFA_MAX_DATA))
		return -1;
	if (length < CFA_FRAMING || length - CFA_FRAMING < bytes[1])
		return 0;
	return smartlcd_cfa_packet_is_valid(bytes, length) ? CFA_FRAMING + bytes[1] : -1;
}

static void consume(struct reader *reader, size_t count)
{
	reader->length -= count;
	memmove(reader->input, reader->input + count, reader->length);
}

static bool take_packet(struct reader *reader, bool paused)
{
	struct request *request = &reader->request;
	size_t keep = reader->length;

	for (size_t at = 0; at < reader->length; at++) {
		const uint8_t *packet = reader->input + at;
		int length = packet_length(packet, reader->length - at);

		if (length > 0) {
			request->bytes[0] = packet[0];
			memcpy(request->bytes + 1, packet + CFA_HEAD, packet[1]);
			request->length = 1 + packet[1];
			consume(reader, at + length);
			return true;
		}
		if (!length)
			keep = MIN(keep, at);
		if (!length && !paused)
			break;
	}
	consume(reader, keep);
	return false;
}

static void expect_stream(struct reader *reader)
{
	struct request *request = &reader->request;
	const uint8_t *data = request->bytes + 1;

	request->stream_length = 0;
	request->cut = false;
	reader->compressed = false;
	if (reader->kind == SLCD_STREAM_PIXELS && request->length == 1 + IMAGE_LENGTH &&
	    request->bytes[0] == CFA_GRAPHICS && data[0] == CFA835_GRAPHICS_IMAGE) {
		reader->missing = data[IMAGE_WIDTH] * data[IMAGE_HEIGHT];
		reader->compressed = data[IMAGE_FLAGS] & CFA835_IMAGE_RLE;
	} else if (reader->kind == SLCD_STREAM_OBJECTS &&
		   request->length == 1 + CFA039A0_IMAGE_LENGTH &&
		   request->bytes[0] == CFA_IMAGE && data[0] == CFA039A0_IMAGE_FROM_HOST) {
		reader->missing = slcd_get_le(data + CFA039A0_IMAGE_SIZE, sizeof(uint32_t));
	}
}

static void take_stream(struct reader *reader)
{
	struct request *request = &reader->request;
	size_t count = 0;

	while (reader->missing && count < reader->length) {
		if (!reader->compressed || reader->input[count] != reader->escape) {
			reader->missing--;
			count++;
		} else if (reader->length - count >= RUN_BYTES) {
			reader->missing -= MIN(reader->missing, reader->input[count + 1]);
			count += RUN_BYTES;
		} else {
			break;
		}
	}
	if (request->stream_length + count <= STREAM_MAX)
		memcpy(request->stream + request->stream_length, reader->input, count);
	request->stream_length = MIN(request->stream_length + count, STREAM_MAX + 1);
	consume(reader, count);
}

ssize_t reader_fill(struct reader *reader, int fd)
{
	ssize_t length = read(fd, reader->input + reader->length,
			      sizeof(reader->input) - reader->length);

	if (length < 0 && (errno == EAGAIN || errno == EINTR))
		return 0;
	if (length <= 0)
		return -1;
	reader->length += length;
	return length;
}

int reader_timeout_ms(const struct reader *reader)
{
	if (reader->missing)
		return STREAM_PAUSE_MS;
	return reader->length && !reader->stalled ? PACKET_PAUSE_MS : -1;
}

const struct request *reader_next(struct reader *reader, bool paused)
{
	if (!reader->missing) {
		bool found = take_packet(reader, paused);

		reader->stalled = paused && !found;
		if (!found)
			return NULL;
		expect_stream(reader);
		paused = false;
	}
	take_stream(reader);
	if (reader->missing && paused) {
		reader->request.cut = true;
		reader->missing = 0;
		reader->length = 0;
	}
	return reader->missing ? NULL : &reader->request;
}
