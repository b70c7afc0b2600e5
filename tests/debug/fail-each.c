// SPDX-License-Identifier: GPL-2.0-only
/*
 * fail-each DRIVER-DIRECTORY DEVICE
 * fail-each TTY MODEL
 *
 * Binds a display again and again, and has the first allocation fail, then the
 * second, and so on until there is none left. Prints a line for each attempt.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/smartlcd.h>
#include <linux/tty.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* All is opened beforehand, so that only the binding allocates. */
static struct {
	int tty, bind, unbind;
	const char *name;
} target = { .tty = -1 };

static int open_in(const char *directory, const char *name, int flags)
{
	char path[PATH_MAX];
	int fd;

	snprintf(path, sizeof(path), "%s%s", directory, name);
	fd = open(path, flags | O_NOCTTY);
	if (fd < 0)
		err(1, "%s", path);
	return fd;
}

/* Returns 0 or an errno. */
static int change(bool bound)
{
	struct smartlcd_attach attach = {};
	int fd = bound ? target.bind : target.unbind;

	if (target.tty < 0)
		return write(fd, target.name, strlen(target.name)) < 0 ? errno : 0;

	snprintf(attach.model, sizeof(attach.model), "%s", target.name);
	return ioctl(target.tty, bound ? SMARTLCD_IOC_ATTACH : SMARTLCD_IOC_DETACH, &attach) ?
	       errno : 0;
}

/* Returns whether the last countdown had reached its allocation. */
static bool fail_nth(int fd, int nth)
{
	char text[16] = {};

	if (pread(fd, text, sizeof(text) - 1, 0) < 0 || dprintf(fd, "%d", nth) < 0)
		err(1, "fail-nth");
	return !strtol(text, NULL, 10);
}

int main(int argc, char **argv)
{
	int countdown = open_in("/proc/thread-self", "/fail-nth", O_RDWR);
	int discipline = N_DEVELOPMENT;
	bool failed = true;

	if (argc != 3)
		errx(2, "usage: fail-each DRIVER-DIRECTORY DEVICE | TTY MODEL");
	target.name = argv[2];
	if (!strncmp(argv[1], "/dev/", strlen("/dev/"))) {
		target.tty = open_in(argv[1], "", O_RDWR);
		if (ioctl(target.tty, TIOCSETD, &discipline))
			err(1, "the line discipline");
	} else {
		target.bind = open_in(argv[1], "/bind", O_WRONLY);
		target.unbind = open_in(argv[1], "/unbind", O_WRONLY);
	}

	setlinebuf(stdout);
	for (int nth = 1; failed; nth++) {
		int result;

		fail_nth(countdown, nth);
		result = change(true);
		failed = fail_nth(countdown, 0);
		printf("%d %s\n", nth, result ? strerrorname_np(result) : "bound");
		if (!result && change(false))
			err(1, "unbinding");
	}
	return 0;
}
