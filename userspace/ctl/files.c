// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl ls, df, rm, cp and format */
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "transfer.h"

/* Open the JSON at the first result, so that an earlier failure is the only output. */
static void begin_json(struct transfer *transfer, const char *key)
{
	if (!transfer->count++) {
		json_object(NULL);
		json_array(key);
	}
}

static void print_file(struct transfer *transfer, const struct message *file)
{
	if (!transfer->ctl->json) {
		printf("%10" PRIu64 "  %s\n", file->value, file->name);
		return;
	}
	begin_json(transfer, "files");
	json_object(NULL);
	json_string("name", file->name);
	json_int("size", (int64_t)file->value);
	json_end();
}

static int ls(struct ctl *ctl, int argc, char **argv)
{
	struct transfer transfer = { .ctl = ctl, .result = print_file };
	int ret = ctl_only_operands(ctl, argc, argv, 0, 0);

	if (!ret)
		ret = transfer_run(&transfer, (struct message){ .type = MESSAGE_LIST }, -1);
	if (ret)
		return ret;
	if (ctl->json) {
		begin_json(&transfer, "files");
		json_end();
		json_bool("complete", transfer.code);
		json_end();
	} else if (!transfer.code) {
		puts("This module cannot list its files; shown are those uploaded from this host.");
	}
	return 0;
}

static void print_volume(struct transfer *transfer, const struct message *volume)
{
	char total[SIZE_TEXT], available[SIZE_TEXT];

	if (transfer->ctl->json) {
		begin_json(transfer, "volumes");
		json_object(NULL);
		json_string("name", volume->name);
		json_bool("present", !volume->code);
		json_int("size", (int64_t)volume->total);
		json_int("available", (int64_t)volume->value);
		json_end();
		return;
	}
	if (!transfer->count++)
		puts("VOLUME        SIZE   AVAILABLE");
	if (volume->code)
		printf("%-6s  %10s\n", volume->name, "absent");
	else
		printf("%-6s  %10s  %10s%s\n", volume->name, format_size(total, volume->total),
		       format_size(available, volume->value),
		       volume->total == UINT32_MAX ? "  (the module counts no higher)" : "");
}

static int df(struct ctl *ctl, int argc, char **argv)
{
	struct transfer transfer = { .ctl = ctl, .result = print_volume };
	int ret = ctl_only_operands(ctl, argc, argv, 0, 0);

	if (!ret)
		ret = transfer_run(&transfer, (struct message){ .type = MESSAGE_SPACE }, -1);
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
	int ret = ctl_only_operands(ctl, argc, argv, 1, INT_MAX);

	for (int i = optind; !ret && i < argc; i++) {
		struct message request = { .type = MESSAGE_REMOVE, .name = argv[i] };
		struct transfer transfer = { .ctl = ctl };

		if (ctl_interrupted())
			return ctl_error(ctl, -EINTR, "interrupted");
		ret = report_done(ctl, transfer_run(&transfer, request, -1), "removed", argv[i]);
	}
	return ret;
}

static int cp(struct ctl *ctl, int argc, char **argv)
{
	int ret = ctl_only_operands(ctl, argc, argv, 2, 2);
	struct message request = { .type = MESSAGE_COPY };
	struct transfer transfer = { .ctl = ctl };
	char to[PATH_MAX];

	if (ret)
		return ret;
	request.name = argv[optind];
	request.text = local_complete_name(to, argv[optind + 1], request.name);
	return report_done(ctl, transfer_run(&transfer, request, -1), "copied", to);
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

	ret = smartlcd_storage_open(display, NULL, &storage);
	if (!ret)
		ret = smartlcd_storage_format(storage, volume);
	smartlcd_storage_close(storage);
	if (ret)
		return ctl_library_error(ctl, ret);
	if (!ctl->json)
		printf("The %s is empty. Restart the module before using it.\n", volume);
	return report_done(ctl, 0, "formatted", volume);
}

CTL_COMMAND(ls, .name = "ls", .summary = "List the module's files", .run = ls);
CTL_COMMAND(df, .name = "df", .summary = "Show the module's free space", .run = df);
CTL_COMMAND(rm, .name = "rm", .arguments = "REMOTE...", .summary = "Delete files from the module",
	    .run = rm);
CTL_COMMAND(cp, .name = "cp", .arguments = "REMOTE REMOTE",
	    .summary = "Copy a file within the module", .run = cp);
CTL_COMMAND(format, .name = "format", .arguments = "[--yes] VOLUME",
	    .summary = "Erase a volume of the module",
	    .help = "VOLUME is one that df shows. On a CFA039A0 this needs root, and the flash also\n"
		    "holds the module's saved settings.\n\n  --yes  Do not ask\n",
	    .run = format);
