// SPDX-License-Identifier: GPL-2.0-only
/* Pictures on a PD.Screen's background layer: a copy for a scroll, then fills and PNG files. */
#include <linux/sizes.h>

#include "family/pieces.h"
#include "pdscreen.h"

#define PD_BACKGROUND		0
#define PD_FOREGROUND		1
#define PD_BUFFER		2
#define PD_OPAQUE		0xff
#define PD_ALPHA_REPLACE	1

/* What one more PNG costs in framing and commands, in pixels that compress like text. */
#define PD_RECT_COST		600
#define PD_MAX_SCROLLS		2
#define PD_PNG_WINDOW		14
/* The pixels of one file, and room for that file if they do not compress. */
#define PD_BAND_BYTES		SZ_64K
#define PD_FILE_SIZE		(PD_BAND_BYTES + SZ_2K)
/* With the command's name and arguments, a full 4,096 would overflow the board's buffer. */
#define PD_MAX_FRAGMENT		4082
#define PD_FRAGMENT_HEAD	18
#define PD_MIN_FRAGMENT		8

struct pd_fill {
	u8 layer;
	__le16 x, y, w, h;
	__le32 argb;
} __packed;

struct pd_copy {
	u8 from_layer, to_layer;
	__le16 to_x, to_y, from_x, from_y, w, h;
	u8 alpha, alpha_mode;
} __packed;

struct pd_show {
	u8 layer;
	__le16 x, y;
} __packed;

struct pd_job {
	struct pd *pd;
	struct smartlcd_update *update;
	bool held;
};

/* Let others in between two commands; they cannot draw, so an upload may span turns. */
static int pd_yield(struct pd_job *job)
{
	struct smartlcd *lcd = job->pd->lcd;
	int err = 0;

	if (READ_ONCE(job->update->cancel))
		return -ECANCELED;
	if (job->held && !smartlcd_link_wanted(lcd, SMARTLCD_BULK))
		return 0;

	if (job->held)
		err = smartlcd_pd_end(job->pd, 0);
	if (!err)
		err = smartlcd_link_begin(lcd, SMARTLCD_BULK);
	job->held = !err;
	return err;
}

static int pd_fill(struct pd *pd, u8 layer, const struct smartlcd_rect *rect, u32 argb)
{
	const struct pd_fill fill = {
		layer, cpu_to_le16(rect->x), cpu_to_le16(rect->y), cpu_to_le16(rect->w),
		cpu_to_le16(rect->h), cpu_to_le32(argb)
	};

	/* The datasheet has both names. */
	if (smartlcd_has_quirk(pd->lcd, PD_QUIRK_FILL_RECT))
		return smartlcd_pd_command(pd, "fill_rect", &fill, sizeof(fill));
	return smartlcd_pd_command(pd, "fill_rect2", &fill, sizeof(fill));
}

static int pd_copy(struct pd *pd, u8 from_layer, const struct smartlcd_rect *from, u8 to_layer,
		   const struct smartlcd_rect *to)
{
	const struct pd_copy copy = {
		.from_layer = from_layer,
		.to_layer = to_layer,
		.to_x = cpu_to_le16(to->x),
		.to_y = cpu_to_le16(to->y),
		.from_x = cpu_to_le16(from->x),
		.from_y = cpu_to_le16(from->y),
		.w = cpu_to_le16(from->w),
		.h = cpu_to_le16(from->h),
		.alpha = PD_OPAQUE,
		.alpha_mode = PD_ALPHA_REPLACE,
	};

	return smartlcd_pd_command(pd, "layer_copy", &copy, sizeof(copy));
}

/* By way of the buffer layer, since nothing is promised of a copy that overlaps itself. */
static int pd_move(struct pd_job *job, const struct smartlcd_scroll *scroll)
{
	const struct smartlcd_frame *frame = &job->update->next;
	struct smartlcd_rect from = smartlcd_scroll_rect(frame, scroll, scroll->from,
							 scroll->lines);
	struct smartlcd_rect to = smartlcd_scroll_rect(frame, scroll, scroll->to, scroll->lines);
	struct smartlcd_rect aside = smartlcd_scroll_rect(frame, scroll, 0, scroll->lines);
	int err;

	err = pd_yield(job);
	if (err)
		return err;

	err = pd_copy(job->pd, PD_BACKGROUND, &from, PD_BUFFER, &aside);
	if (err)
		return err;
	return pd_copy(job->pd, PD_BUFFER, &aside, PD_BACKGROUND, &to);
}

static int pd_scroll(struct pd_job *job)
{
	struct smartlcd_update *update = job->update;
	struct smartlcd_scroll scroll;
	unsigned int pass;
	int err = 0;

	for (pass = 0; pass < PD_MAX_SCROLLS && !err; pass++) {
		if (!smartlcd_update_scrolls(update, &scroll, job->pd->hashes))
			break;
		err = pd_move(job, &scroll);
		smartlcd_apply_scroll(&update->shown, &scroll);
	}
	return err;
}

static size_t pd_fragment_size(const struct smartlcd *lcd)
{
	size_t size =
		min_not_zero(smartlcd_link_bytes(lcd, SMARTLCD_SLICE_MS), lcd->port.max_write);

	return clamp_t(size_t, size, PD_FRAGMENT_HEAD + PD_MIN_FRAGMENT,
		       PD_FRAGMENT_HEAD + PD_MAX_FRAGMENT) - PD_FRAGMENT_HEAD;
}

/* It cuts @rect to the rows that take about a slice of the link's time. */
static int pd_show_png(struct pd_job *job, struct smartlcd_rect *rect)
{
	const struct pd_show show = { PD_BACKGROUND, cpu_to_le16(rect->x), cpu_to_le16(rect->y) };
	size_t at, len, count, most = pd_fragment_size(job->pd->lcd);
	struct pd *pd = job->pd;
	int err = 0;

	pd->png.enough = smartlcd_link_bytes(pd->lcd, SMARTLCD_SLICE_MS);
	len = smartlcd_png_encode(&pd->png, &job->update->next, rect, false, pd->file,
				  PD_FILE_SIZE);
	if (!len)
		return -E2BIG;

	for (at = 0; at < len && !err; at += count) {
		count = min(len - at, most);
		err = pd_yield(job);
		if (!err)
			err = smartlcd_pd_send_picture(pd, at, pd->file + at, count);
		if (!err)
			err = smartlcd_pd_expect_ok(pd);
	}
	if (err)
		return err;
	return smartlcd_pd_show(pd, &show, sizeof(show), rect->w * rect->h);
}

static int pd_draw_flat(struct pd_job *job, const struct smartlcd_rect *rect)
{
	const struct smartlcd_frame *frame = &job->update->next;
	u32 rgb = smartlcd_rgb(frame->format, smartlcd_pixel(frame, rect->x, rect->y));
	int err;

	err = pd_yield(job);
	if (err)
		return err;
	return pd_fill(job->pd, PD_BACKGROUND, rect, (u32)PD_OPAQUE << 24 | rgb);
}

static int pd_draw_rect(void *context, const struct smartlcd_rect *rect)
{
	struct pd_job *job = context;
	const struct smartlcd_frame *frame = &job->update->next;
	unsigned int end = rect->y + rect->h, rows = PD_BAND_BYTES / (1 + 3 * rect->w);
	struct smartlcd_rect band = *rect;
	int err = 0;

	for (; band.y < end && !err; band.y += band.h) {
		band.h = end - band.y;
		if (!smartlcd_is_flat(frame, &band))
			band.h = min_t(unsigned int, band.h, rows);

		if (smartlcd_is_flat(frame, &band))
			err = pd_draw_flat(job, &band);
		else
			err = pd_show_png(job, &band);
		if (!err)
			err = smartlcd_piece_drawn(job->update, &band);
	}
	return err;
}

static int pd_take_over(struct pd_job *job)
{
	struct pd *pd = job->pd;
	int err;

	err = pd_yield(job);
	if (!err)
		err = smartlcd_pd_command(pd, "tft_on", NULL, 0);
	if (!err)
		err = pd_put(pd, "layer_show", PD_FOREGROUND, 0);
	if (!err)
		err = pd_put(pd, "layer_show", PD_BACKGROUND, 1);
	if (!err)
		err = smartlcd_pd_command(pd, "screen_bkl_on", NULL, 0);
	if (!err)
		err = pd_put(pd, "screen_bkl", READ_ONCE(pd->brightness));
	return err;
}

static int pd_draw(struct smartlcd *lcd, struct smartlcd_update *update)
{
	struct pd *pd = to_pd(lcd);
	struct pd_job job = { pd, update };
	int err = 0;

	/* These commands have no checksum either, so each round of the refresh repeats them. */
	if (update->kind == SMARTLCD_UPDATE_ALL ||
	    (update->kind == SMARTLCD_UPDATE_REFRESH && !update->y1))
		err = pd_take_over(&job);
	else if (update->kind == SMARTLCD_UPDATE_CHANGES &&
		 !smartlcd_has_quirk(lcd, PD_QUIRK_NO_COPY))
		err = pd_scroll(&job);

	if (!err)
		err = smartlcd_pieces_draw(update, pd_draw_rect, &job);

	if (!job.held)
		return err;

	/* A frame is left between two commands, so the link is still in step. */
	if (err == -ECANCELED || err == SMARTLCD_OVERTAKEN)
		return smartlcd_pd_end(pd, 0) ?: err;
	return smartlcd_pd_end(pd, err);
}

/* Other programs expect the foreground layer to be shown, so make it clear and show it. */
static int pd_release(struct smartlcd *lcd, bool keep)
{
	const struct smartlcd_rect whole = { 0, 0, lcd->info.width, lcd->info.height };
	struct pd *pd = to_pd(lcd);
	int err;

	err = smartlcd_link_begin(lcd, SMARTLCD_CONTROL);
	if (err)
		return err;

	err = pd_fill(pd, PD_FOREGROUND, &whole, 0);
	if (!err)
		err = pd_put(pd, "layer_show", PD_FOREGROUND, 1);
	return smartlcd_pd_end(pd, err);
}

const struct smartlcd_display_ops smartlcd_pd_display_ops = {
	.format = SMARTLCD_RGB888,
	.width_mm = 154,
	.height_mm = 86,
	.refresh_hz = 60,
	.piece_align = 1,
	.piece_overhead = PD_RECT_COST,
	.draw = pd_draw,
	.release = pd_release,
};

int smartlcd_pd_display_init(struct pd *pd)
{
	struct smartlcd *lcd = pd->lcd;

	pd->hashes = devm_kcalloc(&lcd->dev, max(lcd->info.width, lcd->info.height),
				  sizeof(*pd->hashes), GFP_KERNEL);
	pd->file = smartlcd_alloc(lcd, PD_FILE_SIZE);
	pd->png.window_bits = PD_PNG_WINDOW;
	pd->png.zlib.workspace = smartlcd_alloc(lcd, smartlcd_png_workspace(PD_PNG_WINDOW));
	return pd->hashes && pd->file && pd->png.zlib.workspace ? 0 : -ENOMEM;
}
