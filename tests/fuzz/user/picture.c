// SPDX-License-Identifier: GPL-2.0-only
/* The converter's own readers, its use of libvips, and the dithering. */
#include <sys/mman.h>
#include <unistd.h>

#include "convert/image.h"
#include "fuzz.h"

/* Larger pictures take the same paths, only slowly. */
#define MAX_PIXELS 65536

static void load(const struct source *src)
{
	struct convert_options options = {
		.fit = src->size % (CONVERT_FIT_NONE + 1),
		.dither = src->size % (CONVERT_DITHER_NONE + 1),
		.width = 24,
		.height = 7,
	};
	OWNED VipsImage *image = NULL;
	struct picture picture;

	if (image_open(src, false, 0, &image) || VIPS_IMAGE_N_PELS(image) > MAX_PIXELS)
		return;
	if (picture_load(src, &options, &picture)) {
		require(src->err->text[0]);
		return;
	}
	require(picture_area(&picture) && picture.width <= options.width &&
		picture.height <= options.height);
	picture_shade(&picture, 2, &options);
	free(picture.pixels);
}

static void pictures(struct input *input)
{
	struct convert_error err = { "" };
	struct source src = { .data = input->data, .size = input->size, .name = "fuzz", .err = &err };
	static bool started;

	started = started || !picture_start();
	require(started);
	src.fd = memfd_create("fuzz", 0);
	require(write(src.fd, src.data, src.size) == (ssize_t)src.size);
	source_recognise(&src);
	/* These two need the converter's limits, which leave no room for the sanitizers. */
	if (!image_is(&src, "heif") && !image_is(&src, "svg"))
		load(&src);
	close(src.fd);
}

FUZZ_TARGET("pictures", pictures)
