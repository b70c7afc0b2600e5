# SPDX-License-Identifier: GPL-2.0-only
#
# "make lint" checks the whole tree, "make lint F='PATH...'" some files or
# directories. A stamp under build/lint/ saves checking a C file twice.

.PHONY: lint lint-all lint-shell lint-python lint-docs

lint:
	$(Q)scripts/install-packages $(TEST_PACKAGES) scripts/packages-lint.txt
	$(Q)$(MAKE) $(PARALLEL) --keep-going --output-sync lint-all
	@echo 'lint: clean'

ifneq ($(filter lint-all,$(MAKECMDGOALS)),)

FILES := $(patsubst ./%,%,$(shell find $(or $(F),.) \( -name .git -o -path ./build \) -prune \
	-o -type f -print))
$(if $(FILES),,$(error no files to check in '$(F)'))

interpreted-by = $(shell awk 'FNR == 1 && /^\#!.*$1/ { print FILENAME } { nextfile }' $(FILES))
SHELL_FILES := $(sort $(filter %.sh,$(FILES)) $(call interpreted-by,sh))
PYTHON_FILES := $(sort $(filter %.py,$(FILES)) $(call interpreted-by,python))
LINT_KERNELS := $(or $(CHOSEN_KERNELS),6.1 6.12)
KERNEL_DIRS := kernel tests/system/bridge
KERNEL_PATTERNS := $(KERNEL_DIRS:=/%)
CHECKPATCH := $(shell scripts/kernel-cache checkpatch)/checkpatch.pl

lint-shell:
	$(Q)shellcheck --external-sources $(SHELL_FILES)

lint-python:
	$(Q)$(PYTHON) -m flake8 --jobs 1 $(PYTHON_FILES)

lint-docs:
	$(Q)$(PYTHON) -m sphinx -q -W --keep-going -C -D project=smartlcd Documentation build/html

# It has a copy of the fbdev emulation's operations, which therefore cannot be const.
build/lint/checkpatch/kernel/function/drm/card.h.ok: CHECKPATCH += --ignore CONST_STRUCT
# A list for a macro to go through is no expression.
build/lint/checkpatch/kernel/include/shared/glk-bauds.h.ok: CHECKPATCH += --ignore COMPLEX_MACRO
# A member's name takes no parentheses.
build/lint/checkpatch/kernel/core/sysfs.c.ok: CHECKPATCH += --ignore MACRO_ARG_PRECEDENCE

# In a git repository, checkpatch would leave a cache of names behind.
build/lint/checkpatch/%.ok: % .checkpatch.conf
	$(Q)GIT_DIR=/nonexistent perl $(CHECKPATCH) --file $<
	@mkdir -p $(@D) && touch $@

# $(call lint-modules,DIRECTORY,KERNEL). Debian's sparse cannot read the newest kernel's headers.
define lint-modules
lint-all: lint-modules@$1@$2
lint-modules@$1@$2: FORCE
	+$$(Q)scripts/build-modules $1 build/lint/$1 $2 -s W=1 KCFLAGS='-Werror -g0' \
		$(if $(filter newest,$2),,C=1 CF=-Wsparse-error)
endef

# The object stands for the file's flags and headers.
define tidy-rule
lint-all: $(patsubst %.c,build/lint/tidy/$1/%.ok,$2)
build/lint/tidy/$1/%.ok: %.c $(if $(filter $1,$(LINT_ONLY)),FORCE,build/obj/$1/%.o) \
		$(wildcard .clang-tidy */.clang-tidy)
	$$(Q)clang-tidy --quiet $$< -- -fno-caret-diagnostics $$(call cflags,$1)
	@mkdir -p $$(@D) && touch $$@
.SECONDARY: $(call objects,$1)
TIDIED += $2
endef

# A file that several programs share is checked once, as part of the product if it is.
$(foreach n,$(LIBRARIES) $(ARCHIVES) $(PROGRAMS) $(TOOLS) $(C_TARGETS) $(LINT_ONLY), \
	$(eval $(call tidy-rule,$n,$(filter-out $(TIDIED) $(KERNEL_PATTERNS), \
		$(filter $(FILES),$($n_SOURCES))))))

$(foreach dir,$(patsubst %/Kbuild,%,$(wildcard $(KERNEL_DIRS:=/Kbuild))), \
	$(if $(filter $(dir)/%,$(FILES)), \
		$(foreach kernel,$(LINT_KERNELS),$(eval $(call lint-modules,$(dir),$(kernel))))))

lint-all: $(if $(SHELL_FILES),lint-shell) $(if $(PYTHON_FILES),lint-python) \
	$(if $(and $(filter Documentation/%,$(FILES)),$(wildcard Documentation/index.rst)),lint-docs) \
	$(patsubst %,build/lint/checkpatch/%.ok,$(filter $(KERNEL_PATTERNS), \
		$(filter %.c %.h %/Kconfig,$(FILES))))

endif
