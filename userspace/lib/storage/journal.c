// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The journal of one display: the record "journal", and the parts "journal.*".
 * Parts without a record mean nothing. The storage claim keeps out other writers.
 */
#include <dirent.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "storage.h"

#define RECORD "journal"
#define PART_PREFIX "journal."
#define RESCUED "rescued"

static int open_part(struct smartlcd_storage *storage, const char *part, int flags)
{
	char name[NAME_MAX];
	int fd;

	snprintf(name, sizeof(name), PART_PREFIX "%s", part);
	/* Truncating would also empty a rescued file, which is a link to the part. */
	if (flags & O_CREAT)
		unlinkat(storage->dir, name, 0);
	fd = openat(storage->dir, name, flags | O_CLOEXEC | O_NOFOLLOW, 0600);
	return fd < 0 ? slcd_fail_errno("%s/%s", storage->path, name) : fd;
}

int slcd_journal_create(struct smartlcd_storage *storage, const char *part)
{
	return open_part(storage, part, O_RDWR | O_CREAT | O_EXCL);
}

int slcd_journal_open(struct smartlcd_storage *storage, const char *part)
{
	return open_part(storage, part, O_RDWR);
}

static int delete_file(int dir, const char *name)
{
	return unlinkat(dir, name, 0);
}

/* What a power cut has left of a replacement counts as a part, and so goes with them. */
static int for_each_part(struct smartlcd_storage *storage, int (*action)(int dir, const char *name))
{
	DIR *dir = opendir(storage->path);
	const struct dirent *entry;
	int err = 0;

	if (!dir)
		return slcd_fail_errno("%s", storage->path);
	while (!err && (entry = readdir(dir)))
		if ((!strncmp(entry->d_name, PART_PREFIX, strlen(PART_PREFIX)) ||
		     !strncmp(entry->d_name, SLCD_TEMPORARY, strlen(SLCD_TEMPORARY))) &&
		    action(storage->dir, entry->d_name))
			err = slcd_fail_errno("%s/%s", storage->path, entry->d_name);
	closedir(dir);
	return err;
}

int slcd_journal_commit(struct smartlcd_storage *storage, const struct slcd_record *record)
{
	int err = for_each_part(storage, slcd_sync_file);
	char lines[sizeof(*record) + 1];

	if (!err && fsync(storage->dir))
		err = slcd_fail_errno("%s", storage->path);
	snprintf(lines, sizeof(lines), "%s\n%s\n%s\n", record->kind, record->step, record->name);
	return err ?: slcd_state_write(storage, RECORD, lines);
}

void slcd_journal_turn_back(struct smartlcd_storage *storage, struct slcd_record *record)
{
	slcd_copy_string(record->step, sizeof(record->step), STEP_ROLL_BACK);
	slcd_journal_commit(storage, record);
}

int slcd_journal_read(struct smartlcd_storage *storage, struct slcd_record *record)
{
	FILE *file __cleanup(slcd_drop_file) = NULL;
	int err = slcd_state_open(storage, RECORD, &file);

	if (err || !file)
		return err;
	if (slcd_state_line(storage, RECORD, file, record->kind, sizeof(record->kind)) != 1 ||
	    slcd_state_line(storage, RECORD, file, record->step, sizeof(record->step)) != 1 ||
	    slcd_state_line(storage, RECORD, file, record->name, sizeof(record->name)) != 1)
		return slcd_fail(-EBADMSG, "%s/" RECORD " is damaged; move it away", storage->path);
	return 1;
}

int slcd_journal_end(struct smartlcd_storage *storage)
{
	/* A record must never come back after a power cut that its parts did not survive. */
	if (unlinkat(storage->dir, RECORD, 0) ? errno != ENOENT : fsync(storage->dir))
		return slcd_fail_errno("cannot delete %s/" RECORD, storage->path);
	return for_each_part(storage, delete_file);
}

int slcd_journal_rescue(struct smartlcd_storage *storage, const char *part, const char *name,
			char *path)
{
	char from[NAME_MAX], to[NAME_MAX], plain[128];
	int ret;

	slcd_copy_string(plain, sizeof(plain), name);
	for (char *slash = strchr(plain, '/'); slash; slash = strchr(slash, '/'))
		*slash = '_';
	snprintf(from, sizeof(from), PART_PREFIX "%s", part);
	mkdirat(storage->dir, RESCUED, 0700);

	/* A link, so that the journal stays whole until it is ended. */
	for (long long stamp = time(NULL);; stamp++) {
		snprintf(to, sizeof(to), RESCUED "/%lld-%s", stamp, plain);
		ret = linkat(storage->dir, from, storage->dir, to, 0);
		if (!ret || errno != EEXIST)
			break;
	}
	if (ret || slcd_sync_file(storage->dir, to) || slcd_sync_file(storage->dir, RESCUED) ||
	    snprintf(path, PATH_MAX, "%s/%s", storage->path, to) < 0)
		return slcd_fail_errno("cannot create %s/%s", storage->path, to);
	return 0;
}

int slcd_journal_keep_found(struct smartlcd_storage *storage, const char *name)
{
	char path[PATH_MAX];
	int err = slcd_journal_rescue(storage, PART_FOUND, name, path);

	if (!err)
		slcd_format(storage->notice, sizeof(storage->notice),
			    "%s was neither version of an interrupted transfer, and is kept as %s",
			    name, path);
	return err;
}

int slcd_journal_hand_over(struct smartlcd_storage *storage, const char *name, const char *medium)
{
	char new[PATH_MAX], old[PATH_MAX] = "";
	int err = slcd_journal_rescue(storage, PART_NEW, name, new);

	if (!err && !faccessat(storage->dir, PART_PREFIX PART_OLD, F_OK, 0))
		err = slcd_journal_rescue(storage, PART_OLD, name, old);
	if (err)
		return err;
	slcd_format(storage->notice, sizeof(storage->notice),
		    "this seems to be another %s than that of an interrupted transfer, and is left as it is. The first may be damaged: its new %s is kept as %s%s%s",
		    medium, name, new, *old ? " and the old as " : "", old);
	return slcd_journal_end(storage);
}

const char *smartlcd_storage_notice(const struct smartlcd_storage *storage)
{
	return *storage->notice ? storage->notice : NULL;
}

bool slcd_journal_exists(const char *state_dir, const char *id)
{
	const struct dirent *entry;
	char path[PATH_MAX];
	bool found = false;
	DIR *dir;

	snprintf(path, sizeof(path), "%s/%s", state_dir, id);
	dir = opendir(path);
	if (!dir)
		return errno != ENOENT;
	while (!found && (entry = readdir(dir)))
		found = !strncmp(entry->d_name, RECORD, strlen(RECORD));
	closedir(dir);
	return found;
}

int smartlcd_storage_pending(struct smartlcd_storage *storage)
{
	return storage->dir >= 0 && !faccessat(storage->dir, RECORD, F_OK, 0);
}
