/* SPDX-License-Identifier: GPL-2.0-only */
/* What consoles.c and mirrors.c share. */
#ifndef FBCON_H
#define FBCON_H

#include <stdbool.h>

/* It starts with the first frame buffer or, if its takeover is deferred, with the first text. */
bool fbcon_has_started(void);
/* Bound by hand before that, it would still take over once more, and without a uevent. */
void fbcon_end_deferral(void);
bool fbcon_is_bound(void);
int fbcon_bind(bool bind);

/* A terminal is made by its first use, and should have its font before that. */
void make_terminal(int vt);

/* mirrors.c: apply_consoles() for a kernel without /dev/fbN. */
int apply_mirrors(bool reload_fonts);

#endif
