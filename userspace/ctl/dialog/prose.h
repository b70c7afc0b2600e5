/* SPDX-License-Identifier: GPL-2.0-only */
/* Any bytes as characters in cells, broken into lines. */
#ifndef CTL_PROSE_H
#define CTL_PROSE_H

#include "common/util.h"

struct prose_line {
	const char *start, *end;
	int cells;
	/* It ends in the middle of a word that no line could hold. */
	bool splits_word;
};

struct prose_extent {
	int lines, cells;
	bool splits_word;
};

/*
 * Take a character from @text, which must not be at its end, and return what follows.
 * A tab is a space. Other control characters and invalid bytes are U+FFFD.
 */
const char *prose_character(const char *text, uint32_t *code);
/* 2 for a wide character, and 0 for an invisible one or for a mark on the one before. */
int prose_cells(uint32_t code);
bool prose_is_mark(uint32_t code);

/* Where the first line starts. */
const char *prose_start(const char *text);
/*
 * Take a line of at most @columns cells from *@text. Several empty ones count as one.
 * False if only blanks are left.
 */
bool prose_next_line(const char **text, int columns, struct prose_line *line);
struct prose_extent prose_measure(const char *text, int columns);
/* The fewest columns that take no more lines than @columns do, so that no word is left alone. */
int prose_balance(const char *text, int columns);

#endif
