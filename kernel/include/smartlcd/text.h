/* SPDX-License-Identifier: GPL-2.0-only */
/* Making a module's strings safe to show. Plain functions on buffers. */
#ifndef SMARTLCD_TEXT_H
#define SMARTLCD_TEXT_H

#include <linux/ctype.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/types.h>

/* Copy text from a module, without its padding and with nothing unprintable. */
static inline void smartlcd_copy_text(char *to, size_t size, const u8 *from, size_t len)
{
	size_t i;

	len = strnlen((const char *)from, min(len, size - 1));
	while (len && from[len - 1] == ' ')
		len--;
	for (i = 0; i < len; i++)
		to[i] = isascii(from[i]) && isprint(from[i]) ? from[i] : '_';
	memset(to + len, 0, size - len);
}

/* The same for text that becomes part of a path or of a udev property. */
static inline void smartlcd_copy_name(char *to, size_t size, const u8 *from, size_t len)
{
	char *c;

	smartlcd_copy_text(to, size, from, len);
	for (c = to; *c; c++)
		if (!isalnum(*c) && (c == to || (*c != '-' && *c != '.')))
			*c = '_';
}

#endif
