// SPDX-License-Identifier: GPL-2.0-only
/* The converter's three tasks, on a job that has been set up. */
#include <stdlib.h>

#include "video.h"
#include "write.h"

#define COPY_BYTES (1 << 20)

static int write_cfa835_font(const struct job *job, FILE *out)
{
	struct font font;
	int ret = font_load(job, CFA835_LAST_CODE, &font);

	if (!ret)
		cfa835_write_font(out, &font);
	font_free(&font);
	return ret;
}

static const struct {
	int (*write)(const struct job *job, FILE *out);
	unsigned int options;
} products[] = {
	[PRODUCT_PNG] = { write_picture, CONVERT_SHAPE },
	[PRODUCT_JPEG] = { write_picture, CONVERT_SHAPE | CONVERT_BACKGROUND },
	[PRODUCT_BMP] = { write_picture, CONVERT_SHAPE | CONVERT_BACKGROUND },
	[PRODUCT_GREY_BMP] = { write_picture, CONVERT_FOR_PICTURES },
	[PRODUCT_AVI] = { write_avi, CONVERT_SHAPE | CONVERT_BACKGROUND | CONVERT_FPS },
	[PRODUCT_CFA835_FONT] = { write_cfa835_font, CONVERT_FOR_FONTS },
	[PRODUCT_GLK_BITMAP] = { write_glk_picture, CONVERT_FOR_PICTURES },
	[PRODUCT_GLK_MASK] = { write_glk_picture, CONVERT_SHAPE },
	[PRODUCT_GLK_SLICE] = { write_glk_picture, CONVERT_FOR_PICTURES | CONVERT_SLICES },
	[PRODUCT_GLK_SLICE_MASK] = { write_glk_picture, CONVERT_SHAPE | CONVERT_SLICES },
	[PRODUCT_GLK_ANIMATION] = { write_glk_animation, CONVERT_FOR_PICTURES | CONVERT_FPS },
	[PRODUCT_GLK_FONT] = { write_glk_font, CONVERT_FOR_FONTS },
};

/* The bits of the options that bear on this file. */
static unsigned int heeded_options(const struct job *job)
{
	unsigned int options = products[job->product].options;

	if (job->product == PRODUCT_AVI && format_is_video(job->src.format))
		return options & ~CONVERT_BACKGROUND;
	if (job->product == PRODUCT_GLK_ANIMATION && !video_moves(&job->src))
		return options & ~CONVERT_FPS;
	return options;
}

/* A picture whose header is right must also decode, and need no turning or change of colour. */
static enum convert_verdict check_content(const struct job *job)
{
	enum convert_verdict verdict = job_check(job);
	const char *need;

	if (verdict != CONVERT_UNUSABLE && format_is_font(job->src.format) && font_probe(&job->src))
		return CONVERT_UNUSABLE;
	if (verdict != CONVERT_USABLE || !format_is_picture(job->src.format))
		return verdict;
	if (picture_inspect(&job->src, &need))
		return CONVERT_UNUSABLE;
	return need ? source_fail(&job->src, CONVERT_NEEDED,
				  "has %s, which the %s is not known to apply", need,
				  job->model->name) :
		      CONVERT_USABLE;
}

enum convert_verdict job_inspect(const struct job *job)
{
	enum convert_verdict verdict = check_content(job);

	if (verdict == CONVERT_NEEDED && format_is_picture(job->src.format) &&
	    picture_probe(&job->src))
		return CONVERT_UNUSABLE;
	return verdict;
}

/* Whether to convert a file that the module could use as it is. */
static bool changes_anyway(const struct job *job, unsigned int heeded)
{
	const struct convert_options *options = &job->options;
	bool reshaped = options->fit || options->invert || options->width != job->width ||
			options->height != job->height;
	struct picture_header header;

	if (format_is_video(job->src.format))
		return reshaped || options->fps;
	if (!format_is_picture(job->src.format))
		return false;
	if ((options->dither && (heeded & CONVERT_DITHER)) ||
	    (options->background && (heeded & CONVERT_BACKGROUND)))
		return true;
	/* No panel shows 16 bits a channel, and they double the upload. */
	return reshaped || (!picture_header(&job->src, &header) && header.deep);
}

static void warn_of_ignored(const struct job *job, unsigned int heeded)
{
	for (const struct convert_option_info *info = convert_option_list; info->name; info++)
		if (job->options.given & ~heeded & info->bit)
			source_warn(&job->src, "--%s is ignored: it does not apply to this file on the %s",
				    info->name, job->model->name);
}

/* Text is data for certain. Anything else may be media of a format that is not known here. */
static void warn_if_unknown(const struct job *job)
{
	const struct source *src = &job->src;

	if (src->format == FORMAT_UNKNOWN && memchr(src->data, 0, MIN(src->size, BUFSIZ)) &&
	    !job->model->knows_all_files)
		source_warn(src, "is of no known format, and is copied unchanged");
}

int job_convert(const struct job *job, FILE *out)
{
	const struct source *src = &job->src;
	enum convert_verdict verdict = check_content(job);
	unsigned int heeded = heeded_options(job);
	int ret = 0;

	if (verdict == CONVERT_UNUSABLE)
		return -EINVAL;
	if (!job->product || (verdict == CONVERT_USABLE && !changes_anyway(job, heeded))) {
		for (size_t at = 0; at < src->size && !ferror(out);
		     source_advance(src, &at, COPY_BYTES))
			put_bytes(out, src->data + at, MIN(src->size - at, COPY_BYTES));
	} else if (job->product >= PRODUCT_GLK_BITMAP &&
		   MAX(job->options.width, job->options.height) > UINT8_MAX) {
		ret = source_fail(src, -EINVAL,
				  "a GLK file has at most %u pixels a side; choose a smaller --size",
				  UINT8_MAX);
	} else {
		ret = products[job->product].write(job, out);
	}
	if (!ret) {
		warn_of_ignored(job, heeded);
		warn_if_unknown(job);
	}
	return ret;
}

static void put_centred(const struct job *job, const struct picture *picture, uint32_t ground,
			FILE *out)
{
	size_t left = (job->width - picture->width) / 2, top = (job->height - picture->height) / 2;

	for (size_t y = 0; y < job->height; y++) {
		for (size_t x = 0; x < job->width; x++) {
			uint32_t pixel = ground;

			if (x - left < picture->width && y - top < picture->height)
				pixel = get_be(picture_at(picture, x - left, y - top), 3);
			put_bytes(out, &pixel, sizeof(pixel));
		}
	}
}

int job_render(const struct job *job, FILE *out)
{
	struct convert_options options = job->options;
	struct picture picture = {};
	int ret;

	options.width = MIN(options.width, job->width);
	options.height = MIN(options.height, job->height);
	ret = picture_load(&job->src, &options, &picture);
	if (!ret) {
		picture_shade(&picture, job->model->greys, &options);
		put_centred(job, &picture, options.background, out);
		warn_of_ignored(job,
				CONVERT_FOR_PICTURES & ~(job->model->greys ? 0 : CONVERT_DITHER));
	}
	free(picture.pixels);
	return ret;
}
