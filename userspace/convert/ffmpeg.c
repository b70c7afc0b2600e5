// SPDX-License-Identifier: GPL-2.0-only
/* Runs ffmpeg, which is optional and so not linked. */
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "picture.h"
#include "video.h"

#define DEFAULT_FPS	25
#define EXIT_NOT_FOUND	127
#define MAX_ARGUMENTS	40
#define FILTER_SIZE	320

#define STRINGIFY(x)	#x
#define TEXT(x)		STRINGIFY(x)

static void run_child(const char **argv, const int files[3])
{
	sigset_t none;

	/* Do not go on encoding for a program that has been killed. */
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	for (int fd = 0; fd < 3; fd++)
		if (dup2(files[fd], fd) < 0 || fcntl(fd, F_SETFD, 0))
			_exit(EXIT_FAILURE);
	execvp(argv[0], (char *const *)argv);
	_exit(EXIT_NOT_FOUND);
}

/* The first complaint is the cause; the later ones follow from it. */
static int judge(const struct source *src, int status, int log)
{
	char text[1024] = "", *cause = text;
	bool complained = pread(log, text, sizeof(text) - 1, 0) > 0;

	/* ffmpeg says this of half a Matroska file, and then exits with 0. */
	if (strstr(text, "ended prematurely"))
		return source_cut_short(src);
	if (!status)
		return 0;
	if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_NOT_FOUND)
		return source_fail(src, -ENOPKG, "converting %s needs ffmpeg; install it",
				   src->kind);
	if (WIFSIGNALED(status))
		return source_fail(src, -EIO, "ffmpeg was ended by signal %d", WTERMSIG(status));
	if (!complained)
		return source_fail(src, -EIO, "ffmpeg failed with status %d", WEXITSTATUS(status));

	text[strcspn(text, "\r\n")] = '\0';
	if (strstr(text, "matches no streams"))
		return source_fail(src, -EINVAL, "the file has no video in it");
	if (text[0] == '[' && strstr(text, "] "))
		cause = strstr(text, "] ") + 2;
	else if (strstr(text, "stdin: "))
		cause = strstr(text, "stdin: ") + strlen("stdin: ");
	return source_fail(src, -EBADMSG, "ffmpeg cannot convert it (%s)", cause);
}

static int wait_for(const struct source *src, pid_t pid, int log)
{
	int status;

	if (waitpid(pid, &status, 0) < 0) {
		int error = errno;

		kill(pid, SIGKILL);
		waitpid(pid, NULL, 0);
		return source_fail(src, -error, "the conversion was interrupted");
	}
	return judge(src, status, log);
}

/*
 * Naming the container keeps ffmpeg from taking the file for a playlist and
 * opening what it lists. The /dev names, unlike "pipe:", let it seek.
 */
static int run(const struct source *src, const char *const *output_options, int out)
{
	const char *argv[MAX_ARGUMENTS] = {
		"ffmpeg", "-nostdin", "-v", "error", "-xerror", "-y",
		"-max_pixels", TEXT(PICTURE_MAX_PIXELS), "-protocol_whitelist", "file",
		"-f", src->demuxer, "-i", "file:/dev/stdin", "-map", "0:V:0", "-map_metadata", "-1",
	};
	int files[3] = { src->fd, out, temporary_file(src) };
	int log = files[STDERR_FILENO], ret;
	size_t count = 0;
	pid_t pid;

	if (log < 0)
		return log;
	while (argv[count])
		count++;
	while (*output_options)
		argv[count++] = *output_options++;
	argv[count] = "file:/dev/stdout";

	pid = fork();
	if (!pid)
		run_child(argv, files);
	if (pid < 0)
		ret = source_fail(src, -EAGAIN, "cannot start ffmpeg: %s", strerror(errno));
	else
		ret = wait_for(src, pid, log);
	close(log);
	return ret;
}

/* @unit is what the sides must be a multiple of. */
static void make_filter(char filter[FILTER_SIZE], const struct convert_options *options,
			unsigned int unit, bool invert)
{
	static const char *const factors[] = {
		[CONVERT_FIT_SHRINK] = "min(1,min(%1$u/iw/sar,%2$u/ih))",
		[CONVERT_FIT_CONTAIN] = "min(%1$u/iw/sar,%2$u/ih)",
		[CONVERT_FIT_COVER] = "max(%1$u/iw/sar,%2$u/ih)",
	};
	unsigned int width = MAX(options->width / unit, 1) * unit;
	unsigned int height = MAX(options->height / unit, 1) * unit;
	char factor[48] = "1", size[192];

	if (options->fit < ARRAY_SIZE(factors))
		(void)snprintf(factor, sizeof(factor), factors[options->fit], width, height);
	if (options->fit == CONVERT_FIT_STRETCH)
		(void)snprintf(size, sizeof(size), "%u:%u", width, height);
	else
		(void)snprintf(size, sizeof(size),
			       "'%1$u*max(1,round(iw*sar*%2$s/%1$u))':'%1$u*max(1,round(ih*%2$s/%1$u))'",
			       unit, factor);
	(void)snprintf(filter, FILTER_SIZE,
		       "fps=%u:eof_action=pass,scale=%s,crop='min(iw,%u)':'min(ih,%u)',setsar=1%s",
		       options->fps ? options->fps : DEFAULT_FPS, size, width, height,
		       invert ? ",negate" : "");
}

int video_to_mjpeg(const struct source *src, const struct convert_options *options, int out)
{
	char filter[FILTER_SIZE];
	const char *const arguments[] = {
		"-vf", filter, "-c:v", "mjpeg", "-pix_fmt", "yuvj420p", "-q:v", "3",
		/* Hardware decoders may know only the standard tables. */
		"-huffman", "default", "-fflags", "+bitexact", "-f", "avi", NULL
	};

	make_filter(filter, options, 2, options->invert);
	return run(src, arguments, out);
}

static int extract(const struct source *src, const char *filter, unsigned int most,
		   struct source *frames)
{
	char count[16];
	const char *const arguments[] = {
		"-vf", filter, "-frames:v", count, "-c:v", "png", "-pix_fmt", "rgba",
		"-f", "image2pipe", NULL
	};
	int fd = temporary_file(src), ret;

	if (fd < 0)
		return fd;
	(void)snprintf(count, sizeof(count), "%u", most);
	ret = run(src, arguments, fd);
	if (!ret)
		ret = source_open(frames, fd, src->name, src->err);
	close(fd);
	frames->fd = -1;
	if (!ret && !frames->size)
		return source_fail(src, -EBADMSG, "ffmpeg finds no picture in it");
	return ret;
}

int video_first_frame(const struct source *src, struct source *png)
{
	return extract(src, "null", 1, png);
}

int video_frames(const struct source *src, const struct convert_options *options,
		 unsigned int most, struct source *frames)
{
	char filter[FILTER_SIZE];

	make_filter(filter, options, 1, false);
	return extract(src, filter, most, frames);
}
