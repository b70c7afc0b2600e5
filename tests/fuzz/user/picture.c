// SPDX-License-Identifier: GPL-2.0-only
/* The picture and EXIF readers, the scaler and the dithering. */
#include <stdlib.h>

#include "convert/picture.h"
#include "fuzz.h"

/* Larger pictures take the same paths, only slowly. */
#define MAX_PIXELS 65536

static void pictures(struct input *input)
{
	const uint8_t *data = input->data;
	size_t size = input->size;
	struct convert_error err = { "" };
	struct source src = { .data = data, .size = size, .fd = -1, .name = "fuzz", .err = &err };
	const struct convert_options options = {
		.fit = size % (CONVERT_FIT_NONE + 1),
		.dither = size % (CONVERT_DITHER_NONE + 1),
		.width = 24,
		.height = 7,
	};
	struct picture_info info;
	struct picture picture;

	/* In a PNG the checksum keeps most mutations from this reader. */
	exif_orientation(data, size);
	source_identify(&src);
	/* A limit on memory, as HEIF is decoded under, leaves no room for the sanitizers. */
	if (src.format == FORMAT_HEIF || picture_probe(&src, &info) ||
	    info.width * info.height > MAX_PIXELS)
		return;
	if (picture_load(&src, &options, &picture)) {
		require(err.text[0]);
		return;
	}
	require(picture_area(&picture) && picture.width <= options.width &&
		picture.height <= options.height);
	require(!picture_to_grey(&src, &picture, 2, &options));
	free(picture.pixels);
}

FUZZ_TARGET("pictures", pictures)
