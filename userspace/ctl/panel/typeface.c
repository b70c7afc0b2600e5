// SPDX-License-Identifier: GPL-2.0-only
/* Characters in cells, drawn with FreeType. The default fonts are X11's "fixed". */
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "common/util.h"
#include "media/face.h"
#include "signs.h"
#include "typeface.h"

#define CACHED_GLYPHS	256
#define SUBPIXELS	64
#define OPAQUE		255U
#define FIRST_LINE_ART	0x2500
#define LAST_LINE_ART	0x259f

struct cached_glyph {
	uint32_t code;
	/* A byte for each pixel of two cells, before scaling; NULL while the slot is free. */
	uint8_t *coverage;
};

struct typeface_state {
	struct source file;
	struct convert_error why;
	struct face face;
	FT_Int32 flags;
	/* Before scaling: a cell, the blank rows at its top and bottom, and the baseline. */
	int width, height, above, below, baseline;
	int scale;
	struct cached_glyph cache[CACHED_GLYPHS];
};

/* Where Debian, Fedora and Arch have them. */
static const char *const directories[] = {
	"/usr/share/fonts/X11/misc", "/usr/share/X11/fonts/misc", "/usr/share/fonts/misc",
};

/* 5x7 is clearer than 5x8 in the same room. A CFA039A0 scrolls rows of 16 cheaply. */
static const struct fixed_font {
	const char *name;
	unsigned int row_height;
} fixed_fonts[] = {
	{ "4x6", 6 }, { "5x7", 7 }, { "5x7", 8 }, { "6x9", 9 }, { "6x10", 10 }, { "6x12", 12 },
	{ "6x13", 13 }, { "7x14", 14 }, { "9x15", 15 }, { "8x13", 16 }, { "9x18", 18 },
	{ "10x20", 20 },
};

static unsigned int default_size(const struct canvas *canvas)
{
	int shorter = MIN(canvas->width, canvas->height);

	if (canvas->depth == DEPTH_COLOUR)
		return shorter > 128 ? 20 : 16;
	return shorter < 128 ? 8 : 10;
}

/* The one that comes closest from below when it is enlarged by a whole factor. */
static const struct fixed_font *choose_fixed_font(unsigned int size)
{
	const struct fixed_font *best = fixed_fonts;

	for (const struct fixed_font *font = best; font < fixed_fonts + ARRAY_SIZE(fixed_fonts); font++)
		if (font->row_height <= size && size % font->row_height <= size % best->row_height)
			best = font;
	return best;
}

static int find_fixed_font(const struct fixed_font *font, char *path)
{
	for (size_t i = 0; i < ARRAY_SIZE(directories); i++) {
		snprintf(path, PATH_MAX, "%s/%s.pcf.gz", directories[i], font->name);
		if (!access(path, F_OK))
			return 0;
	}
	return slcd_fail(-ENOENT, "the font %s.pcf.gz is missing; %s, or choose another with --font",
			 font->name,
			 "install xfonts-base (Debian), xorg-x11-fonts-misc (Fedora) or xorg-fonts-misc (Arch)");
}

static int open_face(struct typeface_state *state, const char *path)
{
	int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC), err;

	if (fd < 0)
		return slcd_fail_errno("cannot open the font %s", path);
	err = source_open(&state->file, fd, path, source_identify, &state->why) ?:
	      face_open(&state->file, &state->face);
	close(fd);
	if (err == -EBADMSG && !format_is_font(state->file.format))
		return slcd_fail(err, "%s is no font that FreeType can read; %s", path,
				 "use TrueType, OpenType, PCF, BDF or PSF");
	return err ? slcd_fail(err, "%s", state->why.text) : 0;
}

static FT_Error set_size(FT_Face face, unsigned int size)
{
	int best = 0;

	if (FT_IS_SCALABLE(face))
		return FT_Set_Pixel_Sizes(face, 0, size);
	for (int i = 1; i < face->num_fixed_sizes; i++)
		if (abs(face->available_sizes[i].height - (int)size) <
		    abs(face->available_sizes[best].height - (int)size))
			best = i;
	return FT_Select_Size(face, best);
}

static int pixels(FT_Pos subpixels)
{
	return (int)MIN(MAX((subpixels + SUBPIXELS / 2) / SUBPIXELS, -SHRT_MAX), SHRT_MAX);
}

/* @row_height is 0 for the font's own. */
static bool measure(struct typeface_state *state, unsigned int size, unsigned int row_height)
{
	FT_Face face = state->face.ft;
	int own_height;

	if (set_size(face, size) || FT_Load_Glyph(face, face_index(&state->face, 'M'), state->flags))
		return false;
	own_height = pixels(face->size->metrics.ascender - face->size->metrics.descender);
	state->width = pixels(face->glyph->advance.x);
	state->height = MAX(own_height, (int)row_height);
	state->below = (state->height - own_height) / 2;
	state->above = state->height - own_height - state->below;
	state->baseline = state->above + pixels(face->size->metrics.ascender);
	return state->width > 0 && own_height > 0;
}

static int load(struct typeface *typeface, const struct typeface_choice *choice,
		const struct canvas *canvas)
{
	unsigned int size = choice->size ? choice->size : default_size(canvas);
	const struct fixed_font *fixed = choose_fixed_font(size);
	struct typeface_state *state = typeface->state;
	char found[PATH_MAX];
	const char *path = choice->path ? choice->path : found;
	int err = choice->path ? 0 : find_fixed_font(fixed, found);

	if (!err)
		err = open_face(state, path);
	if (err)
		return err;

	/* Smoothing blurs text that is only a few pixels high. */
	state->flags = canvas->depth == DEPTH_COLOUR ? FT_LOAD_TARGET_NORMAL : FT_LOAD_TARGET_MONO;
	if (!measure(state, size, choice->path ? 0 : fixed->row_height))
		return slcd_fail(-EBADMSG, "the font %s cannot be drawn %u pixels high", path, size);

	state->scale = FT_IS_SCALABLE(state->face.ft) ? 1 : MAX((int)choice->size / state->height, 1);
	typeface->width = state->width * state->scale;
	typeface->height = state->height * state->scale;
	if (typeface->width > canvas->width || typeface->height > canvas->height)
		return slcd_fail(-EINVAL, "a character of %s takes %dx%d pixels, and the panel has %dx%d; %s",
				 path, typeface->width, typeface->height, canvas->width,
				 canvas->height, "choose a smaller --font-size");
	return 0;
}

int typeface_open(struct typeface *typeface, const struct typeface_choice *choice,
		  const struct canvas *canvas)
{
	int err;

	typeface->state = calloc(1, sizeof(*typeface->state));
	if (!typeface->state)
		return slcd_no_memory();
	err = load(typeface, choice, canvas);
	if (err)
		typeface_close(typeface);
	return err;
}

void typeface_close(struct typeface *typeface)
{
	struct typeface_state *state = typeface->state;

	if (!state)
		return;
	for (size_t i = 0; i < CACHED_GLYPHS; i++)
		free(state->cache[i].coverage);
	face_close(&state->face);
	source_close(&state->file);
	free(state);
	typeface->state = NULL;
}

static uint8_t bitmap_coverage(const FT_Bitmap *bitmap, long x, long y)
{
	const unsigned char *row;

	if (x < 0 || y < 0 || x >= (long)bitmap->width || y >= (long)bitmap->rows || !bitmap->buffer)
		return 0;
	row = bitmap->buffer + y * bitmap->pitch;
	if (bitmap->pixel_mode == FT_PIXEL_MODE_MONO)
		return row[x / 8] & 0x80 >> x % 8 ? OPAQUE : 0;
	return bitmap->pixel_mode == FT_PIXEL_MODE_GRAY ? row[x] : 0;
}

/* A character that the font lacks, and that has no stand-in, gets the font's own sign for that. */
static void render(const struct typeface_state *state, uint32_t code, uint8_t *coverage)
{
	bool line_art = code >= FIRST_LINE_ART && code <= LAST_LINE_ART;
	const FT_GlyphSlotRec *slot = state->face.ft->glyph;
	FT_UInt index = face_index(&state->face, code) ?:
			face_index(&state->face, sign_stand_in(code));

	if (!index && sign_draw(sign_stand_in(code), coverage, 2 * state->width,
				(struct box){ 0, 0, state->width, state->height }))
		return;
	if (FT_Load_Glyph(state->face.ft, index, state->flags | FT_LOAD_RENDER))
		return;
	for (int y = 0; y < state->height; y++) {
		/* Lines go on through the blank rows, so that they join. */
		int row = line_art ? MIN(MAX(y, state->above), state->height - state->below - 1) : y;

		for (int x = 0; x < 2 * state->width; x++)
			*coverage++ = bitmap_coverage(&slot->bitmap, (long)x - slot->bitmap_left,
						      (long)row - state->baseline + slot->bitmap_top);
	}
}

static const uint8_t *find_glyph(struct typeface_state *state, uint32_t code)
{
	struct cached_glyph *glyph = &state->cache[code % CACHED_GLYPHS];

	if (glyph->coverage && glyph->code == code)
		return glyph->coverage;
	free(glyph->coverage);
	glyph->code = code;
	glyph->coverage = calloc(state->height, 2UL * state->width);
	if (glyph->coverage)
		render(state, code, glyph->coverage);
	return glyph->coverage;
}

static uint32_t blend(uint32_t paper, uint32_t ink, unsigned int coverage)
{
	uint32_t result = 0;

	for (unsigned int shift = 0; shift < 24; shift += 8)
		result |= ((ink >> shift & 0xff) * coverage +
			   (paper >> shift & 0xff) * (OPAQUE - coverage)) / OPAQUE << shift;
	return result;
}

void typeface_draw(const struct typeface *typeface, struct canvas *canvas, struct box box,
		   uint32_t code, uint32_t ink)
{
	struct typeface_state *state = typeface->state;
	const uint8_t *glyph = code == ' ' ? NULL : find_glyph(state, code);
	struct box seen = canvas_clip(canvas, (struct box){
		box.x, box.y, MIN(box.width, 2 * typeface->width), typeface->height
	});

	for (int y = seen.y; glyph && y < seen.y + seen.height; y++) {
		const uint8_t *row = glyph + 2L * state->width * ((y - box.y) / state->scale);

		for (int x = seen.x; x < seen.x + seen.width; x++) {
			uint32_t *pixel = &canvas->pixels[y * canvas->width + x];
			unsigned int coverage = row[(x - box.x) / state->scale];

			if (coverage)
				*pixel = coverage == OPAQUE ? ink : blend(*pixel, ink, coverage);
		}
	}
}
