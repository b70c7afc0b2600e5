// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl put */
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ctl/convert-options.h"
#include "draft.h"
#include "parcel.h"
#include "upload.h"

struct put {
	struct ctl *ctl;
	bool convert;
	struct convert_options options;
	struct convert_target target;
	char **locals;
	int count;
	/* "" if none is given. */
	const char *remote;
	struct parcel parcel;
};

/* Of two operands the second is always the remote name; of more, only a directory is. */
static int parse_operands(struct put *put, int argc, char **argv)
{
	put->locals = argv + optind;
	put->count = argc - optind;
	put->remote = "";
	if (put->count == 2 || (put->count > 2 && !*local_base_name(argv[argc - 1])))
		put->remote = put->locals[--put->count];
	for (int i = 0; i < put->count; i++)
		if (!strcmp(put->locals[i], "-") && !*local_base_name(put->remote))
			return ctl_usage_error(put->ctl, "standard input needs a name on the module");
	return 0;
}

static int parse(struct put *put, int argc, char **argv)
{
	static const struct option own[] = { { "convert", no_argument, NULL, 'c' }, {} };
	int option;

	while ((option = ctl_convert_option(put->ctl, argc, argv, own, &put->options)) == 'c')
		put->convert = true;
	if (option != -1)
		return CTL_EXIT_USAGE;
	/* getopt has moved the options to the front, where a "--" may end them. */
	if (!put->convert && optind > 1 && strcmp(argv[1], "--") != 0)
		return ctl_usage_error(put->ctl, "%s needs --convert", argv[1]);
	return ctl_operands(put->ctl, argc, 1, INT_MAX) ?: parse_operands(put, argc, argv);
}

static int gather(struct put *put)
{
	put->parcel.numbered = ctl_is_model(put->ctl, "glk") || ctl_is_model(put->ctl, "pdscreen");
	for (int i = 0; i < put->count; i++) {
		int err = parcel_add(&put->parcel, put->locals[i], put->remote);

		if (err == -ENOENT && i && i == put->count - 1 && !*put->remote)
			return ctl_error(put->ctl, err, "%s; a directory on the module ends with a slash",
					 smartlcd_error());
		if (err)
			return ctl_library_error(put->ctl, err);
	}
	return 0;
}

static int prepare(struct put *put, struct parcel_file *file)
{
	struct convert_error why;
	int fd;

	put->target.remote = file->remote;
	if (!put->convert) {
		upload_warn_if_unusable(&put->target, file->fd, file->local,
					"; add --convert to make it usable");
		return 0;
	}
	fd = convert_file(&put->target, &put->options, file->fd, file->local, &why);
	if (fd < 0)
		return ctl_error(put->ctl, fd, "%s", why.text);
	close(file->fd);
	file->fd = fd;
	return 0;
}

/* Whether "put A B" may have come from "put *.txt". */
static bool may_be_two_files(const struct put *put)
{
	struct stat first, second;

	return *local_base_name(put->remote) && !stat(put->locals[0], &first) &&
	       S_ISREG(first.st_mode) && !stat(put->remote, &second) &&
	       strcmp(local_base_name(put->locals[0]), local_base_name(put->remote)) != 0;
}

static int save_replaced(struct put *put, int fd)
{
	char path[PATH_MAX];
	int err;

	snprintf(path, sizeof(path), "%s.replaced", put->remote);
	err = draft_save(fd, path, DRAFT_KEEP_OLD);
	if (err) {
		snprintf(path, sizeof(path), "%s/%s.replaced", local_temporary_directory(),
			 local_base_name(put->remote));
		err = draft_save(fd, path, DRAFT_KEEP_OLD);
	}
	if (err)
		return ctl_write_error(put->ctl, err, path);
	ctl_warn("the module's old %s is kept as %s", put->remote, path);
	return 0;
}

/* Then the module's file is not meant to be replaced, so it must not be lost. */
static int keep_replaced(struct put *put)
{
	int ret = transfer_prepare(put->ctl), fd;

	if (ret)
		return ret;
	ctl_warn("%s is taken as the name on the module, though it is also a local file; %s",
		 put->remote, "to send both files, end the command with /");
	fd = local_temporary_file();
	if (fd < 0)
		return ctl_library_error(put->ctl, fd);
	ret = smartlcd_service_get(put->ctl->service, put->remote, fd);
	if (ret)
		ret = transfer_report(put->ctl, ret == -ENOENT ? 0 : ret);
	else if (!local_includes(put->parcel.files->fd, fd))
		ret = save_replaced(put, fd);
	close(fd);
	return ret;
}

static int open_file(void *context, size_t index, const char **name)
{
	const struct parcel_file *file = &((struct parcel *)context)->files[index];
	int fd = fcntl(file->fd, F_DUPFD_CLOEXEC, 0);

	*name = file->remote;
	return fd < 0 ? slcd_fail_errno("%s", file->local) : fd;
}

static int run(struct ctl *ctl, int argc, char **argv)
{
	struct put put = { .ctl = ctl };
	int ret = parse(&put, argc, argv) ?: upload_target(ctl, &put.target) ?: gather(&put);

	for (size_t i = 0; !ret && i < put.parcel.count; i++)
		ret = prepare(&put, &put.parcel.files[i]);
	if (!ret && put.parcel.count && may_be_two_files(&put))
		ret = keep_replaced(&put);
	if (!ret)
		ret = upload_send(ctl, put.parcel.count, open_file, &put.parcel);
	parcel_free(&put.parcel);
	return ret;
}

CTL_COMMAND(put, .name = "put", .arguments = "[--convert [OPTION...]] LOCAL... [REMOTE]",
	    .summary = "Send files to the module, and verify them",
	    .help = "LOCAL is a file, a folder, or - for standard input. A REMOTE that is missing, or\n"
		    "ends with a slash, gets LOCAL's name. Of exactly two operands, the second is\n"
		    "REMOTE: 'put *.txt /' sends every match, however many there are.\n\n"
		    "  --convert            Make a picture, font or video usable on this model\n",
	    .print_help = ctl_convert_help, .run = run);
