// SPDX-License-Identifier: GPL-2.0-only
/* A picture in memory. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <stdbool.h>

#include <shared/legible.h>

#include "common/util.h"
#include "canvas.h"

static size_t area(const struct canvas *canvas)
{
	return (size_t)canvas->width * canvas->height;
}

int canvas_resize(struct canvas *canvas, int width, int height)
{
	uint32_t *pixels = calloc((size_t)width * height, sizeof(*pixels));

	if (!pixels)
		return slcd_no_memory();
	free(canvas->pixels);
	canvas->pixels = pixels;
	canvas->width = width;
	canvas->height = height;
	return 0;
}

void canvas_free(struct canvas *canvas)
{
	free(canvas->pixels);
	canvas->pixels = NULL;
}

int canvas_rotate(struct canvas *canvas, unsigned int degrees)
{
	int width = canvas->width, height = canvas->height;
	struct canvas rotated = { .depth = canvas->depth };
	bool sideways = degrees % 180;
	int err = canvas_resize(&rotated, sideways ? height : width, sideways ? width : height);

	if (err)
		return err;
	degrees %= 360;
	for (int y = 0; y < height; y++) {
		for (int x = 0; x < width; x++) {
			int across = sideways ? y : x, down = sideways ? x : y;

			if (degrees == 90 || degrees == 180)
				across = rotated.width - 1 - across;
			if (degrees == 180 || degrees == 270)
				down = rotated.height - 1 - down;
			rotated.pixels[down * rotated.width + across] = canvas->pixels[y * width + x];
		}
	}
	canvas_free(canvas);
	*canvas = rotated;
	return 0;
}

struct box canvas_clip(const struct canvas *canvas, struct box box)
{
	int x = MAX(box.x, 0), y = MAX(box.y, 0);

	return (struct box){ x, y, MIN(box.x + box.width, canvas->width) - x,
			     MIN(box.y + box.height, canvas->height) - y };
}

void canvas_fill(struct canvas *canvas, struct box box, uint32_t colour)
{
	box = canvas_clip(canvas, box);
	for (int y = box.y; y < box.y + box.height; y++)
		for (int x = box.x; x < box.x + box.width; x++)
			canvas->pixels[y * canvas->width + x] = colour;
}

void canvas_clear(struct canvas *canvas)
{
	memset(canvas->pixels, 0, area(canvas) * sizeof(*canvas->pixels));
}

unsigned int canvas_luma(uint32_t colour)
{
	return (77 * (colour >> 16 & 0xff) + 150 * (colour >> 8 & 0xff) + 29 * (colour & 0xff)) >> 8;
}

static unsigned int level_of(uint32_t colour)
{
	return canvas_luma(colour) >> 4;
}

struct colours canvas_legible(const struct canvas *canvas, struct colours wanted)
{
	bool mono = canvas->depth == DEPTH_MONO;
	unsigned int paper = smartlcd_paper(mono, level_of(wanted.paper));
	unsigned int ink = smartlcd_ink(mono, paper, level_of(wanted.ink));

	if (canvas->depth == DEPTH_COLOUR)
		return wanted;
	/* Text in the colour of its background is meant to be hidden. */
	return (struct colours){ CANVAS_GREY(wanted.ink == wanted.paper ? paper : ink),
				 CANVAS_GREY(paper) };
}

void canvas_from_rgb(struct canvas *canvas, const uint8_t *rgb)
{
	for (size_t i = 0; i < area(canvas); i++, rgb += 3)
		canvas->pixels[i] = rgb[0] << 16 | rgb[1] << 8 | rgb[2];
}

void canvas_to_rgb(const struct canvas *canvas, uint8_t *rgb)
{
	for (size_t i = 0; i < area(canvas); i++) {
		*rgb++ = canvas->pixels[i] >> 16;
		*rgb++ = canvas->pixels[i] >> 8;
		*rgb++ = canvas->pixels[i];
	}
}
