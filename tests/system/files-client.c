// SPDX-License-Identifier: GPL-2.0-only
/*
 * files-client refused | stall NAME | crowd NAME | linger
 *
 * A badly behaved client of smartlcdd.
 */
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "lib/service/protocol.h"

#define IDLE_CONNECTIONS 300
/* The daemon's limits. */
#define PER_PROCESS 8
#define PER_USER 48

static int connect_to_daemon(void)
{
	int fd = socket(AF_UNIX, SOCK_SEQPACKET, 0);
	struct sockaddr_un address;

	slcd_socket_address(&address, PROTOCOL_SOCKET);
	if (fd < 0 || connect(fd, (struct sockaddr *)&address, sizeof(address))) {
		perror(PROTOCOL_SOCKET);
		exit(1);
	}
	return fd;
}

static int request(struct message message, int file)
{
	int fd = connect_to_daemon();

	message_send(fd, &message, file, 0);
	return fd;
}

static int raw_request(const void *data, size_t size)
{
	int fd = connect_to_daemon();

	send(fd, data, size, MSG_NOSIGNAL);
	return fd;
}

static void print_answer(const char *what, int fd)
{
	uint8_t buffer[PROTOCOL_MAX_SIZE];
	struct message message = {};
	int passed;

	while (message.type != MESSAGE_DONE && !message_receive(fd, &message, buffer, &passed))
		;
	printf("%s %s\n", what, strerrorname_np(-message.code));
	close(fd);
}

static void refused(void)
{
	static char big[2 * PROTOCOL_MAX_SIZE] = "SLCD\1\0\5";
	static const char later[PROTOCOL_HEADER_SIZE + 3] = "SLCD\2\0\5";
	struct message content = { .type = MESSAGE_CONTENT, .name = "x" };
	struct message get = { .type = MESSAGE_GET, .name = "x" };
	struct message put = { .type = MESSAGE_PUT, .value = 1 };
	int ends[2], fd;

	if (pipe(ends))
		exit(1);
	print_answer("junk", raw_request("ls\n", 3));
	print_answer("long", raw_request(big, sizeof(big)));
	print_answer("version", raw_request(later, sizeof(later)));
	print_answer("type", request((struct message){ .type = 99 }, -1));
	print_answer("path", request((struct message){ .type = MESSAGE_LIST, .display = "/x" }, -1));
	print_answer("count", request((struct message){ .type = MESSAGE_PUT, .value = ~0ULL }, -1));
	print_answer("get-nothing", request(get, -1));
	print_answer("get-pipe", request(get, ends[1]));
	fd = request(put, -1);
	message_send(fd, &content, ends[0], 0);
	print_answer("put-pipe", fd);
}

static void stall(const char *name)
{
	/* Requests whose replies are never read, one that is never completed, and silence. */
	request((struct message){ .type = MESSAGE_GET, .name = name }, memfd_create("x", 0));
	request((struct message){ .type = MESSAGE_LIST }, -1);
	request((struct message){ .type = MESSAGE_PUT, .value = 1 }, -1);
	for (int i = 0; i < IDLE_CONNECTIONS; i++)
		connect_to_daemon();
	print_answer("last", connect_to_daemon());
	for (;;) {
		close(request((struct message){ .type = MESSAGE_LIST }, -1));
		usleep(10000);
	}
}

/* Queue as many requests as one user may, and print the answer to one more. */
static void crowd(const char *name)
{
	for (int process = 0; process < PER_USER / PER_PROCESS; process++) {
		for (int i = 0; i < PER_PROCESS; i++)
			request((struct message){ .type = MESSAGE_GET, .name = name },
				memfd_create("x", 0));
		if (fork())
			pause();
	}
	print_answer("last", connect_to_daemon());
	pause();
}

/* Whoever closes this socket last waits for its peer, which is ours and never reads. */
static int lingering_socket(void)
{
	struct sockaddr_in address = {
		.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK),
	};
	const struct linger linger = { .l_onoff = 1, .l_linger = 3600 };
	int peer = socket(AF_INET, SOCK_STREAM, 0), fd = socket(AF_INET, SOCK_STREAM, 0);
	static const char data[1 << 16];
	socklen_t size = sizeof(address);

	if (bind(peer, (struct sockaddr *)&address, size) || listen(peer, 1) ||
	    getsockname(peer, (struct sockaddr *)&address, &size) ||
	    connect(fd, (struct sockaddr *)&address, size) ||
	    setsockopt(fd, SOL_SOCKET, SO_LINGER, &linger, sizeof(linger))) {
		perror("loopback");
		exit(1);
	}
	while (send(fd, data, sizeof(data), MSG_DONTWAIT) > 0)
		;
	return fd;
}

/* Leave such a socket in each connection, of which the last is one too many. */
static void linger(void)
{
	for (int i = 0; i <= PER_PROCESS; i++) {
		int fd = lingering_socket();

		request((struct message){ .type = MESSAGE_GET, .name = "x" }, fd);
		close(fd);
	}
	puts("sent");
	pause();
}

int main(int argc, char **argv)
{
	setlinebuf(stdout);
	if (argc == 3 && !strcmp(argv[1], "stall"))
		stall(argv[2]);
	else if (argc == 3 && !strcmp(argv[1], "crowd"))
		crowd(argv[2]);
	else if (argc == 2 && !strcmp(argv[1], "linger"))
		linger();
	else
		refused();
	return 0;
}
