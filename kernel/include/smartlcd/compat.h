/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Every difference between the kernels that the driver builds for. Distributions
 * backport freely, so compat.mk looks at the headers rather than at the version.
 */
#ifndef SMARTLCD_COMPAT_H
#define SMARTLCD_COMPAT_H

#include <linux/types.h>

#ifdef HAVE_LINUX_UNALIGNED_H
#include <linux/unaligned.h>
#else
#include <asm/unaligned.h>
#endif

#ifdef HAVE_CONST_UEVENT
typedef const struct device smartlcd_uevent_device_t;
#else
typedef struct device smartlcd_uevent_device_t;
#endif

#ifdef HAVE_I2C_PROBE_NEW
#define SMARTLCD_I2C_PROBE	probe_new
#else
#define SMARTLCD_I2C_PROBE	probe
#endif

#ifdef HAVE_TTY_SIZE_T
typedef size_t smartlcd_tty_count_t;
typedef u8 smartlcd_tty_flag_t;
#else
typedef int smartlcd_tty_count_t;
typedef char smartlcd_tty_flag_t;
#endif

#if defined(HAVE_SERDEV_SSIZE_T)
typedef ssize_t smartlcd_serdev_count_t;
#elif defined(HAVE_SERDEV_SIZE_T)
typedef size_t smartlcd_serdev_count_t;
#else
typedef int smartlcd_serdev_count_t;
#endif

#ifdef HAVE_GPIO_SET_INT
typedef int smartlcd_gpio_set_t;
#define smartlcd_gpio_set_result(err)	(err)
#else
typedef void smartlcd_gpio_set_t;
#define smartlcd_gpio_set_result(err)	((void)(err))
#endif

#ifdef HAVE_BACKLIGHT_CONTROLS_DEVICE
typedef struct device smartlcd_backlight_peer_t;
#define SMARTLCD_BACKLIGHT_MATCH	controls_device
#else
typedef struct fb_info smartlcd_backlight_peer_t;
#define SMARTLCD_BACKLIGHT_MATCH	check_fb
#endif

#ifdef SMARTLCD_COMPAT_DRM

#include <drm/drm_fb_helper.h>
#ifdef HAVE_DRM_FBDEV_SHMEM_H
#include <drm/drm_fbdev_shmem.h>
#elif defined(HAVE_DRM_FBDEV_GENERIC_H)
#include <drm/drm_fbdev_generic.h>
#endif

#ifdef DRM_FBDEV_SHMEM_DRIVER_OPS
#ifdef HAVE_DRM_CLIENTS_DIR
#include <drm/clients/drm_client_setup.h>
#else
#include <drm/drm_client_setup.h>
#endif
#define SMARTLCD_DRM_FBDEV_OPS		DRM_FBDEV_SHMEM_DRIVER_OPS,
#define smartlcd_fbdev_setup(drm)	drm_client_setup(drm, NULL)
#elif defined(HAVE_DRM_FBDEV_SHMEM_H)
#define SMARTLCD_DRM_FBDEV_OPS
#define smartlcd_fbdev_setup(drm)	drm_fbdev_shmem_setup(drm, 32)
#else
#define SMARTLCD_DRM_FBDEV_OPS
#define smartlcd_fbdev_setup(drm)	drm_fbdev_generic_setup(drm, 32)
#endif

#ifdef HAVE_DRM_DRIVER_DATE
#define SMARTLCD_DRM_DATE		.date = "20261220",
#else
#define SMARTLCD_DRM_DATE
#endif

#ifdef HAVE_DRM_ATOMIC_COMMIT
#define drm_atomic_state		drm_atomic_commit
#endif

#endif /* SMARTLCD_COMPAT_DRM */

#endif
