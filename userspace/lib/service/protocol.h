/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The messages on smartlcdd's socket. Documentation/library.rst has the specification. */
#ifndef PROTOCOL_H
#define PROTOCOL_H

#include "common/util.h"
#include "lib/refusal.h"
#include "lib/smartlcd.h"

#define PROTOCOL_SOCKET "/run/smartlcd/socket"
#define PROTOCOL_VERSION 1
#define PROTOCOL_HEADER_SIZE 28
#define PROTOCOL_MAX_SIZE 4096
#define PROTOCOL_MAX_FILES 16384

enum message_type {
	/* From a client */
	MESSAGE_PUT = 1,
	MESSAGE_GET,
	MESSAGE_REMOVE,
	MESSAGE_COPY,
	MESSAGE_LIST,
	MESSAGE_SPACE,
	MESSAGE_BACKUP,
	MESSAGE_RESTORE,
	MESSAGE_CONTENT,
	/* From the daemon */
	MESSAGE_DONE = 128,
	MESSAGE_PROGRESS,
	MESSAGE_FILE,
	MESSAGE_VOLUME,
	MESSAGE_REFUSED,
};

/* To be sent, a NULL string is an empty one. Parsed strings point into the buffer. */
struct message {
	uint16_t type;
	int32_t code;
	uint64_t value;
	uint64_t total;
	const char *display;
	const char *name;
	const char *text;
};

/* Return the size, at most PROTOCOL_MAX_SIZE, or -ENAMETOOLONG. */
int message_format(const struct message *message, uint8_t *buffer);

/* Return 0, -EPROTONOSUPPORT for another version, or -EBADMSG. */
int message_parse(struct message *message, const uint8_t *buffer, size_t size);

/* @fd is passed along unless it is negative. @flags are those of send(). */
int message_send(int socket, const struct message *message, int fd, int flags);

/*
 * Receive into @buffer (PROTOCOL_MAX_SIZE bytes). *@fd gets the descriptor that
 * came along, or -1. Fails with -ECONNRESET at the end of the connection.
 */
int message_receive(int socket, struct message *message, uint8_t *buffer, int *fd);

/* smartlcd_service_put_many(), which also tells of each file that is @refused. */
int slcd_service_put_each(struct smartlcd_service *service, size_t count, smartlcd_source_fn source,
			  smartlcd_file_fn done, slcd_refusal_fn refused, void *context);

#endif
