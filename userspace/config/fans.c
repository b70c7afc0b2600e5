// SPDX-License-Identifier: GPL-2.0-only
/* Fan modes and curves in a display's file. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "common/number.h"
#include "fans.h"

#define USUAL_MIN	20
#define NO_BREAK_SPACE	"\xc2\xa0"

#define FAN_VALUES "use full, a power such as 40%%, curve 40:20%% 70:100%%, or auto sensor=N target=DEGREES"

static const char *fan_part(const char *key)
{
	const char *dot = strrchr(key, '.');

	return dot ? dot + 1 : key;
}

bool fans_is_key(const char *key)
{
	return !strncmp(fan_part(key), "fan", 3) && isdigit((unsigned char)fan_part(key)[3]);
}

bool fans_is_board(const char *name)
{
	return !strncmp(name, "fbscab_", strlen("fbscab_"));
}

bool fans_is_rom(const char *text)
{
	return strlen(text) == FANS_ROM_DIGITS && !text[strspn(text, "0123456789abcdefABCDEF")];
}

static int parse_sensor(struct fan_line *line, const char *text)
{
	*line->rom = '\0';
	if (!fans_is_rom(text))
		return slcd_parse_range("sensor, unless it is a ROM ID,", text, "", 1, SENSORS,
				    &line->sensor);
	slcd_copy_string(line->rom, sizeof(line->rom), text);
	return 0;
}

static int parse_auto_word(struct fan_line *line, char *word)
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
	return slcd_fail(-EINVAL, "'%s%s%s' is not part of an auto line; use %s", name, word ? "=" : "",
			 word ? word : "", "sensor=, target=, min=, max=, response= and stop=yes or no");
}

static int parse_auto(struct fan_line *line, char *words)
{
	char *word;

	line->mode = FAN_AUTO;
	line->target = NOT_GIVEN;
	line->response = NOT_GIVEN;
	line->min = USUAL_MIN;
	line->max = 100;
	while ((word = strsep(&words, " \t,")))
		if (*word && parse_auto_word(line, word))
			return -EINVAL;

	if ((!line->sensor && !*line->rom) || line->target == NOT_GIVEN)
		return slcd_fail(-EINVAL, "auto needs sensor=N and target=DEGREES");
	if (line->min >= line->max)
		return slcd_fail(-EINVAL, "min, which is %d%%, must be below max", line->min);
	return 0;
}

/* Words end at a blank or a comma, except between quotes, which are taken out. */
static char *next_word(char **rest, bool *unclosed)
{
	char *word = *rest + strspn(*rest, " \t,"), *from, *to = word, quote = 0;

	for (from = word; *from && (quote || !strchr(" \t,", *from)); from++) {
		if (quote ? *from == quote : *from == '"' || *from == '\'')
			quote ^= *from;
		else
			*to++ = *from;
	}
	*rest = from + !!*from;
	*unclosed = quote;
	*to = '\0';
	return from == word ? NULL : word;
}

static int parse_point(struct fan_curve *curve, char *word)
{
	struct curve_point *point = &curve->points[curve->point_count];
	char *power = strchr(word, ':');

	if (!power || word[strlen(word) - 1] != '%')
		return slcd_fail(-EINVAL, "'%s' is not part of a curve; use %s", word,
				 "points such as 40:20%, and sensor=NAME or sensor=\"A NAME\" for each sensor");
	if (curve->point_count == CURVE_MAX_POINTS)
		return slcd_fail(-EINVAL, "a curve has at most %d points", CURVE_MAX_POINTS);

	*power++ = '\0';
	if (slcd_parse_range("a point's degrees Celsius", word, strstr(word, "°") ? "°c" : "c", -40,
			     127, &point->degrees) ||
	    slcd_parse_range("a point's power", power, "%", 0, 100, &point->power))
		return -EINVAL;
	if (curve->point_count && (point->degrees <= point[-1].degrees || point->power < point[-1].power))
		return slcd_fail(-EINVAL, "%s:%s cannot follow %d:%d%%; %s", word, power,
				 point[-1].degrees, point[-1].power,
				 "temperatures must rise, and powers must not fall");
	curve->point_count++;
	return 0;
}

/* The names fit, since the whole value is no longer than they may be. */
static int parse_curve(struct fan_curve *curve, char *words)
{
	char *word, *name = curve->names;
	bool unclosed;

	for (int names = 0; (word = next_word(&words, &unclosed));) {
		if (unclosed)
			return slcd_fail(-EINVAL, "a closing quote is missing");
		if (strncasecmp(word, "sensor=", strlen("sensor=")) != 0) {
			if (parse_point(curve, word))
				return -EINVAL;
			continue;
		}
		word += strlen("sensor=");
		if (!*word || ++names > CURVE_MAX_NAMES)
			return slcd_fail(-EINVAL, "a curve takes up to %d of sensor=NAME, %s",
					 CURVE_MAX_NAMES, "with no blank after '='");
		name = stpcpy(name, word) + 1;
	}
	if (curve->point_count < 2)
		return slcd_fail(-EINVAL, "a curve needs two points or more, such as 40:20%% 70:100%%");
	if (!*curve->names)
		*curve->names = '*';
	return 0;
}

double fans_curve_power(const struct fan_curve *curve, double degrees)
{
	const struct curve_point *from = curve->points;

	if (degrees <= from->degrees)
		return from->power;
	for (const struct curve_point *to = from + 1; to < curve->points + curve->point_count; from = to++)
		if (degrees < to->degrees)
			return from->power + (to->power - from->power) * (degrees - from->degrees) /
					     (to->degrees - from->degrees);
	return from->power;
}

static int parse_value(struct fan_line *line, const char *value)
{
	char copy[sizeof(line->curve.names)], *rest = copy;
	const char *mode;
	bool unclosed;

	if (!strcasecmp(value, "full"))
		return 0;
	/* A bare number could be meant for hwmon's scale, which ends at 255. */
	if (*value && value[strlen(value) - 1] == '%' && isdigit((unsigned char)*value)) {
		line->mode = FAN_MANUAL;
		return slcd_parse_range("the power", value, "%", 0, 100, &line->power);
	}
	if (!slcd_copy_string(copy, sizeof(copy), value))
		return slcd_fail(-EINVAL, "a fan's value has at most %zu bytes", sizeof(copy) - 1);
	/* No-break spaces come with a line that is copied from a web page. */
	for (char *blank = copy; (blank = strstr(blank, NO_BREAK_SPACE));)
		memset(blank, ' ', strlen(NO_BREAK_SPACE));
	mode = next_word(&rest, &unclosed) ?: "";
	if (!strcasecmp(mode, "auto"))
		return parse_auto(line, rest);
	if (!strcasecmp(mode, "curve")) {
		line->mode = FAN_CURVE;
		return parse_curve(&line->curve, rest);
	}
	return slcd_fail(-EINVAL, "a fan cannot be '%s'; " FAN_VALUES, value);
}

int fans_parse(struct fan_lines *fans, const char *key, const char *value)
{
	const char *fan = fan_part(key);
	struct fan_line line = { .fan = fan[3] - '0' };
	int board_length = fan == key ? 0 : (int)(fan - key) - 1;

	if (line.fan < 1 || line.fan > FANS || fan[4])
		return slcd_fail(-EINVAL, "there is no %s; a board has fan1 to fan4", fan);
	if (fan != key && (!fans_is_board(key) || board_length >= (int)sizeof(line.board)))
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

/* A line that names the board wins over one for all, and a later one over an earlier. */
const struct fan_line *fans_find(const struct fan_lines *fans, const char *board, unsigned int fan)
{
	const struct fan_line *found = NULL;

	for (const struct fan_line *line = fans->lines; line < fans->lines + fans->count; line++)
		if (line->fan == fan &&
		    (*line->board ? !strcasecmp(line->board, board) : !found || !*found->board))
			found = line;
	return found;
}

bool fans_have_curve(const struct fan_lines *fans)
{
	for (size_t i = 0; i < fans->count; i++)
		if (fans->lines[i].mode == FAN_CURVE)
			return true;
	return false;
}
