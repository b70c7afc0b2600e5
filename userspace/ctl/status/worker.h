/* SPDX-License-Identifier: GPL-2.0-only */
/* A thread for what can be slow to answer, so that keys and other figures need not wait. */
#ifndef CTL_STATUS_WORKER_H
#define CTL_STATUS_WORKER_H

#include <pthread.h>

#include "common/util.h"

struct worker {
	/* Returns an array from malloc(), or NULL for an empty one. */
	void *(*collect)(size_t *count);
	int period_ms;

	/* Guards the members below. */
	pthread_mutex_t lock;
	pthread_cond_t collected;
	bool is_fresh;
	void *items;
	size_t count;
};

/* It waits a moment for the first result, and ends with the program. See smartlcd_error(). */
int worker_start(struct worker *worker);

/* If there is a new result, free @items and return that. Otherwise return @items. */
void *worker_exchange(struct worker *worker, void *items, size_t *count);

#define worker_fetch(worker, list) \
	((list)->items = worker_exchange(worker, (list)->items, &(list)->count))

#endif
