// SPDX-License-Identifier: GPL-2.0-only
/* smartlcd-convert, which smartlcdctl runs. media.h has its command line. */
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/smartlcd.h"
#include "confine.h"
#include "image.h"
#include "write.h"

/* Of processor time. A few lines of SVG can ask for work without end. */
#define MAX_SECONDS	600
#define MAX_SVG_SECONDS	20

enum { ARG_TASK = 1, ARG_MODEL, ARG_WIDTH, ARG_HEIGHT, ARG_REMOTE, ARG_NAME, ARG_OPTIONS };

static struct convert_error why, too_long, no_memory, crashed;
static struct job job = { .src = { .kind = "a file", .err = &why } };
static bool checking;

/* @result is a verdict or an errno. */
static _Noreturn void end(int result)
{
	if (result)
		dprintf(STDERR_FILENO, "\n" CONVERT_REASON "%s\n", why.text);
	_exit(checking && result < 0 ? CONVERT_UNUSABLE : abs(result));
}

/* Kept ready, since a signal handler cannot format them. */
static void prepare_last_words(void)
{
	source_explain(&job.src, "takes too long to convert; simplify it, or save it as PNG");
	too_long = why;
	picture_no_memory(&job.src);
	no_memory = why;
	source_explain(&job.src, "its decoder crashed; the file may be damaged");
	crashed = why;
}

/* GLib, Rust and C++ abort when memory runs out. */
static void on_signal(int number)
{
	const struct convert_error *reason = picture_lacked_memory ? &no_memory : &crashed;
	static const char mark[] = "\n" CONVERT_REASON;
	size_t length = 0;

	if (number == SIGXCPU)
		reason = &too_long;
	while (reason->text[length])
		length++;
	if (write(STDERR_FILENO, mark, sizeof(mark) - 1) < 0 ||
	    write(STDERR_FILENO, reason->text, length) < 0)
		_exit(EIO);
	_exit(checking ? CONVERT_UNUSABLE : ECANCELED);
}

static bool is_picture(struct source *start)
{
	return source_recognise(start) && format_is_picture(start->format);
}

static int set_up(int argc, char **argv)
{
	const struct convert_target target = { argv[ARG_MODEL], strtoul(argv[ARG_WIDTH], NULL, 10),
					       strtoul(argv[ARG_HEIGHT], NULL, 10),
					       argv[ARG_REMOTE] };
	struct convert_options options = {};
	struct stat st;
	int ret;

	if (confine())
		return source_system_error(&job.src, "cannot give up privileges");
	confine_seconds(MAX_SECONDS);
	for (int i = ARG_OPTIONS; i + 1 < argc; i += 2)
		if (convert_set_option(&options, argv[i], argv[i + 1]))
			return source_fail(&job.src, -EINVAL, "%s", smartlcd_error());
	if (picture_start())
		return source_no_memory(&job.src);
	if (!strcmp(argv[ARG_TASK], "render") &&
	    (fstat(STDIN_FILENO, &st) || !S_ISREG(st.st_mode) || lseek(STDIN_FILENO, 0, SEEK_CUR)))
		ret = source_open_stream(&job.src, STDIN_FILENO, argv[ARG_NAME], is_picture, &why);
	else
		ret = source_open(&job.src, STDIN_FILENO, argv[ARG_NAME], source_recognise, &why);
	if (!ret && !format_is_font(job.src.format))
		source_recognise(&job.src);
	if (image_is(&job.src, "svg"))
		confine_seconds(MAX_SVG_SECONDS);
	return ret ?: job_init(&job, &target, &options);
}

int main(int argc, char **argv)
{
	static const int signals[] = { SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGTRAP, SIGXCPU };
	int ret;

	if (argc < ARG_OPTIONS) {
		fputs("This program is run by smartlcdctl; see smartlcdctl-convert(1).\n", stderr);
		return EINVAL;
	}
	job.src.name = argv[ARG_NAME];
	checking = !strcmp(argv[ARG_TASK], "check");
	prepare_last_words();
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		signal(signals[i], on_signal);
	ret = set_up(argc, argv);
	if (ret || checking)
		end(ret ?: (int)job_inspect(&job));
	ret = strcmp(argv[ARG_TASK], "render") ? job_convert(&job, stdout) :
						 job_render(&job, stdout);
	if (!ret && (fflush(stdout) || ferror(stdout)))
		ret = source_system_error(&job.src, "cannot write the result under TMPDIR");
	end(ret);
}
