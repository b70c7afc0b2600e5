/* SPDX-License-Identifier: GPL-2.0-only */
/* The latest values of a figure, for its graph. */
#ifndef CTL_STATUS_HISTORY_H
#define CTL_STATUS_HISTORY_H

#define HISTORY_LENGTH 128

struct history {
	/* How many there have been. Value N, from 0, is at N % HISTORY_LENGTH. It may be NAN. */
	unsigned long count;
	float values[HISTORY_LENGTH];
};

static inline void history_add(struct history *history, double value)
{
	history->values[history->count++ % HISTORY_LENGTH] = (float)value;
}

/* The latest has the @age 0. */
static inline double history_get(const struct history *history, unsigned long age)
{
	return history->values[(history->count - 1 - age) % HISTORY_LENGTH];
}

#endif
