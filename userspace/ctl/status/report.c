// SPDX-License-Identifier: GPL-2.0-only
/*
 * The output of a plugin:
 *
 *	TEXT | DATA
 *	LONG TEXT
 *	MORE LONG TEXT | DATA
 *	MORE DATA
 *
 * where DATA is any number of 'label'=value[unit][;warning[;critical[;min[;max]]]].
 */
#include <ctype.h>
#include <math.h>
#include <string.h>
#include <sys/param.h>

#include "common/text.h"
#include "report.h"

#define ESCAPE		'\033'
/* The most that a graph can hold. */
#define LARGEST		1e38

static const struct range everything = { -INFINITY, INFINITY, false };

static char *keep(struct report *report, const char *text, size_t length)
{
	char *copy = or_die(strndup(text, length));

	*list_add(&report->storage) = copy;
	return copy;
}

/* Moves @text past the number. A plugin that heeds the locale may write a decimal comma. */
static bool scan_number(const char **text, double *value)
{
	char digits[64], *end;
	double number;

	slcd_copy_string(digits, MIN(sizeof(digits), strspn(*text, "+-.,0123456789eE") + 1), *text);
	if (strchr(digits, ','))
		*strchr(digits, ',') = '.';
	number = strtod(digits, &end);
	if (end == digits || !(fabs(number) <= LARGEST))
		return false;
	*text += end - digits;
	*value = number;
	return true;
}

/* Some plugins repeat the unit after each figure. */
static double parse_limit(const char *text)
{
	double limit = NAN;

	if (text)
		scan_number(&text, &limit);
	return limit;
}

/* [@][START:][END], where START is 0 if it is missing, and ~ is minus infinity. */
static struct range parse_range(const char *text)
{
	struct range range = { 0, INFINITY, text && *text == '@' };
	const char *colon;

	if (!text)
		return everything;
	text += range.inside_is_bad;
	colon = strchr(text, ':');
	if (colon && colon > text)
		range.start = *text == '~' ? -INFINITY : parse_limit(text);
	if (!colon || colon[1])
		range.end = parse_limit(colon ? colon + 1 : text);
	return range.start <= range.end ? range : everything;
}

/* Two quotes within a quoted label are one. Returns where the value starts, or NULL. */
static const char *parse_label(struct report *report, const char *text, const char **label)
{
	const char *end = text + 1;
	char *copy;

	if (*text != '\'') {
		end = strchr(text, '=');
		if (!end || end == text)
			return NULL;
		*label = keep(report, text, end - text);
		return end + 1;
	}

	end = strstr(end, "'=");
	if (!end)
		return NULL;
	copy = keep(report, text + 1, end - text - 1);
	*label = copy;
	for (const char *from = copy; (*copy = *from); copy++)
		from += from[0] == '\'' && from[1] == '\'' ? 2 : 1;
	return end + 2;
}

static bool parse_figures(char *fields, struct metric *metric)
{
	char *first = strsep(&fields, ";");
	const char *value = first;
	const char *point = value + strspn(value, "+-0123456789");

	metric->decimals = *point == '.' || *point == ',' ? (int)strspn(point + 1, "0123456789") : 0;
	if (metric->decimals && toupper((unsigned char)point[1 + metric->decimals]) == 'E')
		metric->decimals = 0;
	metric->value = NAN;
	if (slcd_is_among(value, "U U% nan", " "))
		value += strcspn(value, "%");
	else if (!scan_number(&value, &metric->value))
		return false;
	/* A date, a version or a word is no figure with a unit. */
	if (strpbrk(value, "=:.") || *value == '-')
		return false;
	/* Lists in the manner of prose have commas between their items. */
	metric->unit = value;
	first[value - first + strcspn(value, ",")] = '\0';
	metric->warning = parse_range(strsep(&fields, ";"));
	metric->critical = parse_range(strsep(&fields, ";"));
	metric->min = parse_limit(strsep(&fields, ";"));
	metric->max = parse_limit(strsep(&fields, ";"));
	return true;
}

/* Take the metrics of @text, and return what else it has. */
static const char *parse_data(struct report *report, const char *text)
{
	char *others = keep(report, text, strlen(text)), *end = others;

	while (*(text += strspn(text, " "))) {
		struct metric metric;
		const char *figures = parse_label(report, text, &metric.label);
		const char *next = figures ? figures + strcspn(figures, " ") : text + strlen(text);

		if (figures && parse_figures(keep(report, figures, next - figures), &metric))
			*list_add(&report->metrics) = metric;
		else
			end = mempcpy(end, text, next - text + (*next == ' '));
		text = next;
	}
	*end = '\0';
	return others;
}

static void add_line(struct report *report, const char *text)
{
	char *line = slcd_text_trim(keep(report, text, strlen(text)));

	if (*line)
		*list_add(&report->lines) = line;
}

/* Returns whether the line has data. A bar that none follows is part of the text. */
static bool parse_line(struct report *report, char *line)
{
	size_t known = report->metrics.count;
	char *bar = strchr(line, '|');
	const char *others;

	/* A label has no bar in it, unless it is quoted. */
	while (bar && bar[1 + strcspn(bar + 1, "|='")] == '|')
		bar = strchr(bar + 1, '|');
	others = bar ? parse_data(report, bar + 1) : NULL;
	if (!bar || (*others && report->metrics.count == known)) {
		add_line(report, line);
		return false;
	}
	*bar = '\0';
	add_line(report, line);
	add_line(report, others);
	return true;
}

/* Without colours and the like, and with one kind of blank and of line end. */
static char *plain_copy(struct report *report, const char *output, size_t size)
{
	char *copy = or_die(malloc(size + 1)), *to = copy;

	*list_add(&report->storage) = copy;
	for (size_t i = 0; i < size; i++) {
		if (output[i] == ESCAPE && i + 1 < size && output[i + 1] == '[') {
			for (i += 2; i < size && output[i] >= ' ' && output[i] < '@';)
				i++;
			/* A sequence that is cut short must not take the line's end with it. */
			i -= i < size && !isgraph((unsigned char)output[i]);
		} else if (output[i] == '\r') {
			*to++ = '\n';
		} else {
			*to++ = (char)(output[i] && output[i] != '\t' ? output[i] : ' ');
		}
	}
	*to = '\0';
	return copy;
}

void report_parse(struct report *report, const char *output, size_t size)
{
	bool in_data = false;
	char *rest, *line;

	*report = (struct report){};
	rest = plain_copy(report, output, size);
	parse_line(report, strsep(&rest, "\n"));
	while ((line = strsep(&rest, "\n"))) {
		/* Scripts often give each line data of its own. */
		if (in_data && !strchr(line, '|'))
			add_line(report, parse_data(report, line));
		else
			in_data |= parse_line(report, line);
	}
}

void report_free(struct report *report)
{
	list_for_each(text, &report->storage)
		free(*text);
	list_clear(&report->storage);
	list_clear(&report->lines);
	list_clear(&report->metrics);
}

static bool is_bad(const struct range *range, double value)
{
	return (value >= range->start && value <= range->end) == range->inside_is_bad;
}

enum state metric_state(const struct metric *metric)
{
	if (isnan(metric->value))
		return STATE_UNKNOWN;
	if (is_bad(&metric->critical, metric->value))
		return STATE_CRITICAL;
	return is_bad(&metric->warning, metric->value) ? STATE_WARNING : STATE_OK;
}
