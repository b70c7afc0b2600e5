/* SPDX-License-Identifier: GPL-2.0-only */
/* A page is rows of words and figures. layout.c spreads it over as many screens as it needs. */
#ifndef CTL_STATUS_PAGE_H
#define CTL_STATUS_PAGE_H

#include "history.h"
#include "report.h"

enum row_kind {
	/* It starts a section. */
	ROW_HEADING,
	/* With no label it is a paragraph, and with no value a subheading. */
	ROW_TEXT,
	ROW_BAR,
	ROW_GRAPH,
};

struct row {
	enum row_kind kind;
	char *label, *value;
	/* Of a bar: how full it is, and where its limits are. Each may be NAN. */
	double share, marks[2];
	enum state state;
	/* The values of a graph, and those at its bottom and top. A bar may have one too. */
	const struct history *history;
	double bottom, top;
};

enum page_kind {
	/* Its sections share a screen where the glass is large. */
	PAGE_HOST,
	PAGE_CLOCK,
	PAGE_ALERTS,
	PAGE_PLUGIN,
};

struct page {
	enum page_kind kind;
	/* No two pages have one name. The title is NULL for the host's name. */
	const char *name, *title;
	struct { LIST_OF(struct row); } rows;
	enum state state;
	/* STATE_OK, or how grave its alert is; and whether that has risen since the deck looked. */
	enum state alert;
	bool has_news;
	/* 0 from when its rows change until they have been laid out. */
	int screens;
};

void page_clear(struct page *page);
/* Whatever comes from outside loses its control characters here. */
struct row *page_add(struct page *page, enum row_kind kind, const char *label, const char *format,
		     ...) __printf(4, 5);

struct amount {
	char text[16];
};

/* Bytes in four characters, such as "1.5G" or " 12M". */
struct amount amount(double bytes);

#endif
