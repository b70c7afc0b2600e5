// SPDX-License-Identifier: GPL-2.0-only
/* The keypad's light and the status lights, in the LED class and for /dev/smartlcdN. */
#include <linux/led-class-multicolor.h>
#include <linux/slab.h>

#include "function.h"
#include "light.h"

/* A colour that an open file has asked for until it is closed. */
struct lamp_hold {
	struct list_head node;
	const void *holder;
	u8 levels[SMARTLCD_LED_COLOURS];
};

/* Without the multicolour class, each colour of a light is a plain LED. */
#define LAMP_IS_SPLIT	(!IS_REACHABLE(CONFIG_LEDS_CLASS_MULTICOLOR))

struct lamp_part {
	struct led_classdev led;
	struct lamp *lamp;
};

struct lamp {
	struct led_classdev_mc mc;
	struct mc_subled emitters[SMARTLCD_LED_COLOURS];
	struct lamp_part parts[LAMP_IS_SPLIT ? SMARTLCD_LED_COLOURS : 1];
	unsigned int index;

	/* Its lock guards the rest. */
	struct smartlcd_light light;
	/* The light's levels have its brightness, but perhaps not its colour: a bit for each. */
	u8 guessed;
	/* The first is the newest, and is shown. */
	struct list_head holds;
};

struct smartlcd_leds {
	/* One of @lamps, or NULL. The others are status lights. */
	struct lamp *keypad;
	unsigned int count;
	struct lamp lamps[];
};

static int lamp_send(struct smartlcd_light *light, const u8 *levels)
{
	struct smartlcd *lcd = light->setting.lcd;

	return lcd->features.leds->set(lcd, container_of(light, struct lamp, light)->index, levels);
}

void smartlcd_leds_dim(struct smartlcd *lcd, bool dimmed)
{
	if (lcd->leds->keypad)
		smartlcd_light_dim(&lcd->leds->keypad->light, dimmed);
}

/* @colours has a bit for each of @levels that a program has written. */
static void lamp_take(struct lamp *lamp, const u8 *levels, u8 colours)
{
	struct smartlcd_light *light = &lamp->light;

	lockdep_assert_held(&light->setting.lock);

	/* systemd writes back what it reads, which must not turn a guess into the truth. */
	if (!(lamp->guessed & colours) || memcmp(levels, light->levels, SMARTLCD_LED_COLOURS)) {
		memcpy(light->levels, levels, SMARTLCD_LED_COLOURS);
		smartlcd_setting_apply(&light->setting);
	}
	lamp->guessed &= ~colours;
}

static int lamp_set(struct led_classdev *led, enum led_brightness brightness)
{
	struct lamp *lamp = container_of(led, struct lamp, mc.led_cdev);
	struct smartlcd_light *light = &lamp->light;
	u8 levels[SMARTLCD_LED_COLOURS] = {};
	unsigned int i;

	mutex_lock(&light->setting.lock);
	led_mc_calc_color_components(&lamp->mc, brightness);
	for (i = 0; i < lamp->mc.num_colors; i++)
		levels[i] = min(lamp->emitters[i].brightness, led->max_brightness);
	lamp_take(lamp, levels, U8_MAX);
	mutex_unlock(&light->setting.lock);

	/*
	 * The LED core only logs an error, as often as a trigger fires. The link has
	 * told of it already, and the levels are sent again.
	 */
	return 0;
}

static int lamp_part_set(struct led_classdev *led, enum led_brightness brightness)
{
	struct lamp_part *part = container_of(led, struct lamp_part, led);
	struct lamp *lamp = part->lamp;
	unsigned int colour = part - lamp->parts;
	u8 levels[SMARTLCD_LED_COLOURS];

	mutex_lock(&lamp->light.setting.lock);
	memcpy(levels, lamp->light.levels, sizeof(levels));
	levels[colour] = brightness;
	lamp_take(lamp, levels, BIT(colour));
	mutex_unlock(&lamp->light.setting.lock);
	return 0;
}

/* As a program would through sysfs, which then reads the same. */
static void lamp_begin_write(struct led_classdev *led)
{
	mutex_lock(&led->led_access);
	led_trigger_remove(led);
	flush_work(&led->set_brightness_work);
}

static void lamp_end_write(struct led_classdev *led, unsigned int brightness)
{
	led_set_brightness(led, brightness);
	flush_work(&led->set_brightness_work);
	mutex_unlock(&led->led_access);
}

static void lamp_set_colour(struct lamp *lamp, const u8 *levels)
{
	struct led_classdev *led = &lamp->mc.led_cdev;
	bool lit = memchr_inv(levels, 0, SMARTLCD_LED_COLOURS);
	unsigned int i;

	if (LAMP_IS_SPLIT) {
		for (i = 0; i < lamp->mc.num_colors; i++) {
			lamp_begin_write(&lamp->parts[i].led);
			lamp_end_write(&lamp->parts[i].led, levels[i]);
		}
		return;
	}

	lamp_begin_write(led);
	for (i = 0; i < lamp->mc.num_colors && lit; i++)
		lamp->emitters[i].intensity = levels[i];
	lamp_end_write(led, lit ? led->max_brightness : 0);
}

/* End the hold of @holder, or all if that is NULL. Then put @new on top, unless it is NULL. */
static void lamp_change_holds(struct lamp *lamp, const void *holder, struct lamp_hold *new)
{
	struct smartlcd_light *light = &lamp->light;
	struct lamp_hold *hold, *next;
	bool changed = new;

	mutex_lock(&light->setting.lock);
	list_for_each_entry_safe(hold, next, &lamp->holds, node) {
		if (holder && hold->holder != holder)
			continue;
		list_del(&hold->node);
		kfree(hold);
		changed = true;
	}
	if (new)
		list_add(&new->node, &lamp->holds);
	hold = list_first_entry_or_null(&lamp->holds, struct lamp_hold, node);
	light->override = hold ? hold->levels : NULL;
	if (changed)
		smartlcd_setting_apply(&light->setting);
	mutex_unlock(&light->setting.lock);
}

static struct lamp *leds_find_status(struct smartlcd_leds *leds, unsigned int number)
{
	struct lamp *lamp;

	for (lamp = leds->lamps; lamp < leds->lamps + leds->count; lamp++)
		if (lamp != leds->keypad && !number--)
			return lamp;
	return NULL;
}

int smartlcd_leds_set(struct smartlcd *lcd, const struct smartlcd_led_colour *colour,
		      const void *holder)
{
	u8 levels[SMARTLCD_LED_COLOURS] = {};
	struct lamp_hold *hold;
	struct lamp *lamp;
	unsigned int i;

	if (!lcd->leds)
		return -EOPNOTSUPP;
	lamp = leds_find_status(lcd->leds, colour->index);
	if (!lamp)
		return -ENXIO;

	for (i = 0; i < lamp->mc.num_colors; i++)
		levels[i] = DIV_ROUND_UP((u8)(colour->rgb >> (16 - 8 * i)) * lamp->light.max,
					 U8_MAX);
	if (colour->rgb && !memchr_inv(levels, 0, sizeof(levels)))
		return -ERANGE;

	if (!(colour->flags & SMARTLCD_LED_HOLD)) {
		lamp_set_colour(lamp, levels);
		return 0;
	}

	hold = kmalloc(sizeof(*hold), GFP_KERNEL_ACCOUNT);
	if (!hold)
		return -ENOMEM;
	hold->holder = holder;
	memcpy(hold->levels, levels, sizeof(levels));
	lamp_change_holds(lamp, holder, hold);
	return 0;
}

void smartlcd_leds_release(struct smartlcd *lcd, const void *holder)
{
	unsigned int i;

	for (i = 0; lcd->leds && i < lcd->leds->count; i++)
		lamp_change_holds(&lcd->leds->lamps[i], holder, NULL);
}

static void leds_remove(void *lcd)
{
	smartlcd_leds_release(lcd, NULL);
}

/* Express the levels that the module has as a brightness and a colour. */
static void lamp_describe(struct lamp *lamp)
{
	static const u8 ids[] = { LED_COLOR_ID_RED, LED_COLOR_ID_GREEN, LED_COLOR_ID_BLUE };
	unsigned int i, brightest = 0, max = lamp->light.max;
	const u8 *levels = lamp->light.levels;

	for (i = 0; i < lamp->mc.num_colors; i++)
		brightest = max_t(unsigned int, brightest, levels[i]);
	for (i = 0; i < lamp->mc.num_colors; i++) {
		lamp->emitters[i].color_index = ids[i];
		lamp->emitters[i].intensity = brightest ? levels[i] * max / brightest : max;
	}
	lamp->mc.led_cdev.brightness = min(brightest, max);
}

static int lamp_prepare(struct lamp *lamp, struct led_classdev *led, const char *colour,
			const char *function)
{
	struct device *dev = &lamp->light.setting.lcd->dev;

	led->max_brightness = lamp->light.max;
	led->flags = LED_HW_PLUGGABLE | LED_RETAIN_AT_SHUTDOWN;
	led->name = devm_kasprintf(dev, GFP_KERNEL, "%s:%s:%s", dev_name(dev), colour, function);
	return led->name ? 0 : -ENOMEM;
}

static int lamp_register_parts(struct device *dev, struct lamp *lamp, const char *function)
{
	static const char * const colours[] = { "red", "green", "blue" };
	unsigned int i, count = lamp->mc.num_colors;
	int err = 0;

	for (i = 0; i < count && !err; i++) {
		struct led_classdev *led = &lamp->parts[i].led;

		lamp->parts[i].lamp = lamp;
		led->brightness = min_t(unsigned int, lamp->light.levels[i], lamp->light.max);
		led->brightness_set_blocking = lamp_part_set;
		err = lamp_prepare(lamp, led, count > 1 ? colours[i] : "", function) ?:
		      devm_led_classdev_register(dev, led);
	}
	return err;
}

static int lamp_register(struct device *dev, struct lamp *lamp, const char *function)
{
	static const char * const colours[] = { [1] = "", [2] = "multicolor", [3] = "rgb" };
	struct led_classdev *led = &lamp->mc.led_cdev;
	int err = lamp_prepare(lamp, led, colours[lamp->mc.num_colors], function);

	if (err)
		return err;

	lamp_describe(lamp);
	led->brightness_set_blocking = lamp_set;
	if (lamp->mc.num_colors > 1)
		return devm_led_classdev_multicolor_register_ext(dev, &lamp->mc, NULL);
	return devm_led_classdev_register(dev, led);
}

static int lamp_add(struct smartlcd *lcd, struct smartlcd_leds *leds, unsigned int index)
{
	const struct smartlcd_led_ops *ops = lcd->features.leds;
	const struct smartlcd_led *what = &ops->leds[index];
	struct lamp *lamp = &leds->lamps[index];
	int ret, noted;

	if (!strcmp(what->function, LED_FUNCTION_KBD_BACKLIGHT))
		leds->keypad = lamp;
	lamp->index = index;
	lamp->mc.num_colors = what->colours;
	lamp->mc.subled_info = lamp->emitters;
	INIT_LIST_HEAD(&lamp->holds);

	lamp->light.set = lamp_send;
	lamp->light.max = ops->max;
	lamp->light.note = lamp == leds->keypad ? SMARTLCD_NOTED_KEYPAD :
						  SMARTLCD_NOTED_STATUS + index;
	ret = ops->get(lcd, index, lamp->light.levels);
	if (ret < 0)
		return ret;
	noted = devm_smartlcd_light_init(lcd, &lamp->light);
	if (noted < 0)
		return noted;
	lamp->guessed = ret == SMARTLCD_LED_GUESSED && !noted ? U8_MAX : 0;

	if (LAMP_IS_SPLIT)
		return lamp_register_parts(&lcd->dev, lamp, what->function);
	return lamp_register(&lcd->dev, lamp, what->function);
}

int smartlcd_leds_add(struct smartlcd *lcd)
{
	unsigned int i, count = lcd->features.leds->count;
	struct smartlcd_leds *leds;
	int err;

	leds = devm_kzalloc(&lcd->dev, struct_size(leds, lamps, count), GFP_KERNEL);
	if (!leds)
		return -ENOMEM;

	leds->count = count;
	for (i = 0; i < count; i++) {
		err = lamp_add(lcd, leds, i);
		if (err)
			return err;
	}
	lcd->leds = leds;
	return devm_add_action(&lcd->dev, leds_remove, lcd);
}
