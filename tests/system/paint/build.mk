# SPDX-License-Identifier: GPL-2.0-only
GUEST_PROGRAMS += paint
paint_SOURCES := tests/system/paint/paint.c
paint_PKGS := libdrm

GUEST_PROGRAMS += kms
kms_SOURCES := tests/system/paint/kms.c
kms_PKGS := libdrm
