// SPDX-License-Identifier: GPL-2.0-only
/* The control socket and its clients. */
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "host/host.h"

#define MAX_LINE 65536

static int listener;
static struct stream clients[MAX_CLIENTS];

void server_open(const char *path)
{
	for (int i = 0; i < MAX_CLIENTS; i++)
		clients[i].fd = -1;
	listener = listen_on(path);
}

void server_close(void)
{
	for (int i = 0; i < MAX_CLIENTS; i++)
		stream_close(&clients[i]);
	close(listener);
}

void server_prepare(struct pollfd *fds)
{
	for (int i = 0; i < MAX_CLIENTS; i++)
		fds[i] = (struct pollfd){ clients[i].fd, clients[i].out.len ? POLLOUT : POLLIN, 0 };
	fds[MAX_CLIENTS] = (struct pollfd){ listener, POLLIN, 0 };
}

/* One answer at a time, so that a client that does not read costs little memory. */
static bool answer(struct sim *sim, struct stream *client)
{
	while (stream_flush(client)) {
		uint8_t *end =
			client->in.len ? memchr(client->in.data, '\n', client->in.len) : NULL;
		char *text;
		size_t len;
		FILE *out;

		if (!end || client->out.len)
			return end || client->in.len < MAX_LINE;
		*end = 0;
		out = open_memstream(&text, &len);
		if (!out)
			err(1, "cannot answer a control command");
		sim_control(sim, (char *)client->in.data, out);
		fclose(out);
		buffer_append(&client->out, text, len);
		free(text);
		buffer_consume(&client->in, end + 1 - client->in.data);
	}
	return false;
}

static void admit(void)
{
	int fd = accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

	if (fd < 0)
		return;
	for (int i = 0; i < MAX_CLIENTS; i++) {
		if (clients[i].fd < 0) {
			clients[i].fd = fd;
			return;
		}
	}
	warnx("refused a control client, as %d are connected", MAX_CLIENTS);
	close(fd);
}

void server_service(struct sim *sim, const struct pollfd *fds)
{
	for (int i = 0; i < MAX_CLIENTS; i++) {
		struct stream *client = &clients[i];

		if (fds[i].revents &&
		    ((!client->out.len && !stream_fill(client, MAX_LINE)) || !answer(sim, client)))
			stream_close(client);
	}
	if (fds[MAX_CLIENTS].revents)
		admit();
}
