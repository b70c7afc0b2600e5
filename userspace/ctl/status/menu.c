// SPDX-License-Identifier: GPL-2.0-only
/* The command of --menu. */
#include <signal.h>
#include <string.h>
#include <sys/wait.h>

#include "ctl/ctl.h"
#include "job.h"
#include "menu.h"

#define NOTICE_MS	4000
/* The shell's, for a command that it cannot run or find. Status 1 is an ordinary Esc. */
#define CANNOT_RUN	126
#define NOT_FOUND	127

static void fail(struct menu *menu, const char *reason)
{
	ctl_warn("cannot run the menu '%s': %s", menu->command, reason);
	menu->failed_until_ms = slcd_now_ms() + NOTICE_MS;
}

void menu_start(struct menu *menu)
{
	pid_t process;

	if (menu->process)
		return;
	process = job_start((const char *[]){ "/bin/sh", "-c", menu->command, NULL }, NULL);
	if (process < 0)
		fail(menu, strerror(-process));
	else
		menu->process = process;
}

bool menu_has_ended(struct menu *menu)
{
	int status = 0;

	if (!menu->process || !job_has_ended(menu->process, false, &status))
		return false;
	menu->process = 0;
	if (WIFEXITED(status) && WEXITSTATUS(status) == CANNOT_RUN)
		fail(menu, "a command in it is not executable");
	if (WIFEXITED(status) && WEXITSTATUS(status) == NOT_FOUND)
		fail(menu, "a command in it was not found");
	return true;
}

void menu_stop(struct menu *menu)
{
	if (menu->process)
		kill(-menu->process, SIGTERM);
}
