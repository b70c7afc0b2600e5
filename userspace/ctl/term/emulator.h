/* SPDX-License-Identifier: GPL-2.0-only */
/* A terminal, built on libtsm, that acts like the xterm of TERM_NAME. */
#ifndef CTL_TERM_EMULATOR_H
#define CTL_TERM_EMULATOR_H

#include "grid.h"
#include "parser.h"

/* Every distribution has this description in its base system. */
#define TERM_NAME "xterm-256color"

/* How characters are changed before libtsm gets them. It is saved with the cursor. */
struct pen {
	/* Whether G0 and G1 are the line-drawing set, and whether G1 is in use. */
	bool lines[2], shifted;
	bool concealed;
};

enum { MAIN_SCREEN, ALTERNATE_SCREEN, SCREENS };

struct emulator {
	struct tsm_screen *screen;
	struct tsm_vte *vte;
	struct parser parser;
	/* Where keys and answers go, or -1. */
	int to_program;
	/* The input is lines of text: there is no cursor, and no line may hide the next. */
	bool piped;
	/* The last line end of those waits, so that text can fill the bottom row. */
	bool owes_newline;

	struct pen pen, saved_pen;
	uint32_t last_printed;
	/* Where the main screen's cursor is while the alternate screen is in use. */
	struct place main_cursor;
	/* The alternate screen has been left, and is shown until the main one changes. */
	bool lingering;

	/* The result of emulator_view(). It always has the terminal's size. */
	struct grid view;
	/* Both screens at the size that they were written for, until the next input. */
	struct grid originals[SCREENS];
};

/* Failures are in smartlcd_error(). Close it after a failure too. */
int emulator_open(struct emulator *emulator, int columns, int rows, bool piped);
void emulator_close(struct emulator *emulator);
/* The text is wrapped anew, and the program is told. */
int emulator_resize(struct emulator *emulator, int columns, int rows);
void emulator_feed(struct emulator *emulator, const char *bytes, size_t length);
/* @code is one of evdev's. */
void emulator_press(struct emulator *emulator, unsigned int code);
void emulator_hide_cursor(struct emulator *emulator);
/* What is to be seen, the cursor included. */
const struct grid *emulator_view(struct emulator *emulator);

static inline bool emulator_is_alternate(const struct emulator *emulator)
{
	return tsm_screen_get_flags(emulator->screen) & TSM_SCREEN_ALTERNATE;
}

/* sequences.c: the parser's callback. */
void emulator_obey(void *emulator, const struct token *token);

#endif
