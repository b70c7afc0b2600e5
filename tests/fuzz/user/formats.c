// SPDX-License-Identifier: GPL-2.0-only
/*
 * Every model's check, which reads the headers of pictures, of AVI and of the modules' own formats;
 * and, for a font, the conversion, whose result must pass that check.
 */
#include <stdlib.h>

#include "convert/write.h"
#include "fuzz.h"

static const struct convert_target targets[] = {
	{ .model = "cfa835" },
	{ .model = "cfa039a0", .remote = "a.avi" },
	{ .model = "pdscreen", .remote = "0" },
	{ .model = "glk", .remote = "bitmap/1" },
	{ .model = "glk", .remote = "font/1" },
	{ .model = "glk", .remote = "9slice/1" },
	{ .model = "glk", .remote = "animation/1" },
};

static void convert_font(struct job job)
{
	char *result = NULL;
	size_t size = 0;
	FILE *out = open_memstream(&result, &size);
	int ret;

	require(out);
	ret = job_convert(&job, out);
	require(!fclose(out));
	job.src.data = (const uint8_t *)result;
	job.src.size = size;
	source_identify(&job.src);
	require(ret || job.model->check(&job) == CONVERT_USABLE);
	free(result);
}

static void formats(struct input *input)
{
	const uint8_t *data = input->data;
	size_t size = input->size;
	const struct convert_options options = { .first_char = 'f', .last_char = 'j' };
	struct convert_error err;
	struct job job = {
		.src = { .data = data, .size = size, .fd = -1, .name = "fuzz", .err = &err },
	};

	source_identify(&job.src);
	for (size_t i = 0; i < ARRAY_SIZE(targets); i++) {
		enum convert_verdict verdict;

		err.text[0] = '\0';
		require(!job_init(&job, &targets[i], &options));
		verdict = job.model->check(&job);
		require(verdict == CONVERT_USABLE || err.text[0]);
		if (verdict == CONVERT_NEEDED && format_is_font(job.src.format))
			convert_font(job);
	}
}

FUZZ_TARGET("fonts-and-formats", formats)
