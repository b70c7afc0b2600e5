// SPDX-License-Identifier: GPL-2.0-only
/* Draws a range of characters with FreeType. */
#include <limits.h>
#include <stdlib.h>

#include <ft2build.h>
#include FT_FREETYPE_H

#include "font.h"

#define DEFAULT_SIZE	12
#define DEFAULT_FIRST	' '
#define DEFAULT_LAST	'~'
#define SUBPIXELS	64
/* Symbol fonts keep their 8-bit codes here, in the private use area. */
#define SYMBOL_BASE	0xf000

static int open_face(const struct source *src, FT_Library *library, FT_Face *face)
{
	if (FT_Init_FreeType(library))
		return source_no_memory(src);
	if (FT_New_Memory_Face(*library, src->data, (FT_Long)src->size, 0, face)) {
		FT_Done_FreeType(*library);
		return source_fail(src, -EBADMSG, "the font is damaged or cut short");
	}
	return 0;
}

int font_probe(const struct source *src)
{
	FT_Library library;
	FT_Face face;
	int ret = open_face(src, &library, &face);

	if (!ret)
		FT_Done_FreeType(library);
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
static int draw(const struct source *src, FT_Face face, unsigned int code)
{
	FT_UInt index = FT_Get_Char_Index(face, code);
	FT_Int32 flags = FT_LOAD_TARGET_MONO | (FT_IS_SCALABLE(face) ? FT_LOAD_NO_BITMAP : 0);

	if (!index && face->charmap && face->charmap->encoding == FT_ENCODING_MS_SYMBOL)
		index = FT_Get_Char_Index(face, SYMBOL_BASE + code);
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

/* Cells grow to hold all the ink; rows that no chosen character uses are left out. */
static int measure(const struct source *src, FT_Face face, struct font *font)
{
	int bottom = INT_MAX;

	font->top = INT_MIN;
	for (unsigned int i = 0; i < font->count; i++) {
		const FT_GlyphSlotRec *slot = face->glyph;
		struct glyph *glyph = &font->glyphs[i];
		int ret = draw(src, face, font->first + i);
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

static int paint(const struct source *src, FT_Face face, struct font *font, unsigned int i)
{
	const FT_GlyphSlotRec *slot = face->glyph;
	struct glyph *glyph = &font->glyphs[i];
	int ret = draw(src, face, font->first + i);

	if (ret <= 0)
		return ret;
	if (font->monospaced)
		glyph->width = font->width;
	glyph->ink = calloc(font->height, glyph->width);
	if (!glyph->ink)
		return source_no_memory(src);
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

static int render(const struct source *src, const struct convert_options *options, FT_Face face,
		  struct font *font)
{
	unsigned int width = MIN(options->width, UINT8_MAX);
	unsigned int height = MIN(options->height, UINT8_MAX);
	int ret = set_size(src, face, options->font_size);

	if (ret)
		return ret;
	/* FreeType picks a character map by itself only if it is Unicode. */
	if (!face->charmap && face->num_charmaps)
		FT_Set_Charmap(face, face->charmaps[0]);
	font->monospaced = FT_IS_FIXED_WIDTH(face);
	(void)snprintf(font->name, sizeof(font->name), "%s,%u",
		       face->family_name ? face->family_name : "", face->size->metrics.y_ppem);
	font->glyphs = calloc(font->count, sizeof(*font->glyphs));
	if (!font->glyphs)
		return source_no_memory(src);

	ret = measure(src, face, font);
	if (!ret && (font->width > width || font->height > height))
		return source_fail(src, -EFBIG,
				   "its characters take %ux%u pixels, and only %ux%u fit; choose a smaller --font-size",
				   font->width, font->height, width, height);
	for (unsigned int i = 0; !ret && i < font->count; i++)
		ret = paint(src, face, font, i);
	return ret;
}

int font_load(const struct source *src, const struct convert_options *options,
	      unsigned int last_code, struct font *font)
{
	unsigned int first = options->last_char ? options->first_char : DEFAULT_FIRST;
	unsigned int last = options->last_char ? options->last_char : DEFAULT_LAST;
	FT_Library library;
	FT_Face face;
	int ret;

	*font = (struct font){ .first = first, .count = last - first + 1 };
	if (last > last_code)
		return source_fail(src, -ERANGE,
				   "this model's fonts end at character %u (U+%04X); choose other --chars",
				   last_code, last_code);
	ret = open_face(src, &library, &face);
	if (ret)
		return ret;
	ret = render(src, options, face, font);
	FT_Done_FreeType(library);
	if (ret)
		font_free(font);
	return ret;
}

void font_free(struct font *font)
{
	for (unsigned int i = 0; font->glyphs && i < font->count; i++)
		free(font->glyphs[i].ink);
	free(font->glyphs);
	font->glyphs = NULL;
}
