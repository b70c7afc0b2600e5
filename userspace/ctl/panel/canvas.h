/* SPDX-License-Identifier: GPL-2.0-only */
/* A picture in memory, of 0xRRGGBB pixels. */
#ifndef CTL_CANVAS_H
#define CTL_CANVAS_H

#include <stdint.h>

#define CANVAS_BLACK	0x000000U
#define CANVAS_WHITE	0xffffffU
/* One of the sixteen levels that a grey panel has. */
#define CANVAS_GREY(level) ((level) * 0x111111U)

/* What the glass can make of the pixels. */
enum canvas_depth {
	DEPTH_MONO,
	DEPTH_GREY,
	DEPTH_COLOUR,
};

struct canvas {
	uint32_t *pixels;
	int width, height;
	enum canvas_depth depth;
};

struct box {
	int x, y, width, height;
};

struct colours {
	uint32_t ink, paper;
};

/* Make it black, at this size. After a failure it is as it was. See smartlcd_error(). */
int canvas_resize(struct canvas *canvas, int width, int height);
/* Rotate it clockwise by a multiple of 90 degrees. It fails likewise. */
int canvas_rotate(struct canvas *canvas, unsigned int degrees);
void canvas_free(struct canvas *canvas);

/* What lies outside the canvas is left out. */
struct box canvas_clip(const struct canvas *canvas, struct box box);
void canvas_fill(struct canvas *canvas, struct box box, uint32_t colour);
void canvas_clear(struct canvas *canvas);

/* How light a colour looks, from 0 to 255. */
unsigned int canvas_luma(uint32_t colour);
/* The nearest colours in which text can be read on this glass. */
struct colours canvas_legible(const struct canvas *canvas, struct colours wanted);

/* Three bytes a pixel: red, green and blue. */
void canvas_from_rgb(struct canvas *canvas, const uint8_t *rgb);
void canvas_to_rgb(const struct canvas *canvas, uint8_t *rgb);
/* Write it as a PNG into the empty file @fd, which is called @name in smartlcd_error(). */
int canvas_write_png(const struct canvas *canvas, int fd, const char *name);

#endif
