/* SPDX-License-Identifier: GPL-2.0-only */
/* Picture files and simple shapes, for any model. */
#ifndef SIM_PICTURE_H
#define SIM_PICTURE_H

#include "model.h"

#define PICTURE_MAX_SIDE 2048

struct picture {
	int width, height;
	bool has_alpha;
	int file_depth;		/* bits per pixel of a BMP file, else 0 */
	uint8_t *rgba;		/* the caller frees it, also after a failure */
	char error[200];
};

bool picture_is_jpeg(const uint8_t *data, size_t size);
/* Reads a PNG, a baseline JPEG or an uncompressed BMP. */
bool picture_decode(struct picture *picture, const uint8_t *data, size_t size);
bool picture_decode_bmp(struct picture *picture, const uint8_t *data, size_t size);
/* Sets the size and allocates the pixels; for the decoders. */
bool picture_reserve(struct picture *picture, int64_t width, int64_t height);
bool picture_fail(struct picture *picture, const char *why);
/* An 8-bit BMP with a grey palette. The caller frees it. */
uint8_t *picture_grey_bmp(const uint8_t *grey, int width, int height, size_t *size);

/* Shapes are clipped to the canvas. SHAPE_NONE as a colour leaves that part out. */
#define SHAPE_NONE (-1)

struct canvas {
	int width, height;
	void (*plot)(void *owner, int x, int y, int colour);
	void *owner;
};

struct rectangle {
	int x, y, width, height;
};

void shape_line(const struct canvas *canvas, int x0, int y0, int x1, int y1, int colour);
/* The border is the outermost pixels; without one, the fill takes them. */
void shape_box(const struct canvas *canvas, struct rectangle box, int radius, int border, int fill);
void shape_circle(const struct canvas *canvas, int x, int y, int radius, int border, int fill);

#endif
