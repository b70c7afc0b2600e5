/* SPDX-License-Identifier: GPL-2.0-only */
/* The program that runs in the terminal. Failures are in smartlcd_error(). */
#ifndef CTL_TERM_CHILD_H
#define CTL_TERM_CHILD_H

#include <stdbool.h>
#include <sys/types.h>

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
