// SPDX-License-Identifier: GPL-2.0-only
/* Runs the converter. What comes back from it is as little trusted as the file that it reads. */
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/span.h"
#include "media/source.h"
#include "converter.h"
#include "files/transfer.h"

#define FIXED_ARGUMENTS	7

#define fail(why, err, ...) (slcd_format((why)->text, sizeof((why)->text), __VA_ARGS__), (err))

struct call {
	const char *task;
	const struct convert_target *target;
	const struct convert_options *options;
	const char *name;
	struct convert_error *why;
};

/* It is installed beside this program. */
static int spawn(const char **argv, const int files[3], pid_t *pid)
{
	char self[PATH_MAX] = "", path[PATH_MAX + sizeof(CONVERT_PROGRAM)];
	posix_spawn_file_actions_t actions;
	int err;

	if (readlink("/proc/self/exe", self, sizeof(self) - 1) < 0)
		return slcd_errno();
	snprintf(path, sizeof(path), "%.*s%s", (int)(basename(self) - self), self, CONVERT_PROGRAM);
	/* Huge pages save a decoder about a tenth of its time. */
	setenv("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1", 0);
	posix_spawn_file_actions_init(&actions);
	for (int fd = 0; fd < 3; fd++)
		posix_spawn_file_actions_adddup2(&actions, files[fd], fd);
	posix_spawn_file_actions_addclosefrom_np(&actions, 3);
	err = posix_spawn(pid, path, &actions, NULL, (char *const *)argv, environ);
	posix_spawn_file_actions_destroy(&actions);
	return -err;
}

static int start(const struct call *call, const int files[3], pid_t *pid)
{
	char width[16], height[16];
	const char *argv[FIXED_ARGUMENTS + 2 * CONVERT_OPTIONS + 1] = {
		CONVERT_PROGRAM, call->task, call->target->model, width, height,
		call->target->remote ?: "", call->name
	};
	const char **next = argv + FIXED_ARGUMENTS;
	int err;

	snprintf(width, sizeof(width), "%u", call->target->width);
	snprintf(height, sizeof(height), "%u", call->target->height);
	for (int i = 0; call->options && i < CONVERT_OPTIONS; i++) {
		if (call->options->values[i]) {
			*next++ = convert_option_list[i].name;
			*next++ = call->options->values[i];
		}
	}
	err = spawn(argv, files, pid);
	if (err == -ENOENT)
		return fail(call->why, -ENOPKG,
			    "%s: this needs the converter; install the package %s, %s", call->name,
			    CONVERT_PROGRAM, "or build smartlcd without CONVERTER=no");
	return err ? fail(call->why, err, "cannot run %s: %s", CONVERT_PROGRAM, strerror(-err)) : 0;
}

/* Pass on the warnings. Returns whether the converter gave a reason. */
static bool read_log(const struct call *call, FILE *log)
{
	char line[sizeof(call->why->text) + sizeof(CONVERT_WARNING)];
	bool explained = false;

	rewind(log);
	while (!explained && fgets(line, sizeof(line), log)) {
		line[strcspn(line, "\n")] = '\0';
		explained = !strncmp(line, CONVERT_REASON, strlen(CONVERT_REASON));
		if (explained)
			slcd_format(call->why->text, sizeof(call->why->text), "%s",
				    line + strlen(CONVERT_REASON));
		else if (!strncmp(line, CONVERT_WARNING, strlen(CONVERT_WARNING)))
			ctl_warn("%s", line + strlen(CONVERT_WARNING));
		else if (*line)
			slcd_format(call->why->text, sizeof(call->why->text), "%s: %s failed (%s)",
				    call->name, CONVERT_PROGRAM, line);
	}
	return explained;
}

static int wait_for(const struct call *call, pid_t pid, FILE *log)
{
	int status;

	if (waitpid(pid, &status, 0) < 0) {
		kill(pid, SIGKILL);
		waitpid(pid, NULL, 0);
		return fail(call->why, -EINTR, "%s: the conversion was interrupted", call->name);
	}
	slcd_format(call->why->text, sizeof(call->why->text), "%s: %s failed (%s)", call->name,
		    CONVERT_PROGRAM,
		    WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "no reason given");
	return (read_log(call, log) || !status) && WIFEXITED(status) ? WEXITSTATUS(status) : -EIO;
}

/* Returns the converter's own status, or a negative errno. */
static int run(const struct call *call, int in, int out)
{
	FILE *log = fdopen(memfd_create("log", MFD_CLOEXEC), "r");
	pid_t pid = 0;
	int ret;

	if (!log)
		return fail(call->why, -ENOMEM, "cannot run %s: %m", CONVERT_PROGRAM);
	/* A parent that ignores this signal would leave us no status to collect. */
	signal(SIGCHLD, SIG_DFL);
	ret = start(call, (int[]){ in, out < 0 ? fileno(log) : out, fileno(log) }, &pid) ?:
	      wait_for(call, pid, log);
	fclose(log);
	return ret;
}

int convert_check(const struct convert_target *target, int fd, const char *name,
		  struct convert_error *why)
{
	int ret = run(&(struct call){ "check", target, NULL, name, why }, fd, -1);

	return MIN(ret, CONVERT_UNUSABLE);
}

/* ffmpeg opens its files anew, under /dev/fd, and runs as nobody if we are root. */
static int file_for_ffmpeg(struct convert_error *why)
{
	int fd = local_temporary_file();

	if (fd < 0)
		return fail(why, fd, "%s; set TMPDIR", smartlcd_error());
	fchmod(fd, DEFFILEMODE);
	return fd;
}

static bool is_private_video(int fd)
{
	uint8_t start[1024];
	ssize_t size = pread(fd, start, sizeof(start), 0);
	struct source src = { .data = start, .size = MAX(size, 0) };
	struct stat st;

	return !geteuid() && !fstat(fd, &st) && !(st.st_mode & S_IROTH) && source_identify(&src) &&
	       (src.demuxer || src.format == FORMAT_PNG);
}

/* Returns a descriptor. */
static int share_input(int fd, struct convert_error *why)
{
	struct slcd_span whole;
	int copy, err;

	if (!is_private_video(fd))
		return fd;
	copy = file_for_ffmpeg(why);
	err = copy < 0 ? 0 : slcd_span_of_file(&whole, fd) ?: slcd_span_copy(&whole, copy, 0);
	if (err)
		close(copy);
	return err ? fail(why, err, "%s", smartlcd_error()) : copy;
}

int convert_file(const struct convert_target *target, const struct convert_options *options,
		 int fd, const char *name, struct convert_error *why)
{
	int in = share_input(fd, why), out = in < 0 ? in : file_for_ffmpeg(why);
	const struct call call = { "file", target, options, name, why };
	int ret = out < 0 ? out : -abs(run(&call, in, out));

	if (in >= 0 && in != fd)
		close(in);
	if (ret && out >= 0)
		close(out);
	if (!ret)
		lseek(out, 0, SEEK_SET);
	return ret ?: out;
}

int convert_render(const struct convert_target *target, const struct convert_options *options,
		   int fd, const char *name, uint32_t *pixels, struct convert_error *why)
{
	ssize_t size = (ssize_t)sizeof(*pixels) * target->width * target->height;
	int out = memfd_create("pixels", MFD_CLOEXEC), ret;

	if (out < 0)
		return fail(why, -ENOMEM, "cannot run %s: %m", CONVERT_PROGRAM);
	ret = -abs(run(&(struct call){ "render", target, options, name, why }, fd, out));
	if (!ret && pread(out, pixels, size, 0) != size)
		ret = fail(why, -EIO, "%s: %s gave no picture", name, CONVERT_PROGRAM);
	close(out);
	return ret;
}

int convert_open_picture(const char *path)
{
	int fd = strcmp(path, "-") ? open(path, O_RDONLY | O_CLOEXEC) :
				     fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);

	return fd < 0 ? slcd_fail_errno("cannot open %s", path) : fd;
}
