/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Whole numbers that users write. */
#ifndef SLCD_NUMBER_H
#define SLCD_NUMBER_H

#include "util.h"

/* Decimal, or hexadecimal after 0x. */
bool slcd_parse_integer(const char *text, int64_t *value);

/* Decimal and within limits; @unit may follow. The message of a failure calls it @what. */
int slcd_parse_range(const char *what, const char *text, const char *unit, int min, int max,
		     int *number);

static inline int slcd_parse_count(const char *what, const char *text, int min, int max,
				   unsigned int *number)
{
	return slcd_parse_range(what, text, "", min, max, (int *)number);
}

#endif
