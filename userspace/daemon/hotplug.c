// SPDX-License-Identifier: GPL-2.0-only
/* What the daemon does by itself: settle journals and apply manifests when displays appear. */
#include <libudev.h>
#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/queue.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "daemon.h"

#define FIRST_RETRY_S 1
#define CARD_RETRY_S 3
#define LONGEST_RETRY_S 60
/* Each attempt that gets as far as writing wears the flash. */
#define MOST_FAILED_WRITES 4

/* One for each display that has a thread at work on it. */
struct worker {
	char id[NAME_MAX];
	/* There is news since the thread last looked. */
	bool called;

	LIST_ENTRY(worker) link;
};

/* Guards the list and its members' flags. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t called = PTHREAD_COND_INITIALIZER;
static LIST_HEAD(, worker) workers;

static struct udev_monitor *monitor;

/* What a thread remembers from one attempt to the next. */
struct history {
	/* The same failure is logged only once. */
	char last_error[SLCD_ERROR_MAX];
	unsigned int failed_writes;
	int delay_s;
};

/* Return whether to try again. */
static bool work_once(const char *id, struct history *history)
{
	struct job job = { .id = id, .socket = -1 };
	int err = sync_attempt(&job);

	if (err && err != -ENODEV && strcmp(smartlcd_error(), history->last_error) != 0)
		log_line("%s", smartlcd_error());
	slcd_copy_string(history->last_error, SLCD_ERROR_MAX, err ? smartlcd_error() : "");
	if (err && (err != -ENOMEDIUM || job.pending) && job.wrote &&
	    ++history->failed_writes >= MOST_FAILED_WRITES) {
		log_line("%s: writing keeps failing, and is given up until the display is %s", id,
			 "plugged in again or a file command is run");
		return false;
	}
	history->delay_s = MIN(history->delay_s * 2 ?: FIRST_RETRY_S,
			       err == -ENOMEDIUM ? CARD_RETRY_S : LONGEST_RETRY_S);

	/* No event tells of a card going in, a claim ending, or udev granting access. */
	return err != -ENODEV && !stopping && (job.pending || err == -ENOMEDIUM || err == -EBUSY ||
					       err == -EACCES || err == -ETIMEDOUT);
}

static void *work(void *argument)
{
	struct worker *worker = argument;
	struct history history = {};
	bool again = false;

	pthread_mutex_lock(&lock);
	while (worker->called || again) {
		struct timespec until;

		worker->called = false;
		pthread_mutex_unlock(&lock);
		again = work_once(worker->id, &history);
		pthread_mutex_lock(&lock);

		clock_gettime(CLOCK_MONOTONIC, &until);
		until.tv_sec += history.delay_s;
		while (again && !worker->called)
			if (pthread_cond_clockwait(&called, &lock, CLOCK_MONOTONIC, &until))
				break;
	}
	LIST_REMOVE(worker, link);
	pthread_mutex_unlock(&lock);
	free(worker);
	return NULL;
}

static struct worker *get_worker(const char *id)
{
	struct worker *worker;

	LIST_FOREACH(worker, &workers, link)
		if (!strcmp(worker->id, id))
			return worker;

	worker = calloc(1, sizeof(*worker));
	if (!worker || start_thread(work, worker)) {
		free(worker);
		return NULL;
	}
	slcd_copy_string(worker->id, sizeof(worker->id), id);
	LIST_INSERT_HEAD(&workers, worker, link);
	return worker;
}

void hotplug_wake_worker(const char *id)
{
	struct worker *worker;

	pthread_mutex_lock(&lock);
	worker = get_worker(id);
	if (worker) {
		worker->called = true;
		pthread_cond_broadcast(&called);
	}
	pthread_mutex_unlock(&lock);
	if (!worker)
		log_line("%s: cannot start a thread; run 'smartlcdctl sync'", id);
}

/* Wake the worker of the display called @name, or with NULL of each, if it is ready. */
static void wake_ready(const char *name)
{
	struct smartlcd_list *list __cleanup(drop_list) = NULL;

	if (smartlcd_list_new(&list)) {
		log_line("%s", smartlcd_error());
		return;
	}
	for (size_t i = 0; i < smartlcd_list_count(list); i++) {
		const struct smartlcd_entry *entry = smartlcd_list_get(list, i);
		const char *id = smartlcd_entry_get(entry, SMARTLCD_FIELD_ID);
		struct stat directory;

		/* sysfs gives each new directory a number that it has not used before. */
		if ((!name || !strcmp(smartlcd_entry_get(entry, SMARTLCD_FIELD_NAME), name)) &&
		    !strcmp(smartlcd_entry_get(entry, SMARTLCD_FIELD_STATE), "ready") &&
		    !stat(smartlcd_entry_get(entry, SMARTLCD_FIELD_SYSPATH), &directory) &&
		    sync_appeared(id, directory.st_ino))
			hotplug_wake_worker(id);
	}
}

int hotplug_start(void)
{
	/* udevd's events come once the node has its group. Without udevd there are none. */
	const char *source = access("/run/udev/control", F_OK) ? "kernel" : "udev";

	monitor = udev_monitor_new_from_netlink(udev_new(), source);
	if (!monitor ||
	    udev_monitor_filter_add_match_subsystem_devtype(monitor, "smartlcd", NULL) < 0 ||
	    udev_monitor_enable_receiving(monitor) < 0)
		return slcd_fail_errno("cannot follow udev");
	wake_ready(NULL);
	return udev_monitor_get_fd(monitor);
}

void hotplug_event(void)
{
	struct udev_device *device = udev_monitor_receive_device(monitor);
	const char *action = device ? udev_device_get_action(device) : NULL;

	/* Events were dropped. */
	if (!device && errno == ENOBUFS)
		wake_ready(NULL);
	/* The driver sends "change" when a display has become ready. So does a change of role. */
	if (action && !strcmp(action, "change"))
		wake_ready(udev_device_get_sysname(device));
	udev_device_unref(device);
}
