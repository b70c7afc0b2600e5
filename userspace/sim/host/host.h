/* SPDX-License-Identifier: GPL-2.0-only */
/* The program around the simulated module: its sockets and its buses. */
#ifndef SIM_HOST_H
#define SIM_HOST_H

#include <poll.h>

#include "core/core.h"

#define MAX_CLIENTS 32

/* A non-blocking connection with a buffer each way. */
struct buffer {
	uint8_t *data;
	size_t len, size;
};

struct stream {
	int fd;			/* -1 when closed */
	struct buffer in, out;
};

int listen_on(const char *path);
void buffer_append(struct buffer *buffer, const void *data, size_t len);
void buffer_consume(struct buffer *buffer, size_t len);
/* These return false when the other end has gone. */
bool stream_fill(struct stream *stream, size_t limit);
bool stream_flush(struct stream *stream);
void stream_close(struct stream *stream);

/* The host's end of a bus. main() moves the bytes between socket and stream. */
struct bus {
	const char *option;
	enum sim_bus kind;
	bool raw;	/* nothing but an unread socket holds the host back */
	/* Returns the descriptor of a bus that is not a socket. */
	int (*open)(struct sim *sim, const char *path);
	/* Optional: a host has come or gone. */
	void (*connect)(struct sim *sim, struct stream *stream);
	void (*disconnect)(struct sim *sim);
	/* Takes what it can from stream->in and adds to stream->out. */
	void (*service)(struct sim *sim, struct stream *stream);
};

extern const struct bus usbredir_bus, serial_bus, pty_bus, uart_bus, i2c_bus, spi_bus;

/* The control socket. It uses SERVER_FDS entries of the poll array. */
#define SERVER_FDS (MAX_CLIENTS + 1)

void server_open(const char *path);
void server_prepare(struct pollfd *fds);
void server_service(struct sim *sim, const struct pollfd *fds);
void server_close(void);

#endif
