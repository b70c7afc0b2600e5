// SPDX-License-Identifier: GPL-2.0-only
/* The programs that the status screen starts. */
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "job.h"

pid_t job_start(const char *const *argv, const int *outputs)
{
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attributes;
	sigset_t signals;
	pid_t child = 0;
	int err;

	posix_spawnattr_init(&attributes);
	sigemptyset(&signals);
	posix_spawnattr_setsigmask(&attributes, &signals);
	/* systemd has its services ignore this one, and pipelines need it. */
	sigaddset(&signals, SIGPIPE);
	posix_spawnattr_setsigdefault(&attributes, &signals);
	posix_spawnattr_setflags(&attributes,
				 POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);

	posix_spawn_file_actions_init(&actions);
	err = posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
	if (!err && outputs)
		err = posix_spawn_file_actions_adddup2(&actions, outputs[0], STDOUT_FILENO) ?:
		      posix_spawn_file_actions_adddup2(&actions, outputs[1], STDERR_FILENO);
	if (!err)
		err = posix_spawn(&child, argv[0], &actions, &attributes, (char *const *)argv, environ);
	posix_spawn_file_actions_destroy(&actions);
	posix_spawnattr_destroy(&attributes);
	return err ? -err : child;
}

/* The group's number cannot go to another before its leader has been reaped. */
bool job_has_ended(pid_t child, bool leftovers_die, int *status)
{
	siginfo_t info = {};

	if (waitid(P_PID, child, &info, WEXITED | WNOHANG | WNOWAIT) || !info.si_pid)
		return false;
	if (leftovers_die)
		kill(-child, SIGKILL);
	return waitpid(child, status, 0) == child;
}
