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

/* One for each display that has a thread attending to it. */
struct attendant {
	char id[NAME_MAX];
	/* There is news since the thread last looked. */
	bool called;

	LIST_ENTRY(attendant) link;
};

/* Guards the list and its members' flags. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t called = PTHREAD_COND_INITIALIZER;
static LIST_HEAD(, attendant) attendants;

static struct udev_monitor *monitor;

/* What a thread remembers from one attempt to the next. */
struct history {
	/* The same failure is logged only once. */
	char last_error[SLCD_ERROR_MAX];
	unsigned int failed_writes;
	int delay_s;
};

/* Return whether to try again. */
static bool attend_once(const char *id, struct history *history)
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

static void *attend(void *argument)
{
	struct attendant *attendant = argument;
	struct history history = {};
	bool again = false;

	pthread_mutex_lock(&lock);
	while (attendant->called || again) {
		struct timespec until;

		attendant->called = false;
		pthread_mutex_unlock(&lock);
		again = attend_once(attendant->id, &history);
		pthread_mutex_lock(&lock);

		clock_gettime(CLOCK_MONOTONIC, &until);
		until.tv_sec += history.delay_s;
		while (again && !attendant->called)
			if (pthread_cond_clockwait(&called, &lock, CLOCK_MONOTONIC, &until))
				break;
	}
	LIST_REMOVE(attendant, link);
	pthread_mutex_unlock(&lock);
	free(attendant);
	return NULL;
}

static struct attendant *get_attendant(const char *id)
{
	struct attendant *attendant;

	LIST_FOREACH(attendant, &attendants, link)
		if (!strcmp(attendant->id, id))
			return attendant;

	attendant = calloc(1, sizeof(*attendant));
	if (!attendant || start_thread(attend, attendant)) {
		free(attendant);
		return NULL;
	}
	slcd_copy_string(attendant->id, sizeof(attendant->id), id);
	LIST_INSERT_HEAD(&attendants, attendant, link);
	return attendant;
}

void hotplug_attend(const char *id)
{
	struct attendant *attendant;

	pthread_mutex_lock(&lock);
	attendant = get_attendant(id);
	if (attendant) {
		attendant->called = true;
		pthread_cond_broadcast(&called);
	}
	pthread_mutex_unlock(&lock);
	if (!attendant)
		log_line("%s: cannot start a thread; run 'smartlcdctl sync'", id);
}

/* Attend to the display called @name, or with NULL to all, if it has become ready. */
static void attend_ready(const char *name)
{
	struct smartlcd_list *list;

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
			hotplug_attend(id);
	}
	smartlcd_list_free(list);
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
	attend_ready(NULL);
	return udev_monitor_get_fd(monitor);
}

void hotplug_event(void)
{
	struct udev_device *device = udev_monitor_receive_device(monitor);
	const char *action = device ? udev_device_get_action(device) : NULL;

	/* Events were dropped. */
	if (!device && errno == ENOBUFS)
		attend_ready(NULL);
	/* The driver sends "change" when a display has become ready. So does a change of role. */
	if (action && !strcmp(action, "change"))
		attend_ready(udev_device_get_sysname(device));
	udev_device_unref(device);
}
