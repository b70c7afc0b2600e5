/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Checksums, and numbers that are stored with their low byte first. */
#ifndef SLCD_CRC_H
#define SLCD_CRC_H

#include "util.h"

enum slcd_crc {
	SLCD_CRC_ZLIB,
	/* CRC-32/MPEG-2, as an STM32's CRC unit computes it when fed bytes ... */
	SLCD_CRC_STM32,
	/* ... and when fed little-endian words, and then the bytes that are left over. */
	SLCD_CRC_STM32_WORDS,
	SLCD_CRC_KINDS,
};

/* The CRC of no bytes. */
uint32_t slcd_crc32_start(enum slcd_crc kind);
/* Extend @crc. Every piece but the last must be a multiple of four bytes. */
uint32_t slcd_crc32_add(enum slcd_crc kind, uint32_t crc, const uint8_t *data, size_t size);
uint32_t slcd_crc32(enum slcd_crc kind, const uint8_t *data, size_t size);

uint16_t slcd_crc16_xmodem(const uint8_t *data, size_t size);
/* As the kernel's crc_ccitt(). */
uint16_t slcd_crc_ccitt(uint16_t crc, const uint8_t *data, size_t size);

static inline uint32_t slcd_get_le(const uint8_t *data, size_t size)
{
	uint32_t value = 0;

	while (size--)
		value = value << 8 | data[size];
	return value;
}

/* Return the end of the field. */
static inline uint8_t *slcd_put_le(uint8_t *data, uint32_t value, size_t size)
{
	for (; size--; value >>= 8)
		*data++ = (uint8_t)value;
	return data;
}

#endif
