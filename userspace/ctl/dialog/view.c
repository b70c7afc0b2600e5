// SPDX-License-Identifier: GPL-2.0-only
/* The measures of a glass, and the pictures of a message and of a confirmation. */
#include <sys/param.h>

#include "prose.h"
#include "widgets.h"

/* In tenths of a millimetre. */
#define FINGER		70
#define LEAST_LINE	26
#define LINE		45
#define GAP		8
/* In pixels: an outline, and a letter in it. */
#define LEAST_BUTTON	16
/* Of a glass that does not tell its size. */
#define PIXELS_PER_MM	4
/* A large glass is read from further away, so its text grows with it. */
#define MOST_LINES	12
/* Coarse pixels need this many for a good letter, if the glass still has so many lines. */
#define GOOD_LINE	14
#define GOOD_LINES	9

int view_open(struct view *view, const struct view_glass *glass, const char *font)
{
	const struct canvas *canvas = glass->canvas;
	int pixels = MAX(canvas->width, canvas->height), shorter = MIN(canvas->width, canvas->height);
	int mm = glass->length_mm ?: howmany(pixels, PIXELS_PER_MM);

	*view = (struct view){
		.glass = *glass,
		.theme = widget_theme(canvas->depth),
		.finger = MAX(howmany(FINGER * pixels, 10 * mm), LEAST_BUTTON),
		.line = MAX(howmany(LINE * pixels, 10 * mm), shorter / MOST_LINES),
		.gap = MAX(MAX(GAP * pixels / (10 * mm), shorter / 60), 2),
	};
	if (shorter >= GOOD_LINES * GOOD_LINE)
		view->line = MAX(view->line, GOOD_LINE);
	view->accent = view->theme->accent;
	return fonts_open(&view->fonts, font, canvas->depth,
			  MAX(LEAST_LINE * pixels / (10 * mm), view->line / 2));
}

void view_close(struct view *view)
{
	fonts_close(&view->fonts);
}

static const char *title_of(const struct dialog *dialog)
{
	static const char *const usual[] = {
		[DIALOG_NUMBER] = "Number", [DIALOG_IP] = "IP address", [DIALOG_PIN] = "PIN",
		[DIALOG_TEXT] = "Text",
	};

	return dialog->title ?: usual[dialog->kind] ?: "";
}

struct box view_title(struct view *view, const struct dialog *dialog, struct box area,
		      int max_height)
{
	struct colours colours = view->theme->looks[dialog->complaint ? LOOK_COMPLAINT : LOOK_TITLE];
	struct label label = { .text = title_of(dialog), .ink = colours.ink };
	struct box room = box_inset(area, view->gap, 0), bar;
	int lines;

	if (!*prose_start(label.text) && !dialog->complaint)
		return area;

	/* It has one line, unless that is too short even for the smallest letters. */
	room.height = MIN(view->line, max_height);
	label.font = widget_font(view, label.text, room, room.height);
	lines = prose_measure(label.text, room.width / label.font->width).lines;
	room.height = MAX(MIN(lines, max_height / label.font->height), 1) * label.font->height;
	bar = box_cut_top(&area, MAX(room.height, MIN(room.height + view->gap, max_height)));

	/* A complaint takes the title's place, so that nothing else moves. */
	room = box_inset(bar, view->gap, 0);
	if (dialog->complaint) {
		label.text = dialog->complaint;
		label.font = widget_font(view, label.text, room, view->line);
	}
	canvas_fill(view->glass.canvas, bar, colours.paper);
	widget_label(view, room, &label);
	return area;
}

/* Returns the pages. */
static int paint_text(struct view *view, const char *text, struct box box, int max_height)
{
	struct label label = { text, widget_font(view, text, box, max_height),
			       .ink = view->theme->text };
	int rows = MAX(box.height / label.font->height, 1), pages;
	struct box narrower = box;

	if (prose_measure(text, box.width / label.font->width).lines <= rows)
		return widget_label(view, box, &label);

	label.flush_left = true;
	box_cut_right(&narrower, widget_scroll_bar_width(view));
	pages = widget_label(view, narrower, &label);
	widget_scroll_bar(view, box, view->page % pages, pages);
	return pages;
}

static void paint_message(struct view *view, struct dialog *dialog, struct box area)
{
	struct canvas *canvas = view->glass.canvas;
	int frame = MAX(view->gap * 3 / 4, 2), radius = 3 * view->gap;

	shape_rounded(canvas, area, radius,
		      canvas->depth == DEPTH_COLOUR ? view->accent : view->theme->accent);
	area = box_inset(area, frame, frame);
	shape_rounded(canvas, area, radius - frame, CANVAS_BLACK);
	area = box_inset(area, view->gap * 3 / 2, view->gap / 2);
	dialog->pages = paint_text(view, dialog->text, area, area.height);
}

static void paint_confirm(struct view *view, const struct dialog *dialog, struct box area)
{
	static const char *const words[] = { [CHOICE_NO] = "No", [CHOICE_YES] = "Yes" };
	int least = view->glass.touch ? view->finger : view->line + view->gap + 2;
	int most = MIN(area.width / 3, 3 * view->finger);
	struct box buttons;

	area = view_title(view, dialog, area, area.height / 4);
	buttons = box_cut_bottom(&area, MAX(least, MIN(area.height / 4, most)));
	paint_text(view, dialog->text, box_inset(area, view->gap, view->gap / 2), 3 * view->line);

	buttons = box_centre(buttons, MIN(buttons.width, 8 * buttons.height), buttons.height);
	for (int choice = CHOICE_NO; choice <= CHOICE_YES; choice++) {
		struct box box = box_cell(buttons, 2, 1, choice), inside = widget_inside(view, box);

		widget_button(view, box, &(struct button){
			.action = { VERB_PICK, choice },
			.look = choice == dialog->choices.selected ? LOOK_SELECTED : LOOK_KEY,
			.label.text = words[choice],
			.label.font = widget_font(view, words[CHOICE_YES], inside, 3 * view->line / 2),
		});
	}
}

void view_paint(struct view *view, struct dialog *dialog)
{
	struct canvas *canvas = view->glass.canvas;
	struct box area = { 0, 0, canvas->width, canvas->height };

	canvas_clear(canvas);
	view->button_count = 0;
	view->page = dialog->page;
	view->page_ms = 0;
	if (dialog->kind == DIALOG_MESSAGE)
		paint_message(view, dialog, area);
	else if (dialog->kind == DIALOG_CONFIRM)
		paint_confirm(view, dialog, area);
	else if (dialog->kind == DIALOG_MENU)
		view_menu(view, dialog, area);
	else
		view_entry(view, dialog, area);
}

struct dialog_action view_action_at(const struct view *view, int x, int y)
{
	for (int i = 0; i < view->button_count; i++) {
		struct box box = view->buttons[i].box;

		if (x >= box.x && x < box.x + box.width && y >= box.y && y < box.y + box.height)
			return view->buttons[i].action;
	}
	return (struct dialog_action){};
}
