// SPDX-License-Identifier: GPL-2.0-only
/* Telling the models of GLK and GLT apart: their sizes, keys and firmware. */
#include <linux/input-event-codes.h>

#include <shared/character-displays.h>

#include "glk.h"

/* A 5x5 matrix, row by row. */
static const u16 glk_matrix_keymap[GLK_KEYS] = {
	KEY_1, KEY_2, KEY_3, KEY_UP, KEY_ESC,
	KEY_4, KEY_5, KEY_6, KEY_DOWN, KEY_BACKSPACE,
	KEY_7, KEY_8, KEY_9, KEY_LEFT, KEY_F1,
	KEY_MINUS, KEY_0, KEY_DOT, KEY_RIGHT, KEY_F2,
	KEY_F3, KEY_F4, KEY_F5, KEY_F6, KEY_ENTER,
};

static const struct smartlcd_keypad_ops glk_matrix = {
	.count = ARRAY_SIZE(glk_matrix_keymap),
	.keymap = glk_matrix_keymap,
};

/* A cross, and two keys beside it. There is no key F. */
static const u16 glk_cross_keymap[] = {
	KEY_ESC, KEY_UP, KEY_RIGHT, KEY_LEFT, KEY_ENTER, KEY_RESERVED, KEY_MENU, KEY_DOWN,
};

static const struct smartlcd_keypad_ops glk_cross = {
	.count = ARRAY_SIZE(glk_cross_keymap),
	.keymap = glk_cross_keymap,
};

static const struct smartlcd_touch_ops glk_touch_ops = {
	.contacts = 1,
};

/* Models without a keypad have a touchscreen. */
static const struct glk_panel {
	u8 width, height;
	const struct smartlcd_keypad_ops *keypad;
	u8 types[8];
} glk_panels[] = {
	{ 240, 128, &glk_matrix, { 0x72, 0x6c, 0x6f } },
	{ 240, 128, NULL, { 0x7a, 0x7b, 0x70 } },
	{ 240, 64, &glk_matrix, { 0x15, 0x6b, 0x6d, 0x25, 0x26, 0x60, 0x61, 0x62 } },
	{ 240, 64, NULL, { 0x69, 0x6a, 0x6e, 0x5d, 0x5e, 0x5f } },
	{ 192, 64, &glk_cross, { 0x1e, 0x27, 0x2a, 0xf1 } },
};

/* The module may be a GLT that is being touched. Skip touches, which no known type resembles. */
static int glk_read_type(struct glk *glk)
{
	struct glk_parser parser = { .touch = true };
	unsigned int count;
	u8 type;
	int err;

	err = smartlcd_glk_silence(glk);
	if (!err)
		err = glk_put(glk, GLK_TYPE);
	for (count = 0; count < GLK_OLD_BUFFER && !err; count++) {
		enum glk_event_kind kind;

		err = smartlcd_wire_read(&glk->wire, &type, 1, GLK_TIMEOUT_MS);
		if (err)
			break;
		kind = smartlcd_glk_parse(&parser, type).kind;
		if (type && kind != GLK_EVENT_NONE && kind != GLK_EVENT_TOUCH)
			return type;
	}
	/* The oldest text displays have types that look like the start of a touch. */
	if (parser.len == 1 && count == 1)
		return parser.bytes[0];
	return err ? err : -EPROTO;
}

/* The type, and the firmware's version. */
static int glk_ask_identity(struct smartlcd *lcd, u8 *identity)
{
	struct glk *glk = to_glk(lcd);
	int type = glk_read_type(glk);

	identity[0] = type;
	identity[1] = READ_ONCE(glk->version_seen);
	return smartlcd_glk_conclude(glk, type < 0 ? type : smartlcd_glk_unsilence(glk));
}

static const struct glk_panel *glk_find_panel(u8 type)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(glk_panels); i++)
		if (memchr(glk_panels[i].types, type, sizeof(glk_panels[i].types)))
			return &glk_panels[i];
	return NULL;
}

/* Only whole bytes of a row are known to be drawn right, so a narrow strip may go unused. */
static int glk_take_owners_word(struct glk *glk)
{
	struct smartlcd *lcd = glk->lcd;
	unsigned int width = round_down(lcd->port.width, 8), height = lcd->port.height;

	if (!width || width > GLK_MAX_WIDTH || !height || height > GLK_MAX_HEIGHT) {
		dev_notice(&lcd->dev, "module %s is of no known type; give its size, up to %ux%u\n",
			   lcd->info.version, GLK_MAX_WIDTH, GLK_MAX_HEIGHT);
		lcd->unknown_type = glk->type;
		lcd->unknown_firmware = glk->version;
		return -EPROTONOSUPPORT;
	}

	glk->unknown_type = true;
	lcd->info.width = width;
	lcd->info.height = height;
	lcd->features.keypad = &glk_matrix;
	return 0;
}

/* Fill in the version, the size and the input. */
int smartlcd_glk_identify(struct glk *glk)
{
	struct smartlcd *lcd = glk->lcd;
	u8 identity[WIRE_IDENTITY_SIZE];
	const struct glk_panel *panel;
	int err;

	if (smartlcd_wire_identify(lcd, glk_ask_identity, identity))
		return -ENODEV;

	err = smartlcd_refuse_character_display(lcd, character_display_of_type(identity[0]));
	if (err)
		return err;

	glk->type = identity[0];
	glk->version = identity[1];
	snprintf(lcd->info.version, sizeof(lcd->info.version), "type=%02x,fw=%u.%u", glk->type,
		 glk->version >> 4, glk->version & 0xf);
	if (glk->version < GLK_OLDEST_VERSION)
		dev_notice(&lcd->dev, "module %s is older than the manual; driving it as 8.0\n",
			   lcd->info.version);

	panel = glk_find_panel(glk->type);
	if (!panel)
		return glk_take_owners_word(glk);

	glk->touchscreen = !panel->keypad;
	lcd->info.width = panel->width;
	lcd->info.height = panel->height;
	lcd->features.keypad = panel->keypad;
	lcd->features.touch = panel->keypad ? NULL : &glk_touch_ops;
	return 0;
}
