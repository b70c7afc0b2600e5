// SPDX-License-Identifier: GPL-2.0-only
/* Crystalfontz CFA835: 8-bit grey BMP, and a font format of its own. */
#include "font.h"
#include "model.h"

#define FONT_VERSION		105
#define FONT_PROPORTIONAL	0x02
#define GLYPH_PRESENT		0x01
#define GLYPH_HEADER_SIZE	2
/* The one shade in the fonts that the vendor's editor writes without anti-aliasing. */
#define GLYPH_INK		7

/* Offsets in a font's header, which is little-endian. */
enum {
	AT_VERSION = 4, AT_WIDTH = 6, AT_HEIGHT = 7, AT_START = 8, AT_END = 10,
	AT_NAME = 17, FONT_HEADER_SIZE = 149,
};

/* The datasheet says a byte a pixel. Real files have four bits, and no row padding. */
static size_t glyph_size(size_t width, size_t height)
{
	return GLYPH_HEADER_SIZE + howmany(width * height, 2);
}

static enum convert_verdict check_font(const struct source *src)
{
	const uint8_t *header = src->data;
	unsigned int start, end;

	if (src->size >= FONT_HEADER_SIZE) {
		start = slcd_get_le(header + AT_START, 2);
		end = slcd_get_le(header + AT_END, 2);
		if (slcd_get_le(header + AT_VERSION, 2) != FONT_VERSION)
			return source_fail(src, CONVERT_UNUSABLE,
					   "is a font of version %u, and the CFA835 reads version %u",
					   slcd_get_le(header + AT_VERSION, 2), FONT_VERSION);
		if (end <= start || !header[AT_WIDTH] || !header[AT_HEIGHT])
			return source_fail(src, CONVERT_UNUSABLE, "the font has no characters");
		if (src->size - FONT_HEADER_SIZE >=
		    (end - start) * glyph_size(header[AT_WIDTH], header[AT_HEIGHT]))
			return CONVERT_USABLE;
	}
	source_cut_short(src);
	return CONVERT_UNUSABLE;
}

static const char *objection(enum format format, const struct picture_header *info)
{
	return format == FORMAT_BMP && info->grey_ramp ? NULL : "shows only 8-bit grey BMP files";
}

static enum convert_verdict cfa835_check(const struct job *job)
{
	const struct source *src = &job->src;

	if (format_is_picture(src->format))
		return check_picture(job, objection);
	if (format_is_font(src->format))
		return check_convertible(job);
	if (src->format == FORMAT_CFA835_FONT)
		return check_font(src);
	if (format_is_video(src->format))
		return source_fail(src, CONVERT_UNUSABLE,
				   "is %s; the CFA835 plays only files from Crystalfontz's Video Encoder, whose format is not public",
				   src->kind);
	return check_data(job);
}

static unsigned int nibble(const struct font *font, const struct glyph *glyph, unsigned int n)
{
	unsigned int x = n % font->width, y = n / font->width;

	return x < glyph->width && y < font->height && glyph->ink[y * glyph->width + x] ?
	       GLYPH_INK : 0;
}

void cfa835_write_font(FILE *out, const struct font *font)
{
	char name[FONT_HEADER_SIZE - AT_NAME] = "";

	put_bytes(out, "CFFF", AT_VERSION);
	put_le(out, FONT_VERSION, 2);
	put_byte(out, font->width);
	put_byte(out, font->height);
	put_le(out, font->first, 2);
	put_le(out, font->first + font->count, 2);
	put_le(out, 0, 4);	/* extra spacing and screen offsets */
	put_byte(out, font->monospaced ? 0 : FONT_PROPORTIONAL);
	memcpy(name, font->name, strlen(font->name) + 1);
	put_bytes(out, name, sizeof(name));

	for (const struct glyph *glyph = font->glyphs; glyph < font->glyphs + font->count; glyph++) {
		put_byte(out, glyph->width ? GLYPH_PRESENT : 0);
		put_byte(out, glyph->width);
		for (unsigned int n = 0; n < font->width * font->height; n += 2)
			put_byte(out, nibble(font, glyph, n) << 4 | nibble(font, glyph, n + 1));
	}
}

static enum product cfa835_product(const struct job *job)
{
	if (format_is_font(job->src.format))
		return PRODUCT_CFA835_FONT;
	return format_is_picture(job->src.format) ? PRODUCT_GREY_BMP : PRODUCT_NONE;
}

const struct model cfa835_model = {
	.name = "CFA835",
	.greys = 16,
	.check = cfa835_check,
	.product = cfa835_product,
};
