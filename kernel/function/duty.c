// SPDX-License-Identifier: GPL-2.0-only
/*
 * Duties that a display would take over from the host, and so has only when asked.
 *
 * Linux gives the first watchdog to whoever wants one, wired or not, and sets the
 * system's time from the first clock.
 */
#include <linux/kstrtox.h>
#include <linux/moduleparam.h>
#include <linux/sysfs.h>

#include "function.h"

static bool smartlcd_all_watchdogs;
module_param_named(watchdog, smartlcd_all_watchdogs, bool, 0644);
MODULE_PARM_DESC(watchdog, "register the watchdog of every display that has one (default: no)");

static bool smartlcd_all_clocks;
module_param_named(clock, smartlcd_all_clocks, bool, 0644);
MODULE_PARM_DESC(clock, "register the clock of every display that has one (default: no)");

struct smartlcd_duty {
	struct smartlcd_attribute attribute;
	int (*add)(struct smartlcd *lcd);
	/* Guards @on. No model has two duties, whose devres groups could get mixed. */
	struct mutex lock;
	bool on;
};

#define to_duty(attr) smartlcd_attribute_owner(attr, struct smartlcd_duty, attribute)

static int smartlcd_duty_take(struct smartlcd *lcd, struct smartlcd_duty *duty)
{
	int err;

	if (!devres_open_group(&lcd->dev, duty, GFP_KERNEL))
		return -ENOMEM;

	err = duty->add(lcd);
	if (err)
		devres_release_group(&lcd->dev, duty);
	else
		devres_close_group(&lcd->dev, duty);
	return err;
}

static ssize_t smartlcd_duty_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", READ_ONCE(to_duty(attr)->on));
}

static ssize_t smartlcd_duty_store(struct device *dev, struct device_attribute *attr,
				   const char *buf, size_t count)
{
	struct smartlcd_duty *duty = to_duty(attr);
	struct smartlcd *lcd = to_smartlcd(dev);
	int err = 0;
	bool on;

	if (kstrtobool(buf, &on))
		return -EINVAL;

	/* The other functions are being added or removed, and the removal waits for this. */
	if (!down_read_trylock(&lcd->gate))
		return -EBUSY;

	mutex_lock(&duty->lock);
	if (lcd->gone)
		err = -ENODEV;
	else if (on && !duty->on)
		err = smartlcd_duty_take(lcd, duty);
	else if (!on && duty->on)
		devres_release_group(dev, duty);
	if (!err)
		WRITE_ONCE(duty->on, on);
	mutex_unlock(&duty->lock);
	up_read(&lcd->gate);
	if (err)
		return err;
	return count;
}

static int smartlcd_duty_offer(struct smartlcd *lcd, const char *name,
			       int (*add)(struct smartlcd *lcd), bool on)
{
	const struct device_attribute template = {
		.attr = { .name = name, .mode = 0644 },
		.show = smartlcd_duty_show,
		.store = smartlcd_duty_store,
	};
	struct smartlcd_duty *duty = devm_kzalloc(&lcd->dev, sizeof(*duty), GFP_KERNEL);
	int err;

	if (!duty)
		return -ENOMEM;

	mutex_init(&duty->lock);
	duty->add = add;
	duty->on = on;

	err = smartlcd_attribute_add(lcd, &duty->attribute, &template);
	if (err || !on)
		return err;
	return smartlcd_duty_take(lcd, duty);
}

static int smartlcd_offer_watchdog(struct smartlcd *lcd)
{
	int seconds = lcd->features.watchdog->get(lcd);

	if (seconds < 0)
		return seconds;

	/* A timer that runs was asked for earlier, and resets the host unless it is fed. */
	return smartlcd_duty_offer(lcd, "use_watchdog", smartlcd_watchdog_add,
				   seconds || READ_ONCE(smartlcd_all_watchdogs));
}

int smartlcd_duties_add(struct smartlcd *lcd)
{
	int err = 0;

	if (IS_ENABLED(CONFIG_SMARTLCD_WATCHDOG) && lcd->features.watchdog)
		err = smartlcd_offer_watchdog(lcd);
	if (!err && IS_ENABLED(CONFIG_SMARTLCD_RTC) && lcd->features.rtc)
		err = smartlcd_duty_offer(lcd, "use_clock", smartlcd_rtc_add,
					  READ_ONCE(smartlcd_all_clocks));
	return err;
}
