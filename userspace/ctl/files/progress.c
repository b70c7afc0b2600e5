// SPDX-License-Identifier: GPL-2.0-only
/* A progress bar with rate and time left. */
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include "transfer.h"

#define DEFAULT_COLUMNS 80
#define BAR_WIDTH 20
#define NAME_WIDTH 18
#define ERASE_LINE "\r\033[K"

static bool shown;
static int64_t started_ms;

const char *format_size(char *text, uint64_t bytes)
{
	static const char *const units[] = { "B", "kB", "MB", "GB", "TB", "PB", "EB" };
	double value = (double)bytes;
	size_t unit = 0;

	for (; value >= 999.95; unit++)
		value /= 1000;
	snprintf(text, SIZE_TEXT, "%.*f %s", unit ? 1 : 0, value, units[unit]);
	return text;
}

void progress_show(const char *verb, const char *name, uint64_t done, uint64_t total)
{
	double fraction = done < total ? (double)done / (double)total : 1;
	char line[256], bar[BAR_WIDTH + 1] = "", size[SIZE_TEXT], speed[64] = "";
	struct winsize terminal = {};
	int64_t elapsed_ms;

	if (!isatty(STDERR_FILENO))
		return;
	if (!done || !started_ms)
		started_ms = slcd_now_ms();
	elapsed_ms = slcd_now_ms() - started_ms;
	if (done && elapsed_ms) {
		unsigned long left = (unsigned long)((double)elapsed_ms / 1000 * (1 / fraction - 1));

		snprintf(speed, sizeof(speed), " %s/s %lu:%02lu left",
			 format_size(size, done * 1000 / elapsed_ms), left / 60, left % 60);
	}
	memset(bar, '#', (size_t)(fraction * BAR_WIDTH));
	snprintf(line, sizeof(line), "%-10s %.*s [%-*s] %3d%%%s", verb, NAME_WIDTH,
		 local_base_name(name), BAR_WIDTH, bar, (int)(fraction * 100), speed);

	/* A line that wraps could not be erased. */
	ioctl(STDERR_FILENO, TIOCGWINSZ, &terminal);
	line[MIN(terminal.ws_col ? terminal.ws_col : DEFAULT_COLUMNS, sizeof(line)) - 1] = '\0';
	slcd_sanitise(line);
	fprintf(stderr, ERASE_LINE "%s", line);
	shown = true;
}

void progress_clear(void)
{
	if (shown)
		fputs(ERASE_LINE, stderr);
	shown = false;
}
