// SPDX-License-Identifier: GPL-2.0-only
/* Windows and OS/2 bitmaps: palettes, bit fields, run lengths, either row order. */
#include <stdlib.h>
#include <string.h>

#include "convert/picture.h"

#define FILE_HEADER_SIZE	14
#define CORE_HEADER_SIZE	12
#define INFO_HEADER_SIZE	40
#define ALPHA_HEADER_SIZE	56
#define V5_HEADER_SIZE		124
#define PALETTE_SIZE		256
#define PIXELS_PER_METRE	2835

/* Offsets in the file. */
enum {
	AT_PIXELS = 10, AT_HEADER_SIZE = 14, AT_WIDTH = 18, AT_HEIGHT = 22, AT_BITS = 28,
	AT_COMPRESSION = 30, AT_COLOURS = 46, AT_MASKS = 54,
	AT_CORE_HEIGHT = 20, AT_CORE_BITS = 24,
};

enum { BI_RGB, BI_RLE8, BI_RLE4, BI_BITFIELDS, BI_ALPHABITFIELDS = 6 };
enum { RLE_END_OF_LINE, RLE_END_OF_PICTURE, RLE_MOVE };

struct bmp {
	const struct source *src;
	unsigned int header_size, width, height, bits, compression;
	bool top_down;
	size_t pixels;
	uint32_t masks[CHANNELS];
	unsigned int colours;
	uint8_t palette[PALETTE_SIZE][CHANNELS];

	struct scaler *scaler;
	uint8_t *row;
};

static size_t row_size(size_t width, unsigned int bits)
{
	return (width * bits + 31) / 32 * 4;
}

/* Two letters are too little to go by. */
bool bmp_recognise(const struct source *src)
{
	uint32_t size;

	if (src->size < AT_WIDTH || memcmp(src->data, "BM", 2) != 0)
		return false;
	size = get_le(src->data + AT_HEADER_SIZE, 4);
	return size == CORE_HEADER_SIZE || (size >= INFO_HEADER_SIZE && size <= V5_HEADER_SIZE);
}

static bool is_supported(const struct bmp *bmp)
{
	switch (bmp->compression) {
	case BI_RGB:
		return bmp->bits == 24 || (bmp->bits && bmp->bits <= 32 && powerof2(bmp->bits));
	case BI_RLE8:
		return bmp->bits == 8;
	case BI_RLE4:
		return bmp->bits == 4;
	case BI_BITFIELDS:
	case BI_ALPHABITFIELDS:
		return bmp->bits == 16 || bmp->bits == 32;
	default:
		return false;
	}
}

static int read_masks(struct bmp *bmp)
{
	static const uint32_t rgb555[CHANNELS] = { 0x7c00, 0x3e0, 0x1f };
	static const uint32_t rgb888[CHANNELS] = { 0xff0000, 0xff00, 0xff };
	bool alpha = bmp->compression == BI_ALPHABITFIELDS || bmp->header_size >= ALPHA_HEADER_SIZE;
	size_t count = alpha ? CHANNELS : ALPHA;

	if (bmp->compression == BI_RGB) {
		memcpy(bmp->masks, bmp->bits == 16 ? rgb555 : rgb888, sizeof(bmp->masks));
		return 0;
	}
	if (bmp->src->size < AT_MASKS + 4 * count)
		return source_cut_short(bmp->src);
	for (size_t c = 0; c < count; c++)
		bmp->masks[c] = get_le(bmp->src->data + AT_MASKS + 4 * c, 4);
	return 0;
}

/* Indices beyond the palette are black, as they are on Windows. */
static int read_palette(struct bmp *bmp)
{
	size_t entry = bmp->header_size == CORE_HEADER_SIZE ? 3 : 4;
	size_t at = FILE_HEADER_SIZE + bmp->header_size;

	if (!bmp->colours || bmp->colours > 1U << bmp->bits)
		bmp->colours = 1U << bmp->bits;
	bmp->colours = MIN(bmp->colours, (bmp->pixels - at) / entry);
	if (!bmp->colours)
		return source_fail(bmp->src, -EBADMSG, "the BMP has no palette");
	for (unsigned int i = 0; i < PALETTE_SIZE; i++, at += entry) {
		for (int c = RED; i < bmp->colours && c <= BLUE; c++)
			bmp->palette[i][c] = bmp->src->data[at + BLUE - c];
		bmp->palette[i][ALPHA] = UINT8_MAX;
	}
	return 0;
}

static int read_header(struct bmp *bmp)
{
	const uint8_t *data = bmp->src->data;

	bmp->pixels = get_le(data + AT_PIXELS, 4);
	bmp->header_size = get_le(data + AT_HEADER_SIZE, 4);
	if (bmp->src->size < MAX(FILE_HEADER_SIZE + bmp->header_size, bmp->pixels))
		return source_cut_short(bmp->src);
	if (bmp->pixels < FILE_HEADER_SIZE + bmp->header_size)
		return source_fail(bmp->src, -EBADMSG, "the BMP header is damaged");

	if (bmp->header_size == CORE_HEADER_SIZE) {
		bmp->width = get_le(data + AT_WIDTH, 2);
		bmp->height = get_le(data + AT_CORE_HEIGHT, 2);
		bmp->bits = get_le(data + AT_CORE_BITS, 2);
	} else {
		bmp->width = get_le(data + AT_WIDTH, 4);
		bmp->height = get_le(data + AT_HEIGHT, 4);
		bmp->top_down = bmp->height > INT32_MAX;
		if (bmp->top_down)
			bmp->height = -bmp->height;
		bmp->bits = get_le(data + AT_BITS, 2);
		bmp->compression = get_le(data + AT_COMPRESSION, 4);
		bmp->colours = get_le(data + AT_COLOURS, 4);
	}
	if (!is_supported(bmp))
		return source_fail(bmp->src, -EINVAL,
				   "cannot read a %u-bit BMP with compression %u; save it as PNG",
				   bmp->bits, bmp->compression);
	return bmp->bits <= 8 ? read_palette(bmp) : read_masks(bmp);
}

static bool is_run_length_coded(const struct bmp *bmp)
{
	return bmp->compression == BI_RLE8 || bmp->compression == BI_RLE4;
}

static void describe(const struct bmp *bmp, struct picture_info *info)
{
	info->width = bmp->width;
	info->height = bmp->height;
	info->true_colour = bmp->bits == 24;
	info->grey_ramp = bmp->bits == 8;
	for (unsigned int i = 0; info->grey_ramp && i < bmp->colours; i++)
		info->grey_ramp = get_le(bmp->palette[i], 3) == i * 0x010101;
	if (is_run_length_coded(bmp))
		info->oddity = "run-length coded";
	else if (bmp->top_down)
		info->oddity = "stored top-down";
	else if (bmp->header_size == CORE_HEADER_SIZE)
		info->oddity = "in the OS/2 format";
}

static void emit_row(struct bmp *bmp, unsigned int y)
{
	scaler_add_row(bmp->scaler, bmp->top_down ? y : bmp->height - 1 - y, bmp->row);
	memset(bmp->row, 0, (size_t)bmp->width * CHANNELS);
}

/* Set pixel @x from the @n-th palette index in @indices. */
static void set_indexed(struct bmp *bmp, size_t x, const uint8_t *indices, size_t n)
{
	size_t bit = n * bmp->bits;
	unsigned int index = indices[bit / 8] >> (8 - bmp->bits - bit % 8) & ((1 << bmp->bits) - 1);

	if (x < bmp->width)
		memcpy(bmp->row + x * CHANNELS, bmp->palette[index], CHANNELS);
}

static void set_direct(struct bmp *bmp, size_t x, uint32_t value)
{
	for (int c = RED; c <= ALPHA; c++) {
		uint32_t mask = bmp->masks[c];
		uint8_t *channel = bmp->row + x * CHANNELS + c;

		if (!mask)
			*channel = c == ALPHA ? UINT8_MAX : 0;
		else if (mask >> __builtin_ctz(mask) == UINT8_MAX)
			*channel = value >> __builtin_ctz(mask);
		else
			*channel = ((uint64_t)(value & mask) * UINT8_MAX + mask / 2) / mask;
	}
}

/*
 * The fourth byte of a plain 32-bit BMP is officially unused, yet many programs
 * keep alpha in it. It is taken as such unless it is zero throughout.
 */
static void find_alpha(struct bmp *bmp)
{
	const uint8_t *pixels = bmp->src->data + bmp->pixels;

	if (bmp->bits != 32 || bmp->compression != BI_RGB)
		return;
	for (size_t i = 0; i < (size_t)bmp->width * bmp->height && !bmp->masks[ALPHA]; i++) {
		if (pixels[i * 4 + 3])
			bmp->masks[ALPHA] = 0xff000000;
		if (i % PICTURE_RELEASE_PIXELS == 0)
			source_release_pages(bmp->src);
	}
}

static int read_rows(struct bmp *bmp)
{
	size_t stride = row_size(bmp->width, bmp->bits), bytes = bmp->bits / 8;
	size_t last_row = howmany((size_t)bmp->width * bmp->bits, 8);

	if (bmp->src->size - bmp->pixels < stride * (bmp->height - 1) + last_row)
		return source_cut_short(bmp->src);
	find_alpha(bmp);
	for (unsigned int y = 0; y < bmp->height; y++) {
		const uint8_t *in = bmp->src->data + bmp->pixels + y * stride;

		for (size_t x = 0; x < bmp->width; x++) {
			if (bmp->bits <= 8)
				set_indexed(bmp, x, in, x);
			else
				set_direct(bmp, x, get_le(in + x * bytes, bytes));
		}
		emit_row(bmp, y);
	}
	return 0;
}

/* Pixels that the codes skip stay transparent. */
static int read_runs(struct bmp *bmp)
{
	const uint8_t *in = bmp->src->data + bmp->pixels, *end = bmp->src->data + bmp->src->size;
	unsigned int y = 0;
	size_t x = 0;

	while (y < bmp->height) {
		const uint8_t *code = in;

		if (end - in < 2)
			return source_cut_short(bmp->src);
		in += 2;
		if (code[0]) {
			for (unsigned int n = 0; n < code[0]; n++)
				set_indexed(bmp, x++, &code[1], n % (8 / bmp->bits));
		} else if (code[1] == RLE_END_OF_LINE) {
			emit_row(bmp, y++);
			x = 0;
		} else if (code[1] == RLE_END_OF_PICTURE) {
			emit_row(bmp, y);
			break;
		} else if (code[1] == RLE_MOVE) {
			if (end - in < 2)
				return source_cut_short(bmp->src);
			if (in[1])
				emit_row(bmp, y);
			x += *in++;
			y += *in++;
		} else {
			long padded = howmany((long)code[1] * bmp->bits, 16) * 2;

			if (end - in < padded)
				return source_cut_short(bmp->src);
			for (unsigned int n = 0; n < code[1]; n++)
				set_indexed(bmp, x++, in, n);
			in += padded;
		}
	}
	return 0;
}

int read_bmp(const struct source *src, struct picture_info *info, struct scaler *scaler)
{
	struct bmp bmp = { .src = src, .scaler = scaler };
	int ret = read_header(&bmp);

	if (ret)
		return ret;
	describe(&bmp, info);
	ret = picture_begin(src, info, scaler);
	if (ret || !scaler)
		return ret;

	bmp.row = calloc(bmp.width, CHANNELS);
	if (!bmp.row)
		return source_no_memory(src);
	ret = is_run_length_coded(&bmp) ? read_runs(&bmp) : read_rows(&bmp);
	free(bmp.row);
	return ret;
}

void write_bmp(FILE *out, const struct picture *picture, bool grey)
{
	unsigned int bytes = grey ? 1 : 3, colours = grey ? PALETTE_SIZE : 0;
	unsigned int stride = row_size(picture->width, 8 * bytes);
	unsigned int pixels = FILE_HEADER_SIZE + INFO_HEADER_SIZE + 4 * colours;
	const uint32_t header[] = {
		pixels + stride * picture->height, 0, pixels,
		INFO_HEADER_SIZE, picture->width, picture->height,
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
