// SPDX-License-Identifier: GPL-2.0-only
/* Dimming the backlight and the keypad while nobody uses the display. */
#include <linux/kstrtox.h>
#include <linux/sysfs.h>

#include "function/function.h"

#define IDLE_MAX_SECONDS	86400
#define IDLE_POLL_DELAY		(HZ / 4)

struct smartlcd_idle {
	struct smartlcd *lcd;
	struct notifier_block listener;
	struct delayed_work update, poll;
	struct smartlcd_attribute attribute;

	/* No lock guards these: whoever writes one then has @update run. */
	unsigned int seconds;
	unsigned long last_use;

	/* Guards @dimmed, and keeps the lights in step with it. */
	struct mutex lock;
	bool dimmed;
};

#define to_idle(attr) smartlcd_attribute_owner(attr, struct smartlcd_idle, attribute)

static void idle_set_dimmed(struct smartlcd_idle *idle, bool dimmed)
{
	struct smartlcd *lcd = idle->lcd;

	lockdep_assert_held(&idle->lock);

	if (idle->dimmed == dimmed)
		return;

	idle->dimmed = dimmed;
	if (IS_ENABLED(CONFIG_SMARTLCD_BACKLIGHT) && lcd->backlight)
		smartlcd_backlight_dim(lcd, dimmed);
	if (IS_ENABLED(CONFIG_SMARTLCD_LEDS) && lcd->leds)
		smartlcd_leds_dim(lcd, dimmed);
}

static void idle_update_work(struct work_struct *work)
{
	struct smartlcd_idle *idle = container_of(work, struct smartlcd_idle, update.work);
	unsigned long period, unused;
	bool claimed;

	mutex_lock(&idle->lock);
	period = (unsigned long)READ_ONCE(idle->seconds) * HZ;
	unused = jiffies - READ_ONCE(idle->last_use);
	claimed = smartlcd_claims_own_glass(READ_ONCE(idle->lcd->claims));

	idle_set_dimmed(idle, period && unused >= period && !claimed);
	if (unused < period)
		queue_delayed_work(smartlcd_wq, &idle->update, period - unused);
	else if (period && claimed)
		queue_delayed_work(smartlcd_wq, &idle->update, period);
	mutex_unlock(&idle->lock);
}

/* Otherwise such a touchscreen is asked only while a program has it open. */
static void idle_poll_work(struct work_struct *work)
{
	struct smartlcd_idle *idle = container_of(work, struct smartlcd_idle, poll.work);
	const struct smartlcd_touch_ops *touch = idle->lcd->features.touch;

	if (!touch || !touch->poll || !READ_ONCE(idle->seconds))
		return;

	touch->poll(idle->lcd, false);
	queue_delayed_work(smartlcd_wq, &idle->poll, IDLE_POLL_DELAY);
}

static void idle_restart(struct smartlcd_idle *idle)
{
	WRITE_ONCE(idle->last_use, jiffies);
	mod_delayed_work(smartlcd_wq, &idle->update, 0);
}

void smartlcd_idle_note_use(struct smartlcd *lcd)
{
	struct smartlcd_idle *idle;

	rcu_read_lock();
	idle = rcu_dereference(lcd->idle);
	if (idle && READ_ONCE(idle->seconds))
		idle_restart(idle);
	rcu_read_unlock();
}

/* Have the lights at their own levels on return, as before someone reads or saves those. */
void smartlcd_idle_wake(struct smartlcd *lcd)
{
	/* Its callers end before it is removed. */
	struct smartlcd_idle *idle = rcu_dereference_protected(lcd->idle, true);

	if (!idle)
		return;

	/* The worker must not come first, since the link may admit only this thread by now. */
	mutex_lock(&idle->lock);
	smartlcd_idle_note_use(lcd);
	idle_set_dimmed(idle, false);
	mutex_unlock(&idle->lock);
}

static int idle_event(struct notifier_block *nb, unsigned long event, void *unused)
{
	if (event == SMARTLCD_EVENT_SUSPEND || event == SMARTLCD_EVENT_SHUTDOWN)
		smartlcd_idle_wake(container_of(nb, struct smartlcd_idle, listener)->lcd);
	return NOTIFY_OK;
}

static ssize_t idle_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(to_idle(attr)->seconds));
}

static ssize_t idle_store(struct device *dev, struct device_attribute *attr, const char *buf,
			  size_t count)
{
	struct smartlcd_idle *idle = to_idle(attr);
	unsigned int seconds;

	if (kstrtouint(buf, 10, &seconds) || seconds > IDLE_MAX_SECONDS)
		return -EINVAL;

	WRITE_ONCE(idle->seconds, seconds);
	idle_restart(idle);
	queue_delayed_work(smartlcd_wq, &idle->poll, 0);
	return count;
}
static DEVICE_ATTR_RW(idle);

/* The next probe takes the levels that it finds for the owner's. */
static void idle_remove(void *data)
{
	struct smartlcd_idle *idle = data;
	struct smartlcd *lcd = idle->lcd;

	smartlcd_idle_wake(lcd);
	WRITE_ONCE(idle->seconds, 0);
	RCU_INIT_POINTER(lcd->idle, NULL);
	synchronize_rcu_expedited();
	cancel_delayed_work_sync(&idle->poll);
	cancel_delayed_work_sync(&idle->update);
}

int smartlcd_idle_add(struct smartlcd *lcd)
{
	struct smartlcd_idle *idle;
	int err;

	idle = devm_kzalloc(&lcd->dev, sizeof(*idle), GFP_KERNEL);
	if (!idle)
		return -ENOMEM;

	idle->lcd = lcd;
	mutex_init(&idle->lock);
	INIT_DELAYED_WORK(&idle->update, idle_update_work);
	INIT_DELAYED_WORK(&idle->poll, idle_poll_work);

	rcu_assign_pointer(lcd->idle, idle);
	err = devm_add_action_or_reset(&lcd->dev, idle_remove, idle);
	if (!err)
		err = smartlcd_listen(lcd, &idle->listener, idle_event);
	if (err)
		return err;
	return smartlcd_attribute_add(lcd, &idle->attribute, &dev_attr_idle);
}
