// SPDX-License-Identifier: GPL-2.0-only
/* The command of a display's file, as smartlcd-run@.service runs it. */
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "run.h"

#define STATUS_CANNOT_RUN	126
#define STATUS_SIGNALLED	128

int run_command(const struct display_conf *conf)
{
	char *const argv[] = { "sh", "-c", (char *)conf->command, NULL };
	char message[SLCD_ERROR_MAX];
	int status = 0;
	pid_t child;

	if (!*conf->command)
		return 0;

	/* So that smartlcdctl needs no -d. */
	setenv("SMARTLCD_DEVICE", conf->id, 1);
	if (posix_spawn(&child, "/bin/sh", NULL, NULL, argv, environ) || waitpid(child, &status, 0) < 0)
		status = STATUS_CANNOT_RUN;
	else
		status = WIFEXITED(status) ? WEXITSTATUS(status) : STATUS_SIGNALLED + WTERMSIG(status);

	if (status) {
		slcd_format(message, sizeof(message), "%s: 'run = %.512s' ended with status %d",
			    conf->path, conf->command, status);
		fprintf(stderr, "%s\n", message);
	}
	return status;
}
