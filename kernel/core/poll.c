// SPDX-License-Identifier: GPL-2.0-only
/*
 * Fetching packets from a bus that the host clocks: when the data-ready line asks
 * for it, or at intervals if there is no such line or it is stuck.
 */
#include <linux/interrupt.h>
#include <linux/irq.h>

#include "core/core.h"

#define POLL_INTERVAL_MS	20
/* Holds the shortest replies and a key report in one transfer. */
#define POLL_FIRST_READ		6
#define POLL_MAX_READ		128
#define POLL_MAX_READS		8
/* Interrupts in a row that brought no packet, before the line counts as stuck. */
#define POLL_STUCK_LIMIT	100
#define POLL_STUCK_RETRY	(10 * HZ)

static bool smartlcd_poll_is_needed(const struct smartlcd *lcd)
{
	return lcd->port.ops->read && lcd->model->family->wanted;
}

static long smartlcd_poll_packets(struct smartlcd *lcd)
{
	return atomic_long_read(&lcd->counters[SMARTLCD_REPLIES]) +
	       atomic_long_read(&lcd->counters[SMARTLCD_REPORTS]);
}

static size_t smartlcd_poll_wanted(struct smartlcd *lcd)
{
	size_t wanted;

	spin_lock_irq(&lcd->link.rx_lock);
	wanted = lcd->model->family->wanted(lcd);
	spin_unlock_irq(&lcd->link.rx_lock);
	return min_t(size_t, wanted, POLL_MAX_READ);
}

/* Read up to the end of a packet, and return whether there was one. A @peek starts with a byte. */
bool smartlcd_poll_once(struct smartlcd *lcd, bool peek)
{
	const struct smartlcd_port *port = &lcd->port;
	unsigned int reads = POLL_MAX_READS;
	u8 data[POLL_MAX_READ];
	long before;
	size_t len;

	mutex_lock(&lcd->link.io_lock);
	before = smartlcd_poll_packets(lcd);
	len = max_t(size_t, smartlcd_poll_wanted(lcd), peek ? 1 : POLL_FIRST_READ);
	while (len && reads-- && !port->ops->read(port->context, data, len)) {
		smartlcd_receive(lcd, data, len);
		len = smartlcd_poll_packets(lcd) == before ? smartlcd_poll_wanted(lcd) : 0;
	}
	mutex_unlock(&lcd->link.io_lock);
	return smartlcd_poll_packets(lcd) != before;
}

static void smartlcd_poll_work(struct work_struct *work)
{
	struct smartlcd *lcd = container_of(work, struct smartlcd, link.poll.work);
	struct smartlcd_link *link = &lcd->link;
	bool more;

	if (!READ_ONCE(link->polled))
		return;

	/* A task that awaits a reply polls by itself, as often as the module can bear. */
	more = !READ_ONCE(link->awaiting) && smartlcd_poll_once(lcd, false);

	/* Polling goes on until an interrupt shows that the line works. */
	if (smp_load_acquire(&link->irq_off) && time_after(jiffies, link->irq_retry)) {
		WRITE_ONCE(link->irq_off, false);
		enable_irq(lcd->port.irq);
	}
	queue_delayed_work(smartlcd_wq, &link->poll, more ? 1 : msecs_to_jiffies(POLL_INTERVAL_MS));
}

static void smartlcd_poll_begin(struct smartlcd_link *link)
{
	WRITE_ONCE(link->polled, true);
	queue_delayed_work(smartlcd_wq, &link->poll, 0);
}

/* A reply is overdue. If it was there for the asking, the line is stuck inactive. */
void smartlcd_poll_overdue(struct smartlcd *lcd)
{
	if (!smartlcd_poll_is_needed(lcd) || !smartlcd_poll_once(lcd, true))
		return;

	dev_info_ratelimited(&lcd->dev,
			     "a packet came with no interrupt; polling until one does\n");
	smartlcd_poll_begin(&lcd->link);
}

static irqreturn_t smartlcd_poll_interrupt(int irq, void *data)
{
	struct smartlcd *lcd = data;
	struct smartlcd_link *link = &lcd->link;

	WRITE_ONCE(link->polled, false);
	/* On SPI, a write may have brought the packet in already. */
	smartlcd_poll_once(lcd, false);
	if (smartlcd_poll_packets(lcd) != link->irq_packets) {
		link->irq_packets = smartlcd_poll_packets(lcd);
		link->irq_idle = 0;
	} else if (++link->irq_idle >= POLL_STUCK_LIMIT) {
		if (link->irq_idle == POLL_STUCK_LIMIT)
			dev_warn_ratelimited(&lcd->dev,
					     "the data-ready line is stuck; polling instead\n");
		disable_irq_nosync(irq);
		link->irq_retry = jiffies + POLL_STUCK_RETRY;
		/* Pairs with smartlcd_poll_work(), which must see the time with the flag. */
		smp_store_release(&link->irq_off, true);
		smartlcd_poll_begin(link);
	}
	return IRQ_HANDLED;
}

int smartlcd_poll_start(struct smartlcd *lcd)
{
	unsigned long flags = IRQF_ONESHOT;
	int irq = lcd->port.irq;

	if (!smartlcd_poll_is_needed(lcd))
		return 0;

	if (!irq) {
		smartlcd_poll_begin(&lcd->link);
		return 0;
	}

	/* The line stays low for as long as there is data, so an edge would be missed. */
	if (!irq_get_trigger_type(irq))
		flags |= IRQF_TRIGGER_LOW;
	return request_threaded_irq(irq, NULL, smartlcd_poll_interrupt, flags, dev_name(&lcd->dev),
				    lcd);
}

void smartlcd_poll_pause(struct smartlcd *lcd, bool pause)
{
	if (!smartlcd_poll_is_needed(lcd))
		return;

	if (pause) {
		if (lcd->port.irq)
			disable_irq(lcd->port.irq);
		cancel_delayed_work_sync(&lcd->link.poll);
	} else {
		if (lcd->port.irq)
			enable_irq(lcd->port.irq);
		queue_delayed_work(smartlcd_wq, &lcd->link.poll, 0);
	}
}

void smartlcd_poll_stop(struct smartlcd *lcd)
{
	smartlcd_poll_pause(lcd, true);
	if (smartlcd_poll_is_needed(lcd) && lcd->port.irq)
		free_irq(lcd->port.irq, lcd);
}

void smartlcd_poll_init(struct smartlcd *lcd)
{
	INIT_DELAYED_WORK(&lcd->link.poll, smartlcd_poll_work);
}
