/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The frame of a Crystalfontz packet, for the driver and for the port that stands in for it. */
#ifndef SMARTLCD_SHARED_CFA_FRAMING_H
#define SMARTLCD_SHARED_CFA_FRAMING_H

/* Its includer supplies bool, size_t, memcpy() and crc_ccitt(). */
#include <linux/types.h>

#define CFA_MAX_DATA		124
/* Type and length in front of the data, CRC behind it. */
#define CFA_HEAD		2
#define CFA_FRAMING		4
#define CFA_MAX_PACKET		(CFA_MAX_DATA + CFA_FRAMING)

#define CFA_CODE_MASK		0x3f
#define CFA_KIND_MASK		0xc0
#define CFA_KIND_REPLY		0x40
#define CFA_KIND_REPORT		0x80
#define CFA_KIND_ERROR		0xc0

static inline __u16 cfa_crc(const __u8 *packet)
{
	return ~crc_ccitt(0xffff, packet, CFA_HEAD + packet[1]);
}

/* @out has room for @len + CFA_FRAMING bytes, which is what is returned. */
static inline size_t smartlcd_cfa_packet_build(__u8 *out, __u8 type, const __u8 *data, size_t len)
{
	__u16 crc;

	out[0] = type;
	out[1] = len;
	if (len)
		memcpy(out + CFA_HEAD, data, len);
	crc = cfa_crc(out);
	out[CFA_HEAD + len] = crc & 0xff;
	out[CFA_HEAD + len + 1] = crc >> 8;
	return len + CFA_FRAMING;
}

/* Do these @len bytes start with a whole packet? */
static inline bool smartlcd_cfa_packet_is_valid(const __u8 *bytes, size_t len)
{
	if (len < CFA_FRAMING || bytes[1] > CFA_MAX_DATA || len - CFA_FRAMING < bytes[1])
		return false;
	return cfa_crc(bytes) == (bytes[CFA_HEAD + bytes[1]] | bytes[CFA_HEAD + bytes[1] + 1] << 8);
}

#endif
