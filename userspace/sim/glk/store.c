// SPDX-License-Identifier: GPL-2.0-only
/*
 * The file system. Its files are the host's files flash/TYPE-ID, read afresh for
 * every command, so that a test can put and inspect them at any time.
 *
 * The layout of a real module's image is not public. Here each file starts on
 * a page with a header, and erased pages follow the last one.
 */
#include <dirent.h>
#include <err.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "glk/glk.h"

#define PAGE		256
#define ERASED		0xff
#define FILE_MARK	'F'
#define ENTRY_SIZE	8
#define OLD_TYPE_SHIFT	7
#define TYPE_SHIFT	12

/* A file's header in the image. */
enum { AT_MARK, AT_TYPE, AT_ID, AT_SIZE = 4, FILE_HEADER = 8 };

static const char *const type_names[FILE_TYPES] = {
	"font", "bitmap", "script", "slice", "animation", "mask", "slicemask",
};

struct entry {
	int type, id;
	size_t size;
};

static const char *path_of(struct glk *g, int type, int id, char *path)
{
	snprintf(path, PATH_MAX, "%s/flash/%s-%d", sim_storage(g->sim), type_names[type], id);
	return path;
}

/* -1 if there is no such file. */
static ssize_t size_of(struct glk *g, int type, int id)
{
	char path[PATH_MAX];
	struct stat info;

	return stat(path_of(g, type, id, path), &info) ? -1 : info.st_size;
}

static size_t footprint(size_t size)
{
	return roundup(size + FILE_HEADER, PAGE);
}

/* By type and ID, ending with a type of -1. The caller frees it. */
static struct entry *list(struct glk *g)
{
	struct entry *entries = sim_grow(NULL, FILE_TYPES * GLK_FILE_IDS + 1, sizeof(*entries));
	bool named[FILE_TYPES][GLK_FILE_IDS] = {};
	char path[PATH_MAX];
	size_t count = 0;
	DIR *directory;

	snprintf(path, sizeof(path), "%s/flash", sim_storage(g->sim));
	directory = opendir(path);
	if (!directory)
		err(1, "cannot read %s", path);
	for (struct dirent *d = readdir(directory); d; d = readdir(directory)) {
		size_t len = strcspn(d->d_name, "-");
		size_t id = d->d_name[len] ? strtoul(d->d_name + len + 1, NULL, 10) : SIZE_MAX;

		for (int type = 0; type < FILE_TYPES && id < GLK_FILE_IDS; type++)
			named[type][id] |= !strncmp(d->d_name, type_names[type], len);
	}
	closedir(directory);
	for (int type = 0; type < FILE_TYPES; type++) {
		for (int id = 0; id < GLK_FILE_IDS; id++) {
			ssize_t size = named[type][id] ? size_of(g, type, id) : -1;

			if (size >= 0)
				entries[count++] = (struct entry){ type, id, size };
		}
	}
	entries[count].type = -1;
	return entries;
}

static size_t free_space(struct glk *g)
{
	struct entry *entries = list(g);
	size_t left = g->config.flash_size;

	for (struct entry *e = entries; e->type >= 0; e++)
		left -= MIN(left, footprint(e->size));
	free(entries);
	return left;
}

bool glk_fits(struct glk *g, int type, int id, size_t size)
{
	ssize_t old = size_of(g, type, id);

	return footprint(size) <= free_space(g) + (old < 0 ? 0 : footprint(old));
}

struct glk_file glk_load(struct glk *g, int type, int id)
{
	ssize_t size = size_of(g, type, id);
	struct glk_file file = {};
	char path[PATH_MAX];
	FILE *in = size < 0 ? NULL : fopen(path_of(g, type, id, path), "rbe");

	if (in) {
		file.data = sim_alloc(size);
		file.size = fread(file.data, 1, size, in);
		fclose(in);
	}
	return file;
}

void glk_store(struct glk *g, int type, int id, struct glk_file file)
{
	char path[PATH_MAX];
	FILE *out = fopen(path_of(g, type, id, path), "wbe");

	if (!out || fwrite(file.data, 1, file.size, out) != file.size || fclose(out))
		err(1, "cannot write %s", path);
	sim_work(g->sim, "flash", (double)file.size / 1000);
}

void glk_remove(struct glk *g, int type, int id)
{
	char path[PATH_MAX];

	if (unlink(path_of(g, type, id, path)) && errno != ENOENT)
		err(1, "cannot remove %s", path);
}

static void remove_all(struct glk *g)
{
	struct entry *entries = list(g);

	for (struct entry *e = entries; e->type >= 0; e++)
		glk_remove(g, e->type, e->id);
	free(entries);
}

struct glk_file glk_pack_image(struct glk *g)
{
	struct glk_file image = { sim_alloc(g->config.flash_size), g->config.flash_size };
	struct entry *entries = list(g);
	size_t at = 0;

	memset(image.data, ERASED, image.size);
	for (struct entry *e = entries; e->type >= 0; e++) {
		struct glk_file file = glk_load(g, e->type, e->id);

		if (file.data && at + footprint(file.size) <= image.size) {
			image.data[at + AT_MARK] = FILE_MARK;
			image.data[at + AT_TYPE] = e->type;
			put_le16(image.data + at + AT_ID, e->id);
			put_le32(image.data + at + AT_SIZE, file.size);
			memcpy(image.data + at + FILE_HEADER, file.data, file.size);
			at += footprint(file.size);
		}
		free(file.data);
	}
	free(entries);
	return image;
}

void glk_unpack_image(struct glk *g, struct glk_file image)
{
	remove_all(g);
	for (size_t at = 0; at + FILE_HEADER <= image.size && image.data[at] != ERASED;) {
		uint8_t *header = image.data + at;
		struct glk_file file = { header + FILE_HEADER, get_le32(header + AT_SIZE) };
		int id = (int)get_le16(header + AT_ID);

		if (header[AT_MARK] != FILE_MARK || header[AT_TYPE] >= FILE_TYPES ||
		    id >= GLK_FILE_IDS || file.size > image.size - at - FILE_HEADER) {
			sim_violation(g->sim, "file", "the uploaded image is damaged at %zu", at);
			return;
		}
		glk_store(g, header[AT_TYPE], id, file);
		at += footprint(file.size);
	}
}

/* Each glyph but the space is its own code between two solid rows. */
static void make_font(struct glk *g, int id, int height)
{
	enum { FIRST = ' ', LAST = '~', COUNT = LAST - FIRST + 1, WIDTH = 8, TABLE = 4 };
	size_t at = TABLE + 3 * COUNT;
	struct glk_file font = { sim_alloc(at + COUNT * height), at + COUNT * height };

	memcpy(font.data, (uint8_t[]){ WIDTH, height, FIRST, LAST }, TABLE);
	for (int i = 0; i < COUNT; i++, at += height) {
		memcpy(font.data + TABLE + 3 * i, (uint8_t[]){ at >> 8, at, WIDTH }, 3);
		for (int row = 0; i && row < height; row++)
			font.data[at + row] = row % (height - 1) ? (FIRST + i) << 1 : 0xfe;
	}
	glk_store(g, FILE_FONT, id, font);
	free(font.data);
}

void glk_store_init(struct glk *g)
{
	uint8_t logo[2 + 32 * 16 / 8] = { 32, 16 };
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/flash", sim_storage(g->sim));
	if (mkdir(path, 0777) || !g->config.factory_files)
		return;
	make_font(g, 1, 7);
	make_font(g, 2, 16);
	memset(logo + 2, 0xcc, sizeof(logo) - 2);
	glk_store(g, FILE_BITMAP, 1, (struct glk_file){ logo, sizeof(logo) });
}

void glk_store_status(struct glk *g, struct json *j)
{
	struct entry *entries = list(g);
	char name[32];

	json_int(j, "free", (int64_t)free_space(g));
	json_object(j, "files");
	for (struct entry *e = entries; e->type >= 0; e++) {
		snprintf(name, sizeof(name), "%s-%d", type_names[e->type], e->id);
		json_int(j, name, (int64_t)e->size);
	}
	json_object_end(j);
	free(entries);
}

/* Counts the command that is about to be turned down. */
bool glk_files_locked(struct glk *g)
{
	bool locked = g->config.hardware_lock || g->now.lock & LOCK_FILES;

	sim_count(g->sim, "locked_commands", locked);
	return locked;
}

static bool delete_all(struct glk *g, const struct glk_call *call __maybe_unused)
{
	if (glk_files_locked(g))
		return false;
	remove_all(g);
	sim_count(g->sim, "nv_writes", 1);
	return true;
}

static bool delete_file(struct glk *g, const struct glk_call *call)
{
	if (call->arg[0] > FILE_BITMAP && !g->config.delete_any_type)
		return glk_refuse(g, call, "it deletes only fonts and bitmaps; move others first");
	if (glk_files_locked(g))
		return false;
	glk_remove(g, call->arg[0], call->arg[1]);
	sim_count(g->sim, "nv_writes", 1);
	return true;
}

static bool move_file(struct glk *g, const struct glk_call *call)
{
	const int *arg = call->arg;
	char from[PATH_MAX], to[PATH_MAX];

	if (size_of(g, arg[0], arg[1]) < 0 || size_of(g, arg[2], arg[3]) >= 0)
		return glk_refuse(g, call, "the old file must exist and the new one must not");
	if (glk_files_locked(g))
		return false;
	if (rename(path_of(g, arg[0], arg[1], from), path_of(g, arg[2], arg[3], to)))
		err(1, "cannot rename %s", from);
	sim_count(g->sim, "nv_writes", 1);
	return true;
}

static bool get_space(struct glk *g, const struct glk_call *call __maybe_unused)
{
	uint8_t reply[4];

	put_le32(reply, free_space(g));
	glk_reply(g, reply, sizeof(reply));
	return true;
}

static uint8_t *put_old_entry(struct glk *g, uint8_t *at, bool used, const struct entry *e)
{
	int id = e->id & (BIT(OLD_TYPE_SHIFT) - 1);

	at[0] = used;
	at[1] = g->config.old_directory ? id << 1 | e->type : e->type << OLD_TYPE_SHIFT | id;
	put_le16(at + 2, e->size);
	return at + 4;
}

static uint8_t *put_entry(struct glk *g, uint8_t *at, size_t page, const struct entry *e)
{
	if (g->config.firmware < V8_1)
		return put_old_entry(g, at, page, e);
	put_le16(at, page);
	put_le16(at + 2, e->type << TYPE_SHIFT | e->id);
	put_le32(at + 4, e->size);
	return at + ENTRY_SIZE;
}

static bool get_directory(struct glk *g, const struct glk_call *call __maybe_unused)
{
	/* An unused entry keeps whatever it held, so only its page tells. */
	static const struct entry stale = { FILE_BITMAP, 99, 1234 };
	struct entry *entries = list(g);
	size_t count = 0, page = 1;
	uint8_t *reply, *at;

	while (entries[count].type >= 0)
		count++;
	reply = sim_alloc(2 + (count + g->config.unused_entries) * ENTRY_SIZE);
	put_le16(reply, count + g->config.unused_entries);
	at = reply + (g->config.firmware < V8_1 ? 1 : 2);
	for (int i = 0; i < g->config.unused_entries; i++)
		at = put_entry(g, at, 0, &stale);
	for (size_t i = 0; i < count; i++) {
		at = put_entry(g, at, page, &entries[i]);
		page += footprint(entries[i].size) / PAGE;
	}
	glk_reply(g, reply, at - reply);
	free(reply);
	free(entries);
	return true;
}

const struct glk_command glk_file_commands[] = {
	{ 33, V8_0, "", 0, .run = delete_all, .suffix = "Y!" },
	{ 173, V8_0, "ti", 0, .run = delete_file },
	{ 180, V8_0, "titi", 0, .run = move_file },
	{ 175, V8_0, "", QUERY, .run = get_space },
	{ 179, V8_0, "", QUERY, .run = get_directory },
	{}
};
