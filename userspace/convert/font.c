// SPDX-License-Identifier: GPL-2.0-only
/* Draws a range of characters with FreeType. */
#include <glib.h>

#include "media/face.h"
#include "write.h"

#define DEFAULT_SIZE	12
#define DEFAULT_FIRST	' '
#define DEFAULT_LAST	'~'
#define SUBPIXELS	64

int font_probe(const struct source *src)
{
	struct face face;
	int ret = face_open(src, &face);

	if (!ret)
		face_close(&face);
	return ret;
}

static int set_size(const struct source *src, FT_Face face, unsigned int size)
{
	if (!FT_IS_SCALABLE(face) && face->num_fixed_sizes) {
		if (size ? FT_Set_Pixel_Sizes(face, 0, size) : FT_Select_Size(face, 0))
			return source_fail(src, -EINVAL,
					   "this bitmap font cannot be scaled; leave out --font-size");
	} else if (FT_Set_Pixel_Sizes(face, 0, size ? size : DEFAULT_SIZE)) {
		return source_fail(src, -EBADMSG, "the font cannot be drawn at this size");
	}
	return 0;
}

/* Returns 1 with the glyph in face->glyph, 0 if the font has none, or an errno. */
static int draw(const struct source *src, const struct face *file, unsigned int code)
{
	FT_UInt index = face_index(file, code);
	FT_Face face = file->ft;
	FT_Int32 flags = FT_LOAD_TARGET_MONO | (FT_IS_SCALABLE(face) ? FT_LOAD_NO_BITMAP : 0);

	if (!index)
		return 0;
	if (FT_Load_Glyph(face, index, flags | FT_LOAD_RENDER) ||
	    (face->glyph->bitmap.rows && face->glyph->bitmap.pixel_mode != FT_PIXEL_MODE_MONO))
		return source_fail(src, -EBADMSG, "cannot draw character U+%04X in black and white",
				   code);
	/* FreeType accepts a BDF glyph that has a size but no bitmap. */
	if (face->glyph->bitmap.rows && face->glyph->bitmap.width && !face->glyph->bitmap.buffer)
		return source_fail(src, -EBADMSG, "character U+%04X is damaged", code);
	return 1;
}

static bool has_ink(const FT_Bitmap *bitmap, unsigned int x, unsigned int y)
{
	return bitmap->buffer[(long)y * bitmap->pitch + x / 8] & 0x80 >> x % 8;
}

static int by_index(const void *a, const void *b, void *face)
{
	FT_UInt first = face_index(face, *(const unsigned int *)a);
	FT_UInt second = face_index(face, *(const unsigned int *)b);

	return (first > second) - (first < second);
}

/* The codes in the file's order. For each step back, FreeType unpacks a gzipped font anew. */
static unsigned int *sort_codes(const struct face *face, const struct font *font)
{
	unsigned int *codes = g_new(unsigned int, font->count);

	for (unsigned int i = 0; i < font->count; i++)
		codes[i] = font->first + i;
	qsort_r(codes, font->count, sizeof(*codes), by_index, (void *)face);
	return codes;
}

/* Cells grow to hold all the ink; rows that no chosen character uses are left out. */
static int measure(const struct source *src, const struct face *face, struct font *font,
		   const unsigned int *codes)
{
	int bottom = INT_MAX;

	font->top = INT_MIN;
	for (unsigned int i = 0; i < font->count; i++) {
		const FT_GlyphSlotRec *slot = face->ft->glyph;
		struct glyph *glyph = &font->glyphs[codes[i] - font->first];
		int ret = draw(src, face, codes[i]);
		long right;

		if (ret < 0)
			return ret;
		if (!ret)
			continue;
		right = MAX((slot->advance.x + SUBPIXELS / 2) / SUBPIXELS, 1);
		for (int y = 0; y < (int)slot->bitmap.rows; y++) {
			for (int x = 0; x < (int)slot->bitmap.width; x++) {
				if (!has_ink(&slot->bitmap, x, y))
					continue;
				glyph->left = MIN(glyph->left, slot->bitmap_left + x);
				right = MAX(right, slot->bitmap_left + x + 1);
				font->top = MAX(font->top, slot->bitmap_top - y);
				bottom = MIN(bottom, slot->bitmap_top - y - 1);
			}
		}
		glyph->width = right - glyph->left;
		font->width = MAX(font->width, glyph->width);
	}
	if (bottom == INT_MAX)
		return source_fail(src, -EINVAL,
				   "the font draws nothing from U+%04X to U+%04X; choose other --chars",
				   font->first, font->first + font->count - 1);
	font->height = font->top - bottom;
	return 0;
}

static int paint(const struct source *src, const struct face *face, struct font *font,
		 unsigned int i)
{
	const FT_GlyphSlotRec *slot = face->ft->glyph;
	struct glyph *glyph = &font->glyphs[i];
	int ret = draw(src, face, font->first + i);

	if (ret <= 0)
		return ret;
	if (font->monospaced)
		glyph->width = font->width;
	glyph->ink = g_malloc0_n(font->height, glyph->width);
	for (unsigned int y = 0; y < slot->bitmap.rows; y++) {
		for (unsigned int x = 0; x < slot->bitmap.width; x++) {
			unsigned int row = font->top - slot->bitmap_top + y;
			unsigned int column = slot->bitmap_left - glyph->left + x;

			if (row < font->height && column < glyph->width)
				glyph->ink[row * glyph->width + column] =
					has_ink(&slot->bitmap, x, y);
		}
	}
	return 0;
}

static int render(const struct source *src, const struct convert_options *options,
		  const struct face *face, struct font *font)
{
	unsigned int width = MIN(options->width, UINT8_MAX);
	unsigned int height = MIN(options->height, UINT8_MAX);
	int ret = set_size(src, face->ft, options->font_size);
	g_autofree unsigned int *codes = sort_codes(face, font);

	if (ret)
		return ret;
	font->monospaced = FT_IS_FIXED_WIDTH(face->ft);
	(void)snprintf(font->name, sizeof(font->name), "%s,%u",
		       face->ft->family_name ?: "", face->ft->size->metrics.y_ppem);
	font->glyphs = g_new0(struct glyph, font->count);
	ret = measure(src, face, font, codes);
	if (!ret && (font->width > width || font->height > height))
		ret = source_fail(src, -EFBIG,
				  "its characters take %ux%u pixels, and only %ux%u fit; choose a smaller --font-size",
				  font->width, font->height, width, height);
	for (unsigned int i = 0; !ret && i < font->count; i++)
		ret = paint(src, face, font, codes[i] - font->first);
	return ret;
}

int font_load(const struct job *job, unsigned int last_code, struct font *font)
{
	const struct convert_options *options = &job->options;
	const struct source *src = &job->src;
	unsigned int first = options->last_char ? options->first_char : DEFAULT_FIRST;
	unsigned int last = options->last_char ? options->last_char : DEFAULT_LAST;
	struct face face;
	int ret;

	*font = (struct font){ .first = first, .count = last - first + 1 };
	if (last > last_code)
		return source_fail(src, -ERANGE,
				   "this model's fonts end at character %u (U+%04X); choose other --chars",
				   last_code, last_code);
	ret = face_open(src, &face);
	if (ret)
		return ret;
	ret = render(src, options, &face, font);
	if (!ret && face.unknown_charset && last > DEFAULT_LAST + 1)
		source_warn(src, "its charset is not known, so --chars gives the font's own codes, not Unicode");
	face_close(&face);
	return ret;
}

void font_free(struct font *font)
{
	for (unsigned int i = 0; font->glyphs && i < font->count; i++)
		free(font->glyphs[i].ink);
	free(font->glyphs);
}
