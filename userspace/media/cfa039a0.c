// SPDX-License-Identifier: GPL-2.0-only
/* Crystalfontz CFA039A0: PNG, JPEG, BMP, TrueType, and MJPEG in AVI. */
#include "model.h"

static enum convert_verdict check_avi(const struct job *job)
{
	const struct source *src = &job->src;
	struct avi_info avi;

	if (avi_probe(src, &avi))
		return CONVERT_UNUSABLE;
	if (!avi.mjpeg || !avi.yuv420)
		return source_fail(src, CONVERT_NEEDED,
				   "the CFA039A0 plays only MJPEG video in YUV 4:2:0");
	if (avi.sound)
		return source_fail(src, CONVERT_NEEDED,
				   "has a sound track, which the CFA039A0 does not accept");
	if (avi.width > job->width || avi.height > job->height)
		return source_fail(src, CONVERT_NEEDED,
				   "is %ux%u, and the CFA039A0 plays at most %ux%u",
				   avi.width, avi.height, job->width, job->height);
	return CONVERT_USABLE;
}

/* A picture, animated or not, is a video when it is given a video's name. */
static bool wants_video(const struct job *job)
{
	const struct source *src = &job->src;

	return format_is_video(src->format) ||
	       (format_is_picture(src->format) && format_from_name(job->remote) == FORMAT_AVI);
}

static enum convert_verdict cfa039a0_check(const struct job *job)
{
	const struct source *src = &job->src;

	if (src->format == FORMAT_AVI)
		return check_avi(job);
	if (wants_video(job))
		return source_fail(src, CONVERT_NEEDED,
				   "is %s, and the CFA039A0 plays only MJPEG AVI files", src->kind);
	if (format_is_picture(src->format))
		return check_picture(job, NULL);
	if (src->format == FORMAT_TRUETYPE)
		return CONVERT_USABLE;
	if (format_is_font(src->format) || src->format == FORMAT_CFA835_FONT ||
	    src->format == FORMAT_FOREIGN_FONT)
		return source_fail(src, CONVERT_UNUSABLE,
				   "is %s, and the CFA039A0 reads only TrueType; use a .ttf file",
				   src->kind);
	return check_data(job);
}

static enum product cfa039a0_product(const struct job *job)
{
	return wants_video(job) ? PRODUCT_AVI : colour_product(job);
}

const struct model cfa039a0_model = {
	.name = "CFA039A0",
	.check = cfa039a0_check,
	.product = cfa039a0_product,
};
