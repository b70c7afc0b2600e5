/* SPDX-License-Identifier: GPL-2.0-only */
/* The command line of smartlcdctl status. */
#ifndef CTL_STATUS_OPTIONS_H
#define CTL_STATUS_OPTIONS_H

#include "ctl/panel/panel.h"
#include "host-page.h"
#include "plugin.h"

struct options {
	struct typeface_choice font;
	/* NULL unless they are given. */
	const char *pages, *menu;
	struct plugin_timing timing;
	unsigned int cycle_seconds, led;

	size_t section_count;
	enum section sections[SECTIONS];
	enum { CLOCK_NONE, CLOCK_FIRST, CLOCK_LAST } clock;
	struct wishes wishes;
};

extern const char options_help[];

/* Returns 0, or an exit code after reporting. */
int options_parse(struct options *options, struct ctl *ctl, int argc, char **argv);

#endif
