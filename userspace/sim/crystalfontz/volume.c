// SPDX-License-Identifier: GPL-2.0-only
/* The card and the on-board flash, each kept in a directory of the host. */
#include <dirent.h>
#include <err.h>
#include <errno.h>
#include <fts.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "crystalfontz/cf.h"

#define NOT_IN_NAMES "\"*:<>?|"

static size_t root_of(struct cf *cf, enum cf_drive drive, char *path)
{
	return snprintf(path, PATH_MAX, "%s/%s", sim_storage(cf->sim),
			drive == CF_CARD ? "card" : "flash");
}

bool cf_volumes_start(struct cf *cf)
{
	char path[PATH_MAX];

	for (int drive = cf->variant->colour ? CF_FLASH : CF_CARD; drive <= CF_CARD; drive++) {
		root_of(cf, drive, path);
		if (mkdir(path, 0777) && errno != EEXIST) {
			warn("cannot create %s", path);
			return false;
		}
	}
	return true;
}

int cf_mounted(struct cf *cf, enum cf_drive drive)
{
	if (drive == CF_FLASH || cf->config.card == CF_CARD_PRESENT)
		return CF_OK;
	return cf->config.card == CF_CARD_ABSENT && !cf->variant->colour ? CF_E_NO_CARD :
									   CF_E_UNREADABLE;
}

int cf_full(struct cf *cf)
{
	return cf->variant->colour ? CF_E_FULL : CF_E_WRITE;
}

int64_t cf_capacity(struct cf *cf, enum cf_drive drive)
{
	return (drive == CF_CARD ? cf->config.card_kib : cf->config.flash_kib) * 1024LL;
}

/* Adds up the files of a drive, and removes them if asked. */
static int64_t walk(struct cf *cf, enum cf_drive drive, bool erase)
{
	char root[PATH_MAX];
	int64_t total = 0;
	FTS *tree;

	root_of(cf, drive, root);
	tree = fts_open((char *[]){ root, NULL }, FTS_PHYSICAL | FTS_NOCHDIR, NULL);
	if (!tree)
		err(1, "cannot read %s", root);
	for (FTSENT *entry = fts_read(tree); entry; entry = fts_read(tree)) {
		if (entry->fts_info == FTS_F)
			total += entry->fts_statp->st_size;
		if (erase && entry->fts_level && entry->fts_info != FTS_D)
			remove(entry->fts_path);
	}
	fts_close(tree);
	return total;
}

int64_t cf_used(struct cf *cf, enum cf_drive drive)
{
	return walk(cf, drive, false);
}

void cf_erase(struct cf *cf, enum cf_drive drive)
{
	walk(cf, drive, true);
	if (drive == CF_CARD)
		cf->config.card = CF_CARD_PRESENT;
}

/* FAT ignores case: respells @part as the entry that is already in @directory. */
static void match_case(const char *directory, char *part)
{
	DIR *dir = opendir(directory);

	if (!dir)
		return;
	for (struct dirent *entry = readdir(dir); entry; entry = readdir(dir))
		if (!strcasecmp(entry->d_name, part))
			memcpy(part, entry->d_name, strlen(part));
	closedir(dir);
}

int cf_resolve(struct cf *cf, const void *name, size_t len, struct cf_path *path)
{
	char text[CF_MAX_DATA + 1], *rest = text, *state;
	size_t root_len, end;

	snprintf(text, sizeof(text), "%.*s", (int)len, (const char *)name);
	path->drive = cf->variant->colour ? CF_FLASH : CF_CARD;
	if (cf->variant->colour && (!strncasecmp(text, "a:", 2) || !strncasecmp(text, "b:", 2))) {
		path->drive = strncasecmp(text, "a", 1) ? CF_CARD : CF_FLASH;
		rest += 2;
	}
	root_len = root_of(cf, path->drive, path->host);
	end = root_len;
	if (cf_mounted(cf, path->drive))
		return cf_mounted(cf, path->drive);
	for (const char *c = rest; *c; c++)
		if ((uint8_t)*c < ' ' || strchr(NOT_IN_NAMES, *c))
			return CF_E_NO_FILE;
	for (char *part = strtok_r(rest, "/\\", &state); part;
	     part = strtok_r(NULL, "/\\", &state)) {
		if (!part[strspn(part, ".")])
			return CF_E_NO_FILE;
		if (path->drive == CF_CARD)
			match_case(path->host, part);
		end += snprintf(path->host + end, sizeof(path->host) - end, "/%s", part);
	}
	return end > root_len ? CF_OK : CF_E_NO_FILE;
}

/* The datasheets have no command that makes a directory. */
void cf_make_parents(struct cf *cf, const struct cf_path *path)
{
	char parent[PATH_MAX];

	for (size_t i = root_of(cf, path->drive, parent) + 1; path->host[i]; i++) {
		if (path->host[i] == '/' && cf->config.make_directories) {
			snprintf(parent, sizeof(parent), "%.*s", (int)i, path->host);
			mkdir(parent, 0777);
		}
	}
}

int cf_load_path(const struct cf_path *path, uint8_t **data, size_t *size)
{
	FILE *file = fopen(path->host, "rbe");
	int result = CF_E_NO_FILE;
	struct stat info;

	*data = NULL;
	*size = 0;
	if (!file)
		return result;
	if (!fstat(fileno(file), &info) && S_ISREG(info.st_mode)) {
		*data = sim_alloc(info.st_size);
		*size = fread(*data, 1, info.st_size, file);
		result = CF_OK;
	}
	fclose(file);
	return result;
}

int cf_load_file(struct cf *cf, const void *name, size_t len, uint8_t **data, size_t *size)
{
	struct cf_path path;
	int result = cf_resolve(cf, name, len, &path);

	*data = NULL;
	*size = 0;
	return result ? result : cf_load_path(&path, data, size);
}

/* As on the module, a file that does not fit is left cut short. */
int cf_store_path(struct cf *cf, const struct cf_path *path, const void *data, size_t size)
{
	size_t fits, written;
	int64_t room;
	FILE *file;

	cf_make_parents(cf, path);
	file = fopen(path->host, "wbe");
	if (!file)
		return CF_E_NO_FILE;
	sim_count(cf->sim, "nv_writes", 1);
	room = cf_capacity(cf, path->drive) - cf_used(cf, path->drive);
	fits = MIN(size, (size_t)MAX(room, 0));
	written = fwrite(data, 1, fits, file);
	if (fclose(file) || written != fits)
		return CF_E_WRITE;
	return fits == size ? CF_OK : cf_full(cf);
}

int cf_store_file(struct cf *cf, const void *name, size_t len, const void *data, size_t size)
{
	struct cf_path path;
	int result = cf_resolve(cf, name, len, &path);

	return result ? result : cf_store_path(cf, &path, data, size);
}
