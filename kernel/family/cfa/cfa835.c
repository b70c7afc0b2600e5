// SPDX-License-Identifier: GPL-2.0-only
/* The CFA835: 244x68 in sixteen greys, drawn in a back buffer and then flushed. */
#include <linux/slab.h>

#include "cfa.h"
#include "family/models.h"
#include "rle.h"

#define CFA835_WIDTH		244
#define CFA835_HEIGHT		68
#define CFA835_PIXELS		(CFA835_WIDTH * CFA835_HEIGHT)
#define CFA835_USB_PRODUCT	0x0005
#define CFA835_GRAPHICS_PIXEL	5
#define CFA835_IMAGE_LEN	6
/* An image command and its reply. */
#define CFA835_TRIAL		6
#define CFA835_IMAGE_COST	(CFA_FRAMING + CFA835_IMAGE_LEN + CFA_FRAMING + 1)
/* Nobody sees half a frame's delay. */
#define CFA835_UNSEEN_MS	8

/* The bytes of an image command. */
enum { CFA835_FLAGS = 1, CFA835_X, CFA835_Y, CFA835_W, CFA835_H };

enum {
	CFA835_QUIRK_NO_RLE = CFA_QUIRK_MODEL,
};

static const char * const cfa835_quirks[] = {
	CFA_QUIRK_NAMES,
	[CFA835_QUIRK_NO_RLE] = "no-rle",
	NULL
};

struct cfa835 {
	/* Belong to the drawing thread. */
	struct smartlcd_diff diff;
	u8 *stream;
};

/* Of the rectangles of one cover. */
struct cfa835_cost {
	size_t bytes, images, pixels;
};

struct cfa835_job {
	const struct smartlcd_update *update;
	struct cfa835 *model;
	u8 escape;
	size_t piece_size;
	/* NULL while the cost is only being added up. */
	struct cfa_pipe *pipe;
	struct cfa835_cost cost;
};

static int cfa835_send_rect(void *context, const struct smartlcd_rect *rect)
{
	struct cfa835_job *job = context;
	u8 *stream = job->pipe ? job->model->stream : NULL;
	struct smartlcd_rect rest = *rect;
	int err = 0;

	while (rest.h && !err) {
		struct cfa835_piece piece = smartlcd_cfa835_encode(&job->update->next, &rest,
								   job->escape, stream,
								   job->piece_size);
		const struct cfa_request request = {
			CFA_PAYLOAD(CFA_GRAPHICS, CFA835_GRAPHICS_IMAGE,
				    piece.rle ? CFA835_IMAGE_RLE : 0,
				    rest.x, rest.y, rest.w, piece.rows),
			.stream = stream,
			.stream_len = piece.len,
		};

		if (READ_ONCE(job->update->cancel))
			return -ECANCELED;
		if (job->pipe)
			err = smartlcd_cfa_pipe_send(job->pipe, &request);
		job->cost.bytes += CFA835_IMAGE_COST + piece.len;
		job->cost.images++;
		job->cost.pixels += (size_t)rest.w * piece.rows;
		rest.y += piece.rows;
		rest.h -= piece.rows;
	}
	return err;
}

/*
 * How many unchanged pixels are cheaper than another command depends on how well they compress,
 * and on the module's time for a command. So try a few answers, from one box downwards. Take
 * the fewest bytes that are about the quickest, and no slower than that box as raw pixels.
 */
static unsigned int cfa835_best_overhead(struct smartlcd *lcd, struct cfa835_job *job)
{
	static const unsigned int overheads[] = {
		CFA835_PIXELS, 64 * CFA835_IMAGE_COST, 16 * CFA835_IMAGE_COST,
		4 * CFA835_IMAGE_COST, CFA835_IMAGE_COST
	};
	unsigned int us = smartlcd_cfa_pace_us(to_cfa(lcd), CFA_GRAPHICS, CFA835_GRAPHICS_IMAGE);
	/* Times are counted in the bytes that could be sent meanwhile. */
	size_t work = smartlcd_link_bytes_us(lcd, us), bearable = 0, least = SIZE_MAX;
	unsigned int i, best = 0;

	for (i = 0; i < ARRAY_SIZE(overheads); i++) {
		size_t time;

		job->cost = (struct cfa835_cost){};
		smartlcd_diff_cover(&job->model->diff, overheads[i], cfa835_send_rect, job);
		time = job->cost.bytes + job->cost.images * work;
		if (!i)
			bearable = max(time, CFA835_IMAGE_COST + job->cost.pixels + work);
		bearable = min(bearable, time + smartlcd_link_bytes(lcd, CFA835_UNSEEN_MS));
		if (time <= bearable && job->cost.bytes < least) {
			least = job->cost.bytes;
			best = overheads[i];
		}
	}
	return best;
}

static int cfa835_draw(struct smartlcd *lcd, struct smartlcd_update *update)
{
	struct cfa_pipe pipe = smartlcd_cfa_pipe_open(lcd, SMARTLCD_BULK);
	struct cfa835 *model = to_cfa(lcd)->model;
	struct cfa835_job job = {
		.update = update,
		.model = model,
		.escape = smartlcd_has_quirk(lcd, CFA835_QUIRK_NO_RLE) ? 0 : lcd->info.rle_escape,
		.piece_size = smartlcd_cfa_stream_size(lcd, CFA835_WIDTH, CFA835_PIXELS),
	};
	unsigned int overhead;
	int err;

	if (!smartlcd_diff_compare(&model->diff, &update->next,
				   update->kind == SMARTLCD_UPDATE_CHANGES ? &update->shown : NULL,
				   update->y1, update->y2, 1))
		return 0;

	if (update->kind == SMARTLCD_UPDATE_ALL)
		smartlcd_cfa_take_over_screen(&pipe, update->foreign);

	overhead = cfa835_best_overhead(lcd, &job);
	job.pipe = &pipe;
	err = smartlcd_diff_cover(&model->diff, overhead, cfa835_send_rect, &job);
	if (!err)
		cfa_pipe_put(&pipe, CFA_GRAPHICS, CFA_GRAPHICS_FLUSH);
	if (smartlcd_cfa_pipe_close(&pipe))
		return pipe.status;
	return err;
}

static int cfa835_release(struct smartlcd *lcd, bool keep)
{
	return smartlcd_cfa_hand_over_screen(lcd, false);
}

static const struct smartlcd_display_ops cfa835_display_ops = {
	.format = SMARTLCD_GREY4,
	.width_mm = 79,
	.height_mm = 24,
	.refresh_hz = 60,
	.draw = cfa835_draw,
	.release = cfa835_release,
};

static int cfa835_get_contrast(struct smartlcd *lcd)
{
	u8 level;
	int err;

	err = cfa_get(lcd, CFA_CONTRAST, &level, 1);
	if (err)
		return err;
	return level;
}

static int cfa835_set_contrast(struct smartlcd *lcd, unsigned int level)
{
	return cfa_set(lcd, CFA_CONTRAST, level);
}

static const struct smartlcd_level_ops cfa835_contrast_ops = {
	.max = U8_MAX,
	.get = cfa835_get_contrast,
	.set = cfa835_set_contrast,
};

/* Of the top row. */
static int cfa835_read_pixel(struct smartlcd *lcd, u8 x)
{
	const struct cfa_request read = {
		CFA_PAYLOAD(CFA_GRAPHICS, CFA835_GRAPHICS_PIXEL, x, 0), .echo = 1
	};
	u8 reply[2];
	int err;

	err = cfa_query(lcd, &read, reply, sizeof(reply));
	if (err)
		return err;
	return reply[1];
}

static int cfa835_draw_trial(struct smartlcd *lcd, u8 flags, const u8 *stream)
{
	const struct cfa_request image = {
		CFA_PAYLOAD(CFA_GRAPHICS, CFA835_GRAPHICS_IMAGE, flags, 0, 0, CFA835_TRIAL, 1),
		.stream = stream,
		.stream_len = CFA835_TRIAL,
	};

	return cfa_query(lcd, &image, NULL, 0);
}

/*
 * The datasheet gives two escape bytes, so ask the module. These six bytes are six
 * pixels either way, and the first pixel is bright only if they were two runs.
 */
static int cfa835_try_escape(struct smartlcd *lcd, u8 escape)
{
	const u8 stream[CFA835_TRIAL] = { escape, 1, 0xf0, escape, 5, 0xf0 };
	int ret = cfa835_draw_trial(lcd, CFA835_IMAGE_RLE, stream);

	if (!ret)
		ret = cfa835_read_pixel(lcd, 0);
	return ret < 0 ? ret : ret >= 0x80;
}

/* The trial is never flushed, and the boot splash gets its pixels back. */
static int cfa835_find_escape(struct smartlcd *lcd)
{
	u8 escape, x, splash[CFA835_TRIAL] = {};
	int err, pixel = 0;

	err = cfa_set(lcd, CFA_GRAPHICS, CFA_GRAPHICS_OPTIONS, CFA_GRAPHICS_MANUAL);
	for (x = 0; !err && pixel >= 0 && x < CFA835_TRIAL; x++) {
		pixel = cfa835_read_pixel(lcd, x);
		splash[x] = max(pixel, 0);
	}
	for (escape = 3; !err && escape <= 4 && !lcd->info.rle_escape; escape++) {
		int works = cfa835_try_escape(lcd, escape);

		if (works > 0)
			lcd->info.rle_escape = escape;
		else if (works == -ENODEV || works == -ENOLINK)
			err = works;
	}
	if (err)
		return err;

	/* A blemish on the splash is no reason to give the display up. */
	cfa835_draw_trial(lcd, 0, splash);
	smartlcd_cfa_hand_over_screen(lcd, false);
	return 0;
}

static int cfa835_probe(struct smartlcd *lcd)
{
	struct cfa835 *model;
	int err;

	model = devm_kzalloc(&lcd->dev, sizeof(*model), GFP_KERNEL);
	if (!model)
		return -ENOMEM;

	model->diff.map = devm_kmalloc(&lcd->dev, smartlcd_diff_size(CFA835_WIDTH, CFA835_HEIGHT),
				       GFP_KERNEL);
	model->stream = smartlcd_alloc(lcd, CFA835_PIXELS);
	if (!model->diff.map || !model->stream)
		return -ENOMEM;

	to_cfa(lcd)->model = model;
	lcd->info.width = CFA835_WIDTH;
	lcd->info.height = CFA835_HEIGHT;
	lcd->features.display = &cfa835_display_ops;
	lcd->features.contrast = &cfa835_contrast_ops;
	lcd->features.backlight = &smartlcd_cfa835_backlight_ops;
	lcd->features.leds = &smartlcd_cfa835_led_ops;

	err = cfa835_find_escape(lcd);
	if (!err && !lcd->info.rle_escape)
		dev_info(&lcd->dev, "run-length encoding does not work; sending raw pixels\n");
	return err;
}

static int cfa835_check_stream(struct smartlcd *lcd, u8 command, const u8 *data, size_t len,
			       const u8 *stream, size_t stream_len)
{
	size_t pixels;

	if (command != CFA_GRAPHICS || !len || data[0] != CFA835_GRAPHICS_IMAGE)
		return stream_len ? -EINVAL : 0;
	if (len != CFA835_IMAGE_LEN || !stream_len)
		return -EINVAL;

	pixels = data[CFA835_W] * data[CFA835_H];
	if (!(data[CFA835_FLAGS] & CFA835_IMAGE_RLE))
		return stream_len == pixels ? 0 : -EINVAL;
	if (!lcd->info.rle_escape ||
	    !smartlcd_cfa835_decode(stream, stream_len, lcd->info.rle_escape, NULL, pixels))
		return -EINVAL;
	return 0;
}

/* A part is whole rows, or a stretch of one row. */
static void cfa835_cut_image(const struct cfa_request *whole, size_t done, struct cfa_part *part)
{
	size_t width = whole->data[CFA835_W], column = done % width;
	size_t rows = column ? 0 : part->count / width;

	part->count = rows ? rows * width : min(part->count, width - column);
	memcpy(part->data, whole->data, CFA835_IMAGE_LEN);
	part->data[CFA835_FLAGS] &= ~CFA835_IMAGE_RLE;
	part->data[CFA835_X] += column;
	part->data[CFA835_Y] += done / width;
	part->data[CFA835_W] = rows ? width : part->count;
	part->data[CFA835_H] = rows ?: 1;
	part->request.stream = whole->stream + done;
	part->request.stream_len = part->count;
}

static int cfa835_send_image_otherwise(struct cfa_pipe *pipe, const struct cfa_request *request)
{
	size_t count = request->data[CFA835_W] * request->data[CFA835_H];
	u8 escape = pipe->cfa->lcd->info.rle_escape;
	struct cfa_request raw = *request;
	u8 *pixels;
	int err;

	if (!(request->data[CFA835_FLAGS] & CFA835_IMAGE_RLE))
		return smartlcd_cfa_send_in_parts(pipe, request, count, cfa835_cut_image);

	pixels = kvmalloc(count, GFP_KERNEL);
	if (!pixels)
		return -ENOMEM;

	raw.stream = pixels;
	if (smartlcd_cfa835_decode(request->stream, request->stream_len, escape, pixels, count))
		err = smartlcd_cfa_send_in_parts(pipe, &raw, count, cfa835_cut_image);
	else
		err = -EINVAL;
	kvfree(pixels);
	return err;
}

static const struct cfa_variant cfa835_variant = {
	.prefix = "CFA835:",
	.stream_ms = {
		[SMARTLCD_BUS_SERIAL] = 2000,
		[SMARTLCD_BUS_USB] = 500,
		[SMARTLCD_BUS_SPI] = 2000,
		[SMARTLCD_BUS_I2C] = 2000,
	},
	.probe = cfa835_probe,
	.get_lights = smartlcd_cfa835_get_lights,
	.set_lights = smartlcd_cfa835_set_lights,
	.check_stream = cfa835_check_stream,
	.send_image_otherwise = cfa835_send_image_otherwise,
};

const struct smartlcd_model smartlcd_cfa835 = {
	.name = "cfa835",
	.title = "Crystalfontz CFA835",
	.family = &smartlcd_cfa_family,
	.data = &cfa835_variant,
	.quirks = cfa835_quirks,
	.baud = CFA_DEFAULT_BAUD,
	.vendor = CFA_USB_VENDOR,
	.product = CFA835_USB_PRODUCT,
};
