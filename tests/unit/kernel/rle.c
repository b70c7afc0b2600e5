// SPDX-License-Identifier: GPL-2.0-only
/* CFA835 streams: what is encoded decodes to the same pixels. */
#include "test.h"

#include "family/cfa/rle.h"

static size_t decode(const u8 *stream, size_t len, int escape, u8 *out)
{
	size_t count = 0;

	for (size_t at = 0; at < len; at++) {
		if (stream[at] != escape) {
			out[count++] = stream[at];
			continue;
		}
		assert_in_range(stream[at + 1], 3, 255);
		memset(out + count, stream[at + 2], stream[at + 1]);
		count += stream[at + 1];
		at += 2;
	}
	return count;
}

static void the_datasheet_example_is_reproduced(void **state)
{
	u8 pixels[] = { 0x00, 0xf0, 0x30, 0x30, 0x30, 0x30, 0x30, 0x30, 0x30, 0xf0, 0x00 }, out[11];
	const struct smartlcd_frame frame = { pixels, SMARTLCD_GREY4, 11, 1 };
	struct cfa835_piece piece;

	piece = smartlcd_cfa835_encode(&frame, &(struct smartlcd_rect){ 0, 0, 11, 1 }, 3, out, sizeof(out));
	assert_true(piece.rle);
	assert_int_equal(piece.len, 7);
	assert_memory_equal(out, "\x00\xf0\x03\x07\x30\xf0\x00", 7);
}

static void check_pieces(const struct smartlcd_frame *frame, struct smartlcd_rect rect, u8 escape,
			 size_t size)
{
	static u8 decoded[244 * 68], ours[244 * 68];
	u8 *stream = malloc(size);

	while (rect.h) {
		struct cfa835_piece piece = smartlcd_cfa835_encode(frame, &rect, escape, stream, size);
		size_t pixels = (size_t)piece.rows * rect.w;

		assert_in_range(piece.rows, 1, rect.h);
		assert_in_range(piece.len, 1, piece.rle ? min(size, pixels - 1) : size);
		assert_int_equal(smartlcd_cfa835_encode(frame, &rect, escape, NULL, size).len, piece.len);
		assert_int_equal(decode(stream, piece.len, piece.rle ? escape : -1, decoded), pixels);
		for (size_t y = 0; y < piece.rows; y++)
			assert_memory_equal(decoded + y * rect.w,
					    smartlcd_pixel(frame, rect.x, rect.y + y), rect.w);
		if (piece.rle) {
			assert_true(smartlcd_cfa835_decode(stream, piece.len, escape, ours, pixels));
			assert_memory_equal(ours, decoded, pixels);
			assert_false(smartlcd_cfa835_decode(stream, piece.len - 1, escape, NULL, pixels));
			assert_false(smartlcd_cfa835_decode(stream, piece.len, escape, NULL, pixels - 1));
		}
		rect.y += piece.rows;
		rect.h -= piece.rows;
	}
	free(stream);
}

static void pieces_decode_to_the_picture(void **state)
{
	struct smartlcd_frame frame = new_frame(SMARTLCD_GREY4, 244, 68);
	static const u8 escapes[] = { 0, 3, 4 };

	for (int round = 0; round < 5000; round++) {
		scribble(&frame, random_rect(&frame));
		check_pieces(&frame, random_rect(&frame), escapes[below(3)],
			     244 + below(below(2) ? 300 : 17000));
	}
	test_free(frame.pixels);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_datasheet_example_is_reproduced),
		cmocka_unit_test(pieces_decode_to_the_picture),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
