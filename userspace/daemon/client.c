// SPDX-License-Identifier: GPL-2.0-only
/* Admitting connections, each of which gets a thread. */
#include <pthread.h>
#include <signal.h>
#include <sys/time.h>
#include <unistd.h>

#include "lib/service/protocol.h"
#include "daemon.h"

#define MAX_CLIENTS 192
#define MAX_PER_USER 48
#define MAX_PER_PROCESS 8
#define RECEIVE_TIMEOUT_S 10
#define SEND_TIMEOUT_S 60
#define CLOSE_TIMEOUT_US 1000

struct client {
	bool used;
	int socket;
	struct ucred owner;
};

/* Guards the used flags. The rest of a client is written only while it is unused. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct client clients[MAX_CLIENTS];

static struct client *admit(int socket, const struct ucred *owner)
{
	unsigned int of_user = 0, of_process = 0;
	struct client *client = NULL;

	pthread_mutex_lock(&lock);
	for (size_t i = 0; i < MAX_CLIENTS; i++) {
		if (!clients[i].used) {
			client = &clients[i];
		} else if (clients[i].owner.uid == owner->uid) {
			of_user++;
			/* Every process outside our PID namespace has the number 0. */
			of_process += clients[i].owner.pid == owner->pid;
		}
	}
	if (of_user >= MAX_PER_USER || of_process >= MAX_PER_PROCESS)
		client = NULL;
	if (client)
		*client = (struct client){ .used = true, .socket = socket, .owner = *owner };
	pthread_mutex_unlock(&lock);
	return client;
}

static void dismiss(struct client *client)
{
	pthread_mutex_lock(&lock);
	client->used = false;
	pthread_mutex_unlock(&lock);
}

bool client_any(void)
{
	bool any = false;

	pthread_mutex_lock(&lock);
	for (size_t i = 0; i < MAX_CLIENTS; i++)
		any |= clients[i].used;
	pthread_mutex_unlock(&lock);
	return any;
}

static void hang_up(int socket, int result, int flags)
{
	const struct message done = {
		.type = MESSAGE_DONE, .code = result, .text = result < 0 ? smartlcd_error() : NULL,
	};

	message_send(socket, &done, -1, flags);
	close(socket);
}

static void *serve(void *argument)
{
	struct client *client = argument;
	int result = request_serve(client->socket, &client->owner);

	if (result == -EINTR && stopping)
		result = slcd_fail(-ECONNRESET, "smartlcdd is stopping: %s", smartlcd_error());
	hang_up(client->socket, result, 0);
	dismiss(client);
	return NULL;
}

static void interrupt(int number)
{
	(void)number;
}

/*
 * Closing a connection also closes the descriptors in its unread messages. With
 * SO_LINGER, a socket among them blocks that until a signal comes.
 */
static void refuse(int socket)
{
	const struct timeval tick = { .tv_usec = CLOSE_TIMEOUT_US };

	signal(SIGALRM, interrupt);
	setitimer(ITIMER_REAL, &(struct itimerval){ tick, tick }, NULL);
	hang_up(socket, slcd_fail(-EBUSY, "smartlcdd has too many connections; try again later"),
		MSG_DONTWAIT);
	setitimer(ITIMER_REAL, &(struct itimerval){}, NULL);
}

void client_start(int socket)
{
	const struct timeval receive = { .tv_sec = RECEIVE_TIMEOUT_S };
	const struct timeval send = { .tv_sec = SEND_TIMEOUT_S };
	struct client *client = NULL;
	struct ucred owner;
	socklen_t size = sizeof(owner);

	if (!getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &owner, &size) &&
	    !setsockopt(socket, SOL_SOCKET, SO_RCVTIMEO, &receive, sizeof(receive)) &&
	    !setsockopt(socket, SOL_SOCKET, SO_SNDTIMEO, &send, sizeof(send)))
		client = admit(socket, &owner);
	if (client && !start_thread(serve, client))
		return;
	if (client)
		dismiss(client);
	refuse(socket);
}
