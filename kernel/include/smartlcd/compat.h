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
#define smartlcd_uevent_device_t	const struct device
#else
#define smartlcd_uevent_device_t	struct device
#endif

#ifdef HAVE_I2C_PROBE_NEW
#define SMARTLCD_I2C_PROBE	probe_new
#else
#define SMARTLCD_I2C_PROBE	probe
#endif

#ifdef HAVE_TTY_SIZE_T
#define smartlcd_tty_count_t	size_t
#define smartlcd_tty_flag_t	u8
#else
#define smartlcd_tty_count_t	int
#define smartlcd_tty_flag_t	char
#endif

#if defined(HAVE_SERDEV_SSIZE_T)
#define smartlcd_serdev_count_t	ssize_t
#elif defined(HAVE_SERDEV_SIZE_T)
#define smartlcd_serdev_count_t	size_t
#else
#define smartlcd_serdev_count_t	int
#endif

#ifdef HAVE_GPIO_SET_INT
#define smartlcd_gpio_set_t	int
#define smartlcd_gpio_set_result(err)	(err)
#else
#define smartlcd_gpio_set_t	void
#define smartlcd_gpio_set_result(err)	((void)(err))
#endif

#ifdef HAVE_BACKLIGHT_CONTROLS_DEVICE
#define smartlcd_backlight_peer_t	struct device
#define smartlcd_backlight_match_t	bool
#define SMARTLCD_BACKLIGHT_MATCH	controls_device
#else
#define smartlcd_backlight_peer_t	struct fb_info
#define smartlcd_backlight_match_t	int
#define SMARTLCD_BACKLIGHT_MATCH	check_fb
#endif

#ifdef HAVE_IMPORT_NS_STRING
#define SMARTLCD_DMA_BUF_NS	"DMA_BUF"
#else
#define SMARTLCD_DMA_BUF_NS	DMA_BUF
#endif

#ifdef SMARTLCD_COMPAT_DRM

#include <linux/fb.h>
#include <linux/hrtimer.h>

#include <drm/drm_fb_helper.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_gem_shmem_helper.h>
#include <drm/drm_managed.h>
#ifdef HAVE_DRM_FBDEV_SHMEM_H
#include <drm/drm_fbdev_shmem.h>
#elif defined(HAVE_DRM_FBDEV_GENERIC_H)
#include <drm/drm_fbdev_generic.h>
#endif

/*
 * Where deferred I/O borrows page->mapping, as in 6.12, mmap() on the shmem flavour
 * of fbdev leaves the buffer's pages without one, and freeing the buffer never ends.
 * Later kernels keep a mapping of their own: first beside the list of pages in
 * struct fb_deferred_io, then together with that list in a private structure.
 */
#if defined(HAVE_DRM_FBDEV_SHMEM_H) && defined(HAVE_FB_DEFIO_PAGE_LIST) && \
	!defined(HAVE_FB_DEFIO_MAPPING)
#define SMARTLCD_FBDEV_BORROWS_MAPPING
#endif

/* The TTM flavour maps a copy, and has nothing else to do with TTM. */
#if defined(SMARTLCD_FBDEV_BORROWS_MAPPING) && defined(HAVE_DRM_TTM_HELPER)
#include <drm/drm_fbdev_ttm.h>
#define SMARTLCD_FBDEV_FLAVOUR_OPS	DRM_FBDEV_TTM_DRIVER_OPS
#define smartlcd_fbdev_flavour_setup	drm_fbdev_ttm_setup
#else
#define SMARTLCD_FBDEV_FLAVOUR_OPS	DRM_FBDEV_SHMEM_DRIVER_OPS
#define smartlcd_fbdev_flavour_setup	drm_fbdev_shmem_setup
#endif

/* Without that flavour, keep the pages until fbdev has gone, and then give theirs back. */
#if defined(SMARTLCD_FBDEV_BORROWS_MAPPING) && !defined(HAVE_DRM_TTM_HELPER) && \
	defined(CONFIG_DRM_FBDEV_EMULATION)
static inline void smartlcd_fbdev_mend_pages(struct drm_device *drm, void *data)
{
	struct drm_gem_shmem_object *shmem = data;
	size_t i;

	for (i = 0; i < shmem->base.size >> PAGE_SHIFT; i++)
		page_folio(shmem->pages[i])->mapping = shmem->base.filp->f_mapping;
	drm_gem_shmem_unpin(shmem);
	drm_gem_object_put(&shmem->base);
}

static inline int smartlcd_fbdev_keep_pages(struct drm_device *drm)
{
	struct drm_gem_shmem_object *shmem;
	int err;

	if (!drm->fb_helper || !drm->fb_helper->fb)
		return 0;

	shmem = to_drm_gem_shmem_obj(drm_gem_fb_get_obj(drm->fb_helper->fb, 0));
	err = drm_gem_shmem_pin(shmem);
	if (err)
		return err;

	drm_gem_object_get(&shmem->base);
	return drmm_add_action_or_reset(drm, smartlcd_fbdev_mend_pages, shmem);
}
#elif defined(SMARTLCD_FBDEV_BORROWS_MAPPING) && defined(CONFIG_DRM_FBDEV_EMULATION)
/*
 * With that flavour, a page that a program has only read keeps the borrowed mapping,
 * and freeing it gives "Bad page state". So hold the copy's pages too, and clear that.
 */
static inline void smartlcd_fbdev_mend_pages(struct drm_device *drm, void *data)
{
	struct page **page;

	for (page = data; *page; page++) {
		page_folio(*page)->mapping = NULL;
		put_page(*page);
	}
}

static inline int smartlcd_fbdev_keep_pages(struct drm_device *drm)
{
	struct page **pages;
	struct fb_info *info;
	size_t i, count;

	if (!drm->fb_helper || !drm->fb_helper->fb)
		return 0;

	info = drm->fb_helper->info;
	count = DIV_ROUND_UP(info->fix.smem_len, PAGE_SIZE);
	pages = drmm_kcalloc(drm, count + 1, sizeof(*pages), GFP_KERNEL);
	if (!pages)
		return -ENOMEM;

	for (i = 0; i < count; i++) {
		pages[i] = vmalloc_to_page(info->screen_buffer + i * PAGE_SIZE);
		get_page(pages[i]);
	}
	return drmm_add_action_or_reset(drm, smartlcd_fbdev_mend_pages, pages);
}
#else
static inline int smartlcd_fbdev_keep_pages(struct drm_device *drm)
{
	return 0;
}
#endif

#ifdef DRM_FBDEV_SHMEM_DRIVER_OPS
#ifdef HAVE_DRM_CLIENTS_DIR
#include <drm/clients/drm_client_setup.h>
#else
#include <drm/drm_client_setup.h>
#endif
#define SMARTLCD_DRM_FBDEV_OPS		SMARTLCD_FBDEV_FLAVOUR_OPS,
#define smartlcd_fbdev_setup(drm)	drm_client_setup(drm, NULL)
#elif defined(HAVE_DRM_FBDEV_SHMEM_H)
#define SMARTLCD_DRM_FBDEV_OPS
#define smartlcd_fbdev_setup(drm)	smartlcd_fbdev_flavour_setup(drm, 32)
#else
#define SMARTLCD_DRM_FBDEV_OPS
#define smartlcd_fbdev_setup(drm)	drm_fbdev_generic_setup(drm, 32)
#endif

/* The card's frame buffer, or NULL. */
static inline struct fb_info *smartlcd_fbdev_info(struct drm_device *drm)
{
	if (!drm->fb_helper || !drm->fb_helper->fb)
		return NULL;
#ifdef HAVE_FB_HELPER_INFO
	return drm->fb_helper->info;
#else
	return drm->fb_helper->fbdev;
#endif
}

/* Whether frame buffers have a /dev/fbN, or serve fbcon alone. */
#if defined(CONFIG_FB_DEVICE) || !defined(HAVE_FB_DEVICE_OPTION)
#define SMARTLCD_FBDEV_HAS_NODE		1
#else
#define SMARTLCD_FBDEV_HAS_NODE		0
#endif

/* The frame buffer's device in sysfs, or NULL. */
static inline struct device *smartlcd_fbdev_device(struct drm_device *drm)
{
#if SMARTLCD_FBDEV_HAS_NODE
	struct fb_info *info = smartlcd_fbdev_info(drm);

	if (info)
		return info->dev;
#endif
	return NULL;
}

#ifdef HAVE_DMA_BUF_VMAP_UNLOCKED
#define smartlcd_dma_buf_vmap		dma_buf_vmap_unlocked
#define smartlcd_dma_buf_vunmap		dma_buf_vunmap_unlocked
#else
#define smartlcd_dma_buf_vmap		dma_buf_vmap
#define smartlcd_dma_buf_vunmap		dma_buf_vunmap
#endif

#ifdef HAVE_HRTIMER_SETUP
#define smartlcd_hrtimer_setup		hrtimer_setup
#else
static inline void smartlcd_hrtimer_setup(struct hrtimer *timer,
					  enum hrtimer_restart (*function)(struct hrtimer *),
					  clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}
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
