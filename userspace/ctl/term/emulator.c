// SPDX-License-Identifier: GPL-2.0-only
/* libtsm's terminal, on a panel's canvas and keys. */
#include <libtsm.h>
#include <linux/input.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include "term.h"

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
	{ KEY_F1, .bytes = "\033[11~" }, { KEY_F2, .bytes = "\033[12~" },
	{ KEY_F3, .bytes = "\033[13~" }, { KEY_F4, .bytes = "\033[14~" },
	{ KEY_F5, .bytes = "\033[15~" }, { KEY_F6, .bytes = "\033[17~" },
	{ KEY_PAGEUP, .bytes = "\033[5~" }, { KEY_PAGEDOWN, .bytes = "\033[6~" },
};

struct drawing {
	struct panel *panel;
	bool has_text;
};

/* What a program does not read is lost, as on any terminal. */
static void send_to_program(struct tsm_vte *vte, const char *bytes, size_t length, void *context)
{
	const struct emulator *emulator = context;

	(void)vte;
	if (emulator->to_program >= 0 && write(emulator->to_program, bytes, length) < 0)
		return;
}

int emulator_fit(struct emulator *emulator)
{
	const struct panel *panel = emulator->panel;

	emulator->columns = MAX(panel->canvas.width / panel->typeface.width, 1);
	emulator->rows = MAX(panel->canvas.height / panel->typeface.height, 1);
	if (tsm_screen_resize(emulator->screen, emulator->columns, emulator->rows))
		return slcd_no_memory();
	if (emulator->to_program >= 0)
		ioctl(emulator->to_program, TIOCSWINSZ,
		      &(struct winsize){ .ws_col = emulator->columns, .ws_row = emulator->rows });
	return 0;
}

int emulator_open(struct emulator *emulator, struct panel *panel)
{
	*emulator = (struct emulator){ .panel = panel, .to_program = -1 };
	if (tsm_screen_new(&emulator->screen, NULL, NULL) ||
	    tsm_vte_new(&emulator->vte, emulator->screen, send_to_program, emulator, NULL, NULL))
		return slcd_no_memory();
	return emulator_fit(emulator);
}

void emulator_close(struct emulator *emulator)
{
	tsm_vte_unref(emulator->vte);
	tsm_screen_unref(emulator->screen);
}

void emulator_feed(struct emulator *emulator, const char *bytes, size_t length)
{
	tsm_vte_input(emulator->vte, bytes, length);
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

static struct colours colours_of(const struct canvas *canvas, const struct tsm_screen_attr *cell)
{
	uint32_t ink = cell->fr << 16 | cell->fg << 8 | cell->fb;
	uint32_t paper = cell->br << 16 | cell->bg << 8 | cell->bb;
	struct colours colours;

	/* A small panel has no contrast to spare. */
	if (cell->fccode == TSM_COLOR_FOREGROUND)
		ink = CANVAS_WHITE;
	/* Swapped afterwards, reverse video stands out even where the colour would not. */
	colours = canvas_legible(canvas, (struct colours){ ink, paper });
	return cell->inverse ? (struct colours){ colours.paper, colours.ink } : colours;
}

static int draw_cell(struct tsm_screen *screen, uint64_t id, const uint32_t *codes, size_t count,
		     unsigned int cells, unsigned int column, unsigned int row,
		     const struct tsm_screen_attr *cell, tsm_age_t age, void *context)
{
	struct drawing *drawing = context;
	const struct typeface *typeface = &drawing->panel->typeface;
	struct canvas *canvas = &drawing->panel->canvas;
	struct colours colours = colours_of(canvas, cell);
	struct box box = {
		(int)column * typeface->width, (int)row * typeface->height,
		(int)cells * typeface->width, typeface->height,
	};

	(void)screen, (void)id, (void)age;
	if (colours.paper != CANVAS_BLACK)
		canvas_fill(canvas, box, colours.paper);
	if (count && codes[0] > ' ') {
		drawing->has_text = true;
		typeface_draw(typeface, canvas, box, codes[0], colours.ink);
	}
	if (cell->underline && count)
		canvas_fill(canvas, (struct box){ box.x, box.y + box.height - 1, box.width, 1 },
			    colours.ink);
	return 0;
}

bool emulator_draw(struct emulator *emulator)
{
	struct drawing drawing = { .panel = emulator->panel };

	canvas_clear(&emulator->panel->canvas);
	tsm_screen_draw(emulator->screen, draw_cell, &drawing);
	return drawing.has_text;
}
