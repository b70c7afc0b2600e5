// SPDX-License-Identifier: GPL-2.0-only
/* Runs ffmpeg, which is optional and so not linked. */
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "confine.h"
#include "video.h"

#define EXIT_NOT_FOUND	127
#define FILTER_SIZE	400
/* The largest frames of standard definition. */
#define SD_WIDTH	1024
#define SD_HEIGHT	576

/*
 * Naming the container keeps ffmpeg from taking the file for a playlist and opening what it
 * lists. The /dev names, unlike "pipe:", let it seek. A frame may be twice as large as 8K.
 */
#define INPUT "-v error -threads 2 -max_pixels 64000000 -protocol_whitelist file -f %s -i file:/dev/stdin"
#define FFMPEG "ffmpeg -nostdin -xerror -y -filter_threads 1 " INPUT \
	       " -map 0:V:0 -map_metadata -1 -threads 1 -vf %s "

struct child {
	pid_t pid;
	int log;
	FILE *output;
};

/* The first complaint is the cause; the later ones follow from it. */
static int judge(const struct source *src, int status, int log)
{
	char text[1024] = "", *cause = text;
	bool complained = pread(log, text, sizeof(text) - 1, 0) > 0;

	/* ffmpeg says this of half a Matroska file, and then exits with 0. */
	if (strstr(text, "ended prematurely"))
		return source_cut_short(src);
	if (!status && !complained)
		return 0;
	if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_NOT_FOUND && !complained)
		return source_fail(src, -ENOPKG, "converting %s needs ffmpeg; install it",
				   src->kind);
	if (strstr(text, strerror(ENOMEM)))
		return source_no_memory(src);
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
	source_warn(src, "some frames may be missing or spoilt (%s)", cause);
	return 0;
}

/* The words of @command have no blanks in them. With an @out of -1, it writes to a pipe. */
static int start(const struct source *src, const char *command, int out, struct child *child)
{
	g_auto(GStrv) argv = g_strsplit(command, " ", 0);
	int ends[2] = { -1, out };

	*child = (struct child){ .log = memfd_create("log", MFD_CLOEXEC) };
	child->pid = child->log < 0 || (out < 0 && pipe2(ends, O_CLOEXEC)) ? -1 : fork();
	if (child->pid < 0)
		return source_fail(src, -EIO, "cannot start ffmpeg: %s", strerror(errno));
	if (!child->pid) {
		confine_ffmpeg();
		if (dup2(src->fd, STDIN_FILENO) >= 0 && dup2(ends[1], STDOUT_FILENO) >= 0 &&
		    dup2(child->log, STDERR_FILENO) >= 0)
			execvp(argv[0], argv);
		_exit(EXIT_NOT_FOUND);
	}
	child->output = out < 0 ? fdopen(ends[0], "r") : NULL;
	if (out < 0)
		close(ends[1]);
	return 0;
}

/* @ret is a failure of our own, which comes first. */
static int finish(const struct source *src, struct child *child, int ret)
{
	int status = 0;

	if (ret)
		kill(child->pid, SIGKILL);
	if (child->output)
		fclose(child->output);
	waitpid(child->pid, &status, 0);
	ret = ret ?: judge(src, status, child->log);
	close(child->log);
	return ret;
}

/* Players take HD video that does not name its colours for BT.709, and ffmpeg for BT.601. */
static int probe(const struct source *src, const char **matrix, uint64_t *ms)
{
	g_autofree char *command =
		g_strdup_printf("ffprobe " INPUT " -select_streams V:0 -show_entries %s",
				src->demuxer, "stream=width,height,color_space:format=duration");
	bool large = false, untagged = false;
	struct child child;
	char line[80];
	int ret = start(src, command, -1, &child);

	if (ret)
		return ret;
	while (fgets(line, sizeof(line), child.output)) {
		double value = g_ascii_strtod(line + strcspn(line, "=") + !!strchr(line, '='),
					      NULL);

		large |= (g_str_has_prefix(line, "width=") && value > SD_WIDTH) ||
			 (g_str_has_prefix(line, "height=") && value > SD_HEIGHT);
		untagged |= g_str_has_prefix(line, "color_space=unknown");
		if (g_str_has_prefix(line, "duration=") && value > 0)
			*ms = (uint64_t)(MIN(value, UINT32_MAX) * 1000);
	}
	*matrix = large && untagged ? "bt709" : "auto";
	/* What is wrong with the file, ffmpeg will say. */
	finish(src, &child, -ECANCELED);
	return 0;
}

/*
 * @unit is what the sides must be a multiple of. Without @options->fps, each frame comes once.
 * JPEG's colours are those of BT.601.
 */
static void make_filter(char filter[FILTER_SIZE], const struct convert_options *options,
			unsigned int unit, const char *matrix, bool slides)
{
	static const char *const factors[] = {
		[CONVERT_FIT_SHRINK] = "min(1,min(%1$u/iw/sar,%2$u/ih))",
		[CONVERT_FIT_CONTAIN] = "min(%1$u/iw/sar,%2$u/ih)",
		[CONVERT_FIT_COVER] = "max(%1$u/iw/sar,%2$u/ih)",
	};
	unsigned int width = MAX(options->width / unit, 1) * unit;
	unsigned int height = MAX(options->height / unit, 1) * unit;
	char factor[48] = "1", size[192], rate[32] = "null";

	if (options->fit < ARRAY_SIZE(factors))
		(void)snprintf(factor, sizeof(factor), factors[options->fit], width, height);
	if (options->fit == CONVERT_FIT_STRETCH)
		(void)snprintf(size, sizeof(size), "%u:%u", width, height);
	else
		(void)snprintf(size, sizeof(size),
			       "'%1$u*max(1,round(iw*sar*%2$s/%1$u))':'%1$u*max(1,round(ih*%2$s/%1$u))'",
			       unit, factor);
	if (options->fps)
		(void)snprintf(rate, sizeof(rate), "fps=%u:eof_action=pass", options->fps);
	/* A video has more frames than are kept, and an animated picture mostly fewer. */
	(void)snprintf(filter, FILTER_SIZE,
		       "%s,scale=%s:in_color_matrix=%s:out_color_matrix=bt601,crop='min(iw,%u)':'min(ih,%u)',setsar=1,%s",
		       slides ? "null" : rate, size, matrix, width, height, slides ? rate : "null");
}

int ffmpeg_to_mjpeg(const struct source *src, const struct convert_options *options, int out)
{
	g_autofree char *command = NULL;
	char filter[FILTER_SIZE];
	struct child child;
	const char *matrix;
	uint64_t ms;
	int ret = probe(src, &matrix, &ms);

	if (ret)
		return ret;
	make_filter(filter, options, 2, matrix, false);
	if (options->invert)
		g_strlcat(filter, ",format=yuvj420p,negate", sizeof(filter));
	/* Hardware decoders may know only the standard tables. */
	command = g_strdup_printf(FFMPEG "-c:v mjpeg -pix_fmt yuvj420p -q:v 3 -huffman default "
				  "-fflags +bitexact -f avi file:/dev/stdout",
				  src->demuxer, filter);
	return start(src, command, out, &child) ?: finish(src, &child, 0);
}

/* NOLINTBEGIN(cert-err34-c): four digits cannot overflow. */
static bool read_frame(FILE *in, struct picture *frame, size_t most)
{
	return fscanf(in, "P7 WIDTH %4u HEIGHT %4u DEPTH 4 MAXVAL 255 TUPLTYPE RGB_ALPHA ENDHDR%*c",
		      &frame->width, &frame->height) == 2 && picture_area(frame) <= most &&
	       fread(frame->pixels, CHANNELS, picture_area(frame), in) == picture_area(frame);
}
/* NOLINTEND(cert-err34-c) */

/* A frame lasts one tick, unless the file's header has told when it ends. */
static int read_frames(struct film *film, FILE *in)
{
	size_t most = (size_t)(film->options.width + 1) * (film->options.height + 1);
	g_autofree uint8_t *pixels = g_malloc(most * CHANNELS);
	struct picture frame = { .pixels = pixels };
	int ret = 0;

	for (unsigned int i = 0; !ret && read_frame(in, &frame, most); i++)
		ret = film_add(film, &frame, i < film->ends->len ?
			       g_array_index(film->ends, unsigned int, i) : film->read + 1);
	return ret;
}

int ffmpeg_play(struct film *film)
{
	struct convert_options options = film->options;
	const struct source *src = film->src;
	g_autofree char *command = NULL;
	const char *matrix = "auto";
	char filter[FILTER_SIZE];
	struct child child;
	uint64_t ms = 0;
	int ret = film->ends->len ? 0 : probe(src, &matrix, &ms);

	options.fps = film->ends->len ? 0 : options.fps;
	make_filter(filter, &options, film->unit, matrix, format_is_picture(src->format));
	command = g_strdup_printf(FFMPEG "-fps_mode passthrough -c:v pam -pix_fmt rgba -f image2pipe pipe:1",
				  src->demuxer, filter);
	ret = ret ?: film_check_length(film, ms) ?: start(src, command, -1, &child) ?:
	      finish(src, &child, read_frames(film, child.output));
	return ret || film->read ? ret :
				   source_fail(src, -EBADMSG, "ffmpeg finds no picture in it");
}
