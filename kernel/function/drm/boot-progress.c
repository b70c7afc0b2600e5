// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeping Plymouth off a display whose owner has not asked for boot progress.
 *
 * It takes every card and frame buffer that it can open, as root, whatever their
 * seat or tags are, and may do so before udev has our rules. All that tells it
 * from the owner's programs is its name.
 */
#include <linux/kstrtox.h>
#include <linux/sched.h>
#include <linux/sysfs.h>

#include "shadow.h"

static bool screen_shows_boot_progress(const struct smartlcd_screen *screen)
{
	enum smartlcd_boot_progress choice = READ_ONCE(screen->boot_progress);

	if (choice == SMARTLCD_BOOT_PROGRESS_AUTO)
		return READ_ONCE(screen->console_admitted);
	return choice == SMARTLCD_BOOT_PROGRESS_ON;
}

bool smartlcd_screen_admits_caller(const struct smartlcd_screen *screen)
{
	char name[TASK_COMM_LEN];

	get_task_comm(name, current);
	return strcmp(name, "plymouthd") || screen_shows_boot_progress(screen);
}

static ssize_t boot_progress_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", screen_shows_boot_progress(to_smartlcd(dev)->screen));
}

static ssize_t boot_progress_store(struct device *dev, struct device_attribute *attr,
				   const char *buf, size_t count)
{
	enum smartlcd_boot_progress choice = SMARTLCD_BOOT_PROGRESS_AUTO;
	bool on;

	if (!sysfs_streq(buf, "auto")) {
		if (kstrtobool(buf, &on))
			return -EINVAL;
		choice = on ? SMARTLCD_BOOT_PROGRESS_ON : SMARTLCD_BOOT_PROGRESS_OFF;
	}
	WRITE_ONCE(to_smartlcd(dev)->screen->boot_progress, choice);
	return count;
}

struct device_attribute smartlcd_boot_progress_attr = __ATTR_RW(boot_progress);
