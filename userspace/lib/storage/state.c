// SPDX-License-Identifier: LGPL-2.1-or-later
/* Versioned text files in a display's state directory, replaced atomically or appended to. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "common/replace.h"
#include "storage.h"

int slcd_sync_file(int dir, const char *name)
{
	int fd __cleanup(slcd_drop_fd) = openat(dir, name, O_RDONLY | O_CLOEXEC | O_NOFOLLOW);

	return fd < 0 ? -1 : fsync(fd);
}

int slcd_state_damaged(struct smartlcd_storage *storage, const char *name)
{
	return slcd_fail(-EBADMSG, "%s/%s is damaged; move it away", storage->path, name);
}

int slcd_state_line(struct smartlcd_storage *storage, const char *name, FILE *file, char *line,
		    size_t size)
{
	char found[SLCD_NAME_MAX + 2], *rest = found;

	if (!fgets(found, sizeof(found), file))
		return ferror(file) ? slcd_fail_errno("cannot read %s/%s", storage->path, name) : 0;
	/* The lines become file names, which are printed and are sent to the module. */
	if (!slcd_copy_string(line, size, strsep(&rest, "\n")) || !rest || slcd_sanitise(line))
		return slcd_state_damaged(storage, name);
	return 1;
}

int slcd_state_open(struct smartlcd_storage *storage, const char *name, FILE **file)
{
	int fd = openat(storage->dir, name, O_RDONLY | O_CLOEXEC | O_NOFOLLOW);
	char expected[64], line[64];

	*file = fd < 0 ? NULL : fdopen(fd, "r");
	if (!*file) {
		slcd_drop_fd(&fd);
		return errno == ENOENT ? 0 : slcd_fail_errno("%s/%s", storage->path, name);
	}
	snprintf(expected, sizeof(expected), "smartlcd-%s %d", name, SLCD_STATE_VERSION);
	if (slcd_state_line(storage, name, *file, line, sizeof(line)) == 1 && !strcmp(line, expected))
		return 0;
	return slcd_fail(-EBADMSG, "%s/%s is damaged or from a later release; %s", storage->path,
			 name, "upgrade, or move it away");
}

int slcd_state_write(struct smartlcd_storage *storage, const char *name, const char *lines)
{
	char path[sizeof(storage->path) + NAME_MAX], *text;
	int err, size = asprintf(&text, "smartlcd-%s %d\n%s", name, SLCD_STATE_VERSION, lines);

	if (size < 0)
		return slcd_no_memory();
	snprintf(path, sizeof(path), "%s/%s", storage->path, name);
	err = slcd_replace_file(path, 0600, text, size);
	free(text);
	return err ? slcd_fail(err, "cannot write %s: %s", path, strerror(-err)) : 0;
}

/* Return a descriptor of the file, which then ends with a whole line at *@end. */
static int open_for_appending(struct smartlcd_storage *storage, const char *name, off_t *end)
{
	int fd = openat(storage->dir, name, O_RDWR | O_CLOEXEC | O_NOFOLLOW), err = 0;
	off_t size = fd < 0 ? -1 : lseek(fd, 0, SEEK_END);
	char last = '\0';

	*end = size;
	while (*end > 0 && !err && last != '\n') {
		err = pread(fd, &last, 1, *end - 1) != 1;
		*end -= last != '\n';
	}
	if (size >= 0 && !err && (*end == size || !ftruncate(fd, *end)))
		return fd;
	err = slcd_fail_errno("%s/%s", storage->path, name);
	slcd_drop_fd(&fd);
	return err;
}

int slcd_state_open_log(struct smartlcd_storage *storage, const char *name, FILE **file)
{
	int fd __cleanup(slcd_drop_fd) = -1;
	int err = slcd_state_open(storage, name, file);
	off_t end;

	if (err || !*file)
		return err;
	fd = open_for_appending(storage, name, &end);
	if (fd < 0)
		return fd;
	/* The stream has read ahead, perhaps into what has been dropped. */
	fclose(*file);
	return slcd_state_open(storage, name, file);
}

int slcd_state_append(struct smartlcd_storage *storage, const char *name, const char *line)
{
	FILE *file __cleanup(slcd_drop_file) = NULL;
	int fd __cleanup(slcd_drop_fd) = -1;
	int err = slcd_state_open(storage, name, &file);
	off_t end;

	if (err || !file)
		return err ?: slcd_state_write(storage, name, line);
	fd = open_for_appending(storage, name, &end);
	return fd < 0 ? fd : slcd_write_at(fd, end, line, strlen(line));
}
