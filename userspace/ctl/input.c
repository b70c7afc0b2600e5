// SPDX-License-Identifier: GPL-2.0-only
/* A display's input devices. */
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "common/sysfs.h"
#include "common/util.h"
#include "input.h"

int ctl_open_input(const struct smartlcd_entry *display, const char *kind)
{
	char input[PATH_MAX], path[PATH_MAX + sizeof("/event*")];
	glob_t found;
	int fd;

	if (!sysfs_find_input(smartlcd_entry_get(display, SMARTLCD_FIELD_SYSPATH), kind, input))
		return slcd_fail(-EOPNOTSUPP, "the display has no %s device", kind);
	snprintf(path, sizeof(path), "%s/event*", input);
	if (glob(path, 0, NULL, &found))
		return slcd_fail(-EOPNOTSUPP, "the %s device has no node; load evdev", kind);
	snprintf(path, sizeof(path), "/dev/input/%s", basename(found.gl_pathv[0]));
	globfree(&found);
	fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	return fd < 0 ? slcd_fail_errno("cannot open %s", path) : fd;
}
