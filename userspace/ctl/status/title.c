// SPDX-License-Identifier: GPL-2.0-only
/* The title bar. Where it is short of room, what matters least goes first. */
#include <stdio.h>
#include <sys/param.h>

#include "layout.h"

#define TITLE_MAX	512
#define NARROW_CELLS	16

enum part {
	PART_STATE = 1 << 0,
	PART_SECTION = 1 << 1,
	PART_TIME = 1 << 2,
};

struct words {
	char left[TITLE_MAX], right[TITLE_MAX];
};

static void compose(struct words *words, unsigned int parts, const struct page *page,
		    const char *section, const struct title *title)
{
	static const char *const states[] = { "", ": WARNING", ": CRITICAL", "" };
	char number[32] = "", time[16] = "";

	if (title->count > 1)
		snprintf(number, sizeof(number), " %d/%d", title->number, title->count);
	if (parts & PART_TIME && page->kind != PAGE_CLOCK)
		strftime(time, sizeof(time), "  %H:%M", &title->time);
	slcd_format(words->left, TITLE_MAX, "%s%s", page->title ?: title->host,
		    parts & PART_STATE ? states[page->alert] : "");
	snprintf(words->right, TITLE_MAX, "%s%s%s%s", parts & PART_SECTION && *section ? " " : "",
		 parts & PART_SECTION ? section : "", number, time);
}

void title_draw(struct panel *panel, struct box box, const struct page *page, const char *section,
		const struct title *title)
{
	enum state state = page->alert == STATE_OK ? page->state : page->alert;
	const struct colours *colours = &paint_palette(&panel->canvas)->titles[state];
	int cell = panel->typeface.width, height = panel->typeface.height;
	int y = box.y + (box.height - height + 1) / 2, cells = box.width / cell, right;
	static const unsigned int choices[] = {
		PART_STATE | PART_SECTION | PART_TIME, PART_STATE | PART_SECTION, 0
	};
	int sign_cells = cells > NARROW_CELLS ? 3 : 2;
	struct words words;

	canvas_fill(&panel->canvas, (struct box){ 0, box.y, panel->canvas.width, box.height },
		    colours->paper);
	if (title->notice) {
		paint_text(panel, MAX(box.x, 1), y, title->notice, cells, colours->ink);
		return;
	}

	if (title->alert != STATE_OK) {
		paint_warning(&panel->canvas, (struct box){ MAX(box.x, 1), y + height / 8, 2 * cell - 1,
							    height - height / 8 * 2 + (height < 10) }, *colours);
		box.x += sign_cells * cell;
		cells -= sign_cells;
	}
	for (size_t i = 0; i < ARRAY_SIZE(choices); i++) {
		compose(&words, choices[i], page, section, title);
		if (paint_length(words.left) + paint_length(words.right) <= cells)
			break;
	}
	right = MAX(cells - paint_length(words.right), 0);
	paint_text(panel, MAX(box.x, 1), y, words.left, right, colours->ink);
	paint_text(panel, box.x + right * cell, y, words.right, cells, colours->ink);
}
