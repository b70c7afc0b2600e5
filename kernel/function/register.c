// SPDX-License-Identifier: GPL-2.0-only
/* A function for each feature that a display has and the kernel is configured for. */
#include "function.h"

int smartlcd_attribute_add(struct smartlcd *lcd, struct smartlcd_attribute *attribute,
			   const struct device_attribute *template)
{
	attribute->attr = *template;
	sysfs_attr_init(&attribute->attr.attr);
	attribute->attrs[0] = &attribute->attr.attr;
	attribute->group.attrs = attribute->attrs;
	return devm_device_add_group(&lcd->dev, &attribute->group);
}

/* A function whose code is not built has no @add, and is left out. */
#define SMARTLCD_FUNCTION(option, what, present) \
	{ #what, IS_ENABLED(CONFIG_SMARTLCD_##option) ? smartlcd_##what##_add : NULL, present }

/*
 * They are removed in the opposite order. The screen and the idle timer come after the
 * lights that they turn down, and the rotation and the role after all that follows them.
 */
int smartlcd_add_functions(struct smartlcd *lcd)
{
	const struct smartlcd_features *has = &lcd->features;
	const struct {
		const char *name;
		int (*add)(struct smartlcd *lcd);
		bool present;
	} functions[] = {
		{ "contrast", smartlcd_contrast_add, has->contrast },
		SMARTLCD_FUNCTION(BACKLIGHT, backlight, has->backlight),
		SMARTLCD_FUNCTION(INPUT, keypad, has->keypad),
		SMARTLCD_FUNCTION(INPUT, touch, has->touch),
		SMARTLCD_FUNCTION(INPUT, buzzer, has->buzz),
		SMARTLCD_FUNCTION(HWMON, cooling, has->cooling),
		SMARTLCD_FUNCTION(HWMON, thermometer, has->read_temp),
		SMARTLCD_FUNCTION(LEDS, leds, has->leds),
		SMARTLCD_FUNCTION(INPUT, idle, has->backlight),
		SMARTLCD_FUNCTION(GPIO, gpio, has->gpio),
		SMARTLCD_FUNCTION(IIO, iio, has->adc || has->read_light),
		SMARTLCD_FUNCTION(NVMEM, nvmem, has->nvmem),
		SMARTLCD_FUNCTION(DRM, screen, has->display),
		{ "rotation", smartlcd_rotation_add, has->display },
		{ "role", smartlcd_role_add, has->display },
		{ "watchdog or clock", smartlcd_duties_add, has->watchdog || has->rtc },
	};
	unsigned int i;
	int err;

	smartlcd_rotation_init(lcd);
	for (i = 0; i < ARRAY_SIZE(functions); i++) {
		if (!functions[i].add || !functions[i].present)
			continue;

		dev_dbg(&lcd->dev, "adding the %s\n", functions[i].name);
		err = functions[i].add(lcd);
		if (err)
			return dev_err_probe(&lcd->dev, err, "cannot add the %s\n",
					     functions[i].name);
	}
	return 0;
}
