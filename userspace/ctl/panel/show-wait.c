// SPDX-License-Identifier: GPL-2.0-only
/* What ends "smartlcdctl show". */
#include <poll.h>
#include <stdio.h>
#include <termios.h>
#include <unistd.h>

#include "ctl/ctl.h"
#include "ctl/input.h"
#include "ctl/screen.h"
#include "show.h"

#define CHECK_MS	250

static bool was_pressed(struct libevdev **input)
{
	struct input_event event;

	while (input_next(input, &event))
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

static int wait_for_end(int card, int terminal, struct libevdev **keypad, struct libevdev **touch,
			double seconds)
{
	int64_t start = slcd_now_ms();

	while (!ctl_interrupted()) {
		struct pollfd fds[] = {
			{ .fd = terminal, .events = POLLIN },
			{ .fd = input_fd(*keypad), .events = POLLIN },
			{ .fd = input_fd(*touch), .events = POLLIN },
		};
		double left = seconds * 1000 - (double)(slcd_now_ms() - start);

		if (seconds >= 0 && left <= 0)
			break;
		poll(fds, ARRAY_SIZE(fds),
		     seconds >= 0 && left < CHECK_MS ? (int)left + 1 : CHECK_MS);
		if (screen_is_gone(card))
			return -ENODEV;
		if (fds[0].revents || was_pressed(keypad) || was_pressed(touch))
			break;
	}
	return 0;
}

int show_wait(int card, const struct smartlcd_entry *display, double seconds, bool heed_keys)
{
	struct libevdev *keypad = NULL, *touch = NULL;
	struct termios saved;
	bool terminal;
	int err;

	/* What the display lacks, or this user may not read, is passed over. */
	if (heed_keys) {
		input_open(&keypad, display, "keypad");
		input_open(&touch, display, "touch");
	}
	ctl_catch_interrupts();
	terminal = heed_keys && take_terminal(&saved);
	if (terminal)
		fputs("Press a key to end.\n", stderr);
	err = wait_for_end(card, terminal ? STDIN_FILENO : -1, &keypad, &touch, seconds);
	if (terminal)
		tcsetattr(STDIN_FILENO, TCSAFLUSH, &saved);
	input_close(&keypad);
	input_close(&touch);
	return err;
}
