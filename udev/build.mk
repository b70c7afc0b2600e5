# SPDX-License-Identifier: GPL-2.0-only

HELPERDIR ?= $(PREFIX)/lib/smartlcd
UDEVRULESDIR ?= $(PREFIX)/lib/udev/rules.d

# Always made afresh, since they depend on PREFIX.
build/udev/%: udev/%.in FORCE
	$(Q)mkdir -p $(@D) && \
		sed -e 's|@BINDIR@|$(BINDIR)|' -e 's|@HELPERDIR@|$(HELPERDIR)|' $< >$@.new && \
		mv -f $@.new $@

$(call install-file,build/bin/smartlcd-udev,$(HELPERDIR)/smartlcd-udev,755)
$(call install-file,udev/smartlcd-take-usb,$(HELPERDIR)/smartlcd-take-usb,755)
$(call install-file,udev/smartlcd-link-hwmon,$(HELPERDIR)/smartlcd-link-hwmon,755)
$(call install-file,udev/smartlcd-number-sensors,$(HELPERDIR)/smartlcd-number-sensors,755)
$(call install-file,udev/smartlcd-rescue-fans,$(HELPERDIR)/smartlcd-rescue-fans,755)
$(call install-file,build/udev/smartlcd-sensors@.service,\
	$(PREFIX)/lib/systemd/system/smartlcd-sensors@.service)
$(call install-file,build/bin/smartlcd-fan-curves,$(HELPERDIR)/smartlcd-fan-curves,755)
$(call install-file,build/udev/smartlcd-fan-curves.service,\
	$(PREFIX)/lib/systemd/system/smartlcd-fan-curves.service)
$(call install-file,udev/fancontrol.conf,\
	$(PREFIX)/lib/systemd/system/fancontrol.service.d/smartlcd.conf)
$(call install-file,build/udev/smartlcd-fancontrol-retry.service,\
	$(PREFIX)/lib/systemd/system/smartlcd-fancontrol-retry.service)
$(call install-file,udev/smartlcd-fancontrol@.service,\
	$(PREFIX)/lib/systemd/system/smartlcd-fancontrol@.service)
$(call install-file,build/udev/smartlcd-console-font.service,\
	$(PREFIX)/lib/systemd/system/smartlcd-console-font.service)
$(call install-file,udev/61-smartlcd-path.rules,$(UDEVRULESDIR)/61-smartlcd-path.rules)
$(call install-file,build/udev/72-smartlcd.rules,$(UDEVRULESDIR)/72-smartlcd.rules)
$(call install-file,build/udev/72-smartlcd-usb.rules,$(UDEVRULESDIR)/72-smartlcd-usb.rules)
$(call install-file,build/udev/smartlcd-attach@.service,\
	$(PREFIX)/lib/systemd/system/smartlcd-attach@.service)
$(call install-file,build/udev/smartlcd-serial-port@.service,\
	$(PREFIX)/lib/systemd/system/smartlcd-serial-port@.service)
$(call install-file,build/udev/smartlcd-run@.service,\
	$(PREFIX)/lib/systemd/system/smartlcd-run@.service)
$(call install-file,build/udev/smartlcd-run-root@.service,\
	$(PREFIX)/lib/systemd/system/smartlcd-run-root@.service)
$(call install-file,udev/smartlcd-run-anew@.service,\
	$(PREFIX)/lib/systemd/system/smartlcd-run-anew@.service)
$(call install-file,udev/smartlcd-settle@.service,\
	$(PREFIX)/lib/systemd/system/smartlcd-settle@.service)
$(call install-file,udev/smartlcd-backlight@.service,\
	$(PREFIX)/lib/systemd/system/smartlcd-backlight@.service)
