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
int film_add(struct film *film, struct picture *frame, unsigned int end)
{
	unsigned int start = film->read;
	int ret;

	if (end == start)
		return 0;
	film->read = end;
	film->width = frame->width;
	film->height = frame->height;
	ret = film_check_length(film, (uint64_t)film->read * MS_PER_SECOND / film->options.fps);
	if (film->options.invert)
		picture_invert(frame);
	if (ret || !picture_choose_ground(frame, film->levels, &film->options))
		return ret;
	return pass_blank(film, start) ?: pass_on(film, frame, film->read);
}

/* Note the end of the frame that follows *@ms. */
static int add_delay(struct film *film, uint64_t *ms, int delay)
{
	unsigned int end;

	*ms += delay > TOO_BRIEF_MS ? delay : USUAL_FRAME_MS;
	end = MAX((*ms * film->options.fps + MS_PER_SECOND / 2) / MS_PER_SECOND, 1);
	g_array_append_val(film->ends, end);
	return film_check_length(film, *ms);
}

/* One pipeline serves all frames, since building it takes as long as running it. */
static int play_pages(struct film *film, VipsImage *pages, struct fit fit)
{
	OWNED VipsImage *page = NULL;
	OWNED VipsImage *adapted = NULL;
	int ret = 0;

	if (image_blank(pages, vips_image_get_page_height(pages), &page))
		return image_failure(film->src);
	adapted = g_object_ref(page);
	if (image_adapt(&adapted, fit))
		return image_failure(film->src);

	for (int i = 0; !ret && i < (int)film->ends->len; i++) {
		unsigned int end = g_array_index(film->ends, unsigned int, i);
		struct picture frame = {};

		if (end == film->read)
			continue;
		ret = image_fill(page, pages, i * page->Ysize) ? image_failure(film->src) :
		      image_to_picture(film->src, adapted, &frame) ?: film_add(film, &frame, end);
		free(frame.pixels);
	}
	return ret;
}

static int play_image(struct film *film)
{
	OWNED VipsImage *header = NULL;
	OWNED VipsImage *pages = NULL;
	int ret = image_open(film->src, false, 0, &header), *delays, count = 0;
	uint64_t ms = 0;
	struct fit fit;

	if (!ret && vips_image_get_array_int(header, "delay", &delays, &count))
		ret = image_failure(film->src);
	for (int i = 0; !ret && i < count; i++)
		ret = add_delay(film, &ms, delays[i]);
	if (ret)
		return ret;
	fit = image_fit(header, &film->options, film->unit);
	/* Patches would leave seams if shrunk apart. A file that has any gets alpha. */
	return image_open(film->src, true, vips_image_hasalpha(header) ? 1 : MIN(fit.scale, 1), &pages) ?:
	       play_pages(film, pages, fit);
}

static int play_png(struct film *film)
{
	int ret = picture_probe(film->src), delay;
	uint64_t ms = 0;

	for (size_t at = 0; !ret && (delay = png_next_delay(film->src, &at)) >= 0;)
		ret = add_delay(film, &ms, delay);
	return ret ?: ffmpeg_play(film);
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
	g_autoptr(GArray) ends = g_array_new(FALSE, FALSE, sizeof(unsigned int));
	int ret;

	film->ends = ends;
	if (!video_moves(film->src))
		return play_still(film);
	if (film->src->format == FORMAT_PNG)
		ret = play_png(film);
	else
		ret = film->src->demuxer ? ffmpeg_play(film) : play_image(film);
	return ret ?: pass_blank(film, film->read);
}
