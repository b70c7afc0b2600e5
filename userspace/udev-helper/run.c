// SPDX-License-Identifier: GPL-2.0-only
/* The command of a display's file, as smartlcd-run@.service runs it. */
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "run.h"

#define STATUS_CANNOT_RUN	126
#define STATUS_SIGNALLED	128

static volatile sig_atomic_t stopping;

static void note_stop(int number)
{
	(void)number;
	stopping = true;
}

static void export_devices(const struct display_conf *conf, const char *display)
{
	static const struct {
		const char *variable, *link;
	} devices[] = {
		{ "SMARTLCD_CARD", "card" }, { "SMARTLCD_FB", "fb" },
		{ "SMARTLCD_KEYPAD", "keypad" }, { "SMARTLCD_TOUCH", "touch" },
	};
	char link[PATH_MAX], node[PATH_MAX];

	/* So that smartlcdctl needs no -d. */
	setenv("SMARTLCD_DEVICE", conf->id, 1);
	setenv("SMARTLCD_SYSPATH", display, 1);
	snprintf(node, sizeof(node), "/dev/%s", basename(display));
	setenv("SMARTLCD_DEVNODE", node, 1);
	for (size_t i = 0; i < ARRAY_SIZE(devices); i++) {
		snprintf(link, sizeof(link), "/dev/smartlcd/run/%s/%s", basename(display),
			 devices[i].link);
		if (realpath(link, node))
			setenv(devices[i].variable, node, 1);
	}
}

/* Whether nobody else can change this file, or put another in its place. */
static bool is_roots_alone(const char *file)
{
	char path[PATH_MAX];
	struct stat status;

	slcd_copy_string(path, sizeof(path), file);
	for (; *path; *strrchr(path, '/') = '\0')
		if (stat(path, &status) || status.st_uid || (status.st_mode & S_IWOTH) ||
		    (status.st_gid && (status.st_mode & S_IWGRP)))
			return false;
	return true;
}

/*
 * At a stop, systemd signals every process, and does so again when this one ends. So this waits
 * for them all, which lets a script's trap show its last message.
 */
static int run_to_the_end(const char *command)
{
	char *const argv[] = { "sh", "-c", (char *)command, NULL };
	struct sigaction action = { .sa_handler = note_stop, .sa_flags = SA_RESTART };
	int status = 0;
	pid_t child, ended;

	sigaction(SIGTERM, &action, NULL);
	prctl(PR_SET_CHILD_SUBREAPER, 1);
	if (posix_spawn(&child, "/bin/sh", NULL, NULL, argv, environ))
		return STATUS_CANNOT_RUN;
	do
		ended = wait(&status);
	while (ended > 0 && (ended != child || stopping));

	if (stopping)
		return 0;
	return WIFEXITED(status) ? WEXITSTATUS(status) : STATUS_SIGNALLED + WTERMSIG(status);
}

int run_command(const struct display_conf *conf, const char *display, bool as_root)
{
	char message[SLCD_ERROR_MAX];
	int status = EXIT_USAGE;

	if (!*conf->command)
		return 0;

	if (conf->run_as_root != as_root) {
		slcd_format(message, sizeof(message),
			    "%s: run_as has changed; apply it with 'smartlcdctl role %s'", conf->path,
			    role_names[conf->role]);
	} else if (conf->run_as_root && !is_roots_alone(conf->path)) {
		slcd_format(message, sizeof(message),
			    "%s: for 'run_as = root', only root may be able to change this file and its folders",
			    conf->path);
	} else {
		export_devices(conf, display);
		status = run_to_the_end(conf->command);
		slcd_format(message, sizeof(message), "%s: 'run = %.512s' ended with status %d",
			    conf->path, conf->command, status);
	}
	if (status)
		fprintf(stderr, "%s\n", message);
	return status;
}
