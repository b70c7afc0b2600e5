// SPDX-License-Identifier: GPL-2.0-only
/* A plugin's report as a page: its first line, its figures, and then its long output. */
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "plugin.h"

/* A scale that ends at a limit would have no room to show a value beyond it. */
#define HEADROOM 1.25

struct figure {
	char text[48];
};

char *plugin_title(const char *name)
{
	const char *start = name + strspn(name, "0123456789"), *dot;
	char *title;

	start = start > name && *start && strchr("-_. ", *start) && start[1] ? start + 1 : name;
	if (!strncmp(start, "check_", strlen("check_")) && start[strlen("check_")])
		start += strlen("check_");
	dot = strrchr(start, '.');
	if (!dot || dot == start || !slcd_is_among(dot + 1, "sh bash py pl rb lua", " "))
		dot = start + strlen(start);

	title = or_die(strndup(start, dot - start));
	for (char *blank = title; (blank = strchr(blank, '_'));)
		*blank = ' ';
	*title = (char)toupper((unsigned char)*title);
	slcd_sanitise(title);
	return title;
}

/* A number as the plugin gave it, unless it has more digits than anyone reads at a glance. */
static struct figure plain(double value, int decimals, const char *unit)
{
	const char *blank = *unit && *unit != '%' && *unit != '/' ? " " : "";
	double size = fabs(value);
	struct figure figure;

	decimals = MIN(decimals, (size > 0 && size < 0.1) + (size < 100) + (size < 1000));
	if ((size > 0 && size < 0.01) || size >= 1e12)
		slcd_format(figure.text, sizeof(figure.text), "%.3g%s%s", value, blank, unit);
	else
		slcd_format(figure.text, sizeof(figure.text), "%.*f%s%s", decimals, value, blank, unit);
	return figure;
}

static struct figure duration(double seconds)
{
	static const struct { const char *unit; double seconds, from; } units[] = {
		{ "d", 86400, 2 * 86400 }, { "h", 3600, 2 * 3600 }, { "min", 60, 600 }, { "s", 1, 1 },
		{ "ms", 1e-3, 1e-3 }, { "µs", 1e-6, 1e-9 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(units); i++) {
		double value = seconds / units[i].seconds;

		if (fabs(seconds) >= units[i].from)
			return plain(value, fabs(value) < 100 && fabs(value - round(value)) >= 0.05, units[i].unit);
	}
	return plain(0, 0, "s");
}

/* How many bytes @unit is, or 0. Plugins have long meant 1024 by K. */
static double bytes_in(const char *unit)
{
	static const char prefixes[] = "KMGTP";
	const char *prefix = *unit ? strchr(prefixes, toupper((unsigned char)*unit)) : NULL;

	if (!strcmp(unit, "B"))
		return 1;
	if (!prefix || (strcmp(unit + 1, "B") != 0 && strcmp(unit + 1, "iB") != 0))
		return 0;
	return pow(1024, (double)(prefix - prefixes + 1));
}

static struct figure in_words(double value, const struct metric *metric)
{
	const char *unit = metric->unit;
	int decimals = metric->decimals;
	struct figure figure;

	if (bytes_in(unit)) {
		slcd_copy_string(figure.text, sizeof(figure.text), amount(value * bytes_in(unit)).text);
		return figure;
	}
	if (!strcmp(unit, "s") || !strcmp(unit, "ms") || !strcmp(unit, "us"))
		return duration(value * (*unit == 's' ? 1 : *unit == 'm' ? 1e-3 : 1e-6));
	if (!strcmp(unit, "c"))
		return plain(value, fabs(value) < 100, "/s");
	/* It was written with an exponent. */
	if (!decimals && value != round(value))
		decimals = 3;
	return plain(value, decimals, !strcmp(unit, "C") ? "°C" : unit);
}

/* The end of @range that a value is likely to run into, or NAN. */
static double limit_of(const struct range *range)
{
	if (range->inside_is_bad && isfinite(range->start) && range->start != 0)
		return range->start;
	if (isfinite(range->end))
		return range->end;
	return isfinite(range->start) ? range->start : NAN;
}

static void scale_to_history(struct row *row)
{
	row->bottom = 0;
	row->top = 0;
	for (unsigned long age = 0; age < MIN(row->history->count, HISTORY_LENGTH); age++) {
		row->bottom = fmin(row->bottom, history_get(row->history, age) * HEADROOM);
		row->top = fmax(row->top, history_get(row->history, age) * HEADROOM);
	}
	if (row->top <= row->bottom)
		row->top = row->bottom + 1;
}

/* A figure with a maximum or a limit is a bar. Any other is a graph. */
static void scale(struct row *row, const struct metric *metric)
{
	double limits[] = { limit_of(&metric->warning), limit_of(&metric->critical) };
	double bottom = metric->min, top = metric->max, furthest = fmax(limits[0], limits[1]);

	if (isnan(bottom))
		bottom = fmin(fmin(fmin(limits[0], limits[1]), metric->value) * HEADROOM, 0);
	if (!(top > bottom) && !strcmp(metric->unit, "%"))
		top = 100;
	if (!(top > bottom) && furthest > bottom)
		top = bottom + fmax((furthest - bottom) * HEADROOM, metric->value - bottom);
	if (!(top > bottom) || !strcmp(metric->unit, "c")) {
		scale_to_history(row);
		return;
	}

	row->kind = ROW_BAR;
	row->bottom = bottom;
	row->top = top;
	row->share = (metric->value - bottom) / (top - bottom);
	for (size_t i = 0; i < ARRAY_SIZE(limits); i++)
		row->marks[i] = (limits[i] - bottom) / (top - bottom);
}

/* A counter is shown as its rate, which is unknown at first and after it has started anew. */
static double take_value(struct series *series, const struct metric *metric, int64_t now_ms)
{
	double value = metric->value;

	if (!strcmp(metric->unit, "c")) {
		value = series->count_ms && now_ms > series->count_ms && value >= series->count ?
			(value - series->count) * 1000 / (double)(now_ms - series->count_ms) : NAN;
		series->count = metric->value;
		series->count_ms = now_ms;
	}
	history_add(&series->history, value);
	return value;
}

static void add_metric(struct page *page, const struct metric *metric, struct series *series,
		       int64_t now_ms)
{
	double value = take_value(series, metric, now_ms);
	struct row *row;

	if (isnan(value))
		row = page_add(page, ROW_GRAPH, metric->label, "%s", "N/A");
	else if (bytes_in(metric->unit) && metric->max > 0)
		row = page_add(page, ROW_GRAPH, metric->label, "%s of %s",
			       in_words(value, metric).text, in_words(metric->max, metric).text);
	else
		row = page_add(page, ROW_GRAPH, metric->label, "%s", in_words(value, metric).text);
	row->history = &series->history;
	row->state = metric_state(metric);
	scale(row, metric);
}

void plugin_forget_series(struct plugin *plugin)
{
	list_for_each(series, &plugin->series)
		free(series->label);
	list_clear(&plugin->series);
}

/* Afterwards there is a series for each metric, in their order. */
static void match_series(struct plugin *plugin, const struct report *report)
{
	__typeof__(plugin->series) matched = {};

	list_for_each(metric, &report->metrics) {
		struct series *series = list_add(&matched);

		list_for_each(old, &plugin->series) {
			if (!series->label && old->label && !strcmp(old->label, metric->label)) {
				*series = *old;
				old->label = NULL;
			}
		}
		if (!series->label)
			series->label = or_die(strdup(metric->label));
	}
	plugin_forget_series(plugin);
	plugin->series = matched;
}

void plugin_show(struct plugin *plugin, enum state state, const char *trouble,
		 const struct report *report, int64_t now_ms)
{
	struct page *page = &plugin->page;

	page_clear(page);
	page->state = state;
	/* A check that fails does not show that all is well again. */
	if (state != STATE_UNKNOWN) {
		page->has_news |= state > page->alert;
		page->alert = state;
	}

	if (trouble)
		page_add(page, ROW_TEXT, "", "%s", trouble);
	if (report->lines.count)
		page_add(page, ROW_TEXT, "", "%s", report->lines.items[0]);
	/* The graphs outlast a run that has failed. */
	if (report->metrics.count)
		match_series(plugin, report);
	for (size_t i = 0; i < report->metrics.count; i++)
		add_metric(page, &report->metrics.items[i], &plugin->series.items[i], now_ms);
	for (size_t i = 1; i < report->lines.count; i++)
		page_add(page, ROW_TEXT, "", "%s", report->lines.items[i]);
}
