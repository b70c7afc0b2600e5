/* SPDX-License-Identifier: GPL-2.0-only */
/* Moving pictures. Only AVI headers are read here; the rest is ffmpeg's work. */
#ifndef CONVERT_VIDEO_H
#define CONVERT_VIDEO_H

#include "source.h"

struct avi_info {
	unsigned int width, height;
	bool mjpeg, yuv420, sound;
};

int avi_probe(const struct source *src, struct avi_info *info);

int video_to_mjpeg(const struct source *src, const struct convert_options *options, int out);

/* These two give PNG data, which the caller ends with source_close(). */
int video_first_frame(const struct source *src, struct source *png);
int video_frames(const struct source *src, const struct convert_options *options,
		 unsigned int most, struct source *frames);
/* Take the PNG at *@at from the result of video_frames(). False at the end. */
bool video_next_frame(const struct source *frames, size_t *at, struct source *png);
bool png_is_animated(const struct source *src);

#endif
