// SPDX-License-Identifier: GPL-2.0-only
/* The rows of a page. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "page.h"

void page_clear(struct page *page)
{
	list_for_each(row, &page->rows) {
		free(row->label);
		free(row->value);
	}
	list_clear(&page->rows);
	page->screens = 0;
}

struct row *page_add(struct page *page, enum row_kind kind, const char *label, const char *format,
		     ...)
{
	struct row *row = list_add(&page->rows);
	char *value;
	va_list args;

	va_start(args, format);
	if (vasprintf(&value, format, args) < 0)
		value = NULL;
	va_end(args);
	*row = (struct row){
		.kind = kind, .label = or_die(strdup(label)), .value = or_die(value),
		.share = NAN, .marks = { NAN, NAN }, .top = 1,
	};
	slcd_sanitise(row->label);
	slcd_sanitise(row->value);
	return row;
}

struct amount amount(double bytes)
{
	const char *unit = "BKMGTPE";
	struct amount result;

	while (fabs(bytes) >= 999.5 && unit[1]) {
		bytes /= 1024;
		unit++;
	}
	snprintf(result.text, sizeof(result.text), "%3.*f%c", fabs(bytes) < 9.95 && *unit != 'B', bytes,
		 *unit);
	return result;
}
