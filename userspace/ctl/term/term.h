/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * smartlcdctl term: child.c runs the program, emulator.c turns its output into a picture,
 * and term.c decides when that is shown. Failures are in smartlcd_error().
 */
#ifndef CTL_TERM_H
#define CTL_TERM_H

#include <sys/types.h>

#include "ctl/panel/panel.h"

/* Of the descriptions that every system has, the one that asks nothing that libtsm lacks. */
#define TERM_NAME "rxvt-unicode-256color"

struct emulator {
	struct panel *panel;
	struct tsm_screen *screen;
	struct tsm_vte *vte;
	unsigned int columns, rows;
	/* Where keys and answers go, or -1. */
	int to_program;
};

int emulator_open(struct emulator *emulator, struct panel *panel);
void emulator_close(struct emulator *emulator);
/* Take the size of the canvas, and tell the program. */
int emulator_fit(struct emulator *emulator);
void emulator_feed(struct emulator *emulator, const char *bytes, size_t length);
/* @code is one of evdev's. */
void emulator_press(struct emulator *emulator, unsigned int code);
void emulator_hide_cursor(struct emulator *emulator);
/* Draw on the canvas, and tell whether there is any text. */
bool emulator_draw(struct emulator *emulator);

struct child {
	const char *name;
	pid_t pid;
	/* The master of its pseudo-terminal, not blocking. */
	int terminal;
	/* As a shell would give it, or -1 while the program runs. */
	int status;
};

int child_start(struct child *child, char **argv, unsigned int columns, unsigned int rows);
/* Whether it has ended. */
bool child_reap(struct child *child);
/* Pass @signal on, and kill the program if that does not end it soon. */
void child_stop(struct child *child, int signal);

#endif
