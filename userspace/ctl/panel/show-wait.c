// SPDX-License-Identifier: GPL-2.0-only
/* What ends "smartlcdctl show". */
#include <linux/input.h>
#include <poll.h>
#include <stdio.h>
#include <termios.h>
#include <unistd.h>

#include "ctl/ctl.h"
#include "ctl/input.h"
#include "ctl/screen.h"
#include "show.h"

#define CHECK_MS	250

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

	while (!ctl_interrupted()) {
		double left = seconds * 1000 - (double)(slcd_now_ms() - start);

		if (seconds >= 0 && left <= 0)
			break;
		poll(fds, count, seconds >= 0 && left < CHECK_MS ? (int)left + 1 : CHECK_MS);
		if (screen_is_gone(card))
			return -ENODEV;
		if (fds[0].revents)
			break;
		for (nfds_t i = 1; i < count; i++)
			if (was_pressed(&fds[i]))
				return 0;
	}
	return 0;
}

int show_wait(int card, const struct smartlcd_entry *display, double seconds, bool heed_keys)
{
	/* poll() passes over what the display lacks or this user may not read. */
	struct pollfd fds[] = {
		{ .fd = -1, .events = POLLIN },
		{ .fd = heed_keys ? ctl_open_input(display, "keypad") : -1, .events = POLLIN },
		{ .fd = heed_keys ? ctl_open_input(display, "touch") : -1, .events = POLLIN },
	};
	nfds_t count = ARRAY_SIZE(fds);
	struct termios saved;
	bool terminal;
	int err;

	ctl_catch_interrupts();
	terminal = heed_keys && take_terminal(&saved);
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
