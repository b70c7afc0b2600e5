// SPDX-License-Identifier: GPL-2.0-only
/* Command 39: files. */
#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "crystalfontz/cf.h"

#define FLASH_COPY_MS_A_KIB	60
#define FORMAT_MS		3000

enum { OPEN, SEEK, READ, WRITE, DELETE, COPY, FORMAT };
enum open_mode { CLOSE, FOR_READING, TRUNCATE, APPEND };

static void close_file(struct cf_storage *s)
{
	if (s->fd >= 0)
		close(s->fd);
	s->fd = -1;
}

void cf_abandon_file(struct cf *cf)
{
	struct cf_storage *s = &cf->storage;

	if (s->fd >= 0 && s->writable && cf->config.lose_unclosed &&
	    ftruncate(s->fd, s->size_at_open))
		warn("cannot shorten %s", s->path.host);
	close_file(s);
	s->copy_source.host[0] = 0;
}

static int usable(struct cf *cf)
{
	return cf->storage.fd < 0 ? CF_E_NOT_OPEN : cf_mounted(cf, cf->storage.path.drive);
}

static bool is_open(struct cf *cf, const struct cf_path *path)
{
	return cf->storage.fd >= 0 && !strcmp(path->host, cf->storage.path.host);
}

static int open_file(struct cf *cf, const uint8_t *data, int len)
{
	static const int flags[] = {
		[FOR_READING] = O_RDONLY,
		[TRUNCATE] = O_RDWR | O_CREAT | O_TRUNC,
		[APPEND] = O_RDWR | O_CREAT,
	};
	struct cf_storage *s = &cf->storage;
	enum open_mode mode = data[1];
	struct stat info;
	int result;

	if (cf_outside(cf, "the mode", mode, CLOSE, APPEND))
		return CF_E_ARGUMENT;
	if (mode == CLOSE) {
		result = usable(cf);
		close_file(s);
		cf_put32(cf, 0);
		return result;
	}
	if (s->fd >= 0)
		return CF_E_OPEN;
	result = cf_resolve(cf, data + 2, len - 2, &s->path);
	if (result)
		return result;
	s->writable = mode != FOR_READING;
	if (s->writable)
		cf_make_parents(cf, &s->path);
	s->fd = open(s->path.host, flags[mode] | O_CLOEXEC, 0666);
	if (s->fd < 0 || fstat(s->fd, &info) || !S_ISREG(info.st_mode)) {
		close_file(s);
		return CF_E_NO_FILE;
	}
	sim_count(cf->sim, "nv_writes", s->writable);
	s->size = info.st_size;
	s->size_at_open = s->size;
	s->position = mode == APPEND ? s->size : 0;
	s->used_by_others = s->writable ? cf_used(cf, s->path.drive) - s->size : 0;
	cf_put32(cf, s->size);
	return CF_OK;
}

/* The size that the open file may reach. */
static int64_t size_limit(struct cf *cf)
{
	struct cf_storage *s = &cf->storage;
	int64_t room = cf_capacity(cf, s->path.drive) - s->used_by_others;

	return MAX(room, s->size);
}

static int seek(struct cf *cf, const uint8_t *data, int len __maybe_unused)
{
	struct cf_storage *s = &cf->storage;
	int64_t position = get_le32(data + 1), limit;

	if (usable(cf))
		return usable(cf);
	limit = s->writable ? size_limit(cf) : s->size;
	s->position = MIN(position, limit);
	return CF_OK;
}

static int read_file(struct cf *cf, const uint8_t *data, int len __maybe_unused)
{
	uint8_t bytes[CF_MAX_DATA - 1];
	ssize_t got;

	if (cf_outside(cf, "the count", data[1], 1, sizeof(bytes)))
		return CF_E_ARGUMENT;
	if (usable(cf))
		return usable(cf);
	got = pread(cf->storage.fd, bytes, data[1], cf->storage.position);
	if (got < 0)
		return CF_E_READ;
	if (!got && cf->config.eof)
		return CF_E_END_OF_FILE;
	cf->storage.position += got;
	return cf_put_bytes(cf, bytes, got);
}

static int write_file(struct cf *cf, const uint8_t *data, int len)
{
	struct cf_storage *s = &cf->storage;
	uint8_t bytes[CF_MAX_DATA - 1];
	int64_t fits;

	if (usable(cf))
		return usable(cf);
	if (!s->writable)
		return cf_refuse(cf, CF_E_WRITE, "the file is open for reading only");
	memcpy(bytes, data + 1, --len);
	if (cf->config.corrupt_write && !--cf->config.corrupt_write)
		bytes[0] ^= 1;
	fits = size_limit(cf) - s->position;
	fits = MIN(MAX(fits, 0), len);
	if (pwrite(s->fd, bytes, fits, s->position) != fits)
		return CF_E_WRITE;
	sim_count(cf->sim, "nv_writes", 1);
	s->position += fits;
	if (fits)
		s->size = MAX(s->size, s->position);
	return fits == len ? CF_OK : cf_full(cf);
}

static int delete_file(struct cf *cf, const uint8_t *data, int len)
{
	struct cf_path path;
	int result = cf_resolve(cf, data + 1, len - 1, &path);

	if (result)
		return result;
	if (is_open(cf, &path))
		return CF_E_OPEN;
	if (unlink(path.host))
		return CF_E_NO_FILE;
	sim_count(cf->sim, "nv_writes", 1);
	return CF_OK;
}

const struct cf_command cf_file_commands[] = {
	{ CF_FILE, OPEN, 2, CF_MAX_DATA, open_file },
	{ CF_FILE, SEEK, 5, 5, seek },
	{ CF_FILE, READ, 2, 2, read_file },
	{ CF_FILE, WRITE, 2, CF_MAX_DATA, write_file },
	{ CF_FILE, DELETE, 2, CF_MAX_DATA, delete_file },
	{}
};

static int copy(struct cf *cf, const uint8_t *data, int len)
{
	struct cf_path *source = &cf->storage.copy_source, path;
	uint8_t *content;
	size_t size;
	int result;

	if (cf_outside(cf, "the option", data[1], 0, 1))
		return CF_E_ARGUMENT;
	result = cf_resolve(cf, data + 2, len - 2, &path);
	if (data[1] == 0) {
		*source = result ? (struct cf_path){} : path;
		return result;
	}
	if (result)
		return result;
	if (!*source->host || !strcmp(source->host, path.host))
		return CF_E_OPERATION;
	if (is_open(cf, &path))
		return CF_E_OPEN;
	result = cf_load_path(source, &content, &size);
	if (!result)
		result = cf_store_path(cf, &path, content, size);
	if (!result && path.drive == CF_FLASH)
		cf_take_time(cf, CF_DELAY_ALL, (int)(size / 1024 * FLASH_COPY_MS_A_KIB));
	free(content);
	source->host[0] = 0;
	return result;
}

static int format(struct cf *cf, const uint8_t *data, int len __maybe_unused)
{
	enum cf_drive drive = data[1];

	if (cf_outside(cf, "the drive", drive, CF_FLASH, CF_CARD))
		return CF_E_ARGUMENT;
	if (cf->storage.fd >= 0)
		return cf_refuse(cf, CF_E_OPEN, "a file is still open");
	if (drive == CF_CARD && cf->config.card == CF_CARD_ABSENT)
		return cf_mounted(cf, drive);
	cf_erase(cf, drive);
	/* The boot state is a file there. */
	if (drive == CF_FLASH)
		cf->has_saved = false;
	sim_count(cf->sim, "nv_writes", 1);
	cf_take_time(cf, CF_DELAY_ALL, FORMAT_MS);
	return CF_OK;
}

/* Only the CFA039A0 has these. */
const struct cf_command cf_drive_commands[] = {
	{ CF_FILE, COPY, 2, CF_MAX_DATA, copy },
	{ CF_FILE, FORMAT, 2, 2, format },
	{}
};
