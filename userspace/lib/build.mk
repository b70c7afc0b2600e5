# SPDX-License-Identifier: GPL-2.0-only

# The tools compile these in: they use helpers that the shared object hides, and
# a linker would drop the self-registering back ends from an archive.
LIB_SOURCES := $(wildcard userspace/lib/*.c)

LIBRARIES += libsmartlcd
libsmartlcd_SOURCES += $(LIB_SOURCES)
libsmartlcd_CFLAGS += -D_FILE_OFFSET_BITS=64
libsmartlcd_PKGS += libudev
libsmartlcd_VERSION := 1.0.0
libsmartlcd_MAP := userspace/lib/libsmartlcd.map

# Always made afresh, since it depends on PREFIX.
build/lib/pkgconfig/libsmartlcd.pc: userspace/lib/libsmartlcd.pc.in FORCE
	$(Q)mkdir -p $(@D) && sed -e 's|@LIBDIR@|$(LIBDIR)|' -e 's|@INCLUDEDIR@|$(INCLUDEDIR)|' \
		-e 's|@VERSION@|$(VERSION)|' $< >$@.new && mv -f $@.new $@

$(call install-file,build/lib/pkgconfig/libsmartlcd.pc,$(LIBDIR)/pkgconfig/libsmartlcd.pc)
$(call install-file,userspace/lib/smartlcd.h,$(INCLUDEDIR)/smartlcd.h)
$(call install-file,kernel/include/uapi/linux/smartlcd.h,$(INCLUDEDIR)/linux/smartlcd.h)
