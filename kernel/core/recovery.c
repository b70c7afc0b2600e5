// SPDX-License-Identifier: GPL-2.0-only
/* Noticing that something went wrong on the link, and getting back in step. */
#include "core/core.h"

#define LINK_RETRY_DELAY	HZ
#define LINK_CHECK_DELAY	(5 * HZ)

/* A module that restarts forgets a baud rate that was not saved. */
static int link_try_other_baud(struct smartlcd *lcd)
{
	unsigned int baud = lcd->port.rate * SMARTLCD_UART_BITS, other = lcd->link.other_baud;
	int err;

	err = smartlcd_link_set_baud(lcd, other, false);
	if (!err)
		err = lcd->model->family->resync(lcd, true);
	if (err)
		smartlcd_link_set_baud(lcd, baud, false);
	lcd->link.other_baud = err ? other : baud;
	return err;
}

/* Call with the link held. */
int smartlcd_link_resync(struct smartlcd *lcd)
{
	struct smartlcd_link *link = &lcd->link;
	bool was_lost, quick, up;
	int err;

	spin_lock(&link->lock);
	was_lost = link->lost;
	quick = was_lost || link->state == SMARTLCD_LINK_CLOSING;
	spin_unlock(&link->lock);

	smartlcd_count(lcd, SMARTLCD_RESYNCS, 1);
	err = lcd->model->family->resync(lcd, quick);
	if (err == -ETIMEDOUT && link->other_baud)
		err = link_try_other_baud(lcd);

	dev_dbg(&lcd->dev, "getting in step with the module gave %d\n", err);
	spin_lock(&link->lock);
	link->doubt = err;
	link->lost = err;
	up = link->state == SMARTLCD_LINK_UP;
	spin_unlock(&link->lock);

	if (up && err && !was_lost && err != -ENODEV)
		dev_warn_ratelimited(&lcd->dev,
				     "the module does not answer; check its cable and power\n");
	else if (up && !err && was_lost)
		dev_info_ratelimited(&lcd->dev, "the module answers again\n");
	return err;
}

/* Have every setting sent again, and the picture repainted. */
void smartlcd_link_restore(struct smartlcd *lcd)
{
	struct smartlcd_link *link = &lcd->link;

	spin_lock(&link->lock);
	if (link->restoring)
		link->restore_again = true;
	else if (link->state == SMARTLCD_LINK_UP)
		queue_delayed_work(smartlcd_wq, &link->restore, 0);
	spin_unlock(&link->lock);
}

/* A command may or may not have run, or have run in part. */
void smartlcd_link_doubt(struct smartlcd *lcd)
{
	spin_lock(&lcd->link.lock);
	lcd->link.doubt = true;
	spin_unlock(&lcd->link.lock);
	smartlcd_link_restore(lcd);
}

static int link_restore(struct smartlcd *lcd)
{
	int err;

	/* Only an urgent turn gets onto a link that is lost. Beginning one mends it. */
	if (READ_ONCE(lcd->link.lost)) {
		err = smartlcd_link_begin(lcd, SMARTLCD_URGENT);
		if (err)
			return err;
		smartlcd_link_end(lcd);
	}

	err = lcd->model->family->restore(lcd);
	if (err)
		return err;

	smartlcd_announce(lcd, SMARTLCD_EVENT_RESTORE);
	return 0;
}

static void link_restore_work(struct work_struct *work)
{
	struct smartlcd *lcd = container_of(work, struct smartlcd, link.restore.work);
	struct smartlcd_link *link = &lcd->link;
	unsigned long delay;
	bool again;
	int err;

	spin_lock(&link->lock);
	link->restoring = true;
	link->restore_again = false;
	spin_unlock(&link->lock);

	smartlcd_announce(lcd, SMARTLCD_EVENT_DOUBT);
	err = link_restore(lcd);
	dev_dbg(&lcd->dev, "restoring the settings gave %d\n", err);

	/* A restore that keeps failing, or keeps causing the next, must not spin. */
	smartlcd_backoff_note(lcd, &link->restore_backoff,
			      !err && READ_ONCE(link->restore_again) ? -EAGAIN : err);
	delay = smartlcd_backoff_left(&link->restore_backoff);

	spin_lock(&link->lock);
	again = err || link->restore_again;
	if (err || link->restore_repeated)
		delay = max_t(unsigned long, delay, LINK_RETRY_DELAY);
	if (again && link->state == SMARTLCD_LINK_UP)
		queue_delayed_work(smartlcd_wq, &link->restore, delay);
	link->restore_repeated = again;
	link->restoring = false;
	spin_unlock(&link->lock);
}

static void link_queue_check(struct smartlcd_link *link)
{
	spin_lock(&link->lock);
	if (link->state == SMARTLCD_LINK_UP && link->check_delay)
		mod_delayed_work(smartlcd_wq, &link->check, link->check_delay);
	spin_unlock(&link->lock);
}

/* Check on the module at least this often, or with 0 never. */
void smartlcd_link_watch(struct smartlcd *lcd, unsigned int seconds)
{
	spin_lock(&lcd->link.lock);
	lcd->link.check_delay = min_t(unsigned long, seconds * HZ, LINK_CHECK_DELAY);
	spin_unlock(&lcd->link.lock);

	if (seconds)
		link_queue_check(&lcd->link);
	else
		cancel_delayed_work_sync(&lcd->link.check);
}

/* A program that has claimed the screen may change the settings, so do not check then. */
static void link_check_work(struct work_struct *work)
{
	struct smartlcd *lcd = container_of(work, struct smartlcd, link.check.work);

	if (!(READ_ONCE(lcd->claims) & SMARTLCD_CLAIM_SCREEN) &&
	    lcd->model->family->check(lcd) == -ESTALE)
		smartlcd_link_restore(lcd);
	link_queue_check(&lcd->link);
}

/* Call once the link is up. */
void smartlcd_recovery_start(struct smartlcd *lcd)
{
	link_queue_check(&lcd->link);
}

/* Call once it no longer is. */
void smartlcd_recovery_stop(struct smartlcd *lcd)
{
	cancel_delayed_work_sync(&lcd->link.check);
	cancel_delayed_work_sync(&lcd->link.restore);
}

void smartlcd_recovery_init(struct smartlcd *lcd)
{
	struct smartlcd_link *link = &lcd->link;

	INIT_DELAYED_WORK(&link->restore, link_restore_work);
	INIT_DELAYED_WORK(&link->check, link_check_work);
	link->restore_backoff.job = "restore the module's settings";
	/* A reliable bus tells when a module restarts. */
	link->check_delay = lcd->port.reliable ? 0 : LINK_CHECK_DELAY;
	/* An earlier program may have left half a command behind. */
	link->doubt = true;
}
