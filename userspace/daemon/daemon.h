/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * smartlcdd gives each connection a thread, and each display a queue in which
 * these threads take turns. During its turn a thread touches only the display
 * and the daemon's own files, so nothing that a client does can prolong it.
 */
#ifndef DAEMON_H
#define DAEMON_H

#include <stdatomic.h>
#include <sys/socket.h>

#include "common/util.h"
#include "lib/smartlcd.h"

extern const char *state_dir;
/* Set on SIGTERM. Transfers that are running roll back, and no more start. */
extern atomic_bool stopping;

static inline void drop_list(struct smartlcd_list **list)
{
	smartlcd_list_free(*list);
}

void log_line(const char *format, ...) __printf(1, 2);
int start_thread(void *(*function)(void *), void *argument);

/* queue.c */

struct job {
	/* The display's ID. */
	const char *id;
	/* Whose job it is, so that turns go round; zero for the daemon's own. */
	struct ucred owner;
	/* The client's socket, for progress and cancelling, or -1. */
	int socket;
	int (*run)(struct smartlcd_storage *storage, void *context);
	void *context;
	/* Out: the journal holds a replacement that is not settled. */
	bool pending;
	/* Out: it has begun to write to the module. */
	bool wrote;
};

/* Wait for the display's turn, and return the result of running @job on its storage. */
int queue_run(struct job *job);
bool queue_all_idle(void);

/* client.c */

/* Serve, or refuse, a new connection. It takes over @socket and does not block. */
void client_start(int socket);
/* Whether any connection is still being served. */
bool client_any(void);

/* request.c */

/* Carry out the one request of a connection, and return the code of its last message. */
int request_serve(int socket, const struct ucred *owner);

/* hotplug.c */

/* Start on the displays that are present, and return a descriptor to poll. */
int hotplug_start(void);
void hotplug_event(void);
/* In the background, settle the display's journal, and apply its manifest if that is due. */
void hotplug_wake_worker(const char *id);

/* sync.c */

/* @appearance differs for each time that a display is bound. A new one makes its manifest due. */
bool sync_appeared(const char *id, ino_t appearance);
/* Run @job, which needs only its ID and socket, as one attempt at what hotplug_wake_worker() does. */
int sync_attempt(struct job *job);
/* During a turn: a manifest that is due is to leave the file @typed as it is now. */
void sync_settle(const char *id, struct smartlcd_storage *storage, const char *typed);

#endif
