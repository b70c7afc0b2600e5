/* SPDX-License-Identifier: GPL-2.0-only */
/* Moving pictures. libvips reads GIF and WebP; the rest is ffmpeg's work. */
#ifndef CONVERT_VIDEO_H
#define CONVERT_VIDEO_H

#include <glib.h>

#include "picture.h"

/* A picture or a video, as frames at the steady rate of @options.fps. */
struct film {
	const struct source *src;
	struct convert_options options;
	unsigned int levels;		/* as for picture_shade() */
	int unit;			/* what the sides must be a multiple of */
	unsigned int max_seconds;
	/* Takes a frame that lasts until tick number @end. */
	int (*take)(struct film *film, const struct picture *frame, unsigned int end);
	/* How many ticks have been read, and how many of them taken. */
	unsigned int read, taken;
	unsigned int width, height;	/* of the frames */
	/* The tick at which each frame of an animated picture ends. Empty for any other file. */
	GArray *ends;
};

bool video_moves(const struct source *src);
int film_play(struct film *film);
/* For the readers: refuse a length beyond the limit, and add a frame, which is changed. */
int film_check_length(const struct film *film, uint64_t ms);
int film_add(struct film *film, struct picture *frame, unsigned int end);

int ffmpeg_play(struct film *film);
int ffmpeg_to_mjpeg(const struct source *src, const struct convert_options *options, int out);

#endif
