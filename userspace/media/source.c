// SPDX-License-Identifier: GPL-2.0-only
/* Input files, and the messages about them. */
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "common/span.h"
#include "source.h"

#define NAME_SHOWN	200
#define RELEASE_BYTES	(8 << 20)
/* Holds a PSF 1 font, the only one that is known by its size, and any other's start. */
#define BLOCK_SIZE	(256 << 10)
#define MOST_MB		256

void source_explain(const struct source *src, const char *format, ...)
{
	size_t length = strlen(src->name), size = sizeof(src->err->text);
	size_t skip = length > NAME_SHOWN ? length - NAME_SHOWN : 0;
	char *text = src->err->text;
	va_list args;

	/* A long path must not push the cause out of the message. */
	slcd_format(text, size, "%s%s: ", skip ? "..." : "", src->name + skip);
	va_start(args, format);
	slcd_vformat(text + strlen(text), size - strlen(text), format, args);
	va_end(args);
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

/* @block has the first @length bytes. */
static int copy_all(const struct source *src, gzFile in, uint8_t *block, int length, int out)
{
	int status;

	for (size_t at = 0; length > 0; length = gzread(in, block, BLOCK_SIZE)) {
		if (at + length > MOST_MB * 1000000UL)
			return source_fail(src, -EFBIG,
					   "has more than %d MB; store it as a plain file first",
					   MOST_MB);
		if (slcd_write_at(out, at, block, length))
			return source_no_memory(src);
		at += length;
	}
	gzerror(in, &status);
	if (status == Z_BUF_ERROR)
		return source_cut_short(src);
	if (status == Z_ERRNO || status == Z_MEM_ERROR)
		return source_system_error(src, "cannot read it");
	return status ? source_fail(src, -EBADMSG, "its gzip data is damaged") : 0;
}

/* Readers need a file. It takes the place of @src, if the start of what is in @fd is @wanted. */
static int unpack(struct source *src, int fd, bool (*wanted)(struct source *start))
{
	uint8_t *block = malloc(BLOCK_SIZE);
	gzFile in = gzdopen(dup(fd), "r");
	int length = block && in ? gzread(in, block, BLOCK_SIZE) : 0, ret = 0;
	struct source start = { block, MAX(length, 0), .name = src->name, .err = src->err };
	bool is_wanted = block && in && wanted(&start);

	if (!block || !in) {
		ret = source_system_error(src, "cannot read it");
	} else if (is_wanted && start.format == FORMAT_PCF) {
		/* Of gzipped fonts, FreeType opens X11's by itself, and no others. */
		src->format = start.format;
		src->kind = start.kind;
	} else if (is_wanted) {
		source_close(src);
		fd = memfd_create("unpacked", MFD_CLOEXEC);
		ret = fd < 0 ? source_system_error(src, "cannot unpack it") :
			       copy_all(src, in, block, length, fd) ?:
			       map_file(src, fd, src->name, src->err);
		src->fd = fd;
		src->unpacked = fd >= 0;
	}
	gzclose(in);
	free(block);
	if (ret)
		source_close(src);
	return ret;
}

int source_open(struct source *src, int fd, const char *name, bool (*wanted)(struct source *start),
		struct convert_error *err)
{
	int ret = map_file(src, fd, name, err);

	if (ret || src->format != FORMAT_GZIP)
		return ret;
	lseek(fd, 0, SEEK_SET);
	return unpack(src, fd, wanted);
}

int source_open_stream(struct source *src, int fd, const char *name,
		       bool (*wanted)(struct source *start), struct convert_error *err)
{
	int ret;

	*src = (struct source){ .name = name, .err = err, .kind = "a stream" };
	ret = unpack(src, fd, wanted);
	return ret || src->unpacked ? ret :
	       source_fail(src, -EINVAL, "is not a picture that can be read");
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
