// SPDX-License-Identifier: GPL-2.0-only
/* Chooses the reader for a picture, and holds what the readers have in common. */
#include <string.h>

#include "picture.h"

#define EXIF_PREFIX		"Exif\0"
#define TIFF_HEADER_SIZE	8
#define TIFF_ENTRY_SIZE		12
#define TIFF_ENTRY_VALUE	8
#define TIFF_TAG_ORIENTATION	0x0112

unsigned int exif_orientation(const uint8_t *tiff, size_t size)
{
	unsigned int entries;
	bool big;
	size_t at;

	/* JPEG's prefix, which some programs write in other formats too. */
	if (size > sizeof(EXIF_PREFIX) && !memcmp(tiff, EXIF_PREFIX, sizeof(EXIF_PREFIX))) {
		tiff += sizeof(EXIF_PREFIX);
		size -= sizeof(EXIF_PREFIX);
	}
	if (size < TIFF_HEADER_SIZE || (tiff[0] != 'M' && tiff[0] != 'I'))
		return 0;
	big = tiff[0] == 'M';
	at = get_uint(tiff + 4, 4, big);
	if (at > size - 2)
		return 0;
	entries = get_uint(tiff + at, 2, big);
	for (at += 2; entries && size - at >= TIFF_ENTRY_SIZE; entries--, at += TIFF_ENTRY_SIZE) {
		unsigned int value = get_uint(tiff + at + TIFF_ENTRY_VALUE, 2, big);

		if (get_uint(tiff + at, 2, big) == TIFF_TAG_ORIENTATION)
			return value >= 2 && value <= 8 ? value : 0;
	}
	return 0;
}

int picture_begin(const struct source *src, const struct picture_info *info, struct scaler *scaler)
{
	if (!info->width || !info->height)
		return source_fail(src, -EBADMSG, "the picture has no pixels");
	if (info->width > PICTURE_MAX_SIDE || info->height > PICTURE_MAX_SIDE ||
	    info->width * info->height > PICTURE_MAX_PIXELS)
		return source_fail(src, -EFBIG,
				   "%ux%u is too large: the limits are %u pixels a side and %u megapixels; scale it down first",
				   info->width, info->height, PICTURE_MAX_SIDE,
				   PICTURE_MAX_PIXELS / 1000000);
	if (scaler && scaler_start(scaler, info))
		return source_no_memory(src);
	return 0;
}

int picture_afford(const struct source *src, const struct picture_info *info, uint64_t bytes)
{
	if (bytes <= PICTURE_DECODER_BYTES)
		return 0;
	return source_fail(src, -EFBIG,
			   "%ux%u is too large for %s of this kind, which would take more than %d MB to decode; scale it down, or save it as a baseline JPEG or a PNG",
			   info->width, info->height, src->kind, PICTURE_MEMORY_MB);
}

void unpremultiply(uint8_t pixel[CHANNELS])
{
	for (int c = RED; pixel[ALPHA] && c <= BLUE; c++)
		pixel[c] = MIN((pixel[c] * UINT8_MAX + pixel[ALPHA] / 2) / pixel[ALPHA], UINT8_MAX);
}

static int read_any(const struct source *src, struct picture_info *info, struct scaler *scaler)
{
	memset(info, 0, sizeof(*info));
	switch (src->format) {
	case FORMAT_PNG:
		return read_png(src, info, scaler);
	case FORMAT_JPEG:
		return read_jpeg(src, info, scaler);
	case FORMAT_BMP:
		return read_bmp(src, info, scaler);
	case FORMAT_GIF:
		return read_gif(src, info, scaler);
	case FORMAT_TIFF:
		return read_tiff(src, info, scaler);
	case FORMAT_WEBP:
		return read_webp(src, info, scaler);
	case FORMAT_HEIF:
		return read_heif(src, info, scaler);
	case FORMAT_FOREIGN_PICTURE:
		return source_fail(src, -EINVAL, "is %s, which cannot be read; save it as PNG",
				   src->kind);
	default:
		return source_fail(src, -EINVAL, "is %s, not a picture", src->kind);
	}
}

int picture_probe(const struct source *src, struct picture_info *info)
{
	return read_any(src, info, NULL);
}

static int decode(const struct source *src, const struct convert_options *options,
		  struct picture *picture)
{
	struct scaler *scaler = scaler_new(src, options);
	struct picture_info info;
	int ret;

	if (!scaler)
		return source_no_memory(src);
	ret = read_any(src, &info, scaler);
	if (!ret && scaler_finish(scaler, picture))
		ret = source_no_memory(src);
	scaler_free(scaler);
	if (ret || !options->invert)
		return ret;

	for (size_t i = 0; i < picture_area(picture) * CHANNELS; i++)
		if (i % CHANNELS != ALPHA)
			picture->pixels[i] ^= UINT8_MAX;
	return 0;
}

int picture_load(const struct source *src, const struct convert_options *options,
		 struct picture *picture)
{
	if (src->format == FORMAT_HEIF)
		return picture_confine(src, options, decode, picture);
	return decode(src, options, picture);
}
