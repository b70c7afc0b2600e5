/* SPDX-License-Identifier: GPL-2.0-only */
/* libjpeg as the judge of the driver's files. It ends the program at an error. */
#ifndef READ_JPEG_H
#define READ_JPEG_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include <jpeglib.h>

/* Whether it is baseline JFIF of this size, with nothing to warn of and nothing left over. */
static inline bool read_jpeg(const uint8_t *file, size_t len, size_t width, size_t height,
			     uint8_t *rgb)
{
	struct jpeg_error_mgr errors;
	struct jpeg_decompress_struct jpeg = { .err = jpeg_std_error(&errors) };
	bool sound;

	jpeg_create_decompress(&jpeg);
	jpeg_mem_src(&jpeg, file, len);
	jpeg_read_header(&jpeg, TRUE);
	sound = jpeg.saw_JFIF_marker && !jpeg.progressive_mode && jpeg.image_width == width &&
		jpeg.image_height == height;
	if (sound) {
		jpeg_start_decompress(&jpeg);
		for (size_t y = 0; y < height; y++)
			jpeg_read_scanlines(&jpeg, &(JSAMPROW){ rgb + 3 * width * y }, 1);
		jpeg_finish_decompress(&jpeg);
		sound = !errors.num_warnings && !jpeg.src->bytes_in_buffer;
	}
	jpeg_destroy_decompress(&jpeg);
	return sound;
}

#endif
