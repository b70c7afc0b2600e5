# SPDX-License-Identifier: GPL-2.0-only
#
# The programs in examples/, built as a user would: against the shared library.

GUEST_PROGRAMS += status-screen fan-slider

status-screen_SOURCES += examples/status-screen.c
status-screen_PKGS += libdrm

fan-slider_SOURCES += examples/fan-slider.c
fan-slider_CFLAGS += -Iuserspace/lib
fan-slider_USES += libsmartlcd
