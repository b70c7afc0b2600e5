// SPDX-License-Identifier: GPL-2.0-only
/* Fan modes and curves in a display's file. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/number.h"
#include "fans.h"

#define USUAL_MIN	20

#define FAN_VALUES "use full, a power such as 40%%, or auto sensor=N target=DEGREES"

static const char *fan_part(const char *key)
{
	const char *dot = strrchr(key, '.');

	return dot ? dot + 1 : key;
}

bool fans_is_key(const char *key)
{
	return !strncmp(fan_part(key), "fan", 3) && isdigit((unsigned char)fan_part(key)[3]);
}

static int parse_sensor(struct fan_line *line, const char *text)
{
	*line->rom = '\0';
	if (strlen(text) != FANS_ROM_DIGITS || text[strspn(text, "0123456789abcdefABCDEF")])
		return slcd_parse_range("sensor, unless it is a ROM ID,", text, "", 1, SENSORS,
				    &line->sensor);
	slcd_copy_string(line->rom, sizeof(line->rom), text);
	return 0;
}

static int parse_curve_word(struct fan_line *line, char *word)
{
	const char *name = strsep(&word, "=");

	if (word && !strcasecmp(name, "sensor"))
		return parse_sensor(line, word);
	if (word && !strcasecmp(name, "target"))
		return slcd_parse_range(name, word, "c", -40, 127, &line->target);
	if (word && !strcasecmp(name, "min"))
		return slcd_parse_range(name, word, "%", 1, 98, &line->min);
	if (word && !strcasecmp(name, "max"))
		return slcd_parse_range(name, word, "%", 2, 100, &line->max);
	if (word && !strcasecmp(name, "response"))
		return slcd_parse_range(name, word, "", 0, 15, &line->response);
	if (word && !strcasecmp(name, "stop") && (!strcasecmp(word, "yes") || !strcasecmp(word, "no"))) {
		line->stop = !strcasecmp(word, "yes");
		return 0;
	}
	return slcd_fail(-EINVAL, "'%s%s%s' is not part of a fan curve; use %s", name, word ? "=" : "",
			 word ? word : "", "sensor=, target=, min=, max=, response= and stop=yes or no");
}

static int parse_curve(struct fan_line *line, char *words)
{
	char *word;

	line->mode = FAN_AUTO;
	line->target = NOT_GIVEN;
	line->response = NOT_GIVEN;
	line->min = USUAL_MIN;
	line->max = 100;
	while ((word = strsep(&words, " \t,")))
		if (*word && parse_curve_word(line, word))
			return -EINVAL;

	if ((!line->sensor && !*line->rom) || line->target == NOT_GIVEN)
		return slcd_fail(-EINVAL, "auto needs sensor=N and target=DEGREES");
	if (line->min >= line->max)
		return slcd_fail(-EINVAL, "min, which is %d%%, must be below max", line->min);
	return 0;
}

static int parse_value(struct fan_line *line, const char *value)
{
	char copy[256], *rest = copy;

	if (!strcasecmp(value, "full"))
		return 0;
	/* A bare number could be meant for hwmon's scale, which ends at 255. */
	if (*value && value[strlen(value) - 1] == '%' && isdigit((unsigned char)*value)) {
		line->mode = FAN_MANUAL;
		return slcd_parse_range("the power", value, "%", 0, 100, &line->power);
	}
	if (slcd_copy_string(copy, sizeof(copy), value) && !strcasecmp(strsep(&rest, " \t"), "auto"))
		return parse_curve(line, rest);
	return slcd_fail(-EINVAL, "a fan cannot be '%s'; " FAN_VALUES, value);
}

int fans_parse(struct fan_lines *fans, const char *key, const char *value)
{
	const char *fan = fan_part(key);
	struct fan_line line = { .fan = fan[3] - '0' };
	int board_length = fan == key ? 0 : (int)(fan - key) - 1;

	if (line.fan < 1 || line.fan > FANS || fan[4])
		return slcd_fail(-EINVAL, "there is no %s; a board has fan1 to fan4", fan);
	if (fan != key && (strncmp(key, "fbscab_", strlen("fbscab_")) != 0 ||
			   board_length >= (int)sizeof(line.board)))
		return slcd_fail(-EINVAL, "'%.*s' is not the name of a board; see /dev/smartlcd/hwmon/",
				 board_length, key);
	if (fans->count == FANS_MAX_LINES)
		return slcd_fail(-EINVAL, "there are too many lines for fans");

	snprintf(line.board, sizeof(line.board), "%.*s", board_length, key);
	if (parse_value(&line, value))
		return -EINVAL;
	fans->lines[fans->count++] = line;
	return 0;
}
