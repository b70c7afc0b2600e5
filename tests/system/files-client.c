// SPDX-License-Identifier: GPL-2.0-only
/*
 * files-client refused | stall NAME
 *
 * A badly behaved client of smartlcdd.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "protocol.h"

#define IDLE_CONNECTIONS 300

static int connect_to_daemon(void)
{
	int fd = socket(AF_UNIX, SOCK_SEQPACKET, 0);
	struct sockaddr_un address;

	message_address(&address, PROTOCOL_SOCKET);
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

int main(int argc, char **argv)
{
	setlinebuf(stdout);
	if (argc == 3 && !strcmp(argv[1], "stall"))
		stall(argv[2]);
	refused();
	return 0;
}
