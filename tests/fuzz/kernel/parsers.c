// SPDX-License-Identifier: GPL-2.0-only
/* The parsers that are plain functions: Crystalfontz packets, and the GLK's events. */
#include "driver-shim.h"
#include "family/cfa/packet.h"
#include "family/glk/protocol.h"

#define STREAM_SIZE	1024

/* The packets that a parser has delivered, one after another. */
struct packets {
	u8 bytes[STREAM_SIZE + CFA_MAX_PACKET];
	size_t len;
};

static void collect(void *context, const struct cfa_packet *packet)
{
	const u8 *bytes = packet->data - CFA_HEAD;
	struct packets *packets = context;
	size_t len = packet->len + CFA_FRAMING;

	require(packet->type == bytes[0] && packet_at(bytes, len) == len);
	/* Whoever gets an error packet takes its last byte for the code. */
	require((packet->type & CFA_KIND_MASK) != CFA_KIND_ERROR || packet->len >= 2);
	memcpy(packets->bytes + packets->len, bytes, len);
	packets->len += len;
}

static void require_in_order(const struct packets *packets, const u8 *stream, size_t len)
{
	const u8 *end = stream + len;

	for (size_t at = 0; at < packets->len; at += len, stream += len) {
		len = packets->bytes[at + 1] + CFA_FRAMING;
		stream = memmem(stream, end - stream, packets->bytes + at, len);
		require(stream);
	}
}

static void cfa_packets(struct input *input)
{
	static const u8 key[] = { CFA_REPORT_KEY, 1, 1, 0x71, 0xc2 };
	struct cfa_parser whole = { .asked = take(input) * 0x0101010101010101ULL }, cut = whole;
	size_t len = 0, piece = 1 + take(input);
	static struct packets first, second;
	u8 stream[STREAM_SIZE];

	while (input->size && len + UINT8_MAX < sizeof(stream)) {
		u8 type = take(input);
		struct input bytes = take_piece(input);

		if (type) {
			len += make_packet(stream + len, type, bytes);
		} else {
			memcpy(stream + len, bytes.data, bytes.size);
			len += bytes.size;
		}
	}

	/* It makes no difference how the bytes are cut up. */
	first.len = 0;
	second.len = 0;
	smartlcd_cfa_parser_feed(&whole, stream, len, collect, &first);
	for (size_t at = 0; at < len; at += piece)
		smartlcd_cfa_parser_feed(&cut, stream + at, min(piece, len - at), collect, &second);
	require(first.len == second.len && !memcmp(first.bytes, second.bytes, first.len));
	require(whole.len + smartlcd_cfa_parser_wanted(&whole) <= CFA_MAX_PACKET);
	require(!whole.len == !smartlcd_cfa_parser_wanted(&whole));

	smartlcd_cfa_parser_idle(&whole, collect, &first);
	require_in_order(&first, stream, len);

	/* Whatever came before, a key is seen after a pause, unless its bytes complete a packet. */
	second.len = 0;
	smartlcd_cfa_parser_feed(&whole, key, sizeof(key), collect, &second);
	smartlcd_cfa_parser_idle(&whole, collect, &second);
	require(second.len);
}

FUZZ_TARGET("cfa-packets", cfa_packets)

static void glk_events(struct input *input)
{
	enum { RELEASE = 2, WIDTH = 240, HEIGHT = 128, LONGEST_EVENT = 6 };
	u8 mode = take(input), key = take(input) % GLK_KEYS;
	u8 x = take(input) % WIDTH, y = take(input) % HEIGHT;
	struct glk_parser parser = { .touch = mode % 3 == 1, .regions = mode % 3 == 2 };
	struct glk_event event;

	while (input->size) {
		u8 byte = take(input);

		event = smartlcd_glk_parse(&parser, byte);
		if (event.kind == GLK_EVENT_KEY)
			require(event.code < GLK_KEYS &&
				byte == (event.down ? 'A' : 'a') + event.code);
		if (event.kind == GLK_EVENT_TOUCH)
			require(parser.touch && event.x < WIDTH && event.y < HEIGHT);
		if (event.kind == GLK_EVENT_VERSION)
			require(event.code == byte && byte >= GLK_OLDEST_VERSION);
	}

	/* Whatever came before, it falls back into step. */
	for (int i = 1; i < LONGEST_EVENT; i++)
		smartlcd_glk_parse(&parser, 0);
	event = smartlcd_glk_parse(&parser, 'a' + key);
	require(event.kind == GLK_EVENT_KEY && event.code == key && !event.down);
	smartlcd_glk_parse(&parser, RELEASE);
	smartlcd_glk_parse(&parser, x);
	event = smartlcd_glk_parse(&parser, y);
	if (parser.touch)
		require(event.kind == GLK_EVENT_TOUCH && event.x == x && event.y == y &&
			!event.down);
}

FUZZ_TARGET("glk-events", glk_events)
