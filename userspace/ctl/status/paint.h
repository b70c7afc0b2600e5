/* SPDX-License-Identifier: GPL-2.0-only */
/* The text, bars and graphs of the status screen. */
#ifndef CTL_STATUS_PAINT_H
#define CTL_STATUS_PAINT_H

#include <time.h>

#include "ctl/panel/panel.h"
#include "page.h"

/* The columns that a graph leaves empty after its latest value. */
#define GRAPH_GAP 3

struct palette {
	uint32_t heading, label, value;
	uint32_t track, graph, graph_fill;
	/* By enum state. */
	struct colours titles[STATE_UNKNOWN + 1];
	uint32_t bars[STATE_UNKNOWN + 1], texts[STATE_UNKNOWN + 1];
};

const struct palette *paint_palette(const struct canvas *canvas);

/* In cells. */
int paint_length(const char *text);
int paint_span(const char *text, const char *end);
/* Skip as many characters as fit into @cells. */
const char *paint_skip(const char *text, int cells);
/* Draw as many characters as fit into @cells. */
void paint_text(struct panel *panel, int x, int y, const char *text, int cells, uint32_t ink);
void paint_bar(struct canvas *canvas, struct box box, const struct row *row);
/* It shows at most @samples values. */
void paint_graph(struct canvas *canvas, struct box box, const struct row *row, int samples);
/* A triangle with an exclamation mark, which fills @box. */
void paint_warning(struct canvas *canvas, struct box box, struct colours colours);
/* The time, as large as fits, and the date. */
void paint_clock(struct panel *panel, struct box box, const struct tm *time);

#endif
