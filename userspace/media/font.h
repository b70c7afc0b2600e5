/* SPDX-License-Identifier: GPL-2.0-only */
/* A font drawn as one-bit glyphs of one height, which is what the modules store. */
#ifndef MEDIA_FONT_H
#define MEDIA_FONT_H

#include "source.h"

struct glyph {
	unsigned int width;	/* with the gap to the next glyph; 0 if the font lacks it */
	int left;		/* the cell's edge, from the pen position */
	uint8_t *ink;		/* a byte a pixel: width by the font's height */
};

struct font {
	unsigned int first, count;
	unsigned int width, height;	/* of the widest glyph */
	int top;			/* rows above the baseline */
	bool monospaced;
	char name[64];
	struct glyph *glyphs;
};

/* The end of its range is exclusive and has 16 bits. */
#define CFA835_LAST_CODE 0xfffe
void cfa835_write_font(FILE *out, const struct font *font);

bool psf_recognise(const struct source *src);
int psf_to_bdf(const struct source *src, FILE *out);

#endif
