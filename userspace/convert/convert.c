// SPDX-License-Identifier: GPL-2.0-only
/* The entry points: from a file descriptor to a model's check and conversion. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "model.h"

static const struct model *const models[] = {
	&cfa835_model, &cfa039a0_model, &glk_model, &pdscreen_model,
};

static const struct model *find_model(const char *id)
{
	for (size_t i = 0; i < ARRAY_SIZE(models); i++)
		if (!strcasecmp(id, models[i]->id))
			return models[i];
	return NULL;
}

bool convert_knows_model(const char *model)
{
	return find_model(model);
}

int job_init(struct job *job, const struct convert_target *target,
	     const struct convert_options *options)
{
	job->model = find_model(target->model);
	if (!job->model)
		return source_fail(&job->src, -EINVAL,
				   "unknown model '%s'; choose cfa835, cfa039a0, glk or pdscreen",
				   target->model);

	job->remote = target->remote ? target->remote : "";
	job->width = target->width ? target->width : job->model->width;
	job->height = target->height ? target->height : job->model->height;
	job->options = options ? *options : (struct convert_options){ 0 };
	if (!job->options.width || !job->options.height) {
		job->options.width = job->width;
		job->options.height = job->height;
	}
	return 0;
}

static int job_open(struct job *job, const struct convert_target *target,
		    const struct convert_options *options, int fd, const char *name,
		    struct convert_error *err)
{
	int ret = source_open(&job->src, fd, name, err);

	if (!ret)
		ret = job_init(job, target, options);
	if (ret)
		source_close(&job->src);
	return ret;
}

enum convert_verdict convert_check(const struct convert_target *target, int fd, const char *name,
				   struct convert_error *why)
{
	enum convert_verdict verdict;
	struct job job;

	if (job_open(&job, target, NULL, fd, name, why))
		return CONVERT_UNUSABLE;
	verdict = job.model->check(&job);
	if (verdict == CONVERT_USABLE && job.src.unpacked)
		verdict = source_fail(&job.src, CONVERT_NEEDED, "is %s inside gzip, which the %s cannot read",
				      job.src.kind, job.model->name);
	source_close(&job.src);
	return verdict;
}

/* Whether to convert a file that the module could use as it is. */
static bool changes_anyway(const struct job *job)
{
	const struct convert_options *options = &job->options;
	bool reshaped = options->fit || options->invert || options->width != job->width ||
			options->height != job->height;
	unsigned int heeded = job->model->heeds(job);
	struct picture_info info;

	if (format_is_video(job->src.format))
		return reshaped || options->fps;
	if (!format_is_picture(job->src.format))
		return false;
	if ((options->dither && (heeded & CONVERT_DITHER)) ||
	    (options->background && (heeded & CONVERT_BACKGROUND)))
		return true;
	/* No panel shows 16 bits a channel, and they double the upload. */
	return reshaped || (!picture_probe(&job->src, &info) && info.deep);
}

/* Not from the mapping, which would keep a long video in this process's memory. */
static int copy(const struct source *src, FILE *out)
{
	char buffer[BUFSIZ];

	for (size_t at = 0; at < src->size && !ferror(out);) {
		ssize_t got = pread(src->fd, buffer, sizeof(buffer), (off_t)at);

		if (got <= 0)
			return source_fail(src, -EIO, "cannot read it: %s",
					   got ? strerror(errno) : "it has shrunk");
		put_bytes(out, buffer, got);
		at += got;
	}
	return 0;
}

static void warn_of_ignored(const struct job *job, unsigned int heeded)
{
	for (const struct convert_option_info *info = convert_option_list; info->name; info++)
		if (job->options.given & ~heeded & info->bit)
			source_warn(&job->src, &job->options,
				    "--%s is ignored: it does not apply to this file on the %s",
				    info->name, job->model->name);
}

/* Text is data for certain. Anything else may be media of a format that is not known here. */
static void warn_if_unknown(const struct job *job)
{
	const struct source *src = &job->src;

	if (src->format == FORMAT_UNKNOWN && memchr(src->data, 0, MIN(src->size, BUFSIZ)) &&
	    !job->model->knows_all_files)
		source_warn(src, &job->options, "is of no known format, and is copied unchanged");
}

static int write_result(const struct job *job, enum convert_verdict verdict)
{
	int fd = temporary_file(&job->src), ret;
	FILE *out;

	if (fd < 0)
		return fd;
	out = fdopen(fd, "w");
	if (!out) {
		close(fd);
		return source_no_memory(&job->src);
	}
	if (verdict == CONVERT_NEEDED || changes_anyway(job))
		ret = job->model->convert(job, out);
	else
		ret = copy(&job->src, out);

	if (ferror(out) || (!ret && fseek(out, 0, SEEK_SET)))
		ret = source_write_failed(&job->src);
	if (!ret) {
		ret = fcntl(fd, F_DUPFD_CLOEXEC, 0);
		if (ret < 0)
			ret = source_write_failed(&job->src);
	}
	(void)fclose(out);
	return ret;
}

int convert_file(const struct convert_target *target, const struct convert_options *options,
		 int fd, const char *name, struct convert_error *err)
{
	enum convert_verdict verdict;
	struct job job;
	int ret = job_open(&job, target, options, fd, name, err);

	if (ret)
		return ret;
	verdict = job.model->check(&job);
	ret = verdict == CONVERT_UNUSABLE ? -EINVAL : write_result(&job, verdict);
	if (ret >= 0) {
		warn_of_ignored(&job, job.model->heeds(&job));
		warn_if_unknown(&job);
	}
	source_close(&job.src);
	return ret;
}

static void centre(const struct job *job, const struct picture *picture, uint32_t *pixels)
{
	size_t left = (job->width - picture->width) / 2, top = (job->height - picture->height) / 2;

	for (size_t i = 0; i < (size_t)job->width * job->height; i++)
		pixels[i] = job->options.background;
	for (size_t y = 0; y < picture->height; y++)
		for (size_t x = 0; x < picture->width; x++)
			pixels[(top + y) * job->width + left + x] =
				get_be(picture_at(picture, x, y), 3);
}

int convert_render(const struct convert_target *target, const struct convert_options *options,
		   int fd, const char *name, uint32_t *pixels, struct convert_error *err)
{
	struct picture picture = { 0 };
	struct job job;
	int ret = job_open(&job, target, options, fd, name, err);

	if (ret)
		return ret;
	job.options.width = MIN(job.options.width, job.width);
	job.options.height = MIN(job.options.height, job.height);
	ret = picture_load(&job.src, &job.options, &picture);
	if (!ret && job.model->greys)
		ret = picture_to_grey(&job.src, &picture, job.model->greys, &job.options);
	if (!ret) {
		picture_flatten(&picture, job.options.background);
		centre(&job, &picture, pixels);
		warn_of_ignored(&job, CONVERT_FOR_PICTURES & ~(job.model->greys ? 0 : CONVERT_DITHER));
	}
	free(picture.pixels);
	source_close(&job.src);
	return ret;
}
