/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the parts of the Matrix Orbital storage back end share. */
#ifndef SLCD_GLK_H
#define SLCD_GLK_H

#include "common/crc.h"
#include "lib/storage/storage.h"

#include <shared/glk-commands.h>

/* In place of a type: the whole file system. */
#define GLK_WHOLE GLK_TYPES

/* Firmware 8.1 widened IDs and sizes. 8.3 added file types, and XModem for all but uploads. */
#define GLK_WIDE 0x81
#define GLK_MODERN 0x83

/* Before 8.1, one byte holds the type and the ID. */
#define GLK_OLD_ID_BITS 7

/* The module's memory is 256 kB; this only bounds what a garbled size can ask for. */
#define GLK_MAX_SIZE (16 << 20)
/* Every ID of every type. */
#define GLK_MAX_ENTRIES 8192

struct glk_file {
	uint8_t type;
	uint16_t id;
	uint32_t size;
};

/* How 254 48 and 254 178 deliver, which the manual leaves open. */
enum glk_delivery { GLK_DELIVERY_UNKNOWN, GLK_DELIVERY_STREAM, GLK_DELIVERY_ECHO };

enum glk_type_bit { GLK_TYPE_BIT_UNKNOWN, GLK_TYPE_BIT_TOP, GLK_TYPE_BIT_LOW };

struct glk {
	uint8_t module_type;
	uint8_t firmware;
	bool i2c;
	/* An older unit on I2C, which drops all but the first 16 bytes of a reply. */
	bool short_replies;
	enum glk_delivery delivery;
	enum glk_type_bit type_bit;
	/* When the module last answered in this conversation, or 0. */
	int64_t heard_ms;
	/* How often the conversation has been started over, and whether a file is under way. */
	int attempt;
	bool transferring;

	/* The directory, and the free space, are known. They are read again after any doubt. */
	bool listed, measured;
	uint32_t available;
	size_t count;
	struct glk_file files[GLK_MAX_ENTRIES];
};

/* A command with its arguments. */
struct glk_request {
	uint8_t bytes[16];
	size_t size;
};

void glk_add(struct glk_request *request, uint32_t value, size_t size);
struct glk_request glk_request(enum glk_command command);

static inline size_t glk_id_width(const struct glk *glk)
{
	return glk->firmware >= GLK_WIDE ? 2 : 1;
}

/* The type and the ID, as most commands name a file. */
void glk_add_file(struct glk_request *request, const struct glk *glk, const struct glk_file *file);

/*
 * link.c. A conversation has the link to itself. It fails with -EAGAIN or
 * -ETIMEDOUT to be started over, which happens a few times.
 */
int glk_converse(struct smartlcd_storage *storage,
		 int (*conversation)(struct smartlcd_storage *storage, void *context),
		 void *context);
/*
 * Each release costs a repaint, so the link stays claimed until this call, or until a file has
 * been moved. Returns @result.
 */
int glk_hang_up(struct smartlcd_storage *storage, int result);
/* Send @data and receive @reply; either may be empty. */
int glk_step(struct smartlcd_storage *storage, const void *data, size_t size, void *reply,
	     size_t reply_size);
/* The same for a reply that does not start with 0, which on I2C means "not yet". */
int glk_await(struct smartlcd_storage *storage, const void *data, size_t size, uint8_t *reply,
	      size_t reply_size);
/* On I2C: the same for a reply of one byte. A 0 is believed once the time for it is over. */
int glk_await_byte(struct smartlcd_storage *storage, const struct glk_request *request,
		   uint8_t *byte);
/* Return 1 with @reply if the module is sending, or 0 if it waits for the host. */
int glk_listen(struct smartlcd_storage *storage, uint8_t *reply, size_t size);
int glk_garbled(void);
/* On I2C, a question that has lost a byte gets zeros. Fail so that it is asked once more. */
int glk_doubt_zeros(struct smartlcd_storage *storage);

/* directory.c. The first two are for a conversation, and the second is one. */
int glk_check_end(struct smartlcd_storage *storage);
int glk_measure_replies(struct smartlcd_storage *storage, void *glk);
/* Fill in the free space and the files, in order, unless they are known. */
int glk_load_directory(struct smartlcd_storage *storage);
/* The module has taken @file, and nothing else has changed. */
void glk_note_upload(struct glk *glk, const struct glk_file *file);
/* Set @file->size, or fail with -ENOENT. */
int glk_look_up(struct smartlcd_storage *storage, struct glk_file *file);

/* transfer.c. An upload that the module refuses fails with -ENOSPC. */
int glk_upload(struct smartlcd_storage *storage, const struct glk_file *file,
	       const struct slcd_span *content);
/* Fill @content->fd from @content->offset, and set the size. @file->size must be right. */
int glk_download(struct smartlcd_storage *storage, const struct glk_file *file,
		 struct slcd_span *content);
/* Run @action without progress reports or cancelling, for what the user has not asked for. */
int glk_unasked(struct smartlcd_storage *storage,
		int (*action)(struct smartlcd_storage *storage, const struct glk_file *file,
			      struct slcd_span *content),
		const struct glk_file *file, struct slcd_span *content);
/* Set @file->size without the directory; 0 means that there is no such file. */
int glk_ask_size(struct smartlcd_storage *storage, struct glk_file *file);
/* The same for a module that sends whole replies: the file is fetched, and thrown away. */
int glk_measure_file(struct smartlcd_storage *storage, struct glk_file *file);

#endif
