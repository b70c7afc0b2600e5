// SPDX-License-Identifier: GPL-2.0-only
/* Displays on any tty, through a line discipline. */
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/tty.h>
#include <linux/uaccess.h>

#include <smartlcd/bus.h>
#include <smartlcd/compat.h>
#include <uapi/linux/smartlcd.h>

/* A port that takes no byte for this long is blocked by flow control, or broken. */
#define LCD_TTY_TIMEOUT		(5 * HZ)

struct lcd_tty {
	struct tty_struct *tty;
	bool closing;

	/* Serialises attaching, and guards @started. */
	struct mutex attach_lock;
	bool started;

	/* Guards @lcd against the receiver. */
	spinlock_t rx_lock;
	struct smartlcd *lcd;

	/* Counts the driver's calls for more bytes. */
	atomic_t wakeups;
	wait_queue_head_t write_wait;
};

static bool lcd_tty_is_gone(struct tty_struct *tty)
{
	return tty_io_error(tty) || test_bit(TTY_HUPPED, &tty->flags) ||
	       test_bit(TTY_HUPPING, &tty->flags) || test_bit(TTY_OTHER_CLOSED, &tty->flags);
}

static int lcd_tty_write(void *context, const u8 *data, size_t len)
{
	unsigned long deadline = jiffies + LCD_TTY_TIMEOUT;
	struct lcd_tty *bus = context;
	struct tty_struct *tty = bus->tty;

	while (len) {
		int wakeups = atomic_read(&bus->wakeups);
		ssize_t done;

		if (lcd_tty_is_gone(tty) || READ_ONCE(bus->closing))
			return -ENODEV;

		set_bit(TTY_DO_WRITE_WAKEUP, &tty->flags);
		done = tty->ops->write(tty, data, len);
		if (done < 0 && done != -EAGAIN)
			return done == -EIO ? -ENODEV : done;

		if (done > 0) {
			data += done;
			len -= done;
			deadline = jiffies + LCD_TTY_TIMEOUT;
			continue;
		}
		if (time_after(jiffies, deadline)) {
			tty_driver_flush_buffer(tty);
			return -ETIMEDOUT;
		}
		wait_event_timeout(bus->write_wait, atomic_read(&bus->wakeups) != wakeups, HZ / 10);
	}
	if (tty->ops->flush_chars)
		tty->ops->flush_chars(tty);
	return 0;
}

static int lcd_tty_set_baud(void *context, unsigned int baud)
{
	struct lcd_tty *bus = context;
	struct tty_struct *tty = bus->tty;
	struct ktermios termios;
	int err;

	/* A pty has no speed to change, and its master may not be asked to. */
	if (tty->driver->type == TTY_DRIVER_TYPE_PTY && tty->driver->subtype == PTY_TYPE_MASTER)
		return 0;

	tty_wait_until_sent(tty, LCD_TTY_TIMEOUT);
	down_read(&tty->termios_rwsem);
	termios = tty->termios;
	up_read(&tty->termios_rwsem);

	tty_termios_encode_baud_rate(&termios, baud, baud);
	err = tty_set_termios(tty, &termios);
	if (err)
		return err;

	/* A port falls back to another speed without an error. */
	return smartlcd_baud_is_near(tty_get_baud_rate(tty), baud) ? 0 : -EINVAL;
}

static const struct smartlcd_bus_ops lcd_tty_ops = {
	.type = SMARTLCD_BUS_SERIAL,
	.write = lcd_tty_write,
	.set_baud = lcd_tty_set_baud,
};

static void lcd_tty_receive(struct tty_struct *tty, const u8 *data,
			    const smartlcd_tty_flag_t *flags, smartlcd_tty_count_t count)
{
	struct lcd_tty *bus = tty->disc_data;

	/* A byte with a framing error is passed on as well: the family judges it. */
	spin_lock(&bus->rx_lock);
	if (bus->lcd)
		smartlcd_receive(bus->lcd, data, count);
	spin_unlock(&bus->rx_lock);
}

static void lcd_tty_wakeup(struct tty_struct *tty)
{
	struct lcd_tty *bus = tty->disc_data;

	atomic_inc(&bus->wakeups);
	wake_up(&bus->write_wait);
}

static void lcd_tty_set_display(struct lcd_tty *bus, struct smartlcd *lcd)
{
	spin_lock(&bus->rx_lock);
	swap(bus->lcd, lcd);
	spin_unlock(&bus->rx_lock);
	if (lcd)
		smartlcd_put(lcd);
}

static int lcd_tty_attach(struct lcd_tty *bus, struct smartlcd_attach *args)
{
	struct smartlcd_port port = {
		.ops = &lcd_tty_ops,
		.context = bus,
		.parent = bus->tty->dev,
		.label = args->serial[0] ? args->serial : tty_name(bus->tty),
		.rate = tty_get_baud_rate(bus->tty) / SMARTLCD_UART_BITS,
		.width = args->width,
		.height = args->height,
		.rate_is_guess = args->flags & SMARTLCD_ATTACH_GUESS,
	};
	struct smartlcd *lcd;
	int err;

	if (!memchr(args->model, 0, sizeof(args->model)) ||
	    !memchr(args->serial, 0, sizeof(args->serial)) ||
	    (args->flags & ~SMARTLCD_ATTACH_GUESS) || !args->width != !args->height ||
	    args->type || args->firmware ||
	    memchr_inv(args->reserved, 0, sizeof(args->reserved)))
		return -EINVAL;
	if (bus->started)
		return -EBUSY;

	lcd = smartlcd_create(&port, args->model);
	if (IS_ERR(lcd))
		return PTR_ERR(lcd);

	lcd_tty_set_display(bus, lcd);
	err = smartlcd_start(lcd);
	if (err) {
		smartlcd_unknown_module(lcd, &args->type, &args->firmware);
		lcd_tty_set_display(bus, NULL);
		return err;
	}

	bus->started = true;
	args->index = smartlcd_index(lcd);
	return 0;
}

static void lcd_tty_stop(struct lcd_tty *bus, bool shutdown)
{
	mutex_lock(&bus->attach_lock);
	if (bus->started && shutdown)
		smartlcd_shutdown(bus->lcd);
	if (bus->started)
		smartlcd_stop(bus->lcd);
	bus->started = false;
	lcd_tty_set_display(bus, NULL);
	mutex_unlock(&bus->attach_lock);
}

static int lcd_tty_detach(struct lcd_tty *bus, bool shutdown)
{
	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	lcd_tty_stop(bus, shutdown);
	return 0;
}

static bool lcd_tty_only_asks(unsigned int request)
{
#ifdef TCGETS2
	if (request == TCGETS2)
		return true;
#endif
	return request == TCGETS || request == TCGETA || request == TIOCGLCKTRMIOS ||
	       request == TIOCGSOFTCAR;
}

/* Root's programs can open the port in spite of TIOCEXCL, and any change could cut the link. */
static int lcd_tty_mode_ioctl(struct lcd_tty *bus, unsigned int request, unsigned long value)
{
	if (READ_ONCE(bus->lcd) && !lcd_tty_only_asks(request))
		return -EBUSY;
	return tty_mode_ioctl(bus->tty, request, value);
}

static int lcd_tty_ioctl(struct tty_struct *tty, unsigned int request, unsigned long value)
{
	struct smartlcd_attach __user *user = (void __user *)value;
	struct lcd_tty *bus = tty->disc_data;
	struct smartlcd_attach args;
	int err;

	/* Closing is too late for a farewell: the tty layer passes on no reply by then. */
	if (request == SMARTLCD_IOC_DETACH || request == SMARTLCD_IOC_SHUTDOWN)
		return lcd_tty_detach(bus, request == SMARTLCD_IOC_SHUTDOWN);
	if (request != SMARTLCD_IOC_ATTACH)
		return lcd_tty_mode_ioctl(bus, request, value);
	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (copy_from_user(&args, user, sizeof(args)))
		return -EFAULT;

	if (mutex_lock_interruptible(&bus->attach_lock))
		return -ERESTARTSYS;
	err = lcd_tty_attach(bus, &args);
	mutex_unlock(&bus->attach_lock);
	if ((err == -EPROTONOSUPPORT || err == -EMEDIUMTYPE) &&
	    copy_to_user(user, &args, sizeof(args)))
		return -EFAULT;
	if (err)
		return err;
	return put_user(args.index, &user->index);
}

/* There is nothing to read. The program that holds the tty waits here for a hangup. */
static __poll_t lcd_tty_poll(struct tty_struct *tty, struct file *file, poll_table *wait)
{
	poll_wait(file, &tty->read_wait, wait);
	return lcd_tty_is_gone(tty) || tty_hung_up_p(file) ? EPOLLHUP : 0;
}

static int lcd_tty_open(struct tty_struct *tty)
{
	struct lcd_tty *bus;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (!tty->ops->write)
		return -EOPNOTSUPP;

	bus = kzalloc(sizeof(*bus), GFP_KERNEL);
	if (!bus)
		return -ENOMEM;

	bus->tty = tty;
	mutex_init(&bus->attach_lock);
	spin_lock_init(&bus->rx_lock);
	init_waitqueue_head(&bus->write_wait);
	tty->disc_data = bus;
	tty->receive_room = U16_MAX;
	return 0;
}

static void lcd_tty_close(struct tty_struct *tty)
{
	struct lcd_tty *bus = tty->disc_data;

	WRITE_ONCE(bus->closing, true);
	lcd_tty_stop(bus, false);
	clear_bit(TTY_DO_WRITE_WAKEUP, &tty->flags);
	tty->disc_data = NULL;
	kfree(bus);
}

static struct tty_ldisc_ops lcd_tty_ldisc = {
	.owner = THIS_MODULE,
	.name = "smartlcd",
	/* Linux has assigned all the other numbers. */
	.num = N_DEVELOPMENT,
	.open = lcd_tty_open,
	.close = lcd_tty_close,
	.ioctl = lcd_tty_ioctl,
	.compat_ioctl = lcd_tty_ioctl,
	.poll = lcd_tty_poll,
	.receive_buf = lcd_tty_receive,
	.write_wakeup = lcd_tty_wakeup,
};

static int __init lcd_tty_init(void)
{
	return tty_register_ldisc(&lcd_tty_ldisc);
}
module_init(lcd_tty_init);

static void __exit lcd_tty_exit(void)
{
	tty_unregister_ldisc(&lcd_tty_ldisc);
}
module_exit(lcd_tty_exit);

MODULE_ALIAS_LDISC(N_DEVELOPMENT);
MODULE_DESCRIPTION("Intelligent displays on a tty");
MODULE_LICENSE("GPL");
