// SPDX-License-Identifier: GPL-2.0-only
/* The directory of pages. */
#include <dirent.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "plugin.h"

#define SCAN_MS 10000

/* What editors and package managers leave behind. */
static bool is_litter(const char *name)
{
	return !fnmatch("@(.*|#*|*~|*.@(bak|disabled|dpkg-*|old|orig|pacnew|pacsave|rpm*|ucf-*))", name,
			FNM_EXTMATCH);
}

/* A broken link, or a script without its x bit, was meant as a page. That page says what is wrong. */
static bool is_program(const char *path)
{
	struct stat status;
	char start[2];
	bool is_script;
	int fd;

	if (stat(path, &status))
		return true;
	if (!S_ISREG(status.st_mode))
		return false;
	if (status.st_mode & (S_IXUSR | S_IXGRP | S_IXOTH))
		return true;
	fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (fd < 0)
		return false;
	is_script = read(fd, start, sizeof(start)) == sizeof(start) && !memcmp(start, "#!", 2);
	close(fd);
	return is_script;
}

static void take_file(struct plugins *plugins, const char *path)
{
	list_for_each(plugin, plugins) {
		if (!strcmp((*plugin)->path, path)) {
			(*plugin)->is_gone = false;
			return;
		}
	}
	*list_add(plugins) = plugin_new(path);
}

static int compare_paths(const void *a, const void *b)
{
	return strverscmp((*(struct plugin *const *)a)->path, (*(struct plugin *const *)b)->path);
}

int plugins_scan(struct plugins *plugins)
{
	DIR *directory = opendir(plugins->directory);
	int err = directory ? 0 : slcd_fail_errno("cannot read the pages in %s", plugins->directory);
	const struct dirent *entry;
	char path[PATH_MAX];

	if (err && err != -ENOENT)
		return err;
	list_for_each(plugin, plugins)
		(*plugin)->is_gone = true;
	if (!directory)
		return err;

	while ((entry = readdir(directory))) {
		snprintf(path, sizeof(path), "%s/%s", plugins->directory, entry->d_name);
		if (!is_litter(entry->d_name) && is_program(path))
			take_file(plugins, path);
	}
	closedir(directory);
	if (plugins->count)
		qsort(plugins->items, plugins->count, sizeof(struct plugin *), compare_paths);
	return 0;
}

int64_t plugins_due(const struct plugins *plugins)
{
	int64_t due_ms = plugins->scan_ms;

	list_for_each(plugin, plugins)
		due_ms = MIN(due_ms, (*plugin)->look_ms);
	return due_ms;
}

bool plugins_follow(struct plugins *plugins, bool child_ended, int64_t now_ms)
{
	size_t known = plugins->count, kept = 0;
	bool changed;

	if (now_ms >= plugins->scan_ms) {
		plugins_scan(plugins);
		plugins->scan_ms = now_ms + SCAN_MS;
	}
	changed = plugins->count != known;

	for (size_t i = 0; i < plugins->count; i++) {
		struct plugin *plugin = plugins->items[i];

		if (plugin->process || !plugin->is_gone)
			changed |= plugin_follow(plugin, &plugins->timing, child_ended, now_ms);
		if (plugin->process || !plugin->is_gone) {
			plugins->items[kept++] = plugin;
		} else {
			plugin_free(plugin);
			changed = true;
		}
	}
	plugins->count = kept;
	return changed;
}

void plugins_free(struct plugins *plugins)
{
	list_for_each(plugin, plugins)
		plugin_free(*plugin);
	list_clear(plugins);
}
