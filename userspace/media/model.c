// SPDX-License-Identifier: GPL-2.0-only
/* The models, and the checks that several of them share. */
#include "common/models.h"
#include "model.h"

static const struct model *const models[SLCD_MODELS] = {
	[SLCD_MODEL_CFA835] = &cfa835_model,
	[SLCD_MODEL_CFA039A0] = &cfa039a0_model,
	[SLCD_MODEL_GLK] = &glk_model,
	[SLCD_MODEL_PDSCREEN] = &pdscreen_model,
};

int job_init(struct job *job, const struct convert_target *target,
	     const struct convert_options *options)
{
	const struct slcd_model *model = slcd_model_find(target->model);

	if (!model)
		return source_fail(&job->src, -EINVAL,
				   "unknown model '%s'; choose cfa835, cfa039a0, glk or pdscreen",
				   target->model);

	job->model = models[model->id];
	job->remote = target->remote ? target->remote : "";
	job->width = target->width ? target->width : model->width;
	job->height = target->height ? target->height : model->height;
	job->options = options ? *options : (struct convert_options){ 0 };
	if (!job->options.width || !job->options.height) {
		job->options.width = job->width;
		job->options.height = job->height;
	}
	job->product = job->model->product(job);
	return 0;
}

enum convert_verdict job_check(const struct job *job)
{
	enum convert_verdict verdict = job->model->check(job);

	if (verdict == CONVERT_USABLE && job->src.unpacked)
		return source_fail(&job->src, CONVERT_NEEDED,
				   "is %s inside gzip, which the %s cannot read", job->src.kind,
				   job->model->name);
	return verdict;
}

static bool may_be_picture(enum format format)
{
	return format_is_picture(format) || format == FORMAT_FOREIGN_PICTURE;
}

enum convert_verdict convert_check_headers(const struct convert_target *target, int fd,
					   const char *name, bool *ask,
					   struct convert_error *why)
{
	enum convert_verdict verdict = CONVERT_UNUSABLE;
	struct job job;

	*ask = false;
	if (!source_open(&job.src, fd, name, source_identify, why) &&
	    !job_init(&job, target, NULL)) {
		verdict = job_check(&job);
		*ask = format_is_font(job.src.format) || may_be_picture(job.src.format) ||
		       may_be_picture(format_from_name(name)) ||
		       may_be_picture(format_from_name(job.remote));
	}
	source_close(&job.src);
	return verdict;
}

int picture_header(const struct source *src, struct picture_header *header)
{
	*header = (struct picture_header){};
	if (src->format == FORMAT_PNG)
		return png_header(src, header);
	if (src->format == FORMAT_JPEG)
		return jpeg_header(src, header);
	return src->format == FORMAT_BMP ? bmp_header(src, header) : 0;
}

enum convert_verdict check_convertible(const struct job *job)
{
	return source_fail(&job->src, CONVERT_NEEDED, "is %s, which the %s cannot read",
			   job->src.kind, job->model->name);
}

enum convert_verdict check_picture(const struct job *job,
				   const char *(*objection)(enum format format,
							    const struct picture_header *info))
{
	const struct source *src = &job->src;
	enum format named = format_from_name(job->remote);
	const char *model = job->model->name, *reason;
	struct picture_header info;

	if (!format_is_module_picture(src->format))
		return check_convertible(job);
	if (picture_header(src, &info))
		return CONVERT_UNUSABLE;

	reason = objection ? objection(src->format, &info) : NULL;
	if (reason)
		return source_fail(src, CONVERT_NEEDED, "the %s %s", model, reason);
	if (info.oddity)
		return source_fail(src, CONVERT_NEEDED, "is %s, which the %s is not known to read",
				   info.oddity, model);
	if (info.width > job->width || info.height > job->height)
		return source_fail(src, CONVERT_NEEDED,
				   "is %ux%u, and the %s shows %ux%u and does not scale",
				   info.width, info.height, model, job->width, job->height);
	if (!job->model->greys && format_is_module_picture(named) && named != src->format)
		return source_fail(src, CONVERT_NEEDED, "is %s, which the name %s does not say",
				   src->kind, job->remote);
	return CONVERT_USABLE;
}

static const char *substitute(enum format format)
{
	return format == FORMAT_FOREIGN_PICTURE ? "PNG" :
	       format == FORMAT_FOREIGN_FONT ? "TrueType or BDF" : "MP4";
}

enum convert_verdict refuse_foreign(const struct job *job)
{
	return source_fail(&job->src, CONVERT_UNUSABLE,
			   "is %s, which the %s cannot read and which is not converted; save it as %s",
			   job->src.kind, job->model->name, substitute(job->src.format));
}

enum convert_verdict check_data(const struct job *job)
{
	const struct source *src = &job->src;
	enum format named = format_from_name(job->remote) ?: format_from_name(src->name);

	if (format_is_foreign(src->format))
		return refuse_foreign(job);
	if (named == FORMAT_UNKNOWN)
		return CONVERT_USABLE;
	if (src->format == FORMAT_PACKED)
		return source_fail(src, CONVERT_UNUSABLE, "is %s; unpack it first", src->kind);
	/* Some of these have nothing else to be known by. */
	if (format_is_foreign(named))
		return source_fail(src, CONVERT_UNUSABLE,
				   "has the name of a format which the %s cannot read and which is not converted; save it as %s",
				   job->model->name, substitute(named));
	return source_fail(src, CONVERT_UNUSABLE, "is %s, not the %s that its name promises",
			   src->kind, format_is_picture(named) ? "picture" :
			   format_is_video(named) ? "video" : "font");
}

enum product colour_product(const struct job *job)
{
	enum format named = format_from_name(job->remote);

	if (!format_is_picture(job->src.format))
		return PRODUCT_NONE;
	if (named == FORMAT_JPEG ||
	    (job->src.format == FORMAT_JPEG && !format_is_module_picture(named)))
		return PRODUCT_JPEG;
	return named == FORMAT_BMP ? PRODUCT_BMP : PRODUCT_PNG;
}
