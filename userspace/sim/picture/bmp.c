// SPDX-License-Identifier: GPL-2.0-only
/* Uncompressed Windows bitmaps. */
#include <stdlib.h>
#include <string.h>

#include "picture/picture.h"

/* Offsets in the file. */
enum {
	FILE_SIZE = 2, PIXELS_AT = 10, INFO = 14, WIDTH = 18, HEIGHT = 22, PLANES = 26, DEPTH = 28,
	COMPRESSION = 30, HEADERS_END = 54,
};

enum { BI_RGB = 0, BI_BITFIELDS = 3 };

#define INFO_WITH_ALPHA 56

struct bmp {
	const uint8_t *palette;
	size_t colours;
	uint32_t masks[4];
	int depth;
};

static size_t row_size(size_t width, size_t depth)
{
	return (width * depth + 31) / 32 * 4;
}

static uint8_t channel(uint32_t pixel, uint32_t mask)
{
	return mask ? ((pixel & mask) * 255ULL + mask / 2) / mask : 255;
}

static bool read_pixel(const struct bmp *bmp, const uint8_t *row, size_t x, uint8_t *rgba)
{
	size_t bit = x * bmp->depth, index;
	uint32_t pixel = 0;

	if (bmp->depth > 8) {
		for (int i = 0; i < bmp->depth / 8; i++)
			pixel |= (uint32_t)row[bit / 8 + i] << 8 * i;
		for (int i = 0; i < 4; i++)
			rgba[i] = channel(pixel, bmp->masks[i]);
		return true;
	}
	index = row[bit / 8] >> (8 - bmp->depth - bit % 8) & (BIT(bmp->depth) - 1);
	if (index >= bmp->colours)
		return false;
	for (int i = 0; i < 3; i++)
		rgba[i] = bmp->palette[4 * index + 2 - i];
	rgba[3] = 255;
	return true;
}

static bool read_format(struct bmp *bmp, const uint8_t *data, size_t size)
{
	static const uint32_t rgb555[4] = { 0x7c00, 0x03e0, 0x001f };
	static const uint32_t rgb888[4] = { 0xff0000, 0x00ff00, 0x0000ff };
	size_t info_end = INFO + (size_t)get_le32(data + INFO), start = get_le32(data + PIXELS_AT);
	size_t masks = info_end >= INFO + INFO_WITH_ALPHA ? 4 : 3;
	int depth = (int)get_le16(data + DEPTH);

	if (info_end < HEADERS_END || info_end > start || start > size ||
	    (depth != 1 && depth != 4 && (depth % 8 || depth < 8 || depth > 32)))
		return false;
	*bmp = (struct bmp){ data + info_end, (start - info_end) / 4, .depth = depth };
	memcpy(bmp->masks, depth == 16 ? rgb555 : rgb888, sizeof(bmp->masks));
	if (get_le32(data + COMPRESSION) != BI_BITFIELDS)
		return get_le32(data + COMPRESSION) == BI_RGB;
	if (start < HEADERS_END + 4 * masks)
		return false;
	for (size_t i = 0; i < masks; i++)
		bmp->masks[i] = get_le32(data + HEADERS_END + 4 * i);
	return true;
}

bool picture_decode_bmp(struct picture *picture, const uint8_t *data, size_t size)
{
	struct bmp bmp;
	size_t stride;
	int64_t height;
	uint8_t *rgba;

	*picture = (struct picture){};
	if (size < HEADERS_END || memcmp(data, "BM", 2) != 0 || !read_format(&bmp, data, size))
		return picture_fail(picture, "the format is not one that the module reads");
	height = (int32_t)get_le32(data + HEIGHT);
	if (!picture_reserve(picture, get_le32(data + WIDTH), llabs(height)))
		return false;
	picture->file_depth = bmp.depth;
	picture->has_alpha = bmp.masks[3];
	stride = row_size(picture->width, bmp.depth);
	if (stride * picture->height > size - get_le32(data + PIXELS_AT))
		return picture_fail(picture, "the BMP is cut short");
	data += get_le32(data + PIXELS_AT);
	rgba = picture->rgba;
	for (int y = 0; y < picture->height; y++)
		for (int x = 0; x < picture->width; x++, rgba += 4)
			if (!read_pixel(&bmp, data + stride * (height < 0 ? y : height - 1 - y), x,
					rgba))
				return picture_fail(picture, "a pixel is beyond the palette");
	return true;
}

uint8_t *picture_grey_bmp(const uint8_t *grey, int width, int height, size_t *size)
{
	size_t start = HEADERS_END + 256 * 4, stride = row_size(width, 8);
	uint8_t *file;

	*size = start + stride * height;
	file = sim_alloc(*size);
	file[0] = 'B';
	file[1] = 'M';
	put_le32(file + FILE_SIZE, *size);
	put_le32(file + PIXELS_AT, start);
	put_le32(file + INFO, HEADERS_END - INFO);
	put_le32(file + WIDTH, width);
	put_le32(file + HEIGHT, height);
	put_le16(file + PLANES, 1);
	put_le16(file + DEPTH, 8);
	for (size_t i = 0; i < 256; i++)
		memset(file + HEADERS_END + 4 * i, (int)i, 3);
	for (int y = 0; y < height; y++)
		memcpy(file + start + stride * (height - 1 - y), grey + (size_t)y * width, width);
	return file;
}
