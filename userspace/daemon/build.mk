# SPDX-License-Identifier: GPL-2.0-only

PROGRAMS += smartlcdd
smartlcdd_SOURCES += $(wildcard userspace/daemon/*.c)
smartlcdd_CFLAGS += $(PRODUCT_CFLAGS) -pthread
smartlcdd_LDLIBS += -pthread
smartlcdd_USES += libconfig libcore libcommon

# Always made afresh, since it depends on PREFIX.
build/systemd/smartlcdd.service: userspace/daemon/smartlcdd.service.in FORCE
	$(Q)mkdir -p $(@D) && sed 's|@BINDIR@|$(BINDIR)|' $< >$@.new && mv -f $@.new $@

$(call install-file,build/systemd/smartlcdd.service,$(PREFIX)/lib/systemd/system/smartlcdd.service)
$(call install-file,userspace/daemon/smartlcd.sysusers,$(PREFIX)/lib/sysusers.d/smartlcd.conf)
$(call install-file,userspace/daemon/smartlcd.tmpfiles,$(PREFIX)/lib/tmpfiles.d/smartlcd.conf)
