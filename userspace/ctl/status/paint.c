// SPDX-License-Identifier: GPL-2.0-only
/* The text, bars and graphs of the status screen. */
#include <math.h>
#include <string.h>
#include <sys/param.h>
#include <uniwidth.h>

#include "paint.h"

#define LONGEST_UTF8	4
#define FIRST_ACCENT	0x300
#define LAST_ACCENT	0x36f
#define INVERSE		{ CANVAS_BLACK, CANVAS_WHITE }
#define ALL_WHITE	{ CANVAS_WHITE, CANVAS_WHITE, CANVAS_WHITE, CANVAS_WHITE }

const struct palette *paint_palette(const struct canvas *canvas)
{
	static const struct palette palettes[] = {
		[DEPTH_MONO] = {
			.heading = CANVAS_WHITE, .label = CANVAS_WHITE, .value = CANVAS_WHITE,
			.track = CANVAS_BLACK, .graph = CANVAS_WHITE, .graph_fill = CANVAS_WHITE,
			.titles = { INVERSE, INVERSE, INVERSE, INVERSE },
			.bars = ALL_WHITE, .texts = ALL_WHITE,
		},
		[DEPTH_GREY] = {
			.heading = CANVAS_WHITE, .label = CANVAS_GREY(11), .value = CANVAS_WHITE,
			.track = CANVAS_GREY(3), .graph = CANVAS_WHITE, .graph_fill = CANVAS_GREY(8),
			.titles = { INVERSE, INVERSE, INVERSE, INVERSE },
			.bars = { CANVAS_GREY(12), CANVAS_WHITE, CANVAS_WHITE, CANVAS_GREY(12) },
			.texts = ALL_WHITE,
		},
		[DEPTH_COLOUR] = {
			.heading = 0x68b4f8, .label = 0xa8b0b8, .value = CANVAS_WHITE,
			.track = 0x202830, .graph = 0x68b4f8, .graph_fill = 0x285c98,
			.titles = { { CANVAS_WHITE, 0x184c88 }, { CANVAS_BLACK, 0xf0b030 },
				    { CANVAS_WHITE, 0xc82820 }, { CANVAS_WHITE, 0x485058 } },
			.bars = { 0x40c070, 0xf0b030, 0xf04840, 0xa8b0b8 },
			.texts = { CANVAS_WHITE, 0xf8c858, 0xf88078, 0xa8b0b8 },
		},
	};

	return &palettes[canvas->depth];
}

struct character {
	uint32_t code;
	int bytes, cells;
};

/* A byte that is not UTF-8 counts as a character, so that every text ends. */
static struct character first_character(const char *text)
{
	struct character first = { (unsigned char)*text, 1, 1 };

	if (first.code < 0x80)
		return first;
	first.bytes = (int)slcd_utf8_decode(text, strnlen(text, LONGEST_UTF8), &first.code);
	if (!first.bytes)
		return (struct character){ '?', 1, 1 };
	first.cells = abs(uc_width(first.code, "UTF-8"));
	return first;
}

int paint_span(const char *text, const char *end)
{
	int length = 0;

	while (text < end) {
		struct character character = first_character(text);

		length += character.cells;
		text += character.bytes;
	}
	return length;
}

int paint_length(const char *text)
{
	return paint_span(text, text + strlen(text));
}

const char *paint_skip(const char *text, int cells)
{
	while (*text) {
		struct character character = first_character(text);

		cells -= character.cells;
		if (cells < 0)
			break;
		text += character.bytes;
	}
	return text;
}

void paint_text(struct panel *panel, int x, int y, const char *text, int cells, uint32_t ink)
{
	struct box cell = { x, y, 0, panel->typeface.height };

	for (const char *end = paint_skip(text, cells); text < end;) {
		struct character character = first_character(text);

		/* An accent goes onto the character before it. Other marks without width are unseen. */
		if (character.cells) {
			cell.x += cell.width;
			cell.width = character.cells * panel->typeface.width;
		}
		if (character.cells || (character.code >= FIRST_ACCENT && character.code <= LAST_ACCENT))
			typeface_draw(&panel->typeface, &panel->canvas, cell, character.code, ink);
		text += character.bytes;
	}
}

static int part_of(int pixels, double share)
{
	return (int)lround(pixels * fmin(fmax(share, 0), 1));
}

/* Each limit is a notch in the filled part, or a line in the rest. */
void paint_bar(struct canvas *canvas, struct box box, const struct row *row)
{
	const struct palette *palette = paint_palette(canvas);
	int filled, thickness = 1 + box.height / 12;

	if (canvas->depth == DEPTH_MONO) {
		canvas_fill(canvas, box, CANVAS_WHITE);
		box = (struct box){ box.x + 1, box.y + 1, box.width - 2, box.height - 2 };
	}
	filled = part_of(box.width, row->share);
	canvas_fill(canvas, box, palette->track);
	canvas_fill(canvas, (struct box){ box.x, box.y, filled, box.height }, palette->bars[row->state]);

	for (size_t i = 0; i < ARRAY_SIZE(row->marks); i++) {
		int x = part_of(box.width - thickness, row->marks[i]);

		if (row->marks[i] > 0 && row->marks[i] < 1)
			canvas_fill(canvas, (struct box){ box.x + x, box.y, thickness, box.height },
				    x < filled ? palette->track : palette->bars[STATE_WARNING + i]);
	}
}

static void paint_dots(struct canvas *canvas, struct box box, int y, int pitch, uint32_t colour)
{
	for (int x = 0; x < box.width; x += pitch)
		canvas_fill(canvas, (struct box){ box.x + x, y, howmany(pitch, 4), 1 }, colour);
}

/*
 * A graph that scrolled would have to be sent whole for each sample. This one is swept
 * from left to right, with a gap behind the latest.
 */
void paint_graph(struct canvas *canvas, struct box box, const struct row *row, int samples)
{
	const struct palette *palette = paint_palette(canvas);
	int columns = MIN(MIN(samples, HISTORY_LENGTH), box.width / 2), bottom = box.y + box.height;
	const struct history *history = row->history;

	canvas_fill(canvas, box, palette->track);
	if (canvas->depth == DEPTH_MONO)
		paint_dots(canvas, box, bottom - 1, 2, CANVAS_WHITE);

	for (int age = 0; age < columns - GRAPH_GAP && (unsigned long)age < history->count; age++) {
		double share = (history_get(history, age) - row->bottom) / (row->top - row->bottom);
		int column = (int)((history->count - 1 - age) % columns);
		int left = column * box.width / columns, right = (column + 1) * box.width / columns;
		int height = 1 + part_of(box.height - 1, share);
		struct box bar = { box.x + left, bottom - height, right - left, height };

		if (isnan(share))
			continue;
		canvas_fill(canvas, bar, palette->graph_fill);
		bar.height = MIN(height, 1 + box.height / 32);
		canvas_fill(canvas, bar, palette->graph);
	}

	for (size_t i = 0; i < ARRAY_SIZE(row->marks) && canvas->depth == DEPTH_COLOUR; i++)
		if (row->marks[i] > 0 && row->marks[i] < 1)
			paint_dots(canvas, box, bottom - 1 - part_of(box.height - 1, row->marks[i]), 8,
				   palette->bars[STATE_WARNING + i]);
}

void paint_warning(struct canvas *canvas, struct box box, struct colours colours)
{
	int half = (box.width - 1) / 2, middle = box.x + half, thin = box.height / 20;
	struct box mark = { middle - thin, box.y + box.height * 36 / 100, 2 * thin + 1, 0 };
	int dot = box.y + box.height - MAX(box.height / 12, 1) - mark.width;

	for (int y = 0; y < box.height; y++) {
		int reach = (y + 1) * half / box.height;

		canvas_fill(canvas, (struct box){ middle - reach, box.y + y, 2 * reach + 1, 1 },
			    colours.ink);
	}
	mark.height = dot - MAX(thin * 3 / 2, 1) - mark.y;
	canvas_fill(canvas, mark, colours.paper);
	canvas_fill(canvas, (struct box){ mark.x, dot, mark.width, mark.width }, colours.paper);
}
