// SPDX-License-Identifier: GPL-2.0-only
/* What ends "smartlcdctl show". */
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <linux/input.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>
#include <xf86drm.h>

#include "ctl.h"
#include "show.h"

/* The terminal, a keypad and a touch screen. */
#define MAX_INPUTS	3
/* A DRM descriptor does not signal an unplug, so it has to be asked. */
#define CHECK_MS	250

/* Devices that this user may not read are left out. */
static nfds_t open_inputs(const char *syspath, struct pollfd *fds, nfds_t room)
{
	char path[PATH_MAX];
	nfds_t count = 0;
	glob_t found;

	snprintf(path, sizeof(path), "%s/input[0-9]*/event*", syspath);
	glob(path, 0, NULL, &found);
	for (size_t i = 0; i < found.gl_pathc && count < room; i++) {
		snprintf(path, sizeof(path), "/dev/input/%s", basename(found.gl_pathv[i]));
		fds[count].fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
		fds[count].events = POLLIN;
		count += fds[count].fd >= 0;
	}
	globfree(&found);
	return count;
}

static bool was_pressed(struct pollfd *input)
{
	struct input_event event;

	if (input->revents & (POLLERR | POLLHUP)) {
		close(input->fd);
		input->fd = -1;
	}
	while (input->fd >= 0 && read(input->fd, &event, sizeof(event)) == sizeof(event))
		if (event.type == EV_KEY && event.value == 1)
			return true;
	return false;
}

/* A background job that touched the terminal would be stopped. */
static bool take_terminal(struct termios *saved)
{
	struct termios keys;

	if (tcgetpgrp(STDIN_FILENO) != getpgrp() || tcgetattr(STDIN_FILENO, saved))
		return false;
	keys = *saved;
	keys.c_lflag &= ~(ICANON | ECHO);
	keys.c_cc[VMIN] = 1;
	/* These two would leave the terminal like this; now they are keys like any other. */
	keys.c_cc[VSUSP] = _POSIX_VDISABLE;
	keys.c_cc[VQUIT] = _POSIX_VDISABLE;
	return !tcsetattr(STDIN_FILENO, TCSAFLUSH, &keys);
}

static int wait_for_end(int card, struct pollfd *fds, nfds_t count, double seconds)
{
	int64_t start = slcd_now_ms();
	uint64_t unused;

	while (!ctl_interrupted()) {
		double left = seconds * 1000 - (double)(slcd_now_ms() - start);

		if (seconds >= 0 && left <= 0)
			break;
		poll(fds, count, seconds >= 0 && left < CHECK_MS ? (int)left + 1 : CHECK_MS);
		if (drmGetCap(card, DRM_CAP_DUMB_BUFFER, &unused) && errno == ENODEV)
			return -ENODEV;
		if (fds[0].revents)
			break;
		for (nfds_t i = 1; i < count; i++)
			if (was_pressed(&fds[i]))
				return 0;
	}
	return 0;
}

int show_wait(int card, const char *syspath, double seconds)
{
	struct pollfd fds[MAX_INPUTS] = { { .fd = -1, .events = POLLIN } };
	nfds_t count = 1 + open_inputs(syspath, fds + 1, MAX_INPUTS - 1);
	struct termios saved;
	bool terminal;
	int err;

	ctl_catch_interrupts();
	terminal = take_terminal(&saved);
	if (terminal) {
		fds[0].fd = STDIN_FILENO;
		fputs("Press a key to end.\n", stderr);
	}
	err = wait_for_end(card, fds, count, seconds);
	if (terminal)
		tcsetattr(STDIN_FILENO, TCSAFLUSH, &saved);
	while (--count)
		if (fds[count].fd >= 0)
			close(fds[count].fd);
	return err;
}
