# SPDX-License-Identifier: GPL-2.0-only

smartlcdctl_SOURCES += $(wildcard userspace/port/*.c)
smartlcdctl_CFLAGS += -Iuserspace/ctl

$(call install-file,build/udev/smartlcd-serial-port@.service,\
	$(PREFIX)/lib/systemd/system/smartlcd-serial-port@.service)
