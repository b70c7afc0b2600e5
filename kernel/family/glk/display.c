// SPDX-License-Identifier: GPL-2.0-only
/* Pictures on a GLK: a scroll where there is one, then bitmaps and fills. */
#include "family/pieces.h"
#include "glk.h"

/* Neither of the two values of a mono pixel, so it counts as changed. */
#define GLK_UNKNOWN		0x55
#define GLK_MAX_SCROLLS		2

/* Three rows of sixteen pixels for measuring the scroll; the right half stays put. */
#define GLK_TEST_ROWS		3
#define GLK_TEST_MARK		0xa5
#define GLK_TEST_STILL		0x5a
/* However the screen is sent, this many bytes include a pixel that is set. */
#define GLK_TEST_READ		12

struct glk_job {
	struct glk *glk;
	struct smartlcd_update *update;
	/* False if the link was given up between two commands and could not be had again. */
	bool held;
};

static int glk_put_scroll(struct glk *glk, const struct smartlcd_rect *window, bool sideways,
			  s16 move)
{
	u16 x = sideways ? move : 0, y = sideways ? 0 : move;

	return glk_put(glk, GLK_SCROLL, window->x, window->y, window->x + window->w - 1,
		       window->y + window->h - 1, x & 0xff, x >> 8, y & 0xff, y >> 8);
}

/*
 * The manuals disagree on whether the size comes first, and do not say whether the pixels
 * come eight to a byte. The test pattern tells. Returns the first eight pixels.
 */
static int glk_read_corner(struct glk *glk)
{
	const struct smartlcd_info *info = &glk->lcd->info;
	size_t i, count, left = info->width * info->height;
	unsigned long start = jiffies;
	u8 data[128], *pixels = data, corner = 0;
	int err;

	err = glk_put(glk, GLK_READ_SCREEN);
	if (!err)
		err = smartlcd_wire_read(&glk->wire, data, GLK_TEST_READ, GLK_TIMEOUT_MS);
	if (err)
		return err;

	if (data[0] == info->width && data[1] == info->height)
		pixels += 2;
	count = data + GLK_TEST_READ - pixels;

	if (pixels[1] == GLK_TEST_STILL) {
		corner = pixels[0];
		left /= 8;
	} else {
		for (i = 0; i < 8; i++)
			corner = corner << 1 | (pixels[i] ? 1 : 0);
	}

	for (left -= count; left && !err; left -= count) {
		count = min(left, sizeof(data));
		err = smartlcd_link_interrupted(glk->lcd, start);
		if (!err)
			err = smartlcd_wire_read(&glk->wire, data, count, GLK_TIMEOUT_MS);
	}
	if (err)
		return err;
	return corner;
}

/* Move the test pattern by one pixel. Returns whether it went up, or to the left. */
static int glk_try_scroll(struct glk *glk, bool sideways, int sign)
{
	const struct smartlcd_rect window = { 0, 0, 8, GLK_TEST_ROWS };
	int result;

	result = glk_put(glk, GLK_DRAW_BITMAP, 0, 0, 16, GLK_TEST_ROWS,
			 sideways ? GLK_TEST_MARK >> 1 : 0, GLK_TEST_STILL, GLK_TEST_MARK, 0, 0, 0);
	if (!result)
		result = glk_put_scroll(glk, &window, sideways, sign);
	if (!result)
		result = glk_read_corner(glk);
	if (result < 0)
		return result;

	/* What the module fills the last column with is not known. */
	if (sideways)
		result |= GLK_TEST_MARK & 1;
	return result == GLK_TEST_MARK;
}

/* Nor does it say which way a positive move goes, so try both signs. */
static int glk_measure_scroll(struct glk *glk, bool sideways)
{
	struct glk_axis *axis = &glk->axes[sideways];
	int sign, result;

	axis->measured = true;
	result = smartlcd_glk_silence(glk);
	for (sign = -1; sign <= 1 && !result; sign += 2) {
		result = glk_try_scroll(glk, sideways, sign);
		if (result > 0)
			axis->backwards = sign;
	}
	return result < 0 ? result : smartlcd_glk_unsilence(glk);
}

/* Have @rect drawn again, since what the glass shows there is not known. */
static void glk_forget(struct smartlcd_update *update, struct smartlcd_rect rect)
{
	unsigned int y, end = rect.y + rect.h;

	update->y1 = min_t(unsigned int, update->y1, rect.y);
	update->y2 = max(update->y2, end);
	for (y = rect.y; y < end; y++)
		memset(smartlcd_pixel(&update->shown, rect.x, y), GLK_UNKNOWN, rect.w);
}

/* The module moves a window, and what that leaves behind has to be drawn again. */
static int glk_move(struct glk *glk, struct smartlcd_update *update,
		    const struct smartlcd_scroll *scroll)
{
	int back = scroll->from - scroll->to, move = back * glk->axes[scroll->sideways].backwards;
	unsigned int left_behind = back > 0 ? scroll->to + scroll->lines : scroll->from;
	struct smartlcd_rect window;
	int err;

	window = smartlcd_scroll_rect(&update->next, scroll, min(scroll->from, scroll->to),
				      scroll->lines + abs(back));
	smartlcd_apply_scroll(&update->shown, scroll);
	glk_forget(update, smartlcd_scroll_rect(&update->next, scroll, left_behind, abs(back)));

	while (!glk_may_start_at(GLK_SCROLL, window.x, window.y)) {
		window.x--;
		window.w++;
		glk_forget(update, (struct smartlcd_rect){ window.x, window.y, 1, window.h });
	}

	/* A move of -2 has the command prefix as its low byte, so make two of it. */
	if (move == -2) {
		move = -1;
		err = glk_put_scroll(glk, &window, scroll->sideways, move);
		if (err)
			return err;
	}
	return glk_put_scroll(glk, &window, scroll->sideways, move);
}

static int glk_scroll(struct glk *glk, struct smartlcd_update *update)
{
	const struct glk_axis *axis = &glk->axes[update->sideways];
	struct smartlcd_scroll scroll;
	unsigned int pass;
	int err = 0;

	for (pass = 0; pass < GLK_MAX_SCROLLS && !err; pass++) {
		if (axis->measured && !axis->backwards)
			break;
		if (!smartlcd_update_scrolls(update, &scroll, glk->hashes) ||
		    abs((int)(scroll.from - scroll.to)) > 2 * scroll.lines)
			break;

		if (axis->measured) {
			err = glk_move(glk, update, &scroll);
		} else {
			err = glk_measure_scroll(glk, update->sideways);
			glk_forget(update, (struct smartlcd_rect){ 0, 0, 16, GLK_TEST_ROWS });
		}
	}
	return err;
}

static int glk_emit(void *context, const u8 *command, size_t len)
{
	struct glk_job *job = context;
	struct glk *glk = job->glk;
	int err;

	if (READ_ONCE(job->update->cancel))
		return -ECANCELED;

	/* The buffer must drain now anyway, so this is the moment to let others in. */
	if (smartlcd_glk_must_sync(glk, len)) {
		err = smartlcd_glk_sync(glk, GLK_TIMEOUT_MS);
		if (!err && smartlcd_link_wanted(glk->lcd, SMARTLCD_BULK)) {
			glk->drawing = false;
			smartlcd_link_end(glk->lcd);
			err = smartlcd_link_begin(glk->lcd, SMARTLCD_BULK);
			job->held = !err;
		}
		if (err)
			return err;
	}
	glk->drawing = true;
	return smartlcd_glk_send(glk, command, len);
}

static int glk_draw_rect(void *context, const struct smartlcd_rect *rect)
{
	struct glk_job *job = context;
	size_t size = min_t(size_t, smartlcd_glk_window(job->glk), GLK_MAX_COMMAND);
	unsigned int end = rect->y + rect->h;
	struct smartlcd_rect piece = *rect;
	int err = 0;

	for (; piece.y < end && !err; piece.y += piece.h) {
		piece.h = end - piece.y;
		err = smartlcd_glk_encode(&job->update->next, &piece, size, glk_emit, job);
		if (!err)
			err = smartlcd_piece_drawn(job->update, &piece, true);
	}
	return err;
}

/* In bytes, with a command's own time as those that could be sent meanwhile. */
struct glk_cost {
	size_t command, window, sum;
};

static int glk_add_cost(void *context, const struct smartlcd_rect *rect)
{
	struct glk_cost *cost = context;
	size_t bytes = rect->w / 8 * rect->h;

	cost->sum += bytes + DIV_ROUND_UP(bytes, cost->window) * cost->command;
	return 0;
}

/* Fewer bitmaps have more bytes, and are quicker only if the module is slow. */
static void glk_choose_overhead(struct glk *glk, struct smartlcd_sweep *sweep)
{
	struct glk_cost many = {
		.command = GLK_BITMAP_HEAD + smartlcd_link_bytes_us(glk->lcd, glk->command_us),
		.window = smartlcd_glk_window(glk),
	}, few = many;

	smartlcd_diff_cover(&sweep->owed, sweep->overhead, glk_add_cost, &many);
	smartlcd_diff_cover(&sweep->owed, 8 * few.command, glk_add_cost, &few);
	if (few.sum < many.sum)
		sweep->overhead = 8 * few.command;
}

/* Those that a program has left running would draw over the picture. */
static int glk_stop_animations(struct glk *glk, const struct smartlcd_update *update)
{
	unsigned int id;
	int err = 0;

	if (update->foreign)
		for_each_set_bit(id, &glk->animations, GLK_ANIMATIONS)
			if (!err && test_and_clear_bit(id, &glk->animations))
				err = glk_put(glk, GLK_RUN_ANIMATION, id, 0);
	return err;
}

int smartlcd_glk_draw(struct smartlcd *lcd, struct smartlcd_update *update)
{
	bool changes = update->kind == SMARTLCD_UPDATE_CHANGES;
	struct glk *glk = to_glk(lcd);
	struct glk_job job = { .glk = glk, .update = update, .held = true };
	int err;

	err = smartlcd_link_begin(lcd, SMARTLCD_BULK);
	if (err)
		return err;

	if (update->kind == SMARTLCD_UPDATE_ALL) {
		err = glk_put(glk, GLK_COLOUR, 1);
		if (!err)
			err = glk_stop_animations(glk, update);
	}
	/* Measuring the scroll reads the whole screen, so it needs the true size. */
	if (changes && glk->version >= GLK_VERSION_8_3 && !glk->unknown_type &&
	    !smartlcd_has_quirk(lcd, GLK_QUIRK_NO_SCROLL))
		err = glk_scroll(glk, update);

	update->sweep.overhead = 8 * GLK_BITMAP_HEAD;
	if (!err)
		err = smartlcd_pieces_begin(update, glk_draw_rect, &job);
	if (!err && glk->timed)
		glk_choose_overhead(glk, &update->sweep);
	if (!err)
		err = smartlcd_pieces_finish(update, glk_draw_rect, &job);

	if (!job.held)
		return err;

	/* A frame is left between two commands, so the link is still in step. */
	if (err == -ECANCELED || err == SMARTLCD_OVERTAKEN)
		return smartlcd_glk_end(glk, 0) ?: err;
	return smartlcd_glk_end(glk, err);
}
