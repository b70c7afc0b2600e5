/* SPDX-License-Identifier: GPL-2.0-only */
/* As much of the kernel's headers as the driver's plain functions need outside it. */
#ifndef KERNEL_SHIM_H
#define KERNEL_SHIM_H

#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>
#include <zlib.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef uint64_t u64;
typedef int16_t s16;
typedef int32_t s32;

#define ARRAY_SIZE(a)		(sizeof(a) / sizeof((a)[0]))
#define round_down(n, d)	((n) / (d) * (d))
#define round_up(n, d)		(DIV_ROUND_UP(n, d) * (d))
#define DIV_ROUND_UP(n, d)	(((n) + (d) - 1) / (d))
#define BIT(n)			(1UL << (n))
#define BIT_ULL(n)		(1ULL << (n))
#define U8_MAX			UINT8_MAX
/* Like the kernel's, these evaluate each argument once. */
/* NOLINTNEXTLINE(bugprone-macro-parentheses) */
#define pick(a, op, b, x, y)	({ __auto_type x = (a); __auto_type y = (b); x op y ? x : y; })
#define pick_as(a, op, b, n)	pick(a, op, b, left##n, right##n)
#define pick_once(a, op, b, n)	pick_as(a, op, b, n)
#define min(a, b)		pick_once(a, <, b, __COUNTER__)
#define max(a, b)		pick_once(a, >, b, __COUNTER__)
#define max3(a, b, c)		max(max(a, b), c)
#define min_t(type, a, b)	min((type)(a), (type)(b))
#define max_t(type, a, b)	max((type)(a), (type)(b))
#define swap(a, b)		do { __typeof__(a) was = (a); (a) = (b); (b) = was; } while (0)

#define BITS_PER_LONG		(CHAR_BIT * sizeof(long))
#define BITS_TO_LONGS(n)	DIV_ROUND_UP(n, BITS_PER_LONG)
#define DECLARE_BITMAP(name, n)	unsigned long name[BITS_TO_LONGS(n)]
#define test_bit(n, map)	((map)[(n) / BITS_PER_LONG] >> (n) % BITS_PER_LONG & 1)
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the kernel's names */
#define __set_bit(n, map)	((map)[(n) / BITS_PER_LONG] |= BIT((n) % BITS_PER_LONG))
#define __clear_bit(n, map)	((map)[(n) / BITS_PER_LONG] &= ~BIT((n) % BITS_PER_LONG))
#define __assign_bit(n, map, on) ((on) ? __set_bit(n, map) : __clear_bit(n, map))
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#define find_next_bit(map, size, from)		shim_find_bit(map, size, from, 0)
#define find_next_zero_bit(map, size, from)	shim_find_bit(map, size, from, ~0UL)
#define find_first_zero_bit(map, size)		find_next_zero_bit(map, size, 0)
#define bitmap_empty(map, size)			(find_next_bit(map, size, 0) == (size))
#define fls(n)		((n) ? 32 - __builtin_clz(n) : 0)
#define REPEAT_BYTE(x)	(~0UL / 0xff * (x))
#define bitmap_zero(map, size)			memset(map, 0, BITS_TO_LONGS(size) * sizeof(long))
#define for_each_set_bit(bit, map, size) \
	for ((bit) = 0; ((bit) = find_next_bit(map, size, bit)) < (size); (bit)++)

static inline size_t shim_find_bit(const unsigned long *map, size_t size, size_t from,
				   unsigned long flip)
{
	for (; from < size; from = (from | (BITS_PER_LONG - 1)) + 1) {
		unsigned long word = (map[from / BITS_PER_LONG] ^ flip) >> from % BITS_PER_LONG;

		if (word)
			return min(from + __builtin_ctzl(word), size);
	}
	return size;
}

static inline size_t find_last_bit(const unsigned long *map, size_t size)
{
	for (size_t end = size; end; end = (end - 1) & ~(BITS_PER_LONG - 1)) {
		unsigned long word = map[(end - 1) / BITS_PER_LONG] << -end % BITS_PER_LONG;

		if (word)
			return end - 1 - __builtin_clzl(word);
	}
	return size;
}

static inline void bitmap_and(unsigned long *to, const unsigned long *a, const unsigned long *b,
			      unsigned int bits)
{
	for (size_t i = 0; i < BITS_TO_LONGS(bits); i++)
		to[i] = a[i] & b[i];
}

#define bitmap_set(map, start, count)	shim_fill_bits(map, start, count, ~0UL)
#define bitmap_clear(map, start, count)	shim_fill_bits(map, start, count, 0)

static inline void shim_fill_bits(unsigned long *map, size_t start, size_t count, unsigned long bits)
{
	for (size_t end = start + count; start < end; start += count) {
		unsigned long mask;

		count = min(end - start, BITS_PER_LONG - start % BITS_PER_LONG);
		mask = ~0UL >> (BITS_PER_LONG - count) << start % BITS_PER_LONG;
		map[start / BITS_PER_LONG] = (map[start / BITS_PER_LONG] & ~mask) | (bits & mask);
	}
}

static inline void bitmap_or(unsigned long *to, const unsigned long *a, const unsigned long *b,
			     size_t size)
{
	for (size_t i = 0; i < BITS_TO_LONGS(size); i++)
		to[i] = a[i] | b[i];
}

static inline unsigned int bitmap_weight(const unsigned long *map, size_t size)
{
	unsigned int weight = 0;

	for (size_t i = 0; i < size; i++)
		weight += test_bit(i, map);
	return weight;
}

static inline u16 get_unaligned_le16(const u8 *p)
{
	return p[0] | p[1] << 8;
}

static inline u32 get_unaligned_le32(const u8 *p)
{
	return get_unaligned_le16(p) | (u32)get_unaligned_le16(p + 2) << 16;
}

static inline void put_unaligned_le16(u16 value, u8 *p)
{
	p[0] = value;
	p[1] = value >> 8;
}

static inline void put_unaligned_be16(u16 value, u8 *p)
{
	p[0] = value >> 8;
	p[1] = value;
}

static inline void put_unaligned_be24(u32 value, u8 *p)
{
	p[0] = value >> 16;
	p[1] = value >> 8;
	p[2] = value;
}

static inline void put_unaligned_be32(u32 value, u8 *p)
{
	p[0] = value >> 24;
	put_unaligned_be24(value, p + 1);
}

static inline u16 crc_ccitt(u16 crc, const u8 *data, size_t len)
{
	for (size_t i = 0; i < len; i++) {
		u8 x = crc ^ data[i];

		/* The polynomial 0x8408, a byte at a time. */
		x ^= x << 4;
		crc = crc >> 8 ^ x << 8 ^ x << 3 ^ x >> 4;
	}
	return crc;
}

static inline u32 crc32_le(u32 crc, const u8 *data, size_t len)
{
	return ~crc32(~crc, data, len);
}

/* Any hash will do: the driver compares the bytes after a match. */
static inline u32 jhash(const void *data, u32 len, u32 seed)
{
	return crc32(seed, data, len);
}

#define xxhash XXH64

#define zlib_deflate_workspacesize(window, level)	((size_t)(window) * (level))
#define zlib_deflateInit2	deflateInit2
#define zlib_deflate		deflate
#define zlib_deflateEnd		deflateEnd

#endif
