// SPDX-License-Identifier: GPL-2.0-only
/* A program on a pseudo-terminal. */
#include <fcntl.h>
#include <langinfo.h>
#include <locale.h>
#include <pty.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/util.h"
#include "child.h"
#include "emulator.h"

#define STOP_WAIT_MS		2000
#define STOP_POLL_US		10000
#define STATUS_SIGNALLED	128

static bool is_installed(const char *name)
{
	locale_t locale = newlocale(LC_ALL_MASK, name, NULL);

	if (locale)
		freelocale(locale);
	return locale;
}

/*
 * A service has no locale, and the terminal speaks UTF-8 whatever its user's does. ssh passes on
 * locales that may not be installed, of which a single one leaves a program with none at all.
 */
static void prepare_locale(void)
{
	static const char *const variables[] = {
		"LANG", "LC_ALL", "LC_ADDRESS", "LC_COLLATE", "LC_CTYPE", "LC_IDENTIFICATION",
		"LC_MEASUREMENT", "LC_MESSAGES", "LC_MONETARY", "LC_NAME", "LC_NUMERIC", "LC_PAPER",
		"LC_TELEPHONE", "LC_TIME",
	};

	for (size_t i = 0; i < ARRAY_SIZE(variables); i++) {
		const char *name = getenv(variables[i]);

		if (name && !is_installed(name))
			unsetenv(variables[i]);
	}
	if (!setlocale(LC_CTYPE, "") || strcmp(nl_langinfo(CODESET), "UTF-8") != 0) {
		unsetenv("LC_ALL");
		setenv("LC_CTYPE", "C.UTF-8", 1);
	}
}

static void prepare_environment(void)
{
	setenv("TERM", TERM_NAME, 1);
	unsetenv("COLORTERM");
	unsetenv("COLUMNS");
	unsetenv("LINES");
	prepare_locale();
}

/* If it cannot be run, errno goes to @report. */
static void __attribute__((__noreturn__)) become(char **argv, int report)
{
	sigset_t none;
	int err;

	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	prepare_environment();
	execvp(argv[0], argv);
	err = errno;
	_exit(write(report, &err, sizeof(err)) == sizeof(err) ? 0 : 1);
}

int child_start(struct child *child, char **argv, unsigned int columns, unsigned int rows)
{
	const struct winsize size = { .ws_col = columns, .ws_row = rows };
	int report[2], failure = 0;

	*child = (struct child){ .name = argv[0], .terminal = -1, .status = -1 };
	if (pipe2(report, O_CLOEXEC))
		return slcd_fail_errno("cannot run %s", child->name);

	/* If this is inherited as ignored, the status is lost. */
	signal(SIGCHLD, SIG_DFL);
	child->pid = forkpty(&child->terminal, NULL, NULL, &size);
	if (!child->pid)
		become(argv, report[1]);
	if (child->pid < 0)
		failure = errno;
	close(report[1]);

	if (child->pid > 0 && read(report[0], &failure, sizeof(failure)) > 0) {
		waitpid(child->pid, NULL, 0);
		close(child->terminal);
	}
	close(report[0]);
	if (failure)
		return slcd_fail(-failure, "cannot run %s: %s", child->name, strerror(failure));
	fcntl(child->terminal, F_SETFL, O_NONBLOCK);
	return 0;
}

bool child_reap(struct child *child)
{
	int status;

	if (child->status < 0 && waitpid(child->pid, &status, WNOHANG) == child->pid)
		child->status = WIFEXITED(status) ? WEXITSTATUS(status) :
						    STATUS_SIGNALLED + WTERMSIG(status);
	return child->status >= 0;
}

static bool ends_after(struct child *child, int signal)
{
	int64_t deadline = slcd_now_ms() + STOP_WAIT_MS;
	char discarded[4096];

	kill(-child->pid, signal);
	while (!child_reap(child) && slcd_now_ms() < deadline)
		if (read(child->terminal, discarded, sizeof(discarded)) <= 0)
			usleep(STOP_POLL_US);
	return child->status >= 0;
}

void child_stop(struct child *child, int signal)
{
	if (!child_reap(child) && !ends_after(child, signal) && !ends_after(child, SIGKILL))
		child->status = STATUS_SIGNALLED + SIGKILL;
}
