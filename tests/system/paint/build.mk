# SPDX-License-Identifier: GPL-2.0-only
GUEST_PROGRAMS += paint
paint_SOURCES := tests/system/paint/paint.c
paint_PKGS := libdrm
