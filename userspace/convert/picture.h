/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Pictures. A reader hands rows to the scaler as it decodes them, so where its
 * library allows, the only whole picture in memory is the panel-sized result.
 */
#ifndef CONVERT_PICTURE_H
#define CONVERT_PICTURE_H

#include "source.h"

#define PICTURE_MAX_SIDE	16384
#define PICTURE_MAX_PIXELS	250000000
/* What the whole program stays under, and a decoder's share of that. */
#define PICTURE_MEMORY_MB	500
#define PICTURE_DECODER_BYTES	400000000
/* How much is decoded between calls of source_release_pages(). */
#define PICTURE_RELEASE_PIXELS	(1 << 21)

enum { RED, GREEN, BLUE, ALPHA, CHANNELS };

/* RGBA bytes, top row first, not premultiplied. The owner frees @pixels. */
struct picture {
	unsigned int width, height;
	uint8_t *pixels;
};

/* What a file's header says. */
struct picture_info {
	unsigned int width, height;
	unsigned int orientation;	/* EXIF's 2 to 8, else 0 */
	bool true_colour;		/* 8-bit RGB, or RGBA in a PNG */
	bool grey_ramp;			/* an 8-bit BMP whose indices are its greys */
	bool deep;			/* 16 bits a channel */
	bool yuv420;
	bool animated;			/* of a WebP */
	/* A feature that small decoders lack, such as "progressive", or NULL. */
	const char *oddity;
};

struct scaler;

/* Readers fill @info and, unless @scaler is NULL, decode the pixels into it. */
int read_png(const struct source *src, struct picture_info *info, struct scaler *scaler);
int read_jpeg(const struct source *src, struct picture_info *info, struct scaler *scaler);
int read_bmp(const struct source *src, struct picture_info *info, struct scaler *scaler);
int read_gif(const struct source *src, struct picture_info *info, struct scaler *scaler);
int read_tiff(const struct source *src, struct picture_info *info, struct scaler *scaler);
int read_webp(const struct source *src, struct picture_info *info, struct scaler *scaler);
int read_heif(const struct source *src, struct picture_info *info, struct scaler *scaler);
/* Given a whole frame that lasts @ms. It returns 0 for the next, 1 to stop, or an errno. */
typedef int (*frame_fn)(void *context, const struct picture_info *info, const uint8_t *rgba,
			unsigned int ms);
int read_webp_frames(const struct source *src, frame_fn each, void *context);
bool bmp_recognise(const struct source *src);
unsigned int exif_orientation(const uint8_t *tiff, size_t size);

/* For readers: refuse a size beyond the limits, and prepare @scaler if there is one. */
int picture_begin(const struct source *src, const struct picture_info *info, struct scaler *scaler);
/* Refuse a picture whose decoder would hold more @bytes than its share. */
int picture_afford(const struct source *src, const struct picture_info *info, uint64_t bytes);
void unpremultiply(uint8_t pixel[CHANNELS]);

/* options->width and ->height give the box to fit. */
struct scaler *scaler_new(const struct source *src, const struct convert_options *options);
int scaler_start(struct scaler *scaler, const struct picture_info *info);
/* For a decoder that can shrink: get the smallest size that still does, and send rows of that. */
int scaler_reduce(struct scaler *scaler, unsigned int *width, unsigned int *height);
/* Rows add up: they may come in any order, and in parts with the rest transparent. */
void scaler_add_row(struct scaler *scaler, unsigned int y, const uint8_t *rgba);
int scaler_finish(struct scaler *scaler, struct picture *picture);
void scaler_free(struct scaler *scaler);

/* Read the header. */
int picture_probe(const struct source *src, struct picture_info *info);
/* Decode, turn upright, fit and, if asked, invert. */
int picture_load(const struct source *src, const struct convert_options *options,
		 struct picture *picture);
typedef int (*picture_fn)(const struct source *src, const struct convert_options *options,
			  struct picture *picture);
/* Run @decode in a process of its own, which cannot take more memory than is promised. */
int picture_confine(const struct source *src, const struct convert_options *options,
		    picture_fn decode, struct picture *picture);

bool picture_has_alpha(const struct picture *picture);
void picture_flatten(struct picture *picture, unsigned int background);
/* Flatten and make grey, for a panel with @levels shades. */
int picture_to_grey(const struct source *src, struct picture *picture, unsigned int levels,
		    const struct convert_options *options);

static inline size_t picture_area(const struct picture *picture)
{
	return (size_t)picture->width * picture->height;
}

static inline uint8_t *picture_at(const struct picture *picture, size_t x, size_t y)
{
	return picture->pixels + (y * picture->width + x) * CHANNELS;
}

void write_bmp(FILE *out, const struct picture *picture, bool grey);
int write_png(const struct source *src, FILE *out, const struct picture *picture);
int write_jpeg(const struct source *src, FILE *out, const struct picture *picture);

#endif
