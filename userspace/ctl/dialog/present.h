/* SPDX-License-Identifier: GPL-2.0-only */
/* A dialog on a display. */
#ifndef CTL_PRESENT_H
#define CTL_PRESENT_H

#include "ctl/ctl.h"
#include "dialog.h"

#define PRESENT_FONT_HELP "  --font FILE        A monospaced TrueType, OpenType, PCF, BDF or PSF font\n"
#define PRESENT_QUOTE_ADVICE "too many arguments; put a text of several words in quotes"

struct presentation {
	/* NULL for the default. */
	const char *font;
	/*
	 * Negative for no limit. A message counts only the time in which it is seen. A question
	 * counts all time, so that none waits for ever under another screen, but starts again
	 * at each key or touch.
	 */
	int64_t limit_ms;
	/* The picture is to stay on the glass, in place of what was there before. */
	bool stays;
	bool lights_led;
	uint32_t led_colour;
};

/*
 * Like ctl_option(), but a text may start with a single dash. The operands are gathered
 * from argv[0] on, and counted in @count.
 */
int present_option(struct ctl *ctl, int argc, char **argv, const struct option *options, int *count);

/*
 * Returns 0 once @dialog has an outcome or the time is up, and CTL_EXIT_INTERRUPTED at a
 * signal. Any other exit code has been reported.
 */
int present(struct ctl *ctl, struct dialog *dialog, const struct presentation *how);

#endif
