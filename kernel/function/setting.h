/* SPDX-License-Identifier: GPL-2.0-only */
/* What userspace has asked of a module, which is sent until the module has it. */
#ifndef SMARTLCD_SETTING_H
#define SMARTLCD_SETTING_H

#include <smartlcd/device.h>

/**
 * struct smartlcd_setting - embedded in a function, beside the value that is wanted
 * @lcd: the display
 * @send: send that value; called with @lock held
 * @listener: has it sent again when the module may have lost it
 * @retry: has it sent again after a failure
 * @backoff: tells the log of failures that go on
 * @lock: guards the value and the rest, and keeps the module in step with them
 * @owned: it has been asked for; until then the module's own setting stands
 * @waiting: the last attempt found the link claimed or busy
 * @delay: before the next @retry, in jiffies
 */
struct smartlcd_setting {
	struct smartlcd *lcd;
	int (*send)(struct smartlcd_setting *setting);
	struct notifier_block listener;
	struct delayed_work retry;
	struct smartlcd_backoff backoff;

	/* Held while @send runs. */
	struct mutex lock;
	bool owned, waiting;
	unsigned long delay;
};

/* Call before the function is registered, so that it is undone afterwards. */
int devm_smartlcd_setting_init(struct smartlcd *lcd, struct smartlcd_setting *setting,
			       int (*send)(struct smartlcd_setting *setting));

/* For a setting that does not last as long as its display. Its owner restores it. */
void smartlcd_setting_init(struct smartlcd *lcd, struct smartlcd_setting *setting,
			   int (*send)(struct smartlcd_setting *setting));
void smartlcd_setting_stop(struct smartlcd_setting *setting);
void smartlcd_setting_assert(struct smartlcd_setting *setting);
void smartlcd_setting_catch_up(struct smartlcd_setting *setting);

/* These two need the lock. */
int smartlcd_setting_apply(struct smartlcd_setting *setting);
void smartlcd_setting_apply_later(struct smartlcd_setting *setting);

#endif
