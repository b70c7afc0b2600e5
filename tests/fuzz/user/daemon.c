// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdd's messages, and one whole connection on a socket pair. */
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "daemon/daemon.h"
#include "lib/service/protocol.h"
#include "host.h"

#define MAX_MESSAGES	4
#define MAX_FDS		2
#define FDS_CHECKED	32

const char *state_dir = ".";
atomic_bool stopping;

void log_line(const char *format, ...)
{
	(void)format;
}

void hotplug_wake_worker(const char *id)
{
	require(!strcmp(id, DISPLAY_ID));
}

void sync_settle(const char *id, struct smartlcd_storage *storage, const char *typed)
{
	require(!strcmp(id, DISPLAY_ID) && storage && *typed);
}

/* A message has one spelling. */
static void messages(struct input *input)
{
	uint8_t again[PROTOCOL_MAX_SIZE];
	struct message message;

	if (!succeeds(message_parse(&message, input->data, input->size)))
		return;
	require(message_format(&message, again) == (int)input->size);
	require(!memcmp(again, input->data, input->size));
}

FUZZ_TARGET("daemon-messages", messages)

static int take_descriptor(struct input *input)
{
	int ends[2];

	switch (take(input) % 4) {
	case 0:
		return host_file(take_piece(input));
	case 1:
		return open(".", O_RDONLY | O_CLOEXEC);
	case 2:
		host_write("read-only", take_piece(input));
		return open("read-only", O_RDONLY | O_CLOEXEC);
	default:
		require(!pipe(ends) && !close(ends[1]));
		return ends[0];
	}
}

static void send_piece(struct input *input, int socket)
{
	struct input piece = take_piece(input);
	struct iovec data = { (void *)piece.data, piece.size };
	struct msghdr packet = { .msg_iov = &data, .msg_iovlen = 1 };
	size_t count = take(input) % (MAX_FDS + 1);
	int fds[MAX_FDS];
	union {
		struct cmsghdr header;
		char bytes[CMSG_SPACE(sizeof(fds))];
	} control = { { CMSG_LEN(count * sizeof(*fds)), SOL_SOCKET, SCM_RIGHTS } };

	for (size_t i = 0; i < count; i++)
		fds[i] = take_descriptor(input);
	if (count) {
		memcpy(CMSG_DATA(&control.header), fds, count * sizeof(*fds));
		packet.msg_control = &control;
		packet.msg_controllen = control.header.cmsg_len;
	}
	require(sendmsg(socket, &packet, 0) == (ssize_t)piece.size);
	while (count)
		close(fds[--count]);
}

static uint32_t open_descriptors(void)
{
	uint32_t mask = 0;

	for (int fd = 0; fd < FDS_CHECKED; fd++)
		mask |= (uint32_t)(fcntl(fd, F_GETFD) >= 0) << fd;
	return mask;
}

/* A socket that does not block stands for a client whose time is up. */
static void connection(struct input *input)
{
	uint32_t before = open_descriptors();
	uint8_t buffer[PROTOCOL_MAX_SIZE];
	struct message message;
	int ends[2], fd, ret;

	host_reset();
	require(!socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK, 0, ends));
	for (int count = take(input) % MAX_MESSAGES; count >= 0; count--)
		send_piece(input, ends[0]);
	display_plug(input);
	succeeds(request_serve(ends[1], &(struct ucred){}));
	require(queue_all_idle());

	while (!(ret = message_receive(ends[0], &message, buffer, &fd))) {
		require(message.type > MESSAGE_DONE && fd < 0);
		require_printable(message.name);
	}
	require(ret == -EAGAIN);
	close(ends[0]);
	close(ends[1]);
	require(open_descriptors() == before);
}

FUZZ_TARGET("daemon-connection", connection)
