// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeping fbcon off a display whose role has no console.
 *
 * fbcon takes a frame buffer as it is registered, and a driver can neither refuse
 * that nor end it. But only fbcon draws through the frame buffer's operations, so
 * those of DRM's fbdev emulation are replaced by ones that do nothing until it is
 * admitted. What it has drawn before that is wiped, and only then does the card
 * read the frame buffer.
 */
#include <linux/console.h>
#include <linux/fb.h>

#include <drm/drm_drv.h>

#include "card.h"

static bool smartlcd_fbdev_may_draw(struct smartlcd_fbdev *fbdev)
{
	fbdev->drawn |= fbdev->admitted;
	return fbdev->admitted;
}

static void smartlcd_fbdev_fillrect(struct fb_info *info, const struct fb_fillrect *rect)
{
	struct smartlcd_fbdev *fbdev = to_smartlcd_fbdev(info);
	struct fb_fillrect legible = *rect;

	legible.color = smartlcd_console_paper(fbdev, rect->color);
	if (smartlcd_fbdev_may_draw(fbdev))
		fbdev->generic->fb_fillrect(info, &legible);
}

static void smartlcd_fbdev_imageblit(struct fb_info *info, const struct fb_image *image)
{
	struct smartlcd_fbdev *fbdev = to_smartlcd_fbdev(info);
	struct fb_image legible = *image;

	/* This has no effect on the boot logo, which has colours and a palette of its own. */
	legible.bg_color = smartlcd_console_paper(fbdev, image->bg_color);
	legible.fg_color = smartlcd_console_ink(fbdev, image->fg_color, image->bg_color);
	if (smartlcd_fbdev_may_draw(fbdev))
		fbdev->generic->fb_imageblit(info, &legible);
}

static void smartlcd_fbdev_copyarea(struct fb_info *info, const struct fb_copyarea *area)
{
	struct smartlcd_fbdev *fbdev = to_smartlcd_fbdev(info);

	if (smartlcd_fbdev_may_draw(fbdev))
		fbdev->generic->fb_copyarea(info, area);
}

static int smartlcd_fbdev_open(struct fb_info *info, int user)
{
	struct drm_fb_helper *helper = info->par;
	int err = user ? smartlcd_drm_check_caller(helper->dev) : 0;

	/*
	 * Unregistering unbinds fbcon, and only later makes it forget the frame buffer. In
	 * between, the worker of a deferred takeover would bind it to what is being freed.
	 */
	if (!user && current_work() && drm_dev_is_unplugged(helper->dev))
		return -ENODEV;
	return err ?: to_smartlcd_fbdev(info)->generic->fb_open(info, user);
}

/* The console's request looks like a program's, so both wait until fbcon has let go. */
static int smartlcd_fbdev_blank(int blank, struct fb_info *info)
{
	struct smartlcd_fbdev *fbdev = to_smartlcd_fbdev(info);

	if (info->fbcon_par && !fbdev->admitted)
		return -EBUSY;
	return fbdev->generic->fb_blank(blank, info);
}

/* A worker passes what is drawn in the frame buffer on to the card. */
static void smartlcd_fbdev_flush(struct fb_info *info)
{
	struct drm_fb_helper *helper = info->par;

	flush_work(&helper->damage_work);
}

static int smartlcd_fbdev_set_par(struct fb_info *info)
{
	struct smartlcd_fbdev *fbdev = to_smartlcd_fbdev(info);

	/* A terminal that returns to text would take the card even from its master. */
	if ((info->var.activate & FB_ACTIVATE_KD_TEXT) && !fbdev->admitted)
		return 0;

	/* A program that fills the frame buffer and then shows it gets no glimpse of the old. */
	if (!info->fbcon_par || !fbdev->admitted)
		smartlcd_fbdev_flush(info);
	return fbdev->generic->fb_set_par(info);
}

static void smartlcd_fbdev_wipe(struct smartlcd_fbdev *fbdev, struct fb_info *info)
{
	const struct fb_fillrect all = {
		.width = info->var.xres_virtual,
		.height = info->var.yres_virtual,
		.rop = ROP_COPY,
	};
	u32 *palette = info->pseudo_palette, first = palette[0];

	/* The terminal's first colour need not be black. */
	palette[0] = 0;
	fbdev->generic->fb_fillrect(info, &all);
	palette[0] = first;
	fbdev->drawn = false;
}

void smartlcd_fbdev_admit_console(struct drm_device *drm, bool admit)
{
	struct fb_info *info = smartlcd_fbdev_info(drm);
	struct smartlcd_fbdev *fbdev;

	if (!info)
		return;

	fbdev = to_smartlcd_fbdev(info);
	console_lock();
	if (admit && !fbdev->admitted) {
		WRITE_ONCE(fbdev->admitted, true);
		/* If fbcon has the frame buffer, this makes it draw again. */
		fb_set_suspend(info, 0);
	} else if (!admit && fbdev->drawn) {
		smartlcd_fbdev_wipe(fbdev, info);
		fbdev->generic->fb_blank(FB_BLANK_UNBLANK, info);
	}
	WRITE_ONCE(fbdev->admitted, admit);
	console_unlock();
	smartlcd_fbdev_flush(info);
}

/* Commits run under the console's lock too, so this goes without. */
bool smartlcd_fbdev_has_console(struct drm_device *drm)
{
	struct fb_info *info;

	/* Pairs with the store once the operations are ours. */
	if (!smp_load_acquire(&to_smartlcd_drm(drm)->fbdev_ready))
		return false;
	info = smartlcd_fbdev_info(drm);
	if (!info || !READ_ONCE(to_smartlcd_fbdev(info)->admitted))
		return false;
	return READ_ONCE(info->fbcon_par) || READ_ONCE(to_smartlcd_fbdev(info)->mirrored);
}

int smartlcd_fbdev_extend(struct drm_device *drm, enum smartlcd_format format)
{
	struct fb_info *info = smartlcd_fbdev_info(drm);
	struct smartlcd_fbdev *fbdev;

	if (!info)
		return 0;

	/* The frame buffer holds the DRM device for as long as it exists. */
	fbdev = drmm_kzalloc(drm, sizeof(*fbdev), GFP_KERNEL);
	if (!fbdev)
		return -ENOMEM;

	fbdev->format = format;
	fbdev->generic = info->fbops;
	fbdev->ops = *info->fbops;
	fbdev->ops.fb_open = smartlcd_fbdev_open;
	fbdev->ops.fb_fillrect = smartlcd_fbdev_fillrect;
	fbdev->ops.fb_imageblit = smartlcd_fbdev_imageblit;
	fbdev->ops.fb_copyarea = smartlcd_fbdev_copyarea;
	fbdev->ops.fb_blank = smartlcd_fbdev_blank;
	fbdev->ops.fb_set_par = smartlcd_fbdev_set_par;

	console_lock();
	lock_fb_info(info);
	smartlcd_console_make_legible(fbdev, info);
	/* Pairs with the loads of those who call an operation without these locks. */
	smp_store_release(&info->fbops, &fbdev->ops);
	unlock_fb_info(info);
	/* Always, since fbcon may have come and gone. */
	smartlcd_fbdev_wipe(fbdev, info);
	console_unlock();

	smartlcd_fbdev_flush(info);
	return 0;
}
