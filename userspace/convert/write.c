// SPDX-License-Identifier: GPL-2.0-only
/* The picture files that modules read. libvips's savers leave out JFIF's header or add EXIF. */
#include <stdio.h>
#include <stdlib.h>

#include <jpeglib.h>
#include <png.h>

#include "write.h"

#define PIXELS_PER_METRE	2835
#define JPEG_QUALITY		90

static void put_bmp(FILE *out, const struct picture *picture, bool grey)
{
	unsigned int bytes = grey ? 1 : 3, colours = grey ? BMP_COLOURS : 0;
	unsigned int stride = bmp_row_size(picture->width, 8 * bytes);
	unsigned int pixels = BMP_FILE_HEADER + BMP_INFO_HEADER + 4 * colours;
	const uint32_t header[] = {
		pixels + stride * picture->height, 0, pixels,
		BMP_INFO_HEADER, picture->width, picture->height,
		1 | 8 * bytes << 16,	/* planes, and bits a pixel */
		BI_RGB, stride * picture->height, PIXELS_PER_METRE, PIXELS_PER_METRE, colours, 0,
	};

	put_bytes(out, "BM", 2);
	for (size_t i = 0; i < ARRAY_SIZE(header); i++)
		put_le(out, header[i], 4);
	for (unsigned int i = 0; i < colours; i++)
		put_le(out, i * 0x010101, 4);
	for (unsigned int y = picture->height; y--;) {
		for (unsigned int x = 0; x < picture->width; x++)
			put_le(out, get_be(picture_at(picture, x, y), 3), bytes);
		put_le(out, 0, stride - picture->width * bytes);
	}
}

/* libjpeg's defaults, baseline YCbCr 4:2:0, are what hardware decoders read. */
uint8_t *make_jpeg(const struct picture *picture, unsigned long *size)
{
	struct jpeg_error_mgr errors;
	struct jpeg_compress_struct jpeg = { .err = jpeg_std_error(&errors) };
	unsigned char *bytes = NULL;

	jpeg_create_compress(&jpeg);
	jpeg_mem_dest(&jpeg, &bytes, size);
	jpeg.image_width = picture->width;
	jpeg.image_height = picture->height;
	jpeg.input_components = CHANNELS;
	jpeg.in_color_space = JCS_EXT_RGBX;
	jpeg_set_defaults(&jpeg);
	jpeg_set_quality(&jpeg, JPEG_QUALITY, TRUE);
	jpeg_start_compress(&jpeg, TRUE);
	while (jpeg.next_scanline < picture->height)
		jpeg_write_scanlines(&jpeg,
				     &(JSAMPROW){ picture_at(picture, 0, jpeg.next_scanline) }, 1);
	jpeg_finish_compress(&jpeg);
	jpeg_destroy_compress(&jpeg);
	return bytes;
}

/* Without alpha a picture takes half the graphics memory on a CFA039A0, so it is packed in place. */
static int put_png(const struct source *src, FILE *out, struct picture *picture)
{
	png_image image = {
		.version = PNG_IMAGE_VERSION,
		.width = picture->width,
		.height = picture->height,
		.format = picture_has_alpha(picture) ? PNG_FORMAT_RGBA : PNG_FORMAT_RGB,
	};

	for (size_t i = 0; image.format == PNG_FORMAT_RGB && i < picture_area(picture); i++)
		memmove(picture->pixels + i * ALPHA, picture->pixels + i * CHANNELS, ALPHA);
	if (!png_image_write_to_stdio(&image, out, 0, picture->pixels, 0, NULL) && !ferror(out))
		return source_fail(src, -EIO, "cannot write it as PNG (%s)", image.message);
	return 0;
}

int write_picture(const struct job *job, FILE *out)
{
	struct convert_options options = job->options;
	struct picture picture = {};
	int ret = picture_load(&job->src, &options, &picture);
	unsigned long size;
	uint8_t *jpeg;

	if (ret)
		return ret;
	if (job->product != PRODUCT_PNG)
		picture_shade(&picture, job->model->greys, &options);
	if (job->product == PRODUCT_PNG) {
		ret = put_png(&job->src, out, &picture);
	} else if (job->product == PRODUCT_JPEG) {
		jpeg = make_jpeg(&picture, &size);
		put_bytes(out, jpeg, size);
		free(jpeg);
	} else {
		put_bmp(out, &picture, job->product == PRODUCT_GREY_BMP);
	}
	free(picture.pixels);
	return ret;
}
