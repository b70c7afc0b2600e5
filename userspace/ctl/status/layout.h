/* SPDX-License-Identifier: GPL-2.0-only */
/* A page on the glass. */
#ifndef CTL_STATUS_LAYOUT_H
#define CTL_STATUS_LAYOUT_H

#include "paint.h"

/* What the title bar needs beside the page. */
struct title {
	const char *host;
	struct tm time;
	/* Of this screen among those of all pages, from 1. */
	int number, count;
	/* The gravest of any page. */
	enum state alert;
	/* If set, it takes the place of all else. */
	const char *notice;
};

/* How many screens the page takes, which is at least one. */
int layout_count(struct panel *panel, const struct page *page);
/* @screen counts from 0. */
void layout_draw(struct panel *panel, const struct page *page, int screen, const struct title *title);

/* @section is the name of what the screen shows, or empty. */
void title_draw(struct panel *panel, struct box box, const struct page *page, const char *section,
		const struct title *title);

#endif
