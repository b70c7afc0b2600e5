// SPDX-License-Identifier: GPL-2.0-only
/*
 * Turns on the link. io.c moves the bytes in them.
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
 *	2. the turn, which lockdep knows as dep_map
 *	3. io_lock, around each call to the bus
 *	4. either rx_lock, for what has been received, which interrupts take too;
 *	   or lock, for the queue, the state and the flags
 *	5. an input function's spinlock, which a report takes under rx_lock
 */
#include <linux/completion.h>
#include <linux/sched/signal.h>

#include "core/core.h"

/* Only a native command that makes the module deaf, such as a format, takes longer. */
#define LINK_TURN_TIMEOUT	(15 * HZ)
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
	bool doubt, first = READ_ONCE(link->holder) != current;
	int err;

	if (first)
		lock_map_acquire(&link->dep_map);
	err = link_take(link, priority);
	if (err) {
		if (first)
			lock_map_release(&link->dep_map);
		return err;
	}

	spin_lock(&link->lock);
	WRITE_ONCE(link->holder, current);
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

/* The turn may go on, but is no longer this task's. */
static void link_disown(struct smartlcd_link *link)
{
	if (link->holder == current)
		lock_map_release(&link->dep_map);
	WRITE_ONCE(link->holder, NULL);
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

	link_disown(link);
	link->busy_ms = 0;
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
	link_disown(&lcd->link);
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

void smartlcd_link_init(struct smartlcd *lcd)
{
	static struct lock_class_key turn_key;
	struct smartlcd_link *link = &lcd->link;

	lockdep_init_map(&link->dep_map, "smartlcd turn", &turn_key, 0);
	spin_lock_init(&link->lock);
	INIT_LIST_HEAD(&link->waiters);
	mutex_init(&link->io_lock);
	spin_lock_init(&link->rx_lock);
	init_waitqueue_head(&link->rx_wait);
}
