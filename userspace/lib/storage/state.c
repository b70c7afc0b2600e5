// SPDX-License-Identifier: LGPL-2.1-or-later
/* Versioned text files in a display's state directory, replaced atomically. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "common/replace.h"
#include "storage.h"

int slcd_state_line(struct smartlcd_storage *storage, const char *name, FILE *file, char *line,
		    size_t size)
{
	char found[SLCD_NAME_MAX + 1], *rest = found;

	if (!fgets(found, sizeof(found), file))
		return ferror(file) ? slcd_fail_errno("cannot read %s/%s", storage->path, name) : 0;
	/* The lines become file names, which are printed and are sent to the module. */
	if (!slcd_copy_string(line, size, strsep(&rest, "\n")) || !rest || slcd_sanitise(line))
		return slcd_fail(-EBADMSG, "%s/%s is damaged; move it away", storage->path, name);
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
