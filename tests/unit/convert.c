// SPDX-License-Identifier: GPL-2.0-only
/* What the command line cannot reach or observe, under the sanitizers. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "convert/picture.h"

#include <cmocka.h>

static uint8_t two_pixels[] = { 0xff, 0, 0, 0xff, 0xff, 0xff, 0xff, 0xff };
static const struct picture red_white = { .width = 2, .height = 1, .pixels = two_pixels };

static int picture_file(void)
{
	int fd = memfd_create("picture", 0);
	FILE *out = fdopen(dup(fd), "w");

	assert_non_null(out);
	write_bmp(out, &red_white, false);
	assert_int_equal(fclose(out), 0);
	return fd;
}

static void test_offsets(void **state)
{
	const struct convert_target target = { .model = "glk", .remote = "mask/1" };
	struct convert_error err;
	int fd = picture_file(), result;
	uint8_t mask[4];

	(void)state;
	assert_int_equal(lseek(fd, 5, SEEK_SET), 5);
	assert_int_equal(convert_check(&target, fd, "a", &err), CONVERT_NEEDED);
	result = convert_file(&target, NULL, fd, "a", &err);
	assert_int_equal(lseek(fd, 0, SEEK_CUR), 5);
	assert_int_equal(read(result, mask, sizeof(mask)), 3);
	assert_memory_equal(mask, "\2\1\x40", 3);
	close(result);
	close(fd);
}

static void test_render_centres(void **state)
{
	const struct convert_target target = { .model = "pdscreen", .width = 4, .height = 3 };
	const struct convert_options options = { .background = 7, .width = 99, .height = 99 };
	const uint32_t expected[] = { 7, 7, 7, 7, 7, 0xff0000, 0xffffff, 7, 7, 7, 7, 7 };
	uint32_t pixels[ARRAY_SIZE(expected)];
	struct convert_error err;
	int fd = picture_file();

	(void)state;
	assert_int_equal(convert_render(&target, &options, fd, "a", pixels, &err), 0);
	assert_memory_equal(pixels, expected, sizeof(expected));
	close(fd);
}

/* Each prefix is an allocation of its own, so that reading past it is caught. */
static void assert_prefixes_fail(const char *file, size_t needed)
{
	const struct convert_options options = { .width = 8, .height = 8 };
	struct convert_error err;
	struct picture picture;

	for (size_t size = 1; size < needed; size++) {
		uint8_t *data = malloc(size);
		struct source src = { .data = data, .size = size, .name = "cut", .err = &err };

		memcpy(data, file, size);
		source_identify(&src);
		err.text[0] = '\0';
		assert_true(picture_load(&src, &options, &picture) < 0);
		assert_memory_equal(err.text, "cut: ", 5);
		free(data);
	}
}

static void test_every_truncation_fails(void **state)
{
	/* BMP's row padding and JPEG's end marker hold no pixels. */
	static const size_t spare[] = { [FORMAT_BMP] = 2, [FORMAT_JPEG] = 2 };
	struct convert_error err;
	const struct source src = { .name = "whole", .err = &err };

	(void)state;
	for (enum format format = FORMAT_PNG; format <= FORMAT_BMP; format++) {
		char *file;
		size_t size;
		FILE *out = open_memstream(&file, &size);

		if (format == FORMAT_PNG)
			assert_int_equal(write_png(&src, out, &red_white), 0);
		else if (format == FORMAT_JPEG)
			assert_int_equal(write_jpeg(&src, out, &red_white), 0);
		else
			write_bmp(out, &red_white, false);
		assert_int_equal(fclose(out), 0);
		assert_prefixes_fail(file, size - spare[format]);
		free(file);
	}
}

static void test_exif_in_both_byte_orders(void **state)
{
	static const uint8_t intel[] = "II*\0\x08\0\0\0\1\0\x12\1\3\0\1\0\0\0\6\0\0";
	static const uint8_t motorola[] = "MM\0*\0\0\0\x08\0\1\1\x12\0\3\0\0\0\1\0\3\0";

	(void)state;
	assert_int_equal(exif_orientation(intel, sizeof(intel)), 6);
	assert_int_equal(exif_orientation(motorola, sizeof(motorola)), 3);
	assert_int_equal(exif_orientation(intel, sizeof(intel) - 1), 0);
}

static void test_long_name_keeps_the_cause(void **state)
{
	struct convert_error err;
	char name[2000] = "";
	const struct source src = { .name = name, .err = &err };

	(void)state;
	memset(name, 'n', sizeof(name) - 1);
	source_cut_short(&src);
	assert_non_null(strstr(err.text, "nnn: the file is cut short"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_offsets),
		cmocka_unit_test(test_render_centres),
		cmocka_unit_test(test_every_truncation_fails),
		cmocka_unit_test(test_exif_in_both_byte_orders),
		cmocka_unit_test(test_long_name_keeps_the_cause),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
