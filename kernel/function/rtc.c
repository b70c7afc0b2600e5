// SPDX-License-Identifier: GPL-2.0-only
/* The module's clock, as an RTC. */
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/rtc.h>
#include <linux/rwsem.h>

#include "function.h"

static int smartlcd_rtc_read(struct device *dev, struct rtc_time *time)
{
	struct smartlcd *lcd = to_smartlcd(dev);
	int err = lcd->features.rtc->read(lcd, time) ?: rtc_valid_tm(time);

	/* There and back fills in the day of the week and of the year. */
	if (!err)
		rtc_time64_to_tm(rtc_tm_to_time64(time), time);
	return err;
}

static int smartlcd_rtc_set(struct device *dev, struct rtc_time *time)
{
	struct smartlcd *lcd = to_smartlcd(dev);

	return lcd->features.rtc->set(lcd, time);
}

static const struct rtc_class_ops smartlcd_rtc_ops = {
	.read_time = smartlcd_rtc_read,
	.set_time = smartlcd_rtc_set,
};

/*
 * Unregistering an RTC sets its operations to NULL, and the RTC core's ioctl() then
 * follows that pointer for a file that is still open. So files get a copy of the
 * core's file operations, whose ioctl() first looks whether the clock is there.
 *
 * The lock is held for reading across an ioctl(), and guards the copy and the change
 * from smartlcd_rtc_ops to smartlcd_rtc_gone_ops.
 */
static DECLARE_RWSEM(smartlcd_rtc_lock);
static const struct rtc_class_ops smartlcd_rtc_gone_ops;
static const struct file_operations *smartlcd_rtc_core_fops;

static long smartlcd_rtc_call(long (*ioctl)(struct file *, unsigned int, unsigned long),
			      struct file *file, unsigned int request, unsigned long value)
{
	struct rtc_device *rtc = file->private_data;
	long ret = -ENODEV;

	if (down_read_killable(&smartlcd_rtc_lock))
		return -EINTR;
	if (READ_ONCE(rtc->ops) == &smartlcd_rtc_ops)
		ret = ioctl(file, request, value);
	up_read(&smartlcd_rtc_lock);
	return ret;
}

static long smartlcd_rtc_ioctl(struct file *file, unsigned int request, unsigned long value)
{
	return smartlcd_rtc_call(smartlcd_rtc_core_fops->unlocked_ioctl, file, request, value);
}

static long smartlcd_rtc_compat_ioctl(struct file *file, unsigned int request, unsigned long value)
{
	return smartlcd_rtc_call(smartlcd_rtc_core_fops->compat_ioctl, file, request, value);
}

static void smartlcd_rtc_guard_files(struct rtc_device *rtc)
{
	static struct file_operations fops;

	down_write(&smartlcd_rtc_lock);
	if (!smartlcd_rtc_core_fops) {
		smartlcd_rtc_core_fops = rtc->char_dev.ops;
		fops = *smartlcd_rtc_core_fops;
		fops.owner = THIS_MODULE;
		fops.unlocked_ioctl = smartlcd_rtc_ioctl;
		if (fops.compat_ioctl)
			fops.compat_ioctl = smartlcd_rtc_compat_ioctl;
	}
	/* An open() that sees the pointer must see the copy. */
	smp_store_release(&rtc->char_dev.ops, &fops);
	up_write(&smartlcd_rtc_lock);
}

static void smartlcd_rtc_remove(void *data)
{
	struct rtc_device *rtc = data;

	down_write(&smartlcd_rtc_lock);
	mutex_lock(&rtc->ops_lock);
	rtc->ops = &smartlcd_rtc_gone_ops;
	mutex_unlock(&rtc->ops_lock);
	up_write(&smartlcd_rtc_lock);
}

int smartlcd_rtc_add(struct smartlcd *lcd)
{
	struct rtc_device *rtc = devm_rtc_allocate_device(&lcd->dev);
	int err;

	if (IS_ERR(rtc))
		return PTR_ERR(rtc);

	rtc->ops = &smartlcd_rtc_ops;
	rtc->range_min = RTC_TIMESTAMP_BEGIN_2000;
	rtc->range_max = RTC_TIMESTAMP_END_2099;
	clear_bit(RTC_FEATURE_UPDATE_INTERRUPT, rtc->features);
	err = devm_rtc_register_device(rtc);
	if (err)
		return err;

	/* Without CONFIG_RTC_INTF_DEV there are no files. */
	if (rtc->char_dev.ops)
		smartlcd_rtc_guard_files(rtc);
	return devm_add_action_or_reset(&lcd->dev, smartlcd_rtc_remove, rtc);
}
