/* SPDX-License-Identifier: GPL-2.0-only */
/* fancontrol ends at its first error, so a fault that may soon pass is waited out. */
#ifndef SMARTLCD_RETRY_H
#define SMARTLCD_RETRY_H

#include <linux/types.h>

/**
 * struct smartlcd_retry - an attribute's run of failures
 * @failing: its last reading was one
 * @deadline: until when that run is waited out, in jiffies
 *
 * No lock guards it: readers that race wait a little more or less.
 */
struct smartlcd_retry {
	bool failing;
	unsigned long deadline;
};

bool smartlcd_try_again(struct smartlcd_retry *retry, unsigned long *gave_up, int err);

#endif
