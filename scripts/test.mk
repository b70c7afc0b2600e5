# SPDX-License-Identifier: GPL-2.0-only

.PHONY: test-unit

test-unit: $(addprefix build/unit/,$(or $(T),$(UNIT_TESTS)))
	$(Q)for test in $^; do $$test || exit; done
