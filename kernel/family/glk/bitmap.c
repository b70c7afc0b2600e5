// SPDX-License-Identifier: GPL-2.0-only
/*
 * The commands that draw a rectangle on a GLK.
 *
 * If a module restarts or loses a byte in mid-bitmap, it reads the rest as text and
 * commands, and some commands last across a power cycle. So no pixel byte is ever
 * the command prefix: one pixel of such a byte is left out, and drawn afterwards.
 * Nor does a command start at a column whose number is that of such a command.
 */
#include <linux/minmax.h>

#include "protocol.h"

#define GLK_LEFT_OUT_BIT	0x02
#define GLK_LEFT_OUT_X		6

static u8 glk_pack(const struct smartlcd_frame *frame, unsigned int x, unsigned int y)
{
	const u8 *pixel = smartlcd_pixel(frame, x, y);
	unsigned int i;
	u8 byte = 0;

	for (i = 0; i < 8; i++)
		byte = byte << 1 | (pixel[i] ? 1 : 0);
	return byte;
}

static int glk_fill(const struct smartlcd_rect *rect, bool on, glk_command_fn emit, void *context)
{
	const u8 command[] = {
		GLK_PREFIX, GLK_FILL, on, rect->x, rect->y, rect->x + rect->w - 1,
		rect->y + rect->h - 1
	};

	return emit(context, command, sizeof(command));
}

/* Pixels that were left out above one another make a line. */
static int glk_draw_left_out(const struct smartlcd_frame *frame, const struct smartlcd_rect *rect,
			     glk_command_fn emit, void *context)
{
	unsigned int x, y, end = rect->y + rect->h;
	int err = 0;

	for (x = rect->x; x < rect->x + rect->w; x += 8) {
		for (y = rect->y; y < end && !err; y++) {
			struct smartlcd_rect line = { x + GLK_LEFT_OUT_X, y, 1, 0 };
			const u8 pixel[] = { GLK_PREFIX, GLK_PIXEL, line.x, line.y };

			for (; y < end && glk_pack(frame, x, y) == GLK_PREFIX; y++)
				line.h++;
			if (line.h == 1 && glk_is_safe(pixel, sizeof(pixel)))
				err = emit(context, pixel, sizeof(pixel));
			else if (line.h)
				err = glk_fill(&line, true, emit, context);
		}
	}
	return err;
}

static int glk_bitmap(const struct smartlcd_frame *frame, const struct smartlcd_rect *rect,
		      glk_command_fn emit, void *context)
{
	u8 command[GLK_MAX_COMMAND] = {
		GLK_PREFIX, GLK_DRAW_BITMAP, rect->x, rect->y, rect->w, rect->h
	};
	size_t len = GLK_BITMAP_HEAD;
	unsigned int x, y;
	int err;

	for (y = rect->y; y < rect->y + rect->h; y++) {
		for (x = rect->x; x < rect->x + rect->w; x += 8) {
			u8 byte = glk_pack(frame, x, y);

			command[len++] = byte == GLK_PREFIX ? byte & ~GLK_LEFT_OUT_BIT : byte;
		}
	}
	err = emit(context, command, len);
	if (err)
		return err;
	return glk_draw_left_out(frame, rect, emit, context);
}

/**
 * smartlcd_glk_encode() - draw as much of a rectangle as one bitmap or fill holds
 * @frame: in SMARTLCD_MONO
 * @rect: starts and ends on multiples of eight columns; it is changed to what is drawn
 * @size: the longest command allowed; at least a row's, at most %GLK_MAX_COMMAND
 * @emit: takes each command; the module's drawing colour must be the foreground
 * @context: for @emit
 *
 * Return: 0, or the error from @emit.
 */
int smartlcd_glk_encode(const struct smartlcd_frame *frame, struct smartlcd_rect *rect,
			size_t size, glk_command_fn emit, void *context)
{
	if (!smartlcd_is_flat(frame, rect)) {
		for (; !glk_may_start_at(GLK_DRAW_BITMAP, rect->x, rect->y); rect->x -= 8)
			rect->w += 8;
		rect->h = min_t(unsigned int, rect->h, (size - GLK_BITMAP_HEAD) / (rect->w / 8));
	}

	if (smartlcd_is_flat(frame, rect))
		return glk_fill(rect, *smartlcd_pixel(frame, rect->x, rect->y), emit, context);
	return glk_bitmap(frame, rect, emit, context);
}
