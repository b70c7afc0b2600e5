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

/* Strokes that go on from the row above vanish in the difference from it. */
static void png_filter_row(struct smartlcd_png *png, const u8 *row, const u8 *above, size_t len)
{
	const unsigned long tops = REPEAT_BYTE(0x80);
	u8 *out = png->row + 1;
	size_t i;

	if (!above || !png_gains_by_filter(row, above, len)) {
		memcpy(out, row, len);
		return;
	}

	png->row[0] = PNG_FILTER_UP;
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

/* Fill png->row. It may be filtered if @filter, which needs a row above. */
static size_t png_row(struct smartlcd_png *png, const struct smartlcd_frame *frame,
		      const u8 *pixel, size_t width, unsigned int colours, bool filter)
{
	size_t x, depth = png_depth(colours);
	size_t len = colours ? DIV_ROUND_UP(width * depth, 8) : width * 3;
	u8 *out = png->row + 1;

	png->row[0] = PNG_FILTER_NONE;
	if (!colours && frame->format == SMARTLCD_RGB888) {
		png_filter_row(png, pixel, filter ? pixel - smartlcd_pitch(frame) : NULL, len);
		return 1 + len;
	}

	memset(out, 0, len);
	for (x = 0; x < width; x++, pixel += smartlcd_cpp(frame)) {
		u32 rgb = smartlcd_rgb(frame->format, pixel);

		if (colours)
			out[x * depth / 8] |= png_index(png, colours, rgb)
					      << (8 - depth - x * depth % 8);
		else
			put_unaligned_be24(rgb, out + 3 * x);
	}
	return 1 + len;
}

/* Returns the compressed length, or 0 if it is more than @size. */
static size_t png_compress(struct smartlcd_png *png, const struct smartlcd_frame *frame,
			   struct smartlcd_rect *rect, unsigned int colours, u8 *out, size_t size)
{
	bool wide = !colours && frame->format == SMARTLCD_RGB888 && rect->w >= PNG_WIDE_PIXELS;
	int level = wide ? PNG_WIDE_LEVEL : PNG_LEVEL;
	z_stream *zlib = &png->zlib;
	unsigned int y;
	int status;

	status = zlib_deflateInit2(zlib, level, Z_DEFLATED, png->window_bits,
				   png_mem_level(png->window_bits), Z_DEFAULT_STRATEGY);
	if (status != Z_OK)
		return 0;

	zlib->next_out = out;
	zlib->avail_out = size;
	for (y = 0; y < rect->h && status == Z_OK && zlib->avail_out; y++) {
		if (png->enough && size - zlib->avail_out >= png->enough)
			rect->h = y + 1;
		zlib->next_in = png->row;
		zlib->avail_in = png_row(png, frame, smartlcd_pixel(frame, rect->x, rect->y + y),
					 rect->w, colours, wide && y);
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
