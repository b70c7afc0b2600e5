// SPDX-License-Identifier: GPL-2.0-only
/*
 * A legible console on grey and mono glass.
 *
 * Converted like a picture, dark text vanishes on black and light text on a light
 * background, and no palette can mend both. But fbcon draws through the frame
 * buffer's operations, which programs never use, and there both colours of a
 * character are known. So these operations choose the two greys together.
 */
#include <linux/fb.h>

#include "card.h"

static u8 smartlcd_console_luma(const struct smartlcd_fbdev *fbdev, u32 colour)
{
	return READ_ONCE(fbdev->luma[colour % SMARTLCD_CONSOLE_COLOURS]);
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

static void smartlcd_console_fillrect(struct fb_info *info, const struct fb_fillrect *rect)
{
	struct smartlcd_fbdev *fbdev = to_smartlcd_fbdev(info);
	struct fb_fillrect grey = *rect;

	grey.color = smartlcd_paper(fbdev->format, smartlcd_console_luma(fbdev, rect->color));
	fbdev->generic->fb_fillrect(info, &grey);
}

static void smartlcd_console_imageblit(struct fb_info *info, const struct fb_image *image)
{
	struct smartlcd_fbdev *fbdev = to_smartlcd_fbdev(info);
	struct fb_image grey = *image;

	/* This has no effect on the boot logo, which has colours and a palette of its own. */
	grey.bg_color = smartlcd_paper(fbdev->format,
				       smartlcd_console_luma(fbdev, image->bg_color));
	/* Text in the colour of its background is meant to be hidden. */
	if (image->fg_color == image->bg_color)
		grey.fg_color = grey.bg_color;
	else
		grey.fg_color = smartlcd_ink(fbdev->format, grey.bg_color,
					     smartlcd_console_luma(fbdev, image->fg_color));
	fbdev->generic->fb_imageblit(info, &grey);
}

/* Call under the console's and the frame buffer's locks, before the operations are in use. */
void smartlcd_console_make_legible(struct smartlcd_fbdev *fbdev, struct fb_info *info)
{
	const u32 *palette = info->pseudo_palette;
	unsigned int i;

	fbdev->ops.fb_setcmap = smartlcd_console_setcmap;
	fbdev->ops.fb_fillrect = smartlcd_console_fillrect;
	fbdev->ops.fb_imageblit = smartlcd_console_imageblit;

	for (i = 0; i < SMARTLCD_CONSOLE_COLOURS; i++) {
		fbdev->luma[i] = smartlcd_luma(palette[i] >> 16, palette[i] >> 8, palette[i]);
		fbdev->greys[i] = i * 0x111111;
	}
	info->pseudo_palette = fbdev->greys;
}
