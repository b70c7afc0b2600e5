/* SPDX-License-Identifier: GPL-2.0-only */
/* Moving pictures. AVI headers and WebP are read here; the rest is ffmpeg's work. */
#ifndef CONVERT_VIDEO_H
#define CONVERT_VIDEO_H

#include "source.h"

struct avi_info {
	unsigned int width, height;
	bool mjpeg, yuv420, sound;
};

int avi_probe(const struct source *src, struct avi_info *info);

int video_to_mjpeg(const struct source *src, const struct convert_options *options, int out);

/* Whether @src, which may be a picture, is read as more than one frame, and by whom. */
bool video_moves(const struct source *src);
bool video_needs_ffmpeg(const struct source *src);
/* For the others: write up to @most fitted PNGs, options->fps a second. Returns how many. */
int picture_frames(const struct source *src, const struct convert_options *options,
		   unsigned int most, int fd);

/* Gives PNG data, which the caller ends with source_close(). */
int video_frames(const struct source *src, const struct convert_options *options,
		 unsigned int most, struct source *frames);
/* Take the PNG at *@at from the result of video_frames(). False at the end. */
bool video_next_frame(const struct source *frames, size_t *at, struct source *png);
bool png_is_animated(const struct source *src);

#endif
