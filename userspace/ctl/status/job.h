/* SPDX-License-Identifier: GPL-2.0-only */
/* The programs that the status screen starts: pages and the menu. */
#ifndef CTL_STATUS_JOB_H
#define CTL_STATUS_JOB_H

#include <stdbool.h>
#include <sys/types.h>

/*
 * Start @argv[0] in a session of its own, with no input. @outputs are its standard output and
 * error; with NULL it has ours. Returns its process ID, or a negative errno.
 */
pid_t job_start(const char *const *argv, const int *outputs);
/* If it has ended, store its wait status. With @leftovers_die, kill the rest of its group. */
bool job_has_ended(pid_t child, bool leftovers_die, int *status);

#endif
