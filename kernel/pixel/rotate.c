// SPDX-License-Identifier: GPL-2.0-only
/* Pictures that are rotated clockwise on the glass, by @quarters of a circle. */
#include <linux/minmax.h>
#include <linux/string.h>

#include <smartlcd/pixel.h>

/* Where a rectangle of the picture lies on the glass. */
struct smartlcd_rect smartlcd_rotate_rect(const struct smartlcd_frame *glass, unsigned int quarters,
					  const struct smartlcd_rect *rect)
{
	unsigned int right = rect->x + rect->w, bottom = rect->y + rect->h;

	switch (quarters) {
	case 1:
		return (struct smartlcd_rect){ glass->width - bottom, rect->x, rect->h, rect->w };
	case 2:
		return (struct smartlcd_rect){
			glass->width - right, glass->height - bottom, rect->w, rect->h
		};
	case 3:
		return (struct smartlcd_rect){ rect->y, glass->height - right, rect->h, rect->w };
	default:
		return *rect;
	}
}

/* Put @count pixels in the glass's format into row @y of the picture, from column @x on. */
void smartlcd_rotate_row(const struct smartlcd_frame *glass, unsigned int quarters, unsigned int x,
			 unsigned int y, const u8 *pixels, unsigned int count)
{
	const long cpp = smartlcd_cpp(glass), pitch = smartlcd_pitch(glass);
	const long steps[SMARTLCD_ROTATIONS] = { cpp, pitch, -cpp, -pitch };
	struct smartlcd_rect first = { x, y, 1, 1 };
	long i, byte;
	u8 *to;

	first = smartlcd_rotate_rect(glass, quarters, &first);
	to = smartlcd_pixel(glass, first.x, first.y);
	for (i = 0; i < count; i++)
		for (byte = 0; byte < cpp; byte++)
			to[i * steps[quarters] + byte] = *pixels++;
}

void smartlcd_rotate_half(const struct smartlcd_frame *glass)
{
	u8 *first = glass->pixels,
	   *last = smartlcd_pixel(glass, glass->width - 1, glass->height - 1);
	unsigned int byte, cpp = smartlcd_cpp(glass);

	for (; first < last; first += cpp, last -= cpp)
		for (byte = 0; byte < cpp; byte++)
			swap(first[byte], last[byte]);
}
