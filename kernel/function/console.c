// SPDX-License-Identifier: GPL-2.0-only
/*
 * A legible console on grey and mono glass.
 *
 * Converted like a picture, dark text vanishes on black and light text on a light
 * background, and no palette can mend both. But fbcon draws through the frame
 * buffer's operations, which programs never use, and there both colours of a
 * character are known. So these operations choose the two greys together.
 */
#include <linux/console.h>
#include <linux/fb.h>

#include "card.h"

#define SMARTLCD_CONSOLE_COLOURS	16

struct smartlcd_console {
	/* The fbdev emulation's operations, and a copy in which three are ours. */
	const struct fb_ops *generic;
	struct fb_ops ops;
	enum smartlcd_format format;

	/* The brightness of each of the terminal's colours. */
	u8 luma[SMARTLCD_CONSOLE_COLOURS];
	/* The palette that @generic draws with: sixteen even steps from black to white. */
	u32 greys[SMARTLCD_CONSOLE_COLOURS];
};

static struct smartlcd_console *to_smartlcd_console(struct fb_info *info)
{
	return container_of(info->fbops, struct smartlcd_console, ops);
}

static u8 smartlcd_console_luma(const struct smartlcd_console *console, u32 colour)
{
	return READ_ONCE(console->luma[colour % SMARTLCD_CONSOLE_COLOURS]);
}

static int smartlcd_console_setcmap(struct fb_cmap *cmap, struct fb_info *info)
{
	struct smartlcd_console *console = to_smartlcd_console(info);
	unsigned int i;

	if (cmap->start > SMARTLCD_CONSOLE_COLOURS ||
	    cmap->len > SMARTLCD_CONSOLE_COLOURS - cmap->start)
		return -EINVAL;

	for (i = 0; i < cmap->len; i++)
		WRITE_ONCE(console->luma[cmap->start + i],
			   smartlcd_luma(cmap->red[i] >> 8, cmap->green[i] >> 8,
					 cmap->blue[i] >> 8));
	return 0;
}

static void smartlcd_console_fillrect(struct fb_info *info, const struct fb_fillrect *rect)
{
	struct smartlcd_console *console = to_smartlcd_console(info);
	struct fb_fillrect grey = *rect;

	grey.color = smartlcd_paper(console->format, smartlcd_console_luma(console, rect->color));
	console->generic->fb_fillrect(info, &grey);
}

static void smartlcd_console_imageblit(struct fb_info *info, const struct fb_image *image)
{
	struct smartlcd_console *console = to_smartlcd_console(info);
	struct fb_image grey = *image;

	/* This has no effect on the boot logo, which has colours and a palette of its own. */
	grey.bg_color = smartlcd_paper(console->format,
				       smartlcd_console_luma(console, image->bg_color));
	/* Text in the colour of its background is meant to be hidden. */
	if (image->fg_color == image->bg_color)
		grey.fg_color = grey.bg_color;
	else
		grey.fg_color = smartlcd_ink(console->format, grey.bg_color,
					     smartlcd_console_luma(console, image->fg_color));
	console->generic->fb_imageblit(info, &grey);
}

int smartlcd_console_make_legible(struct drm_device *drm, enum smartlcd_format format)
{
	struct fb_info *info = smartlcd_fbdev_info(drm);
	struct smartlcd_console *console;
	const u32 *palette;
	unsigned int i;

	if (!info || (format != SMARTLCD_MONO && format != SMARTLCD_GREY4))
		return 0;

	/* The frame buffer holds the DRM device for as long as it exists. */
	console = drmm_kzalloc(drm, sizeof(*console), GFP_KERNEL);
	if (!console)
		return -ENOMEM;

	console->format = format;
	console->generic = info->fbops;
	console->ops = *info->fbops;
	console->ops.fb_setcmap = smartlcd_console_setcmap;
	console->ops.fb_fillrect = smartlcd_console_fillrect;
	console->ops.fb_imageblit = smartlcd_console_imageblit;

	console_lock();
	lock_fb_info(info);
	palette = info->pseudo_palette;
	for (i = 0; i < SMARTLCD_CONSOLE_COLOURS; i++) {
		console->luma[i] = smartlcd_luma(palette[i] >> 16, palette[i] >> 8, palette[i]);
		console->greys[i] = i * 0x111111;
	}
	info->pseudo_palette = console->greys;
	/* Pairs with the loads of those who call an operation without these locks. */
	smp_store_release(&info->fbops, &console->ops);
	unlock_fb_info(info);

	/* fbcon may have taken the frame buffer already. This makes it draw again. */
	fb_set_suspend(info, 0);
	console_unlock();
	return 0;
}
