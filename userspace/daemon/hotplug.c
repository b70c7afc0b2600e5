// SPDX-License-Identifier: GPL-2.0-only
/* What the daemon does by itself: settle journals and apply manifests when displays appear. */
#include <libudev.h>
#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/queue.h>
#include <time.h>
#include <unistd.h>

#include "config/manifest.h"
#include "lib/storage/storage.h"
#include "daemon.h"

#define FIRST_RETRY_S 1
#define LONGEST_RETRY_S 60
/* Each attempt that gets as far as writing wears the flash. */
#define MOST_FAILED_WRITES 4

/* One for each display that has a thread attending to it. */
struct attendant {
	char id[NAME_MAX];
	/* There is news since the thread last looked. */
	bool called;
	bool sync;

	LIST_ENTRY(attendant) link;
};

/* Guards the list and its members' flags. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t called = PTHREAD_COND_INITIALIZER;
static LIST_HEAD(, attendant) attendants;

static struct udev_monitor *monitor;

struct sync {
	const char *id;
	char manifest[PATH_MAX];
	/* NULL if there is no manifest to apply. */
	struct smartlcd_upload *upload;
	unsigned int sent, unchanged, skipped;
};

static int count_file(void *context, const char *name, uint64_t size, uint32_t flags)
{
	struct sync *sync = context;

	if (flags & SMARTLCD_FILE_UNCHANGED) {
		sync->unchanged++;
	} else {
		sync->sent++;
		log_line("%s: sent %s, %llu bytes", sync->id, name, (unsigned long long)size);
	}
	return 0;
}

static int run_sync(struct smartlcd_storage *storage, void *context)
{
	struct sync *sync = context;
	int err = sync->upload ? smartlcd_storage_put(storage, sync->upload, count_file, sync) : 0;

	if (!err && sync->upload)
		log_line("%s: applied %s: %u sent, %u unchanged, %u skipped", sync->id,
			 sync->manifest, sync->sent, sync->unchanged, sync->skipped);
	return err;
}

static int find_manifest(struct sync *sync)
{
	const struct smartlcd_entry *entry;
	struct smartlcd_list *list;
	int err = smartlcd_list_new(&list);

	if (err)
		return err;
	err = smartlcd_list_find(list, sync->id, &entry);
	if (!err)
		err = manifest_find(entry, sync->manifest);
	smartlcd_list_free(list);
	return err;
}

/* Nobody is watching, so one missing file does not keep the others back. */
static void load_manifest(struct sync *sync)
{
	struct manifest manifest = {};

	if (find_manifest(sync))
		return;
	if (manifest_load(&manifest, sync->manifest) ||
	    smartlcd_upload_new(state_dir, &sync->upload))
		log_line("%s: %s", sync->id, smartlcd_error());

	for (size_t i = 0; sync->upload && i < manifest.count; i++) {
		const struct manifest_file *file = &manifest.files[i];
		int fd = manifest_open_file(file, sync->manifest);

		if (file->overrides)
			log_line(MANIFEST_OVERRIDE, sync->manifest, file->line, file->remote,
				 file->overrides);
		if (fd < 0 || smartlcd_upload_add(sync->upload, file->remote, fd)) {
			log_line("%s: %s", sync->id, smartlcd_error());
			sync->skipped++;
		}
		if (fd >= 0)
			close(fd);
	}
	manifest_free(&manifest);
}

/* What a thread remembers from one attempt to the next. */
struct history {
	/* The same failure is logged only once. */
	int last_err;
	unsigned int failed_writes;
};

/* Return whether to try again. */
static bool attend_once(const char *id, bool with_manifest, struct history *history)
{
	struct sync sync = { .id = id };
	struct job job = { .id = id, .socket = -1, .run = run_sync, .context = &sync };
	int err;

	if (with_manifest)
		load_manifest(&sync);
	if (!sync.upload && !slcd_journal_exists(state_dir, id))
		return false;
	err = queue_run(&job);
	smartlcd_upload_free(sync.upload);
	if (err && err != history->last_err && err != -ENODEV)
		log_line("%s", smartlcd_error());
	history->last_err = err;
	if (err && job.wrote && ++history->failed_writes >= MOST_FAILED_WRITES) {
		log_line("%s: writing keeps failing, and is given up until the display is %s", id,
			 "plugged in again or a file command is run");
		return false;
	}

	/* No event tells of a card going in, a claim ending, or udev granting access. */
	return err != -ENODEV && !stopping &&
	       (job.pending || err == -EBUSY || err == -EACCES || err == -ETIMEDOUT);
}

static void *attend(void *argument)
{
	struct attendant *attendant = argument;
	struct history history = {};
	int delay = FIRST_RETRY_S;
	bool again = false;

	pthread_mutex_lock(&lock);
	while (attendant->called || again) {
		bool sync = attendant->sync;
		struct timespec until;

		attendant->called = false;
		attendant->sync = false;
		pthread_mutex_unlock(&lock);
		again = attend_once(attendant->id, sync, &history);
		pthread_mutex_lock(&lock);
		if (!again)
			continue;

		attendant->sync |= sync;
		clock_gettime(CLOCK_MONOTONIC, &until);
		until.tv_sec += delay;
		delay = MIN(delay * 2, LONGEST_RETRY_S);
		while (!attendant->called)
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

void hotplug_attend(const char *id, bool sync)
{
	struct attendant *attendant;

	pthread_mutex_lock(&lock);
	attendant = get_attendant(id);
	if (attendant) {
		attendant->called = true;
		attendant->sync |= sync;
		pthread_cond_broadcast(&called);
	}
	pthread_mutex_unlock(&lock);
	if (!attendant)
		log_line("%s: cannot start a thread; run 'smartlcdctl sync'", id);
}

/* Attend to the display called @name, or with NULL to all, if it is ready. */
static void attend_ready(const char *name)
{
	struct smartlcd_list *list;

	if (smartlcd_list_new(&list)) {
		log_line("%s", smartlcd_error());
		return;
	}
	for (size_t i = 0; i < smartlcd_list_count(list); i++) {
		const struct smartlcd_entry *entry = smartlcd_list_get(list, i);

		if ((!name || !strcmp(smartlcd_entry_get(entry, SMARTLCD_FIELD_NAME), name)) &&
		    !strcmp(smartlcd_entry_get(entry, SMARTLCD_FIELD_STATE), "ready"))
			hotplug_attend(smartlcd_entry_get(entry, SMARTLCD_FIELD_ID), true);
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
	/* The driver sends "change" whenever a display has become ready. */
	if (action && !strcmp(action, "change"))
		attend_ready(udev_device_get_sysname(device));
	udev_device_unref(device);
}
