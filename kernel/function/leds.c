// SPDX-License-Identifier: GPL-2.0-only
/* The keypad's light and the status lights, in the LED class. */
#include <linux/led-class-multicolor.h>

#include "function.h"

struct light {
	struct led_classdev_mc mc;
	struct mc_subled emitters[SMARTLCD_LED_COLOURS];
	struct notifier_block listener;
	struct smartlcd *lcd;
	unsigned int index;

	/* Guards the rest, and keeps the module in step with it. */
	struct mutex lock;
	u8 levels[SMARTLCD_LED_COLOURS];
	/* Until the light is first set here, the module's own setting stands. */
	bool owned;
};

static int light_set(struct led_classdev *led, enum led_brightness brightness)
{
	struct light *light = container_of(led, struct light, mc.led_cdev);
	unsigned int i;

	mutex_lock(&light->lock);
	led_mc_calc_color_components(&light->mc, brightness);
	for (i = 0; i < light->mc.num_colors; i++)
		light->levels[i] = min(light->emitters[i].brightness, led->max_brightness);
	light->owned = true;
	light->lcd->features.leds->set(light->lcd, light->index, light->levels);
	mutex_unlock(&light->lock);

	/*
	 * The LED core only logs an error, as often as a trigger fires. The link has
	 * told of it already, and its restore makes up for it.
	 */
	return 0;
}

static int light_event(struct notifier_block *nb, unsigned long event, void *unused)
{
	struct light *light = container_of(nb, struct light, listener);

	mutex_lock(&light->lock);
	if (event == SMARTLCD_EVENT_RESTORE && light->owned)
		light->lcd->features.leds->set(light->lcd, light->index, light->levels);
	mutex_unlock(&light->lock);
	return NOTIFY_OK;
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

	light->lcd = lcd;
	light->index = index;
	light->mc.num_colors = what->colours;
	light->mc.subled_info = light->emitters;
	mutex_init(&light->lock);

	err = ops->get ? ops->get(lcd, index, light->levels) : 0;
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
		err = devm_led_classdev_multicolor_register_ext(dev, &light->mc, NULL);
	else
		err = devm_led_classdev_register(dev, led);
	return err ?: smartlcd_listen(lcd, &light->listener, light_event);
}

int smartlcd_leds_add(struct smartlcd *lcd)
{
	unsigned int i;
	int err = 0;

	for (i = 0; i < lcd->features.leds->count && !err; i++)
		err = light_add(lcd, i);
	return err;
}
