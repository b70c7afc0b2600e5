// SPDX-License-Identifier: GPL-2.0-only
/* Sending, receiving and waiting, for the task that has the turn on the link. */
#include <linux/delay.h>
#include <linux/freezer.h>
#include <linux/math64.h>
#include <linux/sched/signal.h>

#include "core/core.h"

#define LINK_REMOVAL_GRACE	(HZ / 2)
#define LINK_KILL_GRACE		(3 * HZ / 2)
/* The freezer gives up after 20 s, and the system's sleep with it. */
#define LINK_FREEZE_GRACE	(5 * HZ)
/* Any command may keep a module busy for this long, even after its reply. */
#define LINK_BUSY_MS		2000

/*
 * The pause between two polls is a share of the wait so far, and all but the first
 * polls read one byte. So the longest wait clocks less than SMARTLCD_POLL_FILLER.
 */
#define LINK_POLL_US		500
#define LINK_POLL_SHARE		16
#define LINK_WHOLE_POLLS	4

/* The command that has just been sent may keep the module from hearing for @ms. */
void smartlcd_link_expect_busy(struct smartlcd *lcd, unsigned int ms)
{
	lcd->link.busy_ms = ms;
}

/*
 * After a transfer that began at @start: should it be repeated? On I2C, a module that is
 * busy gives no acknowledge, like one that is gone. So it is waited for only once.
 */
static bool link_is_refused(struct smartlcd *lcd, unsigned long start, int err)
{
	struct smartlcd_link *link = &lcd->link;
	unsigned int ms = max_t(unsigned int, link->busy_ms, LINK_BUSY_MS);

	lockdep_assert_held(&link->io_lock);

	if (err == -ENXIO && lcd->port.ops->type == SMARTLCD_BUS_I2C && link->acknowledged &&
	    time_before(jiffies, start + msecs_to_jiffies(ms)) &&
	    !smartlcd_link_sleep(lcd, start, LINK_POLL_US))
		return true;

	link->acknowledged = err != -ENXIO;
	return false;
}

static int link_write(struct smartlcd *lcd, const u8 *data, size_t len)
{
	unsigned long start = jiffies;
	int err;

	do {
		err = lcd->port.ops->write(lcd->port.context, data, len);
	} while (link_is_refused(lcd, start, err));
	return err;
}

/* Send two buffers with nothing, not even a poll, between them. */
int smartlcd_link_write(struct smartlcd *lcd, const u8 *head, size_t head_len,
			const u8 *body, size_t body_len)
{
	int err;

	mutex_lock(&lcd->link.io_lock);
	err = link_write(lcd, head, head_len);
	if (!err && body_len)
		err = link_write(lcd, body, body_len);
	mutex_unlock(&lcd->link.io_lock);

	smartlcd_count(lcd, SMARTLCD_BYTES_SENT, head_len + body_len);
	return err;
}

/* Fetch bytes from a host-clocked bus, for a family that knows when to expect them. */
int smartlcd_link_read(struct smartlcd *lcd, u8 *data, size_t len)
{
	unsigned long start = jiffies;
	int err;

	mutex_lock(&lcd->link.io_lock);
	do {
		err = lcd->port.ops->read(lcd->port.context, data, len);
	} while (link_is_refused(lcd, start, err));
	mutex_unlock(&lcd->link.io_lock);

	if (!err)
		smartlcd_count(lcd, SMARTLCD_BYTES_RECEIVED, len);
	return err;
}

/* Returns -EPROTONOSUPPORT if the host's port cannot run at @baud. Hold the link. */
int smartlcd_link_check_baud(struct smartlcd *lcd, unsigned int baud)
{
	int err, back_err;

	mutex_lock(&lcd->link.io_lock);
	err = baud < SMARTLCD_UART_BITS ? -EINVAL : smartlcd_baud_set(lcd, baud);
	back_err = smartlcd_baud_set(lcd, lcd->port.rate * SMARTLCD_UART_BITS);
	mutex_unlock(&lcd->link.io_lock);

	if (err == -EINVAL)
		return -EPROTONOSUPPORT;
	return err ? err : back_err;
}

/* Follow the module to another baud rate, which it has @saved or not. Hold the link. */
int smartlcd_link_set_baud(struct smartlcd *lcd, unsigned int baud, bool saved)
{
	struct smartlcd_port *port = &lcd->port;
	int err;

	if (!port->ops->set_baud || baud < SMARTLCD_UART_BITS)
		return -EINVAL;

	mutex_lock(&lcd->link.io_lock);
	err = smartlcd_baud_set(lcd, baud);
	if (!err && !saved && !lcd->link.other_baud)
		lcd->link.other_baud = port->rate * SMARTLCD_UART_BITS;
	if (!err)
		WRITE_ONCE(port->rate, baud / SMARTLCD_UART_BITS);
	mutex_unlock(&lcd->link.io_lock);
	return err;
}

void smartlcd_receive(struct smartlcd *lcd, const u8 *data, size_t len)
{
	struct smartlcd_link *link = &lcd->link;
	unsigned long flags;

	smartlcd_count(lcd, SMARTLCD_BYTES_RECEIVED, len);

	spin_lock_irqsave(&link->rx_lock, flags);
	if (link->listening)
		lcd->model->family->receive(lcd, data, len);
	spin_unlock_irqrestore(&link->rx_lock, flags);
	wake_up(&link->rx_wait);
}
EXPORT_SYMBOL_GPL(smartlcd_receive);

void smartlcd_link_listen(struct smartlcd *lcd, bool on)
{
	spin_lock_irq(&lcd->link.rx_lock);
	lcd->link.listening = on;
	spin_unlock_irq(&lcd->link.rx_lock);
}

static bool link_done(struct smartlcd_link *link, bool (*done)(void *arg), void *arg)
{
	bool result;

	spin_lock_irq(&link->rx_lock);
	result = done(arg);
	spin_unlock_irq(&link->rx_lock);
	return result;
}

/**
 * smartlcd_link_interrupted() - should work that takes long be given up?
 * @lcd: the display
 * @start: when it began, in jiffies
 *
 * Return: -ENODEV if the display is being removed, -EINTR if the task is being
 * killed or frozen, or 0. Each is seen only after a grace period, so that an
 * ordinary command is not abandoned halfway. A task cannot be frozen in its wait,
 * as it holds locks that a resume may need.
 */
int smartlcd_link_interrupted(struct smartlcd *lcd, unsigned long start)
{
	struct smartlcd_link *link = &lcd->link;

	if (time_after(jiffies, start + LINK_REMOVAL_GRACE) &&
	    READ_ONCE(link->state) == SMARTLCD_LINK_CLOSING && READ_ONCE(link->closer) != current)
		return -ENODEV;
	if (time_after(jiffies, start + LINK_KILL_GRACE) && fatal_signal_pending(current))
		return -EINTR;
	if (time_after(jiffies, start + LINK_FREEZE_GRACE) && freezing(current))
		return -EINTR;
	return 0;
}

static int link_wait_polled(struct smartlcd *lcd, bool (*done)(void *arg), void *arg,
			    unsigned long start, unsigned long deadline)
{
	unsigned long pause_us, waited_us = 0;
	unsigned int polls = 0;
	int err = 0;

	while (!err && !link_done(&lcd->link, done, arg)) {
		bool packet = smartlcd_poll_once(lcd, polls++ >= LINK_WHOLE_POLLS);

		if (time_after(jiffies, deadline))
			return -ETIMEDOUT;
		if (packet) {
			err = smartlcd_link_interrupted(lcd, start);
			continue;
		}

		pause_us = max_t(unsigned long, waited_us / LINK_POLL_SHARE, LINK_POLL_US);
		waited_us += pause_us;
		err = smartlcd_link_sleep(lcd, start, pause_us);
	}
	return err;
}

static int link_wait(struct smartlcd *lcd, bool (*done)(void *arg), void *arg,
		     unsigned long start, unsigned long deadline)
{
	struct smartlcd_link *link = &lcd->link;
	unsigned long next_look = start;

	while (!link_done(link, done, arg)) {
		int err = smartlcd_link_interrupted(lcd, start);
		long left = deadline - jiffies;

		if (err)
			return err;
		if (READ_ONCE(link->polled))
			return link_wait_polled(lcd, done, arg, start, deadline);
		if (left <= 0)
			return -ETIMEDOUT;

		if (wait_event_idle_timeout(link->rx_wait, link_done(link, done, arg),
					    min_t(long, left, HZ / 4)) ||
		    time_before(jiffies, next_look))
			continue;
		smartlcd_poll_overdue(lcd);
		next_look = jiffies + (jiffies - start) / LINK_POLL_SHARE;
	}
	return 0;
}

/**
 * smartlcd_link_wait() - wait for received bytes to make something true
 * @lcd: the display
 * @done: the test, called under &smartlcd_link.rx_lock
 * @arg: for @done
 * @timeout_ms: how long to wait
 *
 * Return: 0, -ETIMEDOUT, or the error of smartlcd_link_interrupted().
 */
int smartlcd_link_wait(struct smartlcd *lcd, bool (*done)(void *arg), void *arg,
		       unsigned int timeout_ms)
{
	unsigned long start = jiffies;
	int err;

	WRITE_ONCE(lcd->link.awaiting, true);
	err = link_wait(lcd, done, arg, start, start + msecs_to_jiffies(timeout_ms) + 1);
	WRITE_ONCE(lcd->link.awaiting, false);

	if (err && link_done(&lcd->link, done, arg))
		return 0;
	return err;
}

/* Sleep as part of the work that began at @start, unless that is interrupted. */
int smartlcd_link_sleep(struct smartlcd *lcd, unsigned long start, unsigned long us)
{
	unsigned long step;
	int err;

	do {
		step = min(us, USEC_PER_SEC / 4UL);
		fsleep(step);
		us -= step;
		err = smartlcd_link_interrupted(lcd, start);
	} while (us && !err);
	return err;
}

/* How long @bytes take on the wire, rounded up. */
unsigned int smartlcd_link_ms(const struct smartlcd *lcd, size_t bytes)
{
	return DIV_ROUND_UP_ULL((u64)bytes * MSEC_PER_SEC, READ_ONCE(lcd->port.rate));
}

unsigned int smartlcd_link_us(const struct smartlcd *lcd, size_t bytes)
{
	return div_u64((u64)bytes * USEC_PER_SEC, READ_ONCE(lcd->port.rate));
}

size_t smartlcd_link_bytes(const struct smartlcd *lcd, unsigned int ms)
{
	return smartlcd_link_bytes_us(lcd, ms * USEC_PER_MSEC);
}

size_t smartlcd_link_bytes_us(const struct smartlcd *lcd, unsigned int us)
{
	return div_u64((u64)READ_ONCE(lcd->port.rate) * us, USEC_PER_SEC);
}
