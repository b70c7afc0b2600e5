// SPDX-License-Identifier: GPL-2.0-only
/* A DRM device with one fixed mode. A commit ends in the shadow frame. */
#include <linux/module.h>

#include <drm/drm_atomic.h>
#include <drm/drm_atomic_helper.h>
#include <drm/drm_client.h>
#include <drm/drm_drv.h>
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_gem_shmem_helper.h>
#include <drm/drm_ioctl.h>
#include <drm/drm_managed.h>
#include <drm/drm_probe_helper.h>
#include <drm/drm_vblank.h>

#include "card.h"

/* A desktop scans every output out of one large buffer. */
#define SMARTLCD_MAX_FB_SIZE	16384
/* mutter gives a touchscreen to the output whose size is within this many percent of its own. */
#define SMARTLCD_SIZE_TOLERANCE	5

/*
 * Whether this is DIRTYFB, which the console and Xorg call for every change. It asks for no
 * event, and like all legacy calls it allows a mode set. It need not wait for a blank.
 */
static bool smartlcd_only_reports_damage(struct drm_crtc *crtc, struct drm_atomic_state *state)
{
	const struct drm_crtc_state *crtc_state = drm_atomic_get_new_crtc_state(state, crtc);
	const struct drm_plane_state *new = drm_atomic_get_new_plane_state(state, crtc->primary);
	const struct drm_pending_vblank_event *event = crtc_state->event;

	if (!new || !new->fb_damage_clips || !state->allow_modeset)
		return false;
	if (event && (event->base.file_priv || event->base.fence))
		return false;
	return new->fb == drm_atomic_get_old_plane_state(state, crtc->primary)->fb;
}

static void smartlcd_crtc_flush(struct drm_crtc *crtc, struct drm_atomic_state *state)
{
	struct drm_crtc_state *new = drm_atomic_get_new_crtc_state(state, crtc);
	struct drm_plane_state *plane = drm_atomic_get_new_plane_state(state, crtc->primary);
	bool only_damage = smartlcd_only_reports_damage(crtc, state);
	enum smartlcd_commit_cause cause = SMARTLCD_COMMIT_MASTER;
	struct smartlcd_drm *sdrm = to_smartlcd_drm(crtc->dev);
	int cookie;

	if (!READ_ONCE(crtc->dev->master))
		cause = only_damage ? SMARTLCD_COMMIT_FBDEV_DAMAGE : SMARTLCD_COMMIT_FBDEV_MODE;

	if (drm_dev_enter(crtc->dev, &cookie)) {
		if (!plane || !smartlcd_fb_is_withheld(sdrm, plane->fb))
			smartlcd_screen_commit(sdrm->screen, new->active, cause);
		drm_dev_exit(cookie);
	}
	smartlcd_vblank_complete(crtc, new, only_damage);
}

static void smartlcd_crtc_enable(struct drm_crtc *crtc, struct drm_atomic_state *state)
{
	/* An open frame buffer can set a mode after the unplug; nobody would stop the timer. */
	if (!drm_dev_is_unplugged(crtc->dev))
		drm_crtc_vblank_on(crtc);
}

static void smartlcd_crtc_disable(struct drm_crtc *crtc, struct drm_atomic_state *state)
{
	drm_crtc_vblank_off(crtc);
}

static enum drm_mode_status smartlcd_crtc_mode_valid(struct drm_crtc *crtc,
						     const struct drm_display_mode *mode)
{
	return drm_crtc_helper_mode_valid_fixed(crtc, mode, &to_smartlcd_drm(crtc->dev)->mode);
}

static const struct drm_crtc_helper_funcs smartlcd_crtc_helper_funcs = {
	.mode_valid = smartlcd_crtc_mode_valid,
	.atomic_flush = smartlcd_crtc_flush,
	.atomic_enable = smartlcd_crtc_enable,
	.atomic_disable = smartlcd_crtc_disable,
};

static const struct drm_crtc_funcs smartlcd_crtc_funcs = {
	.reset = drm_atomic_helper_crtc_reset,
	.destroy = drm_crtc_cleanup,
	.set_config = drm_atomic_helper_set_config,
	.page_flip = drm_atomic_helper_page_flip,
	.atomic_duplicate_state = drm_atomic_helper_crtc_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_crtc_destroy_state,
	.enable_vblank = smartlcd_vblank_enable,
	.disable_vblank = smartlcd_vblank_disable,
	.get_vblank_counter = smartlcd_vblank_counter,
	.get_vblank_timestamp = smartlcd_vblank_timestamp,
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
 * Unlike the helpers' tail, this turns the CRTC on before the flush, which needs its blanks.
 * It then waits for the flip and not for a blank, so that a report of damage returns at once.
 */
static void smartlcd_commit_tail(struct drm_atomic_state *state)
{
	struct drm_device *drm = state->dev;

	drm_atomic_helper_commit_modeset_disables(drm, state);
	drm_atomic_helper_commit_modeset_enables(drm, state);
	drm_atomic_helper_commit_planes(drm, state, 0);
	drm_atomic_helper_commit_hw_done(state);
	drm_atomic_helper_wait_for_flip_done(drm, state);
	drm_atomic_helper_cleanup_planes(drm, state);
}

static const struct drm_mode_config_helper_funcs smartlcd_mode_config_helper_funcs = {
	.atomic_commit_tail = smartlcd_commit_tail,
};

int smartlcd_drm_check_caller(struct drm_device *drm)
{
	int cookie, err;

	if (!drm_dev_enter(drm, &cookie))
		return -ENODEV;
	err = smartlcd_screen_admits_caller(to_smartlcd_drm(drm)->screen) ? 0 : -EPERM;
	drm_dev_exit(cookie);
	return err;
}

static int smartlcd_drm_open(struct drm_device *drm, struct drm_file *file)
{
	return smartlcd_drm_check_caller(drm);
}

DEFINE_DRM_GEM_FOPS(smartlcd_drm_fops);

static const struct drm_ioctl_desc smartlcd_drm_ioctls[] = {
	DRM_IOCTL_DEF_DRV(SMARTLCD_KEEP, smartlcd_keep_ioctl, DRM_MASTER),
};

static const struct drm_driver smartlcd_drm_driver = {
	DRM_GEM_SHMEM_DRIVER_OPS,
	SMARTLCD_DRM_FBDEV_OPS
	SMARTLCD_DRM_DATE
	.driver_features = DRIVER_ATOMIC | DRIVER_GEM | DRIVER_MODESET,
	.fops = &smartlcd_drm_fops,
	.ioctls = smartlcd_drm_ioctls,
	.num_ioctls = ARRAY_SIZE(smartlcd_drm_ioctls),
	.open = smartlcd_drm_open,
	.postclose = smartlcd_keep_postclose,
	.name = "smartlcd",
	.desc = "Intelligent displays",
	.major = 1,
	.minor = 1,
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

	err = smartlcd_plane_init(sdrm);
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
	smartlcd_keep_remove(&sdrm->keep);
	drm_atomic_helper_shutdown(&sdrm->drm);
	/* The shutdown needs memory, so it can fail to do this. */
	drm_crtc_vblank_off(&sdrm->crtc);
	hrtimer_cancel(&sdrm->vblank_timer);
}

/*
 * Only fbcon sets a mode for the fbdev emulation. Without this, writes to
 * /dev/fbN would go nowhere on a display that has no console.
 */
void smartlcd_fbdev_enable(struct drm_device *drm)
{
	if (IS_ENABLED(CONFIG_DRM_FBDEV_EMULATION) && drm->fb_helper)
		drm_client_modeset_commit(&drm->fb_helper->client);
}

/* The length that programs compute for the touchscreen, whose resolution is a whole number. */
static unsigned int smartlcd_touch_mm(unsigned int pixels, unsigned int mm)
{
	return DIV_ROUND_CLOSEST(pixels - 1, smartlcd_touch_resolution(pixels, mm));
}

static bool smartlcd_lengths_match(int glass_mm, int touch_mm)
{
	return 100 * abs(glass_mm - touch_mm) < SMARTLCD_SIZE_TOLERANCE * touch_mm;
}

/* The output has the true size, unless a desktop would then not find its touchscreen. */
static void smartlcd_init_mode(struct drm_display_mode *mode, const struct smartlcd *lcd,
			       unsigned int quarters)
{
	const struct smartlcd_display_ops *ops = lcd->features.display;
	unsigned int width = lcd->info.width, width_mm = smartlcd_touch_mm(width, ops->width_mm);
	unsigned int height = lcd->info.height,
		     height_mm = smartlcd_touch_mm(height, ops->height_mm);

	if (!lcd->features.touch || (smartlcd_lengths_match(ops->width_mm, width_mm) &&
				     smartlcd_lengths_match(ops->height_mm, height_mm))) {
		width_mm = ops->width_mm;
		height_mm = ops->height_mm;
	}
	if (smartlcd_is_sideways(quarters)) {
		swap(width, height);
		swap(width_mm, height_mm);
	}
	drm_mode_copy(mode, &(struct drm_display_mode){
		DRM_MODE_INIT(ops->refresh_hz, width, height, width_mm, height_mm)
	});
}

static int smartlcd_drm_register(struct smartlcd_drm *sdrm, struct smartlcd *lcd)
{
	const struct smartlcd_display_ops *ops = lcd->features.display;
	struct drm_device *drm = &sdrm->drm;
	int err;

	/* Programs select the card by this name, as its bus ID. */
	drm->unique = drmm_kstrdup(drm, dev_name(&lcd->dev), GFP_KERNEL);
	if (!drm->unique)
		return -ENOMEM;

	err = smartlcd_vblank_init(sdrm, ops->refresh_hz);
	if (err)
		return err;

	/* DRM has no type for I2C or a UART; SPI is the nearest, a small wired-in panel. */
	err = smartlcd_drm_build(sdrm, lcd->port.ops->type == SMARTLCD_BUS_USB ?
				 DRM_MODE_CONNECTOR_USB : DRM_MODE_CONNECTOR_SPI);
	if (err)
		return err;

	err = drm_dev_register(drm, 0);
	if (err)
		return err;

	return devm_add_action_or_reset(drm->dev, smartlcd_drm_remove, sdrm);
}

static int smartlcd_drm_add_fbdev(struct smartlcd_drm *sdrm, enum smartlcd_format format)
{
	struct drm_device *drm = &sdrm->drm;
	int err;

	smartlcd_fbdev_setup(drm);
	err = smartlcd_fbdev_keep_pages(drm);
	if (!err)
		err = smartlcd_fbdev_extend(drm, format);
	if (!err && !SMARTLCD_FBDEV_HAS_NODE)
		err = smartlcd_mirror_add(drm);
	if (err)
		return err;

	/* Pairs with the load in smartlcd_fbdev_has_console(). */
	smp_store_release(&sdrm->fbdev_ready, true);
	smartlcd_fbdev_enable(drm);
	return 0;
}

struct drm_device *smartlcd_drm_create(struct smartlcd *lcd, struct device *parent,
				       unsigned int quarters, bool with_fbdev, bool keep_picture)
{
	struct smartlcd_drm *sdrm;
	int err;

	sdrm = devm_drm_dev_alloc(parent, &smartlcd_drm_driver, struct smartlcd_drm, drm);
	if (IS_ERR(sdrm))
		return ERR_CAST(sdrm);

	sdrm->screen = lcd->screen;
	smartlcd_keep_init(&sdrm->keep, keep_picture);
	smartlcd_init_mode(&sdrm->mode, lcd, quarters);
	err = smartlcd_drm_register(sdrm, lcd);
	if (!err && with_fbdev)
		err = smartlcd_drm_add_fbdev(sdrm, lcd->features.display->format);
	if (err)
		return ERR_PTR(err);
	return &sdrm->drm;
}
