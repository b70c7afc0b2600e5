# SPDX-License-Identifier: GPL-2.0-only
#
# One non-recursive build; all output goes under build/. "make help" lists the
# targets. Directories join in through fragments, which are found by wildcard:
#
#   userspace/*/build.mk  udev/build.mk  tests/*/build.mk  tests/system/*/build.mk
#   tests/unit/*.mk  tests/system/*.mk
#
# A fragment names paths from the top of the tree and appends to these lists:
#
#   PROGRAMS       += NAME     build/bin/NAME, installed in BINDIR
#   TOOLS          += NAME     build/bin/NAME, not installed
#   LIBRARIES      += libNAME  build/lib/libNAME.so*, installed in LIBDIR
#   ARCHIVES       += libNAME  build/lib/libNAME.a, not installed
#   UNIT_TESTS     += NAME     build/unit/NAME: cmocka, ASan and UBSan; run from
#                              the top of the tree by "make test-unit"
#   TEST_PROGRAMS  += NAME     build/test/NAME, with ASan and UBSan; the host test
#                              that needs it has it built
#   GUEST_PROGRAMS += NAME     build/guest/NAME, on the test guest's PATH
#   LINT_ONLY      += NAME     not built, only linted
#
# and describes each NAME (with +=, so that several fragments can share one):
#
#   NAME_SOURCES   C files; "make lint" runs clang-tidy on them with NAME's flags
#   NAME_CFLAGS    NAME_LDLIBS
#   NAME_PKGS      pkg-config names; those of the product are in scripts/needs.txt
#   NAME_USES      entries of LIBRARIES and ARCHIVES to link with, the higher
#                  first; an archive brings its own _PKGS and _LDLIBS
#   NAME_WHOLE     of a library: those archives of which all goes in
#   NAME_DEPS      generated files that must exist before compiling
#   NAME_VERSION   of a library: MAJOR.MINOR.PATCH, where MAJOR is the soname's
#   NAME_MAP       of a library: its linker version script, if any
#
# "make install-userspace" and "make uninstall-userspace" honour DESTDIR and
# PREFIX. A fragment adds to both with
#
#   $(call install-file,SOURCE,$(DATADIR)/path/name[,MODE])
#
# where SOURCE may have a rule of its own, or names phony targets in
# INSTALL_STEPS and UNINSTALL_STEPS. GENERATED lists further files to build, and
# NEEDS further entries of scripts/needs.txt to check first.
#
# Debian packages are listed one a line, beside the code that needs them:
# userspace/*/packages.txt and udev/packages.txt for building, and
# packages*.txt in any directory under tests/ for testing.

VERSION := $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' dkms.conf)

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share

# Debian's Python modules are not visible to any other python3 on the PATH.
PYTHON ?= /usr/bin/python3
JOBS ?= $(shell nproc)

MAKEFLAGS += --no-builtin-rules --no-print-directory
.DEFAULT_GOAL := userspace
.DELETE_ON_ERROR:
.PHONY: FORCE help clean modules

Q := $(if $(V),,@)
PARALLEL = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(JOBS))

include scripts/toolchain.mk
include scripts/install-file.mk
# The tests use the product's lists of sources, so the product comes first.
include $(sort $(wildcard userspace/*/build.mk udev/build.mk))
include $(sort $(wildcard tests/*/build.mk tests/system/*/build.mk tests/unit/*.mk \
	tests/system/*.mk))
include scripts/userspace.mk
include scripts/test.mk
include scripts/lint.mk
include scripts/install.mk

modules:
	+$(Q)scripts/build-modules kernel build/modules '$(or $(KDIR),$(KVER))' $(PARALLEL) \
		$(W:%=W=%)

clean:
	rm -rf build

help:
	@echo 'make                    build the programs and the library'
	@echo '                        [CROSS_COMPILE=] [TERMINAL|STATUS|CONVERTER|SIMULATOR|MAN=no]'
	@echo 'make modules            build the kernel modules [KVER=RELEASE|6.12|newest] [KDIR=] [W=1]'
	@echo 'make deb                build the Debian packages, into build/'
	@echo 'make install            install all, the modules through DKMS [DESTDIR=] [PREFIX=]'
	@echo 'make install-userspace  install all but the modules [DESTDIR=] [PREFIX=]'
	@echo 'make uninstall          undo "make install"; likewise uninstall-userspace'
	@echo 'make demo               show a simulated display in the terminal [MODEL=] [SHOW=status] [CMD=]'
	@echo 'make test               run the unit, host and system tests [KERNELS=]'
	@echo 'make test-unit          run the C unit tests [T=NAMES]'
	@echo 'make test-host          run the tests that need no guest [T=PYTEST-ARGUMENTS]'
	@echo 'make test-system        run the tests in a guest [KERNELS=] [T=PYTEST-ARGUMENTS]'
	@echo 'make test-slow          run the slow system tests, which .ci/run adds to "make test"'
	@echo 'make test-long          run the endurance tests, and those that compile in a guest'
	@echo 'make test-gcc           build the tools with the newest gcc'
	@echo 'make test-profile       run the main system tests against slow modules'
	@echo 'make test-debug         run the system tests on a kernel with KASAN and lockdep'
	@echo "make test-distro        run the core and the panel's tests on kernels like Fedora's and Ubuntu's"
	@echo 'make fuzz               run the fuzzers [T=NAMES] [RUNS=]'
	@echo 'make cross              build for arm64 and arm, and inside a kernel tree [T=]'
	@echo 'make bench              measure against the speed and memory targets [T=PARTS]'
	@echo 'make guest              run a shell or a command in a guest [CMD=] [PLUG=] [VGA=1]'
	@echo 'make lint               run the static checks [F=PATHS]'
	@echo 'make clean              remove build/'
