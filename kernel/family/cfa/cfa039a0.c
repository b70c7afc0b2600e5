// SPDX-License-Identifier: GPL-2.0-only
/* The CFA039A0: 480x128 in colour, with objects in place of a frame buffer. */
#include <linux/slab.h>

#include <smartlcd/compat.h>

#include "cfa.h"
#include "family/models.h"
#include "tiles.h"

/* Not its USB product ID, which is unknown: a number for hwdb to match. */
#define CFA039A0_INPUT_PRODUCT	0x039a
#define CFA039A0_CONTACTS	5
#define CFA039A0_TOUCH_MULTI	3

#define CFA039A0_BACKGROUND	2
#define CFA039A0_REMOVE		10
#define CFA039A0_MOVE		11
#define CFA039A0_OPACITY	18
#define CFA039A0_DEFAULT_STYLE	0
#define CFA039A0_OPAQUE		255

#define CFA039A0_FORMAT_RGB565	2
#define CFA039A0_FORMAT_ARGB8888 4
#define CFA039A0_FORMAT_FILE	5
/* A window that holds a whole tile. */
#define CFA039A0_PNG_WINDOW	11
/* Where a PNG file has its bit depth and its colour type, and the type that has a palette. */
#define PNG_AT_DEPTH		24
#define PNG_AT_COLOUR_TYPE	25
#define PNG_PALETTE		3
/* Failed frames in a row, after which PNG is given up for good, or for one frame. */
#define CFA039A0_NO_PNG_AFTER	2
#define CFA039A0_RAW_AFTER	3

struct cfa039a0_image {
	u8 subcommand, id, flags;
	__le16 x, y;
	u8 z, touch, format;
	__le16 width, height;
	__le32 size;
} __packed;

enum {
	CFA039A0_QUIRK_NO_PNG = CFA_QUIRK_MODEL,
	CFA039A0_QUIRK_BIG_ENDIAN,
};

static const char * const cfa039a0_quirks[] = {
	CFA_QUIRK_NAMES,
	[CFA039A0_QUIRK_NO_PNG] = "no-png",
	[CFA039A0_QUIRK_BIG_ENDIAN] = "rgb565-big-endian",
	NULL
};

/* Belongs to the drawing thread. */
struct cfa039a0 {
	struct tiles tiles;
	struct smartlcd_png png;
	/* A bit for each kind of PNG that has become an object since the last refusal. */
	u8 proven;
	/* Frames in a row with PNG that the module has refused, and those with none proven. */
	unsigned int refusals, total_refusals;
	u8 stream[TILE_BYTES];
};

struct cfa039a0_job {
	struct smartlcd *lcd;
	struct cfa039a0 *model;
	const struct smartlcd_update *update;
	struct cfa_pipe pipe;
	bool sent_png;
	/* The last PNG's object, if that has not been checked, and its place. */
	u8 unchecked;
	struct smartlcd_rect unchecked_at;
};

static void cfa039a0_copy_raw(struct cfa039a0_job *job, const struct smartlcd_rect *rect)
{
	size_t i, row = 2 * rect->w;
	u8 *stream = job->model->stream;

	for (i = 0; i < rect->h; i++)
		memcpy(stream + i * row, smartlcd_pixel(&job->update->next, rect->x, rect->y + i),
		       row);

	if (smartlcd_has_quirk(job->lcd, CFA039A0_QUIRK_BIG_ENDIAN))
		for (i = 0; i < rect->h * row; i += 2)
			swap(stream[i], stream[i + 1]);
}

/* Make @request carry @image, with a stream of @len bytes in @format. */
static void cfa039a0_set_stream(struct cfa_request *request, struct cfa039a0_image *image,
				u8 format, const u8 *stream, size_t len)
{
	image->format = format;
	image->size = cpu_to_le32(len);
	request->data = (const u8 *)image;
	request->len = sizeof(*image);
	request->stream = stream;
	request->stream_len = len;
}

/* Only the bits that RGB565 lacks are changed, so that no byte starts a harmful packet. */
static void cfa039a0_widen(const u8 *from, bool big_endian, u8 *to)
{
	const u8 pixel[] = { from[big_endian], from[!big_endian] };
	unsigned int i;

	put_unaligned_le32((u32)CFA039A0_OPAQUE << 24 | smartlcd_rgb(SMARTLCD_RGB565, pixel), to);
	for (i = 0; i < 3; i++)
		while (smartlcd_cfa_may_start_harm(to[i]))
			to[i]++;
}

/* An object cannot be sent in parts, but RGB565 can be sent as ARGB8888. */
static int cfa039a0_send_image_otherwise(struct cfa_pipe *pipe, const struct cfa_request *request)
{
	bool big_endian = smartlcd_has_quirk(pipe->cfa->lcd, CFA039A0_QUIRK_BIG_ENDIAN);
	struct cfa039a0_image image = *(const struct cfa039a0_image *)request->data;
	size_t i, count = request->stream_len / 2;
	struct cfa_request wide = *request;
	u8 *pixels;
	int err;

	if (image.format != CFA039A0_FORMAT_RGB565 || request->stream_len % 2)
		return -EILSEQ;

	pixels = kvmalloc(4 * count, GFP_KERNEL);
	if (!pixels)
		return -ENOMEM;

	for (i = 0; i < count; i++)
		cfa039a0_widen(request->stream + 2 * i, big_endian, pixels + 4 * i);
	cfa039a0_set_stream(&wide, &image, CFA039A0_FORMAT_ARGB8888, pixels, 4 * count);
	err = smartlcd_cfa_pipe_send(pipe, &wide);
	kvfree(pixels);
	return err;
}

static int cfa039a0_move(void *context, u8 id, unsigned int x, unsigned int y)
{
	struct cfa039a0_job *job = context;

	return cfa_pipe_put(&job->pipe, CFA_GRAPHICS, CFA039A0_MOVE, id, x & 0xff, x >> 8, y, 0);
}

/*
 * The module acknowledges an image before it decodes it, and may then drop it without a
 * word. Moving the object to where it is changes nothing, and fails if it is not there.
 */
static int cfa039a0_check_png(struct cfa039a0_job *job)
{
	u8 id = job->unchecked;

	job->unchecked = 0;
	return id ? cfa039a0_move(job, id, job->unchecked_at.x, job->unchecked_at.y) : 0;
}

/* The first of each kind is checked at once, and otherwise only the last of a frame. */
static int cfa039a0_send_png(struct cfa039a0_job *job, u8 id, const struct smartlcd_rect *rect,
			     const struct cfa_request *request)
{
	struct cfa039a0 *model = job->model;
	u8 kind = BIT(4);
	int err;

	if (model->stream[PNG_AT_COLOUR_TYPE] == PNG_PALETTE)
		kind = model->stream[PNG_AT_DEPTH];

	job->sent_png = true;
	job->unchecked = id;
	job->unchecked_at = *rect;
	err = smartlcd_cfa_pipe_send(&job->pipe, request);
	if (err || (model->proven & kind))
		return err;

	cfa039a0_check_png(job);
	err = smartlcd_cfa_pipe_drain(&job->pipe);
	if (!err)
		model->proven |= kind;
	return err;
}

/* Noise on the link damages a PNG too, so one refusal proves nothing. */
static void cfa039a0_judge_png(struct cfa039a0_job *job, int err)
{
	struct cfa039a0 *model = job->model;

	if (!err) {
		model->refusals = 0;
		model->total_refusals = 0;
	}
	if (!job->sent_png || !job->pipe.error || err == -ETIME)
		return;

	model->refusals++;
	model->total_refusals = model->proven ? 0 : model->total_refusals + 1;
	model->proven = 0;
	if (model->total_refusals == CFA039A0_NO_PNG_AFTER) {
		dev_info(&job->lcd->dev, "the module refuses PNG images; sending raw pixels\n");
		set_bit(CFA039A0_QUIRK_NO_PNG, &job->lcd->quirks);
	}
}

static int cfa039a0_create(void *context, u8 id, const struct smartlcd_rect *rect, u8 z)
{
	struct cfa039a0_image image = {
		.subcommand = CFA039A0_IMAGE_FROM_HOST,
		.id = id,
		.x = cpu_to_le16(rect->x),
		.y = cpu_to_le16(rect->y),
		.z = z,
		.width = cpu_to_le16(rect->w),
		.height = cpu_to_le16(rect->h),
	};
	struct cfa_request request = { .command = CFA_IMAGE };
	size_t raw = 2 * rect->w * rect->h, png = 0;
	struct smartlcd_rect whole = *rect;
	struct cfa039a0_job *job = context;
	struct cfa039a0 *model = job->model;

	if (READ_ONCE(job->update->cancel))
		return -ECANCELED;

	if (!smartlcd_has_quirk(job->lcd, CFA039A0_QUIRK_NO_PNG) &&
	    model->refusals < CFA039A0_RAW_AFTER)
		png = smartlcd_png_encode(&model->png, &job->update->next, &whole, true,
					  model->stream, raw - 1);
	cfa039a0_set_stream(&request, &image, CFA039A0_FORMAT_FILE, model->stream, png);
	if (png && smartlcd_cfa_is_safe(job->pipe.cfa, &request))
		return cfa039a0_send_png(job, id, rect, &request);

	cfa039a0_copy_raw(job, rect);
	cfa039a0_set_stream(&request, &image, CFA039A0_FORMAT_RGB565, model->stream, raw);
	return smartlcd_cfa_pipe_send(&job->pipe, &request);
}

static int cfa039a0_remove(void *context, u8 id)
{
	struct cfa039a0_job *job = context;

	return cfa_pipe_put(&job->pipe, CFA_GRAPHICS, CFA039A0_REMOVE, id);
}

static int cfa039a0_clear(void *context)
{
	struct cfa039a0_job *job = context;

	smartlcd_cfa_pipe_clear(&job->pipe);
	return job->pipe.status;
}

static const struct tiles_ops cfa039a0_tiles_ops = {
	.create = cfa039a0_create,
	.move = cfa039a0_move,
	.remove = cfa039a0_remove,
	.clear = cfa039a0_clear,
};

static int cfa039a0_draw(struct smartlcd *lcd, struct smartlcd_update *update)
{
	struct cfa039a0 *model = to_cfa(lcd)->model;
	struct cfa039a0_job job = {
		.lcd = lcd,
		.model = model,
		.update = update,
		.pipe = smartlcd_cfa_pipe_open(lcd, SMARTLCD_BULK),
	};
	int changed, err;

	if (update->kind == SMARTLCD_UPDATE_ALL) {
		memset(&model->tiles, 0, sizeof(model->tiles));
		model->tiles.sideways = update->sideways;
		smartlcd_cfa_take_over_screen(&job.pipe, true);
		cfa_pipe_put(&job.pipe, CFA_GRAPHICS, CFA039A0_BACKGROUND, 0, 0);
		cfa_pipe_put(&job.pipe, CFA_GRAPHICS, CFA039A0_OPACITY, CFA039A0_DEFAULT_STYLE,
			     CFA039A0_OPAQUE);
	}

	changed = smartlcd_tiles_update(&model->tiles, &update->next,
					update->kind == SMARTLCD_UPDATE_CHANGES ? &update->shown :
										  NULL,
					update->y1, update->y2, &cfa039a0_tiles_ops, &job);

	if (changed > 0)
		cfa039a0_check_png(&job);

	/* A flush after an image that failed would show the background in its place. */
	if (changed > 0 && !smartlcd_cfa_pipe_drain(&job.pipe))
		cfa_pipe_put(&job.pipe, CFA_GRAPHICS, CFA_GRAPHICS_FLUSH);
	err = smartlcd_cfa_pipe_close(&job.pipe);
	if (!err && changed < 0)
		err = changed;

	cfa039a0_judge_png(&job, err);
	return err;
}

/* Our objects would use up a native program's IDs, and be saved with the boot state. */
static int cfa039a0_release(struct smartlcd *lcd, bool keep)
{
	return smartlcd_cfa_hand_over_screen(lcd, !keep);
}

static const struct smartlcd_display_ops cfa039a0_display_ops = {
	.format = SMARTLCD_RGB565,
	.width_mm = 95,
	.height_mm = 25,
	.refresh_hz = 60,
	.draw = cfa039a0_draw,
	.release = cfa039a0_release,
};

static const struct smartlcd_touch_ops cfa039a0_touch_ops = {
	.contacts = CFA039A0_CONTACTS,
};

static int cfa039a0_restore(struct smartlcd *lcd)
{
	return lcd->features.touch ? cfa_set(lcd, CFA_TOUCH_MODE, CFA039A0_TOUCH_MULTI) : 0;
}

static int cfa039a0_probe(struct smartlcd *lcd)
{
	struct cfa039a0 *model;

	model = smartlcd_alloc(lcd, sizeof(*model));
	if (!model)
		return -ENOMEM;

	model->png.window_bits = CFA039A0_PNG_WINDOW;
	model->png.zlib.workspace =
		smartlcd_alloc(lcd, smartlcd_png_workspace(CFA039A0_PNG_WINDOW));
	if (!model->png.zlib.workspace)
		return -ENOMEM;

	to_cfa(lcd)->model = model;
	lcd->info.width = CFA039A0_WIDTH;
	lcd->info.height = CFA039A0_HEIGHT;
	lcd->features.display = &cfa039a0_display_ops;
	lcd->features.backlight = &smartlcd_cfa039a0_backlight_ops;
	lcd->features.leds = &smartlcd_cfa039a0_led_ops;
	/* A version string that does not name the variant gets the benefit of the doubt. */
	if (!strstr(lcd->info.version, "VDNT"))
		lcd->features.touch = &cfa039a0_touch_ops;
	return 0;
}

static int cfa039a0_check_stream(struct smartlcd *lcd, u8 command, const u8 *data, size_t len,
				 const u8 *stream, size_t stream_len)
{
	const struct cfa039a0_image *image = (const void *)data;

	if (command != CFA_IMAGE || !len || data[0] != CFA039A0_IMAGE_FROM_HOST)
		return stream_len ? -EINVAL : 0;
	if (len != sizeof(*image) || !stream_len)
		return -EINVAL;
	return le32_to_cpu(image->size) == stream_len ? 0 : -EINVAL;
}

static const struct cfa_variant cfa039a0_variant = {
	.prefix = "CFA039A0",
	.boot_file = "settings.ini",
	.stream_ms = {
		[SMARTLCD_BUS_SERIAL] = 5000,
		[SMARTLCD_BUS_USB] = 3000,
		[SMARTLCD_BUS_SPI] = 3000,
		[SMARTLCD_BUS_I2C] = 5000,
	},
	.probe = cfa039a0_probe,
	.restore = cfa039a0_restore,
	.get_lights = smartlcd_cfa039a0_get_lights,
	.set_lights = smartlcd_cfa039a0_set_lights,
	.check_stream = cfa039a0_check_stream,
	.send_image_otherwise = cfa039a0_send_image_otherwise,
};

const struct smartlcd_model smartlcd_cfa039a0 = {
	.name = "cfa039a0",
	.title = "Crystalfontz CFA039A0",
	.family = &smartlcd_cfa_family,
	.data = &cfa039a0_variant,
	.quirks = cfa039a0_quirks,
	.baud = CFA_DEFAULT_BAUD,
	.vendor = CFA_USB_VENDOR,
	.product = CFA039A0_INPUT_PRODUCT,
};
