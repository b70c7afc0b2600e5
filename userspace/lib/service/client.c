// SPDX-License-Identifier: LGPL-2.1-or-later
/* The client's side of smartlcdd's socket. Each request has a connection of its own. */
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "common/advice.h"
#include "lib/smartlcd.h"
#include "protocol.h"

/* Bounds the wait after a signal that came just before poll(). */
#define POLL_MS 500
/* About 20 messages. All of a user's descriptors on their way count against RLIMIT_NOFILE. */
#define SEND_BUFFER (2 * PROTOCOL_MAX_SIZE)

struct smartlcd_service {
	smartlcd_progress_fn progress;
	void *progress_context;
	smartlcd_cancel_fn cancel;
	void *cancel_context;
	char display[];
};

struct request {
	struct smartlcd_service *service;
	struct message message;
	/* Goes with the message, unless it is negative. */
	int fd;
	/* Gives the files that the message announces. */
	smartlcd_source_fn source;
	void *source_context;
	smartlcd_file_fn each_file;
	smartlcd_volume_fn each_volume;
	slcd_refusal_fn refused;
	void *context;
};

struct single_file {
	const char *name;
	int fd;
};

int smartlcd_service_new(const char *which, struct smartlcd_service **result)
{
	size_t size = strlen(which ?: "") + 1;
	struct smartlcd_service *service = calloc(1, sizeof(*service) + size);

	if (!service)
		return slcd_no_memory();
	memcpy(service->display, which ?: "", size);
	*result = service;
	return 0;
}

void smartlcd_service_free(struct smartlcd_service *service)
{
	free(service);
}

void smartlcd_service_set_progress(struct smartlcd_service *service, smartlcd_progress_fn progress,
				   void *context)
{
	service->progress = progress;
	service->progress_context = context;
}

void smartlcd_service_set_cancel(struct smartlcd_service *service, smartlcd_cancel_fn cancel,
				 void *context)
{
	service->cancel = cancel;
	service->cancel_context = context;
}

static int connect_to_daemon(int fd)
{
	const char *path = secure_getenv("SMARTLCD_SOCKET") ?: PROTOCOL_SOCKET;
	struct sockaddr_un address;
	int err = slcd_socket_address(&address, path);

	if (err || !connect(fd, (struct sockaddr *)&address, sizeof(address)))
		return err;
	if (errno != ENOENT && errno != ECONNREFUSED)
		return slcd_fail_to_open(path, W_OK);
	if (strcmp(path, PROTOCOL_SOCKET) != 0)
		return slcd_fail(-ECONNREFUSED, "smartlcdd is not running on %s, %s", path,
				 "which SMARTLCD_SOCKET names");
	return slcd_fail(-ECONNREFUSED, "smartlcdd is not running; start it with 'sudo %ssmartlcdd'",
			 access("/run/systemd/system", F_OK) ? "" : "systemctl start ");
}

/* Returns 1 if the daemon takes no more, in which case its last message tells why. */
static int send_message(int daemon, const struct message *message, int fd)
{
	int err = message_send(daemon, message, fd, 0);

	if (!err || err == -ENAMETOOLONG)
		return err;
	shutdown(daemon, SHUT_WR);
	return 1;
}

static int send_request(int daemon, const struct request *request)
{
	int ret = send_message(daemon, &request->message, request->fd);

	for (size_t i = 0; !ret && request->source && i < request->message.value; i++) {
		struct message content = { .type = MESSAGE_CONTENT };
		int fd = request->source(request->source_context, i, &content.name);

		if (fd < 0)
			return fd;
		ret = send_message(daemon, &content, fd);
		close(fd);
	}
	return ret;
}

static int receive(int daemon, struct message *message, uint8_t *buffer)
{
	int fd __cleanup(slcd_drop_fd) = -1;
	int err = message_receive(daemon, message, buffer, &fd);

	/* A hang-up with our messages unread is reported once, ahead of the daemon's last word. */
	if (err == -ECONNRESET)
		err = message_receive(daemon, message, buffer, &fd);
	if (err == -ECONNRESET)
		return slcd_fail(err, "smartlcdd has gone; %s",
				 "when it is back it will finish or roll back the transfer");
	if (!err)
		slcd_sanitise((char *)message->name);
	return err;
}

/* Pass a message on. Returns 1 if the caller wants to cancel, or the caller's error. */
static int tell_caller(const struct request *request, const struct message *message)
{
	const struct smartlcd_service *service = request->service;
	int ret = 0;

	if (message->type == MESSAGE_PROGRESS && service->progress)
		return !!service->progress(service->progress_context, message->name,
					   (enum smartlcd_phase)message->code, message->value,
					   message->total);
	if (message->type == MESSAGE_FILE && request->each_file)
		ret = request->each_file(request->context, message->name, message->value,
					 message->code);
	if (message->type == MESSAGE_VOLUME && request->each_volume)
		ret = request->each_volume(request->context, message->name, message->code,
					   message->total, message->value);
	if (message->type == MESSAGE_REFUSED && request->refused)
		ret = request->refused(request->context, message->name,
				       slcd_fail(message->code, "%s", message->text));
	return ret < 0 ? slcd_fail(ret, "%s: stopped by the caller", message->name) : 0;
}

/* Returns the code of the daemon's last message. Shutting the sending side down cancels. */
static int wait_until_done(int daemon, const struct request *request)
{
	const struct smartlcd_service *service = request->service;
	uint8_t buffer[PROTOCOL_MAX_SIZE];
	struct message message;

	for (;;) {
		enum smartlcd_cancel cancel = SMARTLCD_GO_ON;
		int ret;

		if (service->cancel)
			cancel = service->cancel(service->cancel_context);
		if (cancel == SMARTLCD_CANCEL_AND_LEAVE)
			return slcd_fail(-EINTR,
					 "interrupted; smartlcdd is putting things back by itself");
		if (cancel == SMARTLCD_CANCEL_AND_WAIT)
			shutdown(daemon, SHUT_WR);
		if (poll(&(struct pollfd){ .fd = daemon, .events = POLLIN }, 1, POLL_MS) <= 0)
			continue;

		ret = receive(daemon, &message, buffer);
		if (ret)
			return ret;
		if (message.type == MESSAGE_DONE)
			return slcd_fail(message.code, "%s", message.text);

		ret = tell_caller(request, &message);
		if (ret < 0)
			return ret;
		if (ret)
			shutdown(daemon, SHUT_WR);
	}
}

static int run(struct request request)
{
	int daemon __cleanup(slcd_drop_fd) = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
	int sent, ret;

	if (daemon < 0)
		return slcd_fail_errno("cannot create a socket");
	setsockopt(daemon, SOL_SOCKET, SO_SNDBUF, &(int){ SEND_BUFFER }, sizeof(int));
	request.message.display = request.service->display;
	sent = connect_to_daemon(daemon) ?: send_request(daemon, &request);
	ret = sent < 0 ? sent : wait_until_done(daemon, &request);
	if (sent > 0 && ret >= 0)
		return slcd_fail(-EPROTO, "smartlcdd did not take the whole request");
	return ret;
}

static int give_single_file(void *context, size_t index, const char **name)
{
	const struct single_file *file = context;
	int fd = fcntl(file->fd, F_DUPFD_CLOEXEC, 0);

	(void)index;
	*name = file->name;
	return fd < 0 ? slcd_fail_errno("%s", file->name) : fd;
}

int slcd_service_put_each(struct smartlcd_service *service, size_t count, smartlcd_source_fn source,
			  smartlcd_file_fn done, slcd_refusal_fn refused, void *context)
{
	return run((struct request){
		service, { .type = MESSAGE_PUT, .value = count }, .fd = -1, .source = source,
		.source_context = context, .each_file = done, .refused = refused, .context = context,
	});
}

int smartlcd_service_put_many(struct smartlcd_service *service, size_t count,
			      smartlcd_source_fn source, smartlcd_file_fn done, void *context)
{
	return slcd_service_put_each(service, count, source, done, NULL, context);
}

static int send_single_file(struct smartlcd_service *service, enum message_type type,
			    struct single_file file, smartlcd_file_fn done, void *context)
{
	return run((struct request){
		service, { .type = type, .value = 1 }, .fd = -1, .source = give_single_file,
		.source_context = &file, .each_file = done, .context = context,
	});
}

int smartlcd_service_put(struct smartlcd_service *service, const char *name, int fd,
			 smartlcd_file_fn done, void *context)
{
	return send_single_file(service, MESSAGE_PUT, (struct single_file){ name, fd }, done,
				context);
}

int smartlcd_service_restore(struct smartlcd_service *service, int fd)
{
	return send_single_file(service, MESSAGE_RESTORE, (struct single_file){ "backup", fd }, NULL,
				NULL);
}

int smartlcd_service_get(struct smartlcd_service *service, const char *name, int fd)
{
	return run((struct request){ service, { .type = MESSAGE_GET, .name = name }, .fd = fd });
}

int smartlcd_service_backup(struct smartlcd_service *service, int fd)
{
	return run((struct request){ service, { .type = MESSAGE_BACKUP }, .fd = fd });
}

int smartlcd_service_remove(struct smartlcd_service *service, const char *name)
{
	return run((struct request){ service, { .type = MESSAGE_REMOVE, .name = name }, .fd = -1 });
}

int smartlcd_service_copy(struct smartlcd_service *service, const char *from, const char *to)
{
	return run((struct request){
		service, { .type = MESSAGE_COPY, .name = from, .text = to }, .fd = -1
	});
}

int smartlcd_service_list(struct smartlcd_service *service, smartlcd_file_fn each, void *context)
{
	return run((struct request){
		service, { .type = MESSAGE_LIST }, .fd = -1, .each_file = each, .context = context
	});
}

int smartlcd_service_volumes(struct smartlcd_service *service, smartlcd_volume_fn each,
			     void *context)
{
	return run((struct request){
		service, { .type = MESSAGE_SPACE }, .fd = -1, .each_volume = each, .context = context
	});
}
