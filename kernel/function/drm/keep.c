// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeping a picture after the programs have gone.
 *
 * When a file is closed, DRM takes its buffers off the plane, and after the last it shows the
 * fbdev emulation's. So programs that hand the card to each other would have black in between,
 * and old contents after them. While any file is open that has asked for it, the glass follows
 * neither. The last to close leaves the picture that was named last, until something draws.
 */
#include <drm/drm_drv.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem.h>
#include <drm/drm_gem_framebuffer_helper.h>

#include "card.h"

static void smartlcd_keep_forget(struct smartlcd_keep *keep)
{
	lockdep_assert_held(&keep->lock);

	if (keep->fb) {
		drm_gem_fb_vunmap(keep->fb, keep->map);
		drm_framebuffer_put(keep->fb);
	}
	keep->fb = NULL;
	keep->kept = false;
}

static bool smartlcd_keep_gives_way(const struct smartlcd_keep *keep,
				    enum smartlcd_plane_content content)
{
	if (content == SMARTLCD_PLANE_CLIENT || content == SMARTLCD_PLANE_CONSOLE)
		return true;
	return !keep->keepers && (!keep->kept || content == SMARTLCD_PLANE_FBDEV_DRAWN);
}

enum smartlcd_keep_verdict smartlcd_keep_judge(struct smartlcd_keep *keep,
					       enum smartlcd_plane_content content)
{
	bool was_apart = keep->apart;

	lockdep_assert_held(&keep->lock);

	keep->apart = !smartlcd_keep_gives_way(keep, content);
	if (keep->apart)
		return SMARTLCD_COPY_NOTHING;
	if (!keep->keepers)
		smartlcd_keep_forget(keep);
	return was_apart ? SMARTLCD_COPY_ALL : SMARTLCD_COPY_DAMAGE;
}

static int smartlcd_keep_fb(struct smartlcd_drm *sdrm, struct drm_file *file, u32 id)
{
	struct drm_framebuffer *fb = drm_framebuffer_lookup(&sdrm->drm, file, id);
	struct smartlcd_keep *keep = &sdrm->keep;
	int err = -EINVAL;

	if (!fb)
		return -ENOENT;

	if (fb->width == sdrm->mode.hdisplay && fb->height == sdrm->mode.vdisplay &&
	    !drm_gem_fb_get_obj(fb, 0)->import_attach) {
		smartlcd_keep_forget(keep);
		err = drm_gem_fb_vmap(fb, keep->map, keep->data);
	}
	if (err)
		drm_framebuffer_put(fb);
	else
		keep->fb = fb;
	return err;
}

int smartlcd_keep_ioctl(struct drm_device *drm, void *data, struct drm_file *file)
{
	struct smartlcd_drm *sdrm = to_smartlcd_drm(drm);
	const struct drm_smartlcd_keep *request = data;
	struct smartlcd_keep *keep = &sdrm->keep;
	int cookie, err = 0;

	if (request->what > SMARTLCD_KEEP_FB ||
	    (request->what != SMARTLCD_KEEP_FB && request->fb_id))
		return -EINVAL;
	if (!drm_dev_enter(drm, &cookie))
		return -ENODEV;

	mutex_lock(&keep->lock);
	if (request->what == SMARTLCD_KEEP_FB)
		err = smartlcd_keep_fb(sdrm, file, request->fb_id);
	else if (request->what == SMARTLCD_KEEP_BLACK)
		smartlcd_keep_forget(keep);
	if (!err) {
		keep->kept |= request->what != SMARTLCD_KEEP_FORMER;
		keep->keepers += !file->driver_priv;
		file->driver_priv = keep;
	}
	mutex_unlock(&keep->lock);
	drm_dev_exit(cookie);
	return err;
}

/* The glass is not @apart if none of the keepers has drawn, or if a foreign master has since. */
static void smartlcd_keep_conclude(struct smartlcd_drm *sdrm)
{
	struct smartlcd_keep *keep = &sdrm->keep;

	if (smartlcd_fbdev_has_console(&sdrm->drm) || (!keep->apart && READ_ONCE(sdrm->drm.master)))
		smartlcd_keep_forget(keep);
	if (keep->kept || (keep->apart && !sdrm->drm.fb_helper)) {
		smartlcd_plane_show(sdrm, keep->fb, keep->data[0].vaddr);
		keep->apart = true;
	}
}

/* By now the file's buffers are off the plane, and it is not the master. */
void smartlcd_keep_postclose(struct drm_device *drm, struct drm_file *file)
{
	struct smartlcd_keep *keep = file->driver_priv;
	bool last;
	int cookie;

	if (!keep || !drm_dev_enter(drm, &cookie))
		return;

	mutex_lock(&keep->lock);
	last = !--keep->keepers;
	if (last)
		smartlcd_keep_conclude(to_smartlcd_drm(drm));
	mutex_unlock(&keep->lock);

	/* DRM would wait for every other file to close too. */
	if (last)
		smartlcd_fbdev_enable(drm);
	drm_dev_exit(cookie);
}

bool smartlcd_keep_is_left(struct smartlcd_keep *keep)
{
	bool left;

	mutex_lock(&keep->lock);
	left = keep->kept && keep->apart && !keep->keepers;
	mutex_unlock(&keep->lock);
	return left;
}

void smartlcd_keep_init(struct smartlcd_keep *keep, bool inherited)
{
	mutex_init(&keep->lock);
	keep->kept = inherited;
	keep->apart = inherited;
}

void smartlcd_keep_remove(struct smartlcd_keep *keep)
{
	mutex_lock(&keep->lock);
	smartlcd_keep_forget(keep);
	mutex_unlock(&keep->lock);
}
