/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The PD.Screen's flash commands, under the protection of its CRC. The caller
 * holds the storage claim. -ETIMEDOUT stands for every failure of the link.
 */
#ifndef SLCD_PDSCREEN_LINK_H
#define SLCD_PDSCREEN_LINK_H

#include "common/crc.h"
#include "lib/smartlcd.h"

#define PD_SECTOR 4096
/* A whole sector and its command would overflow the board's 4,104-byte buffer. */
#define PD_PIECE 2048

struct pd_link {
	struct smartlcd_display *display;
	enum slcd_crc crc;
	/* The part of the flash that is for media. */
	uint32_t base, capacity;
};

/* Ask for the size of the flash, and find the board's kind of CRC. */
int pd_link_open(struct pd_link *link, struct smartlcd_display *display);

/* "NAME;" and an @option byte unless that is negative. @reply starts with its own length. */
int pd_query(struct pd_link *link, const char *name, int option, uint8_t *reply, size_t size,
	     uint32_t timeout_ms);

/* A command that takes a CRC, and answers "ok" or "eX". */
struct pd_order {
	const char *name;
	uint8_t arguments[8 + PD_PIECE];
	size_t size;
};

#define PD_MAX_ORDERS 3

/* Run these with nothing in between, once. Return 0, or the X of the first "eX", or an error. */
int pd_run_orders(struct pd_link *link, const struct pd_order *orders, size_t count,
		  uint32_t timeout_ms);
/* Make @order carry an address, a size, and as many of the bytes as it can. Return that many. */
size_t pd_order_block(struct pd_order *order, const char *name, uint32_t address,
		      const uint8_t *data, size_t size);
/* The reverse, for up to PD_SECTOR bytes. */
int pd_read_block(struct pd_link *link, const char *name, uint32_t address, void *data,
		  size_t size);

/* Positions count from the start of the media. */
/* @context is the link, so that this can be the read() of a struct pd_source. */
int pd_read_flash(void *context, uint64_t position, void *data, size_t size);
/* Erase the sector at @position and write its first @size bytes. */
int pd_write_sector(struct pd_link *link, uint64_t position, const uint8_t *data, size_t size);

#define PD_RECACHE_NO_HEADER 0xffff
/* Have the board load and check its media. Return its verdict, which is 0 if all is well. */
int pd_recache(struct pd_link *link);

#endif
