/* SPDX-License-Identifier: GPL-2.0-only */
/* A terminal and a canvas, which each test finds closed. */
#ifndef TEST_TERM_FIXTURE_H
#define TEST_TERM_FIXTURE_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "common/util.h"
#include "ctl/term/emulator.h"

#define TERM_TEST(name) cmocka_unit_test_teardown(name, close_all)

enum source_kind { FROM_PROGRAM, FROM_PIPE };

extern struct emulator terminal;
extern struct canvas canvas;
extern struct typeface typeface;

int close_all(void **state);

/* A new terminal, with a hidden cursor. */
void start(int columns, int rows, enum source_kind kind);
void feed(const char *bytes);
/* The rows with "|" between them, and without the blanks at the ends. */
const char *text(void);

/* A font of this height, and a canvas of this depth for the terminal's view. */
void paint(enum canvas_depth depth, unsigned int font_size);
/* The range and the mean of the luma in a cell of that picture. */
struct shades {
	unsigned int darkest, lightest, mean;
};

struct shades shades_at(int column, int row);

int test_sequences(void);
int test_resizing(void);
int test_colours(void);
int test_programs(void);

#endif
