# SPDX-License-Identifier: GPL-2.0-only
#
# The targets here install their packages first and build in a second make,
# since nothing can be compiled before that.

KERNELS ?= 6.1 6.12
HOST_SUITES := $(wildcard tests/sim tests/host)

BUILD_PACKAGES := scripts/packages.txt $(wildcard userspace/*/packages.txt udev/packages.txt)
GUEST_PACKAGES := $(BUILD_PACKAGES) tests/system/rig/packages.txt
TEST_PACKAGES = $(BUILD_PACKAGES) $(shell find tests -name 'packages*.txt' | sort)

export PYTHONPYCACHEPREFIX := $(CURDIR)/build/pycache
RUN_TESTS = $(PYTHON) scripts/run-tests
WITH_RIG = PYTHONPATH=tests/system $(PYTHON)
ONE_KERNEL = $(lastword $(KERNELS))

.PHONY: test test-unit test-host test-system test-slow test-debug test-packages guest stage \
	guest-files boot-files demo

test-packages:
	$(Q)scripts/install-packages $(TEST_PACKAGES)

# What a guest gets installed. /lib is a link there, as on every Debian 12.
stage: userspace build/guest/guest-agent
	$(Q)rm -rf build/stage && mkdir -p build/stage/usr/lib && ln -s usr/lib build/stage/lib
	$(Q)$(MAKE) -s install-userspace DESTDIR='$(CURDIR)/build/stage'

product-modules@%: FORCE
	+$(Q)scripts/build-modules kernel build/modules '$(subst @,/,$*)' -s

bridge-module@%: FORCE
	+$(Q)scripts/build-modules tests/system/bridge build/bridge '$(subst @,/,$*)' -s

# A slash in the stem of a pattern rule would be taken for a directory.
for-kernels = $(addprefix $1@,$(subst /,@,$(KERNELS)))

guest-files: $(GUEST_PROGRAMS:%=build/guest/%) boot-files

boot-files: stage $(call for-kernels,bridge-module) \
	$(if $(wildcard kernel/Kbuild),$(call for-kernels,product-modules))

UNIT_PROGRAMS = $(addprefix build/unit/,$(sort $(UNIT_TESTS)))

test: test-packages
	$(Q)$(MAKE) $(PARALLEL) guest-files $(UNIT_PROGRAMS)
	$(Q)$(RUN_TESTS) --kernels $(KERNELS) --divide --host $(HOST_SUITES) --unit $(UNIT_PROGRAMS)

test-unit: CHOSEN = $(or $(T:%=build/unit/%),$(UNIT_PROGRAMS))
test-unit: test-packages
	$(Q)$(MAKE) -s $(PARALLEL) $(CHOSEN)
	$(Q)$(RUN_TESTS) --unit $(CHOSEN)

test-host: test-packages
	$(Q)$(MAKE) -s $(PARALLEL) userspace
	$(Q)$(RUN_TESTS) --host $(if $(filter tests/%,$(T)),tests/host,$(HOST_SUITES)) -- $(T)

SLOW := -m 'slow and not debug_kernel'
test-system test-slow: test-packages
	$(Q)$(MAKE) -s $(PARALLEL) guest-files
	$(Q)$(RUN_TESTS) --kernels $(KERNELS) -- $(if $(filter test-slow,$@),$(SLOW)) $(T)

# Two guests of the one kernel share the tests.
test-debug: export GUEST_TIMEOUT ?= 240
test-debug: test-packages
	$(Q)scripts/install-packages tests/debug/debian-packages.txt
	+$(Q)tree=$$(tests/debug/build-kernel) && \
		$(MAKE) -s $(PARALLEL) guest-files KERNELS=$$tree && \
		$(RUN_TESTS) --kernels $$tree $$tree --divide -- --share-all \
			-m '(stress or not slow) and not stock_kernel' $(T)

unexport CMD
guest: test-packages
	$(Q)$(MAKE) -s $(PARALLEL) guest-files KERNELS=$(ONE_KERNEL)
	$(Q)$(WITH_RIG) -m rig --kernel $(ONE_KERNEL) $(if $(VGA),--vga) --plug $(PLUG) \
		--command $(call quote,$(value CMD))

demo:
	$(Q)scripts/install-packages $(GUEST_PACKAGES) tests/demo/packages.txt
	@echo 'Building the driver and the simulator...'
	$(Q)$(MAKE) -s $(PARALLEL) boot-files KERNELS=$(ONE_KERNEL)
	$(Q)$(WITH_RIG) tests/demo/demo.py --kernel $(ONE_KERNEL) $(MODEL:%=--model %)
