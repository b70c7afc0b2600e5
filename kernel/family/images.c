// SPDX-License-Identifier: GPL-2.0-only
/* Cutting a rectangle into images, each in the format that shows it soonest. */
#include "images.h"

/* Guesses: the bytes of a PNG without its pixels, and the pixels in a byte of each kind. */
#define GUESS_PNG_HEAD		80
#define GUESS_REPEATED_PIXELS	128
#define GUESS_JPEG_PIXELS	8

/* A narrower strip of a photograph would be mostly the head of its file. */
#define JPEG_LEAST_WIDTH	(4 * SMARTLCD_JPEG_MCU)
/* Where the family can bear it, so much of a JPEG file is not its head. */
#define JPEG_USUAL_BYTES	((size_t)8 * SMARTLCD_JPEG_HEAD)

struct images_job {
	struct images *images;
	struct smartlcd_update *update;
	void *context;
	bool sent;
};

struct images *smartlcd_images_create(struct smartlcd *lcd, const struct images_ops *ops)
{
	struct images *images = smartlcd_alloc(lcd, sizeof(*images));

	if (!images)
		return NULL;

	images->lcd = lcd;
	images->ops = ops;
	images->png.window_bits = ops->png_window;
	images->png.zlib.workspace = smartlcd_alloc(lcd, smartlcd_png_workspace(ops->png_window));
	smartlcd_jpeg_init(&images->jpeg);
	return images->png.zlib.workspace ? images : NULL;
}

static size_t images_raw_bytes(const struct images *images, const struct smartlcd_frame *frame,
			       size_t pixels)
{
	return images->ops->raw_head + pixels * smartlcd_cpp(frame);
}

static unsigned int images_raw_us(const struct images *images, const struct smartlcd_frame *frame,
				  size_t pixels)
{
	return smartlcd_images_us(images, IMAGE_RAW, pixels,
				  images_raw_bytes(images, frame, pixels));
}

static bool images_png_wins(const struct images *images, const struct smartlcd_frame *frame,
			    size_t pixels, size_t bytes)
{
	return smartlcd_images_allow(images, IMAGE_PNG) &&
	       smartlcd_images_us(images, IMAGE_PNG, pixels, bytes) <
	       images_raw_us(images, frame, pixels);
}

/* About the time for the exact pixels of @rect, without encoding them. Adds to @count of images. */
unsigned int smartlcd_images_guess_us(const struct images *images,
				      const struct smartlcd_frame *frame,
				      const struct smartlcd_rect *rect, unsigned int *count)
{
	size_t pixels = (size_t)rect->w * rect->h, bytes = GUESS_PNG_HEAD;

	if (images_png_wins(images, frame, pixels, bytes))
		bytes += pixels / GUESS_REPEATED_PIXELS + smartlcd_count_novel(frame, rect);
	if (images_png_wins(images, frame, pixels, bytes)) {
		*count += DIV_ROUND_UP(bytes, images->most);
		return smartlcd_images_us(images, IMAGE_PNG, pixels, bytes);
	}
	*count += DIV_ROUND_UP(images_raw_bytes(images, frame, pixels), images->most);
	return images_raw_us(images, frame, pixels);
}

static void images_cut(struct smartlcd_rect *rect, size_t pixels)
{
	rect->h = clamp_t(size_t, pixels / rect->w, 1, rect->h);
}

/* Returns whether it is quicker than the raw pixels. */
static bool images_make_png(struct images *images, const struct smartlcd_frame *frame,
			    struct image *image)
{
	struct smartlcd_rect *rect = &image->rect;

	images_cut(rect, smartlcd_images_most_pixels(images, IMAGE_PNG));
	images->png.enough = images->enough;
	image->len = GUESS_PNG_HEAD;
	if (!images_png_wins(images, frame, (size_t)rect->w * rect->h, image->len))
		return false;

	for (;;) {
		size_t pixels;

		image->len = smartlcd_png_encode(&images->png, frame, rect, images->ops->palette,
						 images->data, sizeof(images->data));
		pixels = (size_t)rect->w * rect->h;
		if (!image->len || !images_png_wins(images, frame, pixels, image->len))
			return false;
		if (image->len <= images->most || rect->h == 1)
			return true;
		images_cut(rect,
			   div_u64((u64)pixels * (images->most - GUESS_PNG_HEAD), image->len));
	}
}

/* Draw the top of @rect, and cut it to that. Returns the result of &images_ops.send. */
int smartlcd_images_draw_exact(struct images *images, const struct smartlcd_frame *frame,
			       struct smartlcd_rect *rect, void *context)
{
	struct image image = { .format = IMAGE_PNG, .rect = *rect };
	int err = -EILSEQ;

	if (images_make_png(images, frame, &image))
		err = images->ops->send(context, &image);
	if (!err)
		images->formats[IMAGE_PNG].refusals = 0;
	if (err == -EILSEQ) {
		image = (struct image){ .format = IMAGE_RAW, .rect = *rect };
		images_cut(&image.rect, images->enough / smartlcd_cpp(frame));
		image.len = images->ops->copy_raw(context, &image.rect);
		err = images->ops->send(context, &image);
	}
	smartlcd_images_pass_over(images, image.format == IMAGE_PNG ? IMAGE_RAW : IMAGE_PNG);
	*rect = image.rect;
	return err;
}

static size_t images_jpeg_size(const struct images *images)
{
	return min(max(images->enough, JPEG_USUAL_BYTES), images->most);
}

/*
 * A still is sent twice, which together is to take no longer than its raw pixels. Of a video,
 * only the JPEG is sent, which is to be clearly quicker than the exact frame.
 */
static bool images_jpeg_wins(const struct images_job *job, size_t pixels)
{
	const struct smartlcd_frame *frame = &job->update->next;
	const struct images *images = job->images;
	size_t size = images_jpeg_size(images), bytes = pixels / GUESS_JPEG_PIXELS;
	unsigned int raw_us = images_raw_us(images, frame, pixels), exact_us = raw_us, jpeg_us;

	bytes += SMARTLCD_JPEG_HEAD * DIV_ROUND_UP(bytes, size - SMARTLCD_JPEG_HEAD);
	jpeg_us = smartlcd_images_us(images, IMAGE_JPEG, pixels, bytes);

	bytes = images_raw_bytes(images, frame, pixels) / 2;
	if (images_png_wins(images, frame, pixels, bytes))
		exact_us = smartlcd_images_us(images, IMAGE_PNG, pixels, bytes);
	return job->update->moving ? jpeg_us < exact_us - exact_us / 4 :
				     jpeg_us + exact_us < raw_us;
}

/* Make a file of the top left of @image, and cut it to that. */
static bool images_make_jpeg(struct images *images, const struct smartlcd_frame *frame,
			     struct image *image)
{
	struct smartlcd_rect *rect = &image->rect;

	for (;;) {
		image->len = smartlcd_jpeg_encode(&images->jpeg, frame, rect, images->data,
						  images_jpeg_size(images));
		if (image->len)
			return true;

		rect->h = min_t(u16, rect->h, SMARTLCD_JPEG_MCU);
		if (rect->w <= JPEG_LEAST_WIDTH)
			return false;
		rect->w = round_up(rect->w * 3 / 4 - SMARTLCD_JPEG_MCU / 2, SMARTLCD_JPEG_MCU);
	}
}

/* In bands, and where one row of MCUs is too long, in parts. What cannot be sent stays owed. */
static int images_draw_photograph(void *context, const struct smartlcd_rect *rect)
{
	struct images_job *job = context;
	struct images *images = job->images;
	unsigned int right = rect->x + rect->w, bottom = rect->y + rect->h;
	struct image image = { .format = IMAGE_JPEG };
	struct smartlcd_rect *part = &image.rect;
	int err = 0;

	job->update->moved = true;
	if (!images_jpeg_wins(job, (size_t)rect->w * rect->h)) {
		smartlcd_images_pass_over(images, IMAGE_JPEG);
		return 0;
	}

	for (part->y = rect->y; part->y < bottom && !err; part->y += part->h) {
		unsigned int rows = smartlcd_images_most_pixels(images, IMAGE_JPEG) / rect->w;

		rows = max_t(unsigned int, round_down(rows, SMARTLCD_JPEG_MCU), SMARTLCD_JPEG_MCU);
		part->h = min(rows, bottom - part->y);
		for (part->x = rect->x; part->x < right && !err; part->x += part->w) {
			part->w = right - part->x;
			if (!images_make_jpeg(images, &job->update->next, &image))
				continue;
			smartlcd_count(images->lcd, SMARTLCD_JPEG_FILES, 1);
			job->sent = true;
			err = images->ops->send(job->context, &image);
			if (err == -EILSEQ)
				err = 0;
		}
	}
	return err;
}

/*
 * Draw what is photographic in @changed as JPEG, where that saves time. Returns 0, or the
 * result of &images_ops.send, which is to take note of what has been drawn.
 */
int smartlcd_images_draw_photographs(struct images *images, struct smartlcd_update *update,
				     const struct smartlcd_diff *changed, void *context)
{
	struct images_job job = { .images = images, .update = update, .context = context };
	unsigned int least = update->next.width * update->next.height / SMARTLCD_SMALL_SHARE;
	int ret;

	if (update->kind == SMARTLCD_UPDATE_REFRESH || update->kind == SMARTLCD_UPDATE_EXACT ||
	    update->exact_only || !smartlcd_images_allow(images, IMAGE_JPEG))
		return 0;

	/* The end of a photograph that was overtaken is no small change. */
	ret = smartlcd_find_photographs(&images->search, &update->next, changed,
					update->moved ? 0 : least, images_draw_photograph, &job);

	/* A decoder may take some sizes and not others, so only a whole photograph counts. */
	if (!ret && job.sent)
		images->formats[IMAGE_JPEG].refusals = 0;
	return ret;
}
