// SPDX-License-Identifier: GPL-2.0-only
/* Custom fonts and videos from the CFA835's card. */
#include <stdlib.h>
#include <string.h>

#include "cfa835/cfa835.h"

#define FONT_VERSION	105
#define FULL_INK	7

/* Offsets in a font file. The last character is exclusive. */
enum {
	FONT_VERSION_AT = 4, FONT_WIDTH = 6, FONT_HEIGHT, FONT_FIRST, FONT_END = 10,
	FONT_SPACE_RIGHT = 12, FONT_SPACE_BELOW, FONT_LEFT, FONT_TOP, FONT_FLAGS, FONT_GLYPHS = 149,
};

enum { GLYPH_FLAGS, GLYPH_WIDTH, GLYPH_PIXELS };
enum { FILE_PROPORTIONAL = BIT(1) };
enum { FORCE_MONOSPACE = BIT(0), REPLACE_TEXT = BIT(1), UTF16 = BIT(2) };
enum { LOAD, PRINT, CONTROL = 1 };

static size_t glyph_size(const uint8_t *file)
{
	return GLYPH_PIXELS + (file[FONT_WIDTH] * file[FONT_HEIGHT] + 1) / 2;
}

static bool valid_font(const uint8_t *file, size_t size)
{
	return size >= FONT_GLYPHS && !memcmp(file, "CFFF", 4) &&
	       get_le16(file + FONT_VERSION_AT) == FONT_VERSION &&
	       get_le16(file + FONT_END) >= get_le16(file + FONT_FIRST) &&
	       size - FONT_GLYPHS >=
		       (get_le16(file + FONT_END) - get_le16(file + FONT_FIRST)) * glyph_size(file);
}

static bool bad_slot(struct cf *cf, int slot)
{
	return cf_outside(cf, "the slot", slot, 0, CFA835_SLOTS - 1);
}

static int load_font(struct cf *cf, const uint8_t *data, int len)
{
	struct cfa835_font *font;
	uint8_t *file;
	size_t size;
	int result;

	if (bad_slot(cf, data[1]))
		return CF_E_ARGUMENT;
	if (data[2] & REPLACE_TEXT && (data[1] || data[2] & UTF16))
		return cf_bad(cf, "only a UTF-8 font in slot 0 can replace the text font");
	result = cf_load_file(cf, data + 3, len - 3, &file, &size);
	if (result || !valid_font(file, size)) {
		free(file);
		return result ? result : CF_E_FORMAT;
	}
	font = &to_cfa835(cf)->fonts[data[1]];
	free(font->file);
	*font = (struct cfa835_font){ file, data[2] };
	return CF_OK;
}

static unsigned int next_character(const uint8_t **text, const uint8_t *end, bool utf16)
{
	unsigned int code = *(*text)++;

	if (utf16)
		return *text < end ? code | *(*text)++ << 8 : code;
	if (code >= 0xc0)
		for (code &= code >= 0xe0 ? 0x0f : 0x1f; *text < end && (**text & 0xc0) == 0x80;)
			code = code << 6 | (*(*text)++ & 0x3f);
	return code;
}

/* Returns how far the pen moves. */
static int draw_glyph(struct cfa835 *m, const struct cfa835_font *font, unsigned int code, int left,
		      int top)
{
	const uint8_t *file = font->file, *glyph;
	bool proportional =
		file[FONT_FLAGS] & FILE_PROPORTIONAL && !(font->flags & FORCE_MONOSPACE);
	int width = file[FONT_WIDTH];

	if (code < get_le16(file + FONT_FIRST) || code >= get_le16(file + FONT_END))
		return 0;
	glyph = file + FONT_GLYPHS + (code - get_le16(file + FONT_FIRST)) * glyph_size(file);
	for (int i = 0; i < width * file[FONT_HEIGHT] && glyph[GLYPH_FLAGS]; i++) {
		int ink = glyph[GLYPH_PIXELS + i / 2] >> (i % 2 ? 0 : 4) & 15;
		int x = left + i % width, y = top + i / width;

		if (ink && x < CFA835_WIDTH && y < CFA835_HEIGHT)
			cfa835_plot(m, x, y, MIN(ink, FULL_INK) * 255 / FULL_INK);
	}
	return (proportional ? glyph[GLYPH_WIDTH] : width) + file[FONT_SPACE_RIGHT];
}

static int print(struct cf *cf, const uint8_t *data, int len)
{
	struct cfa835 *m = to_cfa835(cf);
	const struct cfa835_font *font;
	int x = data[3], y = data[4], width = 0;

	if (bad_slot(cf, data[1]) || cf_outside(cf, "the placement", data[2], 0, 1))
		return CF_E_ARGUMENT;
	font = &m->fonts[data[1]];
	if (!font->file)
		return CF_E_NOT_OPEN;
	/* The glyphs stay on the card. */
	if (cf->config.card == CF_CARD_ABSENT)
		return CF_E_NO_CARD;
	if (data[2] == 0) {
		x = font->file[FONT_LEFT] +
		    x * (font->file[FONT_WIDTH] + font->file[FONT_SPACE_RIGHT]);
		y = font->file[FONT_TOP] +
		    y * (font->file[FONT_HEIGHT] + font->file[FONT_SPACE_BELOW]);
	}
	if (x >= CFA835_WIDTH || y >= CFA835_HEIGHT)
		return CF_E_BOUNDS;
	for (const uint8_t *text = data + 5; text < data + len;)
		width += draw_glyph(m, font, next_character(&text, data + len, font->flags & UTF16),
				    x + width, y);
	cf_put(cf, MIN(width, 255));
	return cfa835_drawn(m);
}

/* The video format is not public, so any file will do and nothing is drawn. */
static int load_video(struct cf *cf, const uint8_t *data, int len)
{
	uint8_t *file;
	size_t size;
	int result;

	if (bad_slot(cf, data[1]))
		return CF_E_ARGUMENT;
	result = cf_load_file(cf, data + 2, len - 2, &file, &size);
	free(file);
	if (!result)
		to_cfa835(cf)->videos[data[1]] = (struct cfa835_video){ .state = VIDEO_STOPPED };
	return result;
}

static int control_video(struct cf *cf, const uint8_t *data, int len)
{
	enum { PLAY, STOP, PAUSE };
	struct cfa835_video *video;

	if (bad_slot(cf, data[1]) || cf_outside(cf, "the action", data[2], PLAY, PAUSE))
		return CF_E_ARGUMENT;
	if (data[2] == PLAY && len != 6)
		return cf_bad(cf, "playing needs a loop count and a position");
	if (data[2] == PLAY && (data[4] >= CFA835_WIDTH || data[5] >= CFA835_HEIGHT))
		return cf_refuse(cf, CF_E_BOUNDS, "%d,%d is not on the panel", data[4], data[5]);
	video = &to_cfa835(cf)->videos[data[1]];
	if (video->state == VIDEO_EMPTY)
		return CF_E_NO_VIDEO;
	if (data[2] == PLAY)
		*video = (struct cfa835_video){ VIDEO_PLAYING, data[3], data[4], data[5] };
	else if (data[2] == STOP)
		video->state = VIDEO_STOPPED;
	else if (video->state != VIDEO_STOPPED)
		video->state = video->state == VIDEO_PAUSED ? VIDEO_PLAYING : VIDEO_PAUSED;
	return CF_OK;
}

const struct cf_command cfa835_media_commands[] = {
	{ CF_FONT, LOAD, 4, CF_MAX_DATA, load_font },
	{ CF_FONT, PRINT, 5, CF_MAX_DATA, print },
	{ CF_VIDEO, LOAD, 3, CF_MAX_DATA, load_video },
	{ CF_VIDEO, CONTROL, 3, 3, control_video },
	{ CF_VIDEO, CONTROL, 6, 6, control_video },
	{}
};

void cfa835_media_reset(struct cfa835 *m)
{
	for (int i = 0; i < CFA835_SLOTS; i++)
		free(m->fonts[i].file);
	memset(m->fonts, 0, sizeof(m->fonts));
	memset(m->videos, 0, sizeof(m->videos));
}

void cfa835_media_status(struct cfa835 *m, struct json *j)
{
	static const char *const states[] = { "empty", "stopped", "playing", "paused" };

	json_array(j, "fonts");
	for (int i = 0; i < CFA835_SLOTS; i++)
		json_bool(j, NULL, m->fonts[i].file);
	json_array_end(j);
	json_array(j, "videos");
	for (int i = 0; i < CFA835_SLOTS; i++) {
		json_object(j, NULL);
		json_string(j, "state", states[m->videos[i].state]);
		json_int(j, "loops", m->videos[i].loops);
		json_int(j, "x", m->videos[i].x);
		json_int(j, "y", m->videos[i].y);
		json_object_end(j);
	}
	json_array_end(j);
}
