// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl put, sync and restore */
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "config/manifest.h"
#include "ctl/convert-options.h"
#include "transfer.h"

struct upload {
	const struct ctl *ctl;
	/* For sync. */
	const struct manifest *manifest;
	const char *path;
};

static int print_file(void *context, const char *name, uint64_t size, uint32_t flags)
{
	const struct upload *upload = context;
	bool unchanged = flags & SMARTLCD_FILE_UNCHANGED;
	bool verified = !(flags & SMARTLCD_FILE_UNVERIFIED);
	const char *written = verified ? "written and verified" : "written, but not read back";

	progress_clear();
	if (!upload->ctl->json) {
		printf("%s: %" PRIu64 " bytes, %s\n", name, size, unchanged ? "already there" : written);
		return 0;
	}
	json_object(NULL);
	json_string("name", name);
	json_int("size", (int64_t)size);
	json_bool("changed", !unchanged);
	if (!verified)
		json_bool("verified", false);
	json_end();
	return 0;
}

static int get_target(struct ctl *ctl, struct convert_target *target)
{
	struct smartlcd_display *display;
	const struct smartlcd_info *info;
	int ret = ctl_open(ctl, &display);

	if (ret)
		return ret;
	info = smartlcd_display_info(display);
	*target = (struct convert_target){
		.model = info->model, .width = info->width, .height = info->height,
	};
	return 0;
}

static void warn_if_unusable(const struct convert_target *target, int fd, const char *local,
			     const char *remedy)
{
	struct convert_error why;
	enum convert_verdict verdict = convert_check(target, fd, local, &why);

	if (verdict != CONVERT_USABLE)
		ctl_warn("%s%s", why.text, verdict == CONVERT_NEEDED ? remedy : "");
}

static int send_one(struct ctl *ctl, const char *remote, int fd)
{
	int ret = transfer_prepare(ctl);

	if (!ret)
		ret = transfer_report(ctl, smartlcd_service_put(ctl->service, remote, fd, print_file,
								&(struct upload){ .ctl = ctl }));
	close(fd);
	return ret;
}

static int parse_put_options(struct ctl *ctl, int argc, char **argv, bool *convert,
			     struct convert_options *settings)
{
	static const struct option own[] = { { "convert", no_argument, NULL, 'c' }, {} };
	int option;

	while ((option = ctl_convert_option(ctl, argc, argv, own, settings)) == 'c')
		*convert = true;
	if (option != -1)
		return CTL_EXIT_USAGE;
	/* getopt has moved the options to the front, where a "--" may end them. */
	if (!*convert && optind > 1 && strcmp(argv[1], "--") != 0)
		return ctl_usage_error(ctl, "%s needs --convert", argv[1]);
	return ctl_operands(ctl, argc, 1, 2);
}

static int put(struct ctl *ctl, int argc, char **argv)
{
	struct convert_options settings = {};
	struct convert_target target;
	struct convert_error why;
	const char *local, *given;
	char remote[PATH_MAX];
	bool convert = false;
	int ret = parse_put_options(ctl, argc, argv, &convert, &settings);
	int fd;

	if (ret)
		return ret;
	local = argv[optind];
	given = optind + 1 < argc ? argv[optind + 1] : "";
	if (!*local_base_name(given) && !strcmp(local, "-"))
		return ctl_usage_error(ctl, "standard input needs a name on the module");
	ret = get_target(ctl, &target);
	if (ret)
		return ret;
	target.remote = local_complete_name(remote, given, local);

	fd = local_open(local);
	if (fd < 0)
		return ctl_library_error(ctl, fd);
	if (convert) {
		int original = fd;

		fd = convert_file(&target, &settings, original, local, &why);
		close(original);
		if (fd < 0)
			return ctl_error(ctl, fd, "%s", why.text);
	}
	warn_if_unusable(&target, fd, local, convert ? "" : "; add --convert to make it usable");
	return send_one(ctl, remote, fd);
}

/* Find every fault of the manifest before anything is sent. */
static int check_manifest(struct ctl *ctl, const struct manifest *manifest, const char *path)
{
	struct convert_target target;
	int ret = get_target(ctl, &target);

	for (size_t i = 0; !ret && i < manifest->count; i++) {
		const struct manifest_file *file = &manifest->files[i];
		int fd = manifest_open_file(file, path);

		if (fd < 0)
			return ctl_library_error(ctl, fd);
		if (file->overrides)
			ctl_warn(MANIFEST_OVERRIDE, path, file->line, file->remote, file->overrides);
		target.remote = file->remote;
		warn_if_unusable(&target, fd, file->local, "; see 'smartlcdctl convert'");
		close(fd);
	}
	return ret;
}

static int open_listed_file(void *context, size_t index, const char **name)
{
	const struct upload *upload = context;

	*name = upload->manifest->files[index].remote;
	return manifest_open_file(&upload->manifest->files[index], upload->path);
}

static int send_manifest(struct ctl *ctl, const struct manifest *manifest, const char *path)
{
	struct upload upload = { ctl, manifest, path };
	int ret = transfer_prepare(ctl);

	if (ret)
		return ret;
	ret = smartlcd_service_put_many(ctl->service, manifest->count, open_listed_file, print_file,
					&upload);
	return transfer_report(ctl, ret);
}

static int sync_files(struct ctl *ctl, int argc, char **argv)
{
	const struct smartlcd_entry *display;
	struct manifest manifest;
	char found[PATH_MAX];
	const char *path;
	int ret = ctl_only_operands(ctl, argc, argv, 0, 1);

	if (!ret)
		ret = ctl_find(ctl, &display);
	if (ret)
		return ret;
	path = optind < argc ? argv[optind] : found;
	ret = path == found ? manifest_find(display, found) : 0;
	if (!ret)
		ret = manifest_load(&manifest, path);
	if (ret)
		return ctl_library_error(ctl, ret);
	ret = check_manifest(ctl, &manifest, path);
	if (!ret)
		ret = send_manifest(ctl, &manifest, path);
	manifest_free(&manifest);
	return ret;
}

static int restore(struct ctl *ctl, int argc, char **argv)
{
	int ret = ctl_confirm_operand(ctl, argc, argv, "Replace every file with those in");
	int fd;

	if (ret)
		return ret;
	fd = local_open(argv[optind]);
	if (fd < 0)
		return ctl_library_error(ctl, fd);
	ret = transfer_prepare(ctl);
	if (!ret)
		ret = transfer_report(ctl, smartlcd_service_restore(ctl->service, fd));
	close(fd);
	return ret;
}

CTL_COMMAND(put, .name = "put", .arguments = "[--convert [OPTION...]] LOCAL [REMOTE]",
	    .summary = "Send a file to the module, and verify it",
	    .help = "LOCAL may be - for standard input. A REMOTE that is missing, or ends with a\n"
		    "slash, gets LOCAL's name.\n\n"
		    "  --convert            Make a picture, font or video usable on this model\n",
	    .print_help = ctl_convert_help, .run = put);
CTL_COMMAND(sync, .name = "sync", .arguments = "[MANIFEST]",
	    .summary = "Send the files of a manifest that differ on the module",
	    .help = "The default is " MANIFEST_DIR "/MODEL-SERIAL.manifest, or else MODEL.manifest:\n\n"
		    "  [upload]\n  REMOTE = LOCAL\n",
	    .run = sync_files);
CTL_COMMAND(restore, .name = "restore", .arguments = "[--yes] FILE",
	    .summary = "Replace the module's file system with a backup",
	    .help = "  --yes  Do not ask\n", .run = restore);
