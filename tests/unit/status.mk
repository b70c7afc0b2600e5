# SPDX-License-Identifier: GPL-2.0-only

# The whole command, on a panel that tests/host/test_status.py plays.
TEST_PROGRAMS += status-rig
status-rig_SOURCES += tests/unit/status/rig.c $(wildcard userspace/ctl/status/*.c) \
	$(addprefix userspace/ctl/,errors.c helpers.c json.c) \
	$(addprefix userspace/ctl/panel/,canvas.c canvas-png.c signs.c typeface.c)
status-rig_CFLAGS += $(PRODUCT_CFLAGS)
status-rig_PKGS += libdrm json-c libmnl libproc2 mount
status-rig_LDLIBS += -lm -lsensors -pthread -Wl,--wrap=typeface_draw
status-rig_USES += libconfig libmedia libcore libcommon

# Its parts that need a special host. The tests stand in for libsensors, statvfs() and the clock.
UNIT_TESTS += status
status_SOURCES += $(addprefix tests/unit/status/,address.c deck.c disks.c main.c report.c sensors.c) \
	$(addprefix userspace/ctl/status/,address.c alerts.c deck.c disks.c drive.c host.c host-page.c \
		list.c netlink.c page.c plugin-page.c report.c sensors.c traffic.c) \
	$(addprefix userspace/config/,display-conf.c fans.c keyfile.c) $(libcommon_SOURCES)
status_CFLAGS += $(PRODUCT_CFLAGS) -DKEYFILE_DIR='"./smartlcd"'
status_PKGS += libmnl libproc2 mount
status_LDLIBS += -lm -Wl,--wrap=statx,--wrap=statvfs64,--wrap=slcd_now_ms
