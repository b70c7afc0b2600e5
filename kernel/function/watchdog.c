// SPDX-License-Identifier: GPL-2.0-only
/* The module's timer on the host's reset line, as a watchdog device. */
#include <linux/watchdog.h>

#include "function.h"

#define WATCHDOG_SECONDS	60

struct smartlcd_watchdog {
	struct watchdog_device wdd;
	struct smartlcd *lcd;
	struct notifier_block listener;

	/* Guards the rest, and keeps the module in step with it. */
	struct mutex lock;
	bool running, suspended;
	unsigned long deadline;
};

static int watchdog_arm(struct smartlcd_watchdog *dog, unsigned int seconds)
{
	int err;

	mutex_lock(&dog->lock);
	err = dog->lcd->features.watchdog->set(dog->lcd, seconds);
	if (!err) {
		dog->running = seconds;
		dog->deadline = jiffies + seconds * HZ;
	}
	mutex_unlock(&dog->lock);
	return err;
}

static int smartlcd_watchdog_start(struct watchdog_device *wdd)
{
	return watchdog_arm(watchdog_get_drvdata(wdd), wdd->timeout);
}

static int smartlcd_watchdog_stop(struct watchdog_device *wdd)
{
	return watchdog_arm(watchdog_get_drvdata(wdd), 0);
}

/*
 * No owner: the watchdog core would hold the module for good once a display is
 * unplugged while its timer runs. The core calls nothing here after unregistering.
 */
static const struct watchdog_ops smartlcd_watchdog_ops = {
	.start = smartlcd_watchdog_start,
	.stop = smartlcd_watchdog_stop,
};

static const struct watchdog_info smartlcd_watchdog_info = {
	.options = WDIOF_SETTIMEOUT | WDIOF_KEEPALIVEPING | WDIOF_MAGICCLOSE,
	.identity = "smartlcd",
};

/* A restore is not a ping: only a timer that has stopped gets the time that it had left. */
static void watchdog_restore(struct smartlcd_watchdog *dog)
{
	const struct smartlcd_watchdog_ops *ops = dog->lcd->features.watchdog;

	if (dog->suspended)
		dog->deadline = jiffies + dog->wdd.timeout * HZ;
	dog->suspended = false;
	if (dog->running && !ops->get(dog->lcd))
		ops->set(dog->lcd, max(DIV_ROUND_UP((long)(dog->deadline - jiffies), HZ), 1L));
}

static int watchdog_event(struct notifier_block *nb, unsigned long event, void *unused)
{
	struct smartlcd_watchdog *dog = container_of(nb, struct smartlcd_watchdog, listener);

	mutex_lock(&dog->lock);
	if (event == SMARTLCD_EVENT_RESTORE) {
		watchdog_restore(dog);
	} else if (event == SMARTLCD_EVENT_SUSPEND) {
		dog->suspended = true;
		if (dog->running)
			dog->lcd->features.watchdog->set(dog->lcd, 0);
	}
	mutex_unlock(&dog->lock);
	return NOTIFY_OK;
}

/* Nothing could ping it any more. */
static void watchdog_remove(void *data)
{
	struct smartlcd_watchdog *dog = data;

	if (dog->running && !test_bit(WDOG_NO_WAY_OUT, &dog->wdd.status))
		watchdog_arm(dog, 0);
}

int smartlcd_watchdog_add(struct smartlcd *lcd)
{
	const struct smartlcd_watchdog_ops *ops = lcd->features.watchdog;
	struct smartlcd_watchdog *dog;
	int seconds = ops->get(lcd);

	if (seconds < 0)
		return seconds;

	dog = devm_kzalloc(&lcd->dev, sizeof(*dog), GFP_KERNEL);
	if (!dog)
		return -ENOMEM;

	dog->lcd = lcd;
	dog->running = seconds;
	dog->deadline = jiffies + seconds * HZ;
	mutex_init(&dog->lock);

	dog->wdd.parent = &lcd->dev;
	dog->wdd.info = &smartlcd_watchdog_info;
	dog->wdd.ops = &smartlcd_watchdog_ops;
	dog->wdd.min_timeout = 1;
	dog->wdd.max_timeout = ops->max_seconds;
	dog->wdd.timeout = seconds ?: WATCHDOG_SECONDS;
	/* The watchdog core pings one that is already running until it is opened. */
	assign_bit(WDOG_HW_RUNNING, &dog->wdd.status, seconds);
	watchdog_set_drvdata(&dog->wdd, dog);
	watchdog_set_nowayout(&dog->wdd, WATCHDOG_NOWAYOUT);
	watchdog_stop_on_reboot(&dog->wdd);

	return devm_add_action(&lcd->dev, watchdog_remove, dog) ?:
	       devm_watchdog_register_device(&lcd->dev, &dog->wdd) ?:
	       smartlcd_listen(lcd, &dog->listener, watchdog_event);
}
