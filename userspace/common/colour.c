// SPDX-License-Identifier: LGPL-2.1-or-later
/* Colours that users write. */
#include <stdlib.h>
#include <string.h>

#include "colour.h"

#define DIGITS 6

static const struct {
	const char *name;
	uint32_t rgb;
} colours[] = {
	{ "off", 0x000000 }, { "black", 0x000000 }, { "white", 0xffffff },
	{ "grey", 0x808080 }, { "gray", 0x808080 },
	{ "red", 0xff0000 }, { "green", 0x00ff00 }, { "blue", 0x0000ff },
	{ "yellow", 0xffff00 }, { "cyan", 0x00ffff }, { "magenta", 0xff00ff },
	{ "orange", 0xff6000 }, { "amber", 0xffa000 },
};

int slcd_parse_colour(const char *text, uint32_t *rgb)
{
	const char *digits = text + (*text == '#');

	for (size_t i = 0; i < ARRAY_SIZE(colours); i++) {
		if (!strcasecmp(text, colours[i].name)) {
			*rgb = colours[i].rgb;
			return 0;
		}
	}
	if (strspn(digits, "0123456789abcdefABCDEF") != DIGITS || digits[DIGITS])
		return slcd_fail(-EINVAL, "'%.40s' is not a colour; use " SLCD_COLOUR_HELP, text);
	*rgb = strtoul(digits, NULL, 16);
	return 0;
}
