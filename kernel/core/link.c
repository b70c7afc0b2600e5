// SPDX-License-Identifier: GPL-2.0-only
/*
 * Turns on the link, and the bytes that move in them.
 *
 * A turn belongs to one task, from smartlcd_link_begin() to smartlcd_link_end().
 * Only that task sends commands and waits for replies. It may begin again while it
 * has the turn, so a sequence of calls can be made one step. Other tasks queue by
 * priority, and the task that ends a turn hands it to the first of them.
 *
 * The state decides who is admitted:
 *
 *	PROBING		everyone, which is only the probe
 *	UP		everyone, but for the two flags below
 *	SUSPENDING	only the task that set the state, to hand the module back
 *	SUSPENDED	nobody; this is the one state that leads back, to UP
 *	CLOSING		only the task that set the state, unless the link is lost
 *	DOWN		nobody
 *
 * Three flags go with it:
 *
 *	doubt		The two ends may disagree on where a command starts. The next
 *			turn begins with the family's resync.
 *	lost		That resync has failed. Only urgent turns are admitted, and each
 *			tries again. The restore in recovery.c takes one every second.
 *	reserved	A program has claimed the link. Its turn outlasts its system
 *			calls and belongs to no task, and others get -EBUSY at once.
 *
 * Locks are taken in this order:
 *
 *	1. a function's own mutex, which it may hold across a turn
 *	2. the turn
 *	3. io_lock, around each call to the bus
 *	4. either rx_lock, for what has been received, which interrupts take too;
 *	   or lock, for the queue, the state and the flags
 */
#include <linux/completion.h>
#include <linux/delay.h>
#include <linux/freezer.h>
#include <linux/math64.h>
#include <linux/sched/signal.h>

#include "core/core.h"

/* Only a native command that makes the module deaf, such as a format, takes longer. */
#define LINK_TURN_TIMEOUT	(15 * HZ)
#define LINK_REMOVAL_GRACE	(HZ / 2)
#define LINK_KILL_GRACE		(3 * HZ / 2)
/* The freezer gives up after 20 s, and the system's sleep with it. */
#define LINK_FREEZE_GRACE	(5 * HZ)
#define LINK_POLL_US		500
/* Anyone may read sensors, in any number of loops, and must not starve the picture. */
#define LINK_MAX_OVERTAKEN	8

struct link_waiter {
	struct list_head node;
	enum smartlcd_priority priority;
	unsigned int overtaken;
	struct completion woken;
	bool granted;
};

/* May this task have a turn? */
static int link_admit(struct smartlcd_link *link, enum smartlcd_priority priority)
{
	lockdep_assert_held(&link->lock);

	switch (link->state) {
	case SMARTLCD_LINK_PROBING:
		return 0;
	case SMARTLCD_LINK_UP:
		if (link->reserved)
			return -EBUSY;
		/* Fail at once, rather than let each caller wait for the same timeout. */
		if (link->lost && priority != SMARTLCD_URGENT)
			return -ENOLINK;
		return 0;
	case SMARTLCD_LINK_SUSPENDING:
		if (current != link->closer)
			return -EHOSTDOWN;
		return link->reserved ? -EBUSY : 0;
	case SMARTLCD_LINK_SUSPENDED:
		return -EHOSTDOWN;
	case SMARTLCD_LINK_CLOSING:
		return current == link->closer && !link->lost ? 0 : -ENODEV;
	default:
		return -ENODEV;
	}
}

/* Queue behind those of the same priority or better, and those overtaken too often. */
static void link_enqueue(struct smartlcd_link *link, struct link_waiter *me)
{
	struct link_waiter *ahead;

	list_for_each_entry_reverse(ahead, &link->waiters, node) {
		if (ahead->priority <= me->priority)
			break;
		if (me->priority != SMARTLCD_URGENT && ++ahead->overtaken > LINK_MAX_OVERTAKEN)
			break;
	}
	list_add(&me->node, &ahead->node);
}

static int link_take(struct smartlcd_link *link, enum smartlcd_priority priority)
{
	struct link_waiter me = { .priority = priority };
	long left;
	int err;

	spin_lock(&link->lock);
	err = link_admit(link, priority);
	if (err)
		goto out;
	if (!link->busy || link->holder == current) {
		link->busy = true;
		goto out;
	}

	init_completion(&me.woken);
	link_enqueue(link, &me);
	spin_unlock(&link->lock);

	left = wait_for_completion_killable_timeout(&me.woken, LINK_TURN_TIMEOUT);

	spin_lock(&link->lock);
	if (!me.granted) {
		list_del(&me.node);
		err = link_admit(link, priority);
		if (!err)
			err = left < 0 ? -EINTR : -EBUSY;
	}
out:
	spin_unlock(&link->lock);
	return err;
}

/**
 * smartlcd_link_begin() - wait for a turn on the link
 * @lcd: the display
 * @priority: the place in the queue
 *
 * Return: 0 with the link held and both ends at the start of a command, or a
 * negative errno, in which case nothing of the caller's has been sent.
 */
int smartlcd_link_begin(struct smartlcd *lcd, enum smartlcd_priority priority)
{
	struct smartlcd_link *link = &lcd->link;
	bool doubt;
	int err;

	err = link_take(link, priority);
	if (err)
		return err;

	spin_lock(&link->lock);
	link->holder = current;
	link->depth++;
	err = link_admit(link, priority);
	doubt = link->doubt;
	spin_unlock(&link->lock);

	if (!err && doubt) {
		err = smartlcd_link_resync(lcd);
		if (err && err != -ENODEV)
			err = -ENOLINK;
	}
	if (err)
		smartlcd_link_end(lcd);
	return err;
}

void smartlcd_link_end(struct smartlcd *lcd)
{
	struct smartlcd_link *link = &lcd->link;
	struct link_waiter *next;

	spin_lock(&link->lock);
	if (--link->depth) {
		spin_unlock(&link->lock);
		return;
	}

	link->holder = NULL;
	next = list_first_entry_or_null(&link->waiters, struct link_waiter, node);
	if (next) {
		list_del(&next->node);
		next->granted = true;
		complete(&next->woken);
	} else {
		link->busy = false;
	}
	spin_unlock(&link->lock);
}

/* Should a long turn end now, for someone of @priority or better? */
bool smartlcd_link_wanted(struct smartlcd *lcd, enum smartlcd_priority priority)
{
	struct smartlcd_link *link = &lcd->link;
	struct link_waiter *next;
	bool wanted;

	spin_lock(&link->lock);
	next = list_first_entry_or_null(&link->waiters, struct link_waiter, node);
	wanted = (next && next->priority <= priority) || link_admit(link, SMARTLCD_URGENT);
	spin_unlock(&link->lock);
	return wanted;
}

/* Wake every waiter without giving it the turn, so that it fails with the reason. */
static void link_dismiss_waiters(struct smartlcd_link *link)
{
	struct link_waiter *waiter;

	list_for_each_entry(waiter, &link->waiters, node)
		complete(&waiter->woken);
}

/* Detach the caller's turn from its task, for a program's claim on the link. */
void smartlcd_link_reserve(struct smartlcd *lcd, bool reserved)
{
	spin_lock(&lcd->link.lock);
	lcd->link.reserved = reserved;
	lcd->link.holder = NULL;
	if (reserved)
		link_dismiss_waiters(&lcd->link);
	spin_unlock(&lcd->link.lock);
}

/* States follow in their order, but for a resume. Returns false if it is too late for @state. */
bool smartlcd_link_set_state(struct smartlcd *lcd, enum smartlcd_link_state state)
{
	struct smartlcd_link *link = &lcd->link;
	bool allowed;

	spin_lock(&link->lock);
	allowed = state > link->state ||
		  (state == SMARTLCD_LINK_UP && link->state == SMARTLCD_LINK_SUSPENDED);
	if (allowed) {
		WRITE_ONCE(link->state, state);
		link->closer = current;
		link_dismiss_waiters(link);
	}
	spin_unlock(&link->lock);
	wake_up_all(&link->rx_wait);
	return allowed;
}

/* Send two buffers with nothing, not even a poll, between them. */
int smartlcd_link_write(struct smartlcd *lcd, const u8 *head, size_t head_len,
			const u8 *body, size_t body_len)
{
	const struct smartlcd_port *port = &lcd->port;
	int err;

	mutex_lock(&lcd->link.io_lock);
	err = port->ops->write(port->context, head, head_len);
	if (!err && body_len)
		err = port->ops->write(port->context, body, body_len);
	mutex_unlock(&lcd->link.io_lock);

	smartlcd_count(lcd, SMARTLCD_BYTES_SENT, head_len + body_len);
	return err;
}

/* Fetch bytes from a host-clocked bus, for a family that knows when to expect them. */
int smartlcd_link_read(struct smartlcd *lcd, u8 *data, size_t len)
{
	int err;

	mutex_lock(&lcd->link.io_lock);
	err = lcd->port.ops->read(lcd->port.context, data, len);
	mutex_unlock(&lcd->link.io_lock);

	if (!err)
		smartlcd_count(lcd, SMARTLCD_BYTES_RECEIVED, len);
	return err;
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
	unsigned long start = jiffies, deadline = start + msecs_to_jiffies(timeout_ms) + 1;
	struct smartlcd_link *link = &lcd->link;

	while (!link_done(link, done, arg)) {
		int err = smartlcd_link_interrupted(lcd, start);
		long left = deadline - jiffies;

		if (err)
			return err;
		if (READ_ONCE(link->polled) && smartlcd_poll_once(lcd) && left > 0)
			continue;
		if (left <= 0)
			return link_done(link, done, arg) ? 0 : -ETIMEDOUT;

		if (READ_ONCE(link->polled))
			usleep_range(LINK_POLL_US, 2 * LINK_POLL_US);
		else if (!wait_event_idle_timeout(link->rx_wait, link_done(link, done, arg),
						  min_t(long, left, HZ / 4)))
			smartlcd_poll_overdue(lcd);
	}
	return 0;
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

size_t smartlcd_link_bytes(const struct smartlcd *lcd, unsigned int ms)
{
	return div_u64((u64)READ_ONCE(lcd->port.rate) * ms, MSEC_PER_SEC);
}

void smartlcd_link_init(struct smartlcd *lcd)
{
	struct smartlcd_link *link = &lcd->link;

	spin_lock_init(&link->lock);
	INIT_LIST_HEAD(&link->waiters);
	mutex_init(&link->io_lock);
	spin_lock_init(&link->rx_lock);
	init_waitqueue_head(&link->rx_wait);
}
