/* SPDX-License-Identifier: GPL-2.0-only */
/* Pictures. Rows stream through libvips, so that mostly only the small result is held whole. */
#ifndef CONVERT_PICTURE_H
#define CONVERT_PICTURE_H

#include "media/headers.h"

/* What the whole program stays under, and the share of that which it may allocate. */
#define PICTURE_MEMORY_MB	500
#define PICTURE_DATA_BYTES	440000000

/* Have smartlcdctl tell the user "NAME: message". */
#define source_warn(src, ...) \
	fprintf(stderr, "\n" CONVERT_WARNING "%s\n", source_fail(src, (src)->err->text, __VA_ARGS__))

/* RGBA bytes, top row first, not premultiplied. The owner frees @pixels. */
struct picture {
	unsigned int width, height;
	uint8_t *pixels;
};

/* Start libvips, with only the loaders of the manual's table. */
int picture_start(void);
/* source_identify(), for every format. */
bool source_recognise(struct source *src);

/* Decode, turn upright, fit into options->width by ->height and, if asked, invert. */
int picture_load(const struct source *src, const struct convert_options *options,
		 struct picture *picture);
/* Read no more than the header. */
int picture_probe(const struct source *src);
/* Decode it. *@need gets what else a module would have to do to show it right, or NULL. */
int picture_inspect(const struct source *src, const char **need);
/* Set once any allocation has failed, which is then the cause of whatever else goes wrong. */
extern _Atomic bool picture_lacked_memory;
int picture_no_memory(const struct source *src);

void picture_invert(struct picture *picture);
bool picture_has_alpha(const struct picture *picture);
/*
 * Unless @options has a background, give it one on which the picture can be seen, on a panel
 * with @levels shades. False if that is left open, because nothing in the picture is visible.
 */
bool picture_choose_ground(const struct picture *picture, unsigned int levels,
			   struct convert_options *options);
/* Flatten and, unless @levels is 0, make grey for a panel with that many shades. */
void picture_shade(struct picture *picture, unsigned int levels, struct convert_options *options);

static inline size_t picture_area(const struct picture *picture)
{
	return (size_t)picture->width * picture->height;
}

static inline uint8_t *picture_at(const struct picture *picture, size_t x, size_t y)
{
	return picture->pixels + (y * picture->width + x) * CHANNELS;
}

#endif
