// SPDX-License-Identifier: GPL-2.0-only
/* The Matrix Orbital GLK and GLT, and their settings. */
#include <smartlcd/compat.h>

#include "family/models.h"
#include "glk.h"

#define GLK_USB_VENDOR		0x1b3d
#define GLK_I2C_DELAY_US	6000
#define GLK_REPEAT_HOLD		1
#define GLK_LIGHT_FOR_EVER	0
/* Until the module has been timed. */
#define GLK_COMMAND_US		5000
#define GLK_CANARY_ADDRESS	255
/* Holds the canary's value too, while the light is off for sleep or shutdown. */
#define GLK_DARK_ADDRESS	253
/* Likewise while the next byte has the level of a light that is dimmed or blanked. */
#define GLK_NOTE_ADDRESS	250
#define GLK_BLIND_CHECKS	24

static const char * const glk_quirks[] = {
	[GLK_QUIRK_NO_SCROLL] = "no-scroll",
	NULL
};

/* The nearest level, up to this one, of which no lost byte makes a harmful command. */
static u8 glk_safe_level(u8 command, u8 level)
{
	while (!glk_is_safe(GLK_BYTES(command, level), sizeof(GLK_BYTES(command, level))))
		level--;
	return level;
}

static int glk_set_backlight(struct smartlcd *lcd, unsigned int level)
{
	if (!level)
		return glk_set(lcd, GLK_BACKLIGHT_OFF);
	return glk_set(lcd, GLK_BRIGHTNESS, glk_safe_level(GLK_BRIGHTNESS, level), GLK_PREFIX,
		       GLK_BACKLIGHT_ON, GLK_LIGHT_FOR_EVER);
}

/* The levels cannot be read, so these start at the factory's. */
static const struct smartlcd_level_ops glk_backlight_ops = {
	.max = U8_MAX,
	.initial = U8_MAX,
	.set = glk_set_backlight,
};

static int glk_set_contrast(struct smartlcd *lcd, unsigned int level)
{
	return glk_set(lcd, GLK_CONTRAST, glk_safe_level(GLK_CONTRAST, level));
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

static int glk_buzz(struct smartlcd *lcd, unsigned int hz, unsigned int ms)
{
	u8 command[] = { GLK_PREFIX, GLK_BUZZ, 0, 0, ms & 0xff, ms >> 8 };

	/* As with the levels, a tone may be slightly lower than was asked. */
	do {
		put_unaligned_le16(hz, command + 2);
	} while (!glk_is_safe(command, sizeof(command)) && hz--);
	return smartlcd_glk_run(lcd, command, sizeof(command));
}

/*
 * These two need the link, and a module that has a scratchpad. A zero follows each length, since
 * after a loss the next byte is its top, and the module would wait for that many hundreds.
 */
static int glk_write_scratchpad(struct glk *glk, u8 address, u8 value)
{
	return glk_put(glk, GLK_WRITE_SCRATCHPAD, address - 1, 0, 2, 0, 0, value);
}

static int glk_look_for_canary(struct glk *glk, u8 address)
{
	WRITE_ONCE(glk->canary_seen, false);
	return glk_put(glk, GLK_READ_SCRATCHPAD, address, 0, 1, 0, 0);
}

static int glk_fetch_note(struct glk *glk, u8 *level)
{
	int err = smartlcd_glk_silence(glk);

	if (!err)
		err = glk_put(glk, GLK_READ_SCRATCHPAD, GLK_NOTE_ADDRESS + 1, 0, 1, 0, 0);
	if (!err)
		err = smartlcd_wire_read(&glk->wire, level, 1, GLK_TIMEOUT_MS);
	return err ? err : smartlcd_glk_unsilence(glk);
}

static int glk_read_note(struct smartlcd *lcd, enum smartlcd_noted_light light, u8 *levels)
{
	struct glk *glk = to_glk(lcd);
	bool found;
	int err;

	err = smartlcd_link_begin(lcd, SMARTLCD_CONTROL);
	if (err)
		return err;

	err = smartlcd_glk_conclude(glk, glk_look_for_canary(glk, GLK_NOTE_ADDRESS));
	found = !err && READ_ONCE(glk->canary_seen);
	if (found)
		err = smartlcd_glk_conclude(glk, glk_fetch_note(glk, levels));
	smartlcd_link_end(lcd);
	return err ? err : found;
}

static int glk_write_note(struct smartlcd *lcd, enum smartlcd_noted_light light, const u8 *levels)
{
	return glk_set(lcd, GLK_WRITE_SCRATCHPAD, GLK_NOTE_ADDRESS - 1, 0, 3, 0, 0,
		       levels ? GLK_CANARY : 0, levels ? levels[0] : 0);
}

static const struct smartlcd_note_ops glk_note_ops = {
	.read = glk_read_note,
	.write = glk_write_note,
};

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
	return smartlcd_glk_end(glk, err);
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
	return smartlcd_glk_end(glk, err);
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

static int glk_probe(struct smartlcd *lcd)
{
	const struct smartlcd_info *info = &lcd->info;
	struct glk *glk = to_glk(lcd);
	int err;

	err = smartlcd_glk_identify(glk);
	if (err)
		return err;

	/* The pitch of the 240x128 panel, 0.45 mm, stands for the others' too. */
	glk->display = (struct smartlcd_display_ops){
		.format = SMARTLCD_MONO,
		.width_mm = DIV_ROUND_CLOSEST(info->width * 45, 100),
		.height_mm = DIV_ROUND_CLOSEST(info->height * 45, 100),
		.refresh_hz = 60,
		.piece_align = 8,
		.draw = smartlcd_glk_draw,
	};
	lcd->features.display = &glk->display;
	lcd->features.contrast = &glk_contrast_ops;
	lcd->features.backlight = &glk_backlight_ops;
	if (glk->version >= GLK_VERSION_8_3)
		lcd->features.notes = &glk_note_ops;
	lcd->features.gpio = &glk_gpio_ops;
	lcd->features.buzz = glk_buzz;
	glk_find_dark_note(glk);
	smartlcd_glk_mend_splash(glk);
	return smartlcd_glk_start_polling(glk);
}

static int glk_init(struct smartlcd *lcd)
{
	struct glk *glk;

	glk = devm_kzalloc(&lcd->dev, sizeof(*glk), GFP_KERNEL);
	if (!glk)
		return -ENOMEM;

	glk->lcd = lcd;
	glk->command_us = GLK_COMMAND_US;
	/* An earlier program may have left anything behind. */
	glk->may_remember = true;
	glk->may_save = true;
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
	.validate = smartlcd_glk_validate,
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
