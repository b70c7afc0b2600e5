// SPDX-License-Identifier: GPL-2.0-only
/* What ends "smartlcdctl show". */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>
#include <termios.h>
#include <unistd.h>

#include "show.h"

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

static int wait_for_end(struct panel *panel, const uint32_t *pixels, int signals, int terminal,
			double seconds)
{
	enum { SIGNALS = PANEL_FDS, TERMINAL, DESCRIPTORS };
	struct pollfd fds[DESCRIPTORS] = {
		[SIGNALS] = { .fd = signals, .events = POLLIN },
		[TERMINAL] = { .fd = terminal, .events = POLLIN },
	};
	int width = panel->canvas.width, height = panel->canvas.height;
	unsigned int changes = PANEL_SHOWN;
	double left_ms = seconds < 0 ? INFINITY : seconds * 1000;

	while (left_ms > 0) {
		int64_t start, pause;

		if (changes & PANEL_SHOWN) {
			memcpy(panel->canvas.pixels, pixels, sizeof(*pixels) * width * height);
			panel_present(panel);
		}
		start = slcd_now_ms();
		pause = panel_prepare_poll(panel, fds) - start;
		poll(fds, DESCRIPTORS, (int)MAX(MIN((double)pause, left_ms + 1), 0));
		if (panel->on_top)
			left_ms -= (double)(slcd_now_ms() - start);
		if (fds[SIGNALS].revents || fds[TERMINAL].revents || panel_next_key(panel))
			break;
		changes = panel_follow(panel);
		if (!panel->connected || panel->canvas.width != width || panel->canvas.height != height)
			return slcd_fail(-ENODEV, "%s was unplugged", panel->id);
	}
	return 0;
}

int show_wait(struct panel *panel, const uint32_t *pixels, double seconds, bool heed_keys)
{
	int err, signals = ctl_watch_signals(0);
	struct termios saved;
	bool terminal;

	if (signals < 0)
		return signals;
	terminal = heed_keys && take_terminal(&saved);
	if (terminal)
		fputs("Press a key to end.\n", stderr);
	err = wait_for_end(panel, pixels, signals, terminal ? STDIN_FILENO : -1, seconds);
	if (terminal)
		tcsetattr(STDIN_FILENO, TCSAFLUSH, &saved);
	close(signals);
	return err;
}
