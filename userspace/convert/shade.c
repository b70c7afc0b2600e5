// SPDX-License-Identifier: GPL-2.0-only
/* Takes away what a panel cannot show: transparency, colour and fine shades. */
#include <glib.h>

#include "picture.h"

#define BAYER_BITS	3
#define BAYER_CELLS	(1 << (2 * BAYER_BITS))
/* Floyd and Steinberg share an error out in sixteenths. */
#define SHARES		16
/* On a panel with shades, what is this near to the ground is hard to see. */
#define FAINT		64
/* A ground will do that hides no more than one part in so many of the outline. */
#define NEGLIGIBLE	10

void picture_invert(struct picture *picture)
{
	for (size_t i = 0; i < picture_area(picture) * CHANNELS; i++)
		if (i % CHANNELS != ALPHA)
			picture->pixels[i] ^= UINT8_MAX;
}

bool picture_has_alpha(const struct picture *picture)
{
	for (size_t i = 0; i < picture_area(picture); i++)
		if (picture->pixels[i * CHANNELS + ALPHA] != UINT8_MAX)
			return true;
	return false;
}

static void flatten(struct picture *picture, unsigned int background)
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

/* Whether the ground shows through the pixel, or right beside it. */
static bool meets_ground(const struct picture *picture, size_t x, size_t y)
{
	return picture_at(picture, x, y)[ALPHA] != UINT8_MAX ||
	       (x && !picture_at(picture, x - 1, y)[ALPHA]) ||
	       (y && !picture_at(picture, x, y - 1)[ALPHA]) ||
	       (x + 1 < picture->width && !picture_at(picture, x + 1, y)[ALPHA]) ||
	       (y + 1 < picture->height && !picture_at(picture, x, y + 1)[ALPHA]);
}

/* The outline decides, since dark lettering beside a bright emblem has much of that. */
bool picture_choose_ground(const struct picture *picture, unsigned int levels,
			   struct convert_options *options)
{
	int faint = levels == 2 ? UINT8_MAX / 2 + 1 : FAINT;
	uint64_t outline = 0, dark = 0, light = 0;

	if (options->given & CONVERT_BACKGROUND || !picture_has_alpha(picture))
		return true;
	for (size_t y = 0; y < picture->height; y++) {
		for (size_t x = 0; x < picture->width; x++) {
			const uint8_t *pixel = picture_at(picture, x, y);

			if (!meets_ground(picture, x, y))
				continue;
			outline += pixel[ALPHA];
			dark += luma(pixel) < faint ? pixel[ALPHA] : 0;
			light += luma(pixel) > UINT8_MAX - faint ? pixel[ALPHA] : 0;
		}
	}
	if (!outline)
		return false;
	if (dark * NEGLIGIBLE <= outline)
		options->background = 0x000000;
	else if (light * NEGLIGIBLE <= outline)
		options->background = 0xffffff;
	else if (levels != 2)
		options->background = 0x808080;
	else
		options->background = dark > light ? 0xffffff : 0x000000;
	options->given |= CONVERT_BACKGROUND;
	return true;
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
static void diffuse(struct picture *picture, int step)
{
	size_t stride = (size_t)picture->width + 2;
	int *errors = g_new0(int, 2 * stride);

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
	g_free(errors);
}

void picture_shade(struct picture *picture, unsigned int levels, struct convert_options *options)
{
	enum convert_dither dither = options->dither;
	int step = UINT8_MAX / ((int)levels - 1);

	if (picture_has_alpha(picture)) {
		picture_choose_ground(picture, levels, options);
		flatten(picture, options->background);
	}
	if (!levels)
		return;
	if (dither == CONVERT_DITHER_AUTO)
		dither = levels == 2 ? CONVERT_DITHER_DIFFUSION : CONVERT_DITHER_NONE;
	if (dither == CONVERT_DITHER_DIFFUSION) {
		diffuse(picture, step);
		return;
	}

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
}
