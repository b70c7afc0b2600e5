// SPDX-License-Identifier: GPL-2.0-only
/* Pictures on a GLK: a scroll where there is one, then bitmaps and fills. */
#include "glk.h"

/* A bitmap command's head, in pixels. */
#define GLK_RECT_COST		(8 * GLK_BITMAP_HEAD)
/* Neither of the two values of a mono pixel, so it counts as changed. */
#define GLK_UNKNOWN		0x55
#define GLK_MAX_SCROLLS		2

/* Three rows of sixteen pixels for measuring the scroll; the right half stays put. */
#define GLK_TEST_ROWS		3
#define GLK_TEST_MARK		0xa5
#define GLK_TEST_STILL		0x5a

struct glk_job {
	struct glk *glk;
	struct smartlcd_update *update;
};

static int glk_put_scroll(struct glk *glk, const struct smartlcd_rect *window, s16 move)
{
	return glk_put(glk, GLK_SCROLL, window->x, window->y, window->x + window->w - 1,
		       window->y + window->h - 1, 0, 0, move & 0xff, (u16)move >> 8);
}

/* The manual does not say whether the pixels come eight to a byte. Returns the first eight. */
static int glk_read_corner(struct glk *glk)
{
	const struct smartlcd_info *info = &glk->lcd->info;
	size_t i, count, left = info->width * info->height;
	unsigned long start = jiffies;
	u8 data[128], *pixels = data + 2, corner = 0;
	int err;

	err = glk_put(glk, GLK_READ_SCREEN) ?: wire_read(&glk->wire, data, 2 + 8, GLK_TIMEOUT_MS);
	if (err)
		return err;
	if (data[0] != info->width || data[1] != info->height)
		return -EPROTO;

	if (pixels[1] == GLK_TEST_STILL) {
		corner = pixels[0];
		left /= 8;
	} else {
		for (i = 0; i < 8; i++)
			corner = corner << 1 | (pixels[i] ? 1 : 0);
	}

	for (left -= 8; left && !err; left -= count) {
		count = min(left, sizeof(data));
		err = smartlcd_link_interrupted(glk->lcd, start) ?:
		      wire_read(&glk->wire, data, count, GLK_TIMEOUT_MS);
	}
	return err ?: corner;
}

/* Nor does it say which way a positive move goes. Try each until the second row comes up. */
static int glk_measure_scroll(struct glk *glk)
{
	const struct smartlcd_rect window = { 0, 0, 8, GLK_TEST_ROWS };
	int sign, result;

	glk->scroll_measured = true;
	result = glk_silence(glk);
	for (sign = -1; sign <= 1 && result >= 0 && !glk->scroll_up; sign += 2) {
		result = glk_put(glk, GLK_BITMAP, 0, 0, 16, GLK_TEST_ROWS, 0, GLK_TEST_STILL,
				 GLK_TEST_MARK, 0, 0, 0) ?:
			 glk_put_scroll(glk, &window, sign) ?: glk_read_corner(glk);
		if (result == GLK_TEST_MARK)
			glk->scroll_up = sign;
	}
	return result < 0 ? result : glk_unsilence(glk);
}

static void glk_forget_rows(struct smartlcd_update *update, unsigned int y, unsigned int rows,
			    unsigned int columns)
{
	update->y1 = min(update->y1, y);
	update->y2 = max(update->y2, y + rows);
	while (rows--)
		memset(smartlcd_pixel(&update->shown, 0, y++), GLK_UNKNOWN, columns);
}

static int glk_scroll(struct glk *glk, struct smartlcd_update *update)
{
	struct smartlcd_scroll scroll;
	struct smartlcd_rect window;
	unsigned int pass, distance;
	int up, err = 0;

	for (pass = 0; pass < GLK_MAX_SCROLLS && !err; pass++) {
		if ((glk->scroll_measured && !glk->scroll_up) ||
		    !smartlcd_find_scroll(&scroll, glk->hashes, &update->next, &update->shown,
					  update->y1, update->y2))
			break;

		/* The module moves a window, and what it leaves behind has to be drawn again. */
		up = scroll.from - scroll.to;
		distance = abs(up);
		if (distance > 2 * scroll.rows)
			break;

		if (!glk->scroll_measured) {
			err = glk_measure_scroll(glk);
			glk_forget_rows(update, 0, GLK_TEST_ROWS, 16);
			continue;
		}

		window = (struct smartlcd_rect){
			0, min(scroll.from, scroll.to), update->next.width, scroll.rows + distance
		};
		/* A move of -2 has the command prefix as its low byte, so make two of it. */
		if (up * glk->scroll_up == -2)
			err = glk_put_scroll(glk, &window, -1) ?: glk_put_scroll(glk, &window, -1);
		else
			err = glk_put_scroll(glk, &window, up * glk->scroll_up);
		smartlcd_apply_scroll(&update->shown, &scroll);
		glk_forget_rows(update, up > 0 ? scroll.to + scroll.rows : scroll.from, distance,
				update->next.width);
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
	if (glk->unsynced + len > glk_window(glk) &&
	    smartlcd_link_wanted(glk->lcd, SMARTLCD_BULK)) {
		err = glk_finish(glk, 0) ?: smartlcd_link_begin(glk->lcd, SMARTLCD_BULK);
		if (err) {
			job->glk = NULL;
			return err;
		}
	}
	return glk_send(glk, command, len);
}

static int glk_draw_rect(void *context, const struct smartlcd_rect *rect)
{
	struct glk_job *job = context;

	return glk_encode(&job->update->next, rect,
			  min_t(size_t, glk_window(job->glk), GLK_MAX_COMMAND), glk_emit, job);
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

int glk_draw(struct smartlcd *lcd, struct smartlcd_update *update)
{
	bool changes = update->kind == SMARTLCD_UPDATE_CHANGES;
	struct glk *glk = to_glk(lcd);
	struct glk_job job = { glk, update };
	int err;

	err = smartlcd_link_begin(lcd, SMARTLCD_BULK);
	if (err)
		return err;

	/* Not in a refresh: with Remember on, each colour command would wear the flash. */
	if (update->kind == SMARTLCD_UPDATE_ALL)
		err = glk_put(glk, GLK_COLOUR, 1) ?: glk_stop_animations(glk, update);
	else if (changes && glk->version >= GLK_VERSION_8_3 &&
		 !smartlcd_has_quirk(lcd, GLK_QUIRK_NO_SCROLL))
		err = glk_scroll(glk, update);

	if (!err &&
	    smartlcd_diff_compare(&glk->diff, &update->next, changes ? &update->shown : NULL,
				  update->y1, update->y2, 8))
		err = smartlcd_diff_cover(&glk->diff, GLK_RECT_COST, glk_draw_rect, &job);

	/* Without @job.glk, the link was lost between two turns. */
	return job.glk ? glk_finish(glk, err == -ECANCELED ? 0 : err) ?: err : err;
}
