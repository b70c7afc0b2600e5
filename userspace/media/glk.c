// SPDX-License-Identifier: GPL-2.0-only
/* Matrix Orbital GLK: the remote name gives a file's type, and its layout must agree. */
#include "glk.h"

static bool is_bitmap(const uint8_t *data, size_t size)
{
	return size > GLK_BITMAP_HEADER &&
	       size == GLK_BITMAP_HEADER + glk_bits_size(data[0], data[1]);
}

static bool is_slice(const uint8_t *data, size_t size)
{
	return size > GLK_SLICE_HEADER &&
	       size == GLK_SLICE_HEADER + glk_bits_size(data[0], data[1]) &&
	       data[2] + data[3] <= data[1] && data[4] + data[5] <= data[0];
}

static bool is_font(const uint8_t *data, size_t size)
{
	size_t table_end;

	if (size < GLK_FONT_HEADER || !data[0] || !data[1] || data[3] < data[2])
		return false;
	table_end = GLK_FONT_HEADER + (size_t)(data[3] - data[2] + 1) * GLK_FONT_ENTRY;
	if (size < table_end)
		return false;
	for (size_t at = GLK_FONT_HEADER; at < table_end; at += GLK_FONT_ENTRY) {
		size_t offset = get_be(data + at, 2), width = data[at + 2];

		if (width && (offset < table_end || offset + glk_bits_size(width, data[1]) > size))
			return false;
	}
	return true;
}

static bool has_frames(const uint8_t *data, size_t size, bool big_endian)
{
	size_t table_end = 1 + (size_t)data[0] * (GLK_FRAME_OFFSET + GLK_FRAME_TIME);

	if (size < table_end + GLK_BITMAP_HEADER)
		return false;
	for (size_t i = 0; i < data[0]; i++) {
		const uint8_t *entry = data + 1 + i * GLK_FRAME_OFFSET;
		size_t at = big_endian ? get_be(entry, GLK_FRAME_OFFSET) : slcd_get_le(entry, GLK_FRAME_OFFSET);

		if (at < table_end || at > size - GLK_BITMAP_HEADER ||
		    glk_bits_size(data[at], data[at + 1]) > size - GLK_BITMAP_HEADER - at)
			return false;
	}
	return true;
}

/* The manual does not give the byte order, so neither is held against a file. */
static bool is_animation(const uint8_t *data, size_t size)
{
	return size && data[0] && data[0] <= GLK_MAX_FRAMES &&
	       (has_frames(data, size, true) || has_frames(data, size, false));
}

static bool format_moves(enum format format)
{
	return format_is_picture(format) || format_is_video(format);
}

static const struct glk_type {
	const char *name;
	bool (*is_native)(const uint8_t *data, size_t size);
	bool (*is_source)(enum format format);
	const char *source;
	enum product product;
} types[] = {
	{ "bitmap", is_bitmap, format_is_picture, "picture", PRODUCT_GLK_BITMAP },
	{ "font", is_font, format_is_font, "font to make one from", PRODUCT_GLK_FONT },
	{ "animation", is_animation, format_moves, "video", PRODUCT_GLK_ANIMATION },
	{ "mask", is_bitmap, format_is_picture, "picture", PRODUCT_GLK_MASK },
	{ "9slice", is_slice, format_is_picture, "picture", PRODUCT_GLK_SLICE },
	{ "9slice-mask", is_slice, format_is_picture, "picture", PRODUCT_GLK_SLICE_MASK },
};

/* By the name or, if that has no type in it, the content. NULL for scripts and the like. */
static const struct glk_type *find_type(const struct job *job)
{
	const char *remote = job->remote + strspn(job->remote, "/\\");
	size_t length = strcspn(remote, "/\\");

	for (size_t i = 0; i < ARRAY_SIZE(types); i++)
		if (strlen(types[i].name) == length && !strncasecmp(remote, types[i].name, length))
			return &types[i];
	for (size_t i = 0; !remote[length] && i < ARRAY_SIZE(types); i++)
		if (types[i].is_source(job->src.format))
			return &types[i];
	return NULL;
}

static enum convert_verdict glk_check(const struct job *job)
{
	const struct glk_type *type = find_type(job);
	const struct source *src = &job->src;

	if (!type && (!format_is_media(src->format) || format_is_foreign(src->format)))
		return check_data(job);
	if (!type)
		return source_fail(src, CONVERT_UNUSABLE, "is %s, which the GLK cannot use as %s",
				   src->kind, job->remote);
	if (type->is_source(src->format))
		return check_convertible(job);
	if (!type->is_native(src->data, src->size) && format_is_foreign(src->format))
		return refuse_foreign(job);
	if (!type->is_native(src->data, src->size))
		return source_fail(src, CONVERT_UNUSABLE,
				   "is %s: neither a whole GLK %s nor a %s", src->kind,
				   type->name, type->source);
	if (type->is_native == is_bitmap &&
	    (src->data[0] > job->width || src->data[1] > job->height))
		return source_fail(src, CONVERT_UNUSABLE, "is %ux%u, and this GLK shows %ux%u",
				   src->data[0], src->data[1], job->width, job->height);
	return CONVERT_USABLE;
}

static enum product glk_product(const struct job *job)
{
	const struct glk_type *type = find_type(job);

	return type && type->is_source(job->src.format) ? type->product : PRODUCT_NONE;
}

const struct model glk_model = {
	.name = "GLK",
	.greys = 2,
	.knows_all_files = true,
	.check = glk_check,
	.product = glk_product,
};
