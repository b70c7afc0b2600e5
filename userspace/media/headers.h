/* SPDX-License-Identifier: GPL-2.0-only */
/* What the headers of the modules' formats say. libvips does not tell how a file is coded. */
#ifndef MEDIA_HEADERS_H
#define MEDIA_HEADERS_H

#include "source.h"

enum { RED, GREEN, BLUE, ALPHA, CHANNELS };

struct picture_header {
	unsigned int width, height;
	bool true_colour;		/* 8-bit RGB, or RGBA in a PNG */
	bool grey_ramp;			/* an 8-bit BMP whose indices are its greys */
	bool deep;			/* 16 bits a channel */
	bool yuv420;
	bool unended;			/* a JPEG that lacks its end marker */
	uint64_t held_bytes;		/* what a decoder needs before it has the first row */
	/* A feature that small decoders lack, such as "progressive", or NULL. */
	const char *oddity;
};

int png_header(const struct source *src, struct picture_header *header);
/* The milliseconds of an animated PNG's next frame, or -1 after the last. *@at starts as 0. */
int png_next_delay(const struct source *src, size_t *at);
int jpeg_header(const struct source *src, struct picture_header *header);
int bmp_header(const struct source *src, struct picture_header *header);
/* Whichever of these fits. Any other format has an empty header. */
int picture_header(const struct source *src, struct picture_header *header);

#define BMP_FILE_HEADER		14
#define BMP_INFO_HEADER		40
#define BMP_COLOURS		256

enum { BI_RGB, BI_RLE8, BI_RLE4, BI_BITFIELDS, BI_ALPHABITFIELDS = 6 };

struct bmp {
	const struct source *src;
	unsigned int header_size, width, height, bits, compression, colours;
	bool top_down;
	size_t pixels;			/* their offset */
	const uint8_t *profile;
	size_t profile_size;
	uint32_t masks[CHANNELS];
	uint8_t palette[BMP_COLOURS][CHANNELS];
};

bool bmp_recognise(const struct source *src);
int bmp_open(const struct source *src, struct bmp *bmp);

static inline bool bmp_has_runs(const struct bmp *bmp)
{
	return bmp->compression == BI_RLE8 || bmp->compression == BI_RLE4;
}

static inline size_t bmp_row_size(size_t width, unsigned int bits)
{
	return (width * bits + 31) / 32 * 4;
}

struct avi_info {
	unsigned int width, height;
	bool mjpeg, yuv420, sound;
};

int avi_probe(const struct source *src, struct avi_info *info);

#endif
