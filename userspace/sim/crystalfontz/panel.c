// SPDX-License-Identifier: GPL-2.0-only
/* The keypad, the lights and the 20x4 text layer. */
#include <string.h>

#include "crystalfontz/cf.h"

/* In the order of enum cf_key. */
#define KEY_NAMES	"up|enter|exit|left|right|down"
#define REPORT_KEY	0
#define RELEASE_OFFSET	6
#define GLYPH_CODES	16	/* the eight special characters appear twice */

enum cursor_style { CURSOR_NONE, CURSOR_UNDERSCORE = 2, CURSOR_LAST = 4 };

/*
 * The character ROM is not reproduced. A character shows as the bits of its code
 * under a bar, which is enough to tell that it was drawn, and where.
 */
bool cf_text_dot(struct cf *cf, int column, int row, int x, int y)
{
	unsigned int code = cf->now.text[row][column];

	if (code < GLYPH_CODES)
		return cf->now.glyphs[code % 8][y] >> (5 - x) & 1;
	if (code == ' ' || x == 0 || y == 7)
		return false;
	return y == 0 || (x < 5 && code >> ((y - 1) / 3 * 4 + x - 1) & 1);
}

/* The cursor does not blink here, so that the glass can be compared. */
bool cf_cursor_dot(struct cf *cf, int column, int row, int y)
{
	int style = cf->now.cursor_style;

	return style != CURSOR_NONE && column == cf->now.cursor[0] && row == cf->now.cursor[1] &&
	       (style != CURSOR_UNDERSCORE || y == 7);
}

static bool off_screen(struct cf *cf, const uint8_t *position)
{
	return cf_outside(cf, "the column", position[0], 0, CF_COLUMNS - 1) ||
	       cf_outside(cf, "the row", position[1], 0, CF_ROWS - 1);
}

static int clear(struct cf *cf, const uint8_t *data __maybe_unused, int len __maybe_unused)
{
	memset(cf->now.text, ' ', sizeof(cf->now.text));
	memset(cf->now.cursor, 0, sizeof(cf->now.cursor));
	cf->variant->clear(cf);
	return CF_OK;
}

static int glyph(struct cf *cf, const uint8_t *data, int len)
{
	if (cf_outside(cf, "the character", data[0], 0, 7))
		return CF_E_ARGUMENT;
	if (len == 1) {
		if (!cf->variant->colour)
			cf_put(cf, data[0]);
		return cf_put_bytes(cf, cf->now.glyphs[data[0]], 8);
	}
	memcpy(cf->now.glyphs[data[0]], data + 1, 8);
	for (int row = 0; row < CF_ROWS; row++)
		for (int column = 0; column < CF_COLUMNS; column++)
			if (cf->now.text[row][column] < GLYPH_CODES)
				cf->variant->text_changed(cf, column, row, 1);
	return CF_OK;
}

static int cursor(struct cf *cf, const uint8_t *data, int len)
{
	if (!len)
		return cf_put_bytes(cf, cf->now.cursor, sizeof(cf->now.cursor));
	if (off_screen(cf, data))
		return CF_E_ARGUMENT;
	memcpy(cf->now.cursor, data, sizeof(cf->now.cursor));
	cf->variant->text_changed(cf, 0, 0, 0);
	return CF_OK;
}

static int cursor_style(struct cf *cf, const uint8_t *data, int len)
{
	if (!len) {
		cf_put(cf, cf->now.cursor_style);
		if (cf->config.typos)
			cf_put(cf, 0);
		return CF_OK;
	}
	if (cf_outside(cf, "the style", data[0], CURSOR_NONE, CURSOR_LAST))
		return CF_E_ARGUMENT;
	cf->now.cursor_style = data[0];
	cf->variant->text_changed(cf, 0, 0, 0);
	return CF_OK;
}

static int contrast(struct cf *cf, const uint8_t *data, int len)
{
	if (!len)
		cf_put(cf, cf->now.contrast);
	else if (!cf->variant->colour)
		cf->now.contrast = data[0];
	return CF_OK;
}

static int lights(struct cf *cf, const uint8_t *data, int len)
{
	if (!len) {
		cf_put(cf, cf->now.backlight);
		cf_put(cf, cf->now.keypad_light);
		return CF_OK;
	}
	for (int i = 0; i < len; i++)
		if (cf_outside(cf, "the brightness", data[i], 0, 100))
			return CF_E_ARGUMENT;
	cf->now.backlight = data[0];
	if (len == 2 || !cf->variant->colour) {
		cf->now.keypad_light = data[len - 1];
		memset(cf->now.key_leds, data[len - 1] * 255 / 100, sizeof(cf->now.key_leds));
	}
	return CF_OK;
}

static int key_masks(struct cf *cf, const uint8_t *data, int len)
{
	if (!len)
		return cf_put_bytes(cf, cf->now.key_masks, sizeof(cf->now.key_masks));
	/* The CFA039A0 ignores undefined bits. */
	if (!cf->variant->colour && cf_outside(cf, "a mask", data[0] | data[1], 0, CF_ALL_KEYS))
		return CF_E_ARGUMENT;
	cf->now.key_masks[0] = data[0] & CF_ALL_KEYS;
	cf->now.key_masks[1] = data[1] & CF_ALL_KEYS;
	return CF_OK;
}

static int key_poll(struct cf *cf, const uint8_t *data __maybe_unused, int len __maybe_unused)
{
	cf_put(cf, cf->keys_down);
	cf_put(cf, cf->keys_pressed);
	cf_put(cf, cf->keys_released);
	cf->keys_pressed = 0;
	cf->keys_released = 0;
	return CF_OK;
}

static int write_text(struct cf *cf, const uint8_t *data, int len)
{
	int count = MIN(len - 2, CF_COLUMNS - data[0]);

	if (off_screen(cf, data))
		return CF_E_ARGUMENT;
	memcpy(&cf->now.text[data[1]][data[0]], data + 2, count);
	cf->variant->text_changed(cf, data[0], data[1], count);
	return CF_OK;
}

static int read_text(struct cf *cf, const uint8_t *data, int len __maybe_unused)
{
	if (off_screen(cf, data) || cf_outside(cf, "the count", data[2], 1, CF_COLUMNS))
		return CF_E_ARGUMENT;
	return cf_put_bytes(cf, &cf->now.text[data[1]][data[0]],
			    MIN(data[2], CF_COLUMNS - data[0]));
}

const struct cf_command cf_panel_commands[] = {
	{ CF_CLEAR, CF_NO_SUB, 0, 0, clear },
	{ CF_GLYPH, CF_NO_SUB, 1, 1, glyph },
	{ CF_GLYPH, CF_NO_SUB, 9, 9, glyph },
	{ CF_CURSOR, CF_NO_SUB, 0, 0, cursor },
	{ CF_CURSOR, CF_NO_SUB, 2, 2, cursor },
	{ CF_CURSOR_STYLE, CF_NO_SUB, 0, 1, cursor_style },
	{ CF_CONTRAST, CF_NO_SUB, 0, 1, contrast },
	{ CF_LIGHTS, CF_NO_SUB, 0, 2, lights },
	{ CF_KEY_MASKS, CF_NO_SUB, 0, 0, key_masks },
	{ CF_KEY_MASKS, CF_NO_SUB, 2, 2, key_masks },
	{ CF_KEY_POLL, CF_NO_SUB, 0, 0, key_poll },
	{ CF_WRITE_TEXT, CF_NO_SUB, 3, 2 + CF_COLUMNS, write_text },
	{ CF_READ_TEXT, CF_NO_SUB, 3, 3, read_text },
	{}
};

static void move_key(struct cf *cf, enum cf_key key, bool down)
{
	static const uint8_t press_codes[CF_KEYS] = {
		[CF_KEY_UP] = 1, [CF_KEY_DOWN] = 2, [CF_KEY_LEFT] = 3, [CF_KEY_RIGHT] = 4,
		[CF_KEY_ENTER] = 5, [CF_KEY_EXIT] = 6,
	};
	uint8_t code = press_codes[key] + (down ? 0 : RELEASE_OFFSET);

	if (down == !!(cf->keys_down & BIT(key)))
		return;
	cf->keys_down ^= BIT(key);
	*(down ? &cf->keys_pressed : &cf->keys_released) |= BIT(key);
	cf->key_down_ms[key] = sim_now_ms(cf->sim);
	if (cf->now.key_masks[!down] & BIT(key))
		cf_report(cf, REPORT_KEY, &code, 1);
}

static void do_key(void *owner, struct sim_request *req)
{
	enum { DOWN, UP, TAP };
	enum cf_key key = sim_arg_choice(req, 0, KEY_NAMES);
	int action = req->argc > 1 ? sim_arg_choice(req, 1, "down|up|tap") : TAP;

	if (req->failed)
		return;
	if (action != UP)
		move_key(owner, key, true);
	if (action != DOWN)
		move_key(owner, key, false);
}

static void list_text(struct cf *cf, struct json *j)
{
	json_array(j, "text");
	for (int row = 0; row < CF_ROWS; row++)
		json_latin1(j, NULL, cf->now.text[row], CF_COLUMNS);
	json_array_end(j);
}

static void do_text(void *owner, struct sim_request *req)
{
	list_text(owner, req->reply);
}

const struct sim_control cf_panel_controls[] = {
	{ "key", KEY_NAMES " [down|up|tap]", 1, 2, do_key },
	{ "text", "", 0, 0, do_text },
	{}
};

void cf_panel_status(struct cf *cf, struct json *j)
{
	const struct cf_settings *s = &cf->now;

	list_text(cf, j);
	json_array(j, "glyphs");
	for (size_t i = 0; i < ARRAY_SIZE(s->glyphs); i++)
		json_bytes(j, NULL, s->glyphs[i], sizeof(s->glyphs[i]));
	json_array_end(j);
	json_bytes(j, "cursor", s->cursor, sizeof(s->cursor));
	json_int(j, "cursor_style", s->cursor_style);
	json_int(j, "contrast", s->contrast);
	json_int(j, "backlight", s->backlight);
	json_int(j, "keypad_light", s->keypad_light);
	json_int(j, "keys_down", cf->keys_down);
	json_bytes(j, "key_masks", s->key_masks, sizeof(s->key_masks));
}
