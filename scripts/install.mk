# SPDX-License-Identifier: GPL-2.0-only
#
# With DESTDIR, files are only copied or removed; the running system is left alone.

# DKMS looks here whatever PREFIX is.
DKMS_SOURCE = $(DESTDIR)/usr/src/smartlcd-$(VERSION)
LIVE = $(if $(DESTDIR),@:,$(Q)scripts/install-steps)
PRODUCT_PACKAGES := scripts/packages.txt \
	$(filter-out userspace/sim/%,$(wildcard userspace/*/packages.txt udev/packages.txt))
# After sudo, the tree's owner must still be able to build and to clean.
RETURN_BUILD = [ -z "$$SUDO_UID" ] || [ "$$(id -u)" != 0 ] || chown -R --reference=. build

.PHONY: install uninstall install-dkms-source not-in-dkms-source deb

# Both installing and uninstalling delete what is there.
not-in-dkms-source:
	$(if $(filter $(DESTDIR)/usr/src/smartlcd-%,$(CURDIR)),\
		$(error DKMS replaces $(DESTDIR)/usr/src/smartlcd-*; move this tree elsewhere))

install uninstall install-dkms-source: not-in-dkms-source

install-dkms-source:
	$(Q)rm -rf '$(DKMS_SOURCE)'
	$(Q)find dkms.conf kernel -type f \( -name '*.[ch]' ! -name '*.mod.c' -o -name '*.mk' \
		-o -name 'Kbuild' -o -name '*.conf' \) \
		-exec sh -ec 'for f; do install -D -m 644 "$$f" "$$0/$$f"; done' '$(DKMS_SOURCE)' {} +

install:
	$(LIVE) prepare $(PRODUCT_PACKAGES)
	$(Q)$(MAKE) $(PARALLEL) product
	$(Q)$(MAKE) install-dkms-source $(if $(DESTDIR),,DESTDIR=build/dkms)
	$(Q)$(RETURN_BUILD)
	$(LIVE) add-modules $(VERSION) '$(CURDIR)/build/dkms/usr/src'
	$(Q)$(MAKE) install-userspace
	$(Q)$(RETURN_BUILD)
	$(LIVE) start '$(PREFIX)'

uninstall:
	$(LIVE) stop '$(PREFIX)'
	$(Q)$(MAKE) uninstall-userspace
	$(LIVE) remove-modules
	$(Q)rm -rf '$(DKMS_SOURCE)'

# dpkg-buildpackage cleans its tree and writes to the directory above, so it gets a copy.
deb:
	$(Q)scripts/install-packages --any-release $(PRODUCT_PACKAGES) scripts/packages-deb.txt
	$(Q)rm -rf build/deb build/*.deb build/*.changes build/*.buildinfo && mkdir -p build/deb
	$(Q)cp -a $(filter-out build,$(wildcard *)) build/deb
	$(Q)cd build/deb && MAKEFLAGS= DEB_BUILD_OPTIONS="noautodbgsym $$DEB_BUILD_OPTIONS" \
		dpkg-buildpackage --build=binary --no-sign --jobs=$(JOBS)
	$(Q)lintian --fail-on error build/*.changes
	@ls build/*.deb
