// SPDX-License-Identifier: LGPL-2.1-or-later
/* Messages and descriptors on a SOCK_SEQPACKET socket. */
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "protocol.h"

union control {
	struct cmsghdr header;
	char bytes[CMSG_SPACE(sizeof(int))];
};

int message_send(int socket, const struct message *message, int fd, int flags)
{
	uint8_t buffer[PROTOCOL_MAX_SIZE];
	int size = message_format(message, buffer);
	struct iovec data = { .iov_base = buffer, .iov_len = size };
	struct msghdr packet = { .msg_iov = &data, .msg_iovlen = 1 };
	union control control = { .bytes = {} };

	if (size < 0)
		return size;
	if (fd >= 0) {
		control.header.cmsg_len = CMSG_LEN(sizeof(fd));
		control.header.cmsg_level = SOL_SOCKET;
		control.header.cmsg_type = SCM_RIGHTS;
		memcpy(CMSG_DATA(&control.header), &fd, sizeof(fd));
		packet.msg_control = &control;
		packet.msg_controllen = sizeof(control);
	}
	/* No message is set: a progress report that is dropped must not replace one. */
	return sendmsg(socket, &packet, flags | MSG_NOSIGNAL) < 0 ? slcd_errno() : 0;
}

int message_receive(int socket, struct message *message, uint8_t *buffer, int *fd)
{
	struct iovec data = { .iov_base = buffer, .iov_len = PROTOCOL_MAX_SIZE };
	union control control = { .bytes = {} };
	struct msghdr packet = {
		.msg_iov = &data,
		.msg_iovlen = 1,
		.msg_control = &control,
		/* Without the padding, in which a second descriptor would fit. */
		.msg_controllen = CMSG_LEN(sizeof(int)),
	};
	ssize_t size = recvmsg(socket, &packet, MSG_CMSG_CLOEXEC);
	int err;

	*fd = -1;
	if (size < 0)
		return slcd_fail_errno("no message came");
	if (control.header.cmsg_type == SCM_RIGHTS &&
	    control.header.cmsg_len == CMSG_LEN(sizeof(int)))
		memcpy(fd, CMSG_DATA(&control.header), sizeof(*fd));

	if (!size)
		err = slcd_fail(-ECONNRESET, "the connection was closed");
	else if (packet.msg_flags & (MSG_TRUNC | MSG_CTRUNC))
		err = slcd_fail(-EBADMSG, "the message is too long, or has several descriptors");
	else
		err = message_parse(message, buffer, size);
	if (err && *fd >= 0) {
		close(*fd);
		*fd = -1;
	}
	return err;
}
