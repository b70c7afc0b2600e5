// SPDX-License-Identifier: GPL-2.0-only
/* Pictures on a PD.Screen's background layer: a copy for a scroll, then fills and files. */
#include <smartlcd/compat.h>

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
/* One fragment's command, show_pic, and the question that follows it. */
#define PD_FILE_FRAMING		39
/* For so long after a newer picture has had to wait, files are kept short. */
#define PD_BUSY_MS		2000
/* With the command's name and arguments, a full 4,096 would overflow the board's buffer. */
#define PD_MAX_FRAGMENT		4082
#define PD_FRAGMENT_HEAD	18
#define PD_MIN_FRAGMENT		8

#define BMP_HEAD		54
#define BMP_INFO_SIZE		40
#define BMP_ROW_ALIGN		4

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
	bool held, droppable;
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
		smartlcd_diff_scroll(&update->rough, &scroll);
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

/* The board's only raw format. Its rows go upwards, and blue comes first. */
static size_t pd_make_bmp(void *context, const struct smartlcd_rect *rect)
{
	struct pd_job *job = context;
	size_t i, x, pitch = round_up((size_t)3 * rect->w, BMP_ROW_ALIGN);
	size_t len = BMP_HEAD + pitch * rect->h;
	/* The last is one plane, and 24 bits. */
	const u32 head[] = { len, 0, BMP_HEAD, BMP_INFO_SIZE, rect->w, rect->h, 1 | 24 << 16 };
	u8 *file = job->pd->images->data;

	memset(file, 0, len);
	file[0] = 'B';
	file[1] = 'M';
	for (i = 0; i < ARRAY_SIZE(head); i++)
		put_unaligned_le32(head[i], file + 2 + 4 * i);

	for (i = 0; i < rect->h; i++) {
		const u8 *from = smartlcd_pixel(&job->update->next, rect->x, rect->y + i);
		u8 *to = file + len - (i + 1) * pitch;

		for (x = 0; x < rect->w; x++)
			put_unaligned_le24(smartlcd_rgb(SMARTLCD_RGB888, from + 3 * x), to + 3 * x);
	}
	return len;
}

/*
 * Each file costs the board time, so they are long while nothing else happens. A long one is
 * dropped for a newer picture, and so the next ones take only a slice of the link's time.
 */
static void pd_choose_size(struct pd_job *job, bool exact)
{
	struct pd *pd = job->pd;

	if (READ_ONCE(job->update->outdated))
		pd->last_hurried = jiffies ?: 1;
	job->droppable = exact && (!pd->last_hurried ||
				   jiffies - pd->last_hurried > msecs_to_jiffies(PD_BUSY_MS));

	pd->images->most = IMAGES_BUFFER;
	pd->images->enough = IMAGES_MAX_BYTES;
	if (!job->droppable)
		pd->images->enough = min_t(size_t, smartlcd_link_bytes(pd->lcd, SMARTLCD_SLICE_MS),
					   IMAGES_MAX_BYTES);
}

static int pd_upload(struct pd_job *job, const u8 *file, size_t len)
{
	size_t at, count, most = pd_fragment_size(job->pd->lcd);
	struct pd *pd = job->pd;
	int err = 0;

	for (at = 0; at < len && !err; at += count) {
		if (job->droppable && len - at > most && READ_ONCE(job->update->outdated)) {
			pd_choose_size(job, true);
			return SMARTLCD_OVERTAKEN;
		}

		count = min(len - at, most);
		err = pd_yield(job);
		if (!err)
			err = smartlcd_pd_send_picture(pd, at, file + at, count);
		if (!err)
			err = smartlcd_pd_expect_ok(pd);
	}
	return err;
}

static int pd_show_image(void *context, const struct image *image)
{
	const struct smartlcd_rect *rect = &image->rect;
	const struct pd_show show = { PD_BACKGROUND, cpu_to_le16(rect->x), cpu_to_le16(rect->y) };
	struct pd_job *job = context;
	struct images *images = job->pd->images;
	ktime_t start;
	int err;

	err = pd_upload(job, images->data, image->len);
	if (err)
		return err;

	start = ktime_get();
	err = smartlcd_pd_show(job->pd, &show, sizeof(show), rect->w * rect->h);
	if (err == -EREMOTEIO || err == -ETIMEDOUT)
		smartlcd_images_refused(images, image->format);
	if (err < 0)
		return err;

	if (!err)
		smartlcd_images_timed(images, image, ktime_us_delta(ktime_get(), start));
	return smartlcd_piece_drawn(job->update, rect, image->format != IMAGE_JPEG);
}

static const struct images_ops pd_images_ops = {
	.no_png = -1,
	.no_jpeg = PD_QUIRK_NO_JPEG,
	.png_window = PD_PNG_WINDOW,
	.framing = PD_FILE_FRAMING,
	.raw_head = BMP_HEAD,
	.copy_raw = pd_make_bmp,
	.send = pd_show_image,
};

static int pd_draw_flat(struct pd_job *job, const struct smartlcd_rect *rect)
{
	const struct smartlcd_frame *frame = &job->update->next;
	u32 rgb = smartlcd_rgb(frame->format, smartlcd_pixel(frame, rect->x, rect->y));
	int err;

	err = pd_yield(job);
	if (!err)
		err = pd_fill(job->pd, PD_BACKGROUND, rect, (u32)PD_OPAQUE << 24 | rgb);
	return err ?: smartlcd_piece_drawn(job->update, rect, true);
}

static int pd_draw_rect(void *context, const struct smartlcd_rect *rect)
{
	struct pd_job *job = context;
	const struct smartlcd_frame *frame = &job->update->next;
	unsigned int end = rect->y + rect->h, rows = IMAGES_MAX_BYTES / (3 * rect->w + 3);
	struct smartlcd_rect band = *rect;
	int err = 0;

	for (; band.y < end && !err; band.y += band.h) {
		band.h = end - band.y;
		if (!smartlcd_is_flat(frame, &band))
			band.h = min_t(unsigned int, band.h, rows);

		pd_choose_size(job, true);
		if (smartlcd_is_flat(frame, &band))
			err = pd_draw_flat(job, &band);
		else
			err = smartlcd_images_draw_exact(job->pd->images, frame, &band, job);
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
	struct pd_job job = { .pd = pd, .update = update };
	int err = 0;

	/* These commands have no checksum either, so each round of the refresh repeats them. */
	if (update->kind == SMARTLCD_UPDATE_ALL ||
	    (update->kind == SMARTLCD_UPDATE_REFRESH && !update->y1))
		err = pd_take_over(&job);
	else if (update->kind == SMARTLCD_UPDATE_CHANGES &&
		 !smartlcd_has_quirk(lcd, PD_QUIRK_NO_COPY))
		err = pd_scroll(&job);

	/* Also when it has overtaken a sweep, a newer picture is a sign of more to come. */
	if (update->kind == SMARTLCD_UPDATE_REST)
		pd->last_hurried = jiffies ?: 1;
	update->sweep.overhead = PD_RECT_COST;
	if (!err)
		err = smartlcd_pieces_begin(update, pd_draw_rect, &job);
	if (!err) {
		pd_choose_size(&job, false);
		err = smartlcd_images_draw_photographs(pd->images, update, &update->sweep.owed,
						       &job);
	}
	if (!err)
		err = smartlcd_pieces_finish(update, pd_draw_rect, &job);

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
	.lossy = true,
	.draw = pd_draw,
	.release = pd_release,
};

int smartlcd_pd_display_init(struct pd *pd)
{
	struct smartlcd *lcd = pd->lcd;

	pd->hashes = devm_kcalloc(&lcd->dev, max(lcd->info.width, lcd->info.height),
				  sizeof(*pd->hashes), GFP_KERNEL);
	pd->images = smartlcd_images_create(lcd, &pd_images_ops);
	return pd->hashes && pd->images ? 0 : -ENOMEM;
}
