// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The reader of INI-like text. inih does not fit: it splits "b:/logo.jpg = x" at
 * the colon, and a script has sections whose lines are not assignments.
 */
#include <ctype.h>
#include <string.h>

#include "ini.h"

static bool is_comment_mark(char c)
{
	return c == '#' || c == ';';
}

static int read_heading(char *line, char **name)
{
	char *end = strchr(line, ']');
	const char *rest;

	if (!end)
		return slcd_fail(-EINVAL, "']' is missing");
	*end = '\0';
	rest = slcd_text_trim(end + 1);
	if (*rest && !is_comment_mark(*rest))
		return slcd_fail(-EINVAL, "'%.60s' belongs on a line of its own", rest);
	*name = slcd_text_trim(line + 1);
	return slcd_text_check(*name) ?: SLCD_INI_HEADING;
}

int slcd_ini_next(struct slcd_text *text, char **line)
{
	while ((*line = slcd_text_next(text))) {
		if (**line == '[')
			return read_heading(*line, line);
		if (**line && !is_comment_mark(**line))
			return SLCD_INI_LINE;
	}
	return SLCD_INI_END;
}

static bool stands_alone(const char *line, size_t at)
{
	if (!at)
		return true;
	return isblank((unsigned char)line[at - 1]) &&
	       (!line[at + 1] || isblank((unsigned char)line[at + 1]));
}

size_t slcd_ini_comment(const char *line, enum slcd_ini_values values)
{
	bool quoted = false;
	size_t at;

	for (at = 0; line[at]; at++) {
		quoted ^= line[at] == '"';
		if (!quoted && is_comment_mark(line[at]) &&
		    (values == SLCD_INI_WORDS || stands_alone(line, at)))
			break;
	}
	return at;
}

static char *unquote(char *word, enum slcd_ini_values values)
{
	size_t length;

	word = slcd_text_trim(word);
	length = strlen(word);
	if (length < 2 || word[length - 1] != *word ||
	    !strchr(values == SLCD_INI_WORDS ? "\"'" : "\"", *word))
		return word;

	word[length - 1] = '\0';
	return values == SLCD_INI_WORDS ? slcd_text_trim(word + 1) : word + 1;
}

int slcd_ini_split(char *line, enum slcd_ini_values values, char **key, char **value)
{
	char *closing, *equals;

	line[slcd_ini_comment(line, values)] = '\0';
	if (slcd_text_check(line))
		return -EINVAL;
	closing = *line == '"' ? strchr(line + 1, '"') : NULL;
	equals = strchr(closing ? closing : line, '=');
	if (!equals)
		return slcd_fail(-EINVAL, "expected NAME = VALUE, found '%.200s'", line);

	*equals = '\0';
	*key = unquote(line, values);
	*value = unquote(equals + 1, values);
	return 0;
}
