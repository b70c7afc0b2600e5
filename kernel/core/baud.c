// SPDX-License-Identifier: GPL-2.0-only
/*
 * Changing the speed of the host's port, in a worker.
 *
 * That takes locks of the tty layer, which come before the console lock. The console
 * in turn may wait for a backlight, and so for whoever has the link. The holder of
 * the link therefore takes none of them, and its wait for the worker has a bound.
 */
#include "core/core.h"

/* The port may first wait some seconds for its output to drain. */
#define BAUD_TIMEOUT	(10 * HZ)

static void baud_work(struct work_struct *work)
{
	struct smartlcd *lcd = container_of(work, struct smartlcd, link.baud.work);
	struct smartlcd_baud *baud = &lcd->link.baud;

	baud->result = lcd->port.ops->set_baud(lcd->port.context, baud->wanted);
	complete_all(&baud->idle);
}

/* Call with the link held. */
int smartlcd_baud_set(struct smartlcd *lcd, unsigned int wanted)
{
	struct smartlcd_baud *baud = &lcd->link.baud;

	if (!completion_done(&baud->idle))
		return -EBUSY;

	reinit_completion(&baud->idle);
	baud->wanted = wanted;
	queue_work(smartlcd_wq, &baud->work);
	return wait_for_completion_timeout(&baud->idle, BAUD_TIMEOUT) ? baud->result : -ETIMEDOUT;
}

void smartlcd_baud_stop(struct smartlcd *lcd)
{
	cancel_work_sync(&lcd->link.baud.work);
}

void smartlcd_baud_init(struct smartlcd *lcd)
{
	INIT_WORK(&lcd->link.baud.work, baud_work);
	init_completion(&lcd->link.baud.idle);
	complete_all(&lcd->link.baud.idle);
}
