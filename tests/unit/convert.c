// SPDX-License-Identifier: GPL-2.0-only
/* What the command line cannot reach or observe, under the sanitizers. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "convert/image.h"
#include "convert/write.h"

#include <cmocka.h>

static const char red_white[] = "P3 2 1 9  9 0 0  9 9 9";

/* @job reads a copy of @data, an allocation of its own, so that reading past it is caught. */
static void open_job(struct job *job, const struct convert_target *target,
		     const struct convert_options *options, const char *data, size_t size)
{
	static struct convert_error err;

	err.text[0] = '\0';
	job->src = (struct source){ g_memdup2(data, size), size, -1, "a", &err, .mapped = false };
	source_recognise(&job->src);
	assert_int_equal(job_init(job, target, options), 0);
}

static char *perform(int (*task)(const struct job *job, FILE *out),
		     const struct convert_target *target, const struct convert_options *options,
		     size_t *size)
{
	struct job job;
	char *result;
	FILE *out = open_memstream(&result, size);

	open_job(&job, target, options, red_white, strlen(red_white));
	assert_int_equal(task(&job, out), 0);
	assert_int_equal(fclose(out), 0);
	g_free((void *)job.src.data);
	return result;
}

static void test_render_centres(void **state)
{
	const struct convert_target target = { .model = "pdscreen", .width = 4, .height = 3 };
	const struct convert_options options = { .background = 7, .width = 99, .height = 99 };
	const uint32_t expected[] = { 7, 7, 7, 7, 7, 0xff0000, 0xffffff, 7, 7, 7, 7, 7 };
	size_t size;
	char *pixels = perform(job_render, &target, &options, &size);

	(void)state;
	assert_int_equal(size, sizeof(expected));
	assert_memory_equal(pixels, expected, sizeof(expected));
	free(pixels);
}

static void assert_prefixes_fail(const char *file, size_t needed)
{
	for (size_t size = 1; size < needed; size++) {
		struct picture picture;
		struct job job;

		open_job(&job, &(struct convert_target){ .model = "glk" }, NULL, file, size);
		assert_true(picture_load(&job.src, &job.options, &picture) < 0);
		assert_memory_equal(job.src.err->text, "a: ", 3);
		g_free((void *)job.src.data);
	}
}

static void test_every_truncation_fails(void **state)
{
	/* BMP's row padding and JPEG's end marker hold no pixels. */
	static const struct { const char *name; size_t spare; } kinds[] = {
		{ "a.png", 0 }, { "a.jpg", 2 }, { "a.bmp", 2 },
	};

	(void)state;
	assert_prefixes_fail(red_white, strlen(red_white));
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		const struct convert_target target = { .model = "pdscreen",
						       .remote = kinds[i].name };
		size_t size;
		char *file = perform(job_convert, &target, NULL, &size);

		assert_prefixes_fail(file, size - kinds[i].spare);
		free(file);
	}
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
		cmocka_unit_test(test_render_centres),
		cmocka_unit_test(test_every_truncation_fails),
		cmocka_unit_test(test_long_name_keeps_the_cause),
	};

	return picture_start() ?: cmocka_run_group_tests(tests, NULL, NULL);
}
