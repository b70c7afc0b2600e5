# SPDX-License-Identifier: GPL-2.0-only
# Looks at the kernel's headers for include/smartlcd/compat.h.

# $(call smartlcd-probe,MACRO,header,extended regular expression)
smartlcd-probe = $(shell grep -Eqs '$(3)' $(srctree)/include/$(2) && echo -D$(1))

smartlcd-compat := \
	$(if $(filter y $(CONFIG_SMARTLCD),$(CONFIG_DRM_TTM_HELPER)),-DHAVE_DRM_TTM_HELPER) \
	$(call smartlcd-probe,HAVE_LINUX_UNALIGNED_H,linux/unaligned.h,.) \
	$(call smartlcd-probe,HAVE_CONST_UEVENT,linux/device/class.h,dev_uevent..const ) \
	$(call smartlcd-probe,HAVE_I2C_PROBE_NEW,linux/i2c.h,\*probe_new) \
	$(call smartlcd-probe,HAVE_TTY_SIZE_T,linux/tty_ldisc.h,const u8 \*fp. size_t) \
	$(call smartlcd-probe,HAVE_SERDEV_SSIZE_T,linux/serdev.h,ssize_t .\*receive_buf) \
	$(call smartlcd-probe,HAVE_SERDEV_SIZE_T,linux/serdev.h,\<size_t .\*receive_buf) \
	$(call smartlcd-probe,HAVE_GPIO_SET_INT,linux/gpio/driver.h,int[[:space:]]+.\*set..struct gpio) \
	$(call smartlcd-probe,HAVE_BACKLIGHT_CONTROLS_DEVICE,linux/backlight.h,\*controls_device) \
	$(call smartlcd-probe,HAVE_HRTIMER_SETUP,linux/hrtimer.h,void hrtimer_setup\>) \
	$(call smartlcd-probe,HAVE_FB_DEFIO_MAPPING,linux/fb.h,struct address_space \*mapping;) \
	$(call smartlcd-probe,HAVE_FB_DEFIO_PAGE_LIST,linux/fb.h,struct list_head pagereflist;) \
	$(call smartlcd-probe,HAVE_DMA_BUF_VMAP_UNLOCKED,linux/dma-buf.h,dma_buf_vmap_unlocked) \
	$(call smartlcd-probe,HAVE_IMPORT_NS_STRING,linux/module.h,MODULE_INFO.import_ns. ns.$$) \
	$(call smartlcd-probe,HAVE_FB_HELPER_INFO,drm/drm_fb_helper.h,struct fb_info \*info;) \
	$(call smartlcd-probe,HAVE_FB_DEVICE_OPTION,linux/fb.h,CONFIG_FB_DEVICE) \
	$(call smartlcd-probe,HAVE_DRM_FBDEV_SHMEM_H,drm/drm_fbdev_shmem.h,.) \
	$(call smartlcd-probe,HAVE_DRM_FBDEV_GENERIC_H,drm/drm_fbdev_generic.h,.) \
	$(call smartlcd-probe,HAVE_DRM_CLIENTS_DIR,drm/clients/drm_client_setup.h,.) \
	$(call smartlcd-probe,HAVE_DRM_DRIVER_DATE,drm/drm_drv.h,char \*date;) \
	$(call smartlcd-probe,HAVE_DRM_ATOMIC_COMMIT,drm/drm_atomic.h,^struct drm_atomic_commit )
