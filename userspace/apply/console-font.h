/* SPDX-License-Identifier: GPL-2.0-only */
/* The font of a virtual terminal. Failures are in smartlcd_error(). */
#ifndef CONSOLE_FONT_H
#define CONSOLE_FONT_H

/*
 * @name is a font of the kernel, or whatever setfont takes; NULL is the kernel's
 * choice. Both functions give -EBUSY while the terminal shows graphics.
 */
int console_font_load(int vt, const char *name);
int console_font_copy(int vt, int from_vt);

#endif
