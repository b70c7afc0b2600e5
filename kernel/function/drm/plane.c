// SPDX-License-Identifier: GPL-2.0-only
/* The card's one plane, which is copied into the shadow frame. */
#include <linux/dma-buf.h>
#include <linux/module.h>

#include <drm/drm_atomic.h>
#include <drm/drm_atomic_helper.h>
#include <drm/drm_damage_helper.h>
#include <drm/drm_drv.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem_atomic_helper.h>
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_print.h>

#include "card.h"

/* An imported buffer can lie in a graphics card's memory, which memcpy() may not touch. */
static bool smartlcd_plane_can_read(struct drm_framebuffer *fb)
{
	struct dma_buf_attachment *import = drm_gem_fb_get_obj(fb, 0)->import_attach;
	struct iosys_map map;
	bool is_iomem;

	if (!import)
		return true;

	if (smartlcd_dma_buf_vmap(import->dmabuf, &map))
		return false;
	is_iomem = map.is_iomem;
	smartlcd_dma_buf_vunmap(import->dmabuf, &map);
	return !is_iomem;
}

static int smartlcd_plane_check(struct drm_plane *plane, struct drm_atomic_state *state)
{
	struct drm_plane_state *old = drm_atomic_get_old_plane_state(state, plane);
	struct drm_plane_state *new = drm_atomic_get_new_plane_state(state, plane);
	struct drm_crtc_state *crtc = NULL;
	int err;

	if (new->crtc)
		crtc = drm_atomic_get_new_crtc_state(state, new->crtc);
	err = drm_atomic_helper_check_plane_state(new, crtc, DRM_PLANE_NO_SCALING,
						  DRM_PLANE_NO_SCALING, true, true);
	if (err || !new->fb || new->fb == old->fb)
		return err;

	if (!smartlcd_plane_can_read(new->fb)) {
		drm_dbg_kms(plane->dev, "the CPU cannot read the imported buffer\n");
		return -EINVAL;
	}
	return 0;
}

/* @pixels are those of @fb, which fills the screen or is NULL for black. */
static void smartlcd_plane_write_whole(struct smartlcd_drm *sdrm, const struct drm_framebuffer *fb,
				       const void *pixels)
{
	const struct smartlcd_rect whole = { .w = sdrm->mode.hdisplay, .h = sdrm->mode.vdisplay };
	struct smartlcd_source source = {};

	if (fb) {
		source.pixels = pixels;
		source.pitch = fb->pitches[0];
		source.rgb565 = fb->format->format == DRM_FORMAT_RGB565;
	}
	smartlcd_screen_write(sdrm->screen, &source, &whole);
}

static void smartlcd_plane_fill(struct smartlcd_drm *sdrm, const struct drm_framebuffer *fb,
				const void *pixels)
{
	smartlcd_screen_begin(sdrm->screen);
	smartlcd_plane_write_whole(sdrm, fb, pixels);
	smartlcd_screen_end(sdrm->screen, sdrm->mode.hdisplay * sdrm->mode.vdisplay);
}

/* The same outside a commit. */
void smartlcd_plane_show(struct smartlcd_drm *sdrm, const struct drm_framebuffer *fb,
			 const void *pixels)
{
	smartlcd_plane_fill(sdrm, fb, pixels);
	smartlcd_screen_commit(sdrm->screen, true, SMARTLCD_COMMIT_FBDEV_MODE);
}

/* @clip is in the buffer's coordinates. */
static void smartlcd_plane_write(struct smartlcd_drm *sdrm, struct drm_plane_state *new,
				 struct drm_rect clip)
{
	int dx = new->dst.x1 - (new->src.x1 >> 16), dy = new->dst.y1 - (new->src.y1 >> 16);
	const u8 *buffer = to_drm_shadow_plane_state(new)->data[0].vaddr;
	struct drm_framebuffer *fb = new->fb;
	struct smartlcd_source source = {
		.pitch = fb->pitches[0],
		.rgb565 = fb->format->format == DRM_FORMAT_RGB565,
	};

	drm_rect_translate(&clip, dx, dy);
	if (!drm_rect_intersect(&clip, &new->dst))
		return;

	source.pixels = buffer + (clip.y1 - dy) * source.pitch +
			(clip.x1 - dx) * fb->format->cpp[0];
	smartlcd_screen_write(sdrm->screen, &source, &(struct smartlcd_rect){
		clip.x1, clip.y1, drm_rect_width(&clip), drm_rect_height(&clip)
	});
}

static void smartlcd_plane_copy(struct smartlcd_drm *sdrm, struct drm_plane_state *old,
				struct drm_plane_state *new, bool all)
{
	struct drm_atomic_helper_damage_iter iter;
	struct drm_rect clip;

	if (drm_gem_fb_begin_cpu_access(new->fb, DMA_FROM_DEVICE)) {
		drm_err_ratelimited(&sdrm->drm, "a frame is lost: its exporter denies access\n");
		return;
	}

	smartlcd_screen_begin(sdrm->screen);
	if (!all && drm_rect_equals(&old->dst, &new->dst)) {
		drm_atomic_helper_damage_iter_init(&iter, old, new);
		drm_atomic_for_each_plane_damage(&iter, &clip)
			smartlcd_plane_write(sdrm, new, clip);
		if (!drm_atomic_helper_damage_merged(old, new, &clip))
			clip = (struct drm_rect){};
	} else {
		/* A plane that is smaller than the screen has black around it. */
		smartlcd_plane_write_whole(sdrm, NULL, NULL);
		drm_rect_init(&clip, 0, 0, new->fb->width, new->fb->height);
		smartlcd_plane_write(sdrm, new, clip);
		clip = new->dst;
	}
	smartlcd_screen_end(sdrm->screen, drm_rect_width(&clip) * drm_rect_height(&clip));
	drm_gem_fb_end_cpu_access(new->fb, DMA_FROM_DEVICE);
}

static enum smartlcd_plane_content smartlcd_plane_content(struct smartlcd_drm *sdrm,
							  const struct drm_plane_state *state)
{
	if (!state->fb || !state->visible)
		return SMARTLCD_PLANE_EMPTY;
	if (!smartlcd_fb_is_fbdevs(sdrm, state->fb))
		return SMARTLCD_PLANE_CLIENT;
	if (smartlcd_fbdev_has_console(&sdrm->drm))
		return SMARTLCD_PLANE_CONSOLE;
	/* The wipe of a new frame buffer is no drawing. */
	if (!state->fb_damage_clips || smartlcd_fb_is_withheld(sdrm, state->fb))
		return SMARTLCD_PLANE_FBDEV;
	return SMARTLCD_PLANE_FBDEV_DRAWN;
}

static void smartlcd_plane_update(struct drm_plane *plane, struct drm_atomic_state *state)
{
	struct drm_plane_state *old = drm_atomic_get_old_plane_state(state, plane);
	struct drm_plane_state *new = drm_atomic_get_new_plane_state(state, plane);
	struct smartlcd_drm *sdrm = to_smartlcd_drm(plane->dev);
	enum smartlcd_plane_content content;
	enum smartlcd_keep_verdict verdict;
	int cookie;

	if (!drm_dev_enter(plane->dev, &cookie))
		return;

	content = smartlcd_plane_content(sdrm, new);
	mutex_lock(&sdrm->keep.lock);
	verdict = smartlcd_keep_judge(&sdrm->keep, content);
	if (verdict != SMARTLCD_COPY_NOTHING) {
		if (content == SMARTLCD_PLANE_EMPTY)
			smartlcd_plane_fill(sdrm, NULL, NULL);
		else if (!smartlcd_fb_is_withheld(sdrm, new->fb))
			smartlcd_plane_copy(sdrm, old, new, verdict == SMARTLCD_COPY_ALL);
	}
	mutex_unlock(&sdrm->keep.lock);
	drm_dev_exit(cookie);
}

static const struct drm_plane_helper_funcs smartlcd_plane_helper_funcs = {
	DRM_GEM_SHADOW_PLANE_HELPER_FUNCS,
	.atomic_check = smartlcd_plane_check,
	.atomic_update = smartlcd_plane_update,
};

static const struct drm_plane_funcs smartlcd_plane_funcs = {
	.update_plane = drm_atomic_helper_update_plane,
	.disable_plane = drm_atomic_helper_disable_plane,
	.destroy = drm_plane_cleanup,
	DRM_GEM_SHADOW_PLANE_FUNCS,
};

static const u32 smartlcd_formats[] = {
	DRM_FORMAT_XRGB8888,
	DRM_FORMAT_RGB565,
};

static const u64 smartlcd_modifiers[] = {
	DRM_FORMAT_MOD_LINEAR,
	DRM_FORMAT_MOD_INVALID
};

int smartlcd_plane_init(struct smartlcd_drm *sdrm)
{
	int err;

	err = drm_universal_plane_init(&sdrm->drm, &sdrm->plane, 0, &smartlcd_plane_funcs,
				       smartlcd_formats, ARRAY_SIZE(smartlcd_formats),
				       smartlcd_modifiers, DRM_PLANE_TYPE_PRIMARY, NULL);
	if (err)
		return err;

	drm_plane_helper_add(&sdrm->plane, &smartlcd_plane_helper_funcs);
	drm_plane_enable_fb_damage_clips(&sdrm->plane);
	return 0;
}

MODULE_IMPORT_NS(SMARTLCD_DMA_BUF_NS);
