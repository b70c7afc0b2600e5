// SPDX-License-Identifier: GPL-2.0-only
/* The backlight, which also goes off while the screen is blanked. */
#include <linux/backlight.h>

#include <smartlcd/compat.h>

#include "function.h"
#include "light.h"

struct smartlcd_backlight {
	struct backlight_device *device;
	/* Its lock guards the rest. */
	struct smartlcd_light light;
	/* By the screen, and by bl_power. */
	bool blank, off;
};

static int smartlcd_backlight_set(struct smartlcd_light *light, const u8 *levels)
{
	struct smartlcd *lcd = light->setting.lcd;

	return lcd->features.backlight->set(lcd, levels[0]);
}

static int smartlcd_backlight_apply(struct smartlcd_backlight *backlight)
{
	static const u8 dark[SMARTLCD_LED_COLOURS];

	backlight->light.override = backlight->blank || backlight->off ? dark : NULL;
	return smartlcd_setting_apply(&backlight->light.setting);
}

void smartlcd_backlight_dim(struct smartlcd *lcd, bool dimmed)
{
	smartlcd_light_dim(&lcd->backlight->light, dimmed);
}

int smartlcd_backlight_blank(struct smartlcd *lcd, bool blank)
{
	struct smartlcd_backlight *backlight = lcd->backlight;
	int err = 0;

	if (!backlight)
		return 0;

	mutex_lock(&backlight->light.setting.lock);
	if (backlight->blank != blank) {
		WRITE_ONCE(backlight->blank, blank);
		err = smartlcd_backlight_apply(backlight);
	}
	mutex_unlock(&backlight->light.setting.lock);
	return err;
}

/* Only 0 turns it off. */
int smartlcd_backlight_set_percent(struct smartlcd *lcd, unsigned int percent)
{
	struct smartlcd_backlight *backlight = lcd->backlight;

	if (!backlight)
		return -EOPNOTSUPP;
	return backlight_device_set_brightness(backlight->device,
					       DIV_ROUND_UP(percent * backlight->light.max, 100));
}

static int smartlcd_backlight_update(struct backlight_device *device)
{
	struct smartlcd_backlight *backlight = bl_get_data(device);
	int err;

	mutex_lock(&backlight->light.setting.lock);
	backlight->light.levels[0] = device->props.brightness;
	backlight->off = backlight_is_blank(device);
	err = smartlcd_backlight_apply(backlight);
	mutex_unlock(&backlight->light.setting.lock);
	return err;
}

/* systemd saves this for the next boot, so neither blanking nor dimming shows in it. */
static int smartlcd_backlight_get(struct backlight_device *device)
{
	struct smartlcd_backlight *backlight = bl_get_data(device);
	struct smartlcd *lcd = backlight->light.setting.lcd;

	if (!lcd->features.backlight->get || READ_ONCE(backlight->blank) ||
	    READ_ONCE(backlight->light.dimmed) || backlight_is_blank(device))
		return device->props.brightness;
	return lcd->features.backlight->get(lcd);
}

/* Blanking reaches the light through the screen, in order with the pixels. */
static smartlcd_backlight_match_t smartlcd_backlight_is_for(struct backlight_device *device,
							    smartlcd_backlight_peer_t *peer)
{
	return false;
}

static const struct backlight_ops smartlcd_backlight_ops = {
	.update_status = smartlcd_backlight_update,
	.get_brightness = smartlcd_backlight_get,
	.SMARTLCD_BACKLIGHT_MATCH = smartlcd_backlight_is_for,
};

int smartlcd_backlight_add(struct smartlcd *lcd)
{
	const struct smartlcd_level_ops *ops = lcd->features.backlight;
	int level = ops->get ? ops->get(lcd) : ops->initial;
	struct backlight_properties props = {
		.type = BACKLIGHT_RAW,
		.max_brightness = ops->max,
	};
	struct smartlcd_backlight *backlight;
	int err;

	if (level < 0)
		return level;

	backlight = devm_kzalloc(&lcd->dev, sizeof(*backlight), GFP_KERNEL);
	if (!backlight)
		return -ENOMEM;

	backlight->light.set = smartlcd_backlight_set;
	backlight->light.max = ops->max;
	backlight->light.note = SMARTLCD_NOTED_BACKLIGHT;
	backlight->light.levels[0] = min_t(unsigned int, level, ops->max);
	err = devm_smartlcd_light_init(lcd, &backlight->light);
	if (err < 0)
		return err;

	props.brightness = backlight->light.levels[0];
	backlight->device = devm_backlight_device_register(&lcd->dev, dev_name(&lcd->dev),
							   &lcd->dev, backlight,
							   &smartlcd_backlight_ops, &props);
	if (IS_ERR(backlight->device))
		return PTR_ERR(backlight->device);

	lcd->backlight = backlight;
	return 0;
}
