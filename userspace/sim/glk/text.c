// SPDX-License-Identifier: GPL-2.0-only
/* Fonts, text windows and labels. */
#include <stdlib.h>
#include <string.h>

#include "glk/glk.h"

#define BELL		7
#define MISSING_WIDTH	5
#define MISSING_HEIGHT	7
#define TABLE_ENTRY	3

enum { FONT_WIDTH, FONT_HEIGHT, FONT_FIRST, FONT_LAST, FONT_TABLE };
/* The arguments of 254 45 and 254 47. */
enum { LABEL_BOX = 1, LABEL_VERTICAL = 5, LABEL_HORIZONTAL, LABEL_FONT, LABEL_PAPER, LABEL_SPACE };

struct glyph {
	int width, height;
	const uint8_t *bits;	/* NULL if the font lacks it: a solid block */
};

static struct glyph find_glyph(struct glk_file font, uint8_t character)
{
	struct glyph glyph = { MISSING_WIDTH, MISSING_HEIGHT, NULL };
	size_t entry, start;

	if (font.size < FONT_TABLE)
		return glyph;
	glyph.width = font.data[FONT_WIDTH];
	glyph.height = font.data[FONT_HEIGHT];
	if (character < font.data[FONT_FIRST] || character > font.data[FONT_LAST])
		return glyph;
	entry = FONT_TABLE + TABLE_ENTRY * (character - font.data[FONT_FIRST]);
	if (entry + TABLE_ENTRY > font.size)
		return glyph;
	start = font.data[entry] << 8 | font.data[entry + 1];
	if (start + howmany(font.data[entry + 2] * glyph.height, 8) > font.size)
		return glyph;
	return (struct glyph){ font.data[entry + 2], glyph.height, font.data + start };
}

static void draw_glyph(struct glk *g, struct glyph glyph, int left, int top, int ink,
		       struct rectangle clip)
{
	for (int i = 0; i < glyph.width * glyph.height; i++) {
		int x = left + i % glyph.width, y = top + i / glyph.width;
		bool set = !glyph.bits || glk_bit(glyph.bits, i);

		if (x >= clip.x && x < clip.x + clip.width && y >= clip.y &&
		    y < clip.y + clip.height && (set || g->now.box_space))
			glk_plot(g, x, y, set ? ink : !ink);
	}
}

static struct glk_window *window(struct glk *g)
{
	return &g->now.windows[g->s.window];
}

static bool go_home(struct glk *g, const struct glk_call *call __maybe_unused)
{
	g->s.cursor[0] = window(g)->box.x + window(g)->left;
	g->s.cursor[1] = window(g)->box.y + window(g)->top;
	return true;
}

static void new_line(struct glk *g, int height)
{
	struct glk_window *w = window(g);
	int step = height + w->line_space;

	g->s.cursor[0] = w->box.x + w->left;
	if (g->s.cursor[1] + step + height <= w->box.y + w->box.height)
		g->s.cursor[1] += step;
	else if (g->now.auto_scroll)
		glk_shift(g, w->box, 0, -step, FILL_CLEAR);
	else
		go_home(g, NULL);
}

static void log_text(struct glk *g, uint8_t character)
{
	size_t len = strlen(g->s.text);

	if (len == sizeof(g->s.text) - 1)
		memmove(g->s.text, g->s.text + 1, len--);
	g->s.text[len] = (char)character;
	g->s.text[len + 1] = '\0';
}

bool glk_print(struct glk *g, uint8_t character)
{
	struct glk_window *w = window(g);
	struct glk_file font;
	struct glyph glyph;

	if (g->now.lock & LOCK_DISPLAY)
		return true;
	if (character == BELL) {
		glk_beep(g, g->now.bell[0], g->now.bell[1]);
		return true;
	}
	log_text(g, character);
	font = glk_load(g, FILE_FONT, w->font);
	glyph = find_glyph(font, character);
	if (character == '\n' || g->s.cursor[0] + glyph.width > w->box.x + w->box.width)
		new_line(g, glyph.height);
	if (character != '\n') {
		draw_glyph(g, glyph, g->s.cursor[0], g->s.cursor[1], GLK_INK, w->box);
		g->s.cursor[0] += glyph.width + w->char_space;
	}
	free(font.data);
	sim_glass_changed(g->sim);
	return glyph.bits || character == '\n';
}

static bool clear_screen(struct glk *g, const struct glk_call *call)
{
	memset(g->s.pixels, 0, sizeof(g->s.pixels));
	g->s.text[0] = '\0';
	return go_home(g, call);
}

static bool set_position(struct glk *g, const struct glk_call *call)
{
	struct glk_window *w = window(g);
	struct glk_file font = glk_load(g, FILE_FONT, w->font);
	struct glyph cell = find_glyph(font, 0);
	int x = w->left + (call->arg[0] - 1) * (cell.width + w->char_space);
	int y = w->top + (call->arg[1] - 1) * (cell.height + w->line_space);

	free(font.data);
	if (!call->arg[0] || !call->arg[1] || x >= w->box.width || y >= w->box.height)
		return glk_refuse(g, call, "there is no such column or row");
	g->s.cursor[0] = w->box.x + x;
	g->s.cursor[1] = w->box.y + y;
	return true;
}

static bool set_coordinate(struct glk *g, const struct glk_call *call)
{
	if (!call->arg[0] || call->arg[0] > g->type->width || !call->arg[1] ||
	    call->arg[1] > g->type->height)
		return glk_refuse(g, call, "coordinates run from 1 to the screen's size");
	g->s.cursor[0] = call->arg[0] - 1;
	g->s.cursor[1] = call->arg[1] - 1;
	return true;
}

static int text_width(struct glk_file font, const struct glk_call *call, int space)
{
	int width = 0;

	for (size_t i = 0; i + 1 < call->len; i++)
		width += find_glyph(font, call->data[i]).width + (i ? space : 0);
	return width;
}

static bool get_extents(struct glk *g, const struct glk_call *call)
{
	struct glk_file font = glk_load(g, FILE_FONT, window(g)->font);
	int width = text_width(font, call, window(g)->char_space);
	uint8_t reply[] = { width > g->type->width ? 0 : width, find_glyph(font, 0).height };

	glk_reply(g, reply, sizeof(reply));
	free(font.data);
	return true;
}

static bool define_window(struct glk *g, const struct glk_call *call)
{
	g->now.windows[call->arg[0]] = (struct glk_window){
		.box = glk_corners(call->arg + 1), .font = call->arg[5],
		.char_space = call->arg[6], .line_space = call->arg[7], .scroll = call->arg[8],
	};
	return true;
}

/* Selects the window, or clears it if the command draws. */
static bool use_window(struct glk *g, const struct glk_call *call)
{
	struct rectangle box = g->now.windows[call->arg[0]].box;

	if (!box.width)
		return glk_refuse(g, call, "the window has not been initialised");
	if (call->command->flags & DRAWS)
		glk_fill(g, box, 0);
	else
		g->s.window = call->arg[0];
	return g->s.window != call->arg[0] || go_home(g, call);
}

static bool define_label(struct glk *g, const struct glk_call *call)
{
	g->s.labels[call->arg[0]][0] = '\0';
	return glk_define(g->now.labels, call);
}

/* A scrolling label is drawn where it starts, and stands still. */
static bool update_label(struct glk *g, const struct glk_call *call)
{
	const struct glk_object *label = &g->now.labels[call->arg[0]];
	struct rectangle box = glk_corners(label->arg + LABEL_BOX);
	int space = label->arg[LABEL_SPACE], x = box.x, y;
	struct glk_file font;

	if (!label->code)
		return glk_refuse(g, call, "the label has not been initialised");
	snprintf(g->s.labels[call->arg[0]], sizeof(g->s.labels[0]), "%.*s", (int)call->len,
		 (const char *)call->data);
	font = glk_load(g, FILE_FONT, label->arg[LABEL_FONT]);
	if (label->code == 45)
		x += (box.width - text_width(font, call, space)) * label->arg[LABEL_HORIZONTAL] / 2;
	y = box.y + (box.height - find_glyph(font, 0).height) * label->arg[LABEL_VERTICAL] / 2;
	glk_fill(g, box, label->arg[LABEL_PAPER]);
	for (size_t i = 0; i + 1 < call->len && x < box.x + box.width; i++) {
		struct glyph glyph = find_glyph(font, call->data[i]);

		draw_glyph(g, glyph, x, y, !label->arg[LABEL_PAPER], box);
		x += glyph.width + space;
	}
	free(font.data);
	return true;
}

static bool set_font(struct glk *g, const struct glk_call *call)
{
	window(g)->font = call->arg[0];
	return true;
}

static bool set_metrics(struct glk *g, const struct glk_call *call)
{
	struct glk_window *w = window(g);

	w->left = call->arg[0];
	w->top = call->arg[1];
	w->char_space = call->arg[2];
	w->line_space = call->arg[3];
	w->scroll = call->arg[4];
	return true;
}

const struct glk_command glk_text_commands[] = {
	{ 88, V8_0, "", DRAWS, .run = clear_screen },
	{ 72, V8_0, "", 0, .run = go_home },
	{ 71, V8_0, "bb", 0, .run = set_position },
	{ 121, V8_0, "bb", 0, .run = set_coordinate },
	{ 41, V8_6, "", QUERY, .run = get_extents, .tail = TAIL_STRING },
	{ 43, V8_3, "nxyXYfbbb", REMEMBERED, .run = define_window, FIELD(windows) },
	{ 42, V8_3, "n", 0, .run = use_window },
	{ 44, V8_3, "n", DRAWS, .run = use_window },
	{ 45, V8_3, "nxyXY22f1b", REMEMBERED, .run = define_label, FIELD(labels) },
	{ 47, V8_6, "nxyXY22f1bs", REMEMBERED, .run = define_label, FIELD(labels) },
	{ 46, V8_3, "n", DRAWS, .run = update_label, .tail = TAIL_STRING },
	{ 81, V8_0, "", REMEMBERED, FIELD(auto_scroll), .value = true },
	{ 82, V8_0, "", REMEMBERED, FIELD(auto_scroll), .value = false },
	{ 49, V8_0, "f", 0, .run = set_font },
	{ 50, V8_0, "bbbbb", REMEMBERED, .run = set_metrics, FIELD(windows) },
	{ 172, V8_0, "1", REMEMBERED, FIELD(box_space) },
	{}
};
