// SPDX-License-Identifier: GPL-2.0-only
/* The commands that turn one picture of cells into the next. A print only adds ink. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "lib/crystalfontz/protocol.h"
#include "native.h"

/* The bytes of each command, without its text or pixels. */
#define CLEAR_COST	4
#define PRINT_COST	9
#define IMAGE_COST	10
#define FILL_COST	11
#define MAX_TEXT	119
/* No cell is narrower than a pixel, and an edge may cut one in two. */
#define MAX_COLUMNS	(UINT8_MAX + 2)
/* A fill of 0 would be transparent. The glass has no such low bit. */
#define BLACK_FILL	1

struct plan {
	struct native *native;
	/* What is there before, or NULL for black. */
	const uint8_t *from;
	/* The glass may differ from that anywhere. */
	bool doubted;
	/* Otherwise the cost is only added up. */
	bool send;
	size_t cost;
};

struct cell {
	struct box box;
	bool changed;
	/* The character that has these pixels, or 0. */
	char code;
};

int native_print(struct native *native, int x, int y, const char *text)
{
	uint8_t command[1 + CFA_MAX_DATA] = { CFA_FONT, CFA835_PRINT, 0, CFA835_AT_PIXEL, x, y };
	uint8_t *end = mempcpy(command + 1 + CFA_MAX_DATA - MAX_TEXT, text, strnlen(text, MAX_TEXT));
	uint8_t reply[CFA_MAX_DATA];
	int ret = smartlcd_display_command(native->display, command, end - command, reply,
					   sizeof(reply));

	return MIN(ret, 0);
}

static const uint8_t *row_of(const struct native *native, const uint8_t *picture, struct box box,
			     int y)
{
	return picture + (size_t)(box.y + y) * native->width + box.x;
}

static bool is_flat(const struct native *native, const uint8_t *picture, struct box box,
		    uint8_t shade)
{
	for (int y = 0; y < box.height; y++)
		for (int x = 0; x < box.width; x++)
			if (row_of(native, picture, box, y)[x] != shade)
				return false;
	return true;
}

static bool next_is(const struct native *native, struct box box, const uint8_t *other, size_t pitch)
{
	for (int y = 0; y < box.height; y++)
		if (memcmp(row_of(native, native->next, box, y), other + y * pitch, box.width) != 0)
			return false;
	return true;
}

static struct cell examine(const struct plan *plan, struct box whole)
{
	const struct native *native = plan->native;
	const struct canvas glass = { .width = native->width, .height = native->height };
	struct cell cell = { .box = canvas_clip(&glass, whole) };
	bool uncut = cell.box.width == whole.width && cell.box.height == whole.height;

	cell.changed = plan->from ?
		       !next_is(native, cell.box, row_of(native, plan->from, cell.box, 0), native->width) :
		       !is_flat(native, native->next, cell.box, 0);
	cell.changed |= plan->doubted;
	for (size_t i = 0; uncut && !cell.code && i < NATIVE_GLYPHS; i++)
		if (next_is(native, whole, native->font.glyphs + i * whole.width * whole.height,
			    whole.width))
			cell.code = (char)(NATIVE_FIRST + i);
	return cell;
}

static int fill(struct plan *plan, struct box box, uint8_t shade)
{
	plan->cost += FILL_COST;
	if (!plan->send)
		return 0;
	return smartlcd_display_sendf(plan->native->display, NULL, "rectangle %d %d %d %d %d %d",
				      box.x, box.y, box.width, box.height, shade, shade ?: BLACK_FILL);
}

static int send_image(const struct native *native, struct box box)
{
	const uint8_t header[] = {
		CFA_GRAPHICS, CFA835_GRAPHICS_IMAGE, 0, box.x, box.y, box.width, box.height
	};
	uint8_t *pixels = calloc(box.height, box.width), reply[CFA_MAX_DATA];
	struct smartlcd_command command;
	int err;

	if (!pixels)
		return slcd_no_memory();
	for (int y = 0; y < box.height; y++)
		memcpy(pixels + (size_t)y * box.width, row_of(native, native->next, box, y), box.width);
	smartlcd_command_init(&command, header, sizeof(header), reply, sizeof(reply));
	command.stream = (uintptr_t)pixels;
	command.stream_size = box.width * box.height;
	err = smartlcd_display_run(native->display, &command, 1);
	free(pixels);
	return err;
}

static int draw_pixels(struct plan *plan, struct box box)
{
	const struct native *native = plan->native;
	int rows = MAX((int)smartlcd_display_info(native->display)->max_stream / MAX(box.width, 1), 1);
	uint8_t first = *row_of(native, native->next, box, 0);
	int err = 0;

	if (is_flat(native, native->next, box, first))
		return fill(plan, box, first);
	for (int y = 0; !err && y < box.height; y += rows) {
		struct box band = { box.x, box.y + y, box.width, MIN(rows, box.height - y) };

		plan->cost += IMAGE_COST + (size_t)band.width * band.height;
		err = plan->send ? send_image(native, band) : 0;
	}
	return err;
}

static int draw_text(struct plan *plan, const struct cell *cells, size_t count, struct box box)
{
	char text[MAX_TEXT + 1] = "";
	bool inked = plan->doubted;
	int err;

	for (size_t i = 0; plan->from && i < count; i++)
		inked |= cells[i].changed && !is_flat(plan->native, plan->from, cells[i].box, 0);
	err = inked ? fill(plan, box, 0) : 0;

	while (count && cells[count - 1].code == NATIVE_FIRST)
		count--;
	for (; count && cells->code == NATIVE_FIRST; count--)
		cells++;
	if (err || !count)
		return err;
	for (size_t i = 0; i < count; i++)
		text[i] = cells[i].code;
	plan->cost += PRINT_COST + count;
	return plan->send ? native_print(plan->native, cells->box.x, box.y, text) : 0;
}

/* How many cells go in one command with the first, which has changed. */
static size_t run_length(const struct cell *cells, size_t left)
{
	/* A few characters that are right already cost less than another print. */
	size_t gap = cells->code ? PRINT_COST : 0, length = 1;

	for (size_t i = 1; i < MIN(left, MAX_TEXT) && i - length <= gap; i++) {
		if (!cells[i].code != !cells->code)
			break;
		if (cells[i].changed)
			length = i + 1;
	}
	return length;
}

static int draw_row(struct plan *plan, int y)
{
	const struct native_font *font = &plan->native->font;
	struct cell cells[MAX_COLUMNS];
	size_t count = 0, length;
	int err = 0;

	for (int x = font->left ? font->left - font->width : 0;
	     x < plan->native->width && count < MAX_COLUMNS; x += font->width)
		cells[count++] = examine(plan, (struct box){ x, y, font->width, font->height });

	for (size_t i = 0; !err && i < count; i += length) {
		struct box box = cells[i].box;

		length = 1;
		if (!cells[i].changed)
			continue;
		length = run_length(cells + i, count - i);
		box.width = cells[i + length - 1].box.x + cells[i + length - 1].box.width - box.x;
		err = cells[i].code ? draw_text(plan, cells + i, length, box) : draw_pixels(plan, box);
	}
	return err;
}

/* The first row may start above the glass. */
static int top_of_row(const struct native_font *font, int row)
{
	return (font->top ? font->top - font->height : 0) + row * font->height;
}

int native_rows(const struct native *native)
{
	return howmany(native->height - top_of_row(&native->font, 0), native->font.height);
}

static int carry_out(struct plan *plan)
{
	int err = 0;

	if (!plan->from) {
		plan->cost += CLEAR_COST;
		err = plan->send ? smartlcd_display_sendf(plan->native->display, NULL, "clear") : 0;
	}
	for (int row = 0; !err && row < native_rows(plan->native); row++)
		err = draw_row(plan, top_of_row(&plan->native->font, row));
	return err;
}

int native_draw(struct native *native)
{
	struct plan afresh = { .native = native }, amend = { .native = native, .from = native->shown };
	struct plan *chosen = &afresh;

	if (native->ready) {
		if (!memcmp(native->next, native->shown, (size_t)native->width * native->height))
			return 0;
		carry_out(&afresh);
		carry_out(&amend);
		if (amend.cost <= afresh.cost)
			chosen = &amend;
	}
	chosen->send = true;
	return carry_out(chosen) ?: smartlcd_display_sendf(native->display, NULL, "flush");
}

int native_redraw_row(struct native *native, int row)
{
	struct plan plan = { .native = native, .from = native->shown, .doubted = true, .send = true };

	return draw_row(&plan, top_of_row(&native->font, row)) ?:
	       smartlcd_display_sendf(native->display, NULL, "flush");
}
