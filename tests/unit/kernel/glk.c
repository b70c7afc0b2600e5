// SPDX-License-Identifier: GPL-2.0-only
/* GLK drawing commands, and the bytes that the module sends. */
#include "test.h"

#include "family/glk/protocol.h"

static size_t size_limit;

static int draw(void *context, const u8 *command, size_t len)
{
	const struct smartlcd_frame *glass = context;
	const u8 *arg = command + 2;

	assert_in_range(len, 4, size_limit);
	assert_ptr_equal(memrchr(command, GLK_PREFIX, len), command);
	if (command[1] == 112) {
		*smartlcd_pixel(glass, arg[0], arg[1]) = 0xff;
	} else if (command[1] == 120) {
		for (unsigned int y = arg[2]; y <= arg[4]; y++)
			memset(smartlcd_pixel(glass, arg[1], y), arg[0] ? 0xff : 0, arg[3] - arg[1] + 1);
	} else {
		assert_int_equal(command[1], 100);
		assert_int_equal(8 * (len - 6), arg[2] * arg[3]);
		for (size_t i = 0; i < 8 * (len - 6); i++)
			*smartlcd_pixel(glass, arg[0] + i % arg[2], arg[1] + i / arg[2]) =
				arg[4 + i / 8] & 0x80 >> i % 8 ? 0xff : 0;
	}
	return 0;
}

static void commands_draw_the_picture_with_no_prefix_inside(void **state)
{
	struct smartlcd_frame frame = new_frame(SMARTLCD_MONO, 240, 128);
	struct smartlcd_frame glass = new_frame(SMARTLCD_MONO, 240, 128);

	for (int round = 0; round < 2000; round++) {
		struct smartlcd_rect rect = random_rect(&frame);

		rect.w = DIV_ROUND_UP(rect.x % 8 + rect.w, 8) * 8;
		rect.x &= ~7;
		scribble(&frame, rect);
		for (unsigned int y = rect.y; y < rect.y + rect.h && below(4); y++)
			memcpy(smartlcd_pixel(&frame, rect.x, y), "\xff\xff\xff\xff\xff\xff\xff", 8);

		size_limit = below(2) ? 126 : GLK_MAX_COMMAND;
		for (unsigned int end = rect.y + rect.h; rect.y < end; rect.y += rect.h) {
			rect.h = end - rect.y;
			assert_int_equal(smartlcd_glk_encode(&frame, &rect, size_limit, draw, &glass), 0);
		}
		assert_int_equal(memcmp(frame.pixels, glass.pixels, frame_size(&frame)), 0);
	}
	test_free(frame.pixels);
	test_free(glass.pixels);
}

static void coordinates_are_taken_for_nothing_else(void **state)
{
	struct glk_parser parser = { .touch = true };

	for (unsigned int i = 0; i < 240 * 128; i++) {
		struct glk_event event;

		assert_int_equal(smartlcd_glk_parse(&parser, 1 << i % 3).kind, GLK_EVENT_NONE);
		assert_int_equal(smartlcd_glk_parse(&parser, i % 240).kind, GLK_EVENT_NONE);
		event = smartlcd_glk_parse(&parser, i / 240);
		assert_int_equal(event.kind, GLK_EVENT_TOUCH);
		assert_int_equal(event.y * 240 + event.x, i);
		assert_int_equal(event.down, i % 3 != 1);
	}
	assert_int_equal(smartlcd_glk_parse(&parser, 0x86).kind, GLK_EVENT_VERSION);
}

static void keys_are_told_from_the_version(void **state)
{
	struct glk_parser parser = {};

	for (unsigned int byte = 0; byte < 256; byte++) {
		struct glk_event event = smartlcd_glk_parse(&parser, byte);
		bool key = (byte >= 'A' && byte <= 'Y') || (byte >= 'a' && byte <= 'y');

		assert_int_equal(event.kind == GLK_EVENT_KEY, key);
		if (key)
			assert_int_equal((event.down ? 'A' : 'a') + event.code, byte);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(commands_draw_the_picture_with_no_prefix_inside),
		cmocka_unit_test(coordinates_are_taken_for_nothing_else),
		cmocka_unit_test(keys_are_told_from_the_version),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
