// SPDX-License-Identifier: GPL-2.0-only
/* The pixels of a BMP. libvips has no loader for it but ImageMagick, which takes any format. */
#include "image.h"

enum { RLE_END_OF_LINE, RLE_END_OF_PICTURE, RLE_MOVE };

struct reader {
	struct bmp bmp;
	size_t bands, at;
	/* Of run-length codes: the rows that a move still skips, and the column it leads to. */
	size_t skipped, x;
};

/* Set pixel @x from the @n-th palette index in @indices. */
static void set_indexed(const struct reader *reader, uint8_t *row, size_t x, const uint8_t *indices,
			size_t n)
{
	const struct bmp *bmp = &reader->bmp;
	size_t bit = n * bmp->bits;
	unsigned int index = indices[bit / 8] >> (8 - bmp->bits - bit % 8) & ((1 << bmp->bits) - 1);

	for (size_t c = RED; x < bmp->width && c < reader->bands; c++)
		row[x * reader->bands + c] = bmp->palette[index][c];
}

static uint8_t channel(uint32_t value, uint32_t mask)
{
	if (mask && mask >> __builtin_ctz(mask) == UINT8_MAX)
		return value >> __builtin_ctz(mask);
	return mask ? ((uint64_t)(value & mask) * UINT8_MAX + mask / 2) / mask : 0;
}

static const char *read_plain(void *state, uint8_t *row)
{
	struct reader *reader = state;
	const struct bmp *bmp = &reader->bmp;
	const uint8_t *in = bmp->src->data + reader->at;
	size_t width = bmp->width, bytes = bmp->bits / 8, bands = reader->bands;

	if (bmp->bits <= 8) {
		for (size_t x = 0; x < width; x++)
			set_indexed(reader, row, x, in, x);
	} else if (bytes == 3) {
		for (size_t i = 0; i < 3 * width; i += 3) {
			row[i + RED] = in[i + 2];
			row[i + GREEN] = in[i + 1];
			row[i + BLUE] = in[i];
		}
	} else {
		for (size_t x = 0; x < width; x++) {
			uint32_t value = bytes == 2 ? slcd_get_le(in + 2 * x, 2) : slcd_get_le(in + 4 * x, 4);

			for (size_t c = RED; c < bands; c++)
				*row++ = channel(value, bmp->masks[c]);
		}
	}
	source_advance(bmp->src, &reader->at, bmp_row_size(width, bmp->bits));
	return NULL;
}

/* Pixels that the codes skip stay transparent. */
static const char *read_runs(void *state, uint8_t *row)
{
	struct reader *reader = state;
	const struct bmp *bmp = &reader->bmp;

	memset(row, 0, bmp->width * reader->bands);
	while (!reader->skipped) {
		const uint8_t *code = bmp->src->data + reader->at;
		size_t left = bmp->src->size - reader->at, size = 2;

		if (left >= size && !code[0] && code[1] >= RLE_MOVE)
			size += code[1] == RLE_MOVE ? 2 :
						      howmany((size_t)code[1] * bmp->bits, 16) * 2;
		if (left < size)
			return "premature end";
		source_advance(bmp->src, &reader->at, size);
		if (code[0]) {
			for (unsigned int n = 0; n < code[0]; n++)
				set_indexed(reader, row, reader->x++, &code[1],
					    n % (8 / bmp->bits));
		} else if (code[1] < RLE_MOVE) {
			reader->x = 0;
			reader->skipped = code[1] == RLE_END_OF_LINE ? 1 : bmp->height;
		} else if (code[1] == RLE_MOVE) {
			reader->x += code[2];
			reader->skipped = code[3];
		} else {
			for (unsigned int n = 0; n < code[1]; n++)
				set_indexed(reader, row, reader->x++, code + 2, n);
		}
	}
	reader->skipped--;
	return NULL;
}

/*
 * The fourth byte of a plain 32-bit BMP is officially unused, yet many programs
 * keep alpha in it. It is taken as such unless it is zero throughout.
 */
static void find_alpha(struct bmp *bmp)
{
	size_t end = bmp->pixels + (size_t)bmp->width * bmp->height * CHANNELS;

	for (size_t at = bmp->pixels; at < end && !bmp->masks[ALPHA];
	     source_advance(bmp->src, &at, CHANNELS))
		if (bmp->src->data[at + ALPHA])
			bmp->masks[ALPHA] = 0xff000000;
}

int bmp_image(const struct source *src, VipsImage **image)
{
	struct reader reader = {};
	struct bmp *bmp = &reader.bmp;
	int ret = bmp_open(src, bmp);

	if (ret)
		return ret;
	/* The last row needs no padding. */
	if (!bmp_has_runs(bmp) && bmp->height &&
	    src->size - bmp->pixels < bmp_row_size(bmp->width, bmp->bits) * (bmp->height - 1) +
				      howmany((size_t)bmp->width * bmp->bits, 8))
		return source_cut_short(src);
	if (bmp->bits == 32 && bmp->compression == BI_RGB)
		find_alpha(bmp);
	reader.at = bmp->pixels;
	reader.bands = bmp_has_runs(bmp) || bmp->masks[ALPHA] ? CHANNELS : ALPHA;
	ret = image_from_rows(src, bmp->width, bmp->height, (int)reader.bands,
			      bmp_has_runs(bmp) ? read_runs : read_plain,
			      g_memdup2(&reader, sizeof(reader)), image);
	if (!bmp->top_down)
		vips_image_set_int(*image, IMAGE_UPSIDE_DOWN, 1);
	if (bmp->profile_size)
		vips_image_set_blob_copy(*image, VIPS_META_ICC_NAME, bmp->profile,
					 bmp->profile_size);
	return ret;
}
