// SPDX-License-Identifier: GPL-2.0-only
/* In smartlcdctl, the stand-ins for the commands of smartlcd-panel. */
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "ctl/ctl.h"
#include "commands.h"

#define PROGRAM "smartlcd-panel"

/* It is beside this program in the build tree, and out of the PATH once it is installed. */
static int hand_over(struct ctl *ctl, char **argv)
{
	static const char *const places[] = { ".", BIN_TO_HELPERDIR };
	char self[PATH_MAX] = "", path[2 * PATH_MAX];

	if (readlink("/proc/self/exe", self, sizeof(self) - 1) < 0)
		return ctl_error(ctl, -EIO, "cannot find " PROGRAM ": /proc/self/exe: %m");
	*basename(self) = '\0';
	for (size_t i = 0; i < ARRAY_SIZE(places); i++) {
		snprintf(path, sizeof(path), "%s%s/" PROGRAM, self, places[i]);
		execv(path, argv);
		if (errno != ENOENT)
			break;
	}
	return ctl_error(ctl, -ENOEXEC, "cannot run %s: %m; install smartlcd again", path);
}

#if defined(WITHOUT_STATUS) || defined(WITHOUT_TERMINAL)
static int left_out(struct ctl *ctl, char **argv)
{
	(void)argv;
	return ctl_error(ctl, -ENOPKG, "'%s' was left out when these tools were built",
			 ctl->command->name);
}
#endif

#ifdef WITHOUT_STATUS
CTL_COMMAND(status, .name = "status", .summary = "Not in this build", .hand_over = left_out);
#else
CTL_COMMAND(status, .name = "status", .summary = STATUS_SUMMARY, .hand_over = hand_over);
#endif

#ifdef WITHOUT_TERMINAL
CTL_COMMAND(term, .name = "term", .summary = "Not in this build", .hand_over = left_out);
#else
CTL_COMMAND(term, .name = "term", .summary = TERM_SUMMARY, .hand_over = hand_over);
#endif

CTL_COMMAND(message, .name = "message", .summary = MESSAGE_SUMMARY, .hand_over = hand_over);
CTL_COMMAND(ask, .name = "ask", .summary = ASK_SUMMARY, .hand_over = hand_over);
