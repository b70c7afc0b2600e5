// SPDX-License-Identifier: GPL-2.0-only
/* Copying a screen out of libtsm and back, and fitting it to another size in between. */
#include <stdlib.h>
#include <sys/param.h>

#include "common/util.h"
#include "grid.h"

static const struct grid_cell empty = {
	.code = ' ', .width = 1,
	.look = { .fccode = TSM_COLOR_FOREGROUND, .bccode = TSM_COLOR_BACKGROUND },
};

int grid_resize(struct grid *grid, int columns, int rows)
{
	struct grid_cell *cells = calloc((size_t)columns * rows, sizeof(*cells));

	if (!cells)
		return slcd_no_memory();
	free(grid->cells);
	*grid = (struct grid){ .columns = columns, .rows = rows, .cells = cells };
	for (int i = 0; i < columns * rows; i++)
		cells[i] = empty;
	return 0;
}

void grid_free(struct grid *grid)
{
	free(grid->cells);
	*grid = (struct grid){};
}

struct place screen_cursor(struct tsm_screen *screen)
{
	return (struct place){ (int)tsm_screen_get_cursor_x(screen),
			       (int)tsm_screen_get_cursor_y(screen) };
}

/* Returns those that it had. */
static unsigned int exchange_flags(struct tsm_screen *screen, unsigned int flags)
{
	unsigned int old = tsm_screen_get_flags(screen);

	tsm_screen_reset_flags(screen, old & ~flags);
	tsm_screen_set_flags(screen, flags);
	return old;
}

/* No mode that a program has set may act on the copy. */
static unsigned int plain_flags(bool alternate)
{
	return TSM_SCREEN_HIDE_CURSOR | (alternate ? TSM_SCREEN_ALTERNATE : 0);
}

static int read_cell(struct tsm_screen *screen, uint64_t id, const uint32_t *codes, size_t count,
		     unsigned int width, unsigned int column, unsigned int row,
		     const struct tsm_screen_attr *look, tsm_age_t age, void *grid)
{
	struct grid_cell *cell = grid_at(grid, (int)column, (int)row);
	bool second_half = !width && column && cell[-1].width == 2;

	(void)screen, (void)id, (void)age;
	cell->code = count && width ? codes[0] : ' ';
	cell->width = second_half ? 0 : MAX((int)width, 1);
	cell->look = second_half ? cell[-1].look : *look;
	if (!count || !width)
		cell->look.underline = false;
	return 0;
}

void grid_read(struct grid *grid, struct tsm_screen *screen, bool alternate)
{
	unsigned int flags = exchange_flags(screen, plain_flags(alternate));

	tsm_screen_draw(screen, read_cell, grid);
	grid->cursor = screen_cursor(screen);
	exchange_flags(screen, flags);
}

static void write_cell(const struct grid *grid, struct tsm_screen *screen, int column, int row)
{
	const struct grid_cell *cell = grid_at(grid, column, row);

	if (!cell->width && column)
		cell = grid_at(grid, --column, row);
	tsm_screen_move_to(screen, column, row);
	tsm_screen_write(screen, cell->code, &cell->look);
}

void grid_write(const struct grid *grid, struct tsm_screen *screen, bool alternate)
{
	unsigned int flags = exchange_flags(screen, plain_flags(alternate));

	for (int row = 0; row < grid->rows; row++)
		for (int column = 0; column < grid->columns; column++)
			write_cell(grid, screen, column, row);
	if (grid->cursor.column < grid->columns)
		tsm_screen_move_to(screen, grid->cursor.column, grid->cursor.row);
	else
		write_cell(grid, screen, grid->columns - 1, grid->cursor.row);
	exchange_flags(screen, flags);
}

static int text_length(const struct grid *grid, int row)
{
	int length = grid->columns;

	while (length && grid_at(grid, length - 1, row)->code == ' ')
		length--;
	return length;
}

static int text_rows(const struct grid *grid)
{
	int rows = grid->rows;

	while (rows && !text_length(grid, rows - 1))
		rows--;
	return rows;
}

bool grid_has_text(const struct grid *grid)
{
	return text_rows(grid);
}

static bool continues_a_line(const struct grid *grid, int row)
{
	return row && row < grid->rows && grid_at(grid, 0, row)->look.italic;
}

/* Put @row of @from at @next, and advance that. Blanks at a line's end are cut, not wrapped. */
static void reflow_row(struct grid *grid, const struct grid *from, int row, struct place *next)
{
	int cursor = row == from->cursor.row ? from->cursor.column : -1;
	int length = continues_a_line(from, row + 1) ? from->columns :
						       MAX(text_length(from, row), cursor);

	for (int column = 0; column < from->columns; column++, next->column++) {
		struct grid_cell cell = *grid_at(from, column, row);

		cell.look.italic = column < length && cell.width && next->column &&
				   next->column + cell.width > grid->columns;
		if (cell.look.italic)
			*next = (struct place){ 0, next->row + 1 };
		if (column == cursor)
			grid->cursor = *next;
		if (next->column < grid->columns && next->row >= 0 && next->row < grid->rows)
			*grid_at(grid, next->column, next->row) = cell;
	}
	if (cursor >= from->columns)
		grid->cursor = *next;
}

/* Start at the row @top, which may be above the first. Returns how many rows are needed. */
static int reflow_from(struct grid *grid, const struct grid *from, int top)
{
	/* The row after the text counts if the cursor has got that far. */
	int last = text_rows(from) - (from->cursor.row < text_rows(from)), needed = 0;
	struct place next = { 0, top - 1 };

	for (int i = 0; i < grid->columns * grid->rows; i++)
		grid->cells[i] = empty;
	for (int row = 0; row < from->rows; row++) {
		if (!continues_a_line(from, row))
			next = (struct place){ 0, next.row + 1 };
		reflow_row(grid, from, row, &next);
		if (row == last)
			needed = next.row + 1 - top;
	}
	return needed;
}

static void confine_cursor(struct grid *grid)
{
	grid->cursor.column = MIN(grid->cursor.column, grid->columns);
	grid->cursor.row = MIN(MAX(grid->cursor.row, 0), grid->rows - 1);
}

void grid_reflow(struct grid *grid, const struct grid *from)
{
	int needed;

	if (grid->columns == from->columns && grid->rows == from->rows) {
		grid_crop(grid, from);
		return;
	}
	needed = reflow_from(grid, from, 0);
	if (needed > grid->rows)
		reflow_from(grid, from, grid->rows - needed);
	confine_cursor(grid);
}

void grid_crop(struct grid *grid, const struct grid *from)
{
	for (int row = 0; row < grid->rows; row++)
		for (int column = 0; column < grid->columns; column++)
			*grid_at(grid, column, row) = column < from->columns && row < from->rows ?
						      *grid_at(from, column, row) : empty;
	grid->cursor = from->cursor;
	confine_cursor(grid);
}
