// SPDX-License-Identifier: GPL-2.0-only
/* Waiting out a fault before a program hears of it. */
#include <linux/jiffies.h>
#include <linux/sched.h>

#include "retry.h"
#include "reading.h"

/* A USB reset, the module's start and a thermometer's next conversion fit in this. */
#define RETRY_WINDOW		(4 * HZ)
/* A program that lists a whole chip waits once, not for each attribute. */
#define RETRY_SPENT_TIME	(2 * HZ)

/**
 * smartlcd_try_again() - after an attempt, pause if another is worth making
 * @retry: of this attribute
 * @gave_up: optional: when an attribute of the same chip last waited in vain, or 0
 * @err: the outcome of the attempt
 *
 * Only the start of a run of failures is waited out, so a sensor that stays
 * broken fails at once. Call with no lock held.
 *
 * Return: whether to make another attempt.
 */
bool smartlcd_try_again(struct smartlcd_retry *retry, unsigned long *gave_up, int err)
{
	unsigned long now = jiffies, last = gave_up ? READ_ONCE(*gave_up) : 0, deadline;

	if (!err)
		WRITE_ONCE(retry->failing, false);
	/* A link counts as lost only after seconds of trying. */
	if (!err || err == -ENOLINK || err == -ENODEV || err == -EINTR)
		return false;

	if (!READ_ONCE(retry->failing)) {
		bool spent = last && time_in_range(now, last, last + RETRY_SPENT_TIME);

		WRITE_ONCE(retry->deadline, spent ? now : now + RETRY_WINDOW);
		WRITE_ONCE(retry->failing, true);
	}

	deadline = READ_ONCE(retry->deadline);
	if (!time_in_range_open(now, deadline - RETRY_WINDOW, deadline))
		return false;
	if (schedule_timeout_killable(READING_ERROR_LIFETIME + 1))
		return false;
	if (gave_up && time_after_eq(jiffies, deadline))
		WRITE_ONCE(*gave_up, jiffies);
	return true;
}
