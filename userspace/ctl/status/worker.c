// SPDX-License-Identifier: GPL-2.0-only
/* A thread that collects a list again and again. */
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <time.h>

#include "worker.h"

#define FIRST_RESULT_MS	200
/* A router can have a million routes. A dear list is renewed less often. */
#define REST_PER_WORK	100
#define LONGEST_REST_MS	60000

static int64_t work_ms(void)
{
	struct timespec used;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
	return (int64_t)used.tv_sec * 1000 + used.tv_nsec / 1000000;
}

static void *keep_collecting(void *argument)
{
	struct worker *worker = argument;

	/* The first round also starts libraries. */
	for (bool first = true;; first = false) {
		int64_t start_ms = work_ms(), rest_ms;
		size_t count = 0;
		void *items = worker->collect(&count);

		pthread_mutex_lock(&worker->lock);
		free(worker->items);
		worker->items = items;
		worker->count = count;
		worker->is_fresh = true;
		pthread_cond_signal(&worker->collected);
		pthread_mutex_unlock(&worker->lock);

		rest_ms = first ? 0 : (work_ms() - start_ms) * REST_PER_WORK;
		poll(NULL, 0, (int)MIN(MAX(rest_ms, worker->period_ms), LONGEST_REST_MS));
	}
	return NULL;
}

int worker_start(struct worker *worker)
{
	int64_t until_ms = slcd_now_ms() + FIRST_RESULT_MS;
	struct timespec until = { until_ms / 1000, until_ms % 1000 * 1000000 };
	pthread_t thread;
	int err;

	pthread_mutex_init(&worker->lock, NULL);
	pthread_cond_init(&worker->collected, NULL);
	err = pthread_create(&thread, NULL, keep_collecting, worker);
	if (err)
		return slcd_fail(-err, "cannot start a thread: %s", strerror(err));
	pthread_detach(thread);

	pthread_mutex_lock(&worker->lock);
	while (!worker->is_fresh && !err)
		err = pthread_cond_clockwait(&worker->collected, &worker->lock, CLOCK_MONOTONIC, &until);
	pthread_mutex_unlock(&worker->lock);
	return 0;
}

void *worker_exchange(struct worker *worker, void *items, size_t *count)
{
	pthread_mutex_lock(&worker->lock);
	if (worker->is_fresh) {
		free(items);
		items = worker->items;
		*count = worker->count;
		worker->items = NULL;
		worker->is_fresh = false;
	}
	pthread_mutex_unlock(&worker->lock);
	return items;
}
