// SPDX-License-Identifier: GPL-2.0-only
/*
 * Two kinds of TIFF, through libtiff. libvips 8.14 refuses subsampled YCbCr. And it does not let
 * libtiff map the file, so it holds a compressed strip whole, which may be all of a 600 MB scan.
 */
#include <tiffio.h>
#include <unistd.h>

#include "image.h"

#define LONG_STRIP (PICTURE_DATA_BYTES / 4)

struct reader {
	const struct source *src;
	TIFF *file;
	uint32_t width, row;
	size_t at;
	uint32_t raster[];
};

static tmsize_t on_read(thandle_t handle, void *buffer, tmsize_t size)
{
	return read(((const struct source *)handle)->fd, buffer, size);
}

static toff_t on_seek(thandle_t handle, toff_t offset, int whence)
{
	return lseek(((const struct source *)handle)->fd, (off_t)offset, whence);
}

static int on_close(thandle_t handle)
{
	(void)handle;
	return 0;
}

static toff_t on_size(thandle_t handle)
{
	return ((const struct source *)handle)->size;
}

static int on_map(thandle_t handle, void **data, toff_t *size)
{
	*data = (void *)((const struct source *)handle)->data;
	*size = on_size(handle);
	return 1;
}

static TIFF *open_tiff(const struct source *src)
{
	lseek(src->fd, 0, SEEK_SET);
	return TIFFClientOpen("", "r", (thandle_t)src, on_read, on_read, on_seek, on_close, on_size,
			      on_map, NULL);
}

static uint16_t get_short(TIFF *file, uint32_t tag)
{
	uint16_t value = 0;

	TIFFGetFieldDefaulted(file, tag, &value);
	return value;
}

static const char *read_raster(void *state, uint8_t *row)
{
	struct reader *reader = state;

	for (size_t x = 0; x < reader->width; x++)
		((uint32_t *)row)[x] = GUINT32_TO_LE(reader->raster[reader->at++]);
	return NULL;
}

int tiff_subsampled(const struct source *src, int refusal, VipsImage **image)
{
	TIFF *file = open_tiff(src);
	uint32_t width = 0, height = 0;
	struct reader *reader;
	int orientation, ret;

	if (!file)
		return refusal;
	TIFFGetField(file, TIFFTAG_IMAGEWIDTH, &width);
	TIFFGetField(file, TIFFTAG_IMAGELENGTH, &height);
	orientation = get_short(file, TIFFTAG_ORIENTATION);
	ret = image_afford(src, width, height, (uint64_t)width * height * CHANNELS);
	reader = ret ? NULL : g_malloc0(sizeof(*reader) + (size_t)width * height * CHANNELS);
	if (reader &&
	    TIFFReadRGBAImageOriented(file, width, height, reader->raster, orientation, 1)) {
		reader->width = width;
		ret = image_from_rows(src, width, height, CHANNELS, read_raster, reader, image);
		vips_image_set_int(*image, VIPS_META_ORIENTATION, orientation);
	} else {
		g_free(reader);
		ret = ret ?: picture_lacked_memory ? picture_no_memory(src) : refusal;
	}
	TIFFClose(file);
	return ret;
}

static const char *read_scanline(void *state, uint8_t *row)
{
	struct reader *reader = state;

	source_advance(reader->src, &reader->at, TIFFScanlineSize(reader->file));
	return TIFFReadScanline(reader->file, row, reader->row++, 0) < 0 ? "a row does not decode" :
									   NULL;
}

int tiff_long_strip(const struct source *src, VipsImage **image)
{
	TIFF *file = src->size > LONG_STRIP ? open_tiff(src) : NULL;
	VipsImage *header = *image;
	int photometric, ret;
	uint32_t size;
	void *profile;

	if (!file)
		return 0;
	/* The rows must be the same as libvips would give. */
	photometric = get_short(file, TIFFTAG_PHOTOMETRIC);
	if (TIFFIsTiled(file) || TIFFGetStrileByteCount(file, 0) <= LONG_STRIP ||
	    (photometric != PHOTOMETRIC_RGB && photometric != PHOTOMETRIC_MINISBLACK) ||
	    header->Bands > CHANNELS ||
	    TIFFScanlineSize(file) != (tmsize_t)header->Xsize * header->Bands) {
		TIFFClose(file);
		return 0;
	}
	ret = image_from_rows(src, header->Xsize, header->Ysize, header->Bands, read_scanline,
			      g_memdup2(&(struct reader){ .src = src, .file = file },
					sizeof(struct reader)),
			      image);
	g_object_set_data_full(G_OBJECT(*image), "file", file, (GDestroyNotify)TIFFClose);
	vips_image_set_int(*image, VIPS_META_ORIENTATION, vips_image_get_orientation(header));
	if (TIFFGetField(file, TIFFTAG_ICCPROFILE, &size, &profile))
		vips_image_set_blob_copy(*image, VIPS_META_ICC_NAME, profile, size);
	g_object_unref(header);
	return ret;
}
