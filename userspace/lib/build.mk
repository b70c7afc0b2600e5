# SPDX-License-Identifier: GPL-2.0-only

# The tools link this archive, since they use helpers that the shared object hides.
ARCHIVES += libcore
libcore_SOURCES += $(wildcard userspace/lib/*.c userspace/lib/*/*.c)
libcore_CFLAGS += $(PRODUCT_CFLAGS)
libcore_PKGS += libudev

LIBRARIES += libsmartlcd
libsmartlcd_WHOLE := libcore
libsmartlcd_USES += libcore libcommon
libsmartlcd_VERSION := 1.2.0
libsmartlcd_MAP := userspace/lib/libsmartlcd.map

# Always made afresh, since it depends on PREFIX.
build/lib/pkgconfig/libsmartlcd.pc: userspace/lib/libsmartlcd.pc.in FORCE
	$(Q)mkdir -p $(@D) && sed -e 's|@LIBDIR@|$(LIBDIR)|' -e 's|@INCLUDEDIR@|$(INCLUDEDIR)|' \
		-e 's|@VERSION@|$(VERSION)|' $< >$@.new && mv -f $@.new $@

$(call install-file,build/lib/pkgconfig/libsmartlcd.pc,$(LIBDIR)/pkgconfig/libsmartlcd.pc)
$(call install-file,userspace/lib/smartlcd.h,$(INCLUDEDIR)/smartlcd.h)
$(call install-file,kernel/include/uapi/linux/smartlcd.h,$(INCLUDEDIR)/linux/smartlcd.h)
