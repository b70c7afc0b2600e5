// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "host/host.h"

int listen_on(const char *path)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	struct stat info;

	if (strlen(path) >= sizeof(address.sun_path))
		errx(1, "%s is too long for a socket; use a shorter path", path);
	memcpy(address.sun_path, path, strlen(path));
	if (!lstat(path, &info) && S_ISSOCK(info.st_mode))
		unlink(path);
	if (fd < 0 || bind(fd, (struct sockaddr *)&address, sizeof(address)) ||
	    listen(fd, MAX_CLIENTS))
		err(1, "cannot listen on %s", path);
	return fd;
}

void buffer_append(struct buffer *buffer, const void *data, size_t len)
{
	if (!len)
		return;
	if (buffer->len + len > buffer->size) {
		buffer->size = 2 * (buffer->len + len);
		buffer->data = sim_grow(buffer->data, buffer->size, 1);
	}
	memcpy(buffer->data + buffer->len, data, len);
	buffer->len += len;
}

void buffer_consume(struct buffer *buffer, size_t len)
{
	buffer->len -= len;
	if (len)
		memmove(buffer->data, buffer->data + len, buffer->len);
}

bool stream_fill(struct stream *stream, size_t limit)
{
	uint8_t data[65536];
	ssize_t len = read(stream->fd, data, MIN(limit, sizeof(data)));

	if (len > 0)
		buffer_append(&stream->in, data, len);
	return len > 0 || (len < 0 && errno == EAGAIN);
}

bool stream_flush(struct stream *stream)
{
	ssize_t len = stream->out.len ? write(stream->fd, stream->out.data, stream->out.len) : 0;

	if (len > 0)
		buffer_consume(&stream->out, len);
	return len >= 0 || errno == EAGAIN;
}

void stream_close(struct stream *stream)
{
	if (stream->fd >= 0)
		close(stream->fd);
	free(stream->in.data);
	free(stream->out.data);
	*stream = (struct stream){ .fd = -1 };
}
