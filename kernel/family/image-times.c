// SPDX-License-Identifier: GPL-2.0-only
/*
 * What a module does with each format of image: whether it takes it, and in what time.
 *
 * No datasheet gives a time, so each format counts as free until it has been tried.
 */
#include <linux/math64.h>

#include "images.h"

/* The time of a smaller image is put down to its command, and of a larger one to its pixels. */
#define TIMES_SMALL_PIXELS	1024
/* A file is kept short for a decoder as slow as this, until one has been timed. */
#define TIMES_UNKNOWN_NS	4000
#define TIMES_LEAST_PIXELS	8192U
/* A time may have been bad luck, so a format that loses this often is tried again. */
#define TIMES_RETRY_AFTER	512
/* Noise on the link damages a file too, so one refusal proves nothing. */
#define TIMES_REFUSALS		3

static u32 time_least(const struct image_time *time)
{
	return min(time->last[0], time->last[1]);
}

static void time_note(struct image_time *time, u32 value)
{
	time->last[1] = time->last[0];
	time->last[0] = value;
}

static int times_quirk(const struct images *images, enum image_format format)
{
	return format == IMAGE_PNG ? images->ops->no_png : images->ops->no_jpeg;
}

bool smartlcd_images_allow(const struct images *images, enum image_format format)
{
	int quirk = times_quirk(images, format);

	return !images->raw_only && (quirk < 0 || !smartlcd_has_quirk(images->lcd, quirk));
}

static unsigned int times_fixed_us(const struct images *images, enum image_format format)
{
	return time_least(&images->image_us) + (format == IMAGE_RAW ? 0 : images->file_us);
}

static unsigned int times_pixels_us(const struct images *images, enum image_format format,
				    size_t pixels)
{
	return div_u64((u64)pixels * time_least(&images->formats[format].pixel_ns), NSEC_PER_USEC);
}

/* The time for @pixels that take @bytes in @format, in as many images as they need. */
unsigned int smartlcd_images_us(const struct images *images, enum image_format format,
				size_t pixels, size_t bytes)
{
	size_t count = DIV_ROUND_UP(bytes, images->most) ?: 1;

	return smartlcd_link_us(images->lcd, bytes + count * images->ops->framing) +
	       count * times_fixed_us(images, format) + times_pixels_us(images, format, pixels);
}

/* As many as the module decodes in a slice of the link's time. */
unsigned int smartlcd_images_most_pixels(const struct images *images, enum image_format format)
{
	const struct image_time *time = &images->formats[format].pixel_ns;
	u32 ns = time_least(time) ?: time->last[0] ?: TIMES_UNKNOWN_NS;

	return max_t(u32, SMARTLCD_SLICE_MS * NSEC_PER_MSEC / ns, TIMES_LEAST_PIXELS);
}

/* The module has shown @image, and taken @us beyond the time on the wire. */
void smartlcd_images_timed(struct images *images, const struct image *image, unsigned int us)
{
	unsigned int pixels = image->rect.w * image->rect.h;
	enum image_format format = image->format;

	if (pixels < TIMES_SMALL_PIXELS) {
		us -= min(us, times_pixels_us(images, format, pixels));
		us -= min(us, format == IMAGE_RAW ? 0 : images->file_us);
		time_note(&images->image_us, us);
		return;
	}

	us -= min(us, times_fixed_us(images, format));
	time_note(&images->formats[format].pixel_ns, 1 + div_u64((u64)us * NSEC_PER_USEC, pixels));
	images->formats[format].passed_over = 0;
}

void smartlcd_images_refused(struct images *images, enum image_format format)
{
	if (format == IMAGE_RAW || times_quirk(images, format) < 0 ||
	    ++images->formats[format].refusals < TIMES_REFUSALS)
		return;

	images->formats[format].refusals = 0;
	set_bit(times_quirk(images, format), &images->lcd->quirks);
	dev_info(&images->lcd->dev, "the module refuses %s\n",
		 format == IMAGE_PNG ? "PNG images; sending raw pixels" :
				       "JPEG images; sending exact pixels");
}

/* Another format has been chosen. */
void smartlcd_images_pass_over(struct images *images, enum image_format format)
{
	if (++images->formats[format].passed_over == TIMES_RETRY_AFTER)
		images->formats[format].pixel_ns.last[1] = 0;
}
