// SPDX-License-Identifier: GPL-2.0-only
/*
 * Fits a picture into a box with a Catmull-Rom filter, widened when shrinking
 * so that every source pixel counts. Colours are weighted by alpha, so that
 * those of transparent pixels do not bleed into an edge.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "picture.h"

#define FILTER_RADIUS 2
/* A decoder's own, coarser scaling stops at this many times the result's size. */
#define REDUCTION_MARGIN 3

typedef float colour __attribute__((vector_size(CHANNELS * sizeof(float)), aligned(4)));

/* The source pixels that make one output pixel. */
struct taps {
	unsigned int first, count;
	float *weights;
};

struct axis {
	unsigned int in, scaled, out;
	struct taps *taps;
	float *weights;
};

/* Works as the file is stored; the result is turned upright at the end. */
struct scaler {
	const struct source *src;
	size_t unreleased;
	const struct convert_options *options;
	unsigned int orientation;
	struct axis x, y;
	colour *wide, *narrow, *sum;
};

/* How to find, in the stored picture, a pixel of the upright one. */
static const struct {
	bool transpose, flip_x, flip_y;
} orientations[] = {
	[2] = { .flip_x = true },
	[3] = { .flip_x = true, .flip_y = true },
	[4] = { .flip_y = true },
	[5] = { .transpose = true },
	[6] = { .transpose = true, .flip_y = true },
	[7] = { .transpose = true, .flip_x = true, .flip_y = true },
	[8] = { .transpose = true, .flip_x = true },
};

static double catmull_rom(double x)
{
	x = fabs(x);
	if (x < 1)
		return (1.5 * x - 2.5) * x * x + 1;
	if (x < 2)
		return ((-0.5 * x + 2.5) * x - 4) * x + 2;
	return 0;
}

/* Scale @in pixels to @scaled, and keep at most the middle @box of them. */
static int axis_init(struct axis *axis, unsigned int in, unsigned int scaled, unsigned int box)
{
	double step = (double)in / scaled, spread = fmax(step, 1);
	size_t most = (size_t)(2 * FILTER_RADIUS * spread) + 2;
	unsigned int skipped;

	free(axis->taps);
	free(axis->weights);
	axis->in = in;
	axis->scaled = scaled;
	axis->out = MIN(scaled, box);
	axis->taps = calloc(axis->out, sizeof(*axis->taps));
	axis->weights = calloc(axis->out * most, sizeof(*axis->weights));
	if (!axis->taps || !axis->weights)
		return -ENOMEM;

	skipped = (scaled - axis->out) / 2;
	for (unsigned int i = 0; i < axis->out; i++) {
		double centre = (skipped + i + 0.5) * step, total = 0;
		struct taps *taps = &axis->taps[i];

		taps->first = (unsigned int)fmax(centre - FILTER_RADIUS * spread + 0.5, 0);
		taps->count = (unsigned int)fmin(centre + FILTER_RADIUS * spread + 0.5, in) -
			      taps->first;
		taps->weights = axis->weights + i * most;
		for (unsigned int k = 0; k < taps->count; k++) {
			double distance = (taps->first + k + 0.5 - centre) / spread;

			taps->weights[k] = (float)catmull_rom(distance);
			total += taps->weights[k];
		}
		for (unsigned int k = 0; k < taps->count; k++)
			taps->weights[k] /= (float)total;
	}
	return 0;
}

struct scaler *scaler_new(const struct source *src, const struct convert_options *options)
{
	struct scaler *scaler = calloc(1, sizeof(*scaler));

	if (scaler)
		*scaler = (struct scaler){ .src = src, .options = options };
	return scaler;
}

static unsigned int scale_side(unsigned int side, double factor)
{
	return (unsigned int)fmax(round(side * factor), 1);
}

int scaler_start(struct scaler *scaler, const struct picture_info *info)
{
	const struct convert_options *options = scaler->options;
	bool transpose = orientations[info->orientation].transpose;
	unsigned int box_x = transpose ? options->height : options->width;
	unsigned int box_y = transpose ? options->width : options->height;
	double x = (double)box_x / info->width, y = (double)box_y / info->height;

	switch (options->fit) {
	case CONVERT_FIT_SHRINK:
		x = fmin(fmin(x, y), 1);
		break;
	case CONVERT_FIT_CONTAIN:
		x = fmin(x, y);
		break;
	case CONVERT_FIT_COVER:
		x = fmax(x, y);
		break;
	case CONVERT_FIT_NONE:
		x = 1;
		break;
	case CONVERT_FIT_STRETCH:
		break;
	}
	if (options->fit != CONVERT_FIT_STRETCH)
		y = x;

	if (axis_init(&scaler->x, info->width, scale_side(info->width, x), box_x) ||
	    axis_init(&scaler->y, info->height, scale_side(info->height, y), box_y))
		return -ENOMEM;
	scaler->orientation = info->orientation;
	scaler->wide = calloc(scaler->x.in, sizeof(colour));
	scaler->narrow = calloc(scaler->x.out, sizeof(colour));
	scaler->sum = calloc((size_t)scaler->x.out * scaler->y.out, sizeof(colour));
	return scaler->wide && scaler->narrow && scaler->sum ? 0 : -ENOMEM;
}

static int reduce_axis(struct axis *axis, unsigned int *size)
{
	*size = MIN(axis->in, (uint64_t)axis->scaled * REDUCTION_MARGIN);
	return axis_init(axis, *size, axis->scaled, axis->out);
}

int scaler_reduce(struct scaler *scaler, unsigned int *width, unsigned int *height)
{
	return reduce_axis(&scaler->x, width) ?: reduce_axis(&scaler->y, height);
}

static void scale_row(struct scaler *scaler, const uint8_t *rgba)
{
	for (unsigned int x = 0; x < scaler->x.in; x++, rgba += CHANNELS)
		scaler->wide[x] = (colour){ rgba[RED], rgba[GREEN], rgba[BLUE], 1 } *
				  (float)rgba[ALPHA];

	for (unsigned int x = 0; x < scaler->x.out; x++) {
		const struct taps *taps = &scaler->x.taps[x];
		colour total = { 0 };

		for (unsigned int k = 0; k < taps->count; k++)
			total += scaler->wide[taps->first + k] * taps->weights[k];
		scaler->narrow[x] = total;
	}
}

void scaler_add_row(struct scaler *scaler, unsigned int y, const uint8_t *rgba)
{
	bool scaled = false;

	scaler->unreleased += scaler->x.in;
	if (scaler->unreleased >= PICTURE_RELEASE_PIXELS) {
		source_release_pages(scaler->src);
		scaler->unreleased = 0;
	}
	for (size_t row = 0; row < scaler->y.out; row++) {
		const struct taps *taps = &scaler->y.taps[row];
		colour *sum = scaler->sum + row * scaler->x.out;

		if (y < taps->first || y >= taps->first + taps->count)
			continue;
		if (!scaled)
			scale_row(scaler, rgba);
		scaled = true;
		for (unsigned int x = 0; x < scaler->x.out; x++)
			sum[x] += scaler->narrow[x] * taps->weights[y - taps->first];
	}
}

static uint8_t to_byte(float value)
{
	return (uint8_t)lroundf(fminf(fmaxf(value, 0), UINT8_MAX));
}

int scaler_finish(struct scaler *scaler, struct picture *picture)
{
	bool transpose = orientations[scaler->orientation].transpose;

	picture->width = transpose ? scaler->y.out : scaler->x.out;
	picture->height = transpose ? scaler->x.out : scaler->y.out;
	picture->pixels = calloc(picture_area(picture), CHANNELS);
	if (!picture->pixels)
		return -ENOMEM;

	for (size_t y = 0; y < scaler->y.out; y++) {
		for (size_t x = 0; x < scaler->x.out; x++) {
			size_t u = orientations[scaler->orientation].flip_x ?
				   scaler->x.out - 1 - x : x;
			size_t v = orientations[scaler->orientation].flip_y ?
				   scaler->y.out - 1 - y : y;
			uint8_t *pixel = transpose ? picture_at(picture, v, u) :
						     picture_at(picture, u, v);
			colour sum = scaler->sum[y * scaler->x.out + x];

			pixel[ALPHA] = to_byte(sum[ALPHA]);
			for (int c = RED; pixel[ALPHA] && c <= BLUE; c++)
				pixel[c] = to_byte(sum[c] / sum[ALPHA]);
		}
	}
	return 0;
}

void scaler_free(struct scaler *scaler)
{
	if (!scaler)
		return;
	free(scaler->x.taps);
	free(scaler->x.weights);
	free(scaler->y.taps);
	free(scaler->y.weights);
	free(scaler->wide);
	free(scaler->narrow);
	free(scaler->sum);
	free(scaler);
}
