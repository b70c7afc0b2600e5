// SPDX-License-Identifier: GPL-2.0-only
/* The keypad's light and the status lights, in the LED class. */
#include <linux/led-class-multicolor.h>

#include "function.h"
#include "light-note.h"
#include "setting.h"

struct light {
	struct led_classdev_mc mc;
	struct mc_subled emitters[SMARTLCD_LED_COLOURS];
	unsigned int index;

	/* Its lock guards the rest. */
	struct smartlcd_setting setting;
	u8 levels[SMARTLCD_LED_COLOURS];
	/* @levels have the light's brightness, but perhaps not its colour. */
	bool guessed;
	bool dimmed;
	struct smartlcd_light_note note;
};

static int light_send(struct smartlcd_setting *setting)
{
	struct light *light = container_of(setting, struct light, setting);
	struct smartlcd *lcd = setting->lcd;
	u8 levels[SMARTLCD_LED_COLOURS];
	unsigned int i;
	bool lowered;
	int err = 0;

	memcpy(levels, light->levels, sizeof(levels));
	for (i = 0; i < ARRAY_SIZE(levels); i++)
		levels[i] = smartlcd_idle_level(light->dimmed, levels[i]);
	lowered = memcmp(levels, light->levels, sizeof(levels));

	if (lowered)
		err = smartlcd_light_note_leave(lcd, &light->note, light->levels);
	if (!err)
		err = lcd->features.leds->set(lcd, light->index, levels);
	if (!err && !lowered)
		err = smartlcd_light_note_remove(lcd, &light->note);
	return err;
}

void smartlcd_leds_dim(struct smartlcd *lcd, bool dimmed)
{
	WRITE_ONCE(container_of(lcd->keypad_light, struct light, setting)->dimmed, dimmed);
	smartlcd_setting_assert(lcd->keypad_light);
}

static int light_set(struct led_classdev *led, enum led_brightness brightness)
{
	struct light *light = container_of(led, struct light, mc.led_cdev);
	u8 levels[SMARTLCD_LED_COLOURS] = {};
	unsigned int i;

	mutex_lock(&light->setting.lock);
	led_mc_calc_color_components(&light->mc, brightness);
	for (i = 0; i < light->mc.num_colors; i++)
		levels[i] = min(light->emitters[i].brightness, led->max_brightness);

	/* systemd writes back what it reads, which must not turn a guess into the truth. */
	if (!light->guessed || memcmp(levels, light->levels, sizeof(levels))) {
		memcpy(light->levels, levels, sizeof(levels));
		smartlcd_setting_apply(&light->setting);
	}
	light->guessed = false;
	mutex_unlock(&light->setting.lock);

	/*
	 * The LED core only logs an error, as often as a trigger fires. The link has
	 * told of it already, and the levels are sent again.
	 */
	return 0;
}

/* Express the levels that the module has as a brightness and a colour. */
static void light_describe(struct light *light, unsigned int max)
{
	static const u8 ids[] = { LED_COLOR_ID_RED, LED_COLOR_ID_GREEN, LED_COLOR_ID_BLUE };
	unsigned int i, brightest = 0;

	for (i = 0; i < light->mc.num_colors; i++)
		brightest = max_t(unsigned int, brightest, light->levels[i]);
	for (i = 0; i < light->mc.num_colors; i++) {
		light->emitters[i].color_index = ids[i];
		light->emitters[i].intensity = brightest ? light->levels[i] * max / brightest : max;
	}
	light->mc.led_cdev.brightness = min(brightest, max);
}

/* The keypad's light is the one that dims, and may have been left so. */
static int light_take_as_keypad(struct light *light, unsigned int max)
{
	struct smartlcd *lcd = light->setting.lcd;
	unsigned int i;
	int noted;

	lcd->keypad_light = &light->setting;
	light->note.light = SMARTLCD_NOTED_KEYPAD;
	noted = smartlcd_light_note_find(lcd, &light->note, light->levels);
	if (noted <= 0)
		return noted;

	for (i = 0; i < ARRAY_SIZE(light->levels); i++)
		light->levels[i] = min_t(unsigned int, light->levels[i], max);
	light->guessed = false;
	smartlcd_setting_assert(&light->setting);
	return 0;
}

static int light_add(struct smartlcd *lcd, unsigned int index)
{
	static const char * const colours[] = { [1] = "", [2] = "multicolor", [3] = "rgb" };
	const struct smartlcd_led_ops *ops = lcd->features.leds;
	const struct smartlcd_led *what = &ops->leds[index];
	struct device *dev = &lcd->dev;
	struct led_classdev *led;
	struct light *light;
	int err;

	light = devm_kzalloc(dev, sizeof(*light), GFP_KERNEL);
	if (!light)
		return -ENOMEM;

	light->index = index;
	light->mc.num_colors = what->colours;
	light->mc.subled_info = light->emitters;

	err = ops->get(lcd, index, light->levels);
	if (err < 0)
		return err;
	light->guessed = err == SMARTLCD_LED_GUESSED;

	err = devm_smartlcd_setting_init(lcd, &light->setting, light_send);
	if (!err && !strcmp(what->function, LED_FUNCTION_KBD_BACKLIGHT))
		err = light_take_as_keypad(light, ops->max);
	if (err)
		return err;

	light_describe(light, ops->max);
	led = &light->mc.led_cdev;
	led->max_brightness = ops->max;
	led->brightness_set_blocking = light_set;
	led->flags = LED_HW_PLUGGABLE | LED_RETAIN_AT_SHUTDOWN;
	led->name = devm_kasprintf(dev, GFP_KERNEL, "%s:%s:%s", dev_name(dev),
				   colours[what->colours], what->function);
	if (!led->name)
		return -ENOMEM;

	if (what->colours > 1)
		return devm_led_classdev_multicolor_register_ext(dev, &light->mc, NULL);
	return devm_led_classdev_register(dev, led);
}

int smartlcd_leds_add(struct smartlcd *lcd)
{
	unsigned int i;
	int err = 0;

	for (i = 0; i < lcd->features.leds->count && !err; i++)
		err = light_add(lcd, i);
	return err;
}
