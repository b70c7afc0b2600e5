/* SPDX-License-Identifier: GPL-2.0-only */
/* What a program says in the convention of the Monitoring Plugins. */
#ifndef CTL_STATUS_REPORT_H
#define CTL_STATUS_REPORT_H

#include "list.h"

/* In the order of the exit statuses. */
enum state {
	STATE_OK,
	STATE_WARNING,
	STATE_CRITICAL,
	STATE_UNKNOWN,
};

/* A value outside it is bad, or else one inside it. The ends belong to it and may be infinite. */
struct range {
	double start, end;
	bool inside_is_bad;
};

struct metric {
	const char *label, *unit;
	/* The value is NAN for "U", and so is a limit that is not given. */
	double value, min, max;
	/* How many the value was written with. */
	int decimals;
	struct range warning, critical;
};

struct report {
	/* The first line, and then the long output. */
	struct names lines;
	struct { LIST_OF(struct metric); } metrics;
	/* Where all the strings are. */
	struct names storage;
};

/* Any bytes will do: what is not performance data is text. */
void report_parse(struct report *report, const char *output, size_t size);
void report_free(struct report *report);

/* By its own ranges. */
enum state metric_state(const struct metric *metric);

#endif
