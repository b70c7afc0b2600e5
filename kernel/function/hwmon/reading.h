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
#define READING_ERROR_LIFETIME	(HZ / 4)

static inline bool reading_is_fresh(const struct reading *reading)
{
	unsigned long lifetime = reading->err ? READING_ERROR_LIFETIME : READING_LIFETIME;

	return reading->valid && time_in_range(jiffies, reading->time, reading->time + lifetime);
}

static inline void reading_set(struct reading *reading, int err)
{
	*reading = (struct reading){ .valid = true, .time = jiffies, .err = err };
}

#endif
