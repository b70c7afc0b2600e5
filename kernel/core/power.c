// SPDX-License-Identifier: GPL-2.0-only
/* Taking the link down in good order: for a bus reset, for system sleep and at shutdown. */
#include "core/core.h"
#include "function/function.h"

static void smartlcd_quiesce(struct smartlcd *lcd, enum smartlcd_event event, bool dark)
{
	/* Others are shut out first, so that nobody can start the watchdog again. */
	if (!READ_ONCE(lcd->ready) || !smartlcd_link_set_state(lcd, SMARTLCD_LINK_SUSPENDING))
		return;

	smartlcd_recovery_stop(lcd);
	lcd->going_dark = dark && !READ_ONCE(lcd->link.lost);
	smartlcd_announce(lcd, event);
	if (lcd->going_dark) {
		lcd->model->family->darken(lcd);
		smartlcd_report_cleared(lcd);
	}

	/* Let the current turn finish, so that the module is not left in mid-command. */
	if (!smartlcd_link_begin(lcd, SMARTLCD_URGENT))
		smartlcd_link_end(lcd);
	if (smartlcd_link_set_state(lcd, SMARTLCD_LINK_SUSPENDED))
		smartlcd_poll_pause(lcd, true);
}

void smartlcd_suspend(struct smartlcd *lcd)
{
	smartlcd_quiesce(lcd, SMARTLCD_EVENT_SUSPEND, false);
}
EXPORT_SYMBOL_GPL(smartlcd_suspend);

void smartlcd_resume(struct smartlcd *lcd)
{
	if (READ_ONCE(lcd->link.state) != SMARTLCD_LINK_SUSPENDED)
		return;

	smartlcd_link_doubt(lcd);
	if (!smartlcd_link_set_state(lcd, SMARTLCD_LINK_UP))
		return;

	smartlcd_poll_pause(lcd, false);
	smartlcd_recovery_start(lcd);
	smartlcd_link_restore(lcd);
}
EXPORT_SYMBOL_GPL(smartlcd_resume);

void smartlcd_shutdown(struct smartlcd *lcd)
{
	bool keep = READ_ONCE(lcd->keep_at_shutdown);

	/* A last message is often drawn just before. */
	if (keep && READ_ONCE(lcd->ready) && !READ_ONCE(lcd->link.lost))
		smartlcd_screen_drain(lcd);
	smartlcd_quiesce(lcd, SMARTLCD_EVENT_SHUTDOWN, !keep);
}
EXPORT_SYMBOL_GPL(smartlcd_shutdown);

/* A class is called before the device's parent, so the bus still works. */
int smartlcd_class_shutdown(struct device *dev)
{
	smartlcd_shutdown(to_smartlcd(dev));
	return 0;
}

static int smartlcd_pm_suspend(struct device *dev)
{
	struct smartlcd *lcd = to_smartlcd(dev);

	smartlcd_quiesce(lcd, SMARTLCD_EVENT_SUSPEND, !READ_ONCE(lcd->keep_in_sleep));
	return 0;
}

static int smartlcd_pm_resume(struct device *dev)
{
	smartlcd_resume(to_smartlcd(dev));
	return 0;
}

DEFINE_SIMPLE_DEV_PM_OPS(smartlcd_pm_ops, smartlcd_pm_suspend, smartlcd_pm_resume);
