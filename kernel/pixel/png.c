// SPDX-License-Identifier: GPL-2.0-only
/* A part of a colour frame as a PNG file, for modules that decode them. */
#include <linux/crc32.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include <smartlcd/compat.h>
#include <smartlcd/pixel.h>

#define PNG_TRUECOLOUR		2
#define PNG_INDEXED		3
#define PNG_FILTER_NONE		0
#define PNG_FILTER_UP		2
#define PNG_FILTER_PAETH	4
#define PNG_IHDR_SIZE		13
/* A chunk has its length and type in front, and a CRC behind. */
#define PNG_CHUNK_HEAD		8
#define PNG_CHUNK_SIZE(len)	(PNG_CHUNK_HEAD + (len) + 4)
/* The usual balance between time and size. */
#define PNG_LEVEL		6
/*
 * zlib looks for repeats by three bytes. That is one pixel of 24 bits, and text has few kinds
 * of those, so the usual level spends twice the time in searching. In wide rows a filter makes
 * up for the lower one. In narrow rows it would only hide the repeats of whole letters.
 */
#define PNG_WIDE_LEVEL		5
#define PNG_WIDE_PIXELS		128
/* In a photograph, one pixel in so many differs from the last, and by no more than this. */
#define PNG_GRAIN_SHARE		6
#define PNG_GRAIN_STEP		32
#define PNG_SAMPLED_PIXELS	4UL

static const u8 png_signature[] = { 0x89, 'P', 'N', 'G', '\r', '\n', 0x1a, '\n' };

/* A hash table in proportion to the window: it is cleared for every file. */
static int png_mem_level(int window_bits)
{
	return window_bits - 8;
}

size_t smartlcd_png_workspace(int window_bits)
{
	return zlib_deflate_workspacesize(window_bits, png_mem_level(window_bits));
}

/* Put the frame around @len bytes that are already in place. Returns the chunk's end. */
static u8 *png_chunk(u8 *chunk, const char *type, size_t len)
{
	put_unaligned_be32(len, chunk);
	memcpy(chunk + 4, type, 4);
	put_unaligned_be32(~crc32_le(~0U, chunk + 4, len + 4), chunk + PNG_CHUNK_HEAD + len);
	return chunk + PNG_CHUNK_SIZE(len);
}

static unsigned int png_index(const struct smartlcd_png *png, unsigned int count, u32 rgb)
{
	unsigned int i;

	for (i = 0; i < count && png->colours[i] != rgb; i++)
		;
	return i;
}

/* Returns the number of colours, or 0 if there are too many. */
static unsigned int png_find_palette(struct smartlcd_png *png, const struct smartlcd_frame *frame,
				     const struct smartlcd_rect *rect)
{
	unsigned int x, y, count = 0;

	for (y = rect->y; y < rect->y + rect->h; y++) {
		for (x = rect->x; x < rect->x + rect->w; x++) {
			u32 rgb = smartlcd_rgb(frame->format, smartlcd_pixel(frame, x, y));

			if (png_index(png, count, rgb) < count)
				continue;
			if (count == ARRAY_SIZE(png->colours))
				return 0;
			png->colours[count++] = rgb;
		}
	}
	return count;
}

static unsigned int png_depth(unsigned int colours)
{
	if (!colours)
		return 8;
	if (colours <= 2)
		return 1;
	return colours <= 4 ? 2 : 4;
}

/* Green is enough to count a row's edges by. */
static bool png_gains_by_filter(const u8 *row, const u8 *above, size_t len)
{
	unsigned int edges = 0, filtered_edges = 0, new_shades = 0;
	u8 darkest = row[1], lightest = row[1];
	size_t i;

	for (i = 1; i < len; i += 3) {
		darkest = min(darkest, row[i]);
		lightest = max(lightest, row[i]);
	}
	for (i = 4; i < len; i += 3) {
		edges += row[i] != row[i - 3];
		filtered_edges += (u8)(row[i] - above[i]) != (u8)(row[i - 3] - above[i - 3]);
		new_shades += (row[i] != darkest) & (row[i] != lightest);
	}
	/* The differences of smoothed text take more values than the text itself. */
	return filtered_edges < edges && new_shades < edges / 2;
}

/* Smoothed text has small steps too, but more high ones. */
static bool png_is_grainy(const u8 *row, size_t len)
{
	size_t i, count = 0, small = 0, high = 0;

	for (i = 4; i < len; i += 3 * PNG_SAMPLED_PIXELS, count++) {
		int step = abs(row[i] - row[i - 3]);

		small += step && step <= PNG_GRAIN_STEP;
		high += step > PNG_GRAIN_STEP;
	}
	return PNG_GRAIN_SHARE * small > count && small > high;
}

/* Whichever of the three neighbours is nearest to where they point. */
static u8 png_paeth(int left, int above, int corner)
{
	int to_left = abs(above - corner), to_above = abs(left - corner);
	int to_corner = abs(left + above - 2 * corner);

	if (to_left <= to_above && to_left <= to_corner)
		return left;
	return to_above <= to_corner ? above : corner;
}

/* A photograph repeats nothing, but its pixels follow closely from their neighbours. */
static void png_filter_paeth(u8 *out, const u8 *row, const u8 *above, size_t len)
{
	size_t i;

	for (i = 0; i < 3; i++)
		out[i] = row[i] - (above ? above[i] : 0);
	for (; i < len; i++)
		out[i] = row[i] - (above ? png_paeth(row[i - 3], above[i], above[i - 3]) :
					   row[i - 3]);
}

/* Strokes that go on from the row above vanish in the difference from it. */
static void png_filter_up(u8 *out, const u8 *row, const u8 *above, size_t len)
{
	const unsigned long tops = REPEAT_BYTE(0x80);
	size_t i;

	/* A word at a time, with no borrow from one byte to the next. */
	for (i = 0; i + sizeof(long) <= len; i += sizeof(long)) {
		unsigned long a, b;

		memcpy(&a, row + i, sizeof(a));
		memcpy(&b, above + i, sizeof(b));
		a = ((a | tops) - (b & ~tops)) ^ ((a ^ ~b) & tops);
		memcpy(out + i, &a, sizeof(a));
	}
	for (; i < len; i++)
		out[i] = row[i] - above[i];
}

/* The @y'th row of @rect as RGB888. It stays valid until the next but one is asked for. */
static const u8 *png_widen(struct smartlcd_png *png, const struct smartlcd_frame *frame,
			   const struct smartlcd_rect *rect, unsigned int y)
{
	const u8 *row = smartlcd_pixel(frame, rect->x, rect->y + y);

	if (frame->format == SMARTLCD_RGB888)
		return row;
	smartlcd_to_rgb888(frame->format, png->widened[y % 2], row, rect->w);
	return png->widened[y % 2];
}

/* Fill png->row with the @y'th of @rect. Returns its length. */
static size_t png_truecolour_row(struct smartlcd_png *png, const struct smartlcd_frame *frame,
				 const struct smartlcd_rect *rect, unsigned int y)
{
	const u8 *above = y ? png_widen(png, frame, rect, y - 1) : NULL;
	const u8 *row = png_widen(png, frame, rect, y);
	size_t len = 3UL * rect->w;

	if (png_is_grainy(row, len)) {
		png->row[0] = PNG_FILTER_PAETH;
		png_filter_paeth(png->row + 1, row, above, len);
	} else if (above && rect->w >= PNG_WIDE_PIXELS && png_gains_by_filter(row, above, len)) {
		png->row[0] = PNG_FILTER_UP;
		png_filter_up(png->row + 1, row, above, len);
	} else {
		png->row[0] = PNG_FILTER_NONE;
		memcpy(png->row + 1, row, len);
	}
	return 1 + len;
}

static size_t png_indexed_row(struct smartlcd_png *png, const struct smartlcd_frame *frame,
			      const struct smartlcd_rect *rect, unsigned int y,
			      unsigned int colours)
{
	size_t x, depth = png_depth(colours), len = DIV_ROUND_UP(rect->w * depth, 8);
	const u8 *pixel = smartlcd_pixel(frame, rect->x, rect->y + y);
	u8 *out = png->row + 1;

	png->row[0] = PNG_FILTER_NONE;
	memset(out, 0, len);
	for (x = 0; x < rect->w; x++, pixel += smartlcd_cpp(frame))
		out[x * depth / 8] |= png_index(png, colours, smartlcd_rgb(frame->format, pixel))
				      << (8 - depth - x * depth % 8);
	return 1 + len;
}

/* Returns the compressed length, or 0 if it is more than @size. */
static size_t png_compress(struct smartlcd_png *png, const struct smartlcd_frame *frame,
			   struct smartlcd_rect *rect, unsigned int colours, u8 *out, size_t size)
{
	int level = PNG_LEVEL, strategy = Z_DEFAULT_STRATEGY, status;
	z_stream *zlib = &png->zlib;
	unsigned int y;

	/* In a photograph, short repeats are chance, and cost more than they save. */
	if (!colours && png_is_grainy(png_widen(png, frame, rect, 0), 3UL * rect->w))
		strategy = Z_FILTERED;
	else if (!colours && rect->w >= PNG_WIDE_PIXELS)
		level = PNG_WIDE_LEVEL;

	status = zlib_deflateInit2(zlib, level, Z_DEFLATED, png->window_bits,
				   png_mem_level(png->window_bits), strategy);
	if (status != Z_OK)
		return 0;

	zlib->next_out = out;
	zlib->avail_out = size;
	for (y = 0; y < rect->h && status == Z_OK && zlib->avail_out; y++) {
		if (png->enough && size - zlib->avail_out >= png->enough)
			rect->h = y + 1;
		zlib->next_in = png->row;
		zlib->avail_in = colours ? png_indexed_row(png, frame, rect, y, colours) :
					   png_truecolour_row(png, frame, rect, y);
		status = zlib_deflate(zlib, y + 1 == rect->h ? Z_FINISH : Z_NO_FLUSH);
	}
	size -= zlib->avail_out;
	zlib_deflateEnd(zlib);
	return status == Z_STREAM_END ? size : 0;
}

/**
 * smartlcd_png_encode() - make a PNG file
 * @png: the encoder
 * @frame: in RGB565 or RGB888
 * @rect: the part to encode; its height is cut if &smartlcd_png.enough is reached
 * @palette: the reader takes indexed colour as well as 24-bit
 * @out: gets the file
 * @size: room at @out
 *
 * Return: the length of the file, or 0 if it does not fit.
 */
size_t smartlcd_png_encode(struct smartlcd_png *png, const struct smartlcd_frame *frame,
			   struct smartlcd_rect *rect, bool palette, u8 *out, size_t size)
{
	size_t i, len, colours = palette ? png_find_palette(png, frame, rect) : 0;
	size_t framing = sizeof(png_signature) + PNG_CHUNK_SIZE(PNG_IHDR_SIZE) +
			 (colours ? PNG_CHUNK_SIZE(3 * colours) : 0) +
			 PNG_CHUNK_SIZE(0) + PNG_CHUNK_SIZE(0);
	u8 *chunk, *body;

	if (size <= framing)
		return 0;

	/* The pixels come first, since they decide the height. */
	chunk = out + framing - PNG_CHUNK_SIZE(0) - PNG_CHUNK_SIZE(0);
	len = png_compress(png, frame, rect, colours, chunk + PNG_CHUNK_HEAD, size - framing);
	if (!len)
		return 0;
	png_chunk(png_chunk(chunk, "IDAT", len), "IEND", 0);

	memcpy(out, png_signature, sizeof(png_signature));
	chunk = out + sizeof(png_signature);

	body = chunk + PNG_CHUNK_HEAD;
	memset(body, 0, PNG_IHDR_SIZE);
	put_unaligned_be32(rect->w, body);
	put_unaligned_be32(rect->h, body + 4);
	body[8] = png_depth(colours);
	body[9] = colours ? PNG_INDEXED : PNG_TRUECOLOUR;
	chunk = png_chunk(chunk, "IHDR", PNG_IHDR_SIZE);

	if (colours) {
		for (i = 0; i < colours; i++)
			put_unaligned_be24(png->colours[i], chunk + PNG_CHUNK_HEAD + 3 * i);
		png_chunk(chunk, "PLTE", 3 * colours);
	}
	return framing + len;
}
