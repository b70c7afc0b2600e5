/* SPDX-License-Identifier: GPL-2.0-only */
/* What a native Crystalfontz command needs. Plain functions on buffers. */
#ifndef SMARTLCD_CFA_POLICY_H
#define SMARTLCD_CFA_POLICY_H

#include <linux/types.h>

/* Filler after a program's stream, so that no packet starts in it and ends in the next. */
#define CFA_STREAM_GUARD	8

bool smartlcd_cfa_is_reserved(u8 command, const u8 *data, size_t len);
bool smartlcd_cfa_mentions(const u8 *bytes, size_t len, const char *name);
bool smartlcd_cfa_changes_file(u8 command, const u8 *data, size_t len, const char *name);
bool smartlcd_cfa_sets_fans(u8 command, const u8 *data, size_t len);
bool smartlcd_cfa_is_lengthy(u8 command, const u8 *data, size_t len);
bool smartlcd_cfa_hides_reserved(const u8 *packet, size_t packet_len, const u8 *stream,
				 size_t stream_len);
u32 smartlcd_cfa_claims_needed(u8 command, const u8 *data, size_t len);

#endif
