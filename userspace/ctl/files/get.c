// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl get and backup. The local file is touched only once all of the data is here. */
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "outfile.h"
#include "transfer.h"

struct download {
	struct ctl *ctl;
	/* The file on the module, or NULL for a backup of them all. */
	const char *name;
	enum outfile_policy policy;
	off_t size;
};

static int fetch(struct download *download, int fd)
{
	struct ctl *ctl = download->ctl;
	int ret = transfer_prepare(ctl);
	struct stat st;

	if (ret)
		return ret;
	if (download->name)
		ret = smartlcd_service_get(ctl->service, download->name, fd);
	else
		ret = smartlcd_service_backup(ctl->service, fd);
	if (!fstat(fd, &st))
		download->size = st.st_size;
	return transfer_report(ctl, ret);
}

static int get_to_stream(struct download *download, const char *path)
{
	int fd __cleanup(slcd_drop_fd) = local_temporary_file();

	return fd < 0 ? fd : fetch(download, fd) ?: outfile_stream(fd, path);
}

static int get_to_file(struct download *download, const char *path)
{
	struct outfile outfile;
	int ret;

	ctl_catch_interrupts();
	ret = outfile_begin(&outfile, path, download->policy);
	if (ret)
		return ctl_write_error(download->ctl, ret, path);
	ret = fetch(download, outfile.file.fd);
	if (ret) {
		outfile_discard(&outfile);
		return ret;
	}
	ret = outfile_finish(&outfile);
	return ret ? ctl_write_error(download->ctl, ret, path) : 0;
}

static int download_to(struct ctl *ctl, const char *name, const char *path,
		       enum outfile_policy policy)
{
	struct download download = { .ctl = ctl, .name = name, .policy = policy };
	int ret;

	if (outfile_is_stdout(path) && ctl->json)
		return ctl_usage_error(ctl, "the file and the JSON cannot share standard output");
	if (outfile_is_stream(path))
		ret = get_to_stream(&download, path);
	else
		ret = get_to_file(&download, path);
	if (!ret && ctl->json) {
		json_object(NULL);
		json_string("name", name);
		json_string("path", path);
		json_int("size", download.size);
		json_end();
	}
	return ret;
}

static int get(struct ctl *ctl, int argc, char **argv)
{
	enum outfile_policy policy = OUTFILE_KEEP_OLD;
	int ret = outfile_options(ctl, argc, argv, &policy) ?: ctl_operands(ctl, argc, 1, 2);
	const char *remote, *local;
	char inside[PATH_MAX];
	struct stat st;

	if (ret)
		return ret;
	remote = argv[optind];
	local = optind + 1 < argc ? argv[optind + 1] : ".";
	if (policy != OUTFILE_OVERWRITE && local_are_matches(remote, local))
		return ctl_usage_error(ctl, "%s and %s are both local files, as the matches of a pattern are; get takes one file at a time; to store the first as the second, write it as %s%s",
				       remote, local, *local == '/' ? "/." : "./", local);
	if (strcmp(local, "-") != 0 && !stat(local, &st) && S_ISDIR(st.st_mode)) {
		snprintf(inside, sizeof(inside), "%s/%s", local, local_base_name(remote));
		local = inside;
	}
	return download_to(ctl, remote, local, policy);
}

static int backup(struct ctl *ctl, int argc, char **argv)
{
	enum outfile_policy policy = OUTFILE_KEEP_OLD;
	int ret = outfile_options(ctl, argc, argv, &policy) ?: ctl_operands(ctl, argc, 1, 1);

	return ret ? ret : download_to(ctl, NULL, argv[optind], policy);
}

CTL_COMMAND(get, .name = "get", .arguments = "[--overwrite] REMOTE [LOCAL]",
	    .summary = "Fetch a file from the module",
	    .help = "LOCAL may be a directory, or - for standard output. After a failure it is\n"
		    "as it was.\n\n" OUTFILE_HELP,
	    .run = get);
CTL_COMMAND(backup, .name = "backup", .arguments = "[--overwrite] FILE",
	    .summary = "Save the module's whole file system, where it allows that",
	    .help = OUTFILE_HELP, .run = backup);
