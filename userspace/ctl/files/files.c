// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl ls, df, rm, cp, format and restore */
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "transfer.h"

struct listing {
	const struct ctl *ctl;
	bool begun;
};

/* The heading waits for the first result, so that an earlier failure is the only output. */
static void begin(struct listing *listing, const char *key, const char *heading)
{
	progress_clear();
	if (listing->begun)
		return;
	listing->begun = true;
	if (listing->ctl->json) {
		json_object(NULL);
		json_array(key);
	} else {
		fputs(heading, stdout);
	}
}

static int print_file(void *context, const char *name, uint64_t size, uint32_t flags)
{
	struct listing *listing = context;

	(void)flags;
	begin(listing, "files", "");
	if (!listing->ctl->json) {
		printf("%10" PRIu64 "  %s\n", size, name);
		return 0;
	}
	json_object(NULL);
	json_string("name", name);
	json_int("size", (int64_t)size);
	json_end();
	return 0;
}

static int ls(struct ctl *ctl, int argc, char **argv)
{
	struct listing listing = { .ctl = ctl };
	int ret = ctl_only_operands(ctl, argc, argv, 0, 0) ?: transfer_prepare(ctl), complete;

	if (ret)
		return ret;
	complete = smartlcd_service_list(ctl->service, print_file, &listing);
	if (complete < 0)
		return transfer_report(ctl, complete);

	begin(&listing, "files", "");
	if (ctl->json) {
		json_end();
		json_bool("complete", complete);
		json_end();
	} else if (!complete) {
		puts("This module cannot list its files; shown are those uploaded from this host.");
	}
	return 0;
}

static int print_volume(void *context, const char *name, int status, uint64_t total,
			uint64_t available)
{
	char total_text[SIZE_TEXT], available_text[SIZE_TEXT];
	struct listing *listing = context;

	begin(listing, "volumes", "VOLUME        SIZE   AVAILABLE\n");
	if (listing->ctl->json) {
		json_object(NULL);
		json_string("name", name);
		json_bool("present", !status);
		json_int("size", (int64_t)total);
		json_int("available", (int64_t)available);
		json_end();
	} else if (status) {
		printf("%-6s  %10s\n", name, "absent");
	} else {
		printf("%-6s  %10s  %10s%s\n", name, format_size(total_text, total),
		       format_size(available_text, available),
		       total == UINT32_MAX ? "  (the module counts no higher)" : "");
	}
	return 0;
}

static int df(struct ctl *ctl, int argc, char **argv)
{
	struct listing listing = { .ctl = ctl };
	int ret = ctl_only_operands(ctl, argc, argv, 0, 0) ?: transfer_prepare(ctl);

	if (!ret)
		ret = transfer_report(ctl, smartlcd_service_volumes(ctl->service, print_volume, &listing));
	json_finish();
	return ret;
}

static int report_done(const struct ctl *ctl, int ret, const char *key, const char *name)
{
	if (!ret && ctl->json) {
		json_object(NULL);
		json_string(key, name);
		json_end();
	}
	return ret;
}

static int rm(struct ctl *ctl, int argc, char **argv)
{
	int ret = ctl_only_operands(ctl, argc, argv, 1, INT_MAX) ?: transfer_prepare(ctl);

	for (int i = optind; !ret && i < argc; i++) {
		if (ctl_interrupted())
			return ctl_error(ctl, -EINTR, "interrupted");
		ret = transfer_report(ctl, smartlcd_service_remove(ctl->service, argv[i]));
		report_done(ctl, ret, "removed", argv[i]);
	}
	return ret;
}

static int cp(struct ctl *ctl, int argc, char **argv)
{
	int ret = ctl_only_operands(ctl, argc, argv, 2, 2);
	char to[PATH_MAX];

	if (!ret && local_are_matches(argv[optind], argv[optind + 1]))
		return ctl_usage_error(ctl, "%s and %s are both local files, as the matches of a pattern are; to copy one over the other on the module, run this in another folder",
				       argv[optind], argv[optind + 1]);
	if (!ret)
		ret = transfer_prepare(ctl);
	if (ret)
		return ret;
	local_complete_name(to, argv[optind + 1], argv[optind]);
	ret = transfer_report(ctl, smartlcd_service_copy(ctl->service, argv[optind], to));
	return report_done(ctl, ret, "copied", to);
}

/* This goes straight to the device: it takes a privilege that the daemon does not have. */
static int format(struct ctl *ctl, int argc, char **argv)
{
	int ret = ctl_confirm_operand(ctl, argc, argv, "Erase every file on the volume");
	struct smartlcd_storage *storage = NULL;
	struct smartlcd_display *display;
	const char *volume;

	if (!ret)
		ret = ctl_open(ctl, &display);
	if (ret)
		return ret;
	volume = argv[optind];
	if (!strcasecmp(volume, "a:"))
		volume = "flash";
	else if (!strcasecmp(volume, "b:"))
		volume = "card";

	ret = smartlcd_storage_open(display, NULL, &storage) ?: smartlcd_storage_format(storage, volume);
	smartlcd_storage_close(storage);
	if (!ret && !ctl->json)
		printf("The %s is empty. Restart the module before using it.\n", volume);
	return report_done(ctl, ret, "formatted", volume);
}

static int restore(struct ctl *ctl, int argc, char **argv)
{
	int ret = ctl_confirm_operand(ctl, argc, argv, "Replace every file with those in");
	int fd __cleanup(slcd_drop_fd) = -1;

	if (ret)
		return ret;
	fd = local_open(argv[optind]);
	if (fd < 0)
		return fd;
	return transfer_prepare(ctl) ?: transfer_report(ctl, smartlcd_service_restore(ctl->service, fd));
}

CTL_COMMAND(ls, .name = "ls", .summary = "List the module's files", .run = ls);
CTL_COMMAND(df, .name = "df", .summary = "Show the module's free space", .run = df);
CTL_COMMAND(rm, .name = "rm", .arguments = "REMOTE...", .summary = "Delete files from the module",
	    .run = rm);
CTL_COMMAND(cp, .name = "cp", .arguments = "REMOTE REMOTE",
	    .summary = "Copy a file within the module", .run = cp);
CTL_COMMAND(format, .name = "format", .arguments = "[--yes] VOLUME",
	    .summary = "Erase a volume of the module",
	    .help = "VOLUME is one that df shows. This needs root. A CFA039A0's flash also holds\n"
		    "the module's saved settings.\n\n  --yes  Do not ask\n",
	    .run = format);
CTL_COMMAND(restore, .name = "restore", .arguments = "[--yes] FILE",
	    .summary = "Replace the module's file system with a backup",
	    .help = "On a GLK this needs root.\n\n  --yes  Do not ask\n", .run = restore);
