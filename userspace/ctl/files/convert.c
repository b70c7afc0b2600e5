// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl convert: what "put --convert" would upload, as a local file. */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "ctl/convert-options.h"
#include "outfile.h"
#include "transfer.h"

static int check(struct ctl *ctl, const struct convert_target *target, int fd, const char *name)
{
	static const char *const verdicts[] = {
		[CONVERT_USABLE] = "usable",
		[CONVERT_NEEDED] = "convertible",
		[CONVERT_UNUSABLE] = "unusable",
	};
	struct convert_error why;
	int verdict = convert_check(target, fd, name, &why);

	if (verdict < 0)
		return ctl_error(ctl, verdict, "%s", why.text);
	if (ctl->json) {
		json_object(NULL);
		json_string("file", name);
		json_string("verdict", verdicts[verdict]);
		json_string("reason", verdict == CONVERT_USABLE ? NULL : why.text);
		json_end();
	} else if (verdict != CONVERT_USABLE) {
		puts(why.text);
	}
	return verdict == CONVERT_USABLE ? 0 : CTL_EXIT_FAILURE;
}

static int convert(struct ctl *ctl, const struct convert_target *target,
		   const struct convert_options *options, int fd, char **names,
		   enum outfile_policy policy)
{
	struct convert_error why;
	int result = convert_file(target, options, fd, names[0], &why), err;
	off_t size;

	if (result < 0)
		return ctl_error(ctl, result, "%s", why.text);
	ctl_catch_interrupts();
	err = outfile_save(result, names[1], policy);
	size = lseek(result, 0, SEEK_CUR);
	close(result);
	if (err)
		return ctl_write_error(ctl, err, names[1]);
	if (ctl->json) {
		json_object(NULL);
		json_string("file", names[1]);
		json_int("size", size);
		json_end();
	}
	return 0;
}

static int run(struct ctl *ctl, int argc, char **argv)
{
	static const struct option own[] = {
		{ "model", required_argument, NULL, 'm' },
		{ "as", required_argument, NULL, 'a' },
		{ "check", no_argument, NULL, 'c' },
		{ "overwrite", no_argument, NULL, 'o' },
		{}
	};
	enum outfile_policy policy = OUTFILE_KEEP_FOREIGN;
	struct convert_options options = {};
	struct convert_target target = {};
	int option, operands = 2, fd, code;
	const char *last;

	while ((option = ctl_convert_option(ctl, argc, argv, own, &options)) != -1) {
		if (option == 'm')
			target.model = optarg;
		else if (option == 'a')
			target.remote = optarg;
		else if (option == 'c')
			operands = 1;
		else if (option == 'o')
			policy = OUTFILE_REMAKE;
		else
			return CTL_EXIT_USAGE;
	}
	code = ctl_operands(ctl, argc, operands, operands);
	if (code)
		return code;
	last = argv[argc - 1];
	if (!target.model || !slcd_model_find(target.model))
		return ctl_usage_error(ctl, "--model must be cfa835, cfa039a0, glk or pdscreen");
	if (operands == 2 && outfile_is_stdout(last) && ctl->json)
		return ctl_usage_error(ctl, "the file and the JSON cannot share standard output");
	if (operands == 2 && policy != OUTFILE_REMAKE && local_are_matches(argv[optind], last) &&
	    !outfile_is_stdout(last) && !outfile_is_result(last))
		return ctl_usage_error(ctl,
				       "%s could be a second input or the output; to convert each file, run convert once for each, as in a 'for' loop; to replace %s, write it as %s%s, or add --overwrite",
				       last, last, *last == '/' ? "/." : "./", last);
	if (operands == 1 && options.given)
		ctl_warn("--check looks at the file as it is, and ignores the options for converting");
	if (!target.remote)
		target.remote = basename(last);

	/* O_NONBLOCK: a FIFO is to be refused, not waited for. */
	fd = open(argv[optind], O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (fd < 0)
		return ctl_error(ctl, slcd_errno(), "cannot open %s: %m", argv[optind]);
	code = operands == 1 ? check(ctl, &target, fd, argv[optind]) :
			       convert(ctl, &target, &options, fd, argv + optind, policy);
	close(fd);
	return code;
}

CTL_COMMAND(convert, .name = "convert", .arguments = "--model MODEL [OPTION...] IN OUT",
	    .summary = "Convert a picture, font or video to what a model reads",
	    .help = "  --model MODEL        cfa835, cfa039a0, glk or pdscreen\n"
		    "  --as REMOTE          Its name on the module (default: that of OUT)\n"
		    "  --check              Only tell whether IN is usable as it is; no OUT\n"
		    OUTFILE_HELP,
	    .print_help = ctl_convert_help, .run = run);
