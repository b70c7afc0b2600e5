/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Colours that users write. */
#ifndef SLCD_COLOUR_H
#define SLCD_COLOUR_H

#include "util.h"

#define SLCD_COLOUR_HELP "off, red, green, yellow, orange, blue, cyan, magenta, white or RRGGBB"

/* A name, or six hexadecimal digits, which may follow a '#'. @rgb gets 0xRRGGBB. */
int slcd_parse_colour(const char *text, uint32_t *rgb);

#endif
