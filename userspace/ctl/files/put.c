// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl put */
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ctl/convert-options.h"
#include "file-list.h"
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
	struct file_list list;
};

static bool is_local(const char *path)
{
	struct stat st;

	return strcmp(path, "-") != 0 && !lstat(path, &st);
}

/* Whether the last operand may be one more match of a pattern, rather than the remote name. */
static bool may_be_a_match(char **operands, int count)
{
	const char *last = operands[count - 1];

	if (!is_local(operands[0]) || !is_local(last) || !strcmp(operands[0], last))
		return false;
	if (*local_base_name(last))
		return strcmp(local_base_name(operands[0]), last) != 0;
	/* A pattern that ends with a slash matches only folders, and never the root. */
	for (int i = 0; i < count; i++)
		if (*local_base_name(operands[i]))
			return false;
	return last[strspn(last, "./")];
}

/* Of two operands the second is the remote name; of more, only a directory is. */
static int parse_operands(struct put *put, int argc, char **argv)
{
	const char *last = argv[argc - 1];

	put->locals = argv + optind;
	put->count = argc - optind;
	if (put->remote && put->count > 1 && *local_base_name(put->remote))
		return ctl_usage_error(put->ctl, "for several files, --as must end with a slash");
	if (!put->remote && (put->count == 2 || (put->count > 2 && !*local_base_name(last)))) {
		if (may_be_a_match(put->locals, put->count))
			return ctl_usage_error(put->ctl,
					       "%s could be a local file or the name on the module; to send it too, end the command with /; to store %s under that name, write 'put --as %s %s'",
					       last, *put->locals, last, *put->locals);
		put->remote = put->locals[--put->count];
	}
	put->remote = put->remote ?: "";
	for (int i = 0; i < put->count; i++)
		if (!strcmp(put->locals[i], "-") && !*local_base_name(put->remote))
			return ctl_usage_error(put->ctl, "standard input needs a name on the module");
	return 0;
}

static int parse(struct put *put, int argc, char **argv)
{
	static const struct option own[] = {
		{ "as", required_argument, NULL, 'a' },
		{ "convert", no_argument, NULL, 'c' },
		{}
	};
	int option;

	while ((option = ctl_convert_option(put->ctl, argc, argv, own, &put->options)) != -1) {
		if (option == 'a')
			put->remote = optarg;
		else if (option == 'c')
			put->convert = true;
		else
			return CTL_EXIT_USAGE;
	}
	for (const struct convert_option_info *info = convert_option_list; info->name; info++)
		if (!put->convert && put->options.given & info->bit)
			return ctl_usage_error(put->ctl, "--%s needs --convert", info->name);
	return ctl_operands(put->ctl, argc, 1, INT_MAX) ?: parse_operands(put, argc, argv);
}

static int gather(struct put *put)
{
	put->list.numbered = put->ctl->model->numbered_files;
	put->list.heeds_case = put->ctl->model->flash_heeds_case &&
				 strncasecmp(put->remote, "b:", 2) != 0;
	for (int i = 0; i < put->count; i++) {
		int err = file_list_add(&put->list, put->locals[i], put->remote);

		if (err == -ENOENT && i && i == put->count - 1 && !*put->remote)
			return ctl_error(put->ctl, err, "%s; a directory on the module ends with a slash",
					 smartlcd_error());
		if (err)
			return ctl_library_error(put->ctl, err);
	}
	return 0;
}

static int prepare(struct put *put, struct listed_file *file)
{
	int fd __cleanup(slcd_drop_fd) = file_list_open(file);
	struct convert_error why;
	int ret;

	if (fd < 0)
		return ctl_library_error(put->ctl, fd);
	put->target.remote = file->remote;
	if (!put->convert) {
		upload_warn_if_unusable(&put->target, fd, file->local,
					"; add --convert to make it usable");
		return 0;
	}
	ret = convert_file(&put->target, &put->options, fd, file->local, &why);
	if (ret < 0)
		return ctl_error(put->ctl, ret, "%s", why.text);
	ret = file_list_keep(&put->list, file, ret);
	return ret ? ctl_library_error(put->ctl, ret) : 0;
}

static int open_file(void *context, size_t index, const char **name)
{
	const struct listed_file *file = &((struct file_list *)context)->files[index];

	*name = file->remote;
	return file_list_open(file);
}

static int run(struct ctl *ctl, int argc, char **argv)
{
	struct put put = { .ctl = ctl, .list = FILE_LIST_INIT };
	int ret = parse(&put, argc, argv) ?: upload_target(ctl, &put.target) ?: gather(&put);

	for (size_t i = 0; !ret && i < put.list.count; i++)
		ret = prepare(&put, &put.list.files[i]);
	if (!ret)
		ret = upload_send(ctl, put.list.count, open_file, &put.list, NULL);
	file_list_free(&put.list);
	return ret;
}

CTL_COMMAND(put, .name = "put", .arguments = "[OPTION...] LOCAL... [REMOTE]",
	    .summary = "Send files to the module, and verify them",
	    .help = "LOCAL is a file, a folder, or - for standard input. A REMOTE that is missing, or\n"
		    "ends with a slash, gets LOCAL's name. Of exactly two operands, the second is\n"
		    "REMOTE, and is refused if it is also a local file: 'put *.txt /' sends every\n"
		    "match, however many there are.\n\n"
		    "  --as REMOTE          Give REMOTE here; every operand is then LOCAL\n"
		    "  --convert            Make a picture, font or video usable on this model\n",
	    .print_help = ctl_convert_help, .run = run);
