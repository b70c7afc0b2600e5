// SPDX-License-Identifier: GPL-2.0-only
#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#include <jpeglib.h>
#include <png.h>

#include "picture/picture.h"

bool picture_fail(struct picture *picture, const char *why)
{
	snprintf(picture->error, sizeof(picture->error), "%s", why);
	return false;
}

bool picture_reserve(struct picture *picture, int64_t width, int64_t height)
{
	if (width < 1 || width > PICTURE_MAX_SIDE || height < 1 || height > PICTURE_MAX_SIDE)
		return picture_fail(picture, "a side is empty or too long");
	picture->width = (int)width;
	picture->height = (int)height;
	picture->rgba = sim_alloc(width * height * 4);
	return true;
}

static bool decode_png(struct picture *picture, const uint8_t *data, size_t size)
{
	png_image image = { .version = PNG_IMAGE_VERSION };

	if (!png_image_begin_read_from_memory(&image, data, size))
		return picture_fail(picture, image.message);
	if (!picture_reserve(picture, image.width, image.height)) {
		png_image_free(&image);
		return false;
	}
	picture->has_alpha = image.format & PNG_FORMAT_FLAG_ALPHA;
	image.format = PNG_FORMAT_RGBA;
	image.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
	/* libpng forgives damaged pixel data and a missing end; a module might not. */
	if (!png_image_finish_read(&image, NULL, picture->rgba, 0, NULL) ||
	    (image.warning_or_error && !strncmp(image.message, "IDAT", 4)))
		return picture_fail(picture, image.message);
	return memmem(data, size, "IEND\xae\x42\x60\x82", 8) || picture_fail(picture, "no IEND");
}

static void jpeg_failed(j_common_ptr jpeg)
{
	longjmp(*(jmp_buf *)jpeg->client_data, 1);
}

static void jpeg_warned(j_common_ptr jpeg, int level)
{
	if (level < 0)
		jpeg_failed(jpeg);
}

static bool read_jpeg(struct picture *picture, struct jpeg_decompress_struct *jpeg)
{
	jpeg_read_header(jpeg, TRUE);
	/* Hardware decoders read nothing else. */
	if (jpeg->progressive_mode || jpeg->arith_code || jpeg->num_components > 3)
		return picture_fail(picture, "the JPEG is not baseline grey or YCbCr");
	if (!picture_reserve(picture, jpeg->image_width, jpeg->image_height))
		return false;
	jpeg->out_color_space = JCS_EXT_RGBA;
	jpeg_start_decompress(jpeg);
	while (jpeg->output_scanline < jpeg->output_height) {
		JSAMPROW row = picture->rgba + (size_t)jpeg->output_scanline * picture->width * 4;

		jpeg_read_scanlines(jpeg, &row, 1);
	}
	return true;
}

static bool decode_jpeg(struct picture *picture, const uint8_t *data, size_t size)
{
	struct jpeg_error_mgr errors;
	jmp_buf escape;
	struct jpeg_decompress_struct jpeg = {
		.err = jpeg_std_error(&errors),
		.client_data = &escape,
	};
	bool ok;

	errors.error_exit = jpeg_failed;
	errors.emit_message = jpeg_warned;
	if (setjmp(escape)) {
		jpeg_destroy_decompress(&jpeg);
		return picture_fail(picture, "the JPEG is damaged");
	}
	jpeg_create_decompress(&jpeg);
	jpeg_mem_src(&jpeg, data, size);
	ok = read_jpeg(picture, &jpeg);
	jpeg_destroy_decompress(&jpeg);
	return ok;
}

bool picture_is_jpeg(const uint8_t *data, size_t size)
{
	return size > 2 && !memcmp(data, "\xff\xd8", 2);
}

bool picture_decode(struct picture *picture, const uint8_t *data, size_t size)
{
	*picture = (struct picture){};
	if (size > 4 && !memcmp(data, "\x89PNG", 4))
		return decode_png(picture, data, size);
	if (picture_is_jpeg(data, size))
		return decode_jpeg(picture, data, size);
	return picture_decode_bmp(picture, data, size);
}
