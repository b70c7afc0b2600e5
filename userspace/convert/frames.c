// SPDX-License-Identifier: GPL-2.0-only
/* Frames at a steady rate. A frame is scaled once, however long it is held. */
#include "image.h"

#define MS_PER_SECOND	1000
/* Browsers give such a frame a tenth of a second. */
#define TOO_BRIEF_MS	10
#define USUAL_FRAME_MS	100

bool video_moves(const struct source *src)
{
	OWNED VipsImage *image = NULL;

	if (!image_is(src, "gif") && !image_is(src, "webp"))
		return src->demuxer;
	return !image_open(src, false, 0, &image) && vips_image_get_n_pages(image) > 1;
}

int film_check_length(const struct film *film, uint64_t ms)
{
	if (ms <= (uint64_t)film->max_seconds * MS_PER_SECOND)
		return 0;
	return source_fail(film->src, -EFBIG, "is over %u seconds long; shorten it",
			   film->max_seconds);
}

static int pass_on(struct film *film, struct picture *frame, unsigned int end)
{
	int ret;

	picture_shade(frame, film->levels, &film->options);
	film->width = frame->width;
	film->height = frame->height;
	ret = film->take(film, frame, end);
	film->taken = end;
	return ret;
}

static int pass_blank(struct film *film, unsigned int end)
{
	struct picture blank = { film->width, film->height, NULL };
	int ret;

	if (film->taken >= end)
		return 0;
	blank.pixels = g_malloc0(picture_area(&blank) * CHANNELS);
	ret = pass_on(film, &blank, end);
	free(blank.pixels);
	return ret;
}

/* All frames get the ground of the first that shows anything, so blank ones wait for that. */
int film_add(struct film *film, struct picture *frame, unsigned int ticks)
{
	unsigned int start = film->read;
	int ret;

	film->read += ticks;
	film->width = frame->width;
	film->height = frame->height;
	ret = film_check_length(film, (uint64_t)film->read * MS_PER_SECOND / film->options.fps);
	if (film->options.invert)
		picture_invert(frame);
	if (ret || !picture_choose_ground(frame, film->levels, &film->options))
		return ret;
	return pass_blank(film, start) ?: pass_on(film, frame, film->read);
}

static unsigned int frame_ms(int delay)
{
	return delay > TOO_BRIEF_MS ? delay : USUAL_FRAME_MS;
}

static int play_pages(struct film *film, VipsImage *image, struct fit fit, const int *delays,
		      int count)
{
	int height = vips_image_get_page_height(image), ret = 0;
	uint64_t ms = 0;

	for (int i = 0; !ret && i < count; i++) {
		struct picture frame = {};
		OWNED VipsImage *page = NULL;
		unsigned int end;

		ms += frame_ms(delays[i]);
		end = MAX((ms * film->options.fps + MS_PER_SECOND / 2) / MS_PER_SECOND, 1);
		if (end == film->read)
			continue;
		if (vips_crop(image, &page, 0, i * height, image->Xsize, height, NULL) ||
		    image_settle(&page))
			return image_failure(film->src);
		ret = image_to_picture(film->src, g_steal_pointer(&page), fit, &frame) ?:
		      film_add(film, &frame, end - film->read);
		free(frame.pixels);
	}
	return ret;
}

static int play_image(struct film *film)
{
	OWNED VipsImage *header = NULL;
	OWNED VipsImage *image = NULL;
	int ret = image_open(film->src, false, 0, &header), *delays, count;
	uint64_t ms = 0;
	struct fit fit;
	double scale;

	if (ret)
		return ret;
	if (vips_image_get_array_int(header, "delay", &delays, &count))
		return image_failure(film->src);
	for (int i = 0; i < count; i++)
		ms += frame_ms(delays[i]);
	fit = image_fit(header, &film->options, film->unit);
	/* Patches would leave seams if shrunk apart. A file that has any gets alpha. */
	scale = vips_image_hasalpha(header) ? 1 : MIN(fit.scale, 1);
	return film_check_length(film, ms) ?: image_open(film->src, true, scale, &image) ?:
	       play_pages(film, image, fit, delays, count);
}

static int play_still(struct film *film)
{
	struct picture frame = {};
	int ret = image_load(film->src, &film->options, film->unit, &frame) ?:
		  pass_on(film, &frame, 1);

	free(frame.pixels);
	return ret;
}

int film_play(struct film *film)
{
	if (!video_moves(film->src))
		return play_still(film);
	return (film->src->demuxer ? ffmpeg_play(film) : play_image(film)) ?:
		       pass_blank(film, film->read);
}
