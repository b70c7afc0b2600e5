// SPDX-License-Identifier: GPL-2.0-only
/* What the driver adds to the frame buffer of DRM's fbdev emulation. */
#include <linux/compat.h>
#include <linux/console.h>
#include <linux/fb.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include <drm/drm_drv.h>

#include "card.h"

#define SMARTLCD_SCREENSHOT_CPP	3

static int smartlcd_fbdev_capture(struct smartlcd_drm *sdrm, struct smartlcd_screenshot *shot,
				  u8 *rgb)
{
	int cookie, err;

	if (!drm_dev_enter(&sdrm->drm, &cookie))
		return -ENODEV;
	err = smartlcd_screen_capture(sdrm->screen, shot, rgb);
	drm_dev_exit(cookie);
	return err;
}

static int smartlcd_fbdev_screenshot(struct smartlcd_drm *sdrm, void __user *arg)
{
	size_t size = (size_t)sdrm->mode.hdisplay * sdrm->mode.vdisplay * SMARTLCD_SCREENSHOT_CPP;
	struct smartlcd_screenshot shot;
	u8 *rgb;
	int err;

	if (copy_from_user(&shot, arg, sizeof(shot)))
		return -EFAULT;
	if (shot.flags || memchr_inv(shot.reserved, 0, sizeof(shot.reserved)))
		return -EINVAL;
	if (shot.size < size)
		return -EMSGSIZE;

	rgb = kvmalloc(size, GFP_KERNEL_ACCOUNT);
	if (!rgb)
		return -ENOMEM;

	err = smartlcd_fbdev_capture(sdrm, &shot, rgb);
	if (!err && (copy_to_user(u64_to_user_ptr(shot.pixels), rgb, size) ||
		     copy_to_user(arg, &shot, sizeof(shot))))
		err = -EFAULT;
	kvfree(rgb);
	return err;
}

static int smartlcd_fbdev_ioctl(struct fb_info *info, unsigned int cmd, unsigned long arg)
{
	struct smartlcd_fbdev *fbdev = to_smartlcd_fbdev(info);

	if (cmd == SMARTLCD_IOC_SCREENSHOT)
		return smartlcd_fbdev_screenshot(fbdev->sdrm, (void __user *)arg);
	return fbdev->generic->fb_ioctl ? fbdev->generic->fb_ioctl(info, cmd, arg) : -ENOTTY;
}

#ifdef CONFIG_COMPAT
static int smartlcd_fbdev_compat_ioctl(struct fb_info *info, unsigned int cmd, unsigned long arg)
{
	if (cmd != SMARTLCD_IOC_SCREENSHOT)
		return -ENOIOCTLCMD;
	return smartlcd_fbdev_screenshot(to_smartlcd_fbdev(info)->sdrm, compat_ptr(arg));
}
#else
#define smartlcd_fbdev_compat_ioctl NULL
#endif

bool smartlcd_fbdev_has_console(struct drm_device *drm)
{
	struct fb_info *info = smartlcd_fbdev_info(drm);

	return info && READ_ONCE(info->fbcon_par);
}

int smartlcd_fbdev_extend(struct smartlcd_drm *sdrm, enum smartlcd_format format)
{
	bool grey = format == SMARTLCD_MONO || format == SMARTLCD_GREY4;
	struct fb_info *info = smartlcd_fbdev_info(&sdrm->drm);
	struct smartlcd_fbdev *fbdev;

	if (!info)
		return 0;

	/* The frame buffer holds the DRM device for as long as it exists. */
	fbdev = drmm_kzalloc(&sdrm->drm, sizeof(*fbdev), GFP_KERNEL);
	if (!fbdev)
		return -ENOMEM;

	fbdev->sdrm = sdrm;
	fbdev->format = format;
	fbdev->generic = info->fbops;
	fbdev->ops = *info->fbops;
	fbdev->ops.fb_ioctl = smartlcd_fbdev_ioctl;
	fbdev->ops.fb_compat_ioctl = smartlcd_fbdev_compat_ioctl;

	console_lock();
	lock_fb_info(info);
	if (grey)
		smartlcd_console_make_legible(fbdev, info);
	/* Pairs with the loads of those who call an operation without these locks. */
	smp_store_release(&info->fbops, &fbdev->ops);
	unlock_fb_info(info);

	/* fbcon may have taken the frame buffer already. This makes it draw again. */
	if (grey)
		fb_set_suspend(info, 0);
	console_unlock();
	return 0;
}
