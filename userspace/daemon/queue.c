// SPDX-License-Identifier: GPL-2.0-only
/* Taking turns at a display. */
#include <poll.h>
#include <pthread.h>
#include <string.h>
#include <sys/queue.h>
#include <time.h>

#include "lib/service/protocol.h"
#include "daemon.h"

#define CANCEL_CHECK_NS 200000000L
#define NS_PER_SECOND 1000000000L
#define PROGRESS_INTERVAL_MS 100

struct ticket {
	struct job *job;
	bool running;
	enum smartlcd_phase phase;
	int64_t reported_ms;

	TAILQ_ENTRY(ticket) link;
};

/* Guards the list and each ticket's running flag. It is never held during I/O. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t turn_passed = PTHREAD_COND_INITIALIZER;
/* In order of arrival. A display's queue is the tickets that have its ID. */
static TAILQ_HEAD(, ticket) tickets = TAILQ_HEAD_INITIALIZER(tickets);

static bool cancelled(const struct job *job)
{
	struct pollfd client = { .fd = job->socket, .events = POLLRDHUP };

	return stopping || poll(&client, 1, 0) > 0;
}

static bool same_queue(const struct ticket *a, const struct ticket *b)
{
	return !strcmp(a->job->id, b->job->id);
}

/*
 * Prefer another user to the one who had the last turn, and else another
 * process, so that many requests from one of them do not keep the rest waiting.
 */
static void pass_turn(const struct ticket *last)
{
	struct ticket *ticket, *best = NULL;
	int best_rank = -1;

	TAILQ_FOREACH(ticket, &tickets, link) {
		int rank = 2 * (ticket->job->owner.uid != last->job->owner.uid) +
			   (ticket->job->owner.pid != last->job->owner.pid);

		if (same_queue(ticket, last) && rank > best_rank) {
			best = ticket;
			best_rank = rank;
		}
	}
	if (best)
		best->running = true;
	pthread_cond_broadcast(&turn_passed);
}

static void wait_for_turn(struct ticket *mine)
{
	const struct ticket *ticket;

	pthread_mutex_lock(&lock);
	mine->running = true;
	TAILQ_FOREACH(ticket, &tickets, link)
		mine->running &= !same_queue(ticket, mine);
	TAILQ_INSERT_TAIL(&tickets, mine, link);

	while (!mine->running && !cancelled(mine->job)) {
		struct timespec until;

		clock_gettime(CLOCK_MONOTONIC, &until);
		until.tv_nsec += CANCEL_CHECK_NS;
		until.tv_sec += until.tv_nsec / NS_PER_SECOND;
		until.tv_nsec %= NS_PER_SECOND;
		pthread_cond_clockwait(&turn_passed, &lock, CLOCK_MONOTONIC, &until);
	}
	pthread_mutex_unlock(&lock);
}

static void leave(struct ticket *mine)
{
	pthread_mutex_lock(&lock);
	TAILQ_REMOVE(&tickets, mine, link);
	if (mine->running)
		pass_turn(mine);
	pthread_mutex_unlock(&lock);
}

static int progress(void *context, const char *name, enum smartlcd_phase phase, uint64_t done,
		    uint64_t total)
{
	const struct message message = {
		.type = MESSAGE_PROGRESS, .code = phase, .value = done, .total = total, .name = name,
	};
	struct ticket *ticket = context;
	int64_t now = slcd_now_ms();

	ticket->job->wrote |= phase == SMARTLCD_PHASE_WRITE || phase == SMARTLCD_PHASE_ROLL_BACK;
	if (ticket->job->socket >= 0 && (phase != ticket->phase || !done || done == total ||
					 now - ticket->reported_ms >= PROGRESS_INTERVAL_MS)) {
		/* A client that does not read only misses these. */
		message_send(ticket->job->socket, &message, -1, MSG_DONTWAIT);
		ticket->phase = phase;
		ticket->reported_ms = now;
	}
	return cancelled(ticket->job);
}

static int take_turn(struct ticket *ticket)
{
	struct smartlcd_display *display = NULL;
	struct smartlcd_storage *storage = NULL;
	struct job *job = ticket->job;
	int ret = smartlcd_display_open(job->id, &display);

	if (!ret)
		ret = smartlcd_storage_open(display, state_dir, &storage);
	if (!ret) {
		bool was_pending = smartlcd_storage_pending(storage);

		smartlcd_storage_set_progress(storage, progress, ticket);
		ret = smartlcd_storage_recover(storage);
		if (smartlcd_storage_notice(storage))
			log_line("%s: %s", job->id, smartlcd_storage_notice(storage));
		if (!ret && was_pending)
			log_line("%s: settled an interrupted transfer", job->id);
		if (!ret)
			ret = job->run(storage, job->context);
		job->pending = smartlcd_storage_pending(storage);
	}
	smartlcd_storage_close(storage);
	smartlcd_display_close(display);
	return ret;
}

int queue_run(struct job *job)
{
	struct ticket ticket = { .job = job };
	int ret;

	job->pending = false;
	job->wrote = false;
	wait_for_turn(&ticket);
	/* A wait ends early only through cancelling, which is never taken back. */
	ret = cancelled(job) ? slcd_fail(-EINTR, "interrupted") : take_turn(&ticket);
	leave(&ticket);
	return ret;
}

bool queue_all_idle(void)
{
	bool idle;

	pthread_mutex_lock(&lock);
	idle = TAILQ_EMPTY(&tickets);
	pthread_mutex_unlock(&lock);
	return idle;
}
