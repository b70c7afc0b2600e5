// SPDX-License-Identifier: GPL-2.0-only
/* Crystalfontz packets: the published vectors, and the parser among junk. */
#include "test.h"

#include <uapi/linux/smartlcd.h>

#include "family/cfa/packet.h"
#include "family/cfa/policy.h"

struct wire {
	u8 bytes[8192];
	size_t len;
};

static void put_packet(struct wire *wire, u8 type, const u8 *data, size_t len)
{
	assert_true(wire->len + len + CFA_FRAMING <= sizeof(wire->bytes));
	wire->len += smartlcd_cfa_packet_build(wire->bytes + wire->len, type, data, len);
}

static void collect(void *context, const struct cfa_packet *packet)
{
	put_packet(context, packet->type, packet->data, packet->len);
}

static void feed_in_pieces(struct cfa_parser *parser, const struct wire *in, struct wire *out)
{
	for (size_t at = 0, count; at < in->len; at += count) {
		count = 1 + below(below(2) ? 3 : 300) % (in->len - at);
		smartlcd_cfa_parser_feed(parser, in->bytes + at, count, collect, out);
		assert_true(parser->len < CFA_MAX_PACKET);
	}
}

static void crc_matches_published_vectors(void **state)
{
	u8 out[CFA_MAX_PACKET];

	assert_int_equal(smartlcd_cfa_packet_build(out, 0x80, (const u8 *)"\x04", 1), 5);
	assert_memory_equal(out, "\x80\x01\x04\xdc\x95", 5);
	smartlcd_cfa_packet_build(out, 0x80, (const u8 *)"\x08", 1);
	assert_memory_equal(out, "\x80\x01\x08\xb0\x5f", 5);
	smartlcd_cfa_packet_build(out, 0x07, (const u8 *)"This is a test. ", 16);
	assert_memory_equal(out + 18, "\xfa\x93", 2);
}

static void every_packet_is_found_among_junk(void **state)
{
	for (int round = 0; round < 2000; round++) {
		struct wire sent = {}, noisy = {}, found = {};
		struct cfa_parser parser = { .asked = ~0ULL };
		u8 data[CFA_MAX_DATA];

		for (int packets = 0; packets < 8; packets++) {
			size_t len = below(2) ? below(5) : below(CFA_MAX_DATA + 1);
			u8 type = below(2) ? CFA_KIND_REPLY | below(63) : CFA_KIND_REPORT | below(10);

			for (size_t i = 0; i < len; i++)
				data[i] = below(256);
			for (size_t junk = below(4); junk; junk--)
				noisy.bytes[noisy.len++] = below(256);
			put_packet(&sent, type, data, len);
			put_packet(&noisy, type, data, len);
		}
		feed_in_pieces(&parser, &noisy, &found);
		smartlcd_cfa_parser_idle(&parser, collect, &found);

		assert_int_equal(found.len, sent.len);
		assert_memory_equal(found.bytes, sent.bytes, sent.len);
	}
}

static void a_flipped_bit_loses_only_its_packet(void **state)
{
	for (unsigned int bit = 0; bit < 8 * 12; bit++) {
		struct wire in = {}, found = {};
		struct cfa_parser parser = { .asked = ~0ULL };

		put_packet(&in, 0x65, (const u8 *)"12345678", 8);
		put_packet(&in, 0x80, (const u8 *)"\x04", 1);
		in.bytes[bit / 8] ^= 1 << bit % 8;
		feed_in_pieces(&parser, &in, &found);
		smartlcd_cfa_parser_idle(&parser, collect, &found);

		assert_int_equal(found.len, 5);
		assert_memory_equal(found.bytes, "\x80\x01\x04\xdc\x95", 5);
	}
}

static void a_packet_inside_a_file_is_not_a_key_press(void **state)
{
	struct wire in = {}, found = {};
	struct cfa_parser parser = { .asked = ~0ULL };

	put_packet(&in, 0x67, (const u8 *)"\x02\x80\x01\x04\xdc\x95 and more", 15);
	for (size_t i = 0; i < in.len; i++) {
		smartlcd_cfa_parser_feed(&parser, in.bytes + i, 1, collect, &found);
		if (i && i + 1 < in.len)
			assert_int_equal(smartlcd_cfa_parser_wanted(&parser), in.len - i - 1);
	}
	assert_int_equal(found.len, in.len);
	assert_int_equal(found.bytes[0], 0x67);
}

static void every_error_code_has_an_errno(void **state)
{
	for (unsigned int code = 0; code < 256; code++) {
		assert_true(smartlcd_cfa_error_errno(code) < 0);
		assert_int_not_equal(smartlcd_cfa_error_errno(code), -ETIMEDOUT);
		assert_non_null(smartlcd_cfa_error_text(code));
	}
	assert_int_equal(smartlcd_cfa_error_errno(10), -ENOENT);
	assert_int_equal(smartlcd_cfa_error_errno(26), -ENOSPC);
	assert_string_equal(smartlcd_cfa_error_text(6), "there is no FBSCAB at this index");
}

static void reserved_commands_are_told_from_their_reads(void **state)
{
	assert_true(smartlcd_cfa_is_reserved(5, (const u8 *)"\x0c\x1c\x61", 3));
	assert_true(smartlcd_cfa_is_reserved(29, (const u8 *)"\x01", 1));
	assert_false(smartlcd_cfa_is_reserved(29, NULL, 0));
	assert_true(smartlcd_cfa_is_reserved(33, (const u8 *)"\x01\x00", 2));
	assert_false(smartlcd_cfa_is_reserved(33, (const u8 *)"\x01", 1));
	assert_true(smartlcd_cfa_is_reserved(34, (const u8 *)"\x03\x64", 2));
	assert_false(smartlcd_cfa_is_reserved(34, (const u8 *)"\x04\x64", 2));
	assert_true(smartlcd_cfa_is_reserved(34, (const u8 *)"\x0f\x00\x09", 3));
	assert_true(smartlcd_cfa_is_reserved(4, NULL, 0));
	assert_true(smartlcd_cfa_is_reserved(2, NULL, 0));
	assert_true(smartlcd_cfa_is_reserved(37, (const u8 *)"\x01\0\0\0\0\0", 6));
	assert_false(smartlcd_cfa_is_reserved(37, (const u8 *)"\x01\0", 2));
	assert_true(smartlcd_cfa_is_reserved(39, (const u8 *)"\x06\x00", 2));
	assert_int_equal(smartlcd_cfa_claims_needed(39, (const u8 *)"\x03", 1), SMARTLCD_CLAIM_STORAGE);
	assert_int_equal(smartlcd_cfa_claims_needed(4, NULL, 0), SMARTLCD_CLAIM_SCREEN);
}

static void a_reserved_command_is_found_anywhere_in_a_stream(void **state)
{
	struct wire image = {};

	put_packet(&image, 40, (const u8 *)"\x02\x00\x00\x00\x08\x08", 6);
	for (size_t at = 0; at + 7 <= 64; at++) {
		u8 stream[64] = {};

		assert_false(smartlcd_cfa_hides_reserved(image.bytes, image.len, stream, sizeof(stream)));
		smartlcd_cfa_packet_build(stream + at, 5, (const u8 *)"\x0c\x1c\x61", 3);
		assert_true(smartlcd_cfa_hides_reserved(image.bytes, image.len, stream, sizeof(stream)));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(crc_matches_published_vectors),
		cmocka_unit_test(every_packet_is_found_among_junk),
		cmocka_unit_test(a_flipped_bit_loses_only_its_packet),
		cmocka_unit_test(a_packet_inside_a_file_is_not_a_key_press),
		cmocka_unit_test(every_error_code_has_an_errno),
		cmocka_unit_test(reserved_commands_are_told_from_their_reads),
		cmocka_unit_test(a_reserved_command_is_found_anywhere_in_a_stream),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
