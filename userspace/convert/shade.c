// SPDX-License-Identifier: GPL-2.0-only
/* Takes away what a panel cannot show: transparency, colour and fine shades. */
#include <stdlib.h>
#include <string.h>

#include "picture.h"

#define BAYER_BITS	3
#define BAYER_CELLS	(1 << (2 * BAYER_BITS))
/* Floyd and Steinberg share an error out in sixteenths. */
#define SHARES		16

bool picture_has_alpha(const struct picture *picture)
{
	for (size_t i = 0; i < picture_area(picture); i++)
		if (picture->pixels[i * CHANNELS + ALPHA] != UINT8_MAX)
			return true;
	return false;
}

void picture_flatten(struct picture *picture, unsigned int background)
{
	for (size_t i = 0; i < picture_area(picture); i++) {
		uint8_t *pixel = picture->pixels + i * CHANNELS;

		for (int c = RED; c <= BLUE; c++) {
			uint8_t behind = background >> (8 * (BLUE - c));

			pixel[c] = (pixel[c] * pixel[ALPHA] + behind * (UINT8_MAX - pixel[ALPHA]) +
				    UINT8_MAX / 2) / UINT8_MAX;
		}
		pixel[ALPHA] = UINT8_MAX;
	}
}

/* ITU-R BT.601 */
static int luma(const uint8_t *pixel)
{
	return (299 * pixel[RED] + 587 * pixel[GREEN] + 114 * pixel[BLUE] + 500) / 1000;
}

static int bayer(unsigned int x, unsigned int y)
{
	unsigned int rank = 0;

	for (int bit = 0; bit < BAYER_BITS; bit++, x >>= 1, y >>= 1)
		rank = rank << 2 | ((x ^ y) & 1) << 1 | (y & 1);
	return (int)rank;
}

/* @step is the distance between two of the panel's shades. */
static int round_down(int grey, int step)
{
	return MIN(MAX(grey, 0), UINT8_MAX) / step * step;
}

/* Rows alternate in direction, which keeps the errors from forming streaks. */
static int diffuse(struct picture *picture, int step)
{
	size_t stride = (size_t)picture->width + 2;
	int *errors = calloc(2 * stride, sizeof(*errors));

	if (!errors)
		return -ENOMEM;
	for (size_t y = 0; y < picture->height; y++) {
		int *row = errors + y % 2 * stride + 1, *below = errors + (y + 1) % 2 * stride + 1;
		long ahead = y % 2 ? -1 : 1, x = y % 2 ? (long)picture->width - 1 : 0;

		memset(below - 1, 0, stride * sizeof(*errors));
		for (unsigned int left = picture->width; left; left--, x += ahead) {
			uint8_t *pixel = picture_at(picture, x, y);
			int wanted = luma(pixel) + row[x] / SHARES;
			int shade = round_down(wanted + step / 2, step), error = wanted - shade;

			memset(pixel, shade, ALPHA);
			row[x + ahead] += 7 * error;
			below[x - ahead] += 3 * error;
			below[x] += 5 * error;
			below[x + ahead] += error;
		}
	}
	free(errors);
	return 0;
}

int picture_to_grey(const struct source *src, struct picture *picture, unsigned int levels,
		    const struct convert_options *options)
{
	enum convert_dither dither = options->dither;
	int step = UINT8_MAX / ((int)levels - 1);

	if (dither == CONVERT_DITHER_AUTO)
		dither = levels == 2 ? CONVERT_DITHER_DIFFUSION : CONVERT_DITHER_NONE;
	picture_flatten(picture, options->background);
	if (dither == CONVERT_DITHER_DIFFUSION)
		return diffuse(picture, step) ? source_no_memory(src) : 0;

	for (unsigned int y = 0; y < picture->height; y++) {
		for (unsigned int x = 0; x < picture->width; x++) {
			uint8_t *pixel = picture_at(picture, x, y);
			int grey = luma(pixel);

			/* Undithered greys keep all eight bits: some panels show 32 shades. */
			if (dither == CONVERT_DITHER_ORDERED)
				grey = round_down(grey + (2 * bayer(x, y) + 1) * step /
						  (2 * BAYER_CELLS), step);
			else if (levels == 2)
				grey = round_down(grey + step / 2, step);
			memset(pixel, grey, ALPHA);
		}
	}
	return 0;
}
