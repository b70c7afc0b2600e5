// SPDX-License-Identifier: GPL-2.0-only
/*
 * From a client's pixels to the glass's, in two steps. The first keeps all that
 * the second needs, so `invert` and `dither` can change without a new frame.
 */
#include <linux/minmax.h>
#include <linux/string.h>

#include <smartlcd/compat.h>
#include <smartlcd/pixel.h>

/* The order in which the pixels of a 4x4 cell light up as the level rises. */
static const u8 bayer[4][4] = {
	{ 0, 8, 2, 10 },
	{ 12, 4, 14, 6 },
	{ 3, 11, 1, 9 },
	{ 15, 7, 13, 5 },
};

static __always_inline u8 *store(enum smartlcd_format format, u8 *to, u32 rgb)
{
	u8 r = rgb >> 16, g = rgb >> 8, b = rgb;

	switch (format) {
	case SMARTLCD_RGB888:
		to[0] = r;
		to[1] = g;
		to[2] = b;
		return to + 3;
	case SMARTLCD_RGB565:
		put_unaligned_le16((r >> 3) << 11 | (g >> 2) << 5 | b >> 3, to);
		return to + 2;
	default:
		to[0] = smartlcd_luma(r, g, b);
		return to + 1;
	}
}

static __always_inline void store_xrgb8888(enum smartlcd_format format, u8 *to, const u8 *from,
					   size_t count)
{
	for (; count; count--, from += 4)
		to = store(format, to, get_unaligned_le32(from));
}

/* Grey and mono frames get 8-bit luma here. */
void smartlcd_from_xrgb8888(enum smartlcd_format format, u8 *to, const u8 *from, size_t count)
{
	/* A constant format gives each case a loop of its own. */
	if (format == SMARTLCD_RGB888)
		store_xrgb8888(SMARTLCD_RGB888, to, from, count);
	else if (format == SMARTLCD_RGB565)
		store_xrgb8888(SMARTLCD_RGB565, to, from, count);
	else
		store_xrgb8888(SMARTLCD_GREY4, to, from, count);
}

void smartlcd_from_rgb565(enum smartlcd_format format, u8 *to, const u8 *from, size_t count)
{
	for (; count; count--, from += 2)
		to = store(format, to, smartlcd_expand_rgb565(get_unaligned_le16(from)));
}

static u8 quantise(enum smartlcd_format format, unsigned int luma, unsigned int threshold,
		   bool dither)
{
	if (format == SMARTLCD_MONO)
		return luma >= (dither ? threshold * 16 + 8 : 128) ? 0xff : 0;
	if (!dither)
		return luma & 0xf0;
	/* The sixteen levels are 17 apart; one that is hit exactly gets no pattern. */
	return (luma + threshold + 1) / 17 << 4;
}

/* The second step. It depends on nothing but the pixel and its place, so it is stable. */
void smartlcd_finish_row(const struct smartlcd_frame *to, const struct smartlcd_frame *from,
			 unsigned int y, bool invert, bool dither)
{
	const u8 *in = smartlcd_pixel(from, 0, y);
	size_t i, len = smartlcd_pitch(to);
	u8 *out = smartlcd_pixel(to, 0, y);
	u8 flip = invert ? 0xff : 0;

	if (smartlcd_cpp(to) == 1) {
		for (i = 0; i < len; i++)
			out[i] = quantise(to->format, in[i] ^ flip, bayer[y % 4][i % 4], dither);
	} else if (invert) {
		for (i = 0; i < len; i++)
			out[i] = ~in[i];
	} else {
		memcpy(out, in, len);
	}
}

/*
 * From a colour frame. A value of RGB565 gets the one ending with which it both rounds and
 * truncates to itself. So two values differ by whole steps, which compress well.
 */
void smartlcd_to_rgb888(enum smartlcd_format format, u8 *to, const u8 *from, size_t count)
{
	if (format == SMARTLCD_RGB888) {
		memcpy(to, from, 3 * count);
		return;
	}

	for (; count; count--, from += 2) {
		u32 pixel = get_unaligned_le16(from);

		*to++ = (pixel >> 11) << 3 | 3;
		*to++ = (pixel >> 5) << 2 | 1;
		*to++ = pixel << 3 | 3;
	}
}

bool smartlcd_is_flat(const struct smartlcd_frame *frame, const struct smartlcd_rect *rect)
{
	const u8 *first = smartlcd_pixel(frame, rect->x, rect->y);
	size_t cpp = smartlcd_cpp(frame), len = rect->w * cpp;
	unsigned int y;

	if (memcmp(first, first + cpp, len - cpp))
		return false;
	for (y = 1; y < rect->h; y++)
		if (memcmp(first, first + y * smartlcd_pitch(frame), len))
			return false;
	return true;
}

/* The pixels of a colour frame that repeat neither the one to their left nor the one above. */
size_t smartlcd_count_novel(const struct smartlcd_frame *frame, const struct smartlcd_rect *rect)
{
	size_t x, y, cpp = smartlcd_cpp(frame), pitch = smartlcd_pitch(frame), count = 0;

	for (y = 0; y < rect->h; y++) {
		const u8 *row = smartlcd_pixel(frame, rect->x, rect->y + y);
		const u8 *above = y ? row - pitch : NULL;

		if (above && !memcmp(row, above, rect->w * cpp))
			continue;
		for (x = cpp; x < rect->w * cpp; x += cpp) {
			u32 rgb = smartlcd_rgb(frame->format, row + x);

			count += rgb != smartlcd_rgb(frame->format, row + x - cpp) &&
				 (!above || rgb != smartlcd_rgb(frame->format, above + x));
		}
	}
	return count;
}
