// SPDX-License-Identifier: GPL-2.0-only
/* The pins of a display or of a cooling board, as a gpiochip. */
#include <linux/gpio/driver.h>
#include <linux/pinctrl/pinconf-generic.h>
#include <linux/property.h>
#include <linux/slab.h>

#include <smartlcd/compat.h>

#include "function.h"
#include "setting.h"

struct smartlcd_gpio {
	struct gpio_chip chip;
	struct smartlcd *lcd;
	const struct smartlcd_gpio_ops *ops;
	struct notifier_block listener;
	u8 bank;

	/* Its lock guards the rest. */
	struct smartlcd_setting setting;
	/* The lines that were set here, and to what. The others are left alone. */
	unsigned long owned;
	struct smartlcd_pin pins[SMARTLCD_MAX_PINS];
	/* The lines that the module may not have as @pins say. */
	unsigned long unsent;
	/* The mode that each line has as an input. */
	enum smartlcd_pin_mode bias[SMARTLCD_MAX_PINS];
};

static int smartlcd_pins_send(struct smartlcd_setting *setting)
{
	struct smartlcd_gpio *gpio = container_of(setting, struct smartlcd_gpio, setting);
	unsigned int line;
	int err;

	for_each_set_bit(line, &gpio->unsent, SMARTLCD_MAX_PINS) {
		err = gpio->ops->write(gpio->lcd, gpio->bank, line, &gpio->pins[line]);
		if (err)
			return err;
		__clear_bit(line, &gpio->unsent);
	}
	return 0;
}

static void smartlcd_pin_want(struct smartlcd_gpio *gpio, unsigned int line,
			      const struct smartlcd_pin *pin)
{
	gpio->pins[line] = *pin;
	__assign_bit(line, &gpio->owned, pin->mode != SMARTLCD_PIN_UNUSED);
}

/* For calls that cannot fail on every kernel: a change that cannot be made now is made later. */
static void smartlcd_pin_write(struct smartlcd_gpio *gpio, unsigned int line,
			       enum smartlcd_pin_mode mode, bool high)
{
	int err;

	mutex_lock(&gpio->setting.lock);
	smartlcd_pin_want(gpio, line, &(struct smartlcd_pin){ mode, high });
	__set_bit(line, &gpio->unsent);
	err = smartlcd_setting_apply(&gpio->setting);
	mutex_unlock(&gpio->setting.lock);

	if (err && err != -ENODEV)
		dev_notice_ratelimited(&gpio->lcd->dev,
				       "cannot set %s of %s now (%pe); it follows when the link is free\n",
				       gpio->ops->names[line], gpio->chip.label, ERR_PTR(err));
}

/* Find out what a line that is not ours would have to go back to. */
static int smartlcd_pin_find(struct smartlcd_gpio *gpio, unsigned int line)
{
	int err;

	if (test_bit(line, &gpio->owned) || test_bit(line, &gpio->unsent))
		return 0;
	if (gpio->ops->read)
		return gpio->ops->read(gpio->lcd, gpio->bank, line, &gpio->pins[line]);

	/* It cannot be asked, and reads as low. At least see that there is a link to be had. */
	err = smartlcd_link_begin(gpio->lcd, SMARTLCD_CONTROL);
	if (!err)
		smartlcd_link_end(gpio->lcd);
	return err;
}

/* After an error the line ends as it was, even if only the module's reply was lost. */
static int smartlcd_pin_configure(struct smartlcd_gpio *gpio, unsigned int line,
				  enum smartlcd_pin_mode mode, bool high)
{
	const struct smartlcd_pin pin = { mode, high };
	int err;

	mutex_lock(&gpio->setting.lock);
	err = smartlcd_pin_find(gpio, line);
	if (err)
		goto out;

	err = gpio->ops->write(gpio->lcd, gpio->bank, line, &pin);
	__assign_bit(line, &gpio->unsent, err);
	if (err)
		smartlcd_setting_apply_later(&gpio->setting);
	else
		smartlcd_pin_want(gpio, line, &pin);
out:
	mutex_unlock(&gpio->setting.lock);
	return err;
}

static bool smartlcd_pin_is_our_input(struct smartlcd_gpio *gpio, unsigned int line)
{
	bool input;

	mutex_lock(&gpio->setting.lock);
	input = test_bit(line, &gpio->owned) && gpio->pins[line].mode != SMARTLCD_PIN_OUTPUT;
	mutex_unlock(&gpio->setting.lock);
	return input;
}

static int smartlcd_pin_read(struct smartlcd_gpio *gpio, unsigned int line,
			     struct smartlcd_pin *pin)
{
	if (gpio->ops->read)
		return gpio->ops->read(gpio->lcd, gpio->bank, line, pin);

	*pin = (struct smartlcd_pin){ SMARTLCD_PIN_OUTPUT, READ_ONCE(gpio->pins[line].high) };
	return 0;
}

static int smartlcd_pin_request(struct gpio_chip *chip, unsigned int line)
{
	struct smartlcd_gpio *gpio = gpiochip_get_data(chip);

	WRITE_ONCE(gpio->bias[line], SMARTLCD_PIN_INPUT);
	return gpio->ops->check ? gpio->ops->check(gpio->lcd, gpio->bank, line) : 0;
}

/* An output keeps its level. An input goes back to the module, which may sample it. */
static void smartlcd_pin_free(struct gpio_chip *chip, unsigned int line)
{
	struct smartlcd_gpio *gpio = gpiochip_get_data(chip);

	if (smartlcd_pin_is_our_input(gpio, line))
		smartlcd_pin_write(gpio, line, SMARTLCD_PIN_UNUSED, false);
}

static int smartlcd_pin_get_direction(struct gpio_chip *chip, unsigned int line)
{
	struct smartlcd_pin pin;
	int err = smartlcd_pin_read(gpiochip_get_data(chip), line, &pin);

	if (err)
		return err;
	return pin.mode == SMARTLCD_PIN_OUTPUT ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

static int smartlcd_pin_make_input(struct gpio_chip *chip, unsigned int line)
{
	struct smartlcd_gpio *gpio = gpiochip_get_data(chip);

	if (!gpio->ops->read)
		return -EINVAL;
	return smartlcd_pin_configure(gpio, line, READ_ONCE(gpio->bias[line]), false);
}

static int smartlcd_pin_make_output(struct gpio_chip *chip, unsigned int line, int value)
{
	return smartlcd_pin_configure(gpiochip_get_data(chip), line, SMARTLCD_PIN_OUTPUT, value);
}

static int smartlcd_pin_get(struct gpio_chip *chip, unsigned int line)
{
	struct smartlcd_pin pin;
	int err;

	err = smartlcd_pin_read(gpiochip_get_data(chip), line, &pin);
	if (err)
		return err;
	return pin.high;
}

static smartlcd_gpio_set_t smartlcd_pin_set(struct gpio_chip *chip, unsigned int line, int value)
{
	smartlcd_pin_write(gpiochip_get_data(chip), line, SMARTLCD_PIN_OUTPUT, value);
	return smartlcd_gpio_set_result(0);
}

static int smartlcd_pin_set_config(struct gpio_chip *chip, unsigned int line, unsigned long config)
{
	struct smartlcd_gpio *gpio = gpiochip_get_data(chip);

	switch (pinconf_to_config_param(config)) {
	case PIN_CONFIG_BIAS_DISABLE:
		WRITE_ONCE(gpio->bias[line], SMARTLCD_PIN_INPUT);
		break;
	case PIN_CONFIG_BIAS_PULL_UP:
		WRITE_ONCE(gpio->bias[line], SMARTLCD_PIN_PULL_UP);
		break;
	case PIN_CONFIG_BIAS_PULL_DOWN:
		WRITE_ONCE(gpio->bias[line], SMARTLCD_PIN_PULL_DOWN);
		break;
	default:
		/* Exactly this code tells gpiolib to do without, or to emulate. */
		return -ENOTSUPP;
	}
	return smartlcd_pin_is_our_input(gpio, line) ? smartlcd_pin_make_input(chip, line) : 0;
}

void smartlcd_gpio_restore(struct smartlcd_gpio *gpio)
{
	if (!gpio)
		return;

	mutex_lock(&gpio->setting.lock);
	gpio->unsent |= gpio->owned;
	smartlcd_setting_apply(&gpio->setting);
	mutex_unlock(&gpio->setting.lock);
}

struct smartlcd_gpio *smartlcd_gpio_create(struct smartlcd *lcd,
					   const struct smartlcd_gpio_ops *ops, u8 bank,
					   const char *label)
{
	/*
	 * Not gpio_chip.names: gpiolib looks those up in every other chip, logs each
	 * that a second display shares, and on 6.1 oopses on a chip that was removed.
	 */
	const struct property_entry names[] = {
		PROPERTY_ENTRY_STRING_ARRAY_LEN("gpio-line-names", ops->names, ops->count),
		{ }
	};
	struct smartlcd_gpio *gpio;
	int err;

	gpio = kzalloc(sizeof(*gpio), GFP_KERNEL);
	if (!gpio)
		return ERR_PTR(-ENOMEM);

	gpio->lcd = lcd;
	gpio->ops = ops;
	gpio->bank = bank;
	smartlcd_setting_init(lcd, &gpio->setting, smartlcd_pins_send);
	/* No owner: 6.1 never lets go of it if the chip is removed while a line is requested. */
	gpio->chip = (struct gpio_chip){
		.label = label,
		.parent = &lcd->dev,
		.base = -1,
		.ngpio = ops->count,
		.fwnode = fwnode_create_software_node(names, NULL),
		.can_sleep = true,
		.request = smartlcd_pin_request,
		.free = smartlcd_pin_free,
		.get_direction = smartlcd_pin_get_direction,
		.direction_input = smartlcd_pin_make_input,
		.direction_output = smartlcd_pin_make_output,
		.get = smartlcd_pin_get,
		.set = smartlcd_pin_set,
		.set_config = ops->read ? smartlcd_pin_set_config : NULL,
	};

	err = PTR_ERR_OR_ZERO(gpio->chip.fwnode);
	if (err)
		goto err_free;

	err = gpiochip_add_data(&gpio->chip, gpio);
	if (!err)
		return gpio;

	fwnode_remove_software_node(gpio->chip.fwnode);
err_free:
	kfree(gpio);
	return ERR_PTR(err);
}

void smartlcd_gpio_destroy(struct smartlcd_gpio *gpio)
{
	if (!gpio)
		return;

	gpiochip_remove(&gpio->chip);
	smartlcd_setting_stop(&gpio->setting);
	fwnode_remove_software_node(gpio->chip.fwnode);
	kfree(gpio);
}

static int smartlcd_gpio_event(struct notifier_block *nb, unsigned long event, void *unused)
{
	struct smartlcd_gpio *gpio = container_of(nb, struct smartlcd_gpio, listener);

	if (event == SMARTLCD_EVENT_RESTORE)
		smartlcd_gpio_restore(gpio);
	if (event == SMARTLCD_EVENT_RELEASE)
		smartlcd_setting_catch_up(&gpio->setting);
	return NOTIFY_OK;
}

static void smartlcd_gpio_remove(void *gpio)
{
	smartlcd_gpio_destroy(gpio);
}

int smartlcd_gpio_add(struct smartlcd *lcd)
{
	struct smartlcd_gpio *gpio;
	int err;

	gpio = smartlcd_gpio_create(lcd, lcd->features.gpio, 0, dev_name(&lcd->dev));
	if (IS_ERR(gpio))
		return PTR_ERR(gpio);
	err = devm_add_action_or_reset(&lcd->dev, smartlcd_gpio_remove, gpio);
	if (err)
		return err;
	return smartlcd_listen(lcd, &gpio->listener, smartlcd_gpio_event);
}
