/* SPDX-License-Identifier: GPL-2.0-only */
/* A picture file as a libvips image. The functions return 0, or an errno with a message. */
#ifndef CONVERT_IMAGE_H
#define CONVERT_IMAGE_H

#include <vips/vips.h>

#include "video.h"

/* A field that an image has if its last row comes first. */
#define IMAGE_UPSIDE_DOWN "smartlcd-upside-down"

/* For a reference that is dropped at the end of its scope. */
#define OWNED __attribute__((cleanup(drop_reference)))

static inline void drop_reference(void *variable)
{
	g_clear_object((GObject **)variable);
}

/* Replace *@image with the result of a libvips operation on it. Not 0 if that fails. */
#define APPLY(image, operation, ...) ({						\
	VipsImage *result__;							\
	int failed__ = operation(*(image), &result__, ##__VA_ARGS__, NULL);	\
	if (!failed__) {							\
		g_object_unref(*(image));					\
		*(image) = result__;						\
	}									\
	failed__; })

static inline bool image_is(const struct source *src, const char *format)
{
	return src->loader && g_str_has_prefix(src->loader, format);
}

static inline bool image_is_lab(const VipsImage *image)
{
	return image->Type == VIPS_INTERPRETATION_LAB || image->Type == VIPS_INTERPRETATION_LABQ ||
	       image->Type == VIPS_INTERPRETATION_LABS;
}

/*
 * Only the header is read, so far. A loader that can shrink does so, down to @scale at most.
 * A @scale of 0 is for the header alone, and then a WebP's pixels must not be read.
 * The caller drops any *@image, also after a failure.
 */
int image_open(const struct source *src, bool all_frames, double scale, VipsImage **image);
/* The failure that libvips has recorded. */
int image_failure(const struct source *src);
/* Make an image in memory, and fill one with rows from @top on. Not 0 if that fails. */
int image_blank(VipsImage *like, int height, VipsImage **blank);
int image_fill(VipsImage *blank, VipsImage *from, int top);

/* The size of a picture after scaling and before turning, and what is kept of that. */
struct fit {
	int scaled_width, scaled_height, width, height;
	/* The least that a decoder may scale it by. */
	double scale;
};

/* The sides become multiples of @unit. */
struct fit image_fit(VipsImage *image, const struct convert_options *options, int unit);
/* picture_load(), with sides that are multiples of @unit. */
int image_load(const struct source *src, const struct convert_options *options, int unit,
	       struct picture *picture);
/*
 * Replace *@image with its fitted form. Not 0 if that fails. Of an image in memory, nothing is
 * computed yet, and each image_to_picture() then takes what that image holds at the time.
 */
int image_adapt(VipsImage **image, struct fit fit);
int image_to_picture(const struct source *src, VipsImage *adapted, struct picture *picture);

/* For our own readers. @read gives each row in turn, or a fault. @state is freed in the end. */
typedef const char *(*row_fn)(void *state, uint8_t *row);
int image_from_rows(const struct source *src, unsigned int width, unsigned int height, int bands,
		    row_fn read, void *state, VipsImage **image);
int image_afford(const struct source *src, unsigned int width, unsigned int height, uint64_t bytes);

int bmp_image(const struct source *src, VipsImage **image);
bool netpbm_recognise(const struct source *src);
int netpbm_image(const struct source *src, VipsImage **image);
/* For a TIFF that libvips has refused. It returns that @refusal if it can do no better. */
int tiff_subsampled(const struct source *src, int refusal, VipsImage **image);
/* Replace libvips's *@image of a TIFF, if decoding that would take too much memory. */
int tiff_long_strip(const struct source *src, VipsImage **image);

#endif
