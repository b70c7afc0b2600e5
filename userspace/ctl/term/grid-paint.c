// SPDX-License-Identifier: GPL-2.0-only
/* A terminal's screen on a canvas, in colours that keep their meaning on any glass. */
#include <stdbool.h>
#include <stdlib.h>
#include <sys/param.h>

#include <shared/legible.h>

#include "grid.h"

#define FIRST_BLOCK	0x2580
#define LAST_BLOCK	0x259f
/* A colour whose channels differ by more than this is no grey. */
#define MIN_CHROMA	64
/* Differences in luma: text with less than the first is given the second. */
#define ILLEGIBLE	48
#define LEGIBLE		96
#define MID_LUMA	128
#define TRACK_GREY	CANVAS_GREY(9)

struct painter {
	const struct grid *grid;
	struct canvas *canvas;
	const struct typeface *typeface;
	bool reveal;
};

static bool has_hue(uint32_t colour)
{
	int red = (uint8_t)(colour >> 16), green = (uint8_t)(colour >> 8), blue = (uint8_t)colour;

	return MAX(MAX(abs(red - green), abs(green - blue)), abs(blue - red)) > MIN_CHROMA;
}

static int contrast(uint32_t one, uint32_t other)
{
	return abs((int)canvas_luma(one) - (int)canvas_luma(other));
}

/* Go a quarter of the way to black or white at a time, which keeps the hue. */
static uint32_t stand_out(uint32_t ink, uint32_t paper)
{
	while (contrast(ink, paper) < LEGIBLE) {
		if (canvas_luma(paper) < MID_LUMA)
			ink += ~ink >> 2 & 0x3f3f3f;
		else
			ink -= ink >> 2 & 0x3f3f3f;
	}
	return ink;
}

static uint32_t paper_of(const struct grid_cell *cell)
{
	return cell->look.br << 16 | cell->look.bg << 8 | cell->look.bb;
}

static struct colours colours_of(const struct painter *painter, const struct grid_cell *cell)
{
	const struct tsm_screen_attr *look = &cell->look;
	uint32_t ink = look->fr << 16 | look->fg << 8 | look->fb, paper = paper_of(cell);
	/* Blocks make pictures, whose colours are meant as they are. */
	bool block = cell->code >= FIRST_BLOCK && cell->code <= LAST_BLOCK, hidden;
	struct colours colours;

	/* A small panel has no contrast to spare. */
	if (look->fccode == TSM_COLOR_FOREGROUND)
		ink = CANVAS_WHITE;
	hidden = ink == paper && (block || !painter->reveal);

	/* Where a hue cannot show, it would only dim the text that it is meant to stress. */
	if (!hidden && painter->canvas->depth != DEPTH_COLOUR && has_hue(ink))
		ink = canvas_luma(paper) >> 4 < LEVEL_LIGHT ? CANVAS_WHITE : CANVAS_BLACK;
	else if (!hidden && !block && contrast(ink, paper) < ILLEGIBLE)
		ink = stand_out(ink, paper);

	/* Swapped afterwards, reverse video stands out even where the colour would not. */
	colours = canvas_legible(painter->canvas, (struct colours){ ink, paper });
	return look->inverse ? (struct colours){ colours.paper, colours.ink } : colours;
}

static bool is_blue(const struct grid_cell *cell)
{
	return cell->look.bccode == TSM_COLOR_BLUE && !cell->look.inverse;
}

/* Whether the blue from @column on, in the direction @step, ends inside a window. */
static bool blue_ends_in_window(const struct grid *grid, int column, int row, int step)
{
	for (; column >= 0 && column < grid->columns; column += step)
		if (!is_blue(grid_at(grid, column, row)))
			return paper_of(grid_at(grid, column, row)) != CANVAS_BLACK;
	return false;
}

/*
 * A gauge is red on a blue track, and without colour both are dark. Red must stay so, for it
 * is also a menu's choice, and so must the blue of a desktop and that around text.
 */
static bool is_track(const struct grid *grid, int column, int row)
{
	if (!is_blue(grid_at(grid, column, row)))
		return false;
	for (int i = MAX(column - 1, 0); i <= MIN(column + 1, grid->columns - 1); i++)
		if (is_blue(grid_at(grid, i, row)) && grid_at(grid, i, row)->code != ' ')
			return false;
	return blue_ends_in_window(grid, column, row, -1) && blue_ends_in_window(grid, column, row, 1);
}

static void paint_track(struct canvas *canvas, struct box box)
{
	canvas_fill(canvas, box, canvas->depth == DEPTH_MONO ? CANVAS_WHITE : TRACK_GREY);
	for (int y = box.y; canvas->depth == DEPTH_MONO && y < box.y + box.height; y++)
		for (int x = box.x; x < box.x + box.width; x++)
			if (y % 2 == 0 && (x + y / 2) % 2 == 0)
				canvas_fill(canvas, (struct box){ x, y, 1, 1 }, CANVAS_BLACK);
}

static void paint_cell(const struct painter *painter, int column, int row)
{
	const struct grid_cell *cell = grid_at(painter->grid, column, row);
	const struct typeface *typeface = painter->typeface;
	struct canvas *canvas = painter->canvas;
	struct colours colours = colours_of(painter, cell);
	struct box box = {
		column * typeface->width, row * typeface->height,
		cell->width * typeface->width, typeface->height,
	};

	if (canvas->depth != DEPTH_COLOUR && is_track(painter->grid, column, row))
		paint_track(canvas, box);
	else if (colours.paper != CANVAS_BLACK)
		canvas_fill(canvas, box, colours.paper);
	typeface_draw(typeface, canvas, box, cell->code, colours.ink);
	if (cell->look.underline)
		canvas_fill(canvas, (struct box){ box.x, box.y + box.height - 1, box.width, 1 },
			    colours.ink);
}

void grid_paint(const struct grid *grid, struct canvas *canvas, const struct typeface *typeface,
		bool reveal)
{
	const struct painter painter = { grid, canvas, typeface, reveal };

	canvas_clear(canvas);
	for (int row = 0; row < grid->rows; row++)
		for (int column = 0; column < grid->columns; column++)
			paint_cell(&painter, column, row);
}
