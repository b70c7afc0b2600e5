// SPDX-License-Identifier: GPL-2.0-only
/* The terminal's input, keys and size, and what it shows. */
#include <linux/input.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include "common/util.h"
#include "emulator.h"

/* An arrow's bytes depend on a mode that the program sets, so it goes by its X11 keysym. */
static const struct key {
	unsigned int code;
	uint32_t keysym;
	const char *bytes;
} keys[] = {
	{ KEY_LEFT, .keysym = 0xff51 }, { KEY_UP, .keysym = 0xff52 },
	{ KEY_RIGHT, .keysym = 0xff53 }, { KEY_DOWN, .keysym = 0xff54 },
	{ KEY_ENTER, .bytes = "\r" }, { KEY_ESC, .bytes = "\033" }, { KEY_TAB, .bytes = "\t" },
	{ KEY_MENU, .bytes = "\t" }, { KEY_SPACE, .bytes = " " }, { KEY_BACKSPACE, .bytes = "\177" },
	{ KEY_0, .bytes = "0" }, { KEY_1, .bytes = "1" }, { KEY_2, .bytes = "2" },
	{ KEY_3, .bytes = "3" }, { KEY_4, .bytes = "4" }, { KEY_5, .bytes = "5" },
	{ KEY_6, .bytes = "6" }, { KEY_7, .bytes = "7" }, { KEY_8, .bytes = "8" },
	{ KEY_9, .bytes = "9" }, { KEY_MINUS, .bytes = "-" }, { KEY_DOT, .bytes = "." },
	{ KEY_F1, .bytes = "\033OP" }, { KEY_F2, .bytes = "\033OQ" },
	{ KEY_F3, .bytes = "\033OR" }, { KEY_F4, .bytes = "\033OS" },
	{ KEY_F5, .bytes = "\033[15~" }, { KEY_F6, .bytes = "\033[17~" },
	{ KEY_PAGEUP, .bytes = "\033[5~" }, { KEY_PAGEDOWN, .bytes = "\033[6~" },
};

/* What a program does not read is lost, as on any terminal. */
static void send_to_program(struct tsm_vte *vte, const char *bytes, size_t length, void *context)
{
	const struct emulator *emulator = context;

	(void)vte;
	if (emulator->to_program >= 0 && write(emulator->to_program, bytes, length) < 0)
		return;
}

int emulator_open(struct emulator *emulator, int columns, int rows, bool piped)
{
	*emulator = (struct emulator){
		.parser = { .take = emulator_obey, .context = emulator },
		.to_program = -1, .piped = piped,
	};
	if (tsm_screen_new(&emulator->screen, NULL, NULL) ||
	    tsm_vte_new(&emulator->vte, emulator->screen, send_to_program, emulator, NULL, NULL) ||
	    tsm_screen_resize(emulator->screen, columns, rows))
		return slcd_no_memory();
	return grid_resize(&emulator->view, columns, rows);
}

static void forget_originals(struct emulator *emulator)
{
	for (int i = 0; i < SCREENS; i++)
		grid_free(&emulator->originals[i]);
}

void emulator_close(struct emulator *emulator)
{
	forget_originals(emulator);
	grid_free(&emulator->view);
	tsm_vte_unref(emulator->vte);
	tsm_screen_unref(emulator->screen);
}

static int keep_originals(struct emulator *emulator)
{
	for (int i = 0; i < SCREENS; i++) {
		struct grid *original = &emulator->originals[i];
		int err;

		if (original->cells)
			continue;
		err = grid_resize(original, emulator->view.columns, emulator->view.rows);
		if (err)
			return err;
		grid_read(original, emulator->screen, i == ALTERNATE_SCREEN);
		if (i == MAIN_SCREEN && emulator_is_alternate(emulator))
			original->cursor = emulator->main_cursor;
	}
	return 0;
}

/* The alternate screen holds a layout, which wrapping would only spoil. */
static void restore_original(struct emulator *emulator, bool alternate)
{
	struct grid *view = &emulator->view;

	if (alternate) {
		grid_crop(view, &emulator->originals[ALTERNATE_SCREEN]);
	} else {
		grid_reflow(view, &emulator->originals[MAIN_SCREEN]);
		emulator->main_cursor = view->cursor;
	}
	grid_write(view, emulator->screen, alternate);
}

int emulator_resize(struct emulator *emulator, int columns, int rows)
{
	int err;

	if (columns == emulator->view.columns && rows == emulator->view.rows)
		return 0;
	err = keep_originals(emulator) ?: grid_resize(&emulator->view, columns, rows);
	if (err)
		return err;
	if (tsm_screen_resize(emulator->screen, columns, rows))
		return slcd_no_memory();
	/* The two share the cursor, so that in use comes last. */
	restore_original(emulator, !emulator_is_alternate(emulator));
	restore_original(emulator, emulator_is_alternate(emulator));

	if (emulator->to_program >= 0)
		ioctl(emulator->to_program, TIOCSWINSZ,
		      &(struct winsize){ .ws_col = columns, .ws_row = rows });
	return 0;
}

void emulator_feed(struct emulator *emulator, const char *bytes, size_t length)
{
	forget_originals(emulator);
	for (size_t i = 0; i < length; i++) {
		if (emulator->owes_newline)
			tsm_screen_newline(emulator->screen);
		emulator->owes_newline = false;
		parser_feed(&emulator->parser, bytes[i]);
	}
}

void emulator_press(struct emulator *emulator, unsigned int code)
{
	for (const struct key *key = keys; key < keys + ARRAY_SIZE(keys); key++) {
		if (key->code == code && key->bytes)
			send_to_program(emulator->vte, key->bytes, strlen(key->bytes), emulator);
		else if (key->code == code)
			tsm_vte_handle_keyboard(emulator->vte, key->keysym, 0, 0, TSM_VTE_INVALID);
	}
}

void emulator_hide_cursor(struct emulator *emulator)
{
	tsm_screen_set_flags(emulator->screen, TSM_SCREEN_HIDE_CURSOR);
}

/* The "é" that ends a Latin-1 text must not wait for a byte that may never come. */
static void show_held_bytes(struct grid *view, const struct parser *parser)
{
	for (size_t i = 0; parser->state == IN_TEXT && i < parser->held_count &&
			   view->cursor.column < view->columns; i++)
		grid_at(view, view->cursor.column++, view->cursor.row)->code =
			parser_latin1(parser->held[i]);
}

const struct grid *emulator_view(struct emulator *emulator)
{
	unsigned int flags = tsm_screen_get_flags(emulator->screen);
	struct grid *view = &emulator->view;

	if (emulator->lingering) {
		grid_read(view, emulator->screen, true);
		if (grid_has_text(view))
			return view;
	}
	grid_read(view, emulator->screen, flags & TSM_SCREEN_ALTERNATE);
	show_held_bytes(view, &emulator->parser);

	for (int i = 0; flags & TSM_SCREEN_INVERSE && i < view->columns * view->rows; i++)
		view->cells[i].look.inverse ^= 1;
	if (!emulator->piped && !(flags & TSM_SCREEN_HIDE_CURSOR))
		grid_at(view, MIN(view->cursor.column, view->columns - 1),
			view->cursor.row)->look.inverse ^= 1;
	return view;
}
