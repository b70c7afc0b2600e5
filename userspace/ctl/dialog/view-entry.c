// SPDX-License-Identifier: GPL-2.0-only
/* The picture of a number, an address, a PIN or a text that is being entered. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>

#include "prose.h"
#include "widgets.h"

#define BULLET		0x2022
#define ELLIPSIS	0x2026
/* An address breaks only after a separator. */
#define OCTET_CELLS	4
/* A short entry is drawn as if it had this many cells, so that its size seldom changes. */
#define LEAST_CELLS	6
#define DIAL_REACH	7

struct cell {
	uint32_t code;
	bool faint;
	/* The part of an address that a touch here goes to. */
	int field;
};

struct entry {
	struct cell cells[2 * (DIALOG_TEXT_MAX + 1)];
	int count, cursor;
	/* A line holds a multiple of this many cells. */
	int group;
	struct box box;
};

static void add(struct entry *entry, uint32_t code, bool faint, int field)
{
	entry->cells[entry->count++] = (struct cell){ code, faint, field };
}

static void spell_fields(struct entry *entry, const struct dialog *dialog)
{
	const struct dialog_fields *fields = &dialog->fields;
	bool address = dialog->kind == DIALOG_IP;

	entry->group = address ? OCTET_CELLS : 1;
	for (int i = 0; i < fields->count; i++) {
		const struct dialog_field *field = &fields->field[i];
		int own = snprintf(NULL, 0, "%lld", llabs(field->value));
		char digits[32];
		int count = snprintf(digits, sizeof(digits), "%0*lld",
				     address ? fields_places(field) : fields->place + 1,
				     llabs(field->value));

		if (i)
			add(entry, *fields_separator(i), false, i - 1);
		if (field->value < 0 || (fields->minus && !field->value))
			add(entry, '-', false, i);
		if (i == fields->at)
			entry->cursor = entry->count + count - 1 - fields->place;
		for (int digit = 0; digit < count; digit++)
			add(entry, digits[digit], digit < count - own, i);
	}
}

static void spell_line(struct entry *entry, const struct dialog *dialog)
{
	const struct dialog_line *line = &dialog->line;
	bool cut = false;

	entry->group = 1;
	for (int i = 0; i < line->length; i++) {
		uint32_t code = line->codes[i];

		if (i == line->cursor)
			entry->cursor = entry->count;
		if (dialog->kind == DIALOG_PIN && !(i == line->cursor && line->dialled))
			code = BULLET;
		cut |= code == LINE_CUT;
		add(entry, code == LINE_BLANK || code == LINE_CUT ? ' ' : code, cut, 0);
		if (prose_cells(code) > 1)
			add(entry, ' ', cut, 0);
	}
	if (line->cursor == line->length) {
		entry->cursor = entry->count;
		add(entry, ' ', false, 0);
	}
}

static int columns_in(const struct entry *entry, const struct typeface *font)
{
	int columns = entry->box.width / font->width;

	return columns >= entry->count ? columns : MAX(columns / entry->group, 1) * entry->group;
}

static bool entry_fits(const struct typeface *font, const void *data)
{
	const struct entry *entry = data;
	int across = entry->box.width / font->width;

	return across >= MAX(LEAST_CELLS, 2 * entry->group) &&
	       howmany(entry->count, columns_in(entry, font)) <= entry->box.height / font->height;
}

static bool fits_one_line(const struct typeface *font, const void *data)
{
	const struct entry *entry = data;

	return entry->box.width / font->width >= MAX(entry->count, LEAST_CELLS);
}

/* Several lines are for when one would be smaller than ordinary text. */
static const struct typeface *choose_font(struct view *view, const struct entry *entry)
{
	const struct typeface *font = fonts_largest(&view->fonts,
						    MIN(entry->box.height, 3 * view->line),
						    fits_one_line, entry);

	if (font->height >= view->line && fits_one_line(font, entry))
		return font;
	return fonts_largest(&view->fonts, MIN(entry->box.height, 3 * view->line / 2), entry_fits,
			     entry);
}

static void paint_cell(struct view *view, struct box box, const struct typeface *font,
		       struct cell cell, bool cursor)
{
	struct colours selection = view->theme->looks[LOOK_SELECTED];
	uint32_t ink = cell.faint ? view->theme->faint : view->theme->text;

	box.width *= MAX(prose_cells(cell.code), 1);
	if (cursor) {
		/* Small characters reach the edges of their cells. */
		shape_rounded(view->glass.canvas, box_inset(box, -1, 0), box.width / 8, selection.paper);
		ink = selection.ink;
	}
	typeface_draw(font, view->glass.canvas, box, cell.code, ink);
}

/* What is too long for its place is shown around the cursor, with an ellipsis at each cut. */
static void paint_cells(struct view *view, const struct dialog *dialog, struct entry *entry)
{
	const struct typeface *font = choose_font(view, entry);
	int columns = MIN(columns_in(entry, font), entry->count);
	int rows = MIN(howmany(entry->count, columns), MAX(entry->box.height / font->height, 1));
	int shown = MIN(entry->count, rows * columns);
	int first = MIN(MAX(entry->cursor - shown / 2, 0), entry->count - shown);
	struct box grid = box_centre(entry->box, columns * font->width, rows * font->height);

	if (first)
		entry->cells[first].code = ELLIPSIS;
	if (first + shown < entry->count)
		entry->cells[first + shown - 1].code = ELLIPSIS;
	for (int i = 0; i < shown; i++) {
		struct box box = box_cell(grid, columns, rows, i);
		struct cell cell = entry->cells[first + i];

		paint_cell(view, box, font, cell, first + i == entry->cursor);
		if (dialog->kind == DIALOG_IP)
			widget_target(view, box, (struct dialog_action){ VERB_PICK, cell.field });
	}
}

/* The characters that Down and Up lead to, on both sides of the present one. */
static void paint_dial(struct view *view, const struct dialog *dialog, struct box box,
		       const struct typeface *font)
{
	int pitch = font->width * 3 / 2, reach = MIN((box.width / pitch - 1) / 2, DIAL_REACH);

	for (int steps = -reach; steps <= reach; steps++) {
		struct box place = box_centre(box, font->width, font->height);
		uint32_t code = line_dial(dialog, steps);
		enum icon icon = code == ' ' ? ICON_SPACE : code == LINE_BLANK ? ICON_ERASE :
				 code == LINE_CUT ? ICON_CROSS : ICON_NONE;

		place.x += steps * pitch;
		paint_cell(view, place, font, (struct cell){ icon ? ' ' : code, true, 0 }, !steps);
		if (icon)
			shape_icon(view->glass.canvas, place, font->width + 1, icon,
				   steps ? view->theme->faint : view->theme->looks[LOOK_SELECTED].ink);
	}
}

static const char *hint_of(const struct dialog *dialog)
{
	const struct dialog_line *line = &dialog->line;
	uint32_t code = line->dialled ? line->codes[line->cursor] : 0;

	if (code == LINE_CUT)
		return "Delete the rest";
	if (code == LINE_BLANK && line->cursor < line->length - 1)
		return "Delete";
	return dialog->range;
}

/* Returns what is left of @area. */
static struct box paint_hint(struct view *view, const struct dialog *dialog, struct box area)
{
	const struct typeface *font = fonts_largest(&view->fonts, MIN(view->line, area.height / 4),
						    NULL, NULL);
	bool dial = (dialog->kind == DIALOG_TEXT || dialog->kind == DIALOG_PIN) && !view->glass.touch;
	struct label label = { hint_of(dialog), .ink = view->theme->faint };
	int lines = area.height > area.width ? 2 : 1;
	struct box box;

	if ((!dial && !*dialog->range) || area.height < (lines + 2) * font->height)
		return area;
	box = box_cut_bottom(&area, lines * font->height);
	label.font = widget_font(view, label.text, box, font->height);
	if (*label.text)
		widget_label(view, box, &label);
	else
		paint_dial(view, dialog, box, font);
	return area;
}

void view_entry(struct view *view, const struct dialog *dialog, struct box area)
{
	struct entry entry = {};

	if (view->glass.touch)
		area = view_keyboard(view, dialog, area);
	area = view_title(view, dialog, area, area.height / (view->glass.touch ? 3 : 4));
	area = box_inset(area, view->gap, view->gap / 2);
	/* On a tall glass, the hint stays near what it is about. */
	area = box_centre(area, area.width, MIN(area.height, 3 * area.width / 2));
	entry.box = paint_hint(view, dialog, area);

	if (dialog->kind == DIALOG_NUMBER || dialog->kind == DIALOG_IP)
		spell_fields(&entry, dialog);
	else
		spell_line(&entry, dialog);
	paint_cells(view, dialog, &entry);
}
