/* SPDX-License-Identifier: GPL-2.0-only */
/* The text, bars and graphs of the status screen. */
#ifndef CTL_STATUS_PAINT_H
#define CTL_STATUS_PAINT_H

#include "status.h"

struct palette {
	struct colours title;
	uint32_t heading, label, value;
	uint32_t track, graph;
	/* Of a bar, as it fills. */
	uint32_t normal, high, critical;
};

const struct palette *paint_palette(const struct canvas *canvas);

/* In cells, of which each character takes one. */
int paint_length(const char *text);
const char *paint_skip(const char *text, int cells);
/* Draw at most @cells characters. */
void paint_text(struct panel *panel, int x, int y, const char *text, int cells, uint32_t ink);
void paint_bar(struct canvas *canvas, struct box box, double share);
void paint_graph(struct canvas *canvas, struct box box, const struct history *history,
		 unsigned long sample);

#endif
