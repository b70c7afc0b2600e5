// SPDX-License-Identifier: GPL-2.0-only
/* Pictures on a CFA039A0: the commands that carry a plan out. Nothing shows until the flush. */
#include <linux/slab.h>

#include <smartlcd/compat.h>

#include "cfa039a0.h"
#include "family/pieces.h"

#define CFA039A0_Z_INDEX	13
#define CFA039A0_OPACITY	18
#define CFA039A0_DEFAULT_STYLE	0
#define CFA039A0_OPAQUE		255

#define CFA039A0_FORMAT_RGB565	2
#define CFA039A0_FORMAT_ARGB8888 4
#define CFA039A0_FORMAT_FILE	5
#define CFA039A0_PNG_WINDOW	13
/* With its command, a raw row fits the module's buffer, and takes 85 ms at 115200 baud. */
#define CFA039A0_ROW_BYTES	(2UL * CFA039A0_WIDTH)
/* An image may take this long if no fan, sensor or watchdog can be waiting behind it. */
#define CFA039A0_LONG_SLICE_MS	250
/* Frames in a row with a PNG that was refused, after which one goes without any. */
#define CFA039A0_RAW_AFTER	3
/* Beside errors and SMARTLCD_OVERTAKEN: the plan needs more objects than it had thought. */
#define CFA039A0_FULL		2

struct cfa039a0_job {
	struct smartlcd *lcd;
	struct cfa039a0 *model;
	struct smartlcd_update *update;
	struct cfa_pipe pipe;
	/* The commands so far that change the picture. */
	unsigned int changes;
	/* Only whole frames are shown, but what makes a picture exact may stop anywhere. */
	bool may_stop;
	/* The last raw image, which is timed once its reply is in. */
	struct image raw;
	struct cfa_result raw_result;
};

static size_t cfa039a0_copy_raw(void *context, const struct smartlcd_rect *rect)
{
	struct cfa039a0_job *job = context;
	u8 *stream = job->model->images->data;
	size_t i, row = 2UL * rect->w;

	for (i = 0; i < rect->h; i++)
		memcpy(stream + i * row, smartlcd_pixel(&job->update->next, rect->x, rect->y + i),
		       row);

	if (smartlcd_has_quirk(job->lcd, CFA039A0_QUIRK_BIG_ENDIAN))
		for (i = 0; i < rect->h * row; i += 2)
			swap(stream[i], stream[i + 1]);
	return rect->h * row;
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
int smartlcd_cfa039a0_send_image_otherwise(struct cfa_pipe *pipe, const struct cfa_request *request)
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

static int cfa039a0_move(void *context, const struct scene_object *object)
{
	struct cfa039a0_job *job = context;
	u16 x = object->x, y = object->y;

	job->changes++;
	return cfa_pipe_put(&job->pipe, CFA_GRAPHICS, CFA039A0_MOVE, object->id, x & 0xff, x >> 8,
			    y & 0xff, y >> 8);
}

static int cfa039a0_restack(void *context, const struct scene_object *object)
{
	struct cfa039a0_job *job = context;

	job->changes++;
	return cfa_pipe_put(&job->pipe, CFA_GRAPHICS, CFA039A0_Z_INDEX, object->id, object->z);
}

static int cfa039a0_remove(void *context, const struct scene_object *object)
{
	struct cfa039a0_job *job = context;

	job->changes++;
	return cfa_pipe_put(&job->pipe, CFA_GRAPHICS, CFA039A0_REMOVE, object->id);
}

static const struct scene_ops cfa039a0_scene_ops = {
	.move = cfa039a0_move,
	.restack = cfa039a0_restack,
	.remove = cfa039a0_remove,
};

/*
 * The module acknowledges an image before it makes the object, and may then drop it without a
 * word. Giving the object the z-index that it has changes nothing, and fails if it is not there.
 */
static int cfa039a0_send_checked(struct cfa039a0_job *job, const struct image *image,
				 const struct scene_object *object, struct cfa_request *request)
{
	struct cfa_result sent = {}, checked = {};
	const struct cfa_request check = {
		CFA_PAYLOAD(CFA_GRAPHICS, CFA039A0_Z_INDEX, object->id, object->z),
		.result = &checked,
	};
	int err;

	request->result = &sent;
	smartlcd_cfa_pipe_send(&job->pipe, request);
	smartlcd_cfa_pipe_send(&job->pipe, &check);
	err = smartlcd_cfa_pipe_drain(&job->pipe);
	if (!err) {
		smartlcd_images_timed(job->model->images, image, sent.took_us + checked.took_us);
	} else if ((sent.error || checked.error) && err != -ETIME &&
		   (err != -ENOBUFS || image->format == IMAGE_JPEG)) {
		smartlcd_images_refused(job->model->images, image->format);
		job->model->refusals += image->format == IMAGE_PNG;
	}
	return err;
}

static int cfa039a0_create(struct cfa039a0_job *job, const struct image *image,
			   const struct scene_object *object)
{
	struct cfa039a0_image head = {
		.subcommand = CFA039A0_IMAGE_FROM_HOST,
		.id = object->id,
		.x = cpu_to_le16(image->rect.x),
		.y = cpu_to_le16(image->rect.y),
		.z = object->z,
		.width = cpu_to_le16(object->w),
		.height = cpu_to_le16(object->h),
	};
	struct cfa_request request = { .command = CFA_IMAGE, .result = &job->raw_result };
	bool raw = image->format == IMAGE_RAW;

	cfa039a0_set_stream(&request, &head, raw ? CFA039A0_FORMAT_RGB565 : CFA039A0_FORMAT_FILE,
			    job->model->images->data, image->len);
	if (!raw && !smartlcd_cfa_is_safe(job->pipe.cfa, &request))
		return -EILSEQ;
	/* With no flow control, the next long stream must not begin while the module is busy. */
	if (!raw || (!job->lcd->port.reliable && image->len > CFA039A0_ROW_BYTES))
		return cfa039a0_send_checked(job, image, object, &request);

	job->raw = *image;
	return smartlcd_cfa_pipe_send(&job->pipe, &request);
}

static int cfa039a0_send_image(void *context, const struct image *image)
{
	struct cfa039a0_job *job = context;
	struct smartlcd_update *update = job->update;
	struct scene *scene = &job->model->scene;
	struct scene_object object;
	int ret;

	if (READ_ONCE(update->cancel))
		return -ECANCELED;
	if (!scene_has_room(scene, 1, image->rect.w * image->rect.h))
		return CFA039A0_FULL;

	ret = smartlcd_scene_prepare(scene, &image->rect, &object, &cfa039a0_scene_ops, job);
	if (!ret)
		ret = cfa039a0_create(job, image, &object);
	if (ret)
		return ret;

	job->changes++;
	smartlcd_scene_add(scene, &object);
	ret = smartlcd_piece_drawn(update, &image->rect, image->format != IMAGE_JPEG);
	return job->may_stop ? ret : 0;
}

static const struct images_ops cfa039a0_images_ops = {
	.no_png = CFA039A0_QUIRK_NO_PNG,
	.no_jpeg = CFA039A0_QUIRK_NO_JPEG,
	.png_window = CFA039A0_PNG_WINDOW,
	.palette = true,
	.framing = CFA_FRAMING + sizeof(struct cfa039a0_image),
	.copy_raw = cfa039a0_copy_raw,
	.send = cfa039a0_send_image,
};

static int cfa039a0_draw_rect(void *context, const struct smartlcd_rect *rect)
{
	struct cfa039a0_job *job = context;
	unsigned int end = rect->y + rect->h;
	struct smartlcd_rect band = *rect;
	int ret = 0;

	for (; band.y < end && !ret; band.y += band.h) {
		band.h = end - band.y;
		ret = smartlcd_images_draw_exact(job->model->images, &job->update->next, &band,
						 job);
	}
	return ret;
}

static int cfa039a0_start(struct cfa039a0_job *job, const struct cfa039a0_plan *plan)
{
	const struct smartlcd_scroll *scroll = &plan->scroll;
	struct smartlcd_update *update = job->update;
	struct scene *scene = &job->model->scene;
	int move = (int)scroll->to - (int)scroll->from;

	if (plan->start == CFA039A0_SCROLLED) {
		smartlcd_diff_scroll(&update->rough, scroll);
		return smartlcd_scene_move(scene, scroll->sideways ? move : 0,
					   scroll->sideways ? 0 : move, &cfa039a0_scene_ops, job);
	}
	if (plan->start == CFA039A0_CLEARED) {
		smartlcd_diff_empty(&update->rough, CFA039A0_WIDTH, CFA039A0_HEIGHT);
		memset(scene, 0, sizeof(*scene));
		job->changes++;
		smartlcd_cfa_pipe_clear(&job->pipe);
	}
	return job->pipe.status;
}

static int cfa039a0_carry_out(struct cfa039a0_job *job, struct cfa039a0_plan plan, bool lossy)
{
	struct smartlcd_update *update = job->update;
	int ret;

	job->may_stop = update->kind == SMARTLCD_UPDATE_EXACT && plan.start == CFA039A0_AS_IT_IS;
	ret = cfa039a0_start(job, &plan);
	if (!ret && lossy)
		ret = smartlcd_images_draw_photographs(job->model->images, update,
						       &update->sweep.fresh, job);
	update->sweep.overhead = plan.overhead;
	return ret ?: smartlcd_pieces_finish(update, cfa039a0_draw_rect, job);
}

static void cfa039a0_time_raw(struct cfa039a0_job *job)
{
	if (job->raw.len)
		smartlcd_images_timed(job->model->images, &job->raw, job->raw_result.took_us);
	job->raw.len = 0;
}

/* Every plan depends on the time of an image. So try two of one pixel, which are never seen. */
static void cfa039a0_try_images(struct cfa039a0_job *job)
{
	struct image image = { .format = IMAGE_RAW, .rect = { .w = 1, .h = 1 } };
	struct scene_object object = { .w = 1, .h = 1 };

	smartlcd_cfa_pipe_clear(&job->pipe);
	image.len = cfa039a0_copy_raw(job, &image.rect);
	for (object.id = 1; object.id <= 2; object.id++) {
		if (cfa039a0_create(job, &image, &object) || smartlcd_cfa_pipe_drain(&job->pipe))
			return;
		cfa039a0_time_raw(job);
	}
	job->model->tried = true;
}

static void cfa039a0_size_images(struct cfa *cfa, struct cfa039a0 *model)
{
	bool urgent = READ_ONCE(cfa->fbscabs) || READ_ONCE(cfa->watchdog_seconds);
	struct images *images = model->images;

	images->most = clamp_t(size_t, smartlcd_link_bytes(cfa->lcd, urgent ? SMARTLCD_SLICE_MS :
							   CFA039A0_LONG_SLICE_MS),
			       CFA039A0_ROW_BYTES, IMAGES_MAX_BYTES);
	images->enough = images->most;
	/* The check and its reply. Its own time may include the decoding, so take a removal's. */
	images->file_us = CFA039A0_WAIT_US + smartlcd_link_us(cfa->lcd, CFA_FRAMING + 1) +
			  smartlcd_cfa039a0_command_us(cfa->lcd, CFA039A0_REMOVE, 3);
	images->raw_only = model->refusals >= CFA039A0_RAW_AFTER;
}

/* A flush after a command that failed would show half of a frame, unless that was the only one. */
static void cfa039a0_flush(struct cfa039a0_job *job)
{
	if (job->changes > 1 && smartlcd_cfa_pipe_drain(&job->pipe))
		return;

	cfa_pipe_put(&job->pipe, CFA_GRAPHICS, CFA_GRAPHICS_FLUSH);
	smartlcd_scene_remove_hidden(&job->model->scene, &job->update->sweep.fresh,
				     &cfa039a0_scene_ops, job);
}

static int cfa039a0_draw(struct smartlcd *lcd, struct smartlcd_update *update)
{
	struct cfa039a0 *model = to_cfa(lcd)->model;
	struct cfa039a0_job job = {
		.lcd = lcd,
		.model = model,
		.update = update,
		.pipe = smartlcd_cfa_pipe_open(lcd, SMARTLCD_BULK),
	};
	int ret;

	if (update->kind == SMARTLCD_UPDATE_ALL) {
		smartlcd_cfa_take_over_screen(&job.pipe, false);
		cfa_pipe_put(&job.pipe, CFA_GRAPHICS, CFA039A0_BACKGROUND, 0, 0);
		cfa_pipe_put(&job.pipe, CFA_GRAPHICS, CFA039A0_OPACITY, CFA039A0_DEFAULT_STYLE,
			     CFA039A0_OPAQUE);
		if (!model->tried)
			cfa039a0_try_images(&job);
	}

	update->turn_ends = jiffies;
	cfa039a0_size_images(to_cfa(lcd), model);
	ret = cfa039a0_carry_out(&job, smartlcd_cfa039a0_plan(lcd, update), true);
	if (ret == CFA039A0_FULL)
		ret = cfa039a0_carry_out(&job, smartlcd_cfa039a0_plan_afresh(lcd, update), false);
	if (ret >= 0 && job.changes)
		cfa039a0_flush(&job);
	if (smartlcd_cfa_pipe_close(&job.pipe))
		return job.pipe.status;

	cfa039a0_time_raw(&job);
	model->refusals = 0;
	return ret;
}

/* Our objects would use up a native program's IDs, and be saved with the boot state. */
static int cfa039a0_release(struct smartlcd *lcd, bool keep)
{
	return smartlcd_cfa_hand_over_screen(lcd, !keep);
}

const struct smartlcd_display_ops smartlcd_cfa039a0_display_ops = {
	.format = SMARTLCD_RGB565,
	.width_mm = 95,
	.height_mm = 25,
	.refresh_hz = 60,
	.piece_align = 1,
	.lossy = true,
	.draw = cfa039a0_draw,
	.release = cfa039a0_release,
};

int smartlcd_cfa039a0_display_init(struct smartlcd *lcd)
{
	struct cfa039a0 *model = smartlcd_alloc(lcd, sizeof(*model));

	if (!model)
		return -ENOMEM;

	to_cfa(lcd)->model = model;
	model->images = smartlcd_images_create(lcd, &cfa039a0_images_ops);
	return model->images ? 0 : -ENOMEM;
}
