// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl sync */
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "config/manifest.h"
#include "upload.h"

struct listed {
	struct manifest manifest;
	const char *path;
	struct convert_target target;
};

/*
 * Decoding a picture takes far longer than comparing it. So one whose headers are
 * in order is decoded only once it has been @written, and the others beforehand.
 */
static int check_file(struct listed *listed, const struct manifest_file *file, bool written)
{
	int fd __cleanup(slcd_drop_fd) = manifest_open_file(file, listed->path);

	if (fd < 0)
		return fd;
	listed->target.remote = file->remote;
	if (upload_looks_usable(&listed->target, fd, file->local) == written)
		upload_warn_if_unusable(&listed->target, fd, file->local,
					"; see 'smartlcdctl convert'");
	return 0;
}

/* Find every fault of the manifest before anything is sent. */
static int check_manifest(struct ctl *ctl, struct listed *listed)
{
	int ret = upload_target(ctl, &listed->target);

	for (size_t i = 0; !ret && i < listed->manifest.count; i++) {
		const struct manifest_file *file = &listed->manifest.files[i];

		ret = check_file(listed, file, false);
		if (!ret && file->overrides)
			ctl_warn(MANIFEST_OVERRIDE, listed->path, file->line, file->remote,
				 file->overrides);
	}
	return ret;
}

static int open_listed_file(void *context, size_t index, const char **name)
{
	const struct listed *listed = context;

	*name = listed->manifest.files[index].remote;
	return manifest_open_file(&listed->manifest.files[index], listed->path);
}

static int send_files(struct ctl *ctl, struct listed *listed)
{
	size_t count = listed->manifest.count;
	bool *written = calloc(count + 1, sizeof(*written));
	int ret;

	if (!written)
		return slcd_no_memory();
	ret = upload_send(ctl, count, open_listed_file, listed, written);
	for (size_t i = 0; i < count && !ctl_interrupted(); i++)
		if (written[i])
			check_file(listed, &listed->manifest.files[i], true);
	free(written);
	return ret;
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
	      check_manifest(ctl, &listed) ?: send_files(ctl, &listed);
	manifest_free(&listed.manifest);
	return ret;
}

CTL_COMMAND(sync, .name = "sync", .arguments = "[MANIFEST]",
	    .summary = "Send the files of a manifest that differ on the module",
	    .help = "The default is " MANIFEST_DIR "/MODEL-SERIAL.manifest, or else MODEL.manifest:\n\n"
		    "  [upload]\n  REMOTE = LOCAL\n",
	    .run = run);
