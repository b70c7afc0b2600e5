// SPDX-License-Identifier: GPL-2.0-only
/* The frame buffer console as one of the kernel's console drivers. */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "common/sysfs.h"
#include "common/util.h"
#include "fbcon.h"

#define MAX_CONSOLE_DRIVERS 16
#define TAKEOVER_MS 1000
#define POLL_US 10000

static bool find_fbcon(char *path, size_t size)
{
	char name[64];

	for (int i = 0; i < MAX_CONSOLE_DRIVERS; i++) {
		snprintf(path, size, "/sys/class/vtconsole/vtcon%d", i);
		if (!sysfs_read(path, "name", name, sizeof(name)) && strstr(name, "frame buffer"))
			return true;
	}
	return false;
}

bool fbcon_has_started(void)
{
	char path[64];

	return find_fbcon(path, sizeof(path));
}

bool fbcon_is_bound(void)
{
	char path[64], bound[4];

	return find_fbcon(path, sizeof(path)) && !sysfs_read(path, "bind", bound, sizeof(bound)) &&
	       *bound == '1';
}

void fbcon_end_deferral(void)
{
	/* A bold space is text to the kernel. The cursor and its attributes are put back. */
	static const char nothing[] = "\0337\033[1m \0338";
	int64_t deadline = slcd_now_ms() + TAKEOVER_MS;
	int fd __cleanup(slcd_drop_fd) = open("/dev/tty0", O_WRONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);

	if (fd < 0 || write(fd, nothing, strlen(nothing)) < 0)
		return;
	while (!fbcon_has_started() && slcd_now_ms() < deadline)
		usleep(POLL_US);
}

int fbcon_bind(bool bind)
{
	char path[64];

	if (find_fbcon(path, sizeof(path)))
		sysfs_write(path, "bind", bind ? "1" : "0");
	if (fbcon_is_bound() != bind)
		return slcd_fail(-EIO, "cannot %s the frame buffer console; %s",
				 bind ? "bind" : "unbind",
				 "the kernel needs FRAMEBUFFER_CONSOLE and VT_HW_CONSOLE_BINDING");
	return 0;
}

void make_terminal(int vt)
{
	char path[32];

	snprintf(path, sizeof(path), "/dev/tty%d", vt);
	close(open(path, O_RDONLY | O_NOCTTY | O_CLOEXEC));
}
