/* SPDX-License-Identifier: GPL-2.0-only */
/* What a Crystalfontz module could run after a lost byte. Plain functions on buffers. */
#ifndef SMARTLCD_CFA_GUARD_H
#define SMARTLCD_CFA_GUARD_H

#include "packet.h"

/**
 * struct cfa_burst - one command as it goes on the wire
 * @head: its packet, and perhaps one byte that the module skips
 * @head_len: bytes in @head
 * @stream: its image data
 * @stream_len: the length of that
 */
struct cfa_burst {
	u8 head[CFA_MAX_PACKET + 1];
	size_t head_len;
	const u8 *stream;
	size_t stream_len;
};

/* The last bytes that were sent. */
struct cfa_trail {
	u8 bytes[CFA_MAX_PACKET];
};

void smartlcd_cfa_burst_read(const struct cfa_burst *burst, size_t at, u8 *to, size_t len);
bool smartlcd_cfa_may_start_harm(u8 byte);
bool smartlcd_cfa_guard(struct cfa_burst *burst);
size_t smartlcd_cfa_gap(const struct cfa_trail *trail, const struct cfa_burst *next);
void smartlcd_cfa_trail_add(struct cfa_trail *trail, const u8 *data, size_t len);

#endif
