// SPDX-License-Identifier: LGPL-2.1-or-later
/* Attributes in sysfs. */
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sysfs.h"
#include "util.h"

static int sysfs_open(const char *directory, const char *name, int flags)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s", directory, name);
	return open(path, flags | O_CLOEXEC);
}

int sysfs_read(const char *directory, const char *name, char *value, size_t size)
{
	int fd = sysfs_open(directory, name, O_RDONLY);
	ssize_t length = fd < 0 ? -1 : read(fd, value, size - 1);
	int err = length < 0 ? slcd_errno() : 0;

	if (fd >= 0)
		close(fd);
	value[length < 0 ? 0 : length] = '\0';
	value[strcspn(value, "\n")] = '\0';
	return err;
}

unsigned int sysfs_read_number(const char *directory, const char *name)
{
	char text[16];

	sysfs_read(directory, name, text, sizeof(text));
	return strtoul(text, NULL, 10);
}

int sysfs_write(const char *directory, const char *name, const char *value)
{
	int fd = sysfs_open(directory, name, O_WRONLY);
	/* The newline makes an empty value reach the driver. */
	int err = fd < 0 || dprintf(fd, "%s\n", value) < 0 ? slcd_errno() : 0;

	if (fd >= 0)
		close(fd);
	return err;
}

bool sysfs_find_input(const char *display, const char *kind, char *input)
{
	bool found = false;
	glob_t inputs;

	snprintf(input, PATH_MAX, "%s/{,input/}input[0-9]*", display);
	glob(input, GLOB_BRACE, NULL, &inputs);
	for (size_t i = 0; i < inputs.gl_pathc && !found; i++) {
		const char *slash;
		char phys[64];

		slcd_copy_string(input, PATH_MAX, inputs.gl_pathv[i]);
		sysfs_read(input, "phys", phys, sizeof(phys));
		slash = strrchr(phys, '/');
		found = slash && !strcmp(slash + 1, kind);
	}
	globfree(&inputs);
	return found;
}
