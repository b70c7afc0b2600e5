// SPDX-License-Identifier: GPL-2.0-only
/* The first frame of a GIF, through giflib. */
#include <stdlib.h>
#include <string.h>

#include "convert/picture.h"
#include "library.h"

#ifdef HAVE_GIF
#include <gif_lib.h>

#define FUNCTIONS(X) X(DGifOpen) X(DGifCloseFile) X(DGifGetRecordType) X(DGifGetExtension) \
	X(DGifGetExtensionNext) X(DGifExtensionToGCB) X(DGifGetImageDesc) X(DGifGetLine) \
	X(GifErrorString)
OPTIONAL_LIBRARY(gif, "libgif.so.7", FUNCTIONS);

struct gif_reader {
	const struct source *src;
	size_t at;
	bool hit_end;
	GifFileType *file;
	GraphicsControlBlock control;
};

static int on_read(GifFileType *file, GifByteType *data, int size)
{
	struct gif_reader *reader = file->UserData;

	reader->hit_end |= (size_t)size > reader->src->size - reader->at;
	if (reader->hit_end)
		return 0;
	memcpy(data, reader->src->data + reader->at, size);
	reader->at += size;
	return size;
}

static int damaged(const struct gif_reader *reader, int code)
{
	if (reader->hit_end)
		return source_cut_short(reader->src);
	return source_damaged(reader->src, gif.GifErrorString(code) ?: "no picture");
}

static bool read_extension(struct gif_reader *reader)
{
	GifByteType *block;
	int code;

	if (!gif.DGifGetExtension(reader->file, &code, &block))
		return false;
	if (block && code == GRAPHICS_EXT_FUNC_CODE)
		gif.DGifExtensionToGCB(block[0], block + 1, &reader->control);
	while (block)
		if (!gif.DGifGetExtensionNext(reader->file, &block))
			return false;
	return true;
}

static bool find_first_frame(struct gif_reader *reader)
{
	GifRecordType type;

	do {
		if (!gif.DGifGetRecordType(reader->file, &type))
			return false;
	} while (type == EXTENSION_RECORD_TYPE && read_extension(reader));
	return type == IMAGE_DESC_RECORD_TYPE && gif.DGifGetImageDesc(reader->file);
}

/* Where the @n-th stored row belongs. */
static int row_of(const GifImageDesc *frame, int n)
{
	static const struct { int first, step; } passes[] = { { 0, 8 }, { 4, 8 }, { 2, 4 }, { 1, 2 } };

	for (size_t i = 0; frame->Interlace && i < ARRAY_SIZE(passes); i++) {
		int rows = (frame->Height - passes[i].first + passes[i].step - 1) / passes[i].step;

		if (n < rows)
			return passes[i].first + n * passes[i].step;
		n -= rows;
	}
	return n;
}

/* What the frame leaves uncovered is transparent, as in a browser. */
static int read_rows(const struct gif_reader *reader, struct scaler *scaler, uint8_t *indices,
		     uint8_t *row)
{
	const GifImageDesc *frame = &reader->file->Image;
	const ColorMapObject *palette = frame->ColorMap ?: reader->file->SColorMap;

	if (!palette)
		return source_damaged(reader->src, "no palette");
	for (int n = 0; n < frame->Height; n++) {
		uint8_t *pixel = row + (size_t)frame->Left * CHANNELS;

		if (!gif.DGifGetLine(reader->file, indices, frame->Width))
			return damaged(reader, reader->file->Error);
		for (int x = 0; x < frame->Width; x++, pixel += CHANNELS) {
			GifColorType colour = {};

			if (indices[x] < palette->ColorCount)
				colour = palette->Colors[indices[x]];
			pixel[RED] = colour.Red;
			pixel[GREEN] = colour.Green;
			pixel[BLUE] = colour.Blue;
			pixel[ALPHA] = indices[x] == reader->control.TransparentColor ? 0 : UINT8_MAX;
		}
		scaler_add_row(scaler, frame->Top + row_of(frame, n), row);
	}
	return 0;
}

static int decode(struct gif_reader *reader, struct picture_info *info, struct scaler *scaler)
{
	const GifImageDesc *frame = &reader->file->Image;
	uint8_t *rows;
	int ret;

	if (!find_first_frame(reader))
		return damaged(reader, reader->file->Error);
	info->width = MAX(reader->file->SWidth, frame->Left + frame->Width);
	info->height = MAX(reader->file->SHeight, frame->Top + frame->Height);
	ret = picture_begin(reader->src, info, scaler);
	if (ret || !scaler)
		return ret;

	rows = calloc(info->width, 1 + CHANNELS);
	if (!rows)
		return source_no_memory(reader->src);
	ret = read_rows(reader, scaler, rows, rows + info->width);
	free(rows);
	return ret;
}

int read_gif(const struct source *src, struct picture_info *info, struct scaler *scaler)
{
	struct gif_reader reader = { .src = src, .control.TransparentColor = NO_TRANSPARENT_COLOR };
	int ret = library_load(src, &gif_library), code;

	if (ret)
		return ret;
	reader.file = gif.DGifOpen(&reader, on_read, &code);
	if (!reader.file)
		return damaged(&reader, code);
	ret = decode(&reader, info, scaler);
	gif.DGifCloseFile(reader.file, &code);
	return ret;
}
#else
int read_gif(const struct source *src, struct picture_info *info, struct scaler *scaler)
{
	(void)info, (void)scaler;
	return library_left_out(src, "giflib");
}
#endif
