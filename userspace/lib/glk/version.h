/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A GLK's version, which the driver words as "type=7a,fw=8.6". */
#ifndef SLCD_GLK_VERSION_H
#define SLCD_GLK_VERSION_H

#include <stdlib.h>
#include <string.h>

/* The byte that the module gave, such as 0x86, or 0 if @version has none. */
static inline unsigned int glk_firmware(const char *version)
{
	const char *at = strstr(version, "fw=");
	unsigned int major;
	char *end;

	if (!at)
		return 0;
	major = strtoul(at + strlen("fw="), &end, 10);
	return major << 4 | (*end == '.' ? strtoul(end + 1, NULL, 10) : 0);
}

#endif
