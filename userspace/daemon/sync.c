// SPDX-License-Identifier: GPL-2.0-only
/*
 * Applying a display's manifest, once each time that it appears. That may take
 * several attempts, as when the card comes later. A file that is settled, by an
 * attempt or by a client's own change, is left alone from then on.
 */
#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "common/name-set.h"
#include "config/manifest.h"
#include "lib/service/protocol.h"
#include "lib/storage/storage.h"
#include "daemon.h"

/* The manifest's files, and as many of clients. */
#define MOST_SETTLED (2UL * PROTOCOL_MAX_FILES)

/* One for each display that was ever seen. */
struct stock {
	char id[NAME_MAX];
	ino_t appearance;
	/* The manifest has not been applied to its end. */
	bool due;
	/* A file whose card was missing, or "". */
	char waiting[SLCD_NAME_MAX];
	struct slcd_name_set settled;

	LIST_ENTRY(stock) link;
};

/* Guards the list and all of its members. It is never held during I/O. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static LIST_HEAD(, stock) stocks;

struct attempt {
	const char *id;
	struct smartlcd_storage *storage;
	char manifest[PATH_MAX];
	/* NULL if there is no manifest to apply. */
	struct smartlcd_upload *upload;
	char waiting[SLCD_NAME_MAX];
	unsigned int sent, unchanged, skipped, postponed;
};

static struct stock *find_stock(const char *id)
{
	struct stock *stock;

	LIST_FOREACH(stock, &stocks, link)
		if (!strcmp(stock->id, id))
			break;
	return stock;
}

static void reset_stock(struct stock *stock, bool due)
{
	slcd_name_set_clear(&stock->settled);
	stock->waiting[0] = '\0';
	stock->due = due;
}

bool sync_appeared(const char *id, ino_t appearance)
{
	struct stock *stock;
	bool is_new;

	pthread_mutex_lock(&lock);
	stock = find_stock(id);
	if (!stock) {
		stock = calloc(1, sizeof(*stock));
		if (stock) {
			slcd_copy_string(stock->id, sizeof(stock->id), id);
			LIST_INSERT_HEAD(&stocks, stock, link);
		}
	}
	is_new = stock && stock->appearance != appearance;
	if (is_new) {
		stock->appearance = appearance;
		reset_stock(stock, true);
	}
	pthread_mutex_unlock(&lock);
	return is_new;
}

static bool is_settled(const struct stock *stock, struct smartlcd_storage *storage, const char *name)
{
	return slcd_name_set_find(&stock->settled, name, slcd_ignores_case(storage, name)) >= 0;
}

void sync_settle(const char *id, struct smartlcd_storage *storage, const char *typed)
{
	char name[SLCD_NAME_MAX];
	struct stock *stock;

	if (slcd_parse_name(storage, typed, name) < 0)
		return;
	pthread_mutex_lock(&lock);
	stock = find_stock(id);
	/* Better a manifest that is not applied than a file that is reverted. */
	if (stock && stock->due && !is_settled(stock, storage, name) &&
	    (stock->settled.count == MOST_SETTLED ||
	     slcd_name_set_add(&stock->settled, name, slcd_ignores_case(storage, name), 0) < 0))
		reset_stock(stock, false);
	pthread_mutex_unlock(&lock);
}

static void drop_settled(struct attempt *attempt)
{
	struct smartlcd_upload *upload = attempt->upload;
	size_t count = upload->count;
	const struct stock *stock;

	pthread_mutex_lock(&lock);
	stock = find_stock(attempt->id);
	upload->count = 0;
	for (size_t i = 0; stock && stock->due && i < count; i++) {
		char name[SLCD_NAME_MAX];

		if (slcd_parse_name(attempt->storage, upload->files[i].name, name) < 0 ||
		    !is_settled(stock, attempt->storage, name))
			upload->files[upload->count++] = upload->files[i];
	}
	pthread_mutex_unlock(&lock);
}

static int count_file(void *context, const char *name, uint64_t size, uint32_t flags)
{
	struct attempt *attempt = context;

	if (flags & SMARTLCD_FILE_UNCHANGED) {
		attempt->unchanged++;
	} else {
		attempt->sent++;
		log_line("%s: sent %s, %llu bytes", attempt->id, name, (unsigned long long)size);
	}
	sync_settle(attempt->id, attempt->storage, name);
	return 0;
}

static int count_refusal(void *context, const char *name, int err)
{
	struct attempt *attempt = context;

	if (err == -ENOMEDIUM) {
		attempt->postponed++;
		slcd_copy_string(attempt->waiting, sizeof(attempt->waiting), name);
	} else {
		attempt->skipped++;
		log_line("%s", smartlcd_error());
		sync_settle(attempt->id, attempt->storage, name);
	}
	return 0;
}

static int run_upload(struct smartlcd_storage *storage, void *context)
{
	struct attempt *attempt = context;
	int err;

	if (!attempt->upload)
		return 0;
	attempt->storage = storage;
	drop_settled(attempt);
	err = slcd_storage_put_each(storage, attempt->upload, count_file, count_refusal, attempt);
	if (!err)
		log_line("%s: applied %s: %u sent, %u unchanged, %u skipped, %u left for a card",
			 attempt->id, attempt->manifest, attempt->sent, attempt->unchanged,
			 attempt->skipped, attempt->postponed);
	return err;
}

static int no_card(const struct attempt *attempt)
{
	return slcd_fail(-ENOMEDIUM, "%s: no card; the manifest is applied when one goes in",
			 attempt->id);
}

static int run_look_for_card(struct smartlcd_storage *storage, void *context)
{
	const struct attempt *attempt = context;

	return smartlcd_storage_check(storage, attempt->waiting, 0) == -ENOMEDIUM ? no_card(attempt) : 0;
}

static void skip_line(void *context)
{
	struct attempt *attempt = context;

	log_line("%s: %s", attempt->id, smartlcd_error());
	attempt->skipped++;
}

/* Nobody is watching, so one bad line or missing file does not keep the others back. */
static void load_manifest(struct attempt *attempt)
{
	struct manifest manifest __cleanup(manifest_free) = {};
	struct smartlcd_list *list __cleanup(drop_list) = NULL;
	const struct smartlcd_entry *entry;

	if (smartlcd_list_new(&list) || smartlcd_list_find(list, attempt->id, &entry) ||
	    manifest_find(entry, attempt->manifest))
		return;
	if (manifest_load(&manifest, attempt->manifest, skip_line, attempt) ||
	    smartlcd_upload_new(state_dir, &attempt->upload))
		log_line("%s: %s", attempt->id, smartlcd_error());

	for (size_t i = 0; attempt->upload && i < manifest.count; i++) {
		const struct manifest_file *file = &manifest.files[i];
		int fd __cleanup(slcd_drop_fd) = manifest_open_file(file, attempt->manifest);

		if (file->overrides)
			log_line(MANIFEST_OVERRIDE, attempt->manifest, file->line, file->remote,
				 file->overrides);
		if (fd < 0 || smartlcd_upload_add(attempt->upload, file->remote, fd))
			skip_line(attempt);
	}
}

static int run_attempt(struct job *job, struct attempt *attempt, bool due)
{
	int err = 0;

	job->context = attempt;
	/* That is cheap, unlike copying the manifest's files. */
	job->run = run_look_for_card;
	if (*attempt->waiting)
		err = queue_run(job);
	if (err)
		return err;

	attempt->waiting[0] = '\0';
	if (due)
		load_manifest(attempt);
	job->run = run_upload;
	if (attempt->upload || slcd_journal_exists(state_dir, job->id))
		err = queue_run(job);
	smartlcd_upload_free(attempt->upload);
	return !err && *attempt->waiting ? no_card(attempt) : err;
}

int sync_attempt(struct job *job)
{
	struct attempt attempt = { .id = job->id };
	struct stock *stock, before = {};
	int err;

	pthread_mutex_lock(&lock);
	stock = find_stock(job->id);
	if (stock)
		before = *stock;
	pthread_mutex_unlock(&lock);

	slcd_copy_string(attempt.waiting, sizeof(attempt.waiting), before.waiting);
	err = run_attempt(job, &attempt, before.due);
	job->context = NULL;

	pthread_mutex_lock(&lock);
	if (stock && stock->appearance == before.appearance) {
		slcd_copy_string(stock->waiting, sizeof(stock->waiting), attempt.waiting);
		if (!err)
			reset_stock(stock, false);
	}
	pthread_mutex_unlock(&lock);
	return err;
}
