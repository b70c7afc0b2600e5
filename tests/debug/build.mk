# SPDX-License-Identifier: GPL-2.0-only
GUEST_PROGRAMS += fail-each
fail-each_SOURCES := tests/debug/fail-each.c
