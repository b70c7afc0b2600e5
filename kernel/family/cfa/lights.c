// SPDX-License-Identifier: GPL-2.0-only
/* The backlight, the keypad's light and the status lights of the Crystalfontz models. */
#include <linux/leds.h>
#include <linux/string.h>

#include "cfa.h"

/* The keypad's light comes after these in the tables. */
#define CFA_STATUS_LEDS		4
/* On a CFA835 they are pins, counting down from the top light's red. */
#define CFA835_PIN_TOP_RED	12

enum cfa_light {
	CFA_LIGHT_DISPLAY,
	CFA_LIGHT_KEYPAD,
	CFA_LIGHT_COUNT
};

static int cfa_get_light(struct smartlcd *lcd, enum cfa_light light)
{
	u8 levels[CFA_LIGHT_COUNT];
	int err;

	err = cfa_get(lcd, CFA_LIGHTS, levels, sizeof(levels));
	if (err)
		return err;
	return levels[light];
}

static int cfa_get_backlight(struct smartlcd *lcd)
{
	return cfa_get_light(lcd, CFA_LIGHT_DISPLAY);
}

/* On a CFA835, the one-byte form would set both lights. */
static int cfa835_set_light(struct smartlcd *lcd, enum cfa_light light, u8 level)
{
	u8 levels[CFA_LIGHT_COUNT];
	int err;

	mutex_lock(&to_cfa(lcd)->lights_lock);
	err = cfa_get(lcd, CFA_LIGHTS, levels, sizeof(levels));
	levels[light] = level;
	if (!err)
		err = cfa_set(lcd, CFA_LIGHTS, levels[CFA_LIGHT_DISPLAY], levels[CFA_LIGHT_KEYPAD]);
	mutex_unlock(&to_cfa(lcd)->lights_lock);
	return err;
}

static int cfa835_set_backlight(struct smartlcd *lcd, unsigned int level)
{
	return cfa835_set_light(lcd, CFA_LIGHT_DISPLAY, level);
}

const struct smartlcd_level_ops smartlcd_cfa835_backlight_ops = {
	.max = CFA_MAX_PERCENT,
	.get = cfa_get_backlight,
	.set = cfa835_set_backlight,
};

static int cfa835_get_pin_level(struct smartlcd *lcd, u8 pin, u8 *level)
{
	const struct cfa_request request = { CFA_PAYLOAD(CFA_GPIO, pin), .echo = 1 };
	u8 reply[4];
	int err;

	err = cfa_query(lcd, &request, reply, sizeof(reply));
	if (!err)
		*level = reply[2];
	return err;
}

static int cfa835_get_led(struct smartlcd *lcd, unsigned int led, u8 *levels)
{
	u8 red = CFA835_PIN_TOP_RED - 2 * led;
	int level;
	int err;

	if (led < CFA_STATUS_LEDS) {
		err = cfa835_get_pin_level(lcd, red, &levels[0]);
		if (err)
			return err;
		return cfa835_get_pin_level(lcd, red - 1, &levels[1]);
	}

	level = cfa_get_light(lcd, CFA_LIGHT_KEYPAD);
	levels[0] = level;
	return min(level, 0);
}

static int cfa835_set_led(struct smartlcd *lcd, unsigned int led, const u8 *levels)
{
	u8 red = CFA835_PIN_TOP_RED - 2 * led;
	int err;

	if (led == CFA_STATUS_LEDS)
		return cfa835_set_light(lcd, CFA_LIGHT_KEYPAD, levels[0]);
	err = cfa_set(lcd, CFA_GPIO, red, levels[0]);
	if (err)
		return err;
	return cfa_set(lcd, CFA_GPIO, red - 1, levels[1]);
}

static const struct smartlcd_led cfa835_leds[] = {
	{ LED_FUNCTION_STATUS "-0", 2 },
	{ LED_FUNCTION_STATUS "-1", 2 },
	{ LED_FUNCTION_STATUS "-2", 2 },
	{ LED_FUNCTION_STATUS "-3", 2 },
	{ LED_FUNCTION_KBD_BACKLIGHT, 1 },
};

const struct smartlcd_led_ops smartlcd_cfa835_led_ops = {
	.leds = cfa835_leds,
	.count = ARRAY_SIZE(cfa835_leds),
	.max = CFA_MAX_PERCENT,
	.get = cfa835_get_led,
	.set = cfa835_set_led,
};

int smartlcd_cfa835_get_lights(struct smartlcd *lcd, u8 *levels)
{
	int err = cfa_get(lcd, CFA_LIGHTS, levels, CFA_LIGHT_COUNT);
	unsigned int led;

	for (led = 0; led < CFA_STATUS_LEDS && !err; led++)
		err = cfa835_get_led(lcd, led, levels + CFA_LIGHT_COUNT + 2 * led);
	return err;
}

int smartlcd_cfa835_set_lights(struct smartlcd *lcd, const u8 *levels)
{
	unsigned int led;
	int err;

	mutex_lock(&to_cfa(lcd)->lights_lock);
	err = cfa_set(lcd, CFA_LIGHTS, levels[CFA_LIGHT_DISPLAY], levels[CFA_LIGHT_KEYPAD]);
	mutex_unlock(&to_cfa(lcd)->lights_lock);
	for (led = 0; led < CFA_STATUS_LEDS && !err; led++)
		err = cfa835_set_led(lcd, led, levels + CFA_LIGHT_COUNT + 2 * led);
	return err;
}

/* On a CFA039A0, the two-byte form would turn the keypad white. */
static int cfa039a0_set_backlight(struct smartlcd *lcd, unsigned int level)
{
	return cfa_set(lcd, CFA_LIGHTS, level);
}

const struct smartlcd_level_ops smartlcd_cfa039a0_backlight_ops = {
	.max = CFA_MAX_PERCENT,
	.get = cfa_get_backlight,
	.set = cfa039a0_set_backlight,
};

/* It tells only how bright its keypad is, which is white unless its owner has changed that. */
static int cfa039a0_get_led(struct smartlcd *lcd, unsigned int led, u8 *levels)
{
	int percent;

	if (led < CFA_STATUS_LEDS)
		return 0;

	percent = cfa_get_light(lcd, CFA_LIGHT_KEYPAD);
	if (percent < 0)
		return percent;

	percent = min(percent, CFA_MAX_PERCENT);
	memset(levels, DIV_ROUND_CLOSEST(percent * U8_MAX, CFA_MAX_PERCENT), SMARTLCD_LED_COLOURS);
	return SMARTLCD_LED_GUESSED;
}

static int cfa039a0_set_led(struct smartlcd *lcd, unsigned int led, const u8 *levels)
{
	bool keypad = led == CFA_STATUS_LEDS;

	return cfa_set(lcd, CFA_LIGHTS, keypad ? 0 : BIT(led),
		       keypad ? GENMASK(CFA_KEYS - 1, 0) : 0, levels[0], levels[1], levels[2]);
}

static const struct smartlcd_led cfa039a0_leds[] = {
	{ LED_FUNCTION_STATUS "-0", 3 },
	{ LED_FUNCTION_STATUS "-1", 3 },
	{ LED_FUNCTION_STATUS "-2", 3 },
	{ LED_FUNCTION_STATUS "-3", 3 },
	{ LED_FUNCTION_KBD_BACKLIGHT, 3 },
};

const struct smartlcd_led_ops smartlcd_cfa039a0_led_ops = {
	.leds = cfa039a0_leds,
	.count = ARRAY_SIZE(cfa039a0_leds),
	.max = U8_MAX,
	.get = cfa039a0_get_led,
	.set = cfa039a0_set_led,
};

int smartlcd_cfa039a0_get_lights(struct smartlcd *lcd, u8 *levels)
{
	return cfa_get(lcd, CFA_LIGHTS, levels, CFA_LIGHT_COUNT);
}

int smartlcd_cfa039a0_set_lights(struct smartlcd *lcd, const u8 *levels)
{
	int err = cfa_set(lcd, CFA_LIGHTS, levels[CFA_LIGHT_DISPLAY], levels[CFA_LIGHT_KEYPAD]);

	if (err)
		return err;
	return cfa_set(lcd, CFA_LIGHTS, GENMASK(CFA_STATUS_LEDS - 1, 0), 0, 0, 0, 0);
}
