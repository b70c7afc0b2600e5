/* SPDX-License-Identifier: GPL-2.0-only */
/* Pixels for a module that takes them raw, as PNG or as JPEG, whichever is shown soonest. */
#ifndef SMARTLCD_IMAGES_H
#define SMARTLCD_IMAGES_H

#include <linux/sizes.h>

#include <smartlcd/device.h>
#include <smartlcd/jpeg.h>

#define IMAGES_MAX_BYTES	SZ_64K
/* With room for a PNG of that many bytes that do not compress. */
#define IMAGES_BUFFER		(IMAGES_MAX_BYTES + SZ_2K)

enum image_format {
	IMAGE_RAW,
	IMAGE_PNG,
	IMAGE_JPEG,
	IMAGE_FORMATS
};

/* A piece of the picture. Its @len bytes are in &images.data. */
struct image {
	enum image_format format;
	struct smartlcd_rect rect;
	size_t len;
};

/**
 * struct images_ops - a model's part
 * @no_png: the quirk that forbids PNG, or -1
 * @no_jpeg: the one for JPEG
 * @png_window: as &smartlcd_png.window_bits
 * @palette: the module takes indexed PNG
 * @framing: the bytes of the commands around one image
 * @raw_head: the bytes of a raw image before its pixels
 * @copy_raw: put a raw image into &images.data, and return its length
 * @send: show an image, or return -EILSEQ if these bytes of a file must not be sent
 *
 * Both get the caller's context. Any other result of @send but 0 ends the drawing.
 */
struct images_ops {
	int no_png, no_jpeg;
	int png_window;
	bool palette;
	unsigned int framing, raw_head;
	size_t (*copy_raw)(void *context, const struct smartlcd_rect *rect);
	int (*send)(void *context, const struct image *image);
};

/* A busy host only ever adds to a time, so the lesser of the last two counts. */
struct image_time {
	u32 last[2];
};

/**
 * struct images - belongs to the drawing thread
 * @lcd: the display
 * @ops: the model
 * @enough: an image is to end at about this many bytes; the family sets it
 * @most: and to have no more than this, unless it is one row; likewise
 * @file_us: what a file takes beyond a raw image, whatever its size; likewise
 * @raw_only: no file is to be sent for now; likewise
 * @image_us: the module's time for an image of no size
 * @formats: its time for a pixel, how often that has kept a format from being used, and how
 *	often in a row it has refused one
 * @png: the encoder
 * @jpeg: likewise
 * @search: for photographs
 * @data: the present image
 */
struct images {
	struct smartlcd *lcd;
	const struct images_ops *ops;
	size_t enough, most;
	unsigned int file_us;
	bool raw_only;
	struct image_time image_us;
	struct {
		struct image_time pixel_ns;
		unsigned int passed_over, refusals;
	} formats[IMAGE_FORMATS];
	struct smartlcd_png png;
	struct smartlcd_jpeg jpeg;
	struct smartlcd_photo_search search;
	u8 data[IMAGES_BUFFER];
};

/* image-times.c */
bool smartlcd_images_allow(const struct images *images, enum image_format format);
unsigned int smartlcd_images_us(const struct images *images, enum image_format format,
				size_t pixels, size_t bytes);
unsigned int smartlcd_images_most_pixels(const struct images *images, enum image_format format);
void smartlcd_images_timed(struct images *images, const struct image *image, unsigned int us);
void smartlcd_images_refused(struct images *images, enum image_format format);
void smartlcd_images_pass_over(struct images *images, enum image_format format);

/* images.c */
struct images *smartlcd_images_create(struct smartlcd *lcd, const struct images_ops *ops);
unsigned int smartlcd_images_guess_us(const struct images *images,
				      const struct smartlcd_frame *frame,
				      const struct smartlcd_rect *rect, unsigned int *count);
int smartlcd_images_draw_exact(struct images *images, const struct smartlcd_frame *frame,
			       struct smartlcd_rect *rect, void *context);
int smartlcd_images_draw_photographs(struct images *images, struct smartlcd_update *update,
				     const struct smartlcd_diff *changed, void *context);

#endif
