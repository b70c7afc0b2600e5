// SPDX-License-Identifier: GPL-2.0-only
/* /dev/smartlcdN. An open file may outlive its display, and then gets -ENODEV. */
#include <linux/cred.h>
#include <linux/fs.h>
#include <linux/kfifo.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "core/core.h"
#include "function/function.h"

#define CDEV_REPORTS	64
#define CDEV_SCREENSHOT_CPP	3
#define CDEV_WHITE	0xffffff

struct cdev_file {
	struct smartlcd *lcd;

	/* Keeps @claims as they are for the length of a batch. Taken before claim_lock. */
	struct mutex lock;
	u32 claims;
	bool holds_led;

	/* Guarded by link.rx_lock. */
	struct list_head node;
	bool overrun;
	DECLARE_KFIFO(reports, struct smartlcd_report, CDEV_REPORTS);
};

/*
 * Keep the display from being removed. Touch no user memory until leaving: a page
 * fault can last for as long as a program likes.
 */
int smartlcd_enter(struct smartlcd *lcd)
{
	if (down_read_killable(&lcd->gate))
		return -EINTR;
	if (!lcd->gone)
		return 0;
	up_read(&lcd->gate);
	return -ENODEV;
}

void smartlcd_leave(struct smartlcd *lcd)
{
	up_read(&lcd->gate);
}

static void smartlcd_cdev_queue(struct cdev_file *file, struct smartlcd_report *report, u32 flags)
{
	report->flags = flags | (file->overrun ? SMARTLCD_REPORT_OVERRUN : 0);
	file->overrun = !kfifo_put(&file->reports, *report);
}

void smartlcd_report_native(struct smartlcd *lcd, u8 code, const u8 *data, size_t len)
{
	struct smartlcd_report report = { .code = code };
	struct cdev_file *file;

	lockdep_assert_held(&lcd->link.rx_lock);

	if (list_empty(&lcd->readers))
		return;

	report.length = min(len, sizeof(report.data));
	memcpy(report.data, data, report.length);
	list_for_each_entry(file, &lcd->readers, node)
		smartlcd_cdev_queue(file, &report, 0);
	wake_up_interruptible(&lcd->readers_wait);
}

void smartlcd_report_cleared(struct smartlcd *lcd)
{
	struct smartlcd_report report = {};
	struct cdev_file *file;

	spin_lock_irq(&lcd->link.rx_lock);
	list_for_each_entry(file, &lcd->readers, node)
		if (READ_ONCE(file->claims) & SMARTLCD_CLAIM_DRAW_ONLY)
			smartlcd_cdev_queue(file, &report, SMARTLCD_REPORT_CLEARED);
	spin_unlock_irq(&lcd->link.rx_lock);
	wake_up_interruptible(&lcd->readers_wait);
}

static ssize_t smartlcd_cdev_read(struct file *filp, char __user *buf, size_t size, loff_t *pos)
{
	struct cdev_file *file = filp->private_data;
	struct smartlcd *lcd = file->lcd;
	struct smartlcd_report report;
	size_t done = 0;
	bool got;

	if (size < sizeof(report))
		return -EINVAL;

	while (size - done >= sizeof(report)) {
		spin_lock_irq(&lcd->link.rx_lock);
		got = kfifo_get(&file->reports, &report);
		spin_unlock_irq(&lcd->link.rx_lock);

		if (got) {
			if (copy_to_user(buf + done, &report, sizeof(report)))
				return done ? done : -EFAULT;
			done += sizeof(report);
		} else if (done) {
			break;
		} else if (READ_ONCE(lcd->gone)) {
			return -ENODEV;
		} else if (filp->f_flags & O_NONBLOCK) {
			return -EAGAIN;
		} else if (wait_event_interruptible(lcd->readers_wait,
						    !kfifo_is_empty(&file->reports) ||
						    READ_ONCE(lcd->gone))) {
			return -ERESTARTSYS;
		}
	}
	return done;
}

static __poll_t smartlcd_cdev_poll(struct file *filp, poll_table *wait)
{
	struct cdev_file *file = filp->private_data;
	__poll_t mask = 0;

	poll_wait(filp, &file->lcd->readers_wait, wait);
	if (!kfifo_is_empty(&file->reports))
		mask |= EPOLLIN | EPOLLRDNORM;
	if (READ_ONCE(file->lcd->gone))
		mask |= EPOLLHUP | EPOLLERR;
	return mask;
}

static int smartlcd_cdev_set_claims(struct cdev_file *file, u32 claims)
{
	u32 taken = claims & ~file->claims, dropped = file->claims & ~claims;
	struct smartlcd *lcd = file->lcd;
	const struct smartlcd_family *family = lcd->model->family;
	int err = 0;

	mutex_lock(&lcd->claim_lock);
	if (lcd->claims & taken) {
		mutex_unlock(&lcd->claim_lock);
		return -EBUSY;
	}

	if (smartlcd_claims_own_glass(claims) && !smartlcd_claims_own_glass(file->claims))
		smartlcd_idle_wake(lcd);
	if (taken & SMARTLCD_CLAIM_SCREEN)
		err = smartlcd_screen_pause(lcd);
	if (!err && taken)
		err = family->claim(lcd, taken, true);
	if (!err && dropped)
		family->claim(lcd, dropped, false);
	if (!err) {
		WRITE_ONCE(lcd->claims, (lcd->claims & ~dropped) | taken);
		WRITE_ONCE(file->claims, claims);
	}

	/* Native programs change lights and report masks as well as pixels. */
	if ((err ? taken : dropped) & SMARTLCD_CLAIM_SCREEN) {
		smartlcd_screen_resume(lcd);
		smartlcd_link_restore(lcd);
	}
	mutex_unlock(&lcd->claim_lock);

	/* Not left to the restore, which the program's next claim would overtake. */
	if (!err && (dropped & SMARTLCD_CLAIM_LINK))
		smartlcd_announce(lcd, SMARTLCD_EVENT_RELEASE);
	return err;
}

static int smartlcd_cdev_claim(struct file *filp, const void __user *arg)
{
	struct cdev_file *file = filp->private_data;
	struct smartlcd_claim claim;
	int err;

	if (copy_from_user(&claim, arg, sizeof(claim)))
		return -EFAULT;
	if ((claim.claims & ~file->lcd->info.claims) ||
	    memchr_inv(claim.reserved, 0, sizeof(claim.reserved)))
		return -EINVAL;
	if ((claim.claims & SMARTLCD_CLAIM_DRAW_ONLY) && !(claim.claims & SMARTLCD_CLAIM_SCREEN))
		return -EINVAL;

	err = smartlcd_enter(file->lcd);
	if (err)
		return err;
	err = smartlcd_cdev_set_claims(file, claim.claims);
	smartlcd_leave(file->lcd);
	return err;
}

static int smartlcd_cdev_run(struct file *filp, const void __user *arg)
{
	bool trusted = uid_eq(current_fsuid(), file_inode(filp)->i_uid) ||
		       uid_eq(current_fsuid(), GLOBAL_ROOT_UID);
	struct cdev_file *file = filp->private_data;
	struct smartlcd_batch batch;

	if (copy_from_user(&batch, arg, sizeof(batch)))
		return -EFAULT;
	return smartlcd_run_batch(file->lcd, &batch, file->claims, trusted);
}

static int smartlcd_cdev_info(struct smartlcd *lcd, void __user *arg)
{
	struct smartlcd_info info = lcd->info;

	info.link_rate = READ_ONCE(lcd->port.rate);
	return copy_to_user(arg, &info, sizeof(info)) ? -EFAULT : 0;
}

static int smartlcd_cdev_screenshot(struct smartlcd *lcd, void __user *arg)
{
	size_t size = (size_t)lcd->info.width * lcd->info.height * CDEV_SCREENSHOT_CPP;
	struct smartlcd_screenshot shot;
	u8 *rgb;
	int err;

	if (copy_from_user(&shot, arg, sizeof(shot)))
		return -EFAULT;
	if (shot.flags || memchr_inv(shot.reserved, 0, sizeof(shot.reserved)))
		return -EINVAL;
	if (shot.size < size)
		return -EMSGSIZE;

	rgb = kvmalloc(size, GFP_KERNEL_ACCOUNT);
	if (!rgb)
		return -ENOMEM;

	err = smartlcd_enter(lcd);
	if (!err) {
		err = smartlcd_screen_capture(lcd, &shot, rgb);
		smartlcd_leave(lcd);
	}
	if (!err && (copy_to_user(u64_to_user_ptr(shot.pixels), rgb, size) ||
		     copy_to_user(arg, &shot, sizeof(shot))))
		err = -EFAULT;
	kvfree(rgb);
	return err;
}

static int smartlcd_cdev_led(struct file *filp, const void __user *arg)
{
	struct cdev_file *file = filp->private_data;
	struct smartlcd_led_colour colour;
	int err;

	if (copy_from_user(&colour, arg, sizeof(colour)))
		return -EFAULT;
	if ((colour.flags & ~SMARTLCD_LED_HOLD) || colour.rgb > CDEV_WHITE || colour.reserved)
		return -EINVAL;

	err = smartlcd_enter(file->lcd);
	if (err)
		return err;
	err = smartlcd_leds_set(file->lcd, &colour, file);
	file->holds_led |= colour.flags & SMARTLCD_LED_HOLD;
	smartlcd_leave(file->lcd);
	return err;
}

static int smartlcd_cdev_wake(struct file *filp, const void __user *unused)
{
	struct cdev_file *file = filp->private_data;
	int err = smartlcd_enter(file->lcd);

	if (err)
		return err;
	smartlcd_idle_wake(file->lcd);
	smartlcd_leave(file->lcd);
	return 0;
}

static int smartlcd_cdev_backlight(struct file *filp, const void __user *arg)
{
	struct cdev_file *file = filp->private_data;
	struct smartlcd_brightness brightness;
	int err;

	if (copy_from_user(&brightness, arg, sizeof(brightness)))
		return -EFAULT;
	if (brightness.percent > 100 ||
	    memchr_inv(brightness.reserved, 0, sizeof(brightness.reserved)))
		return -EINVAL;

	err = smartlcd_enter(file->lcd);
	if (err)
		return err;
	err = smartlcd_backlight_set_percent(file->lcd, brightness.percent);
	smartlcd_leave(file->lcd);
	return err ? err : smartlcd_cdev_wake(filp, NULL);
}

/* For a request that changes something. */
static int smartlcd_cdev_act(struct file *filp, const void __user *arg,
			     int (*act)(struct file *filp, const void __user *arg))
{
	struct cdev_file *file = filp->private_data;
	int err;

	if (READ_ONCE(file->lcd->gone))
		return -ENODEV;
	if (!(filp->f_mode & FMODE_WRITE))
		return -EBADF;

	if (mutex_lock_interruptible(&file->lock))
		return -ERESTARTSYS;
	err = act(filp, arg);
	mutex_unlock(&file->lock);
	return err;
}

static long smartlcd_cdev_ioctl(struct file *filp, unsigned int request, unsigned long value)
{
	struct cdev_file *file = filp->private_data;
	void __user *arg = (void __user *)value;
	bool gone = READ_ONCE(file->lcd->gone);

	switch (request) {
	case SMARTLCD_IOC_INFO:
		return gone ? -ENODEV : smartlcd_cdev_info(file->lcd, arg);
	case SMARTLCD_IOC_SCREENSHOT:
		return gone ? -ENODEV : smartlcd_cdev_screenshot(file->lcd, arg);
	case SMARTLCD_IOC_RUN:
		return smartlcd_cdev_act(filp, arg, smartlcd_cdev_run);
	case SMARTLCD_IOC_CLAIM:
		return smartlcd_cdev_act(filp, arg, smartlcd_cdev_claim);
	case SMARTLCD_IOC_LED:
		return smartlcd_cdev_act(filp, arg, smartlcd_cdev_led);
	case SMARTLCD_IOC_BACKLIGHT:
		return smartlcd_cdev_act(filp, arg, smartlcd_cdev_backlight);
	case SMARTLCD_IOC_WAKE:
		return smartlcd_cdev_act(filp, arg, smartlcd_cdev_wake);
	default:
		return -ENOTTY;
	}
}

/* The cdev is a child of the device, so the open file keeps @lcd allocated. */
static int smartlcd_cdev_open(struct inode *inode, struct file *filp)
{
	struct smartlcd *lcd = container_of(inode->i_cdev, struct smartlcd, cdev);
	struct cdev_file *file;
	int err;

	/* This waits for a display that is starting. */
	err = smartlcd_enter(lcd);
	if (err)
		return err;
	smartlcd_leave(lcd);

	file = kvzalloc(sizeof(*file), GFP_KERNEL_ACCOUNT);
	if (!file)
		return -ENOMEM;

	file->lcd = lcd;
	mutex_init(&file->lock);
	INIT_KFIFO(file->reports);
	filp->private_data = file;

	spin_lock_irq(&lcd->link.rx_lock);
	list_add_tail(&file->node, &lcd->readers);
	spin_unlock_irq(&lcd->link.rx_lock);
	return stream_open(inode, filp);
}

static int smartlcd_cdev_release(struct inode *inode, struct file *filp)
{
	struct cdev_file *file = filp->private_data;
	struct smartlcd *lcd = file->lcd;

	down_read(&lcd->gate);
	if (!lcd->gone && file->claims)
		smartlcd_cdev_set_claims(file, 0);
	if (!lcd->gone && file->holds_led)
		smartlcd_leds_release(lcd, file);
	up_read(&lcd->gate);

	spin_lock_irq(&lcd->link.rx_lock);
	list_del(&file->node);
	spin_unlock_irq(&lcd->link.rx_lock);
	kvfree(file);
	return 0;
}

/* Wait for calls in progress, refuse later ones, and end the claims that remain. */
void smartlcd_cdev_close(struct smartlcd *lcd)
{
	down_write(&lcd->gate);
	WRITE_ONCE(lcd->gone, true);
	up_write(&lcd->gate);
	wake_up_interruptible_all(&lcd->readers_wait);

	if (lcd->claims)
		lcd->model->family->claim(lcd, lcd->claims, false);
}

const struct file_operations smartlcd_fops = {
	.owner = THIS_MODULE,
	.open = smartlcd_cdev_open,
	.release = smartlcd_cdev_release,
	.read = smartlcd_cdev_read,
	.poll = smartlcd_cdev_poll,
	.unlocked_ioctl = smartlcd_cdev_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};
