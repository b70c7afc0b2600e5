// SPDX-License-Identifier: GPL-2.0-only
/* The module's clock, as an RTC. */
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/rtc.h>
#include <linux/rwsem.h>

#include "function.h"

static int smartlcd_rtc_read(struct device *dev, struct rtc_time *time)
{
	struct smartlcd *lcd = to_smartlcd(dev);
	int err;

	err = lcd->features.rtc->read(lcd, time);
	if (!err)
		err = rtc_valid_tm(time);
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
 * follows that pointer for a file that is still open. So files get operations that
 * pass each call to the core's, but whose ioctl() first looks whether the clock is there.
 *
 * The lock is held for reading across an ioctl(), and guards the change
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

static int smartlcd_rtc_open(struct inode *inode, struct file *file)
{
	return smartlcd_rtc_core_fops->open(inode, file);
}

static int smartlcd_rtc_release(struct inode *inode, struct file *file)
{
	return smartlcd_rtc_core_fops->release(inode, file);
}

static ssize_t smartlcd_rtc_read_file(struct file *file, char __user *buf, size_t len, loff_t *at)
{
	return smartlcd_rtc_core_fops->read(file, buf, len, at);
}

static __poll_t smartlcd_rtc_poll(struct file *file, poll_table *wait)
{
	return smartlcd_rtc_core_fops->poll(file, wait);
}

static int smartlcd_rtc_fasync(int fd, struct file *file, int on)
{
	return smartlcd_rtc_core_fops->fasync(fd, file, on);
}

static const struct file_operations smartlcd_rtc_fops = {
	.owner = THIS_MODULE,
	.open = smartlcd_rtc_open,
	.release = smartlcd_rtc_release,
	.read = smartlcd_rtc_read_file,
	.poll = smartlcd_rtc_poll,
	.fasync = smartlcd_rtc_fasync,
	.unlocked_ioctl = smartlcd_rtc_ioctl,
	.compat_ioctl = IS_ENABLED(CONFIG_COMPAT) ? smartlcd_rtc_compat_ioctl : NULL,
};

static void smartlcd_rtc_guard_files(struct rtc_device *rtc)
{
	WRITE_ONCE(smartlcd_rtc_core_fops, rtc->char_dev.ops);
	/* An open() that finds our operations must also find the core's. */
	smp_store_release(&rtc->char_dev.ops, &smartlcd_rtc_fops);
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
