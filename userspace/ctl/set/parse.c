// SPDX-License-Identifier: GPL-2.0-only
/* Times, numbers and KEY=VALUE lists in the value of a setting. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "set.h"

int parse_steps(const char *text, double step_ms, unsigned int min, unsigned int *steps)
{
	char *unit;
	double count = strtod(text, &unit) / step_ms;

	unit += *unit == ' ';
	if (!strcmp(unit, "s"))
		count *= 1000;
	else if (*unit && strcmp(unit, "ms") != 0)
		return -EINVAL;
	count += 0.5;
	if (!isdigit((unsigned char)*text) || count < min || count >= UINT8_MAX + 1)
		return -EINVAL;
	*steps = (unsigned int)count;
	return 0;
}

int parse_keys(char *words, struct key *keys)
{
	char *word;

	while ((word = strsep(&words, " "))) {
		const char *name = strsep(&word, "=");
		struct key *key = keys;

		while (key->name && strcmp(key->name, name) != 0)
			key++;
		if (!key->name || !word)
			return -EINVAL;
		key->text = word;
	}
	for (; keys->name; keys++)
		if (!keys->text)
			return -EINVAL;
	return 0;
}

bool parse_number(const char *text, const char *unit, int min, int max, int *number)
{
	return !slcd_parse_range("it", text, unit, min, max, number);
}
