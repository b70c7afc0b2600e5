// SPDX-License-Identifier: GPL-2.0-only
/* The first page of a TIFF, through libtiff. */
#include <stdlib.h>
#include <string.h>

#include "common/util.h"
#include "convert/picture.h"
#include "library.h"

#ifdef HAVE_TIFF
#include <tiffio.h>

#define FUNCTIONS(X) X(TIFFClientOpen) X(TIFFClose) X(TIFFSetErrorHandler) \
	X(TIFFSetWarningHandler) X(TIFFGetField) X(TIFFGetFieldDefaulted) X(TIFFSetField) \
	X(TIFFIsTiled) X(TIFFScanlineSize64) X(TIFFStripSize64) X(TIFFTileSize64) \
	X(TIFFReadScanline) X(TIFFRGBAImageOK) X(TIFFRGBAImageBegin) X(TIFFRGBAImageGet) \
	X(TIFFRGBAImageEnd)
/* Version 4.5 changed the name. */
#if TIFFLIB_VERSION >= 20221213
OPTIONAL_LIBRARY(tiff, "libtiff.so.6", FUNCTIONS);
#else
OPTIONAL_LIBRARY(tiff, "libtiff.so.5", FUNCTIONS);
#endif

/* libtiff's interface has room for this much. */
#define REASON_SIZE 1024

struct tiff_reader {
	const struct source *src;
	uint64_t at;
	TIFF *file;
	TIFFRGBAImage image;
	/* The sample that holds alpha, or 0. */
	unsigned int alpha;
	bool premultiplied;
	/* Row by row, or else a strip or a row of tiles at a time. */
	bool by_scanline;
	uint32_t band;
	uint32_t *raster;
	uint8_t *scanline;
};

/* libtiff's handlers are global. The first complaint is the cause. */
static char complaint[REASON_SIZE];

static __printf(2, 0) void on_error(const char *module, const char *format, va_list args)
{
	(void)module;
	if (!*complaint)
		slcd_vformat(complaint, sizeof(complaint), format, args);
}

/* These decoders only warn of missing data, and paint over it. */
static __printf(2, 0) void on_warning(const char *module, const char *format, va_list args)
{
	if (module && (!strcmp(module, "JPEGLib") || !strncmp(module, "Fax", strlen("Fax"))))
		on_error(module, format, args);
}

static tmsize_t on_read(thandle_t handle, void *data, tmsize_t wanted)
{
	struct tiff_reader *reader = handle;
	size_t at = MIN(reader->at, reader->src->size);
	size_t size = MIN((size_t)wanted, reader->src->size - at);

	memcpy(data, reader->src->data + at, size);
	reader->at += size;
	return (tmsize_t)size;
}

static tmsize_t on_write(thandle_t handle, void *data, tmsize_t size)
{
	(void)handle, (void)data, (void)size;
	return -1;
}

static toff_t on_size(thandle_t handle)
{
	return ((struct tiff_reader *)handle)->src->size;
}

static toff_t on_seek(thandle_t handle, toff_t offset, int whence)
{
	struct tiff_reader *reader = handle;

	reader->at = offset + (whence == SEEK_CUR ? reader->at : 0) +
		     (whence == SEEK_END ? on_size(handle) : 0);
	return reader->at;
}

static int on_close(thandle_t handle)
{
	(void)handle;
	return 0;
}

static int on_map(thandle_t handle, void **base, toff_t *size)
{
	*base = (void *)((struct tiff_reader *)handle)->src->data;
	*size = on_size(handle);
	return 1;
}

static int damaged(const struct tiff_reader *reader)
{
	return source_damaged(reader->src, *complaint ? complaint : "libtiff gives no reason");
}

static int unsupported(const struct tiff_reader *reader, const char *what)
{
	return source_fail(reader->src, -EINVAL, "cannot read this kind of TIFF (%s); save it as PNG",
			   what);
}

static uint16_t short_field(const struct tiff_reader *reader, uint32_t tag)
{
	uint16_t value = 0;

	tiff.TIFFGetFieldDefaulted(reader->file, tag, &value);
	return value;
}

/* A camera's raw file starts with a thumbnail, which must not pass for the picture. */
static bool is_thumbnail(const struct tiff_reader *reader)
{
	uint32_t type = 0;

	tiff.TIFFGetField(reader->file, TIFFTAG_SUBFILETYPE, &type);
	return type & FILETYPE_REDUCEDIMAGE;
}

/*
 * libtiff multiplies RGB by alpha, but not grey. Calling the alpha "associated"
 * makes it hand over every colour as it is stored.
 */
static void find_alpha(struct tiff_reader *reader)
{
	uint16_t count = 0, *kinds, *ours;

	tiff.TIFFGetFieldDefaulted(reader->file, TIFFTAG_EXTRASAMPLES, &count, &kinds);
	if (!count)
		return;
	reader->alpha = short_field(reader, TIFFTAG_SAMPLESPERPIXEL) - count;
	reader->premultiplied = kinds[0] == EXTRASAMPLE_ASSOCALPHA;
	if (kinds[0] == EXTRASAMPLE_UNSPECIFIED) {
		reader->alpha = 0;
		return;
	}
	ours = calloc(count, sizeof(*ours));
	if (ours) {
		ours[0] = EXTRASAMPLE_ASSOCALPHA;
		tiff.TIFFSetField(reader->file, TIFFTAG_EXTRASAMPLES, count, ours);
	}
	free(ours);
}

static bool keeps_alpha(const struct tiff_reader *reader)
{
	const TIFFRGBAImage *image = &reader->image;

	if (reader->by_scanline)
		return image->bitspersample == 8 || image->bitspersample == 16;
	return image->photometric == PHOTOMETRIC_RGB ||
	       (image->photometric == PHOTOMETRIC_MINISBLACK && image->bitspersample == 8);
}

/* Returns the bytes that decoding takes. */
static uint64_t plan(struct tiff_reader *reader)
{
	const TIFFRGBAImage *image = &reader->image;
	bool tiled = tiff.TIFFIsTiled(reader->file);
	uint64_t block = tiled ? tiff.TIFFTileSize64(reader->file) : tiff.TIFFStripSize64(reader->file);
	uint16_t compression = short_field(reader, TIFFTAG_COMPRESSION);

	/* These decode a whole strip whatever is asked for, and YCbCr comes in blocks of rows. */
	reader->by_scanline = !tiled && image->isContig && image->photometric != PHOTOMETRIC_YCBCR &&
			      compression != COMPRESSION_WEBP && compression != COMPRESSION_LERC &&
			      compression != COMPRESSION_JBIG;
	reader->band = 1;
	if (reader->by_scanline)
		block = tiff.TIFFScanlineSize64(reader->file);
	else
		tiff.TIFFGetFieldDefaulted(reader->file,
					   tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP,
					   &reader->band);
	reader->band = MAX(MIN(reader->band, image->height), 1);

	/* The block as it is stored, decoded, and in the decoder's own buffer. */
	return 3 * MIN(block, UINT32_MAX) * (image->isContig ? 1 : image->samplesperpixel) +
	       (uint64_t)image->width * reader->band * CHANNELS;
}

static bool read_band(struct tiff_reader *reader, uint32_t y, uint32_t rows)
{
	TIFFRGBAImage *image = &reader->image;

	if (!reader->by_scanline) {
		image->row_offset = (int)y;
		return tiff.TIFFRGBAImageGet(image, reader->raster, image->width, rows);
	}
	if (tiff.TIFFReadScanline(reader->file, reader->scanline, y, 0) < 0)
		return false;
	image->put.contig(image, reader->raster, 0, y, image->width, 1, 0, 0, reader->scanline);
	return true;
}

/* libtiff drops the alpha of a palette, of CMYK and of 16-bit grey. */
static uint8_t alpha_at(const struct tiff_reader *reader, size_t x, uint32_t packed)
{
	size_t sample = x * reader->image.samplesperpixel + reader->alpha;
	uint16_t deep;

	if (!reader->alpha)
		return UINT8_MAX;
	if (!reader->by_scanline)
		return TIFFGetA(packed);
	if (reader->image.bitspersample == 8)
		return reader->scanline[sample];
	memcpy(&deep, reader->scanline + sample * sizeof(deep), sizeof(deep));
	return deep >> 8;
}

static const uint8_t *unpack_row(const struct tiff_reader *reader, uint32_t *row)
{
	for (size_t x = 0; x < reader->image.width; x++) {
		uint8_t pixel[CHANNELS] = {
			TIFFGetR(row[x]), TIFFGetG(row[x]), TIFFGetB(row[x]), alpha_at(reader, x, row[x])
		};

		if (reader->premultiplied)
			unpremultiply(pixel);
		memcpy(&row[x], pixel, sizeof(pixel));
	}
	return (const uint8_t *)row;
}

static int read_rows(struct tiff_reader *reader, struct scaler *scaler)
{
	const TIFFRGBAImage *image = &reader->image;

	reader->raster = calloc((size_t)image->width * reader->band, sizeof(*reader->raster));
	reader->scanline = calloc(reader->by_scanline ? tiff.TIFFScanlineSize64(reader->file) : 1, 1);
	if (!reader->raster || !reader->scanline)
		return source_no_memory(reader->src);

	*complaint = '\0';
	for (uint32_t y = 0; y < image->height; y += reader->band) {
		uint32_t rows = MIN(reader->band, image->height - y);

		if (!read_band(reader, y, rows) || *complaint)
			return damaged(reader);
		for (size_t n = 0; n < rows; n++)
			scaler_add_row(scaler, y + n,
				       unpack_row(reader, reader->raster + n * image->width));
	}
	return 0;
}

static int decode(struct tiff_reader *reader, struct picture_info *info, struct scaler *scaler)
{
	TIFFRGBAImage *image = &reader->image;
	uint64_t memory;
	int ret;

	info->width = image->width;
	info->height = image->height;
	if (image->orientation > ORIENTATION_TOPLEFT && image->orientation <= ORIENTATION_LEFTBOT)
		info->orientation = image->orientation;
	/* libtiff would mirror, but not turn. */
	image->req_orientation = image->orientation;
	ret = picture_begin(reader->src, info, scaler);
	if (ret)
		return ret;
	memory = plan(reader);
	if (reader->alpha && !keeps_alpha(reader))
		return unsupported(reader, "its transparency would be lost");
	ret = picture_afford(reader->src, info, memory);
	return ret || !scaler ? ret : read_rows(reader, scaler);
}

static int read_page(struct tiff_reader *reader, struct picture_info *info, struct scaler *scaler)
{
	char reason[REASON_SIZE] = "";
	int ret;

	if (is_thumbnail(reader))
		return unsupported(reader, "it starts with a thumbnail, as a camera's raw file does");
	if (short_field(reader, TIFFTAG_SAMPLEFORMAT) == SAMPLEFORMAT_INT)
		return unsupported(reader, "signed samples");
	find_alpha(reader);
	if (!tiff.TIFFRGBAImageOK(reader->file, reason) ||
	    !tiff.TIFFRGBAImageBegin(&reader->image, reader->file, 1, reason))
		return unsupported(reader, reason);
	ret = decode(reader, info, scaler);
	tiff.TIFFRGBAImageEnd(&reader->image);
	return ret;
}

int read_tiff(const struct source *src, struct picture_info *info, struct scaler *scaler)
{
	struct tiff_reader reader = { .src = src };
	int ret = library_load(src, &tiff_library);

	if (ret)
		return ret;
	*complaint = '\0';
	tiff.TIFFSetErrorHandler(on_error);
	tiff.TIFFSetWarningHandler(on_warning);
	reader.file = tiff.TIFFClientOpen("TIFF", "r", &reader, on_read, on_write, on_seek, on_close,
					  on_size, on_map, NULL);
	if (!reader.file)
		return damaged(&reader);
	ret = read_page(&reader, info, scaler);
	tiff.TIFFClose(reader.file);
	free(reader.raster);
	free(reader.scanline);
	return ret;
}
#else
int read_tiff(const struct source *src, struct picture_info *info, struct scaler *scaler)
{
	(void)info, (void)scaler;
	return library_left_out(src, "libtiff");
}
#endif
