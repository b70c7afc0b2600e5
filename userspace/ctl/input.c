// SPDX-License-Identifier: GPL-2.0-only
/* A display's input devices. */
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "input.h"
#include "profile.h"

int ctl_open_input(const struct smartlcd_entry *display, const char *kind)
{
	char path[PATH_MAX], phys[64];
	const char *slash;
	glob_t found;
	int fd;

	snprintf(path, sizeof(path), "%s/{,input/}input[0-9]*/event*",
		 smartlcd_entry_get(display, SMARTLCD_FIELD_SYSPATH));
	glob(path, GLOB_BRACE, NULL, &found);
	path[0] = '\0';
	for (size_t i = 0; i < found.gl_pathc; i++) {
		sysfs_read(found.gl_pathv[i], "../phys", phys, sizeof(phys));
		slash = strrchr(phys, '/');
		if (slash && !strcmp(slash + 1, kind))
			snprintf(path, sizeof(path), "/dev/input/%s", basename(found.gl_pathv[i]));
	}
	globfree(&found);
	if (!path[0])
		return slcd_fail(-EOPNOTSUPP, "the display has no %s device", kind);
	fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	return fd < 0 ? slcd_fail_errno("cannot open %s", path) : fd;
}
