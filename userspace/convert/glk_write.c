// SPDX-License-Identifier: GPL-2.0-only
/* Makes GLK bitmaps, masks, 9-slices, animations and fonts. */
#include "media/glk.h"
#include "video.h"
#include "write.h"

#define MAX_SECONDS 60

enum { TOP, BOTTOM, LEFT, RIGHT, EDGES };

struct animation {
	struct film film;
	unsigned int count;
	struct picture frames[GLK_MAX_FRAMES];
	unsigned int end_tick[GLK_MAX_FRAMES];
};

/* One bit for each of @count bytes that lie @step apart. */
static void put_bits(FILE *out, const uint8_t *pixels, size_t count, size_t step)
{
	for (size_t i = 0; i < count; i += 8) {
		unsigned int byte = 0;

		for (size_t n = i; n < i + 8; n++)
			byte = byte << 1 | (n < count && pixels[n * step]);
		put_byte(out, byte);
	}
}

/* @slices is NULL for a plain bitmap. */
static void put_picture(FILE *out, const struct picture *picture, const unsigned int *slices)
{
	put_byte(out, picture->width);
	put_byte(out, picture->height);
	for (int edge = TOP; slices && edge < EDGES; edge++)
		put_byte(out, slices[edge]);
	put_bits(out, picture->pixels, picture_area(picture), CHANNELS);
}

/* A mask covers what is opaque or, in a picture without transparency, what is bright. */
static int load_mono(const struct source *src, struct convert_options options, bool mask,
		     struct picture *picture)
{
	int ret = picture_load(src, &options, picture);

	if (ret)
		return ret;
	if (mask && picture_has_alpha(picture)) {
		for (size_t i = 0; i < picture_area(picture); i++)
			memset(picture->pixels + i * CHANNELS, UINT8_MAX, ALPHA);
		if (options.invert)
			source_warn(src, "--invert is ignored: the mask is its transparency");
	}
	if (mask) {
		options.dither = CONVERT_DITHER_NONE;
		options.background = 0;
	}
	picture_shade(picture, 2, &options);
	return 0;
}

int write_glk_picture(const struct job *job, FILE *out)
{
	bool mask = job->product == PRODUCT_GLK_MASK || job->product == PRODUCT_GLK_SLICE_MASK;
	bool sliced = job->product == PRODUCT_GLK_SLICE || job->product == PRODUCT_GLK_SLICE_MASK;
	unsigned int slices[EDGES];
	struct picture picture;
	int ret = load_mono(&job->src, job->options, mask, &picture);

	if (ret)
		return ret;
	for (int edge = TOP; edge < EDGES; edge++)
		slices[edge] = job->options.given & CONVERT_SLICES ? job->options.slices[edge] :
			       (edge < LEFT ? picture.height : picture.width) / 3;
	if (sliced && (slices[TOP] + slices[BOTTOM] >= picture.height ||
		       slices[LEFT] + slices[RIGHT] >= picture.width))
		ret = source_fail(&job->src, -EINVAL, "--slices leaves no middle in %ux%u pixels",
				  picture.width, picture.height);
	else
		put_picture(out, &picture, sliced ? slices : NULL);
	free(picture.pixels);
	return ret;
}

/* A frame that repeats the one before only makes that one last longer. */
static int take_frame(struct film *film, const struct picture *frame, unsigned int end)
{
	struct animation *animation = (struct animation *)film;
	struct picture *next = &animation->frames[animation->count];
	size_t size = picture_area(frame) * CHANNELS;

	if (!animation->count || picture_area(next - 1) != picture_area(frame) ||
	    memcmp(next[-1].pixels, frame->pixels, size) != 0) {
		if (animation->count == GLK_MAX_FRAMES)
			return source_fail(film->src, -EFBIG,
					   "a GLK animation holds %u frames; shorten it or choose a lower --fps",
					   GLK_MAX_FRAMES);
		*next = (struct picture){ frame->width, frame->height,
					  g_memdup2(frame->pixels, size) };
		animation->count++;
	}
	animation->end_tick[animation->count - 1] = end * GLK_TICKS_PER_SECOND / film->options.fps;
	return 0;
}

/* The manual gives no byte order here; this is that of the offsets in a font. */
static void put_animation(FILE *out, const struct animation *animation)
{
	size_t offset = 1 + (size_t)animation->count * (GLK_FRAME_OFFSET + GLK_FRAME_TIME);

	put_byte(out, animation->count);
	for (unsigned int i = 0; i < animation->count; i++) {
		const struct picture *frame = &animation->frames[i];

		put_be(out, offset, GLK_FRAME_OFFSET);
		offset += GLK_BITMAP_HEADER + glk_bits_size(frame->width, frame->height);
	}
	for (unsigned int i = 0; i < animation->count; i++)
		put_be(out, animation->end_tick[i] - (i ? animation->end_tick[i - 1] : 0),
		       GLK_FRAME_TIME);
	for (unsigned int i = 0; i < animation->count; i++)
		put_picture(out, &animation->frames[i], NULL);
}

int write_glk_animation(const struct job *job, FILE *out)
{
	struct animation animation = {
		.film = { &job->src, job->options, .levels = 2, .unit = 1,
			  .max_seconds = MAX_SECONDS, .take = take_frame },
	};
	struct convert_options *options = &animation.film.options;
	int ret;

	/* Diffused errors would make the still parts of a scene shimmer. */
	if (options->dither == CONVERT_DITHER_AUTO)
		options->dither = CONVERT_DITHER_ORDERED;
	/* A still lasts a second. */
	options->fps = video_moves(&job->src) ? options->fps ?: GLK_TICKS_PER_SECOND : 1;
	if (options->fps > GLK_TICKS_PER_SECOND)
		return source_fail(&job->src, -EINVAL,
				   "a GLK shows at most %u frames a second; choose a lower --fps",
				   GLK_TICKS_PER_SECOND);
	ret = film_play(&animation.film);
	if (!ret)
		put_animation(out, &animation);
	while (animation.count)
		free(animation.frames[--animation.count].pixels);
	return ret;
}

/* The manual shows no glyph without a width, so a missing one is a blank column. */
static int put_font(const struct source *src, FILE *out, const struct font *font)
{
	static const uint8_t blank[UINT8_MAX];
	size_t offset = GLK_FONT_HEADER + (size_t)font->count * GLK_FONT_ENTRY;

	put_byte(out, font->width);
	put_byte(out, font->height);
	put_byte(out, font->first);
	put_byte(out, font->first + font->count - 1);
	for (unsigned int i = 0; i < font->count; i++) {
		unsigned int width = MAX(font->glyphs[i].width, 1);

		if (offset > UINT16_MAX)
			return source_fail(src, -EFBIG,
					   "a GLK font holds 64 KiB; choose a smaller --font-size or fewer --chars");
		put_be(out, offset, 2);
		put_byte(out, width);
		offset += glk_bits_size(width, font->height);
	}
	for (const struct glyph *g = font->glyphs; g < font->glyphs + font->count; g++)
		put_bits(out, g->ink ? g->ink : blank, (size_t)MAX(g->width, 1) * font->height, 1);
	return 0;
}

int write_glk_font(const struct job *job, FILE *out)
{
	struct font font;
	int ret = font_load(job, UINT8_MAX, &font) ?: put_font(&job->src, out, &font);

	font_free(&font);
	return ret;
}
