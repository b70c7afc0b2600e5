// SPDX-License-Identifier: GPL-2.0-only
#include <fcntl.h>
#include <fts.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "lib/service/protocol.h"
#include "file-list.h"
#include "transfer.h"

/* A process may usually have 1024 files open, so only the first few stay so. */
#define MOST_KEPT_OPEN 32

/* The later file would replace the earlier one. */
static int refuse_repeated_name(struct file_list *list, const struct listed_file *file)
{
	ssize_t first = slcd_name_set_add(&list->remotes, file->remote, !list->heeds_case,
					  file - list->files);

	if (first < 0)
		return (int)first;
	if (strcmp(list->files[first].local, file->local) != 0)
		return slcd_fail(-EEXIST, "%s and %s would both be stored as %s; send them apart, under different names",
				 list->files[first].local, file->local, file->remote);
	return 0;
}

/* It is not if it is a conversion, or a copy of what a pipe gave. */
static bool is_file_at(int fd, const char *path)
{
	struct stat opened, named;

	return strcmp(path, "-") != 0 && !fstat(fd, &opened) && !stat(path, &named) &&
	       opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
}

static int spool(struct file_list *list, struct listed_file *file, int fd)
{
	struct slcd_span content;
	int err = slcd_span_of_file(&content, fd);

	if (err)
		return err;
	if (list->spool.fd < 0)
		list->spool.fd = local_temporary_file();
	if (list->spool.fd < 0)
		return list->spool.fd;
	file->copy = (struct slcd_span){ list->spool.fd, list->spool.size, content.size };
	list->spool.size += content.size;
	return slcd_span_copy(&content, file->copy.fd, file->copy.offset);
}

int file_list_keep(struct file_list *list, struct listed_file *file, int fd)
{
	int err;

	if (file - list->files < MOST_KEPT_OPEN) {
		slcd_drop_fd(&file->fd);
		file->fd = fd;
		return 0;
	}
	file->spooled = !is_file_at(fd, file->local);
	err = file->spooled ? spool(list, file, fd) : 0;
	close(fd);
	return err;
}

int file_list_open(const struct listed_file *file)
{
	int fd, err;

	if (file->fd >= 0) {
		fd = fcntl(file->fd, F_DUPFD_CLOEXEC, 0);
		return fd < 0 ? slcd_fail_errno("%s", file->local) : fd;
	}
	if (!file->spooled)
		return local_open(file->local);
	fd = local_temporary_file();
	err = fd < 0 ? 0 : slcd_span_copy(&file->copy, fd, 0);
	if (err)
		close(fd);
	return err ?: fd;
}

/* The remote name is @prefix and then @own, a part of the local name. */
static int add_file(struct file_list *list, const char *local, const char *prefix, const char *own)
{
	const char *base = local_base_name(own), *after = base + strspn(base, "0123456789");
	size_t length = list->numbered && after != base && *after == '.' ? (size_t)(after - own) :
									     strlen(own);
	struct listed_file *file;
	int fd;

	if (list->count == PROTOCOL_MAX_FILES)
		return slcd_fail(-E2BIG, "at most %d files go in one command", PROTOCOL_MAX_FILES);
	file = slcd_grow(list->files, list->count, sizeof(*file));
	if (!file)
		return slcd_no_memory();
	list->files = file;

	file += list->count++;
	*file = (struct listed_file){ .local = strdup(local), .fd = -1 };
	if (asprintf(&file->remote, "%s%.*s", prefix, (int)length, own) < 0)
		file->remote = NULL;
	if (!file->local || !file->remote)
		return slcd_no_memory();
	fd = local_open(local);
	return fd < 0 ? fd : file_list_keep(list, file, fd) ?: refuse_repeated_name(list, file);
}

static int by_name(const FTSENT **a, const FTSENT **b)
{
	return strverscmp((*a)->fts_name, (*b)->fts_name);
}

static int add_entry(struct file_list *list, FTS *walk, FTSENT *entry, const char *prefix,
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
		return add_file(list, entry->fts_path, prefix, own + strspn(own, "/"));
	} else if (entry->fts_info != FTS_D) {
		ctl_warn("%s is not a regular file, and is left out", entry->fts_path);
	}
	return 0;
}

static int add_folder(struct file_list *list, const char *folder, const char *remote)
{
	char *const roots[] = { (char *)folder, NULL }, prefix[PATH_MAX];
	FTS *walk = fts_open(roots, FTS_LOGICAL, by_name);
	size_t before = list->count, top_length = strlen(folder);
	FTSENT *entry;
	int err = 0;

	if (!walk)
		return slcd_fail_errno("%s", folder);
	snprintf(prefix, sizeof(prefix), "%s%s", remote, *local_base_name(remote) ? "/" : "");
	while (top_length && folder[top_length - 1] == '/')
		top_length--;
	while (!err && (entry = fts_read(walk)))
		err = add_entry(list, walk, entry, prefix, top_length);
	fts_close(walk);
	if (!err && list->count == before)
		return slcd_fail(-ENOENT, "%s has no file to send", folder);
	return err;
}

int file_list_add(struct file_list *list, const char *local, const char *remote)
{
	struct stat st;

	if (strcmp(local, "-") != 0 && !stat(local, &st) && S_ISDIR(st.st_mode))
		return add_folder(list, local, remote);
	return add_file(list, local, remote, *local_base_name(remote) ? "" : local_base_name(local));
}

void file_list_free(struct file_list *list)
{
	for (size_t i = 0; i < list->count; i++) {
		slcd_drop_fd(&list->files[i].fd);
		free(list->files[i].local);
		free(list->files[i].remote);
	}
	free(list->files);
	slcd_name_set_clear(&list->remotes);
	slcd_drop_fd(&list->spool.fd);
}
