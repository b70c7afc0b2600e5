// SPDX-License-Identifier: GPL-2.0-only
/* PNG, through libpng. */
#include <png.h>
#include <stdlib.h>
#include <string.h>

#include "convert/picture.h"

struct png_reader {
	const struct source *src;
	size_t at;
	uint8_t *row;
	int error;
};

static void on_error(png_structp png, png_const_charp message)
{
	struct png_reader *reader = png_get_error_ptr(png);

	if (!reader->error)
		reader->error = source_fail(reader->src, -EBADMSG, "the PNG data is damaged (%s)",
					    message);
	png_longjmp(png, 1);
}

/* Warnings concern colour profiles and comments, which are not used. */
static void on_warning(png_structp png, png_const_charp message)
{
	(void)png;
	(void)message;
}

static void on_read(png_structp png, png_bytep data, size_t size)
{
	struct png_reader *reader = png_get_io_ptr(png);

	if (size > reader->src->size - reader->at) {
		reader->error = source_cut_short(reader->src);
		png_longjmp(png, 1);
	}
	memcpy(data, reader->src->data + reader->at, size);
	reader->at += size;
}

static void describe(png_structp png, png_infop header, struct picture_info *info)
{
	int type = png_get_color_type(png, header);
	png_uint_32 exif_size;
	png_bytep exif;

	info->width = png_get_image_width(png, header);
	info->height = png_get_image_height(png, header);
	info->deep = png_get_bit_depth(png, header) > 8;
	info->true_colour = !info->deep &&
			    (type == PNG_COLOR_TYPE_RGB || type == PNG_COLOR_TYPE_RGB_ALPHA);
	if (png_get_interlace_type(png, header) != PNG_INTERLACE_NONE)
		info->oddity = "interlaced";
	if (png_get_eXIf_1(png, header, &exif_size, &exif))
		info->orientation = exif_orientation(exif, exif_size);
}

static int decode(struct png_reader *reader, png_structp png, png_infop header,
		  struct picture_info *info, struct scaler *scaler)
{
	int passes, ret;

	/* Leave the size to picture_begin(), whose message says more. */
	png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
	png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
	png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_AS_DEFAULT, (png_const_bytep)"eXIf", 1);
	png_set_read_fn(png, reader, on_read);
	png_read_info(png, header);
	describe(png, header, info);
	ret = picture_begin(reader->src, info, scaler);
	if (ret || !scaler)
		return ret;

	png_set_expand(png);
	png_set_scale_16(png);
	png_set_gray_to_rgb(png);
	png_set_add_alpha(png, UINT8_MAX, PNG_FILLER_AFTER);
	passes = png_set_interlace_handling(png);
	png_read_update_info(png, header);
	reader->row = calloc(info->width, CHANNELS);
	if (!reader->row)
		return source_no_memory(reader->src);

	/* A pass fills in only its own pixels, and the scaler adds the passes up. */
	for (int pass = 0; pass < passes; pass++) {
		for (unsigned int y = 0; y < info->height; y++) {
			memset(reader->row, 0, (size_t)info->width * CHANNELS);
			png_read_row(png, reader->row, NULL);
			if (passes == 1 || PNG_ROW_IN_INTERLACE_PASS(y, pass))
				scaler_add_row(scaler, y, reader->row);
		}
	}
	png_read_end(png, NULL);
	return 0;
}

/* A function of its own, so that longjmp() has no local variable to spoil. */
static int try_decode(struct png_reader *reader, png_structp png, png_infop header,
		      struct picture_info *info, struct scaler *scaler)
{
	if (setjmp(png_jmpbuf(png)))
		return reader->error;
	return decode(reader, png, header, info, scaler);
}

int read_png(const struct source *src, struct picture_info *info, struct scaler *scaler)
{
	struct png_reader reader = { .src = src };
	png_structp png;
	png_infop header;
	int ret;

	png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &reader, on_error, on_warning);
	header = png_create_info_struct(png);
	ret = header ? try_decode(&reader, png, header, info, scaler) : source_no_memory(src);
	png_destroy_read_struct(&png, &header, NULL);
	free(reader.row);
	return ret;
}

int write_png(const struct source *src, FILE *out, const struct picture *picture)
{
	/* Without alpha a picture takes half the graphics memory on a CFA039A0. */
	png_image image = {
		.version = PNG_IMAGE_VERSION,
		.width = picture->width,
		.height = picture->height,
		.format = picture_has_alpha(picture) ? PNG_FORMAT_RGBA : PNG_FORMAT_RGB,
	};
	size_t size = PNG_IMAGE_PIXEL_SIZE(image.format);
	uint8_t *packed = calloc(picture_area(picture), size);
	int ret = 0;

	if (!packed)
		return source_no_memory(src);
	for (size_t i = 0; i < picture_area(picture); i++)
		memcpy(packed + i * size, picture->pixels + i * CHANNELS, size);
	if (!png_image_write_to_stdio(&image, out, 0, packed, 0, NULL) && !ferror(out))
		ret = source_fail(src, -EIO, "cannot write it as PNG (%s)", image.message);
	free(packed);
	return ret;
}
