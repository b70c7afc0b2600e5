// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl sync */
#include <limits.h>
#include <unistd.h>

#include "config/manifest.h"
#include "upload.h"

struct listed {
	struct manifest manifest;
	const char *path;
};

/* Find every fault of the manifest before anything is sent. */
static int check_manifest(struct ctl *ctl, const struct manifest *manifest, const char *path)
{
	struct convert_target target;
	int ret = upload_target(ctl, &target);

	for (size_t i = 0; !ret && i < manifest->count; i++) {
		const struct manifest_file *file = &manifest->files[i];
		int fd __cleanup(slcd_drop_fd) = manifest_open_file(file, path);

		if (fd < 0)
			return fd;
		if (file->overrides)
			ctl_warn(MANIFEST_OVERRIDE, path, file->line, file->remote, file->overrides);
		target.remote = file->remote;
		upload_warn_if_unusable(&target, fd, file->local, "; see 'smartlcdctl convert'");
	}
	return ret;
}

static int open_listed_file(void *context, size_t index, const char **name)
{
	const struct listed *listed = context;

	*name = listed->manifest.files[index].remote;
	return manifest_open_file(&listed->manifest.files[index], listed->path);
}

static int run(struct ctl *ctl, int argc, char **argv)
{
	const struct smartlcd_entry *display = NULL;
	struct listed listed = {};
	char found[PATH_MAX];
	int ret = ctl_only_operands(ctl, argc, argv, 0, 1) ?: ctl_find(ctl, &display);

	listed.path = optind < argc ? argv[optind] : found;
	if (!ret && listed.path == found)
		ret = manifest_find(display, found);
	if (ret)
		return ret;
	ret = manifest_load(&listed.manifest, listed.path, NULL, NULL) ?:
	      check_manifest(ctl, &listed.manifest, listed.path) ?:
	      upload_send(ctl, listed.manifest.count, open_listed_file, &listed);
	manifest_free(&listed.manifest);
	return ret;
}

CTL_COMMAND(sync, .name = "sync", .arguments = "[MANIFEST]",
	    .summary = "Send the files of a manifest that differ on the module",
	    .help = "The default is " MANIFEST_DIR "/MODEL-SERIAL.manifest, or else MODEL.manifest:\n\n"
		    "  [upload]\n  REMOTE = LOCAL\n",
	    .run = run);
