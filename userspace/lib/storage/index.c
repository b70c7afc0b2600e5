// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The names that this host has uploaded to a module that cannot list its files,
 * one a line. Cards get swapped and edited elsewhere, so the module is always
 * asked whether a file is there and how large it is.
 */
#include <stdlib.h>
#include <string.h>

#include "storage.h"

#define INDEX "index"

/* Copy @old to @new in order, with or without @name. Return whether that changed anything. */
static int merge(struct smartlcd_storage *storage, FILE *old, FILE *new, const char *name,
		 bool present)
{
	char line[SLCD_NAME_MAX];
	bool to_add = present, found = false;
	int ret = 0;

	while (old && (ret = slcd_state_line(storage, INDEX, old, line, sizeof(line))) > 0) {
		if (slcd_same_name(storage, line, name)) {
			found = true;
			continue;
		}
		if (to_add && strcmp(name, line) < 0) {
			fprintf(new, "%s\n", name);
			to_add = false;
		}
		fprintf(new, "%s\n", line);
	}
	if (to_add)
		fprintf(new, "%s\n", name);
	return ret < 0 ? ret : found != present;
}

int slcd_index_set(struct smartlcd_storage *storage, const char *name, bool present)
{
	char *lines = NULL;
	FILE *old __cleanup(slcd_drop_file) = NULL, *new;
	size_t size;
	int ret;

	if (!storage->unlistable || !strcmp(name, SLCD_WHOLE))
		return 0;
	ret = slcd_state_open(storage, INDEX, &old);
	if (ret)
		return ret;
	new = open_memstream(&lines, &size);
	ret = new ? merge(storage, old, new, name, present) : slcd_no_memory();
	if (new && (ferror(new) | fclose(new)))
		ret = slcd_no_memory();
	if (ret > 0)
		ret = slcd_state_write(storage, INDEX, lines);
	free(lines);
	return ret;
}

int slcd_index_list(struct smartlcd_storage *storage, smartlcd_file_fn each, void *context)
{
	char line[SLCD_NAME_MAX], name[SLCD_NAME_MAX];
	FILE *file __cleanup(slcd_drop_file) = NULL;
	int ret = slcd_state_open(storage, INDEX, &file);

	if (ret || !file)
		return ret;
	while ((ret = slcd_state_line(storage, INDEX, file, line, sizeof(line))) > 0) {
		uint64_t size = 0;

		ret = storage->backend->parse_name(storage, line, name);
		if (ret >= 0)
			ret = storage->backend->size(storage, name, &size);
		if (!ret)
			ret = each(context, name, size, 0);
		/* A missing card must not hide the files of another volume. */
		if (ret == -ENOMEDIUM && storage->backend->volumes[1])
			continue;
		if (ret < 0 && ret != -ENOENT)
			break;
	}
	return ret;
}
