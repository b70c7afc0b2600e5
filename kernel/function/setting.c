// SPDX-License-Identifier: GPL-2.0-only
/* Sending a setting until the module has it. */
#include "setting.h"

#define SETTING_FIRST_DELAY	(HZ / 2)
#define SETTING_LONGEST_DELAY	(8 * HZ)

void smartlcd_setting_apply_later(struct smartlcd_setting *setting)
{
	lockdep_assert_held(&setting->lock);

	setting->owned = true;
	if (queue_delayed_work(smartlcd_wq, &setting->retry, setting->delay))
		setting->delay = min_t(unsigned long, 2 * setting->delay, SETTING_LONGEST_DELAY);
}

/* Returns the outcome of the first attempt. */
int smartlcd_setting_apply(struct smartlcd_setting *setting)
{
	int err;

	lockdep_assert_held(&setting->lock);

	setting->owned = true;
	err = setting->send(setting);
	setting->waiting = err == -EBUSY;
	smartlcd_backoff_note(setting->lcd, &setting->backoff, err);
	if (!err) {
		setting->delay = SETTING_FIRST_DELAY;
		cancel_delayed_work(&setting->retry);
	} else if (err != -ENODEV && err != -ENOLINK && err != -EHOSTDOWN) {
		/* A link that is lost or asleep comes back with a restore. */
		smartlcd_setting_apply_later(setting);
	}
	return err;
}

/* Send the value now, and from now on, even if userspace has never set it. */
void smartlcd_setting_assert(struct smartlcd_setting *setting)
{
	mutex_lock(&setting->lock);
	smartlcd_setting_apply(setting);
	mutex_unlock(&setting->lock);
}

/* Send the value if it has been waiting for the link. */
void smartlcd_setting_catch_up(struct smartlcd_setting *setting)
{
	mutex_lock(&setting->lock);
	if (setting->waiting)
		smartlcd_setting_apply(setting);
	mutex_unlock(&setting->lock);
}

static void setting_resend(struct smartlcd_setting *setting)
{
	mutex_lock(&setting->lock);
	if (setting->owned)
		smartlcd_setting_apply(setting);
	mutex_unlock(&setting->lock);
}

static void setting_retry_work(struct work_struct *work)
{
	setting_resend(container_of(work, struct smartlcd_setting, retry.work));
}

static int setting_event(struct notifier_block *nb, unsigned long event, void *unused)
{
	struct smartlcd_setting *setting = container_of(nb, struct smartlcd_setting, listener);

	if (event == SMARTLCD_EVENT_RESTORE)
		setting_resend(setting);
	if (event == SMARTLCD_EVENT_RELEASE)
		smartlcd_setting_catch_up(setting);
	return NOTIFY_OK;
}

void smartlcd_setting_init(struct smartlcd *lcd, struct smartlcd_setting *setting,
			   int (*send)(struct smartlcd_setting *setting))
{
	setting->lcd = lcd;
	setting->send = send;
	setting->backoff.job = "set a light, a pin or the watchdog";
	setting->delay = SETTING_FIRST_DELAY;
	mutex_init(&setting->lock);
	INIT_DELAYED_WORK(&setting->retry, setting_retry_work);
}

void smartlcd_setting_stop(struct smartlcd_setting *setting)
{
	cancel_delayed_work_sync(&setting->retry);
}

static void setting_remove(void *setting)
{
	smartlcd_setting_stop(setting);
}

int devm_smartlcd_setting_init(struct smartlcd *lcd, struct smartlcd_setting *setting,
			       int (*send)(struct smartlcd_setting *setting))
{
	int err;

	smartlcd_setting_init(lcd, setting, send);
	err = devm_add_action(&lcd->dev, setting_remove, setting);
	if (err)
		return err;
	return smartlcd_listen(lcd, &setting->listener, setting_event);
}
