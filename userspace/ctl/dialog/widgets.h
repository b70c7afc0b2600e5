/* SPDX-License-Identifier: GPL-2.0-only */
/* What every dialog is made of: text in a box, buttons, and their colours. */
#ifndef CTL_WIDGETS_H
#define CTL_WIDGETS_H

#include "shapes.h"
#include "view.h"

enum look {
	LOOK_TITLE,
	LOOK_COMPLAINT,
	LOOK_KEY,
	/* A key that types nothing. */
	LOOK_CONTROL,
	LOOK_ACCEPT,
	LOOK_CANCEL,
	LOOK_SELECTED,
	LOOKS,
};

struct theme {
	struct colours looks[LOOKS];
	uint32_t text, faint, accent, track;
};

struct label {
	const char *text;
	const struct typeface *font;
	uint32_t ink;
	bool flush_left;
	/* It stays on its first page. */
	bool still;
};

struct button {
	struct dialog_action action;
	enum look look;
	/* One of these two. Without a font, the text is as large as suits the button. */
	enum icon icon;
	struct label label;
};

const struct theme *widget_theme(enum canvas_depth depth);

/* Whether all of @text does, without a broken word. */
bool widget_fits(const struct typeface *font, const char *text, struct box box);
/* The largest font, up to @height, in which all of @text fits into @box. */
const struct typeface *widget_font(struct view *view, const char *text, struct box box, int height);
/* Text that does not fit is shown a page at a time, with a sign of that. Returns the pages. */
int widget_label(struct view *view, struct box box, const struct label *label);

/* It goes along the right edge of @box, and needs that much of it. */
void widget_scroll_bar(struct view *view, struct box box, int page, int pages);
int widget_scroll_bar_width(const struct view *view);

/* The face of a button that answers to touches in all of @box, and the room for its text. */
struct box widget_face(const struct view *view, struct box box);
struct box widget_inside(const struct view *view, struct box box);
void widget_button(struct view *view, struct box box, const struct button *button);
/* Have a touch in @box do @action. */
void widget_target(struct view *view, struct box box, struct dialog_action action);

#endif
