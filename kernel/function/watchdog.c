// SPDX-License-Identifier: GPL-2.0-only
/*
 * The module's timer on the host's reset line, as a watchdog device.
 *
 * The timer is to run exactly when userspace has been told so. A start that fails
 * is therefore undone, in case only its reply was lost. A stop never fails, as
 * close() could not say so: it is repeated until the module has it.
 */
#include <linux/kernel.h>
#include <linux/module.h>
#include <linux/watchdog.h>

#include "function.h"
#include "setting.h"

#define WATCHDOG_SECONDS	60

static bool smartlcd_nowayout = WATCHDOG_NOWAYOUT;
module_param_named(nowayout, smartlcd_nowayout, bool, 0644);
MODULE_PARM_DESC(nowayout, "a watchdog cannot be stopped once started (default: "
		 __MODULE_STRING(WATCHDOG_NOWAYOUT) ")");

struct smartlcd_watchdog {
	struct watchdog_device wdd;
	const struct smartlcd_watchdog_ops *ops;
	struct notifier_block listener;

	/* Its lock guards the rest. */
	struct smartlcd_setting setting;
	/* What userspace has been told, and when the timer is then to expire. */
	bool running;
	unsigned long deadline;
	/* The timer is stopped while the link is down, and gets its whole time afterwards. */
	bool suspended;
	/* The module may not have had the last start, ping or stop. */
	bool unsent;
};

/* For a longer timeout than the module's, the watchdog core pings in between. */
static void smartlcd_watchdog_set_deadline(struct smartlcd_watchdog *dog)
{
	dog->deadline = jiffies + min(dog->wdd.timeout, dog->ops->max_seconds) * HZ;
}

static int smartlcd_watchdog_write(struct smartlcd_watchdog *dog, bool run)
{
	long left = max(DIV_ROUND_UP((long)(dog->deadline - jiffies), HZ), 1L);
	int err = dog->ops->set(dog->setting.lcd, run ? left : 0);

	dog->unsent = err;
	return err;
}

/* A restore is not a ping: only a timer that has stopped gets the time that it had left. */
static int smartlcd_watchdog_send(struct smartlcd_setting *setting)
{
	struct smartlcd_watchdog *dog = container_of(setting, struct smartlcd_watchdog, setting);
	bool run = dog->running && !dog->suspended;
	int seconds;

	if (dog->unsent)
		return smartlcd_watchdog_write(dog, run);
	if (!run)
		return 0;

	seconds = dog->ops->get(setting->lcd);
	if (seconds)
		return min(seconds, 0);
	return smartlcd_watchdog_write(dog, true);
}

static int smartlcd_watchdog_apply(struct smartlcd_watchdog *dog)
{
	dog->unsent = true;
	return smartlcd_setting_apply(&dog->setting);
}

/* Also the ping. */
static int smartlcd_watchdog_start(struct watchdog_device *wdd)
{
	struct smartlcd_watchdog *dog = watchdog_get_drvdata(wdd);
	int err = 0;

	mutex_lock(&dog->setting.lock);
	smartlcd_watchdog_set_deadline(dog);
	if (!dog->running) {
		err = smartlcd_watchdog_write(dog, true);
		dog->running = !err;
		dog->suspended &= !dog->running;
		dog->setting.owned = true;
		if (err)
			smartlcd_setting_apply_later(&dog->setting);
	} else if (!dog->suspended) {
		err = smartlcd_watchdog_apply(dog);
	}
	mutex_unlock(&dog->setting.lock);
	return err;
}

static int smartlcd_watchdog_stop(struct watchdog_device *wdd)
{
	struct smartlcd_watchdog *dog = watchdog_get_drvdata(wdd);

	mutex_lock(&dog->setting.lock);
	dog->running = false;
	if (smartlcd_watchdog_apply(dog) && !dog->suspended)
		dev_warn_ratelimited(wdd->parent,
				     "the module does not answer; its watchdog runs until it does\n");
	mutex_unlock(&dog->setting.lock);
	return 0;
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

/* With watchdog.stop_on_reboot=0, the owner wants a reboot that hangs to be reset. */
static bool smartlcd_watchdog_guards_reboot(struct smartlcd_watchdog *dog)
{
	return system_state == SYSTEM_RESTART && !test_bit(WDOG_STOP_ON_REBOOT, &dog->wdd.status);
}

static int smartlcd_watchdog_event(struct notifier_block *nb, unsigned long event, void *unused)
{
	struct smartlcd_watchdog *dog = container_of(nb, struct smartlcd_watchdog, listener);

	mutex_lock(&dog->setting.lock);
	if (event == SMARTLCD_EVENT_RESTORE && dog->suspended) {
		dog->suspended = false;
		smartlcd_watchdog_set_deadline(dog);
		if (dog->running)
			smartlcd_watchdog_apply(dog);
	} else if (event == SMARTLCD_EVENT_SUSPEND ||
		   (event == SMARTLCD_EVENT_SHUTDOWN && !smartlcd_watchdog_guards_reboot(dog))) {
		dog->suspended = true;
		if (dog->running || dog->unsent)
			smartlcd_watchdog_apply(dog);
	}
	mutex_unlock(&dog->setting.lock);
	return NOTIFY_OK;
}

/* Nothing could ping it any more. */
static void smartlcd_watchdog_remove(void *data)
{
	struct smartlcd_watchdog *dog = data;

	mutex_lock(&dog->setting.lock);
	if (dog->running ? !test_bit(WDOG_NO_WAY_OUT, &dog->wdd.status) : dog->unsent) {
		dog->running = false;
		smartlcd_watchdog_write(dog, false);
	}
	mutex_unlock(&dog->setting.lock);
}

int smartlcd_watchdog_add(struct smartlcd *lcd)
{
	const struct smartlcd_watchdog_ops *ops = lcd->features.watchdog;
	struct smartlcd_watchdog *dog;
	int seconds, err;

	seconds = ops->get(lcd);
	if (seconds < 0)
		return seconds;

	dog = devm_kzalloc(&lcd->dev, sizeof(*dog), GFP_KERNEL);
	if (!dog)
		return -ENOMEM;

	dog->ops = ops;
	dog->running = seconds;
	dog->setting.owned = seconds;
	dog->deadline = jiffies + seconds * HZ;

	dog->wdd.parent = &lcd->dev;
	dog->wdd.info = &smartlcd_watchdog_info;
	dog->wdd.ops = &smartlcd_watchdog_ops;
	dog->wdd.min_timeout = 1;
	dog->wdd.max_hw_heartbeat_ms = ops->max_seconds * MSEC_PER_SEC;
	dog->wdd.timeout = seconds ?: WATCHDOG_SECONDS;
	/* The watchdog core pings one that is already running until it is opened. */
	assign_bit(WDOG_HW_RUNNING, &dog->wdd.status, seconds);
	watchdog_set_drvdata(&dog->wdd, dog);
	watchdog_set_nowayout(&dog->wdd, READ_ONCE(smartlcd_nowayout));
	watchdog_stop_on_reboot(&dog->wdd);

	err = devm_smartlcd_setting_init(lcd, &dog->setting, smartlcd_watchdog_send);
	if (err)
		return err;
	err = devm_add_action(&lcd->dev, smartlcd_watchdog_remove, dog);
	if (err)
		return err;
	/* It is stopped before the others take their time over the link. */
	dog->listener.priority = 1;
	err = smartlcd_listen(lcd, &dog->listener, smartlcd_watchdog_event);
	if (err)
		return err;
	return devm_watchdog_register_device(&lcd->dev, &dog->wdd);
}
