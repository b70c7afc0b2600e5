// SPDX-License-Identifier: GPL-2.0-only
/* HEIC and AVIF, through libheif, which decodes a picture whole and turns it upright. */
#include <stdlib.h>
#include <string.h>

#include "convert/picture.h"
#include "library.h"

#ifdef HAVE_HEIF
#include <libheif/heif.h>

#define FUNCTIONS(X) X(heif_init) X(heif_context_alloc) X(heif_context_free) \
	X(heif_context_read_from_memory_without_copy) X(heif_context_set_max_decoding_threads) \
	X(heif_context_get_primary_image_handle) X(heif_image_handle_release) \
	X(heif_image_handle_get_width) X(heif_image_handle_get_height) \
	X(heif_image_handle_is_premultiplied_alpha) X(heif_decode_image) X(heif_image_release) \
	X(heif_image_get_width) X(heif_image_get_height) X(heif_image_get_plane_readonly) \
	X(heif_image_get_bits_per_pixel_range)
OPTIONAL_LIBRARY(heif, "libheif.so.1", FUNCTIONS);

/* The result alone. What a codec takes besides shows only in the attempt. */
#define LEAST_BYTES_PER_PIXEL 3

struct plane {
	const uint8_t *data;
	int stride, bits;
};

static int explain(const struct source *src, struct heif_error error)
{
	if (error.code == heif_error_Memory_allocation_error)
		return source_no_memory(src);
	if (error.subcode == heif_suberror_End_of_data)
		return source_cut_short(src);
	if (error.code == heif_error_Invalid_input || error.code == heif_error_Decoder_plugin_error)
		return source_damaged(src, error.message);
	return source_fail(src, -EINVAL, "is %s that libheif cannot read (%s)", src->kind,
			   error.message);
}

static uint8_t sample(const struct plane *plane, size_t x, size_t y)
{
	const uint8_t *row = plane->data + y * plane->stride;
	unsigned int most = (1U << plane->bits) - 1;
	uint16_t deep;

	if (plane->bits == 8)
		return row[x];
	memcpy(&deep, row + x * sizeof(deep), sizeof(deep));
	return (MIN(deep, most) * UINT8_MAX + most / 2) / most;
}

static bool find_planes(const struct heif_image *image, const struct picture_info *info,
			struct plane planes[CHANNELS])
{
	static const enum heif_channel channels[CHANNELS] = {
		heif_channel_R, heif_channel_G, heif_channel_B, heif_channel_Alpha
	};

	for (int c = RED; c <= ALPHA; c++) {
		struct plane *plane = &planes[c];

		plane->data = heif.heif_image_get_plane_readonly(image, channels[c], &plane->stride);
		if (!plane->data)
			return c == ALPHA;
		plane->bits = heif.heif_image_get_bits_per_pixel_range(image, channels[c]);
		if (plane->bits < 8 || plane->bits > 16 ||
		    heif.heif_image_get_width(image, channels[c]) < (int)info->width ||
		    heif.heif_image_get_height(image, channels[c]) < (int)info->height)
			return false;
	}
	return true;
}

static int read_rows(const struct source *src, const struct heif_image *image, bool premultiplied,
		     struct picture_info *info, struct scaler *scaler)
{
	struct plane planes[CHANNELS];
	uint8_t *row;
	int ret;

	info->width = heif.heif_image_get_width(image, heif_channel_R);
	info->height = heif.heif_image_get_height(image, heif_channel_R);
	if (!find_planes(image, info, planes))
		return source_damaged(src, "its planes do not match");
	ret = picture_begin(src, info, scaler);
	if (ret)
		return ret;
	row = calloc(info->width, CHANNELS);
	if (!row)
		return source_no_memory(src);
	for (size_t y = 0; y < info->height; y++) {
		for (size_t x = 0; x < info->width; x++) {
			uint8_t *pixel = row + x * CHANNELS;

			for (int c = RED; c <= ALPHA; c++)
				pixel[c] = planes[c].data ? sample(&planes[c], x, y) : UINT8_MAX;
			if (premultiplied)
				unpremultiply(pixel);
		}
		scaler_add_row(scaler, y, row);
	}
	free(row);
	return 0;
}

static int decode(const struct source *src, const struct heif_image_handle *handle,
		  struct picture_info *info, struct scaler *scaler)
{
	struct heif_image *image;
	struct heif_error error;
	int ret;

	info->width = heif.heif_image_handle_get_width(handle);
	info->height = heif.heif_image_handle_get_height(handle);
	ret = picture_begin(src, info, NULL) ?:
	      picture_afford(src, info, (uint64_t)info->width * info->height * LEAST_BYTES_PER_PIXEL);
	if (ret || !scaler)
		return ret;
	/* Planes are what libheif works in; interleaving them would take one more copy. */
	error = heif.heif_decode_image(handle, &image, heif_colorspace_RGB, heif_chroma_444, NULL);
	if (error.code)
		return explain(src, error);
	ret = read_rows(src, image, heif.heif_image_handle_is_premultiplied_alpha(handle), info,
			scaler);
	heif.heif_image_release(image);
	return ret;
}

int read_heif(const struct source *src, struct picture_info *info, struct scaler *scaler)
{
	struct heif_image_handle *handle;
	struct heif_context *context;
	struct heif_error error;
	int ret = library_load(src, &heif_library);

	if (ret)
		return ret;
	heif.heif_init(NULL);
	context = heif.heif_context_alloc();
	/* Each thread would hold a tile, and a stack that counts as memory. */
	heif.heif_context_set_max_decoding_threads(context, 0);
	error = heif.heif_context_read_from_memory_without_copy(context, src->data, src->size, NULL);
	if (!error.code)
		error = heif.heif_context_get_primary_image_handle(context, &handle);
	if (error.code) {
		ret = explain(src, error);
	} else {
		ret = decode(src, handle, info, scaler);
		heif.heif_image_handle_release(handle);
	}
	heif.heif_context_free(context);
	return ret;
}
#else
int read_heif(const struct source *src, struct picture_info *info, struct scaler *scaler)
{
	(void)info, (void)scaler;
	return library_left_out(src, "libheif");
}
#endif
