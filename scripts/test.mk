# SPDX-License-Identifier: GPL-2.0-only
#
# The targets here install their packages first and build in a second make,
# since nothing can be compiled before that.

CHOSEN_KERNELS := $(KERNELS)
KERNELS ?= 6.1 6.12
# "make test" runs the core on each of these, and divides the other tests among the steadiest.
TEST_KERNELS := $(or $(CHOSEN_KERNELS),6.1 6.12 newest arm64)
CORE_KERNELS := $(filter arm64% $(if $(filter-out arm64% newest,$(TEST_KERNELS)),newest), \
	$(TEST_KERNELS))
HOST_SUITES := $(wildcard tests/sim tests/host)

BUILD_PACKAGES := scripts/packages.txt scripts/packages-kernels.txt \
	$(wildcard userspace/*/packages.txt udev/packages.txt)
GUEST_PACKAGES := $(BUILD_PACKAGES) tests/system/rig/packages.txt
ARM64_PACKAGES = $(if $(filter arm64%,$(KERNELS)),tests/system/rig/arm64-host.txt)
TEST_PACKAGES = $(BUILD_PACKAGES) $(ARM64_PACKAGES) \
	$(shell find tests -name 'packages*.txt' | sort)

export PYTHONPYCACHEPREFIX := $(CURDIR)/build/pycache
RUN_TESTS = $(PYTHON) scripts/run-tests
WITH_RIG = PYTHONPATH=tests/system $(PYTHON)
ONE_KERNEL = $(lastword $(KERNELS))

.PHONY: test test-unit test-host test-system test-slow test-long test-profile test-debug \
	test-distro test-packages guest stage guest-files guest-programs boot-files arm64-files test-gcc demo \
	demo-needs

test-packages:
	$(Q)scripts/install-packages $(TEST_PACKAGES)

# What a guest gets installed. /lib is a link there, as on every Debian.
stage: product build/guest/guest-agent
	$(Q)rm -rf build/stage && mkdir -p build/stage/usr/lib && ln -s usr/lib build/stage/lib
	$(Q)$(MAKE) -s install-userspace DESTDIR='$(CURDIR)/build/stage'

product-modules@%: FORCE
	+$(Q)scripts/build-modules kernel build/modules '$(subst @,/,$*)' -s

bridge-module@%: FORCE
	+$(Q)scripts/build-modules tests/system/bridge build/bridge '$(subst @,/,$*)' -s

# A slash in the stem of a pattern rule would be taken for a directory.
for-kernels = $(addprefix $1@,$(subst /,@,$(KERNELS)))

guest-programs: $(GUEST_PROGRAMS:%=build/guest/%)

guest-files: guest-programs boot-files

boot-files: userspace stage $(call for-kernels,bridge-module) $(call for-kernels,product-modules) \
	$(if $(filter arm64%,$(KERNELS)),arm64-files)

arm64-files:
	+$(Q)root=$$(scripts/kernel-cache root-arm64) && \
		scripts/build-against "$$root" aarch64-linux-gnu-gcc build/arm64 stage guest-programs

# A mirror need not carry Debian's testing.
test-gcc: test-packages
	+$(Q)if root=$$(scripts/kernel-cache new-gcc); then \
		scripts/build-against "$$root" "$$root/usr/bin/cc" build/new-gcc $(PARALLEL) \
			userspace && \
		echo "The tools compile with $$("$$root/usr/bin/cc" --version | head -n 1)"; \
	else echo 'NOT CHECKED: the tools with a current gcc, which cannot be had here'; fi

UNIT_PROGRAMS = $(addprefix build/unit/,$(sort $(UNIT_TESTS)))

test: KERNELS := $(TEST_KERNELS)
test: test-packages
	$(Q)$(MAKE) $(PARALLEL) guest-files $(UNIT_PROGRAMS) KERNELS='$(KERNELS)'
	$(Q)$(RUN_TESTS) --kernels $(filter-out $(CORE_KERNELS),$(KERNELS)) --divide --pairs \
		--core $(CORE_KERNELS) --host $(HOST_SUITES) --unit $(UNIT_PROGRAMS)

test-unit: CHOSEN = $(or $(T:%=build/unit/%),$(UNIT_PROGRAMS))
test-unit: test-packages
	$(Q)$(MAKE) -s $(PARALLEL) $(CHOSEN)
	$(Q)$(RUN_TESTS) --unit $(CHOSEN)

test-host: test-packages
	$(Q)$(MAKE) -s $(PARALLEL) userspace
	$(Q)$(RUN_TESTS) --host $(if $(filter tests/%,$(T)),tests/host,$(HOST_SUITES)) -- $(T)

test-system: test-packages
	$(Q)$(MAKE) -s $(PARALLEL) guest-files
	$(Q)$(RUN_TESTS) --kernels $(KERNELS) -- $(T)

SLOW := slow and not (endurance or compiles or debug_kernel or deferred)
# The guests see the host's files, so what "make deb" needs is installed before any of them runs.
test-slow: test-packages
	$(Q)scripts/install-packages scripts/packages-deb.txt
	$(Q)$(MAKE) -s $(PARALLEL) guest-files
	$(Q)$(RUN_TESTS) --kernels $(KERNELS) --divide --pairs -- --share-all -m '$(SLOW)' $(T)

test-long: test-packages
	$(Q)$(MAKE) -s $(PARALLEL) guest-files
	$(Q)$(RUN_TESTS) --kernels $(KERNELS) -- -m 'endurance or compiles' $(T)

PROFILE_TESTS := $(patsubst %,tests/system/test_%.py,buses display keypad hwmon files files_glk \
	files_pdscreen glk pdscreen)
test-profile: test-packages
	$(Q)$(MAKE) -s $(PARALLEL) guest-files
	$(Q)$(RUN_TESTS) --kernels $(KERNELS) --divide -- --share-all --profile slow \
		$(or $(T),$(PROFILE_TESTS))

test-debug: export GUEST_TIMEOUT ?= 240
test-debug: test-packages
	$(Q)scripts/install-packages tests/debug/debian-packages.txt
	+$(Q)tree=$$(tests/debug/build-kernel debug) && \
		$(MAKE) -s $(PARALLEL) guest-files KERNELS=$$tree && \
		$(RUN_TESTS) --kernels $$tree --pairs -- \
			-m '(stress or not slow) and not stock_kernel' $(T)

PANEL_TESTS := console dialog distro lights plymouth roles show splash stack status term
test-distro: test-packages
	$(Q)scripts/install-packages tests/debug/debian-packages.txt
	+$(Q)trees="$$(tests/debug/build-kernel distro)" && \
		trees="$$trees $$(tests/debug/build-kernel distro fb-device)" && \
		$(MAKE) -s $(PARALLEL) guest-files KERNELS="$$trees" && \
		$(RUN_TESTS) --kernels $$trees -- -m '(deferred or not slow) and not stock_kernel' \
			$(or $(T),-k 'core $(PANEL_TESTS:%=or test_%)')

unexport CMD
guest: test-packages
	$(Q)$(MAKE) -s $(PARALLEL) guest-files KERNELS=$(ONE_KERNEL)
	$(Q)$(WITH_RIG) -m rig --kernel $(ONE_KERNEL) $(if $(VGA),--vga) --plug $(PLUG) \
		--command $(call quote,$(value CMD))

# Debian gets its packages and a kernel. Any other system is told what it lacks for its own.
DEMO_KERNEL = $(or $(lastword $(CHOSEN_KERNELS)),$(shell . scripts/lib.sh && is_debian && \
	echo $(ONE_KERNEL)),host)
DEMO_NEEDS := qemu-system-x86_64 usb-redir busybox python3>=3.10 PIL depmod evtest iasl sensors \
	setpriv systemd-hwdb zstd
# It does without what is large and seldom there.
DEMO_PARTS = $(if $(filter host,$(DEMO_KERNEL)),MAN=no $(if $(call vips,--modversion),,CONVERTER=no))

demo-needs:
ifeq ($(filter host,$(KERNELS)),)
	$(Q)scripts/install-packages $(GUEST_PACKAGES) $(ARM64_PACKAGES) tests/demo/packages.txt
else
	$(Q)scripts/host-kernel >/dev/null; kernel=$$?; \
		$(call check-needs,$(NEEDS) $(SIMULATOR_NEEDS) $(DEMO_NEEDS)) && exit $$kernel
endif

demo:
	$(Q)$(MAKE) -s demo-needs KERNELS=$(DEMO_KERNEL) $(DEMO_PARTS)
	@echo 'Building the driver and the simulator...'
	$(Q)$(MAKE) -s $(PARALLEL) boot-files KERNELS=$(DEMO_KERNEL) $(DEMO_PARTS)
	$(Q)$(WITH_RIG) tests/demo/demo.py --kernel $(DEMO_KERNEL) $(MODEL:%=--model %) \
		$(SHOW:%=--show %) $(if $(value CMD),--command=$(call quote,$(value CMD)) \
		--directory=$(call quote,$(or $(value PWD),$(CURDIR))))
