# SPDX-License-Identifier: GPL-2.0-only
#
# The driver's parsers and encoders, compiled for userspace. Each kernel header
# that they include is a generated one-line file that includes the shim.

SHIM_HEADERS := $(patsubst %,build/shim/linux/%.h,bitmap bitops crc-ccitt crc32 jhash kernel \
	math minmax string types unaligned xxhash zlib)
SHIM_CFLAGS := -isystem build/shim -Itests/unit/kernel -Ikernel/include -Ikernel \
	-DHAVE_LINUX_UNALIGNED_H -Wno-sign-compare -Wno-unused-parameter

build/shim/linux/%.h:
	@mkdir -p $(@D)
	$(Q){ $(if $(filter types,$*),echo '#include_next <linux/types.h>';) \
		echo '#include "shim.h"'; } > $@

# $(call kernel-unit-test,NAME,files under kernel/)
define kernel-unit-test
UNIT_TESTS += kernel-$1
kernel-$1_SOURCES := tests/unit/kernel/$1.c $(addprefix kernel/,$2)
kernel-$1_CFLAGS := $(SHIM_CFLAGS)
kernel-$1_DEPS := $(SHIM_HEADERS)
kernel-$1_PKGS := libjpeg libpng libxxhash zlib
endef

$(eval $(call kernel-unit-test,packet,family/cfa/guard.c family/cfa/packet.c family/cfa/policy.c))
$(eval $(call kernel-unit-test,guard,family/cfa/guard.c family/cfa/packet.c))
$(eval $(call kernel-unit-test,pixel,pixel/convert.c pixel/diff.c pixel/png.c pixel/scroll.c \
	pixel/rotate.c))
$(eval $(call kernel-unit-test,sweep,pixel/diff.c pixel/sweep.c))
$(eval $(call kernel-unit-test,glk,family/glk/bitmap.c family/glk/effects.c family/glk/events.c \
	pixel/convert.c))
$(eval $(call kernel-unit-test,rle,family/cfa/rle.c))
$(eval $(call kernel-unit-test,scene,family/cfa/scene.c pixel/diff.c))
$(eval $(call kernel-unit-test,jpeg,pixel/convert.c pixel/jpeg.c))
.SECONDARY: $(SHIM_HEADERS)
