/* SPDX-License-Identifier: GPL-2.0-only */
/* The picture that stays when the programs that drew it have closed the card. */
#ifndef SMARTLCD_KEEP_H
#define SMARTLCD_KEEP_H

#include <linux/iosys-map.h>
#include <linux/mutex.h>

#include <drm/drm_file.h>
#include <drm/drm_fourcc.h>

/**
 * struct smartlcd_keep - part of the card
 * @lock: taken after the modeset locks, and before the screen's
 * @keepers: how many open files have used %DRM_IOCTL_SMARTLCD_KEEP
 * @kept: there is a picture to keep
 * @fb: that picture, or NULL for black
 * @map: of @fb
 * @data: its pixels
 * @apart: the shadow frame does not have the plane's picture
 */
struct smartlcd_keep {
	/* Guards the rest. */
	struct mutex lock;
	unsigned int keepers;
	bool kept;
	struct drm_framebuffer *fb;
	struct iosys_map map[DRM_FORMAT_MAX_PLANES], data[DRM_FORMAT_MAX_PLANES];
	bool apart;
};

enum smartlcd_plane_content {
	SMARTLCD_PLANE_EMPTY,
	SMARTLCD_PLANE_CLIENT,
	/* The frame buffer: only put back, or drawn in. */
	SMARTLCD_PLANE_FBDEV,
	SMARTLCD_PLANE_FBDEV_DRAWN,
	/* The frame buffer with the console in it, which always returns. */
	SMARTLCD_PLANE_CONSOLE,
};

enum smartlcd_keep_verdict {
	SMARTLCD_COPY_NOTHING,
	SMARTLCD_COPY_DAMAGE,
	SMARTLCD_COPY_ALL,
};

/* What a commit is to copy from the plane. Hold the lock until it has. */
enum smartlcd_keep_verdict smartlcd_keep_judge(struct smartlcd_keep *keep,
					       enum smartlcd_plane_content content);

int smartlcd_keep_ioctl(struct drm_device *drm, void *data, struct drm_file *file);
void smartlcd_keep_postclose(struct drm_device *drm, struct drm_file *file);
/* Whether the glass has a picture that the programs have left. */
bool smartlcd_keep_is_left(struct smartlcd_keep *keep);
/* The shadow frame may have @inherited one from an earlier card. */
void smartlcd_keep_init(struct smartlcd_keep *keep, bool inherited);
/* Call after the unplug. */
void smartlcd_keep_remove(struct smartlcd_keep *keep);

#endif
