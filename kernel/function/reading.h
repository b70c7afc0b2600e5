/* SPDX-License-Identifier: GPL-2.0-only */
/* Sensors are read at most once a second, however many programs ask. */
#ifndef SMARTLCD_READING_H
#define SMARTLCD_READING_H

#include <linux/jiffies.h>

/* A reading, or the error in its place. */
struct reading {
	bool valid;
	unsigned long time;
	int err;
};

#define READING_LIFETIME	HZ

static inline bool reading_is_fresh(const struct reading *reading)
{
	return reading->valid && time_in_range(jiffies, reading->time,
					       reading->time + READING_LIFETIME);
}

static inline void reading_set(struct reading *reading, int err)
{
	*reading = (struct reading){ .valid = true, .time = jiffies, .err = err };
}

#endif
