// SPDX-License-Identifier: GPL-2.0-only
/*
 * The rows on pages. A small panel gives each section a page, and names it in the title.
 * A large one has the sections follow each other, in as many columns as fit.
 */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "paint.h"

/* In cells and lines. */
#define COLUMN_WIDTH	38
#define COLUMN_GAP	2
#define SHORTEST_BAR	4
#define LARGE_LINES	16
#define ROOMY_LINES	11
/* From this height of a cell on, the lines get air between them. */
#define AIRY_PIXELS	20

struct layout {
	struct panel *panel;
	const struct facts *facts;
	const struct palette *palette;
	/* In pixels. */
	int cell, pitch, left, top, title_height;
	int columns, cells, lines;
	bool large;
	/* The lines that a graph has below its row, or 0 if it is inside the row. */
	int graph_lines;

	/* The cells that labels and values have beside the bars of this section. */
	int label_cells, value_cells;
	/* Where the next row goes. The columns are counted through all pages. */
	int column, line;
	int shown_page;
	const char *shown_section;
};

static void measure_panel(struct layout *layout)
{
	const struct typeface *typeface = &layout->panel->typeface;
	const struct canvas *canvas = &layout->panel->canvas;
	int across = canvas->width / typeface->width, spare;

	layout->cell = typeface->width;
	layout->pitch = typeface->height + (typeface->height >= AIRY_PIXELS ? typeface->height / 5 : 0);
	layout->lines = MAX(canvas->height / layout->pitch - 1, 1);
	layout->large = layout->lines >= LARGE_LINES;
	if (layout->lines >= ROOMY_LINES)
		layout->graph_lines = layout->large ? 3 : 2;

	/* A margin, where the panel can spare one. */
	if (across > COLUMN_WIDTH + 10)
		across -= 2;
	layout->columns = layout->large ? MAX((across + COLUMN_GAP) / (COLUMN_WIDTH + COLUMN_GAP), 1) : 1;
	layout->cells = MAX((across + COLUMN_GAP) / layout->columns - COLUMN_GAP, 1);
	layout->left = (canvas->width - across * layout->cell) / 2;

	spare = MAX(canvas->height - (layout->lines + 1) * layout->pitch, 0);
	layout->title_height = layout->pitch + MIN(spare / 2, 2);
	layout->top = layout->pitch + MIN(spare, 5);
}

static const struct row *measure_section(struct layout *layout, const struct row *row,
					 const struct row *end)
{
	layout->label_cells = 0;
	layout->value_cells = 0;
	for (; row < end && row->kind != ROW_HEADING; row++) {
		if (row->kind == ROW_TEXT)
			continue;
		layout->label_cells = MAX(layout->label_cells, paint_length(row->label));
		layout->value_cells = MAX(layout->value_cells, paint_length(row->value));
	}
	layout->label_cells = MIN(layout->label_cells, layout->cells / 2);
	return row;
}

static int bar_cells(const struct layout *layout)
{
	return layout->cells - layout->label_cells - layout->value_cells - 2;
}

/* The characters of @text that go on one line. It is broken at a space if there is one. */
static int fit_line(const char *text, int cells)
{
	int fits = 0;

	if (paint_length(text) <= cells)
		return cells;
	for (int length = 0; length <= cells; length++, text = paint_skip(text, 1))
		if (*text == ' ')
			fits = length;
	return fits ? fits : cells;
}

static const char *next_line(const char *text, int cells)
{
	text = paint_skip(text, fit_line(text, cells));
	return text + strspn(text, " ");
}

/* On a narrow panel, the label is cut if that is enough. Otherwise the value goes below it. */
static int lines_below_label(const struct layout *layout, const struct row *row)
{
	int value = paint_length(row->value), label = MIN(paint_length(row->label), SHORTEST_BAR);
	int lines = label ? 0 : -1;

	if (value + (label && value ? label + 1 : 0) <= layout->cells)
		return 0;
	for (const char *rest = row->value; *rest; rest = next_line(rest, layout->cells))
		lines++;
	return lines;
}

static int lines_of(const struct layout *layout, const struct row *row)
{
	int lines = 1 + lines_below_label(layout, row);

	if (row->kind == ROW_GRAPH)
		return lines + layout->graph_lines;
	return lines + (row->kind == ROW_BAR && layout->large && bar_cells(layout) < SHORTEST_BAR &&
			!isnan(row->share));
}

static void draw_words(const struct layout *layout, const struct row *row, int x, int y)
{
	int length = paint_length(row->value), start = layout->cells - length;
	const struct palette *palette = layout->palette;
	struct panel *panel = layout->panel;
	const char *rest = row->value;
	int room = layout->cells;

	if (lines_below_label(layout, row)) {
		paint_text(panel, x, y, row->label, room, palette->label);
		for (y += *row->label ? layout->pitch : 0; *rest; y += layout->pitch) {
			paint_text(panel, x, y, rest, fit_line(rest, room), palette->value);
			rest = next_line(rest, room);
		}
		return;
	}

	if (row->kind == ROW_TEXT && length)
		start = MIN(start, MAX(layout->label_cells, paint_length(row->label)) + 1);
	if (length)
		room = start - 1;
	if (row->kind != ROW_TEXT && bar_cells(layout) >= SHORTEST_BAR)
		room = layout->label_cells;
	paint_text(panel, x, y, row->label, room, length ? palette->label : palette->heading);
	paint_text(panel, x + start * layout->cell, y, row->value, length, palette->value);
}

static void draw_row(const struct layout *layout, const struct row *row, int x, int y)
{
	int height = layout->panel->typeface.height, inset = height / 5;
	int word_lines = 1 + lines_below_label(layout, row), extra = lines_of(layout, row) - word_lines;
	struct canvas *canvas = &layout->panel->canvas;
	struct box box = {
		x + (layout->label_cells + 1) * layout->cell, y + inset,
		bar_cells(layout) * layout->cell, height - 2 * inset - (height < 10),
	};

	draw_words(layout, row, x, y);
	if (extra)
		box = (struct box){ x, y + word_lines * layout->pitch, layout->cells * layout->cell,
				    row->kind == ROW_BAR ? box.height : extra * layout->pitch - inset };
	else if (bar_cells(layout) < SHORTEST_BAR)
		return;

	if (row->kind == ROW_BAR && !isnan(row->share))
		paint_bar(canvas, box, row->share);
	if (row->kind != ROW_GRAPH)
		return;
	if (!extra)
		box = (struct box){ box.x, y, box.width, height - 1 };
	paint_graph(canvas, box, row->history, layout->facts->sample);
}

static void draw_heading(const struct layout *layout, const struct row *row, int x, int y)
{
	int length = (paint_length(row->label) + 1) * layout->cell;

	paint_text(layout->panel, x, y, row->label, layout->cells, layout->palette->heading);
	canvas_fill(&layout->panel->canvas,
		    (struct box){ x + length, y + layout->panel->typeface.height / 2,
				  layout->cells * layout->cell - length, 1 },
		    layout->palette->heading);
}

static void next_column(struct layout *layout)
{
	layout->column += layout->line > 0;
	layout->line = 0;
}

static void place(struct layout *layout, const struct row *heading, const struct row *row)
{
	int lines = lines_of(layout, row), x, y;

	if (layout->line + lines > layout->lines)
		next_column(layout);
	x = layout->left + layout->column % layout->columns * (layout->cells + COLUMN_GAP) * layout->cell;
	y = layout->top + layout->line * layout->pitch +
	    (layout->pitch - layout->panel->typeface.height);
	layout->line += lines;
	if (layout->column / layout->columns != layout->shown_page)
		return;

	if (!layout->large)
		layout->shown_section = heading->label;
	if (row == heading)
		draw_heading(layout, row, x, y);
	else
		draw_row(layout, row, x, y);
}

/* Returns the next heading. */
static const struct row *place_section(struct layout *layout, const struct row *heading,
				       const struct row *end)
{
	int lines = 1;

	end = measure_section(layout, heading + 1, end);
	for (const struct row *row = heading + 1; row < end; row++)
		lines += lines_of(layout, row);

	layout->line += layout->line > 0;
	/* One that has to be split anyway may start wherever there is fair room. */
	if (!layout->large ||
	    layout->line + (lines > layout->lines ? layout->lines / 3 : lines) > layout->lines)
		next_column(layout);
	for (const struct row *row = heading + !layout->large; row < end; row++)
		place(layout, heading, row);
	return end;
}

static void draw_title(const struct layout *layout, int pages)
{
	struct panel *panel = layout->panel;
	int cells = (panel->canvas.width - 2 * layout->left) / layout->cell;
	int y = (layout->title_height - panel->typeface.height + 1) / 2;
	const struct colours *colours = &layout->palette->title;
	char host[STATUS_TEXT], page[STATUS_TEXT];

	slcd_format(host, sizeof(host), "%s", layout->facts->host);
	snprintf(page, sizeof(page), "%s %d/%d", layout->shown_section, layout->shown_page + 1, pages);
	if (paint_length(host) + paint_length(page) >= cells)
		snprintf(page, sizeof(page), " %d/%d", layout->shown_page + 1, pages);
	if (pages > 1)
		cells -= paint_length(page);

	canvas_fill(&panel->canvas, (struct box){ 0, 0, panel->canvas.width, layout->title_height },
		    colours->paper);
	paint_text(panel, MAX(layout->left, 1), y, host, cells, colours->ink);
	if (pages > 1)
		paint_text(panel, layout->left + cells * layout->cell, y, page, STATUS_TEXT,
			   colours->ink);
}

int pages_draw(struct panel *panel, const struct facts *facts, const struct rows *rows, int page)
{
	struct layout layout = {
		.panel = panel,
		.facts = facts,
		.palette = paint_palette(&panel->canvas),
		.shown_page = page,
		.shown_section = "",
	};
	const struct row *row = rows->rows, *end = row + rows->count;
	int pages;

	measure_panel(&layout);
	canvas_clear(&panel->canvas);
	while (row < end)
		row = place_section(&layout, row, end);
	pages = layout.column / layout.columns + 1;
	draw_title(&layout, pages);
	return pages;
}
