# SPDX-License-Identifier: GPL-2.0-only
#
# The parts of the driver that keep state and time, against fake operations. They
# run on the fuzzers' shim, whose clock moves only when a test says so.

DRIVER_HEADERS := $(FUZZ_HEADERS) $(patsubst %,build/fuzz/shim/linux/%.h,console hwmon)
.SECONDARY: $(DRIVER_HEADERS)

# $(call driver-unit-test,NAME,files under kernel/)
define driver-unit-test
UNIT_TESTS += driver-$1
driver-$1_SOURCES := tests/unit/driver/$1.c tests/unit/driver/fixture.c \
	tests/fuzz/kernel/runtime.c $(addprefix kernel/,$2)
driver-$1_CFLAGS = -Ibuild/fuzz/shim -Itests/fuzz -Itests/fuzz/kernel $$(SHIM_CFLAGS) \
	-Wno-missing-field-initializers -pthread
driver-$1_DEPS := $(DRIVER_HEADERS)
driver-$1_PKGS := libxxhash zlib
driver-$1_LDLIBS := -pthread
endef

$(eval $(call driver-unit-test,link,core/backoff.c core/link.c core/recovery.c))
$(eval $(call driver-unit-test,fans,function/hwmon/fan.c))
$(eval $(call driver-unit-test,screen,core/backoff.c family/pieces.c function/drm/screen.c \
	function/drm/first-draw.c function/drm/rest.c \
	pixel/convert.c pixel/diff.c pixel/sweep.c pixel/rotate.c))
