// SPDX-License-Identifier: LGPL-2.1-or-later
/* Whole numbers that users write. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "number.h"

/* Returns what follows the number, or NULL. */
static const char *scan(const char *text, bool may_be_hex, int64_t *value)
{
	const char *digits = text + (*text == '-' || *text == '+');
	char *end;

	errno = 0;
	*value = strtoll(text, &end, may_be_hex && !strncasecmp(digits, "0x", 2) ? 16 : 10);
	return isdigit((unsigned char)*digits) && !errno ? end : NULL;
}

bool slcd_parse_integer(const char *text, int64_t *value)
{
	const char *end = scan(text, true, value);

	return end && !*end;
}

int slcd_parse_range(const char *what, const char *text, const char *unit, int min, int max,
		     int *number)
{
	int64_t value;
	const char *end = scan(text, false, &value);

	if (!end || (*end && strcasecmp(end + strspn(end, " "), unit) != 0) || value < min ||
	    value > max)
		return slcd_fail(-EINVAL, "%s must be a %snumber from %d to %d, not '%s'", what,
				 strpbrk(text, ".,") ? "whole " : "", min, max, text);
	*number = (int)value;
	return 0;
}
