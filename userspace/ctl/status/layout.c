// SPDX-License-Identifier: GPL-2.0-only
/*
 * A page's rows on screens. A small panel gives each section a screen, and names it in the title.
 * A large one has the sections follow each other, in as many columns as fit.
 */
#include <limits.h>
#include <math.h>
#include <sys/param.h>

#include "labels.h"
#include "layout.h"

/* In cells and lines. */
#define COLUMN_WIDTH	38
#define COLUMN_GAP	2
#define SHORTEST_BAR	4
#define LARGE_LINES	16
#define ROOMY_LINES	11
#define LOWEST_GRAPH	2
#define HIGHEST_GRAPH	8
/* From this height of a cell on, the lines get air between them. */
#define AIRY_PIXELS	20
/* A plugin's values come slowly, so its graph has few columns at first. */
#define FIRST_SAMPLES	6
#define PLUGIN_SAMPLES	48

struct layout {
	struct panel *panel;
	const struct page *page;
	const struct palette *palette;
	/* In pixels. */
	int cell, pitch, margin, left, top, title_height;
	int columns, cells, lines;
	bool large;
	/* The lines that a graph has below its row, or 0 if it is inside the row. */
	int graph_lines;
	bool is_centred;

	/* The cells that labels, bars and values have in this section. There may be no bars. */
	int label_cells, bar_cells, value_cells;
	bool shortens_labels;
	/* Where the next line goes. The columns are counted through all screens. */
	int column, line;
	/* -1 while it only measures. */
	int shown_screen;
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

	/* A margin, where the panel can spare one. */
	if (across > COLUMN_WIDTH + 8)
		across -= 2;
	layout->columns = 1;
	if (layout->large && layout->page->kind == PAGE_HOST)
		layout->columns = MAX((across + COLUMN_GAP) / (COLUMN_WIDTH + COLUMN_GAP), 1);
	layout->cells = MAX((across + COLUMN_GAP) / layout->columns - COLUMN_GAP, 1);
	layout->margin = (canvas->width - across * layout->cell) / 2;
	layout->left = layout->margin;

	spare = MAX(canvas->height - (layout->lines + 1) * layout->pitch, 0);
	layout->title_height = layout->pitch + MIN(spare / 2, 2);
	layout->top = layout->pitch + MIN(spare, 5);
}

/* Returns the next heading. */
static const struct row *measure_section(struct layout *layout, const struct row *first,
					 const struct row *end)
{
	int labels = 0, values = 0;
	const struct row *row;

	for (row = first; row < end && row->kind != ROW_HEADING; row++) {
		if (row->kind == ROW_TEXT)
			continue;
		labels = MAX(labels, paint_length(row->label));
		values = MAX(values, paint_length(row->value));
	}
	layout->value_cells = values;
	layout->label_cells = MIN(labels, (layout->cells - values - 2) * 2 / 3);
	layout->bar_cells = layout->cells - layout->label_cells - values - 2;
	if (layout->bar_cells < SHORTEST_BAR) {
		layout->bar_cells = 0;
		layout->label_cells = MIN(labels, layout->cells - values - 1);
	}
	layout->shortens_labels = labels_can_shorten(first, row, layout->label_cells);
	return row;
}

static void next_column(struct layout *layout)
{
	layout->column += layout->line > 0;
	layout->line = 0;
}

/* Take the next @lines, which stay together. Returns whether they are to be drawn, in @box. */
static bool take_lines(struct layout *layout, int lines, struct box *box)
{
	int air = layout->pitch - layout->panel->typeface.height;

	if (layout->line + lines > layout->lines)
		next_column(layout);
	*box = (struct box){
		layout->left + layout->column % layout->columns * (layout->cells + COLUMN_GAP) * layout->cell,
		layout->top + layout->line * layout->pitch + air,
		layout->cells * layout->cell, lines * layout->pitch - air,
	};
	layout->line += lines;
	return layout->column / layout->columns == layout->shown_screen;
}

static void place_paragraph(struct layout *layout, const char *text, uint32_t ink)
{
	while (*text) {
		const char *line = text;
		int cells = label_take_line(&text, layout->cells);
		struct box box;

		if (!take_lines(layout, 1, &box))
			continue;
		if (layout->is_centred)
			box.x += (layout->cells - cells) * layout->cell / 2;
		paint_text(layout->panel, box.x, box.y, line, cells, ink);
	}
}

static void draw_graph(const struct layout *layout, const struct row *row, struct box box)
{
	int samples = layout->page->kind == PAGE_PLUGIN ? FIRST_SAMPLES : HISTORY_LENGTH;

	while (samples < PLUGIN_SAMPLES && row->history->count + GRAPH_GAP > (unsigned long)samples)
		samples *= 2;
	paint_graph(&layout->panel->canvas, box, row, samples);
}

/* A bar, or a graph of one line. */
static void draw_gauge(const struct layout *layout, const struct row *row, struct box box)
{
	int inset = box.height / 5;

	if (row->kind == ROW_GRAPH) {
		box.height--;
		draw_graph(layout, row, box);
		return;
	}
	box.y += inset;
	box.height -= 2 * inset + (box.height < 10);
	paint_bar(&layout->panel->canvas, box, row);
}

/* Place the label and the value. Returns whether the gauge is between them. */
static bool place_words(struct layout *layout, const struct row *row, bool has_gauge)
{
	int label = paint_length(row->label), value = paint_length(row->value);
	int start = layout->cells - value, room = start - 1;
	const struct palette *palette = layout->palette;
	uint32_t ink = palette->texts[row->state];
	bool is_beside = true;
	struct box box;

	if (row->kind == ROW_TEXT)
		start = MIN(start, MAX(layout->label_cells, label) + 1);
	else if ((has_gauge && layout->bar_cells) || (layout->shortens_labels && label > room))
		room = layout->label_cells;
	if (label > room && (row->kind == ROW_TEXT || !layout->shortens_labels)) {
		place_paragraph(layout, row->label, palette->label);
		is_beside = false;
	}
	if (!is_beside && (row->kind == ROW_TEXT || start < 0)) {
		place_paragraph(layout, row->value, ink);
		return false;
	}

	has_gauge &= layout->bar_cells > 0;
	if (!take_lines(layout, 1, &box))
		return has_gauge;
	if (is_beside) {
		char *shortened = label_shorten(row->label, room);

		paint_text(layout->panel, box.x, box.y, shortened, room + 1, palette->label);
		free(shortened);
	}
	paint_text(layout->panel, box.x + start * layout->cell, box.y, row->value, value, ink);
	box.x += (layout->label_cells + 1) * layout->cell;
	box.width = layout->bar_cells * layout->cell;
	if (has_gauge)
		draw_gauge(layout, row, box);
	return has_gauge;
}

static void place_row(struct layout *layout, const struct row *row)
{
	bool has_graph = row->history && layout->graph_lines;
	bool has_gauge = row->kind == ROW_GRAPH ? !has_graph : !isnan(row->share);
	struct box box;

	if (row->kind == ROW_TEXT && !*row->label) {
		place_paragraph(layout, row->value, layout->palette->texts[row->state]);
		return;
	}
	if (row->kind == ROW_TEXT && !*row->value) {
		place_paragraph(layout, row->label, layout->palette->heading);
		return;
	}

	if (!place_words(layout, row, has_gauge) && has_gauge && !has_graph &&
	    (layout->large || layout->page->kind == PAGE_PLUGIN) && take_lines(layout, 1, &box))
		draw_gauge(layout, row, box);
	if (has_graph && take_lines(layout, layout->graph_lines, &box)) {
		box.height -= MAX(layout->panel->typeface.height / 5 - layout->pitch / AIRY_PIXELS * 4, 0);
		draw_graph(layout, row, box);
	}
}

static int lines_of(const struct layout *layout, const struct row *row, const struct row *end)
{
	struct layout endless = *layout;

	endless.shown_screen = -1;
	endless.lines = INT_MAX;
	endless.line = 0;
	for (; row < end; row++)
		place_row(&endless, row);
	return endless.line;
}

/* A plugin has the screen to itself, and its graphs share what its words leave free. */
static void choose_graph_lines(struct layout *layout, const struct row *first, const struct row *end)
{
	int graphs = 0, each;

	if (layout->page->kind == PAGE_HOST) {
		if (layout->lines >= ROOMY_LINES)
			layout->graph_lines = layout->large ? 3 : 2;
		return;
	}
	for (const struct row *row = first; row < end; row++)
		graphs += !!row->history;
	layout->graph_lines = 1;
	each = graphs ? 1 + (layout->lines - lines_of(layout, first, end)) / graphs : 0;
	layout->graph_lines = each < LOWEST_GRAPH ? 0 : MIN(each, HIGHEST_GRAPH);
}

/* One that has to be split anyway may start wherever there is fair room. */
static void place_heading(struct layout *layout, const struct row *heading, const struct row *end)
{
	int lines = layout->large ? 1 + lines_of(layout, heading + 1, end) : 0;
	int length = (paint_length(heading->label) + 1) * layout->cell;
	uint32_t ink = layout->palette->heading;
	struct box box;

	layout->line += layout->line > 0;
	if (!layout->large ||
	    layout->line + (lines > layout->lines ? layout->lines / 3 : lines) > layout->lines)
		next_column(layout);
	if (!layout->large && layout->column <= layout->shown_screen)
		layout->shown_section = heading->label;
	if (!layout->large || !take_lines(layout, 1, &box))
		return;

	paint_text(layout->panel, box.x, box.y, heading->label, layout->cells, ink);
	canvas_fill(&layout->panel->canvas,
		    (struct box){ box.x + length, box.y + box.height / 2, box.width - length, 1 }, ink);
}

/* Returns the next heading. */
static const struct row *place_section(struct layout *layout, const struct row *start,
				       const struct row *end)
{
	const struct row *first = start + (start->kind == ROW_HEADING);

	end = measure_section(layout, first, end);
	choose_graph_lines(layout, first, end);
	if (start->kind == ROW_HEADING)
		place_heading(layout, start, end);
	for (const struct row *row = first; row < end; row++) {
		int lines = lines_of(layout, row, row + 1);

		/* A subheading stays with what follows it. */
		if (!*row->value && row + 1 < end)
			lines += lines_of(layout, row + 1, row + 2);
		if (lines <= layout->lines && layout->line + lines > layout->lines)
			next_column(layout);
		place_row(layout, row);
		/* Alerts have a blank line between them, where that can be spared. */
		layout->line += layout->page->kind == PAGE_ALERTS && layout->large;
	}
	return end;
}

/* An alert of few words gets a large sign, above them or beside them. */
static void place_sign(struct layout *layout, const struct row *rows, const struct row *end)
{
	struct canvas *canvas = &layout->panel->canvas;
	int height = layout->lines * layout->pitch, spare;
	int size = MIN(canvas->width / 2, layout->large ? height / 3 : MIN(height * 3 / 4, canvas->width / 5));
	struct box sign = { (canvas->width - size * 8 / 7) / 2, 0, size * 8 / 7, size };
	struct layout around = *layout;

	for (const struct row *row = rows; row < end; row++)
		if (row->kind != ROW_TEXT)
			return;
	if (!layout->large) {
		int cells = howmany(sign.width, layout->cell) + 2;

		sign.x = layout->left + layout->cell / 2;
		around.left += cells * layout->cell;
		around.cells = MAX(around.cells - cells, 1);
	}
	spare = height - lines_of(&around, rows, end) * layout->pitch;
	if (layout->large)
		spare -= size + layout->pitch * (layout->page->kind == PAGE_ALERTS ? (int)(end - rows) : 1);
	if (spare < 0)
		return;

	sign.y = layout->top + (layout->large ? spare : height - size) / 2;
	around.top += spare / 2 + (layout->large ? size + layout->pitch : 0);
	around.is_centred = layout->large;
	*layout = around;
	if (!layout->shown_screen)
		paint_warning(canvas, sign,
			      (struct colours){ layout->palette->bars[layout->page->alert], CANVAS_BLACK });
}

static struct layout place_page(struct panel *panel, const struct page *page, int screen)
{
	struct layout layout = {
		.panel = panel,
		.page = page,
		.palette = paint_palette(&panel->canvas),
		.shown_screen = screen,
		.shown_section = "",
	};
	const struct row *rows = page->rows.items;

	measure_panel(&layout);
	if (page->alert != STATE_OK)
		place_sign(&layout, rows, rows + page->rows.count);
	for (size_t done = 0; done < page->rows.count;)
		done = place_section(&layout, rows + done, rows + page->rows.count) - rows;
	return layout;
}

int layout_count(struct panel *panel, const struct page *page)
{
	struct layout layout = place_page(panel, page, -1);

	return layout.column / layout.columns + 1;
}

void layout_draw(struct panel *panel, const struct page *page, int screen, const struct title *title)
{
	struct canvas *canvas = &panel->canvas;
	struct layout layout;
	struct box bar;

	canvas_clear(canvas);
	layout = place_page(panel, page, screen);
	if (page->kind == PAGE_CLOCK)
		paint_clock(panel, (struct box){ 0, layout.title_height, canvas->width,
						 canvas->height - layout.title_height }, &title->time);
	bar = (struct box){ layout.margin, 0, canvas->width - 2 * layout.margin, layout.title_height };
	title_draw(panel, bar, page, layout.shown_section, title);
}
