// SPDX-License-Identifier: GPL-2.0-only
/* The backlight, which also goes off while the screen is blanked. */
#include <linux/backlight.h>

#include <smartlcd/compat.h>

#include "function.h"
#include "light-note.h"
#include "setting.h"

struct smartlcd_backlight {
	/* Its lock guards the rest. */
	struct smartlcd_setting setting;
	unsigned int level;
	/* By the screen, and by bl_power. */
	bool blank, off;
	bool dimmed;
	struct smartlcd_light_note note;
};

static int smartlcd_backlight_send(struct smartlcd_setting *setting)
{
	struct smartlcd_backlight *light =
		container_of(setting, struct smartlcd_backlight, setting);
	struct smartlcd *lcd = setting->lcd;
	unsigned int level = light->blank || light->off ? 0 :
			     smartlcd_idle_level(light->dimmed, light->level);
	const u8 own[SMARTLCD_LED_COLOURS] = { light->level };
	int err = 0;

	if (level != light->level)
		err = smartlcd_light_note_leave(lcd, &light->note, own);
	if (!err)
		err = lcd->features.backlight->set(lcd, level);
	if (!err && level == light->level)
		err = smartlcd_light_note_remove(lcd, &light->note);
	return err;
}

void smartlcd_backlight_dim(struct smartlcd *lcd, bool dimmed)
{
	WRITE_ONCE(lcd->backlight->dimmed, dimmed);
	smartlcd_setting_assert(&lcd->backlight->setting);
}

int smartlcd_backlight_blank(struct smartlcd *lcd, bool blank)
{
	struct smartlcd_backlight *light = lcd->backlight;
	int err = 0;

	if (!light)
		return 0;

	mutex_lock(&light->setting.lock);
	if (light->blank != blank) {
		WRITE_ONCE(light->blank, blank);
		err = smartlcd_setting_apply(&light->setting);
	}
	mutex_unlock(&light->setting.lock);
	return err;
}

static int smartlcd_backlight_update(struct backlight_device *device)
{
	struct smartlcd_backlight *light = bl_get_data(device);
	int err;

	mutex_lock(&light->setting.lock);
	light->level = device->props.brightness;
	light->off = backlight_is_blank(device);
	err = smartlcd_setting_apply(&light->setting);
	mutex_unlock(&light->setting.lock);
	return err;
}

/* systemd saves this for the next boot, so neither blanking nor dimming shows in it. */
static int smartlcd_backlight_get(struct backlight_device *device)
{
	struct smartlcd_backlight *light = bl_get_data(device);
	struct smartlcd *lcd = light->setting.lcd;

	if (!lcd->features.backlight->get || READ_ONCE(light->blank) || READ_ONCE(light->dimmed) ||
	    backlight_is_blank(device))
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
	struct smartlcd_backlight *light;
	struct backlight_device *device;
	u8 own[SMARTLCD_LED_COLOURS];
	int err, noted;

	if (level < 0)
		return level;

	light = devm_kzalloc(&lcd->dev, sizeof(*light), GFP_KERNEL);
	if (!light)
		return -ENOMEM;

	light->note.light = SMARTLCD_NOTED_BACKLIGHT;
	noted = smartlcd_light_note_find(lcd, &light->note, own);
	if (noted < 0)
		return noted;

	light->level = min_t(unsigned int, noted ? own[0] : level, ops->max);
	props.brightness = light->level;
	err = devm_smartlcd_setting_init(lcd, &light->setting, smartlcd_backlight_send);
	if (err)
		return err;

	if (noted)
		smartlcd_setting_assert(&light->setting);

	device = devm_backlight_device_register(&lcd->dev, dev_name(&lcd->dev), &lcd->dev, light,
						&smartlcd_backlight_ops, &props);
	if (IS_ERR(device))
		return PTR_ERR(device);

	lcd->backlight = light;
	return 0;
}
