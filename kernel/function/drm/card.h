/* SPDX-License-Identifier: GPL-2.0-only */
/* What the files of the DRM card share. */
#ifndef SMARTLCD_CARD_H
#define SMARTLCD_CARD_H

#include <linux/hrtimer.h>

#include <drm/drm_connector.h>
#include <drm/drm_crtc.h>
#include <drm/drm_device.h>
#include <drm/drm_encoder.h>
#include <drm/drm_plane.h>

#define SMARTLCD_COMPAT_DRM
#include <smartlcd/compat.h>

#include "function/function.h"
#include "keep.h"
#include "screen.h"

struct smartlcd_drm {
	struct drm_device drm;
	struct drm_plane plane;
	struct drm_crtc crtc;
	struct drm_encoder encoder;
	struct drm_connector connector;
	struct drm_display_mode mode;

	/* Valid only inside drm_dev_enter(). */
	struct smartlcd_screen *screen;
	/* Until this is set, the frame buffer may hold the console's text; see fbdev.c. */
	bool fbdev_ready;
	struct smartlcd_keep keep;

	/* The timer starts itself again for as long as @vblank_wanted. */
	struct hrtimer vblank_timer;
	bool vblank_wanted;
	u32 period_ns;
};

static inline struct smartlcd_drm *to_smartlcd_drm(struct drm_device *drm)
{
	return container_of(drm, struct smartlcd_drm, drm);
}

static inline bool smartlcd_fb_is_fbdevs(struct smartlcd_drm *sdrm, struct drm_framebuffer *fb)
{
	return sdrm->drm.fb_helper && fb == sdrm->drm.fb_helper->fb;
}

static inline bool smartlcd_fb_is_withheld(struct smartlcd_drm *sdrm, struct drm_framebuffer *fb)
{
	return !READ_ONCE(sdrm->fbdev_ready) && smartlcd_fb_is_fbdevs(sdrm, fb);
}

/* drm.c: the device lasts as long as the managed resources of @parent. */
struct drm_device *smartlcd_drm_create(struct smartlcd *lcd, struct device *parent,
				       unsigned int quarters, bool with_fbdev, bool keep_picture);
int smartlcd_drm_check_caller(struct drm_device *drm);
void smartlcd_fbdev_enable(struct drm_device *drm);

/* plane.c */
int smartlcd_plane_init(struct smartlcd_drm *sdrm);
void smartlcd_plane_show(struct smartlcd_drm *sdrm, const struct drm_framebuffer *fb,
			 const void *pixels);

/* vblank.c */
int smartlcd_vblank_init(struct smartlcd_drm *sdrm, unsigned int hz);
int smartlcd_vblank_enable(struct drm_crtc *crtc);
void smartlcd_vblank_disable(struct drm_crtc *crtc);
u32 smartlcd_vblank_counter(struct drm_crtc *crtc);
bool smartlcd_vblank_timestamp(struct drm_crtc *crtc, int *max_error, ktime_t *time, bool in_irq);
void smartlcd_vblank_complete(struct drm_crtc *crtc, struct drm_crtc_state *state, bool at_once);

#ifdef CONFIG_DRM_FBDEV_EMULATION

#define SMARTLCD_CONSOLE_COLOURS	16

struct smartlcd_fbdev {
	/* The fbdev emulation's operations, and a copy in which some are ours. */
	const struct fb_ops *generic;
	struct fb_ops ops;
	enum smartlcd_format format;

	/* Guarded by the console's lock: fbcon may draw, and has done so. */
	bool admitted, drawn;
	/* Likewise: mirror.c copies a terminal to it. */
	bool mirrored;

	/* The brightness of each of the terminal's colours. */
	u8 luma[SMARTLCD_CONSOLE_COLOURS];
	/* The palette that @generic draws with: sixteen even steps from black to white. */
	u32 greys[SMARTLCD_CONSOLE_COLOURS];
};

static inline struct smartlcd_fbdev *to_smartlcd_fbdev(struct fb_info *info)
{
	return container_of(info->fbops, struct smartlcd_fbdev, ops);
}

/* fbdev.c */
int smartlcd_fbdev_extend(struct drm_device *drm, enum smartlcd_format format);
void smartlcd_fbdev_admit_console(struct drm_device *drm, bool admit);
bool smartlcd_fbdev_has_console(struct drm_device *drm);

/* console.c */
void smartlcd_console_make_legible(struct smartlcd_fbdev *fbdev, struct fb_info *info);
void smartlcd_console_set_colour(struct fb_info *info, unsigned int colour, const u8 *rgb);
u32 smartlcd_console_paper(const struct smartlcd_fbdev *fbdev, u32 colour);
u32 smartlcd_console_ink(const struct smartlcd_fbdev *fbdev, u32 colour, u32 background);

#else

static inline int smartlcd_fbdev_extend(struct drm_device *drm, enum smartlcd_format format)
{
	return 0;
}

static inline void smartlcd_fbdev_admit_console(struct drm_device *drm, bool admit) { }

static inline bool smartlcd_fbdev_has_console(struct drm_device *drm)
{
	return false;
}

#endif

#if defined(CONFIG_DRM_FBDEV_EMULATION) && defined(CONFIG_FRAMEBUFFER_CONSOLE)
/* mirror.c */
int smartlcd_mirror_add(struct drm_device *drm);
#else
static inline int smartlcd_mirror_add(struct drm_device *drm)
{
	return 0;
}
#endif

#endif
