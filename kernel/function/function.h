/* SPDX-License-Identifier: GPL-2.0-only */
/* The functions. Each is removed through devres when its display goes. */
#ifndef SMARTLCD_FUNCTION_H
#define SMARTLCD_FUNCTION_H

#include <smartlcd/device.h>

int smartlcd_add_functions(struct smartlcd *lcd);

int smartlcd_contrast_add(struct smartlcd *lcd);
int smartlcd_backlight_add(struct smartlcd *lcd);
int smartlcd_keypad_add(struct smartlcd *lcd);
int smartlcd_touch_add(struct smartlcd *lcd);
int smartlcd_idle_add(struct smartlcd *lcd);
int smartlcd_cooling_add(struct smartlcd *lcd);
int smartlcd_buzzer_add(struct smartlcd *lcd);
int smartlcd_thermometer_add(struct smartlcd *lcd);
int smartlcd_leds_add(struct smartlcd *lcd);
int smartlcd_gpio_add(struct smartlcd *lcd);
int smartlcd_iio_add(struct smartlcd *lcd);
int smartlcd_watchdog_add(struct smartlcd *lcd);
int smartlcd_nvmem_add(struct smartlcd *lcd);
int smartlcd_rtc_add(struct smartlcd *lcd);
int smartlcd_screen_add(struct smartlcd *lcd);
int smartlcd_rotation_add(struct smartlcd *lcd);
int smartlcd_role_add(struct smartlcd *lcd);
int smartlcd_duties_add(struct smartlcd *lcd);

/* The terminals get a display's glass and keys only once they are admitted. */
int smartlcd_screen_admit_console(struct smartlcd *lcd, bool admit);
int smartlcd_keypad_admit_console(struct smartlcd *lcd, bool admit);

void smartlcd_rotation_init(struct smartlcd *lcd);
/* Each does nothing if it has that rotation already. One call at a time. */
int smartlcd_screen_rotate(struct smartlcd *lcd, unsigned int quarters);
int smartlcd_touch_rotate(struct smartlcd *lcd, unsigned int quarters);
void smartlcd_keypad_rotate(struct smartlcd *lcd, unsigned int quarters);

/* A key or a touch. Callable from any context. */
void smartlcd_idle_note_use(struct smartlcd *lcd);
/* Nobody uses the display, so its lights are to be low; or that has ended. */
void smartlcd_backlight_dim(struct smartlcd *lcd, bool dimmed);
void smartlcd_leds_dim(struct smartlcd *lcd, bool dimmed);

#if IS_ENABLED(CONFIG_SMARTLCD_INPUT)
void smartlcd_idle_wake(struct smartlcd *lcd);
#else
static inline void smartlcd_idle_wake(struct smartlcd *lcd) { }
#endif

/*
 * An attribute that is part of its function's state, which container_of() then finds.
 * It is removed with the function.
 */
struct smartlcd_attribute {
	struct device_attribute attr;
	struct attribute *attrs[2];
	struct attribute_group group;
};

#define smartlcd_attribute_owner(dev_attr, type, member) container_of(dev_attr, type, member.attr)

int smartlcd_attribute_add(struct smartlcd *lcd, struct smartlcd_attribute *attribute,
			   const struct device_attribute *template);

/* The names of an input device, which must last for as long as that is registered. */
struct smartlcd_input_label {
	char name[64], phys[32];
};

struct input_dev;

void smartlcd_input_label(struct smartlcd *lcd, struct smartlcd_input_label *label,
			  const char *what);
void smartlcd_input_identify(struct smartlcd *lcd, struct input_dev *input,
			     const struct smartlcd_input_label *label);
struct input_dev *smartlcd_input_alloc(struct smartlcd *lcd, const char *what);
bool smartlcd_input_is_grabbed(struct input_dev *input);

/* In pixels to the millimetre, which the input core takes only as a whole number. */
static inline unsigned int smartlcd_touch_resolution(unsigned int pixels, unsigned int mm)
{
	return DIV_ROUND_CLOSEST(pixels, mm);
}

#if IS_ENABLED(CONFIG_SMARTLCD_DRM)
int smartlcd_screen_pause(struct smartlcd *lcd);
void smartlcd_screen_resume(struct smartlcd *lcd);
void smartlcd_screen_drain(struct smartlcd *lcd);
int smartlcd_screen_capture(struct smartlcd *lcd, struct smartlcd_screenshot *shot, u8 *rgb);
#else
static inline int smartlcd_screen_pause(struct smartlcd *lcd)
{
	return lcd->features.display->release ? lcd->features.display->release(lcd, false) : 0;
}

static inline void smartlcd_screen_resume(struct smartlcd *lcd) { }
static inline void smartlcd_screen_drain(struct smartlcd *lcd) { }

static inline int smartlcd_screen_capture(struct smartlcd *lcd, struct smartlcd_screenshot *shot,
					  u8 *rgb)
{
	return -EOPNOTSUPP;
}
#endif

#if IS_ENABLED(CONFIG_SMARTLCD_BACKLIGHT)
int smartlcd_backlight_blank(struct smartlcd *lcd, bool blank);
int smartlcd_backlight_set_percent(struct smartlcd *lcd, unsigned int percent);
#else
static inline int smartlcd_backlight_blank(struct smartlcd *lcd, bool blank)
{
	return 0;
}

static inline int smartlcd_backlight_set_percent(struct smartlcd *lcd, unsigned int percent)
{
	return -EOPNOTSUPP;
}
#endif

#if IS_ENABLED(CONFIG_SMARTLCD_LEDS)
/* A colour with %SMARTLCD_LED_HOLD lasts until its @holder is released. */
int smartlcd_leds_set(struct smartlcd *lcd, const struct smartlcd_led_colour *colour,
		      const void *holder);
void smartlcd_leds_release(struct smartlcd *lcd, const void *holder);
#else
static inline int smartlcd_leds_set(struct smartlcd *lcd, const struct smartlcd_led_colour *colour,
				    const void *holder)
{
	return -EOPNOTSUPP;
}

static inline void smartlcd_leds_release(struct smartlcd *lcd, const void *holder) { }
#endif

struct smartlcd_gpio;

#if IS_ENABLED(CONFIG_SMARTLCD_GPIO)
struct smartlcd_gpio *smartlcd_gpio_create(struct smartlcd *lcd,
					   const struct smartlcd_gpio_ops *ops, u8 bank,
					   const char *label);
void smartlcd_gpio_restore(struct smartlcd_gpio *gpio);
void smartlcd_gpio_destroy(struct smartlcd_gpio *gpio);
#else
static inline struct smartlcd_gpio *smartlcd_gpio_create(struct smartlcd *lcd,
							 const struct smartlcd_gpio_ops *ops,
							 u8 bank, const char *label)
{
	return NULL;
}

static inline void smartlcd_gpio_restore(struct smartlcd_gpio *gpio) { }
static inline void smartlcd_gpio_destroy(struct smartlcd_gpio *gpio) { }
#endif

#endif
