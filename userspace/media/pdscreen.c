// SPDX-License-Identifier: GPL-2.0-only
/* ProtoDevs PD.Screen: 24-bit BMP, JPEG and PNG, and FNT fonts. */
#include "model.h"

/* The mark, and the size of the header. */
#define FNT_MIN_SIZE 6

/* The datasheet does not say how glyphs are packed, so the mark is all there is to check. */
static bool is_fnt(const struct source *src)
{
	return src->size > FNT_MIN_SIZE && src->data[0] == 'F' &&
	       (src->data[1] == 'N' || src->data[1] == 'U');
}

static const char *objection(enum format format, const struct picture_header *info)
{
	if (info->true_colour)
		return NULL;
	return format == FORMAT_PNG ? "shows only PNG files with 24 or 32 bits a pixel" :
				      "shows only BMP and JPEG files in 24-bit colour";
}

static enum convert_verdict pdscreen_check(const struct job *job)
{
	const struct source *src = &job->src;

	if (format_is_picture(src->format))
		return check_picture(job, objection);
	if (is_fnt(src))
		return CONVERT_USABLE;
	if (src->format == FORMAT_FOREIGN_PICTURE)
		return refuse_foreign(job);
	if (format_is_font(src->format))
		return source_fail(src, CONVERT_UNUSABLE,
				   "is %s; the PD.Screen reads only FNT fonts, whose format is not fully public: use a .fnt file from ProtoDevs",
				   src->kind);
	return source_fail(src, CONVERT_UNUSABLE,
			   "is %s, and the PD.Screen stores only pictures and FNT fonts", src->kind);
}

const struct model pdscreen_model = {
	.name = "PD.Screen",
	.knows_all_files = true,
	.check = pdscreen_check,
	.product = colour_product,
};
