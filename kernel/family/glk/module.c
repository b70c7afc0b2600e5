// SPDX-License-Identifier: GPL-2.0-only
/* The Matrix Orbital GLK and GLT: telling the models apart, and their settings. */
#include <linux/input-event-codes.h>

#include "family/models.h"
#include "glk.h"

#define GLK_USB_VENDOR		0x1b3d
#define GLK_I2C_DELAY_US	6000
#define GLK_REPEAT_HOLD		1
#define GLK_LIGHT_FOR_EVER	0
#define GLK_TONE_MS		5000
#define GLK_CANARY_ADDRESS	255
/* Holds the canary's value too, while the light is off for sleep or shutdown. */
#define GLK_DARK_ADDRESS	253
#define GLK_BLIND_CHECKS	24

static const char * const glk_quirks[] = {
	[GLK_QUIRK_NO_SCROLL] = "no-scroll",
	NULL
};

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
	{ 192, 64, &glk_cross, { 0x1e, 0x27, 0x2a } },
};

static int glk_set_backlight(struct smartlcd *lcd, unsigned int level)
{
	if (!level)
		return glk_set(lcd, GLK_BACKLIGHT_OFF);
	return glk_set(lcd, GLK_BRIGHTNESS, level, GLK_PREFIX, GLK_BACKLIGHT_ON,
		       GLK_LIGHT_FOR_EVER);
}

/* The levels cannot be read, so these start at the factory's. */
static const struct smartlcd_level_ops glk_backlight_ops = {
	.max = U8_MAX,
	.initial = U8_MAX,
	.set = glk_set_backlight,
};

static int glk_set_contrast(struct smartlcd *lcd, unsigned int level)
{
	return glk_set(lcd, GLK_CONTRAST, level);
}

static const struct smartlcd_level_ops glk_contrast_ops = {
	.max = U8_MAX,
	.initial = 128,
	.set = glk_set_contrast,
};

static int glk_write_output(struct smartlcd *lcd, u8 bank, unsigned int line,
			    const struct smartlcd_pin *pin)
{
	return glk_set(lcd, pin->high ? GLK_OUTPUT_ON : GLK_OUTPUT_OFF, 1 + line);
}

static const char * const glk_output_names[] = { "GPO1", "GPO2", "GPO3", "GPO4", "GPO5", "GPO6" };

static const struct smartlcd_gpio_ops glk_gpio_ops = {
	.count = ARRAY_SIZE(glk_output_names),
	.names = glk_output_names,
	.write = glk_write_output,
};

/* There is no command to stop a tone; one of no length takes its place. */
static int glk_buzz(struct smartlcd *lcd, unsigned int hz)
{
	unsigned int ms = hz ? GLK_TONE_MS : 0;

	return glk_set(lcd, GLK_BUZZ, hz & 0xff, hz >> 8, ms & 0xff, ms >> 8);
}

/* These two need the link, and a module that has a scratchpad. */
static int glk_write_scratchpad(struct glk *glk, u8 address, u8 value)
{
	return glk_put(glk, GLK_WRITE_SCRATCHPAD, address, 0, 1, 0, value);
}

static int glk_look_for_canary(struct glk *glk, u8 address)
{
	WRITE_ONCE(glk->canary_seen, false);
	return glk_put(glk, GLK_READ_SCRATCHPAD, address, 0, 1, 0);
}

static int glk_darken(struct smartlcd *lcd)
{
	struct glk *glk = to_glk(lcd);
	int err;

	err = smartlcd_link_begin(lcd, SMARTLCD_CONTROL);
	if (err)
		return err;

	glk->dark = true;
	if (glk->version >= GLK_VERSION_8_3)
		err = glk_write_scratchpad(glk, GLK_DARK_ADDRESS, GLK_CANARY);
	if (!err)
		err = glk_put(glk, GLK_BACKLIGHT_OFF);
	err = smartlcd_glk_conclude(glk, err);
	smartlcd_link_end(lcd);
	return err;
}

/* Has the driver left the light off? A module that cannot tell is taken to be dark. */
static void glk_find_dark_note(struct glk *glk)
{
	glk->dark = true;
	if (glk->version < GLK_VERSION_8_3 || smartlcd_link_begin(glk->lcd, SMARTLCD_CONTROL))
		return;
	if (!smartlcd_glk_conclude(glk, glk_look_for_canary(glk, GLK_DARK_ADDRESS)))
		glk->dark = READ_ONCE(glk->canary_seen);
	smartlcd_link_end(glk->lcd);
}

static int glk_relight(struct glk *glk)
{
	int err = glk_put(glk, GLK_BACKLIGHT_ON, GLK_LIGHT_FOR_EVER);

	if (!err && glk->version >= GLK_VERSION_8_3)
		err = glk_write_scratchpad(glk, GLK_DARK_ADDRESS, 0);
	if (!err)
		err = smartlcd_glk_sync(glk, GLK_TIMEOUT_MS);
	if (!err)
		glk->dark = false;
	return err;
}

static int glk_restore(struct smartlcd *lcd)
{
	struct glk *glk = to_glk(lcd);
	int err;

	err = smartlcd_link_begin(lcd, SMARTLCD_CONTROL);
	if (err)
		return err;

	if (!(READ_ONCE(lcd->claims) & SMARTLCD_CLAIM_SCREEN)) {
		smartlcd_glk_set_touch_mode(glk, GLK_TOUCH_COORDINATES);
		glk->region_events = GLK_ALL_REGION_EVENTS;
	}
	if (glk->version >= GLK_VERSION_8_3)
		err = glk_write_scratchpad(glk, GLK_CANARY_ADDRESS, GLK_CANARY);
	if (!err && glk->dark)
		err = glk_relight(glk);
	if (!err && lcd->port.ops->set_baud)
		err = glk_put(glk, GLK_FLOW_CONTROL_OFF);
	if (!err && lcd->features.keypad)
		err = glk_put(glk, GLK_REPEAT_MODE, GLK_REPEAT_HOLD, GLK_PREFIX, GLK_SEND_KEYS);
	if (!err && glk->touchscreen)
		err = glk_put(glk, GLK_TOUCH_MODE, glk->touch_mode);
	err = smartlcd_glk_conclude(glk, err);
	smartlcd_link_end(lcd);
	return err;
}

static int glk_check(struct smartlcd *lcd)
{
	struct glk *glk = to_glk(lcd);
	int err;

	/* Without a scratchpad a restart cannot be seen, so assume one now and then. */
	if (glk->version < GLK_VERSION_8_3)
		return ++glk->checks % GLK_BLIND_CHECKS ? 0 : -ESTALE;

	err = smartlcd_link_begin(lcd, SMARTLCD_CONTROL);
	if (err)
		return err;

	err = glk_look_for_canary(glk, GLK_CANARY_ADDRESS);
	err = smartlcd_glk_conclude(glk, err);
	if (!err && !READ_ONCE(glk->canary_seen))
		err = -ESTALE;
	smartlcd_link_end(lcd);
	return err;
}

/* The module may be a GLT that is being touched. Skip touches, which no type resembles. */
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
	if (err)
		return err;
	return -EPROTO;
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

static const struct glk_panel *glk_identify(struct smartlcd *lcd)
{
	u8 identity[WIRE_IDENTITY_SIZE], type;
	struct glk *glk = to_glk(lcd);
	unsigned int i;

	if (smartlcd_wire_identify(lcd, glk_ask_identity, identity))
		return NULL;

	type = identity[0];
	glk->version = identity[1];
	snprintf(lcd->info.version, sizeof(lcd->info.version), "type=%02x,fw=%u.%u", type,
		 glk->version >> 4, glk->version & 0xf);
	for (i = 0; i < ARRAY_SIZE(glk_panels); i++)
		if (memchr(glk_panels[i].types, type, sizeof(glk_panels[i].types)))
			return &glk_panels[i];

	dev_info(&lcd->dev, "module %s is not a known graphic display\n", lcd->info.version);
	return NULL;
}

static int glk_probe(struct smartlcd *lcd)
{
	const struct glk_panel *panel = glk_identify(lcd);
	struct glk *glk = to_glk(lcd);

	if (!panel)
		return -ENODEV;

	glk->diff.map = devm_kmalloc(&lcd->dev, smartlcd_diff_size(panel->width, panel->height),
				     GFP_KERNEL);
	if (!glk->diff.map)
		return -ENOMEM;

	/* The pitch of the 240x128 panel, 0.45 mm, stands for the others' too. */
	glk->display = (struct smartlcd_display_ops){
		.format = SMARTLCD_MONO,
		.width_mm = DIV_ROUND_CLOSEST(panel->width * 45, 100),
		.height_mm = DIV_ROUND_CLOSEST(panel->height * 45, 100),
		.refresh_hz = 60,
		.draw = smartlcd_glk_draw,
	};
	glk->touchscreen = !panel->keypad;
	lcd->info.width = panel->width;
	lcd->info.height = panel->height;
	lcd->features = (struct smartlcd_features){
		.display = &glk->display,
		.contrast = &glk_contrast_ops,
		.backlight = &glk_backlight_ops,
		.keypad = panel->keypad,
		.touch = panel->keypad ? NULL : &glk_touch_ops,
		.gpio = &glk_gpio_ops,
		.buzz = glk_buzz,
	};
	glk_find_dark_note(glk);
	return smartlcd_glk_start_polling(glk);
}

static int glk_init(struct smartlcd *lcd)
{
	struct glk *glk;

	glk = devm_kzalloc(&lcd->dev, sizeof(*glk), GFP_KERNEL);
	if (!glk)
		return -ENOMEM;

	glk->lcd = lcd;
	smartlcd_glk_set_touch_mode(glk, GLK_TOUCH_COORDINATES);
	glk->wire.read_delay_us = GLK_I2C_DELAY_US;
	return smartlcd_wire_init(&glk->wire, lcd, &smartlcd_glk_wire_ops);
}

static const struct smartlcd_family glk_family = {
	.init = glk_init,
	.probe = glk_probe,
	.receive = smartlcd_glk_receive,
	.resync = smartlcd_glk_resync,
	.restore = glk_restore,
	.darken = glk_darken,
	.check = glk_check,
	.validate = smartlcd_wire_validate,
	.run = smartlcd_wire_run,
	.claim = smartlcd_wire_claim,
};

const struct smartlcd_model smartlcd_glk = {
	.name = "glk",
	.title = "Matrix Orbital GLK",
	.family = &glk_family,
	.quirks = glk_quirks,
	.baud = 19200,
	.vendor = GLK_USB_VENDOR,
	.product = 0x0100,
};
