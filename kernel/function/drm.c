// SPDX-License-Identifier: GPL-2.0-only
/* A DRM device with one fixed mode. A commit ends in the shadow frame. */
#include <linux/dma-mapping.h>
#include <linux/hrtimer.h>
#include <linux/module.h>

#include <drm/drm_atomic.h>
#include <drm/drm_atomic_helper.h>
#include <drm/drm_client.h>
#include <drm/drm_damage_helper.h>
#include <drm/drm_drv.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem_atomic_helper.h>
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_gem_shmem_helper.h>
#include <drm/drm_managed.h>
#include <drm/drm_probe_helper.h>
#include <drm/drm_vblank.h>

#define SMARTLCD_COMPAT_DRM
#include <smartlcd/compat.h>

#include "screen.h"

/* A desktop scans every output out of one large buffer. */
#define SMARTLCD_MAX_FB_SIZE	16384

struct smartlcd_drm {
	struct drm_device drm;
	struct drm_plane plane;
	struct drm_crtc crtc;
	struct drm_encoder encoder;
	struct drm_connector connector;
	struct drm_display_mode mode;

	/* Valid only inside drm_dev_enter(). */
	struct smartlcd_screen *screen;

	/* The flip that waits for the next refresh; guarded by drm.event_lock. */
	struct drm_pending_vblank_event *event;
	struct hrtimer flip;
	u32 period_ns;
};

static struct smartlcd_drm *to_smartlcd_drm(struct drm_device *drm)
{
	return container_of(drm, struct smartlcd_drm, drm);
}

static int smartlcd_plane_check(struct drm_plane *plane, struct drm_atomic_state *state)
{
	struct drm_plane_state *new = drm_atomic_get_new_plane_state(state, plane);
	struct drm_crtc_state *crtc = NULL;

	if (new->crtc)
		crtc = drm_atomic_get_new_crtc_state(state, new->crtc);
	return drm_atomic_helper_check_plane_state(new, crtc, DRM_PLANE_NO_SCALING,
						   DRM_PLANE_NO_SCALING, false, true);
}

static void smartlcd_plane_copy(struct smartlcd_drm *sdrm, struct drm_plane_state *old,
				struct drm_plane_state *new)
{
	const struct iosys_map *map = &to_drm_shadow_plane_state(new)->data[0];
	int left = new->src.x1 >> 16, top = new->src.y1 >> 16;
	struct drm_framebuffer *fb = new->fb;
	struct drm_atomic_helper_damage_iter iter;
	struct smartlcd_source source = {
		.pitch = fb->pitches[0],
		.rgb565 = fb->format->format == DRM_FORMAT_RGB565,
	};
	struct drm_rect clip, whole;

	/* An imported buffer can lie in a graphics card's memory, which memcpy() may not touch. */
	if (map->is_iomem || drm_gem_fb_begin_cpu_access(fb, DMA_FROM_DEVICE))
		return;

	source.pixels = map->vaddr + top * source.pitch + left * fb->format->cpp[0];
	drm_rect_init(&whole, 0, 0, sdrm->mode.hdisplay, sdrm->mode.vdisplay);

	smartlcd_screen_begin(sdrm->screen);
	drm_atomic_helper_damage_iter_init(&iter, old, new);
	drm_atomic_for_each_plane_damage(&iter, &clip) {
		drm_rect_translate(&clip, -left, -top);
		if (drm_rect_intersect(&clip, &whole))
			smartlcd_screen_write(sdrm->screen, &source, &(struct smartlcd_rect){
				clip.x1, clip.y1, drm_rect_width(&clip), drm_rect_height(&clip)
			});
	}
	if (!drm_atomic_helper_damage_merged(old, new, &clip))
		clip = (struct drm_rect){};
	smartlcd_screen_end(sdrm->screen, drm_rect_width(&clip) * drm_rect_height(&clip));
	drm_gem_fb_end_cpu_access(fb, DMA_FROM_DEVICE);
}

static void smartlcd_plane_clear(struct smartlcd_drm *sdrm)
{
	const struct smartlcd_rect whole = { .w = sdrm->mode.hdisplay, .h = sdrm->mode.vdisplay };
	const struct smartlcd_source black = {};

	smartlcd_screen_begin(sdrm->screen);
	smartlcd_screen_write(sdrm->screen, &black, &whole);
	smartlcd_screen_end(sdrm->screen, whole.w * whole.h);
}

static void smartlcd_plane_update(struct drm_plane *plane, struct drm_atomic_state *state)
{
	struct drm_plane_state *new = drm_atomic_get_new_plane_state(state, plane);
	struct smartlcd_drm *sdrm = to_smartlcd_drm(plane->dev);
	int cookie;

	if (!drm_dev_enter(plane->dev, &cookie))
		return;

	if (new->fb && new->visible)
		smartlcd_plane_copy(sdrm, drm_atomic_get_old_plane_state(state, plane), new);
	else
		smartlcd_plane_clear(sdrm);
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

/* Complete the flip that waits, if any, and have @next wait in its place. */
static void smartlcd_swap_event(struct smartlcd_drm *sdrm, struct drm_pending_vblank_event *next)
{
	unsigned long flags;

	spin_lock_irqsave(&sdrm->drm.event_lock, flags);
	if (sdrm->event)
		drm_crtc_send_vblank_event(&sdrm->crtc, sdrm->event);
	sdrm->event = next;
	spin_unlock_irqrestore(&sdrm->drm.event_lock, flags);
}

static enum hrtimer_restart smartlcd_flip_timer(struct hrtimer *timer)
{
	smartlcd_swap_event(container_of(timer, struct smartlcd_drm, flip), NULL);
	return HRTIMER_NORESTART;
}

/*
 * Flips complete on the grid of the mode's refresh rate, whatever the link does,
 * so that a compositor neither stalls nor spins. Nothing ticks between them.
 */
static void smartlcd_queue_flip(struct smartlcd_drm *sdrm, struct drm_crtc_state *state)
{
	u64 refresh = div_u64(ktime_get_ns(), sdrm->period_ns) + 1;

	smartlcd_swap_event(sdrm, state->event);
	state->event = NULL;
	hrtimer_start(&sdrm->flip, ns_to_ktime(refresh * sdrm->period_ns), HRTIMER_MODE_ABS);
}

static void smartlcd_crtc_flush(struct drm_crtc *crtc, struct drm_atomic_state *state)
{
	struct drm_crtc_state *new = drm_atomic_get_new_crtc_state(state, crtc);
	struct smartlcd_drm *sdrm = to_smartlcd_drm(crtc->dev);
	int cookie;

	if (!drm_dev_enter(crtc->dev, &cookie))
		return;

	smartlcd_screen_commit(sdrm->screen, new->active);
	/* The helpers complete the rest at once: damage, and changes that nobody waits for. */
	if (new->active && new->event && new->event->base.file_priv)
		smartlcd_queue_flip(sdrm, new);
	drm_dev_exit(cookie);
}

static enum drm_mode_status smartlcd_crtc_mode_valid(struct drm_crtc *crtc,
						     const struct drm_display_mode *mode)
{
	return drm_crtc_helper_mode_valid_fixed(crtc, mode, &to_smartlcd_drm(crtc->dev)->mode);
}

static const struct drm_crtc_helper_funcs smartlcd_crtc_helper_funcs = {
	.mode_valid = smartlcd_crtc_mode_valid,
	.atomic_flush = smartlcd_crtc_flush,
};

static const struct drm_crtc_funcs smartlcd_crtc_funcs = {
	.reset = drm_atomic_helper_crtc_reset,
	.destroy = drm_crtc_cleanup,
	.set_config = drm_atomic_helper_set_config,
	.page_flip = drm_atomic_helper_page_flip,
	.atomic_duplicate_state = drm_atomic_helper_crtc_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_crtc_destroy_state,
};

static const struct drm_encoder_funcs smartlcd_encoder_funcs = {
	.destroy = drm_encoder_cleanup,
};

static int smartlcd_connector_get_modes(struct drm_connector *connector)
{
	return drm_connector_helper_get_modes_fixed(connector,
						    &to_smartlcd_drm(connector->dev)->mode);
}

static const struct drm_connector_helper_funcs smartlcd_connector_helper_funcs = {
	.get_modes = smartlcd_connector_get_modes,
};

static const struct drm_connector_funcs smartlcd_connector_funcs = {
	.reset = drm_atomic_helper_connector_reset,
	.fill_modes = drm_helper_probe_single_connector_modes,
	.destroy = drm_connector_cleanup,
	.atomic_duplicate_state = drm_atomic_helper_connector_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_connector_destroy_state,
};

static const struct drm_mode_config_funcs smartlcd_mode_config_funcs = {
	.fb_create = drm_gem_fb_create_with_dirty,
	.atomic_check = drm_atomic_helper_check,
	.atomic_commit = drm_atomic_helper_commit,
};

/*
 * The helpers' own tail, less its wait for a vblank. There is none, and the wait reads
 * the CRTC's new state when the next commit may have freed it.
 */
static void smartlcd_commit_tail(struct drm_atomic_state *state)
{
	struct drm_device *drm = state->dev;

	drm_atomic_helper_commit_modeset_disables(drm, state);
	drm_atomic_helper_commit_planes(drm, state, 0);
	drm_atomic_helper_commit_modeset_enables(drm, state);
	drm_atomic_helper_fake_vblank(state);
	drm_atomic_helper_commit_hw_done(state);
	drm_atomic_helper_cleanup_planes(drm, state);
}

static const struct drm_mode_config_helper_funcs smartlcd_mode_config_helper_funcs = {
	.atomic_commit_tail = smartlcd_commit_tail,
};

DEFINE_DRM_GEM_FOPS(smartlcd_drm_fops);

static const struct drm_driver smartlcd_drm_driver = {
	DRM_GEM_SHMEM_DRIVER_OPS,
	SMARTLCD_DRM_FBDEV_OPS
	SMARTLCD_DRM_DATE
	.driver_features = DRIVER_ATOMIC | DRIVER_GEM | DRIVER_MODESET,
	.fops = &smartlcd_drm_fops,
	.name = "smartlcd",
	.desc = "Intelligent displays",
	.major = 1,
};

static const u32 smartlcd_formats[] = {
	DRM_FORMAT_XRGB8888,
	DRM_FORMAT_RGB565,
};

static const u64 smartlcd_modifiers[] = {
	DRM_FORMAT_MOD_LINEAR,
	DRM_FORMAT_MOD_INVALID
};

static int smartlcd_drm_build(struct smartlcd_drm *sdrm, int connector_type)
{
	struct drm_mode_config *config = &sdrm->drm.mode_config;
	struct drm_device *drm = &sdrm->drm;
	int err;

	err = drmm_mode_config_init(drm);
	if (err)
		return err;

	config->min_width = 1;
	config->min_height = 1;
	config->max_width = SMARTLCD_MAX_FB_SIZE;
	config->max_height = SMARTLCD_MAX_FB_SIZE;
	config->preferred_depth = 24;
	config->funcs = &smartlcd_mode_config_funcs;
	config->helper_private = &smartlcd_mode_config_helper_funcs;

	err = drm_universal_plane_init(drm, &sdrm->plane, 0, &smartlcd_plane_funcs,
				       smartlcd_formats, ARRAY_SIZE(smartlcd_formats),
				       smartlcd_modifiers, DRM_PLANE_TYPE_PRIMARY, NULL);
	if (err)
		return err;

	err = drm_crtc_init_with_planes(drm, &sdrm->crtc, &sdrm->plane, NULL, &smartlcd_crtc_funcs,
					NULL);
	if (err)
		return err;

	err = drm_encoder_init(drm, &sdrm->encoder, &smartlcd_encoder_funcs, DRM_MODE_ENCODER_NONE,
			       NULL);
	if (err)
		return err;

	err = drm_connector_init(drm, &sdrm->connector, &smartlcd_connector_funcs, connector_type);
	if (!err)
		err = drm_connector_attach_encoder(&sdrm->connector, &sdrm->encoder);
	if (err)
		return err;

	drm_plane_helper_add(&sdrm->plane, &smartlcd_plane_helper_funcs);
	drm_plane_enable_fb_damage_clips(&sdrm->plane);
	drm_crtc_helper_add(&sdrm->crtc, &smartlcd_crtc_helper_funcs);
	drm_connector_helper_add(&sdrm->connector, &smartlcd_connector_helper_funcs);
	sdrm->encoder.possible_crtcs = drm_crtc_mask(&sdrm->crtc);

	drm_mode_config_reset(drm);
	if (!sdrm->plane.state || !sdrm->crtc.state || !sdrm->connector.state)
		return -ENOMEM;
	return 0;
}

static void smartlcd_drm_remove(void *data)
{
	struct smartlcd_drm *sdrm = data;

	drm_dev_unplug(&sdrm->drm);
	hrtimer_cancel(&sdrm->flip);
	smartlcd_swap_event(sdrm, NULL);
	drm_atomic_helper_shutdown(&sdrm->drm);
}

/*
 * Only fbcon sets a mode for the fbdev emulation. Without this, writes to
 * /dev/fbN would go nowhere on a display that has no console.
 */
static void smartlcd_fbdev_enable(struct drm_device *drm)
{
	if (IS_ENABLED(CONFIG_DRM_FBDEV_EMULATION) && drm->fb_helper)
		drm_client_modeset_commit(&drm->fb_helper->client);
}

int smartlcd_drm_add(struct smartlcd *lcd, struct smartlcd_screen *screen)
{
	const struct smartlcd_display_ops *ops = lcd->features.display;
	const struct drm_display_mode mode = {
		DRM_MODE_INIT(ops->refresh_hz, lcd->info.width, lcd->info.height, ops->width_mm,
			      ops->height_mm)
	};
	struct smartlcd_drm *sdrm;
	int err;

	/* Importing a buffer maps it for this device, though only the CPU ever reads it. */
	dma_coerce_mask_and_coherent(&lcd->dev, DMA_BIT_MASK(64));

	sdrm = devm_drm_dev_alloc(&lcd->dev, &smartlcd_drm_driver, struct smartlcd_drm, drm);
	if (IS_ERR(sdrm))
		return PTR_ERR(sdrm);

	sdrm->screen = screen;
	sdrm->period_ns = NSEC_PER_SEC / ops->refresh_hz;
	drm_mode_copy(&sdrm->mode, &mode);
	smartlcd_hrtimer_setup(&sdrm->flip, smartlcd_flip_timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);

	/* DRM has no type for I2C or a UART; SPI is the nearest, a small wired-in panel. */
	err = smartlcd_drm_build(sdrm, lcd->port.ops->type == SMARTLCD_BUS_USB ?
				 DRM_MODE_CONNECTOR_USB : DRM_MODE_CONNECTOR_SPI) ?:
	      drm_dev_register(&sdrm->drm, 0) ?:
	      devm_add_action_or_reset(&lcd->dev, smartlcd_drm_remove, sdrm);
	if (err)
		return err;

	smartlcd_fbdev_setup(&sdrm->drm);
	smartlcd_fbdev_enable(&sdrm->drm);
	return smartlcd_fbdev_keep_pages(&sdrm->drm);
}
