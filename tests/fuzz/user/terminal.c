// SPDX-License-Identifier: GPL-2.0-only
/* What "smartlcdctl term" reads, with quarter turns in between. */
#include <stdlib.h>
#include <string.h>

#include "ctl/term/emulator.h"
#include "fuzz.h"

#define MAX_SIDE	16
#define LAST_LINE	"ok"

static struct place take_size(struct input *input)
{
	uint8_t byte = take(input);

	return (struct place){ 1 + byte % MAX_SIDE, 1 + byte / MAX_SIDE };
}

static void resize(struct emulator *emulator, struct place size)
{
	require(!emulator_resize(emulator, size.column, size.row));
	require(emulator_view(emulator)->cursor.row < size.row);
}

static void turn_and_back(struct emulator *emulator, struct place other)
{
	const struct grid *view = emulator_view(emulator);
	const struct place size = { view->columns, view->rows };
	struct grid_cell *before = exact_copy(view->cells, sizeof(*before) * size.column * size.row);
	/* Bytes that wait for the rest of their character are shown wherever the cursor is. */
	bool settled = !emulator->parser.held_count;

	resize(emulator, other);
	resize(emulator, size);
	for (int i = 0; settled && i < size.column * size.row; i++)
		require(view->cells[i].code == before[i].code);
	free(before);
}

static void check_next_line(struct emulator *emulator)
{
	const struct grid *view;

	emulator_feed(emulator, "\n" LAST_LINE, 1 + strlen(LAST_LINE));
	view = emulator_view(emulator);
	for (size_t i = 0; view->columns >= (int)strlen(LAST_LINE) && i < strlen(LAST_LINE); i++)
		require(grid_at(view, (int)i, view->cursor.row)->code == (uint32_t)LAST_LINE[i]);
}

static void terminal(struct input *input)
{
	struct place size = take_size(input);
	struct emulator emulator;

	require(!emulator_open(&emulator, size.column, size.row, take(input) & 1));
	while (input->size) {
		struct input piece = take_piece(input);

		emulator_feed(&emulator, (const char *)piece.data, piece.size);
		if (take(input) & 1)
			turn_and_back(&emulator, take_size(input));
		else
			resize(&emulator, take_size(input));
	}
	if (emulator.piped)
		check_next_line(&emulator);
	emulator_close(&emulator);
}

FUZZ_TARGET("terminal", terminal)
