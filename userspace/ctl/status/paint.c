// SPDX-License-Identifier: GPL-2.0-only
/* The text, bars and graphs of the status screen. */
#include <math.h>
#include <string.h>
#include <sys/param.h>

#include "paint.h"

#define SHARE_HIGH	0.8
#define SHARE_CRITICAL	0.92
#define GRAPH_GAP	3

const struct palette *paint_palette(const struct canvas *canvas)
{
	static const struct palette palettes[] = {
		[DEPTH_MONO] = {
			.title = { CANVAS_BLACK, CANVAS_WHITE }, .heading = CANVAS_WHITE,
			.label = CANVAS_WHITE, .value = CANVAS_WHITE,
			.track = CANVAS_BLACK, .graph = CANVAS_WHITE,
			.normal = CANVAS_WHITE, .high = CANVAS_WHITE, .critical = CANVAS_WHITE,
		},
		[DEPTH_GREY] = {
			.title = { CANVAS_BLACK, CANVAS_WHITE }, .heading = CANVAS_WHITE,
			.label = CANVAS_GREY(11), .value = CANVAS_WHITE,
			.track = CANVAS_GREY(3), .graph = CANVAS_WHITE,
			.normal = CANVAS_GREY(12), .high = CANVAS_WHITE, .critical = CANVAS_WHITE,
		},
		[DEPTH_COLOUR] = {
			.title = { CANVAS_WHITE, 0x184c88 }, .heading = 0x68b4f8,
			.label = 0xa8b0b8, .value = CANVAS_WHITE,
			.track = 0x202830, .graph = 0x48a0f0,
			.normal = 0x40c070, .high = 0xf0b030, .critical = 0xf04840,
		},
	};

	return &palettes[canvas->depth];
}

/* A byte that is not UTF-8 counts as a character, so that every text ends. */
static const char *next_character(const char *text, uint32_t *code)
{
	size_t length = slcd_utf8_decode(text, strlen(text), code);

	if (!length)
		*code = '?';
	return text + MAX(length, 1);
}

int paint_length(const char *text)
{
	uint32_t code;
	int length = 0;

	for (; *text; length++)
		text = next_character(text, &code);
	return length;
}

const char *paint_skip(const char *text, int cells)
{
	uint32_t code;

	for (; *text && cells > 0; cells--)
		text = next_character(text, &code);
	return text;
}

void paint_text(struct panel *panel, int x, int y, const char *text, int cells, uint32_t ink)
{
	struct box cell = { x, y, panel->typeface.width, panel->typeface.height };
	uint32_t code;

	for (; *text && cells > 0; cells--, cell.x += cell.width) {
		text = next_character(text, &code);
		typeface_draw(&panel->typeface, &panel->canvas, cell, code, ink);
	}
}

static int part_of(int pixels, double share)
{
	return (int)lround(pixels * MIN(MAX(share, 0), 1));
}

void paint_bar(struct canvas *canvas, struct box box, double share)
{
	const struct palette *palette = paint_palette(canvas);
	uint32_t colour = share < SHARE_HIGH ? palette->normal : palette->high;

	if (canvas->depth == DEPTH_MONO) {
		canvas_fill(canvas, box, CANVAS_WHITE);
		box = (struct box){ box.x + 1, box.y + 1, box.width - 2, box.height - 2 };
	}
	canvas_fill(canvas, box, palette->track);
	box.width = part_of(box.width, share);
	canvas_fill(canvas, box, share < SHARE_CRITICAL ? colour : palette->critical);
}

/*
 * A graph that scrolled would have to be sent whole for each sample. This one is swept
 * from left to right, with a gap behind the latest.
 */
void paint_graph(struct canvas *canvas, struct box box, const struct history *history,
		 unsigned long sample)
{
	const struct palette *palette = paint_palette(canvas);
	int step = MAX(howmany(box.width, HISTORY_LENGTH), 2), columns = box.width / step;

	canvas_fill(canvas, box, palette->track);
	if (canvas->depth == DEPTH_MONO)
		for (int x = 0; x < box.width; x += 2)
			canvas_fill(canvas, (struct box){ box.x + x, box.y + box.height - 1, 1, 1 },
				    CANVAS_WHITE);

	for (int age = 0; age < columns - GRAPH_GAP && sample; age++, sample--) {
		int height = 1 + part_of(box.height - 1, history->shares[sample % HISTORY_LENGTH]);
		int x = box.x + (int)((sample - 1) % columns) * step;

		canvas_fill(canvas, (struct box){ x, box.y + box.height - height, step, height },
			    palette->graph);
	}
}
