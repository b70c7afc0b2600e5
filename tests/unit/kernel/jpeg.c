// SPDX-License-Identifier: GPL-2.0-only
/* The JPEG encoder, beside libjpeg's. */
#include "test.h"

#include <smartlcd/jpeg.h>

#include "read-jpeg.h"

#define WIDTH		200
#define HEIGHT		70
#define QUALITY		50

static struct smartlcd_jpeg jpeg;
static u8 file[60000], wanted[3 * WIDTH * HEIGHT], decoded[3 * WIDTH * HEIGHT];

/* Ridges in each colour, with some grain. */
static struct smartlcd_frame new_photograph(enum smartlcd_format format)
{
	struct smartlcd_frame frame = new_frame(format, WIDTH, HEIGHT);

	for (int y = 0; y < HEIGHT; y++) {
		for (int x = 0; x < WIDTH; x++) {
			u8 pixel[4] = {};

			for (int i = 0; i < 3; i++)
				pixel[i] = abs((x * (3 + i) + y * y / (2 + i)) % 460 - 230) + below(20);
			smartlcd_from_xrgb8888(format, smartlcd_pixel(&frame, x, y), pixel, 1);
		}
	}
	return frame;
}

static void take_wanted(const struct smartlcd_frame *frame, const struct smartlcd_rect *rect)
{
	for (size_t y = 0; y < rect->h; y++)
		smartlcd_to_rgb888(frame->format, wanted + 3 * y * rect->w,
				   smartlcd_pixel(frame, rect->x, rect->y + y), rect->w);
}

static size_t squared_error(const u8 *data, size_t len, const struct smartlcd_rect *rect)
{
	size_t sum = 0;

	assert_true(read_jpeg(data, len, rect->w, rect->h, decoded));
	for (size_t i = 0; i < 3UL * rect->w * rect->h; i++)
		sum += (size_t)((decoded[i] - wanted[i]) * (decoded[i] - wanted[i]));
	return sum;
}

/* The caller frees it. */
static u8 *libjpegs_file(const struct smartlcd_rect *rect, unsigned long *len)
{
	struct jpeg_error_mgr errors;
	struct jpeg_compress_struct theirs = { .err = jpeg_std_error(&errors) };
	u8 *data = NULL;

	jpeg_create_compress(&theirs);
	jpeg_mem_dest(&theirs, &data, len);
	theirs.image_width = rect->w;
	theirs.image_height = rect->h;
	theirs.input_components = 3;
	theirs.in_color_space = JCS_RGB;
	jpeg_set_defaults(&theirs);
	jpeg_set_quality(&theirs, QUALITY, TRUE);
	jpeg_start_compress(&theirs, TRUE);
	for (size_t y = 0; y < rect->h; y++)
		jpeg_write_scanlines(&theirs, &(JSAMPROW){ wanted + 3 * y * rect->w }, 1);
	jpeg_finish_compress(&theirs);
	jpeg_destroy_compress(&theirs);
	return data;
}

/* libjpeg fills the blocks past an edge more cheaply, so lengths are compared in whole MCUs. */
static void it_has_libjpegs_head_and_its_length_and_error(void **state)
{
	static const struct smartlcd_rect rects[] = {
		{ 0, 0, 192, 64 }, { 7, 3, 96, 48 }, { 1, 2, 199, 67 }, { 150, 20, 41, 50 }
	};

	for (enum smartlcd_format format = SMARTLCD_RGB565; format <= SMARTLCD_RGB888; format++) {
		struct smartlcd_frame frame = new_photograph(format);

		for (size_t i = 0; i < ARRAY_SIZE(rects); i++) {
			struct smartlcd_rect rect = rects[i];
			size_t len = smartlcd_jpeg_encode(&jpeg, &frame, &rect, file, sizeof(file));
			unsigned long their_len = 0;
			u8 *theirs;

			assert_int_equal(rect.h, rects[i].h);
			take_wanted(&frame, &rect);
			theirs = libjpegs_file(&rect, &their_len);
			assert_memory_equal(file, theirs, SMARTLCD_JPEG_HEAD);
			if (!((rect.w | rect.h) % SMARTLCD_JPEG_MCU))
				assert_in_range(100 * len, 98 * their_len, 102 * their_len);
			assert_in_range(100 * squared_error(file, len, &rect), 1,
					103 * squared_error(theirs, their_len, &rect));
			free(theirs);
		}
		test_free(frame.pixels);
	}
}

static void any_pixels_in_any_room_give_a_sound_file_or_none(void **state)
{
	struct smartlcd_frame frame = new_frame(SMARTLCD_RGB888, WIDTH, HEIGHT);
	unsigned int cut = 0, none = 0;

	for (int round = 0; round < 1000; round++) {
		struct smartlcd_rect asked = random_rect(&frame), rect = asked;
		size_t size = 600 + below(2000), len;
		u8 *tight = malloc(size);

		scribble(&frame, rect);
		len = smartlcd_jpeg_encode(&jpeg, &frame, &rect, tight, size);
		none += !len;
		cut += rect.h < asked.h;
		assert_true(rect.h == asked.h || !(rect.h % SMARTLCD_JPEG_MCU));
		assert_true(!len || (len <= size && read_jpeg(tight, len, rect.w, rect.h, decoded)));
		free(tight);
	}
	assert_in_range(cut, 10, 900);
	assert_in_range(none, 10, 900);
	test_free(frame.pixels);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(it_has_libjpegs_head_and_its_length_and_error),
		cmocka_unit_test(any_pixels_in_any_room_give_a_sound_file_or_none),
	};

	smartlcd_jpeg_init(&jpeg);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
