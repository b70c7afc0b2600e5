// SPDX-License-Identifier: LGPL-2.1-or-later
/* Versioned text files in a display's state directory, replaced atomically. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/replace.h"
#include "storage.h"

static int open_stream(struct smartlcd_storage *storage, const char *name, FILE **file)
{
	int fd = openat(storage->dir, name, O_RDONLY | O_CLOEXEC | O_NOFOLLOW);
	int err;

	*file = fd < 0 ? NULL : fdopen(fd, "r");
	if (*file)
		return 0;
	err = slcd_fail_errno("%s/%s", storage->path, name);
	if (fd >= 0)
		close(fd);
	return err;
}

int slcd_state_line(struct smartlcd_storage *storage, FILE *file, char *line, size_t size)
{
	char *end;

	if (!fgets(line, (int)size, file))
		return ferror(file) ? slcd_fail_errno("cannot read a file in %s", storage->path) : 0;
	end = strchr(line, '\n');
	if (end)
		*end = '\0';
	/* The lines become file names, which are printed and are sent to the module. */
	if (!end || slcd_sanitise(line))
		return slcd_fail(-EBADMSG, "a file in %s is damaged", storage->path);
	return 1;
}

int slcd_state_open(struct smartlcd_storage *storage, const char *name, const char *what,
		    FILE **file)
{
	char expected[64], line[64];
	int err = open_stream(storage, name, file);

	if (err)
		return err == -ENOENT ? 0 : err;
	snprintf(expected, sizeof(expected), "smartlcd-%s %d", what, SLCD_STATE_VERSION);
	if (slcd_state_line(storage, *file, line, sizeof(line)) == 1 && !strcmp(line, expected))
		return 0;
	fclose(*file);
	*file = NULL;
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
