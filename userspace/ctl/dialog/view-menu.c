// SPDX-License-Identifier: GPL-2.0-only
/* The picture of a menu. It moves by pages, which a slow link draws less often than lines. */
#include <limits.h>
#include <sys/param.h>

#include "prose.h"
#include "widgets.h"

#define MOST_ROWS 16

struct menu_layout {
	const struct dialog_choices *choices;
	struct box list;
	int columns, rows;
	/* The room for the text of one item. */
	struct box text;
};

static int longest_item(const struct dialog_choices *choices)
{
	int cells = 0;

	for (int i = 0; i < choices->count; i++) {
		int own = prose_measure(choices->items[i], INT_MAX).cells;

		cells = MAX(cells, own);
	}
	return cells;
}

static struct box text_room(const struct view *view, struct box row)
{
	return view->glass.touch ? widget_inside(view, row) : box_inset(row, view->gap * 3 / 2, 0);
}

static bool items_fit(const struct typeface *font, const void *data)
{
	const struct menu_layout *layout = data;

	for (int i = 0; i < layout->choices->count; i++)
		if (!widget_fits(font, layout->choices->items[i], layout->text))
			return false;
	return true;
}

/* One long item does not make all the others tiny. It gets a font of its own. */
static const struct typeface *choose_font(struct view *view, const struct menu_layout *layout)
{
	int height = MIN(layout->text.height, view->line * 7 / 5);
	const struct typeface *font = fonts_largest(&view->fonts, height, items_fit, layout);

	if (font->height >= view->line * 2 / 3 && font != fonts_smallest(&view->fonts))
		return font;
	return fonts_largest(&view->fonts, MIN(height, view->line), NULL, NULL);
}

/* Rows are as high as they can be with all on one page, and have two lines if they need them. */
static void lay_out(struct view *view, struct menu_layout *layout)
{
	const struct typeface *smallest = fonts_smallest(&view->fonts);
	int count = layout->choices->count, width = longest_item(layout->choices) * smallest->width;
	int least = view->glass.touch ? MAX(view->finger, 3 * view->line / 2) : view->line;
	int most = MAX(least, 2 * view->line + view->gap);
	struct box list = layout->list;

	if (width > text_room(view, list).width && list.height > list.width)
		least = MAX(least, 2 * smallest->height + 2 * view->gap);
	layout->rows = MIN(MAX(list.height / least, 1), MOST_ROWS);
	layout->columns = 1;
	if (view->glass.touch && count > layout->rows && list.width > list.height &&
	    width * 5 / 4 < text_room(view, box_cell(list, 2, 1, 0)).width)
		layout->columns = 2;

	if (count > layout->rows * layout->columns)
		box_cut_right(&layout->list, widget_scroll_bar_width(view));
	layout->rows = MIN(layout->rows, howmany(count, layout->columns));
	layout->list.height = MIN(list.height, layout->rows * MAX(least, most));
	layout->text = text_room(view, box_cell(layout->list, layout->columns, layout->rows, 0));
}

static void paint_item(struct view *view, struct box row, const struct dialog_choices *choices,
		       int index, const struct typeface *font)
{
	struct colours selection = view->theme->looks[LOOK_SELECTED];
	bool selected = index == (view->glass.keys ? choices->selected : choices->preset);
	struct label label = { choices->items[index], .ink = view->theme->text, .flush_left = true };

	label.font = widget_font(view, label.text, text_room(view, row), font->height);
	if (view->glass.touch) {
		widget_button(view, row, &(struct button){
			{ VERB_PICK, index }, selected ? LOOK_SELECTED : LOOK_KEY, .label = label
		});
		return;
	}
	if (selected) {
		shape_rounded(view->glass.canvas, row, view->gap, selection.paper);
		label.ink = selection.ink;
	}
	label.still = !selected;
	widget_label(view, text_room(view, row), &label);
}

static struct box cut_controls(const struct view *view, struct box *area)
{
	int size = MAX(view->finger * 9 / 7, 2 * view->line);

	return area->width > area->height ? box_cut_right(area, size) : box_cut_bottom(area, size);
}

static void paint_controls(struct view *view, struct box strip, bool paged)
{
	static const struct button controls[] = {
		{ { VERB_CANCEL, 0 }, LOOK_CANCEL, .icon = ICON_CROSS },
		{ { VERB_LEFT, 0 }, LOOK_CONTROL, .icon = ICON_UP },
		{ { VERB_RIGHT, 0 }, LOOK_CONTROL, .icon = ICON_DOWN },
	};
	int count = paged ? ARRAY_SIZE(controls) : 1;

	for (int i = 0; i < count; i++)
		widget_button(view, strip.width > strip.height ? box_cell(strip, count, 1, i) :
								 box_cell(strip, 1, count, i),
			      &controls[i]);
}

void view_menu(struct view *view, struct dialog *dialog, struct box area)
{
	struct dialog_choices *choices = &dialog->choices;
	struct box controls = view->glass.touch ? cut_controls(view, &area) : (struct box){};
	int title = view->glass.touch ? MIN(area.height / 4, area.height - 3 * view->finger) :
					area.height / 6;
	struct menu_layout layout = { .choices = choices };
	const struct typeface *font;
	int page, pages;

	area = view_title(view, dialog, area, title);
	if (!view->glass.touch)
		box_cut_top(&area, 1);
	layout.list = area;
	lay_out(view, &layout);
	font = choose_font(view, &layout);

	choices->per_page = layout.rows * layout.columns;
	page = choices->selected / choices->per_page;
	pages = howmany(choices->count, choices->per_page);
	for (int i = 0, index = page * choices->per_page;
	     i < choices->per_page && index < choices->count; i++, index++)
		paint_item(view, box_cell(layout.list, layout.columns, layout.rows,
					  i % layout.rows * layout.columns + i / layout.rows),
			   choices, index, font);
	if (pages > 1)
		widget_scroll_bar(view, box_inset(area, 0, view->gap / 2), page, pages);
	if (view->glass.touch)
		paint_controls(view, controls, pages > 1);
}
