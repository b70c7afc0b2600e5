// SPDX-License-Identifier: GPL-2.0-only
/*
 * A legible console on grey and mono glass.
 *
 * Converted like a picture, dark text vanishes on black and light text on a light
 * background, and no palette can mend both. But fbcon draws through the frame
 * buffer's operations, which programs never use, and there both colours of a
 * character are known. So the two greys are chosen together.
 */
#include <linux/fb.h>

#include <shared/legible.h>

#include "card.h"

static bool smartlcd_console_is_grey(const struct smartlcd_fbdev *fbdev)
{
	return fbdev->format == SMARTLCD_MONO || fbdev->format == SMARTLCD_GREY4;
}

static u8 smartlcd_console_level(const struct smartlcd_fbdev *fbdev, u32 colour)
{
	return READ_ONCE(fbdev->luma[colour % SMARTLCD_CONSOLE_COLOURS]) >> 4;
}

static int smartlcd_console_setcmap(struct fb_cmap *cmap, struct fb_info *info)
{
	struct smartlcd_fbdev *fbdev = to_smartlcd_fbdev(info);
	unsigned int i;

	if (cmap->start > SMARTLCD_CONSOLE_COLOURS ||
	    cmap->len > SMARTLCD_CONSOLE_COLOURS - cmap->start)
		return -EINVAL;

	for (i = 0; i < cmap->len; i++)
		WRITE_ONCE(fbdev->luma[cmap->start + i],
			   smartlcd_luma(cmap->red[i] >> 8, cmap->green[i] >> 8,
					 cmap->blue[i] >> 8));
	return 0;
}

/* What fbcon does through fb_setcmap, but also while the card has a master. */
void smartlcd_console_set_colour(struct fb_info *info, unsigned int colour, const u8 *rgb)
{
	struct smartlcd_fbdev *fbdev = to_smartlcd_fbdev(info);
	u32 *palette = info->pseudo_palette;

	if (smartlcd_console_is_grey(fbdev))
		WRITE_ONCE(fbdev->luma[colour], smartlcd_luma(rgb[0], rgb[1], rgb[2]));
	else
		palette[colour] = rgb[0] << 16 | rgb[1] << 8 | rgb[2];
}

/* The entry of the palette for a background of this @colour. */
u32 smartlcd_console_paper(const struct smartlcd_fbdev *fbdev, u32 colour)
{
	if (!smartlcd_console_is_grey(fbdev))
		return colour;
	return smartlcd_paper(fbdev->format == SMARTLCD_MONO,
			      smartlcd_console_level(fbdev, colour));
}

/* Likewise for text. In the colour of its background, that is meant to be hidden. */
u32 smartlcd_console_ink(const struct smartlcd_fbdev *fbdev, u32 colour, u32 background)
{
	u32 paper = smartlcd_console_paper(fbdev, background);

	if (!smartlcd_console_is_grey(fbdev))
		return colour;
	if (colour == background)
		return paper;
	return smartlcd_ink(fbdev->format == SMARTLCD_MONO, paper,
			    smartlcd_console_level(fbdev, colour));
}

/* Call under the console's and the frame buffer's locks, before the operations are in use. */
void smartlcd_console_make_legible(struct smartlcd_fbdev *fbdev, struct fb_info *info)
{
	const u32 *palette = info->pseudo_palette;
	unsigned int i;

	if (!smartlcd_console_is_grey(fbdev))
		return;

	fbdev->ops.fb_setcmap = smartlcd_console_setcmap;

	for (i = 0; i < SMARTLCD_CONSOLE_COLOURS; i++) {
		fbdev->luma[i] = smartlcd_luma(palette[i] >> 16, palette[i] >> 8, palette[i]);
		fbdev->greys[i] = i * 0x111111;
	}
	info->pseudo_palette = fbdev->greys;
}
