// SPDX-License-Identifier: GPL-2.0-only
/* Runs ffmpeg, which is optional and so not linked. */
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "video.h"

#define DEFAULT_FPS	25
#define EXIT_NOT_FOUND	127
#define MAX_ARGUMENTS	48
#define FILTER_SIZE	320
/* Twice an 8K frame. */
#define MAX_PIXELS	64000000
/* The demuxer for what picture_frames() writes, and the most of that. */
#define PNG_FRAMES	"png_pipe"
#define MAX_ANIMATION_SECONDS 600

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
static int judge(const struct source *src, const struct convert_options *options, int status,
		 int log)
{
	char text[1024] = "", *cause = text;
	bool complained = pread(log, text, sizeof(text) - 1, 0) > 0;

	/* ffmpeg says this of half a Matroska file, and then exits with 0. */
	if (strstr(text, "ended prematurely"))
		return source_cut_short(src);
	if (!status && !complained)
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
	if (status)
		return source_fail(src, -EBADMSG, "ffmpeg cannot convert it (%s)", cause);
	/* A recording that starts between two key frames is like this, and usable. */
	source_warn(src, options, "some frames may be missing or spoilt (%s)", cause);
	return 0;
}

/*
 * Naming the container keeps ffmpeg from taking the file for a playlist and
 * opening what it lists. The /dev names, unlike "pipe:", let it seek.
 */
static int run(const struct source *src, const struct convert_options *options,
	       const char *const *output_options, int out)
{
	char rate[16];
	const char *const input_options[] = {
		"-framerate", rate, "-i", "file:/dev/stdin", "-map", "0:V:0", "-map_metadata", "-1",
		NULL
	};
	/* Only a row of pictures has no rate of its own. */
	const char *const *input = input_options + (strcmp(src->demuxer, PNG_FRAMES) ? 2 : 0);
	const char *argv[MAX_ARGUMENTS] = {
		"ffmpeg", "-nostdin", "-v", "error", "-xerror", "-y",
		"-max_pixels", TEXT(MAX_PIXELS), "-protocol_whitelist", "file",
		"-f", src->demuxer,
	};
	int files[3] = { src->fd, out, temporary_file(src) };
	int log = files[STDERR_FILENO], ret, status;
	size_t count = 0;
	pid_t pid;

	if (log < 0)
		return log;
	while (argv[count])
		count++;
	(void)snprintf(rate, sizeof(rate), "%u", options->fps);
	while (*input)
		argv[count++] = *input++;
	while (*output_options)
		argv[count++] = *output_options++;
	argv[count] = "file:/dev/stdout";

	pid = fork();
	if (!pid)
		run_child(argv, files);
	ret = wait_for_child(src, pid, &status) ?: judge(src, options, status, log);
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
		       options->fps, size, width, height,
		       invert ? ",negate" : "");
}

static int encode_mjpeg(const struct source *src, const struct convert_options *options, int out)
{
	char filter[FILTER_SIZE];
	const char *const arguments[] = {
		"-vf", filter, "-c:v", "mjpeg", "-pix_fmt", "yuvj420p", "-q:v", "3",
		/* Hardware decoders may know only the standard tables. */
		"-huffman", "default", "-fflags", "+bitexact", "-f", "avi", NULL
	};

	make_filter(filter, options, 2, options->invert);
	return run(src, options, arguments, out);
}

int video_to_mjpeg(const struct source *src, const struct convert_options *options, int out)
{
	struct source frames = { .name = src->name, .err = src->err, .kind = src->kind,
				 .demuxer = PNG_FRAMES };
	struct convert_options steady = *options;
	int ret, most;

	steady.fps = options->fps ?: DEFAULT_FPS;
	if (video_needs_ffmpeg(src))
		return encode_mjpeg(src, &steady, out);

	frames.fd = temporary_file(src);
	if (frames.fd < 0)
		return frames.fd;
	most = MAX_ANIMATION_SECONDS * (int)steady.fps;
	ret = picture_frames(src, &steady, most + 1, frames.fd);
	if (ret > most)
		ret = source_fail(src, -EFBIG, "is over %d seconds long; shorten it",
				  MAX_ANIMATION_SECONDS);
	else if (ret >= 0)
		ret = encode_mjpeg(&frames, &steady, out);
	close(frames.fd);
	return ret;
}

static int extract(const struct source *src, const struct convert_options *options,
		   unsigned int most, int fd)
{
	char filter[FILTER_SIZE], count[16];
	const char *const arguments[] = {
		"-vf", filter, "-frames:v", count, "-c:v", "png", "-pix_fmt", "rgba",
		"-f", "image2pipe", NULL
	};

	make_filter(filter, options, 1, false);
	(void)snprintf(count, sizeof(count), "%u", most);
	return run(src, options, arguments, fd);
}

int video_frames(const struct source *src, const struct convert_options *options,
		 unsigned int most, struct source *frames)
{
	int fd = temporary_file(src), ret;

	if (fd < 0)
		return fd;
	ret = video_needs_ffmpeg(src) ? extract(src, options, most, fd) :
					picture_frames(src, options, most, fd);
	if (ret >= 0)
		ret = source_open(frames, fd, src->name, src->err);
	close(fd);
	frames->fd = -1;
	if (!ret && !frames->size)
		return source_fail(src, -EBADMSG, "ffmpeg finds no picture in it");
	return ret;
}
