// SPDX-License-Identifier: GPL-2.0-only
/* The header of a Windows or OS/2 bitmap. */
#include "media/headers.h"

#define CORE_HEADER_SIZE	12
#define ALPHA_HEADER_SIZE	56
#define V5_HEADER_SIZE		124

/* Offsets in the file. */
enum {
	AT_PIXELS = 10, AT_HEADER_SIZE = 14, AT_WIDTH = 18, AT_HEIGHT = 22, AT_BITS = 28,
	AT_COMPRESSION = 30, AT_COLOURS = 46, AT_MASKS = 54, AT_COLOUR_SPACE = 70,
	AT_PROFILE = 126, AT_PROFILE_SIZE = 130,
	AT_CORE_HEIGHT = 20, AT_CORE_BITS = 24,
};

/* Two letters are too little to go by. */
bool bmp_recognise(const struct source *src)
{
	uint32_t size;

	if (src->size < AT_WIDTH || memcmp(src->data, "BM", 2) != 0)
		return false;
	size = slcd_get_le(src->data + AT_HEADER_SIZE, 4);
	return size == CORE_HEADER_SIZE || (size >= BMP_INFO_HEADER && size <= V5_HEADER_SIZE);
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
		bmp->masks[c] = slcd_get_le(bmp->src->data + AT_MASKS + 4 * c, 4);
	return 0;
}

/* Indices beyond the palette are black, as they are on Windows. */
static int read_palette(struct bmp *bmp)
{
	size_t entry = bmp->header_size == CORE_HEADER_SIZE ? 3 : 4;
	size_t at = BMP_FILE_HEADER + bmp->header_size;

	if (!bmp->colours || bmp->colours > 1U << bmp->bits)
		bmp->colours = 1U << bmp->bits;
	bmp->colours = MIN(bmp->colours, (bmp->pixels - at) / entry);
	if (!bmp->colours)
		return source_fail(bmp->src, -EBADMSG, "the BMP has no palette");
	for (unsigned int i = 0; i < BMP_COLOURS; i++, at += entry) {
		for (int c = RED; i < bmp->colours && c <= BLUE; c++)
			bmp->palette[i][c] = bmp->src->data[at + BLUE - c];
		bmp->palette[i][ALPHA] = UINT8_MAX;
	}
	return 0;
}

static void find_profile(struct bmp *bmp)
{
	const struct source *src = bmp->src;
	uint64_t at = BMP_FILE_HEADER + (uint64_t)slcd_get_le(src->data + AT_PROFILE, 4);
	size_t size = slcd_get_le(src->data + AT_PROFILE_SIZE, 4);

	if (source_has(src, AT_COLOUR_SPACE, "DEBM") && at + size <= src->size) {
		bmp->profile = src->data + at;
		bmp->profile_size = size;
	}
}

int bmp_open(const struct source *src, struct bmp *bmp)
{
	const uint8_t *data = src->data;

	*bmp = (struct bmp){ .src = src, .pixels = slcd_get_le(data + AT_PIXELS, 4) };
	bmp->header_size = slcd_get_le(data + AT_HEADER_SIZE, 4);
	if (bmp->src->size < MAX(BMP_FILE_HEADER + bmp->header_size, bmp->pixels))
		return source_cut_short(bmp->src);
	if (bmp->pixels < BMP_FILE_HEADER + bmp->header_size)
		return source_fail(bmp->src, -EBADMSG, "the BMP header is damaged");

	if (bmp->header_size == CORE_HEADER_SIZE) {
		bmp->width = slcd_get_le(data + AT_WIDTH, 2);
		bmp->height = slcd_get_le(data + AT_CORE_HEIGHT, 2);
		bmp->bits = slcd_get_le(data + AT_CORE_BITS, 2);
	} else {
		bmp->width = slcd_get_le(data + AT_WIDTH, 4);
		bmp->height = slcd_get_le(data + AT_HEIGHT, 4);
		bmp->top_down = bmp->height > INT32_MAX;
		if (bmp->top_down)
			bmp->height = -bmp->height;
		bmp->bits = slcd_get_le(data + AT_BITS, 2);
		bmp->compression = slcd_get_le(data + AT_COMPRESSION, 4);
		bmp->colours = slcd_get_le(data + AT_COLOURS, 4);
	}
	if (bmp->header_size == V5_HEADER_SIZE)
		find_profile(bmp);
	if (!is_supported(bmp))
		return source_fail(bmp->src, -EINVAL,
				   "cannot read a %u-bit BMP with compression %u; save it as PNG",
				   bmp->bits, bmp->compression);
	return bmp->bits <= 8 ? read_palette(bmp) : read_masks(bmp);
}

int bmp_header(const struct source *src, struct picture_header *header)
{
	struct bmp bmp;
	int ret = bmp_open(src, &bmp);

	header->width = bmp.width;
	header->height = bmp.height;
	header->true_colour = bmp.bits == 24;
	header->grey_ramp = bmp.bits == 8;
	for (unsigned int i = 0; !ret && header->grey_ramp && i < bmp.colours; i++)
		header->grey_ramp = slcd_get_le(bmp.palette[i], 3) == i * 0x010101;
	if (bmp_has_runs(&bmp))
		header->oddity = "run-length coded";
	else if (bmp.top_down)
		header->oddity = "stored top-down";
	else if (bmp.header_size == CORE_HEADER_SIZE)
		header->oddity = "in the OS/2 format";
	return ret;
}
