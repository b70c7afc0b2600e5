// SPDX-License-Identifier: GPL-2.0-only
/* The steps that several models share. */
#include <stdlib.h>

#include "font.h"
#include "model.h"

enum convert_verdict check_convertible(const struct job *job)
{
	const struct source *src = &job->src;
	struct picture_info info;

	if (format_is_font(src->format) && font_probe(src))
		return CONVERT_UNUSABLE;
	if (format_is_picture(src->format) && picture_probe(src, &info))
		return CONVERT_UNUSABLE;
	return source_fail(src, CONVERT_NEEDED, "is %s, which the %s cannot read", src->kind,
			   job->model->name);
}

static bool decodes(const struct job *job)
{
	const struct convert_options whole = { .width = job->width, .height = job->height };
	struct picture picture;

	if (picture_load(&job->src, &whole, &picture))
		return false;
	free(picture.pixels);
	return true;
}

enum convert_verdict check_picture(const struct job *job,
				   const char *(*objection)(enum format format,
							    const struct picture_info *info))
{
	const struct source *src = &job->src;
	enum format named = format_from_name(job->remote, NULL);
	const char *model = job->model->name, *reason;
	struct picture_info info;

	if (!format_is_module_picture(src->format))
		return check_convertible(job);
	if (picture_probe(src, &info))
		return CONVERT_UNUSABLE;

	reason = objection ? objection(src->format, &info) : NULL;
	if (reason)
		return source_fail(src, CONVERT_NEEDED, "the %s %s", model, reason);
	if (info.oddity)
		return source_fail(src, CONVERT_NEEDED, "is %s, which the %s is not known to read",
				   info.oddity, model);
	if (info.orientation)
		return source_fail(src, CONVERT_NEEDED,
				   "has an EXIF rotation, which the %s is not known to apply",
				   model);
	if (info.width > job->width || info.height > job->height)
		return source_fail(src, CONVERT_NEEDED,
				   "is %ux%u, and the %s shows %ux%u and does not scale",
				   info.width, info.height, model, job->width, job->height);
	if (!job->model->greys && format_is_module_picture(named) && named != src->format)
		return source_fail(src, CONVERT_NEEDED, "is %s, which the name %s does not say",
				   src->kind, job->remote);
	return decodes(job) ? CONVERT_USABLE : CONVERT_UNUSABLE;
}

enum convert_verdict refuse_foreign(const struct job *job, enum format format, const char *kind)
{
	return source_fail(&job->src, CONVERT_UNUSABLE,
			   "is %s, which the %s cannot read and which is not converted; save it as %s",
			   kind, job->model->name, format == FORMAT_FOREIGN_PICTURE ? "PNG" :
			   format == FORMAT_FOREIGN_FONT ? "TrueType or BDF" : "MP4");
}

enum convert_verdict check_data(const struct job *job)
{
	const struct source *src = &job->src;
	const char *kind = NULL;
	enum format named = format_from_name(job->remote, &kind);

	if (format_is_foreign(src->format))
		return refuse_foreign(job, src->format, src->kind);
	if (named == FORMAT_UNKNOWN)
		named = format_from_name(src->name, &kind);
	if (named == FORMAT_UNKNOWN)
		return CONVERT_USABLE;
	if (src->format == FORMAT_PACKED)
		return source_fail(src, CONVERT_UNUSABLE, "is %s; unpack it first", src->kind);
	/* Some of these have nothing else to be known by. */
	if (format_is_foreign(named))
		return refuse_foreign(job, named, kind);
	return source_fail(src, CONVERT_UNUSABLE, "is %s, not the %s that its name promises",
			   src->kind, format_is_picture(named) ? "picture" :
			   format_is_video(named) ? "video" : "font");
}

static enum format colour_format(const struct job *job)
{
	enum format named = format_from_name(job->remote, NULL);

	if (format_is_module_picture(named))
		return named;
	return job->src.format == FORMAT_JPEG ? FORMAT_JPEG : FORMAT_PNG;
}

unsigned int colour_picture_heeds(const struct job *job)
{
	if (!format_is_picture(job->src.format))
		return 0;
	return CONVERT_SHAPE | (colour_format(job) == FORMAT_PNG ? 0 : CONVERT_BACKGROUND);
}

int convert_colour_picture(const struct job *job, FILE *out)
{
	enum format format = colour_format(job);
	struct picture picture;
	int ret = picture_load(&job->src, &job->options, &picture);

	if (ret)
		return ret;
	if (format != FORMAT_PNG)
		picture_flatten(&picture, job->options.background);

	if (format == FORMAT_PNG)
		ret = write_png(&job->src, out, &picture);
	else if (format == FORMAT_JPEG)
		ret = write_jpeg(&job->src, out, &picture);
	else
		write_bmp(out, &picture, false);
	free(picture.pixels);
	return ret;
}
