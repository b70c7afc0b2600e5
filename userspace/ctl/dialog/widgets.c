// SPDX-License-Identifier: GPL-2.0-only
/* Text in a box, buttons, and their colours. */
#include <sys/param.h>

#include "prose.h"
#include "widgets.h"

#define ELLIPSIS	0x2026
#define MS_PER_CELL	50
#define PAGE_MIN_MS	2000
#define PAGE_MAX_MS	15000

#define PLAIN		{ CANVAS_WHITE, CANVAS_BLACK }
#define INVERSE		{ CANVAS_BLACK, CANVAS_WHITE }

const struct theme *widget_theme(enum canvas_depth depth)
{
	static const struct theme themes[] = {
		[DEPTH_MONO] = {
			.looks = {
				[LOOK_TITLE] = INVERSE, [LOOK_COMPLAINT] = PLAIN,
				[LOOK_KEY] = PLAIN, [LOOK_CONTROL] = PLAIN,
				[LOOK_ACCEPT] = INVERSE, [LOOK_CANCEL] = PLAIN,
				[LOOK_SELECTED] = INVERSE,
			},
			.text = CANVAS_WHITE, .faint = CANVAS_WHITE, .accent = CANVAS_WHITE,
			.track = CANVAS_BLACK,
		},
		[DEPTH_GREY] = {
			.looks = {
				[LOOK_TITLE] = { CANVAS_WHITE, CANVAS_GREY(4) },
				[LOOK_COMPLAINT] = INVERSE,
				[LOOK_KEY] = PLAIN, [LOOK_CONTROL] = PLAIN,
				[LOOK_ACCEPT] = INVERSE, [LOOK_CANCEL] = PLAIN,
				[LOOK_SELECTED] = INVERSE,
			},
			.text = CANVAS_WHITE, .faint = CANVAS_GREY(9), .accent = CANVAS_GREY(9),
			.track = CANVAS_GREY(3),
		},
		[DEPTH_COLOUR] = {
			.looks = {
				[LOOK_TITLE] = { CANVAS_WHITE, 0x184c88 },
				[LOOK_COMPLAINT] = { CANVAS_WHITE, 0xc03028 },
				[LOOK_KEY] = { CANVAS_WHITE, 0x303c48 },
				[LOOK_CONTROL] = { 0xd0d8e0, 0x202830 },
				[LOOK_ACCEPT] = { CANVAS_WHITE, 0x208848 },
				[LOOK_CANCEL] = { 0xf88078, 0x402020 },
				[LOOK_SELECTED] = { CANVAS_BLACK, 0x68b4f8 },
			},
			.text = CANVAS_WHITE, .faint = 0x788490, .accent = 0x48a0f0,
			.track = 0x202830,
		},
	};

	return &themes[depth];
}

struct fitting {
	const char *text;
	struct box box;
	bool may_split;
};

static bool text_fits(const struct typeface *font, const void *data)
{
	const struct fitting *fitting = data;
	int columns = fitting->box.width / font->width;
	struct prose_extent extent = prose_measure(fitting->text, columns);

	return extent.cells <= columns && extent.lines <= fitting->box.height / font->height &&
	       (fitting->may_split || !extent.splits_word);
}

bool widget_fits(const struct typeface *font, const char *text, struct box box)
{
	return text_fits(font, &(struct fitting){ text, box, false });
}

const struct typeface *widget_font(struct view *view, const char *text, struct box box, int height)
{
	struct fitting fitting = { text, box, false };

	/* Smaller letters are better than a broken word, as long as they avoid it. */
	fitting.may_split = !widget_fits(fonts_smallest(&view->fonts), text, box);
	return fonts_largest(&view->fonts, MIN(height, box.height), text_fits, &fitting);
}

int widget_scroll_bar_width(const struct view *view)
{
	return MAX(view->gap, 3) * 3 / 2;
}

void widget_scroll_bar(struct view *view, struct box box, int page, int pages)
{
	int width = MAX(view->gap, 3);
	struct box track = box_cut_right(&box, width), thumb = track;

	thumb.height = MAX(track.height / pages, width);
	thumb.y += (int)((int64_t)(track.height - thumb.height) * page / MAX(pages - 1, 1));
	if (view->glass.canvas->depth == DEPTH_MONO)
		canvas_fill(view->glass.canvas, box_centre(track, 1, track.height), CANVAS_WHITE);
	else
		shape_rounded(view->glass.canvas, track, width / 2, view->theme->track);
	shape_rounded(view->glass.canvas, thumb, width / 2, view->theme->accent);
}

static void draw_line(struct view *view, struct box box, const struct label *label,
		      const struct prose_line *line, bool goes_on)
{
	const struct typeface *font = label->font;
	int width = (line->cells + goes_on) * font->width;
	struct box cell = { label->flush_left ? box.x : box_centre(box, width, 0).x, box.y, 0,
			    font->height };
	uint32_t code;

	for (const char *at = line->start; at < line->end;) {
		at = prose_character(at, &code);
		if (prose_cells(code)) {
			cell.x += cell.width;
			cell.width = prose_cells(code) * font->width;
		}
		if (prose_cells(code) || prose_is_mark(code))
			typeface_draw(font, view->glass.canvas, cell, code, label->ink);
	}
	if (goes_on)
		typeface_draw(font, view->glass.canvas,
			      (struct box){ cell.x + cell.width, cell.y, font->width, font->height },
			      ELLIPSIS, label->ink);
}

static void ask_for_pages(struct view *view, int cells)
{
	int reading_ms = MIN(MAX(cells * MS_PER_CELL, PAGE_MIN_MS), PAGE_MAX_MS);

	view->page_ms = MAX(view->page_ms, reading_ms);
}

int widget_label(struct view *view, struct box box, const struct label *label)
{
	const struct typeface *font = label->font;
	int columns = box.width / font->width, rows = MAX(box.height / font->height, 1);
	int lines = prose_measure(label->text, columns).lines, pages = 1, first = 0;
	const char *text = prose_start(label->text);
	struct prose_line line;

	if (lines > rows) {
		/* That leaves room for the ellipsis. */
		lines = prose_measure(text, --columns).lines;
		pages = howmany(lines, rows);
		first = label->still ? 0 : view->page % pages * rows;
		if (!label->still)
			ask_for_pages(view, rows * columns);
	} else if (!label->flush_left) {
		columns = prose_balance(text, columns);
	}

	box = box_centre(box, box.width, MIN(lines, rows) * font->height);
	for (int i = 0; i < first + rows && prose_next_line(&text, columns, &line); i++)
		if (i >= first)
			draw_line(view, box_cut_top(&box, font->height), label, &line,
				  i == first + rows - 1 && i < lines - 1);
	return pages;
}

void widget_target(struct view *view, struct box box, struct dialog_action action)
{
	if (view->glass.touch && view->button_count < VIEW_MAX_BUTTONS)
		view->buttons[view->button_count++] = (struct view_button){ box, action };
}

struct box widget_face(const struct view *view, struct box box)
{
	return box_inset(box, view->gap / 2, view->gap / 2);
}

struct box widget_inside(const struct view *view, struct box box)
{
	return box_inset(widget_face(view, box), box.width > 3 * view->finger ? 2 * view->gap : 1, 1);
}

void widget_button(struct view *view, struct box box, const struct button *button)
{
	struct colours colours = view->theme->looks[button->look];
	struct box face = widget_face(view, box), inside = widget_inside(view, box);
	int radius = view->gap * 3 / 2, side = MIN(face.width, face.height);
	struct canvas *canvas = view->glass.canvas;
	struct label label = button->label;

	if (dialog_same_action(view->pressed, button->action))
		colours = colours.paper == CANVAS_WHITE ? (struct colours)PLAIN : (struct colours)INVERSE;

	if (colours.paper == CANVAS_BLACK) {
		shape_rounded(canvas, face, radius, view->theme->faint);
		shape_rounded(canvas, box_inset(face, 1, 1), radius - 1, CANVAS_BLACK);
	} else {
		shape_rounded(canvas, face, radius, colours.paper);
	}

	if (button->icon) {
		shape_icon(canvas, face, MIN(side * 3 / 5, view->finger), button->icon, colours.ink);
	} else {
		label.ink = colours.ink;
		label.font = label.font ?: widget_font(view, label.text, inside,
						       MIN(face.height * 6 / 7, 3 * view->finger / 2));
		widget_label(view, inside, &label);
	}
	widget_target(view, box, button->action);
}
