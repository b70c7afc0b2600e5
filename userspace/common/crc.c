// SPDX-License-Identifier: LGPL-2.1-or-later
/* The checksums of XModem, of the PD.Screen and of backups. */
#include "crc.h"

#define POLYNOMIAL_32 0x04c11db7U
#define POLYNOMIAL_32_REFLECTED 0xedb88320U
#define POLYNOMIAL_16 0x1021U

static uint32_t reflected[256], forward[256];

static void __attribute__((__constructor__)) fill_tables(void)
{
	for (uint32_t i = 0; i < ARRAY_SIZE(forward); i++) {
		uint32_t low = i, high = i << 24;

		for (int bit = 0; bit < 8; bit++) {
			low = low >> 1 ^ (low & 1 ? POLYNOMIAL_32_REFLECTED : 0);
			high = high << 1 ^ (high >> 31 ? POLYNOMIAL_32 : 0);
		}
		reflected[i] = low;
		forward[i] = high;
	}
}

uint32_t slcd_crc32_start(enum slcd_crc kind)
{
	return kind == SLCD_CRC_ZLIB ? 0 : UINT32_MAX;
}

uint32_t slcd_crc32_add(enum slcd_crc kind, uint32_t crc, const uint8_t *data, size_t size)
{
	size_t swapped = kind == SLCD_CRC_STM32_WORDS ? size - size % 4 : 0;

	if (kind == SLCD_CRC_ZLIB) {
		crc = ~crc;
		for (size_t i = 0; i < size; i++)
			crc = crc >> 8 ^ reflected[(crc ^ data[i]) & 0xff];
		return ~crc;
	}
	for (size_t i = 0; i < size; i++)
		crc = crc << 8 ^ forward[crc >> 24 ^ data[i < swapped ? i ^ 3 : i]];
	return crc;
}

uint32_t slcd_crc32(enum slcd_crc kind, const uint8_t *data, size_t size)
{
	return slcd_crc32_add(kind, slcd_crc32_start(kind), data, size);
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
