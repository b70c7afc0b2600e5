// SPDX-License-Identifier: GPL-2.0-only
/* A job that keeps failing is tried less and less often, and the log says so once. */
#include "core/core.h"

#define BACKOFF_FREE_FAILURES	2
#define BACKOFF_LOGGED_FAILURE	5
#define BACKOFF_FIRST_PAUSE	(HZ / 2UL)
#define BACKOFF_DOUBLINGS	4U

/* A link that is lost, claimed or asleep refuses at once, and comes back with a restore. */
static bool backoff_link_is_open(struct smartlcd_link *link)
{
	bool open;

	spin_lock(&link->lock);
	open = link->state == SMARTLCD_LINK_UP && !link->lost && !link->reserved;
	spin_unlock(&link->lock);
	return open;
}

/* Call after each attempt, with its result. The caller guards @backoff. */
void smartlcd_backoff_note(struct smartlcd *lcd, struct smartlcd_backoff *backoff, int err)
{
	unsigned int doublings;

	if (!err) {
		if (backoff->failures >= BACKOFF_LOGGED_FAILURE)
			dev_info(&lcd->dev, "can %s again\n", backoff->job);
		backoff->failures = 0;
		return;
	}
	if (err == -ECANCELED || !backoff_link_is_open(&lcd->link))
		return;

	if (++backoff->failures == BACKOFF_LOGGED_FAILURE)
		dev_notice(&lcd->dev, "cannot %s (%pe); trying again every few seconds\n",
			   backoff->job, ERR_PTR(err));
	if (backoff->failures <= BACKOFF_FREE_FAILURES)
		return;

	doublings = min(backoff->failures - BACKOFF_FREE_FAILURES - 1, BACKOFF_DOUBLINGS);
	backoff->until = jiffies + (BACKOFF_FIRST_PAUSE << doublings);
}

/* The jiffies until the next attempt may begin. */
unsigned long smartlcd_backoff_left(const struct smartlcd_backoff *backoff)
{
	unsigned long left = backoff->until - jiffies;

	if (backoff->failures <= BACKOFF_FREE_FAILURES ||
	    left > BACKOFF_FIRST_PAUSE << BACKOFF_DOUBLINGS)
		return 0;
	return left;
}
