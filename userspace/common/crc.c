// SPDX-License-Identifier: LGPL-2.1-or-later
/* The checksums of XModem, of Crystalfontz packets, of the PD.Screen and of backups. */
#include <zlib.h>

#include "crc.h"

#define POLYNOMIAL_32 0x04c11db7U
#define POLYNOMIAL_16 0x1021U
#define POLYNOMIAL_16_REFLECTED 0x8408U

uint32_t slcd_crc32_start(enum slcd_crc kind)
{
	return kind == SLCD_CRC_ZLIB ? 0 : UINT32_MAX;
}

uint32_t slcd_crc32_add(enum slcd_crc kind, uint32_t crc, const uint8_t *data, size_t size)
{
	size_t swapped = kind == SLCD_CRC_STM32_WORDS ? size - size % 4 : 0;

	if (kind == SLCD_CRC_ZLIB)
		return crc32_z(crc, data, size);
	for (size_t i = 0; i < size; i++) {
		crc ^= (uint32_t)data[i < swapped ? i ^ 3 : i] << 24;
		for (int bit = 0; bit < 8; bit++)
			crc = crc << 1 ^ (crc >> 31 ? POLYNOMIAL_32 : 0);
	}
	return crc;
}

uint32_t slcd_crc32(enum slcd_crc kind, const uint8_t *data, size_t size)
{
	return slcd_crc32_add(kind, slcd_crc32_start(kind), data, size);
}

uint16_t slcd_crc_ccitt(uint16_t crc, const uint8_t *data, size_t size)
{
	for (size_t i = 0; i < size; i++) {
		crc ^= data[i];
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? POLYNOMIAL_16_REFLECTED : 0);
	}
	return crc;
}

uint16_t slcd_crc16_xmodem(const uint8_t *data, size_t size)
{
	uint16_t crc = 0;

	for (size_t i = 0; i < size; i++) {
		crc ^= data[i] << 8;
		for (int bit = 0; bit < 8; bit++)
			crc = crc << 1 ^ (crc >> 15 ? POLYNOMIAL_16 : 0);
	}
	return crc;
}
