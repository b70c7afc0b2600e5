// SPDX-License-Identifier: GPL-2.0-only
/* The findings, and the report that is made of them. */
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/utsname.h>

#include "selftest.h"

#define REPORT_VERSION	1
#define DEBUGFS		"/sys/kernel/debug/smartlcd/"

static const char *const verdict_names[] = { "ok", "differs", "failed", "skipped" };

static void print_finding(FILE *out, const struct finding *finding)
{
	fprintf(out, "%-8s%-16s%s\n", verdict_names[finding->verdict], finding->name,
		finding->detail);
}

void note(struct selftest *test, const char *name, enum verdict verdict, const char *format, ...)
{
	struct finding *finding = &test->findings[test->count];
	va_list args;

	if (test->count == MAX_FINDINGS)
		return;
	test->count++;
	finding->name = name;
	finding->verdict = verdict;
	va_start(args, format);
	slcd_vformat(finding->detail, sizeof(finding->detail), format, args);
	va_end(args);
	print_finding(stderr, finding);
}

bool failed(struct selftest *test, const char *name, int err)
{
	/* What another program holds, or a signal cut short, says nothing of the module. */
	if (err < 0)
		note(test, name, err == -EBUSY || err == -EINTR ? VERDICT_SKIPPED : VERDICT_FAILED,
		     "%s", smartlcd_error());
	return err < 0;
}

size_t count_findings(const struct selftest *test, enum verdict verdict)
{
	size_t count = 0;

	for (size_t i = 0; i < test->count; i++)
		count += test->findings[i].verdict == verdict;
	return count;
}

static FILE *open_counters(const struct selftest *test)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), DEBUGFS "%s",
		 smartlcd_entry_get(test->entry, SMARTLCD_FIELD_NAME));
	return fopen(path, "re");
}

long driver_counter(const struct selftest *test, const char *name)
{
	FILE *file __cleanup(slcd_drop_file) = open_counters(test);
	size_t length = strlen(name);
	long value = -1;
	char line[80];

	while (file && fgets(line, sizeof(line), file))
		if (!strncmp(line, name, length) && line[length] == ' ')
			value = strtol(line + length, NULL, 10);
	return value;
}

void write_report(const struct selftest *test, FILE *out)
{
	const struct smartlcd_info *info = test->info;
	FILE *counters = open_counters(test);
	struct utsname host = {};
	char line[80];

	uname(&host);
	fprintf(out, "smartlcd self-test, report version %d\n\n", REPORT_VERSION);
	fprintf(out, "smartlcd: %s\nkernel:   %s on %s\n", SMARTLCD_VERSION, host.release,
		host.machine);
	fprintf(out, "model:    %s, %ux%u\nversion:  %s\nserial:   %s\nbus:      %s\n", info->model,
		info->width, info->height, info->version, info->serial, info->bus);
	fprintf(out, "quirks:   %s\ninvert:   %d\n\n", *test->quirks ? test->quirks : "none",
		test->wants_invert);
	for (size_t i = 0; i < test->count; i++)
		print_finding(out, &test->findings[i]);
	if (!counters)
		return;
	fputs("\nThe driver's counters:\n", out);
	while (fgets(line, sizeof(line), counters))
		fprintf(out, "  %s", line);
	fclose(counters);
}

void print_json_report(const struct selftest *test, const char *path, bool stored)
{
	char quirks[sizeof(test->quirks)], *rest = *test->quirks ? quirks : NULL;

	slcd_copy_string(quirks, sizeof(quirks), test->quirks);
	json_object(NULL);
	json_string("id", smartlcd_entry_get(test->entry, SMARTLCD_FIELD_ID));
	json_string("report", path);
	json_array("quirks");
	while (rest)
		json_string(NULL, strsep(&rest, " "));
	json_end();
	json_bool("stored", stored);
	json_bool("invert", test->wants_invert);
	json_object("checks");
	for (size_t i = 0; i < test->count; i++) {
		json_object(test->findings[i].name);
		json_string("result", verdict_names[test->findings[i].verdict]);
		json_string("detail", test->findings[i].detail);
		json_end();
	}
	json_finish();
}
