// SPDX-License-Identifier: GPL-2.0-only
/* Input files, and the messages about them. */
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "font.h"
#include "source.h"

#define NAME_SHOWN	200
#define RELEASE_BYTES	(8 << 20)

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

int source_system_error(const struct source *src, const char *what)
{
	int error = slcd_errno();

	return source_fail(src, error, "%s: %s", what, strerror(-error));
}

static int map_file(struct source *src, int fd, const char *name, struct convert_error *err)
{
	struct stat st;

	*src = (struct source){ .data = (const uint8_t *)"", .fd = fd, .name = name, .err = err };
	if (fstat(fd, &st))
		return source_system_error(src, "cannot read it");
	if (!S_ISREG(st.st_mode))
		return source_fail(src, -EINVAL, "is not a regular file");
	if ((uintmax_t)st.st_size > SIZE_MAX)
		return source_fail(src, -EFBIG, "is too large for this machine");
	if (st.st_size) {
		void *map = mmap(NULL, st.st_size, PROT_READ, MAP_PRIVATE, fd, 0);

		if (map == MAP_FAILED)
			return source_system_error(src, "cannot read it");
		src->data = map;
		src->size = st.st_size;
		src->mapped = true;
	}
	source_identify(src);
	return 0;
}

static int map_copy(struct source *src, int copy)
{
	int ret;

	source_close(src);
	ret = map_file(src, copy, src->name, src->err);
	src->unpacked = true;
	if (ret)
		source_close(src);
	return ret;
}

int source_open(struct source *src, int fd, const char *name, bool (*wanted)(struct source *start),
		struct convert_error *err)
{
	int ret = map_file(src, fd, name, err), copy = -1;

	if (ret || src->format != FORMAT_GZIP)
		return ret;
	/* Of gzipped fonts, FreeType opens X11's by itself, and no others. */
	if (!font_probe(src)) {
		src->format = FORMAT_OTHER_FONT;
		src->kind = "a PCF font";
		return 0;
	}
	ret = lseek(fd, 0, SEEK_SET) ? source_system_error(src, "cannot read it") :
				       source_unpack(src, fd, wanted, &copy);
	if (ret)
		source_close(src);
	return copy < 0 ? ret : map_copy(src, copy);
}

int source_open_stream(struct source *src, int fd, const char *name,
		       bool (*wanted)(struct source *start), struct convert_error *err)
{
	int ret, copy = -1;

	*src = (struct source){ .name = name, .err = err, .kind = "a stream" };
	ret = source_unpack(src, fd, wanted, &copy);
	if (copy < 0)
		return ret ?: source_fail(src, -EINVAL, "is not a picture that can be read");
	return map_copy(src, copy);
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

void source_advance(const struct source *src, size_t *at, size_t step)
{
	if (src->mapped && *at / RELEASE_BYTES != (*at + step) / RELEASE_BYTES)
		madvise((void *)src->data, src->size, MADV_DONTNEED);
	*at += step;
}
