/* SPDX-License-Identifier: GPL-2.0-only */
/* A dialog as a picture with buttons. All sizes follow from those of the glass. */
#ifndef CTL_VIEW_H
#define CTL_VIEW_H

#include "dialog.h"
#include "fonts.h"

#define VIEW_MAX_BUTTONS 64

struct view_glass {
	struct canvas *canvas;
	/* Of the longer side. */
	int length_mm;
	bool keys, touch;
};

struct view_button {
	struct box box;
	struct dialog_action action;
};

struct view {
	struct view_glass glass;
	struct fonts fonts;
	const struct theme *theme;
	/* In pixels: a button's least size, a line of ordinary text, and the room between things. */
	int finger, line, gap;

	/* The caller may set these: a message's colour, and the button under the finger. */
	uint32_t accent;
	struct dialog_action pressed;

	/* The rest is of the last painting. */
	struct view_button buttons[VIEW_MAX_BUTTONS];
	int button_count;
	int page;
	/* If some text has several pages, how long one takes to read; otherwise 0. */
	int page_ms;
};

/* @font may be NULL. After a failure, which is in smartlcd_error(), there is nothing to close. */
int view_open(struct view *view, const struct view_glass *glass, const char *font);
void view_close(struct view *view);

/* This also tells @dialog how it falls into pages. */
void view_paint(struct view *view, struct dialog *dialog);
/* What a touch there does. */
struct dialog_action view_action_at(const struct view *view, int x, int y);

/* The parts of view_paint(). */

/* Returns what is left of @area under the bar, which is at most @max_height high. */
struct box view_title(struct view *view, const struct dialog *dialog, struct box area,
		      int max_height);
void view_menu(struct view *view, struct dialog *dialog, struct box area);
void view_entry(struct view *view, const struct dialog *dialog, struct box area);
/* Returns what is left of @area. */
struct box view_keyboard(struct view *view, const struct dialog *dialog, struct box area);

#endif
