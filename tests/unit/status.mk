# SPDX-License-Identifier: GPL-2.0-only

# The whole command, on a panel that tests/host/test_status.py plays.
TEST_PROGRAMS += status-rig
status-rig_SOURCES += tests/unit/status/rig.c $(wildcard userspace/ctl/status/*.c) \
	$(addprefix userspace/ctl/,errors.c helpers.c json.c) \
	$(addprefix userspace/ctl/panel/,canvas.c canvas-png.c signs.c typeface.c)
status-rig_CFLAGS += $(PRODUCT_CFLAGS)
status-rig_PKGS += libdrm json-c libmnl libproc2 mount
status-rig_LDLIBS += -lm -lsensors -pthread -Wl,--wrap=typeface_draw
status-rig_USES += libmedia libcore libcommon
