// SPDX-License-Identifier: GPL-2.0-only
/* Conversion, frame comparison and the PNG encoder. */
#include "test.h"

#include <png.h>

#include <shared/legible.h>

struct canvas {
	const struct smartlcd_frame *next, *shown;
	unsigned int align, rects;
	u8 covered[200 * 50];
};

static int paint(void *context, const struct smartlcd_rect *rect)
{
	struct canvas *canvas = context;

	assert_in_range(rect->w, 1, canvas->next->width - rect->x);
	assert_in_range(rect->h, 1, canvas->next->height - rect->y);
	assert_int_equal((rect->x | rect->w) % canvas->align, 0);
	for (unsigned int y = rect->y; y < rect->y + rect->h; y++) {
		memcpy(smartlcd_pixel(canvas->shown, rect->x, y),
		       smartlcd_pixel(canvas->next, rect->x, y),
		       (size_t)rect->w * smartlcd_cpp(canvas->next));
		for (unsigned int x = rect->x; x < rect->x + rect->w; x++)
			assert_false(canvas->covered[y * 200 + x]++);
	}
	canvas->rects++;
	return 0;
}

static unsigned int cover(const struct smartlcd_frame *next, const struct smartlcd_frame *shown,
			  unsigned int align, unsigned int overhead)
{
	unsigned long map[BITS_TO_LONGS(200) * 50];
	struct canvas canvas = { next, shown, align, 0, {} };
	struct smartlcd_diff diff = { .map = map };
	bool changed = smartlcd_diff_compare(&diff, next, shown, 0, next->height, align);

	assert_int_equal(smartlcd_diff_cover(&diff, overhead, paint, &canvas), 0);
	assert_int_equal(changed, canvas.rects > 0);
	assert_memory_equal(next->pixels, shown->pixels, frame_size(next));
	return canvas.rects;
}

static void rectangles_cover_every_change_once(void **state)
{
	for (enum smartlcd_format format = SMARTLCD_MONO; format <= SMARTLCD_RGB888; format++) {
		struct smartlcd_frame next = new_frame(format, 200, 50);
		struct smartlcd_frame shown = new_frame(format, 200, 50);

		for (int round = 0; round < 500; round++) {
			for (unsigned int changes = below(5); changes; changes--)
				scribble(&next, random_rect(&next));
			cover(&next, &shown, below(2) ? 1 : 8, below(200));
		}
		test_free(next.pixels);
		test_free(shown.pixels);
	}
}

static void far_changes_get_a_rectangle_each(void **state)
{
	struct smartlcd_frame next = new_frame(SMARTLCD_GREY4, 200, 50);
	struct smartlcd_frame shown = new_frame(SMARTLCD_GREY4, 200, 50);

	assert_int_equal(cover(&next, &shown, 1, 15), 0);
	*smartlcd_pixel(&next, 0, 0) = *smartlcd_pixel(&next, 199, 0) = 0xf0;
	*smartlcd_pixel(&next, 199, 49) = 0xf0;
	assert_int_equal(cover(&next, &shown, 1, 15), 3);
	*smartlcd_pixel(&next, 10, 10) = *smartlcd_pixel(&next, 12, 11) = 0xf0;
	assert_int_equal(cover(&next, &shown, 1, 15), 1);
	test_free(next.pixels);
	test_free(shown.pixels);
}

static void a_scroll_is_found_also_when_it_stops_halfway(void **state)
{
	struct smartlcd_frame next = new_frame(SMARTLCD_RGB888, 200, 50);
	struct smartlcd_frame shown = new_frame(SMARTLCD_RGB888, 200, 50);
	struct smartlcd_row_hash hashes[50];
	struct smartlcd_scroll scroll;

	for (int round = 0; round < 300; round++) {
		unsigned int rows = 3 + below(30), from = below(51 - rows), to = below(51 - rows);

		for (size_t i = 0; i < frame_size(&shown); i++)
			next.pixels[i] = shown.pixels[i] = below(256);
		smartlcd_apply_scroll(&next, &(struct smartlcd_scroll){ .from = from, .to = to,
								     .lines = rows });

		assert_int_equal(smartlcd_find_scroll(&scroll, hashes, &next, &shown, to, to + rows),
				 from != to);
		if (from != to)
			smartlcd_apply_scroll(&shown, &scroll);
		assert_memory_equal(next.pixels, shown.pixels, frame_size(&next));
	}
	test_free(next.pixels);
	test_free(shown.pixels);
}

static void a_sideways_scroll_is_found(void **state)
{
	struct smartlcd_frame next = new_frame(SMARTLCD_RGB888, 50, 40);
	struct smartlcd_frame shown = new_frame(SMARTLCD_RGB888, 50, 40);
	struct smartlcd_row_hash hashes[50];
	struct smartlcd_scroll scroll;

	for (int round = 0; round < 300; round++) {
		unsigned int lines = 3 + below(30), from = below(51 - lines), to = below(51 - lines);
		unsigned int y1 = below(20), y2 = 22 + below(19);

		for (size_t i = 0; i < frame_size(&shown); i++)
			next.pixels[i] = shown.pixels[i] = below(256);
		for (unsigned int y = y1; y < y2; y++)
			memcpy(smartlcd_pixel(&next, to, y), smartlcd_pixel(&shown, from, y), 3UL * lines);

		assert_int_equal(smartlcd_find_sideways_scroll(&scroll, hashes, &next, &shown, y1, y2),
				 from != to);
		if (from != to)
			smartlcd_apply_scroll(&shown, &scroll);
		assert_memory_equal(next.pixels, shown.pixels, frame_size(&next));
	}
	test_free(next.pixels);
	test_free(shown.pixels);
}

static void a_picture_turns_clockwise(void **state)
{
	static const char *const on_glass[SMARTLCD_ROTATIONS] = { "abcdef", "ecafdb", "fedcba", "bdface" };

	for (unsigned int quarters = 0; quarters < SMARTLCD_ROTATIONS; quarters++) {
		struct smartlcd_frame glass = new_frame(SMARTLCD_GREY4, 3, 2);
		unsigned int width = smartlcd_is_sideways(quarters) ? 2 : 3;

		for (unsigned int at = 0; at < 6; at += width)
			smartlcd_rotate_row(&glass, quarters, 0, at / width, (const u8 *)"abcdef" + at, width);
		assert_memory_equal(glass.pixels, on_glass[quarters], 6);
		smartlcd_rotate_half(&glass);
		assert_memory_equal(glass.pixels, on_glass[quarters ^ 2], 6);
		test_free(glass.pixels);
	}
}

static void text_stands_out_in_any_palette(void **state)
{
	for (unsigned int pair = 0; pair <= 0xff; pair++) {
		int grey = (int)smartlcd_paper(false, pair >> 4);
		int mono = (int)smartlcd_paper(true, pair >> 4);

		assert_in_range(abs((int)smartlcd_ink(false, grey, pair & 15) - grey), 8, 15);
		assert_int_equal(abs((int)smartlcd_ink(true, mono, pair & 15) - mono), 15);
	}
}

/* The sum of a 4x4 cell of one grey, as the glass gets it. */
static unsigned int cell_sum(enum smartlcd_format format, u8 grey, bool invert, bool dither)
{
	u8 source[16 * 4], luma[16], out[16];
	const struct smartlcd_frame from = { luma, format, 4, 4 }, to = { out, format, 4, 4 };
	unsigned int sum = 0;

	memset(source, grey, sizeof(source));
	smartlcd_from_xrgb8888(format, luma, source, 16);
	for (unsigned int y = 0; y < 4; y++)
		smartlcd_finish_row(&to, &from, y, invert, dither);
	for (unsigned int i = 0; i < 16; i++)
		sum += out[i];
	return sum;
}

static void greys_keep_their_level(void **state)
{
	for (unsigned int grey = 0; grey < 256; grey++) {
		assert_int_equal(cell_sum(SMARTLCD_GREY4, grey, false, false), 16 * (grey & 0xf0));
		assert_int_equal(cell_sum(SMARTLCD_GREY4, grey, true, false), 16 * (~grey & 0xf0));
		assert_int_equal(cell_sum(SMARTLCD_MONO, grey, false, false), grey / 128 * 16 * 255);
		assert_int_equal(cell_sum(SMARTLCD_MONO, grey, false, true), (grey + 8) / 16 * 255);
		assert_in_range(cell_sum(SMARTLCD_GREY4, grey, false, true) * 17 / 256 + 1, grey,
				grey + 2);
	}
}

static void rgb565_survives_both_ways(void **state)
{
	for (u32 value = 0; value <= 0xffff; value++) {
		u8 in[2] = { value, value >> 8 }, out[2];

		smartlcd_from_rgb565(SMARTLCD_RGB565, out, in, 1);
		assert_memory_equal(in, out, 2);
	}
}

static void check_png(const u8 *file, size_t len, const struct smartlcd_frame *frame,
		      const struct smartlcd_rect *rect)
{
	png_image image = { .version = PNG_IMAGE_VERSION };
	static u8 decoded[3 * 200 * 50];
	const u8 *pixel = decoded;
	u8 shown[3];

	assert_true(png_image_begin_read_from_memory(&image, file, len));
	image.format = PNG_FORMAT_RGB;
	assert_int_equal(image.width, rect->w);
	assert_int_equal(image.height, rect->h);
	assert_true(png_image_finish_read(&image, NULL, decoded, 0, NULL));
	for (unsigned int y = rect->y; y < rect->y + rect->h; y++)
		for (unsigned int x = rect->x; x < rect->x + rect->w; x++, pixel += 3) {
			smartlcd_from_xrgb8888(frame->format, shown,
					       (u8[]){ pixel[2], pixel[1], pixel[0], 0 }, 1);
			assert_memory_equal(shown, smartlcd_pixel(frame, x, y), smartlcd_cpp(frame));
		}
}

/* A module's decoder may do any of the three. */
static void widened_rgb565_truncates_rounds_and_scales_to_itself(void **state)
{
	for (unsigned int pixel = 0; pixel <= UINT16_MAX; pixel++) {
		const unsigned int codes[] = { pixel >> 11, pixel >> 5 & 63, pixel & 31 };
		u8 rgb[3];

		smartlcd_to_rgb888(SMARTLCD_RGB565, rgb, (u8[]){ pixel, pixel >> 8 }, 1);
		for (int i = 0; i < 3; i++) {
			unsigned int step = i == 1 ? 4 : 8;

			assert_int_equal(rgb[i] / step, codes[i]);
			assert_int_equal((rgb[i] + step / 2) / step, codes[i]);
			assert_int_equal((rgb[i] * (255 / step) + 127) / 255, codes[i]);
		}
	}
}

static void libpng_reads_what_is_encoded(void **state)
{
	static struct smartlcd_png png = { .window_bits = 11 };
	static u8 file[40000];

	for (enum smartlcd_format format = SMARTLCD_RGB565; format <= SMARTLCD_RGB888; format++) {
		struct smartlcd_frame frame = new_frame(format, 200, 50);

		for (int round = 0; round < 500; round++) {
			struct smartlcd_rect rect = random_rect(&frame);
			bool palette = below(2);
			size_t len;
			u8 *tight;

			scribble(&frame, rect);
			len = smartlcd_png_encode(&png, &frame, &rect, palette, file, sizeof(file));
			check_png(file, len, &frame, &rect);
			if (!palette)
				assert_memory_equal(file + 24, "\x08\x02", 2);

			tight = malloc(len - 1);
			assert_int_equal(smartlcd_png_encode(&png, &frame, &rect, palette, tight,
							     len - 1), 0);
			free(tight);
		}
		test_free(frame.pixels);
	}
}

static void a_png_ends_once_it_is_long_enough(void **state)
{
	static struct smartlcd_png png = { .window_bits = 14, .enough = 7000 };
	struct smartlcd_frame frame = new_frame(SMARTLCD_RGB888, 800, 27);
	struct smartlcd_rect rect = { 0, 0, 800, 27 };
	static u8 file[70000];
	size_t len;

	for (size_t i = 0; i < frame_size(&frame); i++)
		frame.pixels[i] = below(256);
	len = smartlcd_png_encode(&png, &frame, &rect, false, file, sizeof(file));
	assert_in_range(len, png.enough, 2 * png.enough);
	check_png(file, len, &frame, &rect);
	test_free(frame.pixels);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(rectangles_cover_every_change_once),
		cmocka_unit_test(far_changes_get_a_rectangle_each),
		cmocka_unit_test(a_scroll_is_found_also_when_it_stops_halfway),
		cmocka_unit_test(a_sideways_scroll_is_found),
		cmocka_unit_test(a_picture_turns_clockwise),
		cmocka_unit_test(text_stands_out_in_any_palette),
		cmocka_unit_test(greys_keep_their_level),
		cmocka_unit_test(rgb565_survives_both_ways),
		cmocka_unit_test(widened_rgb565_truncates_rounds_and_scales_to_itself),
		cmocka_unit_test(libpng_reads_what_is_encoded),
		cmocka_unit_test(a_png_ends_once_it_is_long_enough),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
