// SPDX-License-Identifier: GPL-2.0-only
/* The backlight, which also goes off while the screen is blanked. */
#include <linux/backlight.h>

#include <smartlcd/compat.h>

#include "function.h"

struct smartlcd_backlight {
	struct smartlcd *lcd;
	struct notifier_block listener;

	/* Guards the rest, and keeps the module in step with it. */
	struct mutex lock;
	unsigned int level;
	bool blank;
	/* Until the light is first set here, the module's own setting stands. */
	bool owned;
};

static int backlight_apply(struct smartlcd_backlight *light)
{
	lockdep_assert_held(&light->lock);

	light->owned = true;
	return light->lcd->features.backlight->set(light->lcd, light->blank ? 0 : light->level);
}

int smartlcd_backlight_blank(struct smartlcd *lcd, bool blank)
{
	struct smartlcd_backlight *light = lcd->backlight;
	int err = 0;

	if (!light)
		return 0;

	mutex_lock(&light->lock);
	if (light->blank != blank) {
		light->blank = blank;
		err = backlight_apply(light);
		if (err)
			light->blank = !blank;
	}
	mutex_unlock(&light->lock);
	return err;
}

static int backlight_update(struct backlight_device *device)
{
	struct smartlcd_backlight *light = bl_get_data(device);
	int err;

	mutex_lock(&light->lock);
	light->level = backlight_get_brightness(device);
	err = backlight_apply(light);
	mutex_unlock(&light->lock);
	return err;
}

static int backlight_get(struct backlight_device *device)
{
	struct smartlcd_backlight *light = bl_get_data(device);
	const struct smartlcd_level_ops *ops = light->lcd->features.backlight;

	if (ops->get)
		return ops->get(light->lcd);
	return READ_ONCE(light->blank) ? 0 : READ_ONCE(light->level);
}

/* Blanking reaches the light through the screen, in order with the pixels. */
static smartlcd_backlight_match_t backlight_is_for(struct backlight_device *device,
						   smartlcd_backlight_peer_t *peer)
{
	return false;
}

static const struct backlight_ops smartlcd_backlight_ops = {
	.update_status = backlight_update,
	.get_brightness = backlight_get,
	.SMARTLCD_BACKLIGHT_MATCH = backlight_is_for,
};

static int backlight_event(struct notifier_block *nb, unsigned long event, void *unused)
{
	struct smartlcd_backlight *light = container_of(nb, struct smartlcd_backlight, listener);

	mutex_lock(&light->lock);
	if (event == SMARTLCD_EVENT_RESTORE && light->owned)
		backlight_apply(light);
	mutex_unlock(&light->lock);
	return NOTIFY_OK;
}

int smartlcd_backlight_add(struct smartlcd *lcd)
{
	const struct smartlcd_level_ops *ops = lcd->features.backlight;
	int level = ops->get ? ops->get(lcd) : ops->initial;
	struct backlight_properties props = {
		.type = BACKLIGHT_RAW,
		.max_brightness = ops->max,
	};
	struct smartlcd_backlight *light;
	struct backlight_device *device;

	if (level < 0)
		return level;

	light = devm_kzalloc(&lcd->dev, sizeof(*light), GFP_KERNEL);
	if (!light)
		return -ENOMEM;

	light->lcd = lcd;
	light->level = min_t(unsigned int, level, ops->max);
	mutex_init(&light->lock);
	props.brightness = light->level;

	device = devm_backlight_device_register(&lcd->dev, dev_name(&lcd->dev), &lcd->dev, light,
						&smartlcd_backlight_ops, &props);
	if (IS_ERR(device))
		return PTR_ERR(device);

	lcd->backlight = light;
	return smartlcd_listen(lcd, &light->listener, backlight_event);
}
