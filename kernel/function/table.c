// SPDX-License-Identifier: GPL-2.0-only
/* A function for each feature that a display has and the kernel is configured for. */
#include "function.h"

/* The screen comes after the backlight, which it turns off when it is blanked. */
int smartlcd_add_functions(struct smartlcd *lcd)
{
	const struct smartlcd_features *has = &lcd->features;
	int err = 0;

	if (has->contrast)
		err = smartlcd_contrast_add(lcd);
	if (IS_ENABLED(CONFIG_SMARTLCD_WATCHDOG) && !err && has->watchdog)
		err = smartlcd_watchdog_add(lcd);
	if (IS_ENABLED(CONFIG_SMARTLCD_BACKLIGHT) && !err && has->backlight)
		err = smartlcd_backlight_add(lcd);
	if (IS_ENABLED(CONFIG_SMARTLCD_INPUT) && !err && has->keypad)
		err = smartlcd_keypad_add(lcd);
	if (IS_ENABLED(CONFIG_SMARTLCD_INPUT) && !err && has->touch)
		err = smartlcd_touch_add(lcd);
	if (IS_ENABLED(CONFIG_SMARTLCD_INPUT) && !err && has->buzz)
		err = smartlcd_buzzer_add(lcd);
	if (IS_ENABLED(CONFIG_SMARTLCD_HWMON) && !err && has->cooling)
		err = smartlcd_cooling_add(lcd);
	if (IS_ENABLED(CONFIG_SMARTLCD_HWMON) && !err && has->read_temp)
		err = smartlcd_thermometer_add(lcd);
	if (IS_ENABLED(CONFIG_SMARTLCD_LEDS) && !err && has->leds)
		err = smartlcd_leds_add(lcd);
	if (IS_ENABLED(CONFIG_SMARTLCD_GPIO) && !err && has->gpio)
		err = smartlcd_gpio_add(lcd);
	if (IS_ENABLED(CONFIG_SMARTLCD_IIO) && !err && (has->adc || has->read_light))
		err = smartlcd_iio_add(lcd);
	if (IS_ENABLED(CONFIG_SMARTLCD_NVMEM) && !err && has->nvmem)
		err = smartlcd_nvmem_add(lcd);
	if (IS_ENABLED(CONFIG_SMARTLCD_RTC) && !err && has->rtc)
		err = smartlcd_rtc_add(lcd);
	if (IS_ENABLED(CONFIG_SMARTLCD_DRM) && !err && has->display)
		err = smartlcd_screen_add(lcd);
	return err;
}
