/* SPDX-License-Identifier: GPL-2.0-only */
/* Plain functions on pictures. They neither sleep nor allocate. */
#ifndef SMARTLCD_PIXEL_H
#define SMARTLCD_PIXEL_H

#include <linux/bitops.h>
#include <linux/minmax.h>
#include <linux/types.h>
#include <linux/zlib.h>

#define SMARTLCD_MAX_WIDTH	1024

/* In every format, zero bytes are an undriven pixel. */
enum smartlcd_format {
	SMARTLCD_MONO,		/* a byte: 0x00 or 0xff */
	SMARTLCD_GREY4,		/* a byte: the level in its high nibble */
	SMARTLCD_RGB565,	/* two bytes, little-endian */
	SMARTLCD_RGB888,	/* three bytes: red, green, blue */
};

struct smartlcd_frame {
	u8 *pixels;
	enum smartlcd_format format;
	unsigned int width, height;
};

struct smartlcd_rect {
	u16 x, y, w, h;
};

/* A rectangle of no width is none. */
static inline struct smartlcd_rect smartlcd_rect_union(struct smartlcd_rect a,
						       struct smartlcd_rect b)
{
	u16 x = min(a.x, b.x), y = min(a.y, b.y);

	if (!a.w || !b.w)
		return a.w ? a : b;
	return (struct smartlcd_rect){
		x, y, max(a.x + a.w, b.x + b.w) - x, max(a.y + a.h, b.y + b.h) - y
	};
}

static inline unsigned int smartlcd_cpp(const struct smartlcd_frame *frame)
{
	if (frame->format == SMARTLCD_RGB888)
		return 3;
	return frame->format == SMARTLCD_RGB565 ? 2 : 1;
}

static inline size_t smartlcd_pitch(const struct smartlcd_frame *frame)
{
	return (size_t)frame->width * smartlcd_cpp(frame);
}

static inline u8 *smartlcd_pixel(const struct smartlcd_frame *frame, unsigned int x,
				 unsigned int y)
{
	return frame->pixels + y * smartlcd_pitch(frame) + (size_t)x * smartlcd_cpp(frame);
}

/* BT.601 weights that add up to 256, so that a grey keeps its value. */
static inline u8 smartlcd_luma(u8 red, u8 green, u8 blue)
{
	return (77 * red + 150 * green + 29 * blue) >> 8;
}

/* Repeating the top bits gives a value that rounds and truncates to the same code. */
static inline u32 smartlcd_expand_rgb565(u32 pixel)
{
	u32 r = pixel >> 11, g = (pixel >> 5) & 0x3f, b = pixel & 0x1f;

	return (r << 3 | r >> 2) << 16 | (g << 2 | g >> 4) << 8 | b << 3 | b >> 2;
}

/* A pixel of a colour frame as 0xRRGGBB. */
static inline u32 smartlcd_rgb(enum smartlcd_format format, const u8 *pixel)
{
	if (format == SMARTLCD_RGB565)
		return smartlcd_expand_rgb565(pixel[1] << 8 | pixel[0]);
	return pixel[0] << 16 | pixel[1] << 8 | pixel[2];
}

/* convert.c */
void smartlcd_from_xrgb8888(enum smartlcd_format format, u8 *to, const u8 *from, size_t count);
void smartlcd_from_rgb565(enum smartlcd_format format, u8 *to, const u8 *from, size_t count);
void smartlcd_finish_row(const struct smartlcd_frame *to, const struct smartlcd_frame *from,
			 unsigned int y, bool invert, bool dither);
void smartlcd_to_rgb888(enum smartlcd_format format, u8 *to, const u8 *from, size_t count);
bool smartlcd_is_flat(const struct smartlcd_frame *frame, const struct smartlcd_rect *rect);
size_t smartlcd_count_novel(const struct smartlcd_frame *frame, const struct smartlcd_rect *rect);

/* rotate.c */

#define SMARTLCD_ROTATIONS		4
#define SMARTLCD_RIGHT_ANGLE	90

static inline bool smartlcd_is_sideways(unsigned int quarters)
{
	return quarters % 2;
}

struct smartlcd_rect smartlcd_rotate_rect(const struct smartlcd_frame *glass, unsigned int quarters,
					  const struct smartlcd_rect *rect);
void smartlcd_rotate_row(const struct smartlcd_frame *glass, unsigned int quarters, unsigned int x,
			 unsigned int y, const u8 *pixels, unsigned int count);
void smartlcd_rotate_half(const struct smartlcd_frame *glass);

/* diff.c */

/**
 * struct smartlcd_diff - which pixels changed
 * @map: a bit for each, in smartlcd_diff_size() bytes that the caller provides
 * @stride: longs in each of its rows
 * @area: the part of it that is valid
 */
struct smartlcd_diff {
	unsigned long *map;
	unsigned int stride;
	struct smartlcd_rect area;
};

static inline size_t smartlcd_diff_size(unsigned int width, unsigned int height)
{
	return BITS_TO_LONGS(width) * sizeof(long) * height;
}

static inline unsigned long *smartlcd_diff_row(const struct smartlcd_diff *diff, unsigned int y)
{
	return diff->map + (size_t)y * diff->stride;
}

typedef int (*smartlcd_rect_fn)(void *context, const struct smartlcd_rect *rect);

bool smartlcd_diff_compare(struct smartlcd_diff *diff, const struct smartlcd_frame *next,
			   const struct smartlcd_frame *shown, unsigned int y1, unsigned int y2,
			   unsigned int align);
bool smartlcd_diff_compare_row(unsigned long *map, const struct smartlcd_frame *frame,
			       unsigned int y, const u8 *other, unsigned int align);
void smartlcd_diff_empty(struct smartlcd_diff *diff, unsigned int width, unsigned int height);
void smartlcd_diff_set(struct smartlcd_diff *diff, const struct smartlcd_rect *rect);
void smartlcd_diff_clear(struct smartlcd_diff *diff, const struct smartlcd_rect *rect);
void smartlcd_diff_copy(struct smartlcd_diff *to, const struct smartlcd_diff *from);
int smartlcd_diff_cover(const struct smartlcd_diff *diff, unsigned int overhead,
			smartlcd_rect_fn emit, void *context);
int smartlcd_diff_cover_around(const struct smartlcd_diff *diff, const struct smartlcd_diff *holes,
			       unsigned int overhead, smartlcd_rect_fn emit, void *context);

/* sweep.c */

/* A change is small up to one part in so many of the screen. */
#define SMARTLCD_SMALL_SHARE	8

/**
 * struct smartlcd_sweep - one pass over the wrong pixels of the glass
 * @owed: those that it has still to draw
 * @fresh: small changes that have been made since it started
 * @align: as for smartlcd_diff_compare()
 * @overhead: as for smartlcd_diff_cover()
 * @blind: what the glass shows at the pixels in @owed is not known
 */
struct smartlcd_sweep {
	struct smartlcd_diff owed, fresh;
	unsigned int align, overhead;
	bool blind;
};

void smartlcd_sweep_start(struct smartlcd_sweep *sweep, const struct smartlcd_frame *next,
			  const struct smartlcd_frame *shown, unsigned int y1, unsigned int y2);
void smartlcd_sweep_expect(struct smartlcd_sweep *sweep, const struct smartlcd_frame *next,
			   unsigned int y1, unsigned int y2);
void smartlcd_sweep_revise(struct smartlcd_sweep *sweep, const struct smartlcd_frame *next,
			   const struct smartlcd_frame *shown, unsigned int y, const u8 *before);
void smartlcd_sweep_select(struct smartlcd_sweep *sweep, const struct smartlcd_frame *next);
void smartlcd_sweep_drawn(struct smartlcd_sweep *sweep, const struct smartlcd_frame *next,
			  const struct smartlcd_frame *shown, const struct smartlcd_rect *rect);
unsigned int smartlcd_sweep_progress(const struct smartlcd_sweep *sweep);

/* scroll.c */

/**
 * struct smartlcd_scroll - a move of whole lines, which are rows or columns
 * @from: the first line that moves
 * @to: where it is to appear
 * @lines: how many move
 * @sideways: they are columns
 * @y1: the first row of those columns
 * @y2: the row after their last
 */
struct smartlcd_scroll {
	unsigned int from, to, lines;
	bool sideways;
	unsigned int y1, y2;
};

/* What the search for a scroll needs for its work, for each line. */
struct smartlcd_row_hash {
	u32 next, shown;
};

bool smartlcd_find_scroll(struct smartlcd_scroll *scroll, struct smartlcd_row_hash *hashes,
			  const struct smartlcd_frame *next, const struct smartlcd_frame *shown,
			  unsigned int y1, unsigned int y2);
bool smartlcd_find_sideways_scroll(struct smartlcd_scroll *scroll, struct smartlcd_row_hash *hashes,
				   const struct smartlcd_frame *next,
				   const struct smartlcd_frame *shown, unsigned int y1,
				   unsigned int y2);
struct smartlcd_rect smartlcd_scroll_rect(const struct smartlcd_frame *frame,
					  const struct smartlcd_scroll *scroll, unsigned int first,
					  unsigned int lines);
void smartlcd_apply_scroll(const struct smartlcd_frame *frame,
			   const struct smartlcd_scroll *scroll);
void smartlcd_diff_scroll(struct smartlcd_diff *diff, const struct smartlcd_scroll *scroll);

/* png.c */

/**
 * struct smartlcd_png - a PNG encoder
 * @zlib: its workspace is smartlcd_png_workspace() bytes that the caller provides
 * @window_bits: as for zlib; more finds repeats that lie further apart
 * @enough: unless 0, a file ends after the row at which it reaches this size
 * @colours: the palette being built
 * @row: one row as PNG has it
 * @widened: two rows of RGB565 as RGB888
 */
struct smartlcd_png {
	z_stream zlib;
	int window_bits;
	size_t enough;
	u32 colours[16];
	u8 row[1 + 3 * SMARTLCD_MAX_WIDTH];
	u8 widened[2][3 * SMARTLCD_MAX_WIDTH];
};

size_t smartlcd_png_workspace(int window_bits);
size_t smartlcd_png_encode(struct smartlcd_png *png, const struct smartlcd_frame *frame,
			   struct smartlcd_rect *rect, bool palette, u8 *out, size_t size);

#endif
