// SPDX-License-Identifier: GPL-2.0-only
/* Frames at a steady rate from what ffmpeg is not to read: stills, and animated WebP. */
#include <stdlib.h>
#include <unistd.h>

#include "picture.h"
#include "video.h"

#define MS_PER_SECOND 1000

struct film {
	const struct source *src;
	struct convert_options options;
	FILE *out;
	unsigned int count, most;
	uint64_t elapsed_ms;
};

bool video_needs_ffmpeg(const struct source *src)
{
	return src->demuxer && (src->format != FORMAT_PNG || png_is_animated(src));
}

bool video_moves(const struct source *src)
{
	struct picture_info info;

	return video_needs_ffmpeg(src) ||
	       (src->format == FORMAT_WEBP && !picture_probe(src, &info) && info.animated);
}

/* Write @picture for each tick that falls within its time. Returns 1 once there are enough. */
static int hold(struct film *film, const struct picture *picture, unsigned int ms)
{
	uint64_t ticks;
	int ret = 0;

	film->elapsed_ms += ms;
	ticks = (film->elapsed_ms * film->options.fps + MS_PER_SECOND / 2) / MS_PER_SECOND;
	for (; !ret && film->count < MIN(MAX(ticks, 1), film->most); film->count++)
		ret = write_png(film->src, film->out, picture);
	return ret ?: film->count == film->most;
}

static int add_frame(void *context, const struct picture_info *info, const uint8_t *rgba,
		     unsigned int ms)
{
	struct film *film = context;
	struct scaler *scaler = scaler_new(film->src, &film->options);
	int ret = scaler ? scaler_start(scaler, info) : -ENOMEM;
	struct picture picture;

	for (size_t y = 0; !ret && y < info->height; y++)
		scaler_add_row(scaler, y, rgba + y * info->width * CHANNELS);
	if (!ret)
		ret = scaler_finish(scaler, &picture);
	scaler_free(scaler);
	if (ret)
		return source_no_memory(film->src);
	ret = hold(film, &picture, ms);
	free(picture.pixels);
	return ret;
}

static int shoot(struct film *film)
{
	struct picture picture;
	int ret;

	if (video_moves(film->src))
		return read_webp_frames(film->src, add_frame, film);
	ret = picture_load(film->src, &film->options, &picture);
	if (ret)
		return ret;
	ret = hold(film, &picture, 0);
	free(picture.pixels);
	return MIN(ret, 0);
}

int picture_frames(const struct source *src, const struct convert_options *options,
		   unsigned int most, int fd)
{
	struct film film = { .src = src, .options = *options, .most = most };
	int copy = dup(fd), ret;

	film.options.invert = false;
	film.out = copy < 0 ? NULL : fdopen(copy, "w");
	if (!film.out) {
		if (copy >= 0)
			close(copy);
		return source_no_memory(src);
	}
	ret = shoot(&film);
	if (fflush(film.out) || ferror(film.out))
		ret = source_write_failed(src);
	fclose(film.out);
	return ret ?: (int)film.count;
}
