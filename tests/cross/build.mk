# SPDX-License-Identifier: GPL-2.0-only

.PHONY: cross product-objects

cross:
	$(Q)scripts/install-packages $(BUILD_PACKAGES) tests/system/packages-pytest.txt \
		tests/cross/debian-packages.txt
	$(Q)$(RUN_TESTS) --host tests/cross -- $(T)

# Linking would need the libraries of the other architecture.
product-objects:
	$(Q)$(MAKE) $(foreach name,$(PROGRAMS) $(ARCHIVES) smartlcd-udev smartlcd-panel \
		smartlcd-fan-curves,$(call objects,$(name)))
