// SPDX-License-Identifier: GPL-2.0-only
/* Input files, temporary files, and the messages about them. */
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/util.h"
#include "source.h"

#define NAME_SHOWN	200

static __printf(3, 0) void describe(const struct source *src, struct convert_error *message,
				    const char *format, va_list args)
{
	size_t length = strlen(src->name);
	size_t skip = length > NAME_SHOWN ? length - NAME_SHOWN : 0;
	char *text = message->text;
	size_t used;

	/* A long path must not push the cause out of the message. */
	slcd_format(text, sizeof(message->text), "%s%s: ", skip ? "..." : "", src->name + skip);
	used = strlen(text);
	slcd_vformat(text + used, sizeof(message->text) - used, format, args);
}

void source_explain(const struct source *src, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	describe(src, src->err, format, args);
	va_end(args);
}

void source_warn(const struct source *src, const struct convert_options *options,
		 const char *format, ...)
{
	struct convert_error message;
	va_list args;

	if (!options->warn)
		return;
	va_start(args, format);
	describe(src, &message, format, args);
	va_end(args);
	options->warn("%s", message.text);
}

static int system_error(const struct source *src, const char *what)
{
	int error = errno;

	return source_fail(src, -error, "%s: %s", what, strerror(error));
}

static int map_file(struct source *src, int fd, const char *name, struct convert_error *err)
{
	struct stat st;

	*src = (struct source){ .data = (const uint8_t *)"", .fd = fd, .name = name, .err = err };
	if (fstat(fd, &st))
		return system_error(src, "cannot read it");
	if (!S_ISREG(st.st_mode))
		return source_fail(src, -EINVAL, "is not a regular file");
	if ((uintmax_t)st.st_size > SIZE_MAX)
		return source_fail(src, -EFBIG, "is too large for this machine");
	if (st.st_size) {
		void *map = mmap(NULL, st.st_size, PROT_READ, MAP_PRIVATE, fd, 0);

		if (map == MAP_FAILED)
			return system_error(src, "cannot read it");
		src->data = map;
		src->size = st.st_size;
		src->mapped = true;
	}
	source_identify(src);
	return 0;
}

int source_open(struct source *src, int fd, const char *name, struct convert_error *err)
{
	int ret = map_file(src, fd, name, err), inner = -1;

	if (!ret && src->format == FORMAT_GZIP)
		ret = gzip_unpack_media(src, &inner);
	if (!ret && inner >= 0) {
		source_close(src);
		ret = map_file(src, inner, name, err);
		src->unpacked = true;
	}
	if (ret)
		source_close(src);
	return ret;
}

void source_close(struct source *src)
{
	if (src->mapped)
		munmap((void *)src->data, src->size);
	if (src->unpacked)
		close(src->fd);
	src->mapped = false;
	src->unpacked = false;
	src->size = 0;
}

void source_release_pages(const struct source *src)
{
	if (src->mapped)
		madvise((void *)src->data, src->size, MADV_DONTNEED);
}

int source_write_failed(const struct source *src)
{
	int error = errno ? errno : EIO;

	return source_fail(src, -error, "cannot write a temporary file: %s; set TMPDIR",
			   strerror(error));
}

int wait_for_child(const struct source *src, pid_t child, int *status)
{
	if (child < 0)
		return system_error(src, "cannot start a process");
	if (waitpid(child, status, 0) < 0) {
		int error = errno;

		kill(child, SIGKILL);
		waitpid(child, NULL, 0);
		return source_fail(src, -error, "the conversion was interrupted");
	}
	return 0;
}

int temporary_file(const struct source *src)
{
	const char *directory = getenv("TMPDIR");
	char path[PATH_MAX];
	int fd;

	if (!directory || !*directory)
		directory = P_tmpdir;
	(void)snprintf(path, sizeof(path), "%s/smartlcd-XXXXXX", directory);
	fd = mkostemp(path, O_CLOEXEC);
	if (fd < 0) {
		int error = errno;

		return source_fail(src, -error,
				   "cannot create a temporary file in %s: %s; set TMPDIR",
				   directory, strerror(error));
	}
	unlink(path);
	return fd;
}
