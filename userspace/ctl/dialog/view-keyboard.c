// SPDX-License-Identifier: GPL-2.0-only
/* Keys on a touchscreen, arranged by how many fingers fit across it and down it. */
#include <string.h>
#include <sys/param.h>

#include "widgets.h"

/* In the strings of keys below, these stand for keys that type nothing, and for a hole. */
#define ERASE	"\b"
#define ACCEPT	"\n"
#define CANCEL	"\033"
#define SHIFT	"\t"
#define HOLE	"\177"

#define LAYER_KEYS	26
#define QWERTY_COLUMNS	10
#define QWERTY_ROWS	3
#define CONTROLS	5

static const struct layer {
	/* Of the key that leads to it. */
	const char *name;
	const char *in_order, *on_typewriter;
} layers[] = {
	{ "abc", "abcdefghijklmnopqrstuvwxyz", "qwertyuiopasdfghjklzxcvbnm" },
	{ "ABC", "ABCDEFGHIJKLMNOPQRSTUVWXYZ", "QWERTYUIOPASDFGHJKLZXCVBNM" },
	{ "123", "1234567890.-_/:@,+=!?#*()&", NULL },
	{ "$%~", "$%~\"';<>[]{}\\|^`", NULL },
};

static const struct layer *layer_after(const struct dialog *dialog, unsigned int shifts)
{
	return &layers[(dialog->line.shifts + shifts) % ARRAY_SIZE(layers)];
}

static void paint_key(struct view *view, const struct dialog *dialog, struct box box, char key)
{
	const char name[] = { key, '\0' };
	struct button button = { { VERB_TYPE, key }, LOOK_KEY, .label.text = name };

	if (key == *ERASE)
		button = (struct button){ { VERB_ERASE, 0 }, LOOK_CONTROL, .icon = ICON_ERASE };
	else if (key == *ACCEPT)
		button = (struct button){ { VERB_ACCEPT, 0 }, LOOK_ACCEPT, .icon = ICON_TICK };
	else if (key == *CANCEL)
		button = (struct button){ { VERB_CANCEL, 0 }, LOOK_CANCEL, .icon = ICON_CROSS };
	else if (key == *SHIFT)
		button = (struct button){ { VERB_SHIFT, 0 }, LOOK_CONTROL,
					  .label.text = layer_after(dialog, 1)->name };
	else if (key == ' ')
		button.icon = ICON_SPACE;

	if (key == *SHIFT)
		button.label.font = widget_font(view, button.label.text, widget_inside(view, box),
						view->line);
	if (key != *HOLE)
		widget_button(view, box, &button);
}

static void paint_grid(struct view *view, const struct dialog *dialog, struct box box, int columns,
		       int rows, const char *keys)
{
	for (int i = 0; keys[i] && i < columns * rows; i++)
		paint_key(view, dialog, box_cell(box, columns, rows, i), keys[i]);
}

/* The height of @rows of keys that are @width wide, and leave @others rows of @area free. */
static int rows_height(const struct view *view, struct box area, int width, int rows, int others)
{
	int height = MIN(area.height / (rows + others), width * 5 / 4);

	return rows * MAX(height, view->finger);
}

static struct box paint_digits(struct view *view, const struct dialog *dialog, struct box area)
{
	char telephone[] = "123456789" HOLE "0" ERASE;
	char strip[] = CANCEL "12345" ERASE HOLE "67890" ACCEPT;
	char extra = *HOLE;
	struct box pad;

	if (dialog->kind == DIALOG_IP)
		extra = '.';
	else if (dialog->kind == DIALOG_NUMBER && dialog->fields.field[0].min < 0)
		extra = '-';
	*strchr(telephone, *HOLE) = extra;
	*strchr(strip, *HOLE) = extra;

	if (area.width > area.height && area.height < 6 * view->finger) {
		paint_grid(view, dialog, box_cut_bottom(&area, rows_height(view, area, area.width, 2, 2)),
			   7, 2, strip);
		return area;
	}
	if (area.width > area.height) {
		pad = box_cut_right(&area, area.width * 9 / 20);
		paint_grid(view, dialog, box_cut_bottom(&area, area.height / 4), 2, 1, CANCEL ACCEPT);
	} else {
		pad = box_cut_bottom(&area, rows_height(view, area, area.width / 3, 5, 3));
		paint_grid(view, dialog, box_cut_bottom(&pad, pad.height / 5), 2, 1, CANCEL ACCEPT);
	}
	paint_grid(view, dialog, pad, 3, 4, telephone);
	return area;
}

static struct box paint_typewriter(struct view *view, const struct dialog *dialog, struct box area)
{
	static const int lengths[QWERTY_ROWS] = { 10, 9, 7 };
	const struct layer *layer = layer_after(dialog, 0);
	const char *keys = layer->on_typewriter ?: layer->in_order;
	int width = area.width / QWERTY_COLUMNS, rows = QWERTY_ROWS + 1;
	int height = rows_height(view, area, width, rows, 2) / rows;
	struct box controls = box_cut_bottom(&area, height);
	struct box letters = box_cut_bottom(&area, QWERTY_ROWS * height);

	for (int i = 0; i < QWERTY_ROWS; i++) {
		struct box row = box_centre(box_cut_top(&letters, height), lengths[i] * width, height);

		paint_grid(view, dialog, row, lengths[i], 1, keys);
		keys += strnlen(keys, lengths[i]);
	}
	paint_grid(view, dialog, controls, CONTROLS, 1, CANCEL SHIFT " " ERASE ACCEPT);
	return area;
}

/* On a low glass the controls stand beside the text, and on a narrow one they take two rows. */
static struct box paint_alphabet(struct view *view, const struct dialog *dialog, struct box area)
{
	int across = MIN(MAX(area.width / view->finger, 1), LAYER_KEYS / 2);
	int rows = howmany(LAYER_KEYS, across), columns = howmany(LAYER_KEYS, rows);
	int control_rows = area.width > area.height ? 0 : howmany(CONTROLS, across);
	int height = rows_height(view, area, area.width / columns, rows + control_rows, 2) /
		     (rows + control_rows);

	if (control_rows > 1) {
		paint_grid(view, dialog, box_cut_bottom(&area, height), 2, 1, CANCEL ACCEPT);
		paint_grid(view, dialog, box_cut_bottom(&area, height), 3, 1, SHIFT " " ERASE);
	} else if (control_rows) {
		paint_grid(view, dialog, box_cut_bottom(&area, height), CONTROLS, 1,
			   CANCEL SHIFT " " ERASE ACCEPT);
	}
	paint_grid(view, dialog, box_cut_bottom(&area, rows * height), columns, rows,
		   layer_after(dialog, 0)->in_order);
	if (!control_rows)
		paint_grid(view, dialog, box_cut_right(&area, area.width * 9 / 20),
			   CONTROLS, 1, CANCEL SHIFT " " ERASE ACCEPT);
	return area;
}

struct box view_keyboard(struct view *view, const struct dialog *dialog, struct box area)
{
	if (dialog->kind != DIALOG_TEXT)
		return paint_digits(view, dialog, area);
	if (area.width >= QWERTY_COLUMNS * view->finger && area.height >= 6 * view->finger)
		return paint_typewriter(view, dialog, area);
	return paint_alphabet(view, dialog, area);
}
