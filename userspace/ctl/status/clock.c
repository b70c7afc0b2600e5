// SPDX-License-Identifier: GPL-2.0-only
/* The clock's page. Its digits have seven segments, which look right at any size. */
#include <string.h>
#include <sys/param.h>

#include "paint.h"

/* A digit's proportions, in strokes. */
#define DIGIT_WIDTH	5
#define DIGIT_HEIGHT	9
#define PAIR_WIDTH	(2 * DIGIT_WIDTH + 1)
#define COLON_WIDTH	3
#define UNLIT_COLOUR	0x101820

struct face {
	struct canvas *canvas;
	/* In pixels. */
	int stroke;
	uint32_t lit, unlit;
};

/* A stroke with pointed ends, between the middles of two corners. */
static void paint_segment(const struct face *face, int x, int y, bool upright, uint32_t colour)
{
	int stroke = face->stroke, length = (DIGIT_WIDTH - 1) * stroke;

	for (int across = 0; across < stroke; across++) {
		int inset = abs(2 * across - stroke + 1) / 2 + 1 + stroke / 16;
		int start = stroke / 2 + inset, span = length + stroke % 2 - 2 * inset;

		canvas_fill(face->canvas, upright ? (struct box){ x + across, y + start, 1, span } :
						    (struct box){ x + start, y + across, span, 1 }, colour);
	}
}

static void paint_digit(const struct face *face, int x, int y, int digit)
{
	/* The bits are the segments clockwise from the top, and then the middle one. */
	static const uint8_t digits[] = { 0x3f, 0x06, 0x5b, 0x4f, 0x66, 0x6d, 0x7d, 0x07, 0x7f, 0x6f };
	static const struct { int column, row; bool upright; } segments[] = {
		{ 0, 0, false }, { 1, 0, true }, { 1, 1, true }, { 0, 2, false }, { 0, 1, true },
		{ 0, 0, true }, { 0, 1, false },
	};
	int length = (DIGIT_WIDTH - 1) * face->stroke;

	for (size_t i = 0; i < ARRAY_SIZE(segments); i++)
		paint_segment(face, x + segments[i].column * length, y + segments[i].row * length,
			      segments[i].upright, digits[digit] >> i & 1 ? face->lit : face->unlit);
}

static void paint_pair(const struct face *face, int x, int y, int number)
{
	paint_digit(face, x, y, number / 10);
	paint_digit(face, x + (DIGIT_WIDTH + 1) * face->stroke, y, number % 10);
}

static void paint_time(const struct face *face, int x, int y, const struct tm *time, bool is_tall)
{
	int stroke = face->stroke;

	paint_pair(face, x, y, time->tm_hour);
	if (is_tall) {
		paint_pair(face, x, y + (DIGIT_HEIGHT + 2) * stroke, time->tm_min);
		return;
	}
	for (int dot = 0; dot < 2; dot++)
		canvas_fill(face->canvas, (struct box){ x + (PAIR_WIDTH + 1) * stroke,
							y + (2 + 4 * dot) * stroke, stroke, stroke }, face->lit);
	paint_pair(face, x + (PAIR_WIDTH + COLON_WIDTH) * stroke, y, time->tm_min);
}

/* On tall glass the minutes stand below the hours. */
void paint_clock(struct panel *panel, struct box box, const struct tm *time)
{
	const struct palette *palette = paint_palette(&panel->canvas);
	const struct typeface *typeface = &panel->typeface;
	bool is_tall = box.height > box.width;
	int across = is_tall ? PAIR_WIDTH : 2 * PAIR_WIDTH + COLON_WIDTH;
	int down = is_tall ? 2 * DIGIT_HEIGHT + 2 : DIGIT_HEIGHT;
	int cells = box.width / typeface->width, y;
	struct face face = {
		.canvas = &panel->canvas,
		.stroke = MAX(MIN(box.width / (across + 2), (box.height - typeface->height) / (down + 2)), 1),
		.lit = palette->value,
		.unlit = panel->canvas.depth == DEPTH_COLOUR ? UNLIT_COLOUR : CANVAS_BLACK,
	};
	char date[64];

	y = box.y + (box.height - (down + 1) * face.stroke - typeface->height + 1) / 2;
	paint_time(&face, box.x + (box.width - across * face.stroke) / 2, y, time, is_tall);

	if ((int)strftime(date, sizeof(date), "%A, %-d %B %Y", time) > cells)
		strftime(date, sizeof(date), "%a %-d %b", time);
	paint_text(panel, box.x + MAX(box.width - paint_length(date) * typeface->width, 0) / 2,
		   y + (down + 1) * face.stroke, date, cells, palette->heading);
}
