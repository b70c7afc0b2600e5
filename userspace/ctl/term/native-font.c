// SPDX-License-Identifier: GPL-2.0-only
/* The terminal's typeface as a CFA835 font file, and getting that onto the card. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/crc.h"
#include "common/span.h"
#include "media/font.h"
#include "ctl/files/transfer.h"
#include "native.h"

static size_t cell_size(const struct native_font *font)
{
	return (size_t)font->width * font->height;
}

/* What the driver would do to it. @glass has room for as many pixels as @canvas. */
int native_to_glass(const struct native *native, const struct canvas *canvas, uint8_t *glass)
{
	size_t area = (size_t)canvas->width * canvas->height;
	struct canvas rotated = {};
	int err = canvas_resize(&rotated, canvas->width, canvas->height);

	if (err)
		return err;
	memcpy(rotated.pixels, canvas->pixels, area * sizeof(*canvas->pixels));
	err = canvas_rotate(&rotated, native->degrees);
	for (size_t i = 0; !err && i < area; i++)
		glass[i] = (rotated.pixels[i] ^ (native->invert ? CANVAS_WHITE : 0)) & NATIVE_WHITE;
	canvas_free(&rotated);
	return err;
}

static int draw_glyphs(struct native *native, const struct typeface *typeface)
{
	const struct native_font *font = &native->font;
	struct canvas cell = {};
	int err = canvas_resize(&cell, typeface->width, typeface->height);

	for (int i = 1; !err && i < NATIVE_GLYPHS; i++) {
		uint8_t *glyph = font->glyphs + i * cell_size(font);

		canvas_clear(&cell);
		if (i < NATIVE_GLYPHS - 1)
			typeface_draw(typeface, &cell, (struct box){ 0, 0, cell.width, cell.height },
				      NATIVE_FIRST + i, CANVAS_WHITE);
		err = native_to_glass(native, &cell, glyph);
		/* The module's fonts are known to have only one shade. */
		for (size_t n = 0; n < cell_size(font); n++)
			glyph[n] = glyph[n] == NATIVE_WHITE ? NATIVE_WHITE : 0;
	}
	canvas_free(&cell);
	return err;
}

int native_font_make(struct native *native, const struct panel *panel)
{
	const struct typeface *typeface = &panel->typeface;
	struct native_font *font = &native->font;
	bool sideways = native->degrees % 180;
	uint32_t crc;
	int err;

	font->width = sideways ? typeface->height : typeface->width;
	font->height = sideways ? typeface->width : typeface->height;
	if (native->degrees == 90 || native->degrees == 180)
		font->left = native->width % font->width;
	if (native->degrees == 180 || native->degrees == 270)
		font->top = native->height % font->height;
	font->glyphs = calloc(NATIVE_GLYPHS, cell_size(font));
	err = font->glyphs ? draw_glyphs(native, typeface) : slcd_no_memory();
	if (err)
		return err;

	/* The name tells the content, so a file of that name need not be read. */
	crc = slcd_crc32(SLCD_CRC_ZLIB, font->glyphs, NATIVE_GLYPHS * cell_size(font));
	snprintf(font->file, sizeof(font->file), "T%07X.CFF", (crc ^ font->width) & 0xfffffff);
	return 0;
}

/* Returns a descriptor. */
static int make_file(const struct native_font *cells)
{
	struct glyph glyphs[NATIVE_GLYPHS];
	const struct font font = {
		.first = NATIVE_FIRST, .count = NATIVE_GLYPHS, .width = cells->width,
		.height = cells->height, .monospaced = true, .name = "smartlcdctl term",
		.glyphs = glyphs,
	};
	char *bytes = NULL;
	size_t size;
	FILE *out = open_memstream(&bytes, &size);
	int fd, err;

	if (!out)
		return slcd_no_memory();
	for (size_t i = 0; i < NATIVE_GLYPHS; i++)
		glyphs[i] = (struct glyph){ cells->width, 0, cells->glyphs + i * cell_size(cells) };
	cfa835_write_font(out, &font);
	fd = fclose(out) ? slcd_no_memory() : local_temporary_file();
	err = fd < 0 ? fd : slcd_write_at(fd, 0, bytes, size);
	free(bytes);
	if (err && fd >= 0)
		close(fd);
	return err ?: fd;
}

static int upload(struct native *native)
{
	const char *id = smartlcd_entry_get(smartlcd_display_entry(native->display), SMARTLCD_FIELD_ID);
	struct smartlcd_service *service = NULL;
	int fd = make_file(&native->font), err;

	if (fd < 0)
		return fd;
	err = smartlcd_service_new(id, &service) ?:
	      smartlcd_service_put(service, native->font.file, fd, NULL, NULL);
	smartlcd_service_free(service);
	close(fd);
	return err;
}

static int check_pixel(struct native *native, const uint8_t *glyph, uint8_t shade)
{
	const struct native_font *font = &native->font;
	const uint8_t *pixel = memchr(glyph, shade, cell_size(font));
	struct smartlcd_reply *reply;
	double found = 0;
	int err;

	if (!pixel)
		return 0;
	err = smartlcd_display_sendf(native->display, &reply, "pixel-get %td %td",
				     (pixel - glyph) % font->width, (pixel - glyph) / font->width);
	if (err)
		return err;
	err = smartlcd_reply_number(reply, "shade", &found);
	smartlcd_reply_free(reply);
	if (!err && ((int)found & NATIVE_WHITE) != shade)
		return slcd_fail(-EPROTO, "the module does not draw %s as expected", font->file);
	return err;
}

/* The letter goes to the back buffer, and is never flushed. */
static int load_and_try(struct native *native)
{
	const uint8_t *glyph = native->font.glyphs + ('R' - NATIVE_FIRST) * cell_size(&native->font);

	return smartlcd_display_sendf(native->display, NULL, "font-load 0 file=%s", native->font.file) ?:
	       smartlcd_display_sendf(native->display, NULL, "clear") ?:
	       native_print(native, 0, 0, "R") ?:
	       check_pixel(native, glyph, NATIVE_WHITE) ?: check_pixel(native, glyph, 0);
}

int native_font_load(struct native *native)
{
	int err = load_and_try(native);

	if (!err || err == -ENODEV)
		return err;
	return upload(native) ?: load_and_try(native);
}
