// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl selftest: the order of the checks, and leaving the display as it was found. */
#include <limits.h>

#include "apply/apply.h"
#include "common/sysfs.h"
#include "ctl/files/outfile.h"
#include "selftest.h"

#define MAX_REPORTS 100

struct choices {
	const char *report;
	bool store;
};

struct report {
	FILE *file;
	char path[PATH_MAX];
	/* Whether @file is that of @outfile, which replaces @path once it is whole. */
	bool replaces;
	struct outfile outfile;
};

static const struct suite suites[SLCD_MODELS] = {
	[SLCD_MODEL_CFA835] = { check_cfa835, crystalfontz_lines, .picture_quirk = "no-rle" },
	[SLCD_MODEL_CFA039A0] = { check_cfa039a0, crystalfontz_lines, .scrolls = true,
				  .picture_quirk = "rgb565-big-endian", .sends_png = true },
	[SLCD_MODEL_GLK] = { check_glk, glk_lines, .scrolls = true, .scroll_quirk = "no-scroll",
			     .lettered_keys = true },
	[SLCD_MODEL_PDSCREEN] = { check_pdscreen, pdscreen_lines, .scrolls = true,
				  .scroll_quirk = "no-copy" },
};

static void run_checks(struct selftest *test)
{
	test->suite->check(test);
	check_pace(test);
	smartlcd_display_release(test->display, UINT32_MAX);

	/* The cards are drawn only while nobody has the screen. */
	if (!failed(test, "screen", smartlcd_display_claim(test->display, SMARTLCD_CLAIM_SCREEN) ?:
		    smartlcd_display_release(test->display, SMARTLCD_CLAIM_SCREEN)) &&
	    !ctl_interrupted())
		check_cards(test);
	if (!ctl_interrupted())
		check_keys(test);
}

/* A name of our own choosing never replaces a file. */
static FILE *create_numbered(const struct selftest *test, char *path, size_t size)
{
	const char *id = smartlcd_entry_get(test->entry, SMARTLCD_FIELD_ID);
	FILE *file;

	snprintf(path, size, "selftest-%s.txt", id);
	for (int i = 2; !(file = fopen(path, "wxe")) && errno == EEXIST && i <= MAX_REPORTS; i++)
		snprintf(path, size, "selftest-%s-%d.txt", id, i);
	return file;
}

static int begin_report(const struct selftest *test, const char *chosen, struct report *report)
{
	int err;

	slcd_copy_string(report->path, sizeof(report->path), chosen ?: "");
	report->replaces = chosen && !outfile_is_stream(chosen);
	if (!chosen) {
		report->file = create_numbered(test, report->path, sizeof(report->path));
	} else if (!report->replaces) {
		report->file = fopen(outfile_is_stdout(chosen) ? "/dev/stdout" : chosen, "ae");
	} else {
		err = outfile_begin(&report->outfile, chosen, OUTFILE_KEEP_OLD);
		if (err)
			return err;
		report->file = fopen(report->outfile.file.temporary, "we");
	}
	err = report->file ? 0 : slcd_errno();
	if (err && report->replaces)
		outfile_discard(&report->outfile);
	return err;
}

static int finish_report(struct report *report)
{
	int err = fclose(report->file) ? slcd_errno() : 0;

	if (report->replaces && !err)
		return outfile_finish(&report->outfile);
	if (report->replaces)
		outfile_discard(&report->outfile);
	return err;
}

static bool wants_storing(struct selftest *test, const struct choices *choices, const char *before)
{
	char question[sizeof(test->quirks) + 64];

	if (ctl_interrupted())
		return false;
	snprintf(question, sizeof(question), "Use the quirks \"%s\" for this display from now on?",
		 test->quirks);
	if (choices->store)
		return true;
	return strcmp(test->quirks, before) && ask(test, question) == ANSWER_YES;
}

static void advise(const struct selftest *test, const char *before, const char *path, bool stored)
{
	struct display_conf conf;

	conf_load(&conf, test->syspath);
	printf("\n%zu ok, %zu differ, %zu failed, %zu skipped.\n", count_findings(test, VERDICT_OK),
	       count_findings(test, VERDICT_DIFFERS), count_findings(test, VERDICT_FAILED),
	       count_findings(test, VERDICT_SKIPPED));
	if (stored)
		printf("Stored \"quirks = %s\" in %s.\n", test->quirks, conf.path);
	else if (strcmp(test->quirks, before))
		printf("This display needs \"quirks = %s\" in %s; --store puts it there.\n",
		       test->quirks, conf.path);
	else
		puts("No change of quirks is called for.");
	if (test->wants_invert)
		printf("For light text on a dark ground, put \"invert = 1\" in %s.\n",
		       conf.path);
	printf("The report is %s. Please attach it to a bug, even if all went well.\n", path);
}

static int perform(struct ctl *ctl, struct selftest *test, const struct choices *choices)
{
	char quirks[sizeof(test->quirks)], invert[8];
	struct report report;
	bool stored;
	int err;

	err = sysfs_read(test->syspath, "quirks", quirks, sizeof(quirks)) ?:
	      sysfs_read(test->syspath, "invert", invert, sizeof(invert)) ?:
	      sysfs_write(test->syspath, "quirks", quirks);
	if (err)
		return ctl_error(ctl, err, "%s: cannot try quirks out (%s)%s",
				 smartlcd_entry_get(test->entry, SMARTLCD_FIELD_ID), strerror(-err),
				 geteuid() ? "; run it as root" : "");
	ctl_catch_interrupts();
	err = begin_report(test, choices->report, &report);
	if (err)
		return ctl_error(ctl, err, "cannot write %s: %s; choose a file with --report",
				 report.path, strerror(-err));

	slcd_copy_string(test->quirks, sizeof(test->quirks), quirks);
	sysfs_write(test->syspath, "invert", "0");
	run_checks(test);
	sysfs_write(test->syspath, "invert", invert);
	sysfs_write(test->syspath, "quirks", quirks);

	if (ctl_interrupted())
		note(test, "rest", VERDICT_SKIPPED, "interrupted");
	write_report(test, report.file);
	err = finish_report(&report);
	if (err)
		return ctl_write_error(ctl, err, report.path);
	stored = wants_storing(test, choices, quirks);
	err = stored ? apply_quirks(test->syspath, test->quirks) : 0;
	if (err)
		return ctl_library_error(ctl, err);

	if (ctl->json)
		print_json_report(test, report.path, stored);
	else
		advise(test, quirks, report.path, stored);
	if (ctl_interrupted())
		return CTL_EXIT_INTERRUPTED;
	return count_findings(test, VERDICT_FAILED) ? CTL_EXIT_FAILURE : CTL_EXIT_OK;
}

static int run(struct ctl *ctl, int argc, char **argv)
{
	static struct selftest test;
	struct choices choices = {};
	const struct ctl_choice options[] = {
		{ "report", .value = &choices.report }, { "store", .flag = &choices.store },
		{ "unattended", .flag = &test.unattended }, {}
	};
	int code = ctl_arguments(ctl, argc, argv, options, 0, 0) ?: ctl_open(ctl, &test.display);

	if (code)
		return code;
	test.suite = &suites[ctl->model->id];
	test.entry = smartlcd_display_entry(test.display);
	test.info = smartlcd_display_info(test.display);
	test.syspath = smartlcd_entry_get(test.entry, SMARTLCD_FIELD_SYSPATH);
	return perform(ctl, &test, &choices);
}

CTL_COMMAND(selftest, .name = "selftest", .arguments = "[OPTION...]",
	    .summary = "Check a real module against what the driver assumes",
	    .help = "It needs root, asks about what the display shows, and changes nothing\n"
		    "permanent on the module.\n\n"
		    "  --report FILE  Write the report there, not to selftest-ID.txt\n"
		    "  --store        Store the quirks that it finds, without asking\n"
		    "  --unattended   Only measure; ask nothing\n",
	    .run = run);
