// SPDX-License-Identifier: GPL-2.0-only
#include <fts.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/service/protocol.h"
#include "parcel.h"
#include "transfer.h"

/* The usual limit is lower than the most files of a request. */
static void allow_many_files(void)
{
	struct rlimit limit;

	if (!getrlimit(RLIMIT_NOFILE, &limit)) {
		limit.rlim_cur = limit.rlim_max;
		setrlimit(RLIMIT_NOFILE, &limit);
	}
}

/* The later file would replace the earlier one. */
static int refuse_repeated_name(const struct parcel *parcel, const struct parcel_file *file)
{
	for (const struct parcel_file *other = parcel->files; other < file; other++)
		if (!(parcel->heeds_case ? strcmp : strcasecmp)(other->remote, file->remote) &&
		    strcmp(other->local, file->local) != 0)
			return slcd_fail(-EEXIST, "%s and %s would both be stored as %s; send them apart, under different names",
					 other->local, file->local, file->remote);
	return 0;
}

/* The remote name is @prefix and then @own, a part of the local name. */
static int add_file(struct parcel *parcel, const char *local, const char *prefix, const char *own)
{
	const char *base = local_base_name(own), *after = base + strspn(base, "0123456789");
	size_t length = parcel->numbered && after != base && *after == '.' ? (size_t)(after - own) :
									     strlen(own);
	struct parcel_file *file;

	if (parcel->count == PROTOCOL_MAX_FILES)
		return slcd_fail(-E2BIG, "at most %d files go in one command", PROTOCOL_MAX_FILES);
	file = reallocarray(parcel->files, parcel->count + 1, sizeof(*file));
	if (!file)
		return slcd_no_memory();
	parcel->files = file;
	if (parcel->count == 1)
		allow_many_files();

	file += parcel->count++;
	*file = (struct parcel_file){ .local = strdup(local), .fd = local_open(local) };
	if (file->fd < 0)
		return file->fd;
	if (asprintf(&file->remote, "%s%.*s", prefix, (int)length, own) < 0)
		file->remote = NULL;
	return file->local && file->remote ? refuse_repeated_name(parcel, file) : slcd_no_memory();
}

static int by_name(const FTSENT **a, const FTSENT **b)
{
	return strverscmp((*a)->fts_name, (*b)->fts_name);
}

static int add_entry(struct parcel *parcel, FTS *walk, FTSENT *entry, const char *prefix,
		     size_t top_length)
{
	const char *own = entry->fts_path + top_length;

	if (entry->fts_info == FTS_DNR || entry->fts_info == FTS_ERR || entry->fts_info == FTS_NS)
		return slcd_fail(-entry->fts_errno, "%s: %s", entry->fts_path,
				 strerror(entry->fts_errno));
	if (entry->fts_level == FTS_ROOTLEVEL || entry->fts_info == FTS_DP)
		return 0;
	if (entry->fts_name[0] == '.' || entry->fts_name[entry->fts_namelen - 1] == '~') {
		ctl_warn("%s is hidden or a backup, and is left out", entry->fts_path);
		fts_set(walk, entry, FTS_SKIP);
	} else if (entry->fts_info == FTS_F) {
		return add_file(parcel, entry->fts_path, prefix, own + strspn(own, "/"));
	} else if (entry->fts_info != FTS_D) {
		ctl_warn("%s is not a regular file, and is left out", entry->fts_path);
	}
	return 0;
}

static int add_folder(struct parcel *parcel, const char *folder, const char *remote)
{
	char *const roots[] = { (char *)folder, NULL }, prefix[PATH_MAX];
	FTS *walk = fts_open(roots, FTS_LOGICAL, by_name);
	size_t before = parcel->count, top_length = strlen(folder);
	FTSENT *entry;
	int err = 0;

	if (!walk)
		return slcd_fail_errno("%s", folder);
	snprintf(prefix, sizeof(prefix), "%s%s", remote, *local_base_name(remote) ? "/" : "");
	while (top_length && folder[top_length - 1] == '/')
		top_length--;
	while (!err && (entry = fts_read(walk)))
		err = add_entry(parcel, walk, entry, prefix, top_length);
	fts_close(walk);
	if (!err && parcel->count == before)
		return slcd_fail(-ENOENT, "%s has no file to send", folder);
	return err;
}

int parcel_add(struct parcel *parcel, const char *local, const char *remote)
{
	struct stat st;

	if (strcmp(local, "-") != 0 && !stat(local, &st) && S_ISDIR(st.st_mode))
		return add_folder(parcel, local, remote);
	return add_file(parcel, local, remote, *local_base_name(remote) ? "" : local_base_name(local));
}

void parcel_free(struct parcel *parcel)
{
	for (size_t i = 0; i < parcel->count; i++) {
		if (parcel->files[i].fd >= 0)
			close(parcel->files[i].fd);
		free(parcel->files[i].local);
		free(parcel->files[i].remote);
	}
	free(parcel->files);
}
