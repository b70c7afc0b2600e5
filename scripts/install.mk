# SPDX-License-Identifier: GPL-2.0-only
#
# With DESTDIR, files are only copied or removed; the running system is left alone.

# DKMS looks here whatever PREFIX is.
DKMS_SOURCE = $(DESTDIR)/usr/src/smartlcd-$(VERSION)
LIVE = $(if $(DESTDIR),@:,$(Q)scripts/live-system)

.PHONY: install uninstall install-dkms-source

install-dkms-source:
	$(Q)rm -rf '$(DKMS_SOURCE)'
	$(Q)find dkms.conf kernel -type f \( -name '*.[ch]' ! -name '*.mod.c' -o -name '*.mk' \
		-o -name 'Kbuild' -o -name '*.conf' \) \
		-exec sh -ec 'for f; do install -D -m 644 "$$f" "$$0/$$f"; done' '$(DKMS_SOURCE)' {} +

install:
	$(LIVE) prepare $(BUILD_PACKAGES)
	$(Q)$(MAKE) $(PARALLEL) userspace
	$(Q)[ -z "$$SUDO_UID" ] || chown -R "$$SUDO_UID:$$SUDO_GID" build
	$(Q)$(MAKE) install-dkms-source
	$(LIVE) add-modules $(VERSION)
	$(Q)$(MAKE) install-userspace
	$(LIVE) start

uninstall:
	$(LIVE) stop
	$(Q)$(MAKE) uninstall-userspace
	$(LIVE) remove-modules
	$(Q)rm -rf '$(DKMS_SOURCE)'
