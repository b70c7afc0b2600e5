# SPDX-License-Identifier: GPL-2.0-only

smartlcdctl_CFLAGS += -DSYSCONFDIR='"$(SYSCONFDIR)"'

# Always made afresh, since they depend on PREFIX.
build/udev/%: udev/%.in FORCE
	$(Q)mkdir -p $(@D) && sed -e 's|@BINDIR@|$(BINDIR)|g' $< >$@.new && mv -f $@.new $@

$(call install-file,build/udev/smartlcd-attach@.service,\
	$(PREFIX)/lib/systemd/system/smartlcd-attach@.service)
