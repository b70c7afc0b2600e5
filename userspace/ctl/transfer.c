// SPDX-License-Identifier: GPL-2.0-only
/* The client's side of smartlcdd's socket. */
#include <poll.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "transfer.h"

/* Bounds the wait after a signal that came just before poll(). */
#define POLL_MS 500

static int connect_to_daemon(void)
{
	const char *path = getenv("SMARTLCD_SOCKET");
	struct sockaddr_un address;
	int err, fd;

	if (!path)
		path = PROTOCOL_SOCKET;
	err = message_address(&address, path);
	if (err)
		return err;
	fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return slcd_fail_errno("cannot create a socket");
	if (!connect(fd, (struct sockaddr *)&address, sizeof(address)))
		return fd;

	if (errno == EACCES)
		err = slcd_fail(-EACCES, "%s: permission denied; %s", path,
				"join the smartlcd group and log in again");
	else if (errno == ENOENT || errno == ECONNREFUSED)
		err = slcd_fail(-ECONNREFUSED, "smartlcdd is not running; %s",
				"start it with 'systemctl start smartlcdd'");
	else
		err = slcd_fail_errno("%s", path);
	close(fd);
	return err;
}

static int send_message(struct transfer *transfer, const struct message *message, int fd)
{
	int err = message_send(transfer->socket, message, fd, 0);

	if (!err)
		return 0;
	if (err == -ENAMETOOLONG) {
		close(transfer->socket);
		return ctl_library_error(transfer->ctl, err);
	}
	/* The daemon has hung up, or will now, and its last message tells why. */
	shutdown(transfer->socket, SHUT_WR);
	err = transfer_finish(transfer);
	return err ? err : CTL_EXIT_FAILURE;
}

int transfer_start(struct transfer *transfer, struct message request, int fd)
{
	const struct smartlcd_entry *display;
	int ret = ctl_find(transfer->ctl, &display);

	if (ret)
		return ret;
	transfer->socket = connect_to_daemon();
	if (transfer->socket < 0)
		return ctl_library_error(transfer->ctl, transfer->socket);
	ctl_catch_interrupts();
	request.display = smartlcd_entry_get(display, SMARTLCD_FIELD_ID);
	return send_message(transfer, &request, fd);
}

int transfer_content(struct transfer *transfer, const char *name, int fd)
{
	return send_message(transfer, &(struct message){ .type = MESSAGE_CONTENT, .name = name },
			    fd);
}

static void show(const struct message *message)
{
	static const char *const verbs[] = {
		[SMARTLCD_PHASE_READ] = "reading",
		[SMARTLCD_PHASE_SAVE] = "saving old",
		[SMARTLCD_PHASE_WRITE] = "writing",
		[SMARTLCD_PHASE_VERIFY] = "verifying",
		[SMARTLCD_PHASE_ROLL_BACK] = "restoring",
	};

	progress_show((uint32_t)message->code < ARRAY_SIZE(verbs) ? verbs[message->code] : "",
		      message->name, message->value, message->total);
}

static int receive(int socket, struct message *message, uint8_t *buffer)
{
	int fd;
	int err = message_receive(socket, message, buffer, &fd);

	/* A hang-up with our messages unread is reported once, ahead of the daemon's last word. */
	if (err == -ECONNRESET)
		err = message_receive(socket, message, buffer, &fd);
	if (fd >= 0)
		close(fd);
	if (err == -ECONNRESET)
		return slcd_fail(err, "smartlcdd has gone; %s",
				 "when it is back it will finish or roll back the transfer");
	return err;
}

static int wait_until_done(struct transfer *transfer)
{
	struct pollfd daemon = { .fd = transfer->socket, .events = POLLIN };
	uint8_t buffer[PROTOCOL_MAX_SIZE];
	struct message message;

	while (ctl_interrupted() < 2) {
		int err;

		if (ctl_interrupted())
			shutdown(transfer->socket, SHUT_WR);
		if (poll(&daemon, 1, POLL_MS) <= 0)
			continue;
		err = receive(transfer->socket, &message, buffer);
		if (err)
			return err;

		if (message.type == MESSAGE_DONE)
			return slcd_fail(message.code, "%s", message.text);
		if (message.type == MESSAGE_PROGRESS) {
			show(&message);
		} else if (transfer->result &&
			   (message.type == MESSAGE_FILE || message.type == MESSAGE_VOLUME)) {
			progress_clear();
			slcd_sanitise((char *)message.name);
			transfer->result(transfer, &message);
		}
	}
	return slcd_fail(-EINTR, "interrupted; smartlcdd is putting things back by itself");
}

int transfer_finish(struct transfer *transfer)
{
	transfer->code = wait_until_done(transfer);
	progress_clear();
	close(transfer->socket);
	if (transfer->code >= 0)
		return 0;
	return ctl_error(transfer->ctl, ctl_interrupted() ? -EINTR : transfer->code, "%s",
			 smartlcd_error());
}

int transfer_run(struct transfer *transfer, struct message request, int fd)
{
	int ret = transfer_start(transfer, request, fd);

	return ret ? ret : transfer_finish(transfer);
}
