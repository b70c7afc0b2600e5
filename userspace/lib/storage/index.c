// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The names that this host has uploaded to a module that cannot list its files,
 * one a line. Cards get swapped and edited elsewhere, so the module is always
 * asked whether a file is there and how large it is.
 *
 * A change is appended to a second file, as "+NAME" or "-NAME". That is merged
 * into the index once it is the larger of the two, so a change costs the same
 * however many files there are. Merging it twice does no harm.
 */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>

#include "common/name-set.h"
#include "storage.h"

#define INDEX "index"
#define CHANGES "index-changes"
#define LEAST_TO_MERGE 4096

struct entry {
	char *name;
	bool present;
};

struct index {
	struct entry *entries;
	size_t count;
	/* Each name's place among the entries, until they are sorted. */
	struct slcd_name_set places;
};

static void drop_index(struct index *index)
{
	for (size_t i = 0; i < index->count; i++)
		free(index->entries[i].name);
	free(index->entries);
	slcd_name_set_clear(&index->places);
}

static int note(struct smartlcd_storage *storage, struct index *index, const char *name,
		bool present)
{
	ssize_t place = slcd_name_set_add(&index->places, name, slcd_ignores_case(storage, name),
					  index->count);
	struct entry *entry;

	if (place < 0)
		return (int)place;
	if ((size_t)place == index->count) {
		entry = slcd_grow(index->entries, index->count, sizeof(*entry));
		if (!entry)
			return slcd_no_memory();
		index->entries = entry;
		index->count++;
	}

	/* A file keeps the spelling that it was created with. */
	entry = &index->entries[place];
	if (!entry->present) {
		free(entry->name);
		entry->name = strdup(name);
	}
	entry->present = present;
	return entry->name ? 0 : slcd_no_memory();
}

static int read_names(struct smartlcd_storage *storage, struct index *index)
{
	FILE *file __cleanup(slcd_drop_file) = NULL;
	int ret = slcd_state_open(storage, INDEX, &file);
	char line[SLCD_NAME_MAX];

	while (!ret && file && (ret = slcd_state_line(storage, INDEX, file, line, sizeof(line))) > 0)
		ret = note(storage, index, line, true);
	return ret;
}

static int read_changes(struct smartlcd_storage *storage, struct index *index)
{
	FILE *file __cleanup(slcd_drop_file) = NULL;
	int ret = slcd_state_open_log(storage, CHANGES, &file);
	char line[1 + SLCD_NAME_MAX];

	while (!ret && file && (ret = slcd_state_line(storage, CHANGES, file, line, sizeof(line))) > 0)
		ret = *line == '+' || *line == '-' ? note(storage, index, line + 1, *line == '+') :
						     slcd_state_damaged(storage, CHANGES);
	return ret;
}

static int by_name(const void *a, const void *b)
{
	return strcmp(((const struct entry *)a)->name, ((const struct entry *)b)->name);
}

static int load(struct smartlcd_storage *storage, struct index *index)
{
	int err = read_names(storage, index) ?: read_changes(storage, index);

	if (!err && index->count)
		qsort(index->entries, index->count, sizeof(*index->entries), by_name);
	return err;
}

static int merge(struct smartlcd_storage *storage)
{
	struct index index __cleanup(drop_index) = {};
	int err = load(storage, &index);
	char *lines = NULL;
	size_t size;
	FILE *new;

	if (err)
		return err;
	new = open_memstream(&lines, &size);
	if (!new)
		return slcd_no_memory();
	for (size_t i = 0; i < index.count; i++)
		if (index.entries[i].present)
			fprintf(new, "%s\n", index.entries[i].name);
	err = ferror(new) | fclose(new) ? slcd_no_memory() : slcd_state_write(storage, INDEX, lines);
	free(lines);
	return err ?: slcd_state_write(storage, CHANGES, "");
}

static off_t size_of(const struct smartlcd_storage *storage, const char *name)
{
	struct stat st;

	return fstatat(storage->dir, name, &st, AT_SYMLINK_NOFOLLOW) ? 0 : st.st_size;
}

int slcd_index_set(struct smartlcd_storage *storage, const char *name, bool present)
{
	FILE *index __cleanup(slcd_drop_file) = NULL;
	char line[1 + SLCD_NAME_MAX + 1];
	int err;

	if (!storage->unlistable || !strcmp(name, SLCD_WHOLE))
		return 0;
	snprintf(line, sizeof(line), "%c%s\n", present ? '+' : '-', name);
	/* An index of a later version may have no use for these lines. */
	if (!storage->index_changed) {
		err = slcd_state_open(storage, INDEX, &index);
		if (err)
			return err;
	}
	err = slcd_state_append(storage, CHANGES, line);
	if (err)
		return err;
	storage->index_changed = true;
	return size_of(storage, CHANGES) > MAX(size_of(storage, INDEX), LEAST_TO_MERGE) ?
	       merge(storage) : 0;
}

int slcd_index_flush(struct smartlcd_storage *storage)
{
	return storage->index_changed ? slcd_sync_file(storage->dir, CHANGES) : 0;
}

int slcd_index_list(struct smartlcd_storage *storage, smartlcd_file_fn each, void *context)
{
	struct index index __cleanup(drop_index) = {};
	int ret = load(storage, &index);

	for (size_t i = 0; ret >= 0 && i < index.count; i++) {
		char name[SLCD_NAME_MAX];
		uint64_t size = 0;

		if (!index.entries[i].present)
			continue;
		ret = storage->backend->parse_name(storage, index.entries[i].name, name);
		if (ret >= 0)
			ret = storage->backend->size(storage, name, &size);
		if (!ret)
			ret = each(context, name, size, 0);
		/* A missing card must not hide the files of another volume. */
		if (ret == -ENOENT || (ret == -ENOMEDIUM && storage->backend->volumes[1]))
			ret = 0;
	}
	return MIN(ret, 0);
}
