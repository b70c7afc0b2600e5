# SPDX-License-Identifier: GPL-2.0-only
#
# Turns the lists that the fragments filled (see the Makefile) into rules.

SAY = $(if $(findstring s,$(firstword -$(MAKEFLAGS))),:,echo)

# A compiler that we have not met may warn of something new, which must not stop a user's build.
lint test test-% fuzz cross bench guest: export WERROR ?= -Werror
# Lets the programs run from build/ and from any PREFIX; packagers clear it.
RPATH ?= -Wl,-rpath,'$$ORIGIN/../lib'

BASE_CFLAGS := -std=gnu11 -D_GNU_SOURCE -DSMARTLCD_VERSION='"$(VERSION)"' \
	-Ikernel/include/uapi -Wall -Wextra $(WERROR)
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

PROGRAMS := $(sort $(PROGRAMS))
C_TARGETS := $(sort $(PROGRAMS) $(TOOLS) $(LIBRARIES) $(ARCHIVES) $(UNIT_TESTS) \
	$(TEST_PROGRAMS) $(GUEST_PROGRAMS))

# pkg-config runs in the recipe, so a target needs only its own packages.
pkg-config = $(if $(strip $2),$$($(PKG_CONFIG) $1 $2 | sed 's/\(^\| \)-I/\1-isystem /g'))

objects = $(patsubst %.c,build/obj/$1/%.o,$(sort $($1_SOURCES)))
archives = $(filter $(ARCHIVES),$($1_USES))
inherited = $(foreach name,$1 $(call archives,$1),$($(name)_$2))
used = $(patsubst %,build/lib/%.a,$(call archives,$1)) \
	$(patsubst %,build/lib/%.so,$(filter $(LIBRARIES),$($1_USES)))
cflags = $(BASE_CFLAGS) $(CPPFLAGS) $($1_CFLAGS) \
	$(call pkg-config,--cflags,$(call inherited,$1,PKGS))
# Each shared library slows every start, so a program gets only those that it calls.
ldlibs = -Wl,--as-needed $(call used,$1) $(if $(filter $(LIBRARIES),$($1_USES)),$(RPATH)) \
	$(call pkg-config,--libs,$(call inherited,$1,PKGS)) $(call inherited,$1,LDLIBS) $(LDLIBS)
soname = $1.so.$(firstword $(subst ., ,$($1_VERSION)))

# Replaces the target only when the text differs, to rebuild when flags change.
remember = mkdir -p $(@D) && printf '%s\n' $(call quote,$1) | cmp -s - $@ || \
	printf '%s\n' $(call quote,$1) >$@

define compile-rule
build/obj/$1/flags: FORCE
	@$$(call remember,$$(CC) $$(CFLAGS) $$($1_MODE) $$(call cflags,$1))
build/obj/$1/inputs: FORCE
	@$$(call remember,$$(LDFLAGS) $$(call objects,$1) $$(call ldlibs,$1))
build/obj/$1/%.o: %.c build/obj/$1/flags | $($1_DEPS)
	@mkdir -p $$(@D) && $$(SAY) '  CC      $$<'
	$$(Q)$$(CC) $$(CFLAGS) $$($1_MODE) $$(call cflags,$1) -MMD -MP -c -o $$@ $$<
-include $(patsubst %.o,%.d,$(call objects,$1))
endef

# $(call link-rule,NAME,OUTPUT[,FLAGS])
define link-rule
$2: $(call objects,$1) $(call used,$1) $($1_MAP) build/obj/$1/inputs
	@mkdir -p $$(@D) && $$(SAY) '  LD      $$@'
	$$(Q)$$(CC) $$(CFLAGS) $$($1_MODE) $3 $$(LDFLAGS) -o $$@ $$(filter %.o,$$^) \
		$$(call ldlibs,$1)
endef

define archive-rule
$1_MODE := -fPIC
build/lib/$1.a: $(call objects,$1) build/obj/$1/inputs
	@mkdir -p $$(@D) && rm -f $$@ && $$(SAY) '  AR      $$@'
	$$(Q)$$(AR) rcs $$@ $$(filter %.o,$$^)
endef

define library-rule
$1_MODE := -fPIC
$1_SHARED := -shared -Wl,-z,defs -Wl,-soname,$(call soname,$1) \
	$(foreach name,$($1_WHOLE),-Wl,--whole-archive,build/lib/$(name).a,--no-whole-archive) \
	$(foreach map,$($1_MAP),-Wl,--version-script=$(map))
$(call link-rule,$1,build/lib/$1.so.$($1_VERSION),$$($1_SHARED))
build/lib/$1.so: build/lib/$1.so.$($1_VERSION)
	$$(Q)ln -sf $$(<F) build/lib/$(call soname,$1) && ln -sf $(call soname,$1) $$@
$(call install-file,build/lib/$1.so.$($1_VERSION),$(LIBDIR)/$1.so.$($1_VERSION))
INSTALL_STEPS += install-links-$1
INSTALLED_LINKS += $(LIBDIR)/$(call soname,$1) $(LIBDIR)/$1.so
install-links-$1: install@$(LIBDIR)/$1.so.$($1_VERSION)
	$$(Q)ln -sf $1.so.$($1_VERSION) '$$(DESTDIR)$(LIBDIR)/$(call soname,$1)'
	$$(Q)ln -sf $(call soname,$1) '$$(DESTDIR)$(LIBDIR)/$1.so'
endef

$(foreach n,$(UNIT_TESTS),$(eval $n_MODE := -O1 $(SANITIZE))$(eval $n_PKGS += cmocka))
$(foreach n,$(TEST_PROGRAMS),$(eval $n_MODE := -O1 $(SANITIZE)))
# Tests compile their own copy of the common sources.
$(foreach n,$(UNIT_TESTS) $(FUZZ_PROGRAMS),$(eval $n_PKGS += $(libcommon_PKGS)) \
	$(eval $n_LDLIBS += $(libcommon_LDLIBS)))
$(foreach n,$(C_TARGETS),$(eval $(call compile-rule,$n)))
$(foreach n,$(sort $(ARCHIVES)),$(eval $(call archive-rule,$n)))
$(foreach n,$(sort $(LIBRARIES)),$(eval $(call library-rule,$n)))
$(foreach n,$(sort $(PROGRAMS) $(TOOLS)),$(eval $(call link-rule,$n,build/bin/$n)))
$(foreach n,$(sort $(UNIT_TESTS)),$(eval $(call link-rule,$n,build/unit/$n)))
$(foreach n,$(sort $(TEST_PROGRAMS)),$(eval $(call link-rule,$n,build/test/$n)))
$(foreach n,$(sort $(GUEST_PROGRAMS)),$(eval $(call link-rule,$n,build/guest/$n)))
$(foreach n,$(PROGRAMS),$(call install-file,build/bin/$n,$(BINDIR)/$n,755))

.PHONY: needs product userspace install-userspace uninstall-userspace $(INSTALL_STEPS) \
	$(UNINSTALL_STEPS)

# One check comes before any compiler runs, and covers the simulator if that is to be built.
PRODUCT_TARGETS := $(PROGRAMS) $(filter-out smartlcd-sim,$(TOOLS)) $(LIBRARIES) $(ARCHIVES)
NEEDS := cc pkg-config $(NEEDS) $(foreach n,$(PRODUCT_TARGETS),$($n_PKGS))
SIMULATOR_NEEDS := $(if $(filter smartlcd-sim,$(TOOLS)),$(smartlcd-sim_PKGS))
userspace build/bin/smartlcd-sim: ALSO_NEEDS := $(SIMULATOR_NEEDS)
needs:
	$(Q)$(call check-needs,$(NEEDS) $(ALSO_NEEDS))
$(foreach n,$(PRODUCT_TARGETS) smartlcd-sim,build/obj/$n/flags build/obj/$n/inputs): | needs

# Only what is installed, which leaves out the simulator and what it needs.
product: $(INSTALL_SOURCES)

userspace: product $(TOOLS:%=build/bin/%) $(LIBRARIES:%=build/lib/%.so) $(GENERATED)

install-userspace: $(INSTALLED_FILES:%=install@%) $(INSTALL_STEPS)

uninstall-userspace: $(UNINSTALL_STEPS)
	$(Q)rm -f $(foreach file,$(INSTALLED_FILES) $(INSTALLED_LINKS),'$(DESTDIR)$(file)')

# The page is committed, so that the manual can be read without a build.
.PHONY: command-map
command-map: build/bin/smartlcdctl
	$(Q)$(PYTHON) scripts/command-map >build/commands.rst && mv build/commands.rst Documentation/
