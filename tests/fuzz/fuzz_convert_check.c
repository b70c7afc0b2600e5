// SPDX-License-Identifier: GPL-2.0-only
/*
 * Every model's check, which reads AVI headers and the modules' own formats;
 * and, for a font, the conversion, whose result must pass that check.
 */
#include <stdlib.h>

#include "model.h"
#include "video.h"

#define MAX_PIXELS 65536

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

	if (!out)
		abort();
	ret = job.model->convert(&job, out);
	if (fclose(out))
		abort();
	job.src.data = (const uint8_t *)result;
	job.src.size = size;
	source_identify(&job.src);
	if (!ret && job.model->check(&job) != CONVERT_USABLE)
		abort();
	free(result);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct convert_options options = { .first_char = 'f', .last_char = 'j' };
	struct convert_error err;
	struct job job = {
		.src = { .data = data, .size = size, .fd = -1, .name = "fuzz", .err = &err },
	};
	struct picture_info info;
	struct source frame;

	source_identify(&job.src);
	if (!picture_probe(&job.src, &info) && info.width * info.height > MAX_PIXELS)
		return 0;
	for (size_t at = 0; video_next_frame(&job.src, &at, &frame);)
		if (at > size)
			abort();

	for (size_t i = 0; i < ARRAY_SIZE(targets); i++) {
		enum convert_verdict verdict;

		err.text[0] = '\0';
		if (job_init(&job, &targets[i], &options))
			abort();
		verdict = job.model->check(&job);
		if (verdict != CONVERT_USABLE && !err.text[0])
			abort();
		if (verdict == CONVERT_NEEDED && format_is_font(job.src.format))
			convert_font(job);
	}
	return 0;
}
