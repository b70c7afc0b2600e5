/* SPDX-License-Identifier: GPL-2.0-only */
/* The command of --menu. Its questions cover the status screen, which runs on. */
#ifndef CTL_STATUS_MENU_H
#define CTL_STATUS_MENU_H

#include <sys/types.h>

#include "common/util.h"

struct menu {
	/* NULL if there is none. */
	const char *command;
	/* 0 unless it runs. */
	pid_t process;
	/* Until then, the glass says that it could not be run. */
	int64_t failed_until_ms;
};

/* This does nothing while it runs. */
void menu_start(struct menu *menu);
/* Call after a SIGCHLD. Returns whether it has just ended. */
bool menu_has_ended(struct menu *menu);
void menu_stop(struct menu *menu);

#endif
