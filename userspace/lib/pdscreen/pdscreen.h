/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the parts of the PD.Screen storage back end share. */
#ifndef SLCD_PDSCREEN_H
#define SLCD_PDSCREEN_H

#include "lib/storage/backup.h"
#include "lib/storage/storage.h"
#include "image.h"
#include "link.h"

#define PD_LAYOUT "pdscreen"

/* An image on the host. */
struct pd_copy {
	struct slcd_span span;
	struct pd_image image;
};

struct pd {
	struct pd_link link;
	/* The board's header, as pd_load_header() last read it. */
	struct pd_image header;
	/* Room for an update. */
	struct pd_copy old, new, found;
	struct pd_image draft;
	/* Where the content of each slot of @draft is. */
	struct slcd_span contents[PD_MAX_SLOTS];
};

/* storage.c */
/* Fill @span from the flash at @position. */
int pd_fetch(struct smartlcd_storage *storage, uint64_t position, const struct slcd_span *span);
/* Parse and check all of @copy->span. */
int pd_parse(struct pd_copy *copy);
/* Make the empty file @fd a backup of the board. Fails with -EBADMSG if that does not parse. */
int pd_save(struct smartlcd_storage *storage, int fd, struct pd_copy *copy);
/* Add to the message of -EBADMSG what the user can do about it. */
int pd_advise(int err);
uint32_t pd_slot_of(const char *name);

/* update.c */
int pd_update(struct smartlcd_storage *storage, struct slcd_change *changes, size_t count);
int pd_recover(struct smartlcd_storage *storage, struct slcd_record *record);

#endif
