// SPDX-License-Identifier: GPL-2.0-only
/*
 * A part of a colour frame as a JPEG file, for modules that decode them.
 *
 * A module's decoder is unknown, so this is the plainest kind: baseline JFIF with 4:2:0
 * colour, and the example tables of ITU-T T.81, annex K, in every file.
 */
#include <linux/bitops.h>
#include <linux/kernel.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include <smartlcd/compat.h>
#include <smartlcd/jpeg.h>

#include "jpeg-tables.h"

#define JPEG_MARKER		0xff
#define JPEG_SOF0		0xc0
#define JPEG_DHT		0xc4
#define JPEG_SOI		0xd8
#define JPEG_EOI		0xd9
#define JPEG_SOS		0xda
#define JPEG_DQT		0xdb
#define JPEG_APP0		0xe0
#define JPEG_END_OF_BLOCK	0x00
#define JPEG_SIXTEEN_ZEROS	0xf0
#define JPEG_LONGEST_CODE	16
/* The last bits, a zero to stuff them, and the end marker. */
#define JPEG_TAIL		4

/* Samples keep two bits below the point, factors twelve, and reciprocals more. */
#define SAMPLE_BITS		2
#define FACTOR_BITS		12
#define RECIPROCAL_BITS		22

#define SIDE			8
#define MCU			SMARTLCD_JPEG_MCU

enum { LUMA, CHROMA };
enum { COMPONENT_Y, COMPONENT_CB, COMPONENT_CR, COMPONENTS };

struct jpeg_writer {
	u8 *out;
	/* @len goes on counting past @size, where nothing is stored. */
	size_t len, size;
	u64 bits;
	unsigned int count;
	int last_dc[COMPONENTS];
};

/* The step of the @k'th coefficient to be sent. libjpeg calls these steps quality 50. */
static u8 jpeg_step(unsigned int table, unsigned int k)
{
	return jpeg_example_steps[table][jpeg_zigzag[k]];
}

static void jpeg_assign_codes(struct smartlcd_jpeg_code *codes, const u8 *table)
{
	const u8 *symbol = table + JPEG_LONGEST_CODE;
	unsigned int length, i, code = 0;

	for (length = 1; length <= JPEG_LONGEST_CODE; length++, code <<= 1)
		for (i = 0; i < table[length - 1]; i++)
			codes[*symbol++] = (struct smartlcd_jpeg_code){ code++, length };
}

void smartlcd_jpeg_init(struct smartlcd_jpeg *jpeg)
{
	/* What jpeg_transform() leaves in each frequency: sqrt(2) * cos(k * pi / 16). */
	static const u32 gains[SIDE] = { 4096, 5681, 5352, 4816, 4096, 3218, 2217, 1130 };
	unsigned int table, k;

	for (table = LUMA; table <= CHROMA; table++) {
		jpeg_assign_codes(jpeg->dc[table], jpeg_dc_tables[table]);
		jpeg_assign_codes(jpeg->ac[table], jpeg_ac_tables[table]);
		for (k = 0; k < SIDE * SIDE; k++) {
			u32 gain = gains[jpeg_zigzag[k] / SIDE] * gains[jpeg_zigzag[k] % SIDE];

			/* Besides those gains, the transform has one of eight. */
			jpeg->reciprocals[table][k] =
				(1U << (RECIPROCAL_BITS + FACTOR_BITS - SAMPLE_BITS - 3)) /
				(jpeg_step(table, k) * (gain >> FACTOR_BITS));
		}
	}
}

static u8 *jpeg_segment(u8 *at, u8 marker, size_t len)
{
	at[0] = JPEG_MARKER;
	at[1] = marker;
	put_unaligned_be16(2 + len, at + 2);
	return at + 4;
}

static u8 *jpeg_append(u8 *at, const u8 *data, size_t len)
{
	memcpy(at, data, len);
	return at + len;
}

static void jpeg_write_head(u8 *at, const struct smartlcd_rect *rect)
{
	static const u8 start[] = { JPEG_MARKER, JPEG_SOI };
	/* Version 1.1, with square pixels and no thumbnail. */
	static const u8 jfif[] = { 'J', 'F', 'I', 'F', 0, 1, 1, 0, 0, 1, 0, 1, 0, 0 };
	/* Each component has its number, and its sampling and steps or its codes. */
	const u8 frame[] = {
		8, rect->h >> 8, rect->h, rect->w >> 8, rect->w, COMPONENTS,
		1, 0x22, LUMA, 2, 0x11, CHROMA, 3, 0x11, CHROMA
	};
	static const u8 scan[] = { COMPONENTS, 1, 0x00, 2, 0x11, 3, 0x11, 0, 63, 0 };
	unsigned int table, k;

	at = jpeg_append(at, start, sizeof(start));
	at = jpeg_append(jpeg_segment(at, JPEG_APP0, sizeof(jfif)), jfif, sizeof(jfif));
	for (table = LUMA; table <= CHROMA; table++) {
		at = jpeg_segment(at, JPEG_DQT, 1 + SIDE * SIDE);
		*at++ = table;
		for (k = 0; k < SIDE * SIDE; k++)
			*at++ = jpeg_step(table, k);
	}
	at = jpeg_append(jpeg_segment(at, JPEG_SOF0, sizeof(frame)), frame, sizeof(frame));
	for (table = LUMA; table <= CHROMA; table++) {
		at = jpeg_segment(at, JPEG_DHT, 1 + sizeof(jpeg_dc_tables[0]));
		*at++ = table;
		at = jpeg_append(at, jpeg_dc_tables[table], sizeof(jpeg_dc_tables[0]));
		at = jpeg_segment(at, JPEG_DHT, 1 + sizeof(jpeg_ac_tables[0]));
		*at++ = 0x10 | table;
		at = jpeg_append(at, jpeg_ac_tables[table], sizeof(jpeg_ac_tables[0]));
	}
	jpeg_append(jpeg_segment(at, JPEG_SOS, sizeof(scan)), scan, sizeof(scan));
}

static __always_inline void jpeg_put_byte(struct jpeg_writer *writer, u8 byte)
{
	if (writer->len < writer->size)
		writer->out[writer->len] = byte;
	writer->len++;
}

static __always_inline void jpeg_put_bits(struct jpeg_writer *writer, u32 bits, unsigned int count)
{
	writer->bits = writer->bits << count | bits;
	for (writer->count += count; writer->count >= 8; writer->count -= 8) {
		u8 byte = writer->bits >> (writer->count - 8);

		jpeg_put_byte(writer, byte);
		if (byte == JPEG_MARKER)
			jpeg_put_byte(writer, 0);
	}
}

/* The code for @zeros and the size of @value, and then its bits. */
static __always_inline void jpeg_put_value(struct jpeg_writer *writer,
					   const struct smartlcd_jpeg_code *codes,
					   unsigned int zeros, int value)
{
	unsigned int size = fls(abs(value));
	const struct smartlcd_jpeg_code *code = &codes[zeros << 4 | size];
	u32 bits = (value - (value < 0)) & ((1U << size) - 1);

	jpeg_put_bits(writer, (u32)code->bits << size | bits, code->length + size);
}

static __always_inline s32 jpeg_times(s32 value, s32 factor)
{
	return (value * factor + (1 << (FACTOR_BITS - 1))) >> FACTOR_BITS;
}

/* The cosine transform of Arai, Agui and Nakajima, in place, on every @step'th value. */
static __always_inline void jpeg_transform(s32 *v, size_t step)
{
	/* With c(k) for cos(k * pi / 16). */
	const s32 c4 = 2896, c6 = 1567, c2_less_c6 = 2217, c2_plus_c6 = 5352;
	s32 s0 = v[0] + v[7 * step], d0 = v[0] - v[7 * step];
	s32 s1 = v[step] + v[6 * step], d1 = v[step] - v[6 * step];
	s32 s2 = v[2 * step] + v[5 * step], d2 = v[2 * step] - v[5 * step];
	s32 s3 = v[3 * step] + v[4 * step], d3 = v[3 * step] - v[4 * step];
	s32 even = jpeg_times(s0 - s3 + s1 - s2, c4), middle = jpeg_times(d1 + d2, c4);
	s32 shared = jpeg_times(d3 + d2 - d1 - d0, c6);
	s32 inner = jpeg_times(d3 + d2, c2_less_c6) + shared;
	s32 outer = jpeg_times(d1 + d0, c2_plus_c6) + shared;

	v[0] = s0 + s3 + s1 + s2;
	v[step] = d0 + middle + outer;
	v[2 * step] = s0 - s3 + even;
	v[3 * step] = d0 - middle - inner;
	v[4 * step] = s0 + s3 - s1 - s2;
	v[5 * step] = d0 - middle + inner;
	v[6 * step] = s0 - s3 - even;
	v[7 * step] = d0 + middle - outer;
}

static __always_inline int jpeg_quantise(s32 value, s32 reciprocal)
{
	return (value * reciprocal + (1 << (RECIPROCAL_BITS - 1))) >> RECIPROCAL_BITS;
}

static void jpeg_put_block(const struct smartlcd_jpeg *jpeg, struct jpeg_writer *writer, s32 *block,
			   unsigned int component)
{
	unsigned int table = component == COMPONENT_Y ? LUMA : CHROMA, zeros = 0;
	const struct smartlcd_jpeg_code *ac = jpeg->ac[table];
	const s32 *reciprocals = jpeg->reciprocals[table];
	size_t k;
	int value;

	for (k = 0; k < SIDE; k++)
		jpeg_transform(block + SIDE * k, 1);
	for (k = 0; k < SIDE; k++)
		jpeg_transform(block + k, SIDE);

	value = jpeg_quantise(block[0], reciprocals[0]);
	jpeg_put_value(writer, jpeg->dc[table], 0, value - writer->last_dc[component]);
	writer->last_dc[component] = value;

	for (k = 1; k < ARRAY_SIZE(jpeg_zigzag); k++) {
		value = jpeg_quantise(block[jpeg_zigzag[k]], reciprocals[k]);
		if (!value) {
			zeros++;
			continue;
		}
		for (; zeros >= 16; zeros -= 16)
			jpeg_put_bits(writer, ac[JPEG_SIXTEEN_ZEROS].bits,
				      ac[JPEG_SIXTEEN_ZEROS].length);
		jpeg_put_value(writer, ac, zeros, value);
		zeros = 0;
	}
	if (zeros)
		jpeg_put_bits(writer, ac[JPEG_END_OF_BLOCK].bits, ac[JPEG_END_OF_BLOCK].length);
}

/* A row of an MCU as RGB888. Past the edges of @rect, its last pixels are repeated. */
static const u8 *jpeg_fetch_row(const struct smartlcd_frame *frame,
				const struct smartlcd_rect *rect, unsigned int x, unsigned int y,
				u8 *spare)
{
	const u8 *pixels = smartlcd_pixel(frame, rect->x + x,
					  rect->y + min_t(unsigned int, y, rect->h - 1));
	size_t count = min_t(size_t, rect->w - x, MCU);

	if (count == MCU && frame->format == SMARTLCD_RGB888)
		return pixels;

	smartlcd_to_rgb888(frame->format, spare, pixels, count);
	for (; count < MCU; count++)
		memcpy(spare + 3 * count, spare + 3 * count - 3, 3);
	return spare;
}

/* The weights here and below are JFIF's, in 65536ths. */
static __always_inline s32 jpeg_luma(const u8 *rgb)
{
	return (19595 * rgb[0] + 38470 * rgb[1] + 7471 * rgb[2] - (128 << 16) +
		(1 << (15 - SAMPLE_BITS))) >> (16 - SAMPLE_BITS);
}

/* Two rows of an MCU, from its @y'th on, give two rows of luma and one of each chroma. */
static void jpeg_sample_rows(struct smartlcd_jpeg *jpeg, const u8 *upper, const u8 *lower, size_t y)
{
	size_t x;

	for (x = 0; x < MCU; x += 2, upper += 6, lower += 6) {
		s32 *luma = &jpeg->luma[y / SIDE * 2 + x / SIDE][y % SIDE * SIDE + x % SIDE];
		s32 red = upper[0] + upper[3] + lower[0] + lower[3];
		s32 green = upper[1] + upper[4] + lower[1] + lower[4];
		s32 blue = upper[2] + upper[5] + lower[2] + lower[5];
		size_t at = y / 2 * SIDE + x / 2;

		luma[0] = jpeg_luma(upper);
		luma[1] = jpeg_luma(upper + 3);
		luma[SIDE] = jpeg_luma(lower);
		luma[SIDE + 1] = jpeg_luma(lower + 3);
		/* A sum of four pixels has the two bits below the point already. */
		jpeg->cb[at] = (32768 * blue - 11059 * red - 21709 * green + 32768) >> 16;
		jpeg->cr[at] = (32768 * red - 27439 * green - 5329 * blue + 32768) >> 16;
	}
}

static void jpeg_put_mcu_row(struct smartlcd_jpeg *jpeg, struct jpeg_writer *writer,
			     const struct smartlcd_frame *frame, const struct smartlcd_rect *rect,
			     unsigned int top)
{
	u8 upper[3 * MCU], lower[3 * MCU];
	unsigned int x, i;

	for (x = 0; x < rect->w && writer->len <= writer->size; x += MCU) {
		for (i = 0; i < MCU; i += 2)
			jpeg_sample_rows(jpeg, jpeg_fetch_row(frame, rect, x, top + i, upper),
					 jpeg_fetch_row(frame, rect, x, top + i + 1, lower), i);
		for (i = 0; i < ARRAY_SIZE(jpeg->luma); i++)
			jpeg_put_block(jpeg, writer, jpeg->luma[i], COMPONENT_Y);
		jpeg_put_block(jpeg, writer, jpeg->cb, COMPONENT_CB);
		jpeg_put_block(jpeg, writer, jpeg->cr, COMPONENT_CR);
	}
}

/**
 * smartlcd_jpeg_encode() - make a JPEG file
 * @jpeg: the encoder
 * @frame: in RGB565 or RGB888
 * @rect: the part to encode; its height is cut to the rows of MCUs that fit
 * @out: gets the file
 * @size: room at @out
 *
 * Return: the length of the file, or 0 if not even one such row fits.
 */
size_t smartlcd_jpeg_encode(struct smartlcd_jpeg *jpeg, const struct smartlcd_frame *frame,
			    struct smartlcd_rect *rect, u8 *out, size_t size)
{
	struct jpeg_writer writer = { .out = out, .len = SMARTLCD_JPEG_HEAD, .size = size };
	unsigned int y, padding;

	for (y = 0; y < rect->h; y += MCU) {
		struct jpeg_writer further = writer;

		jpeg_put_mcu_row(jpeg, &further, frame, rect, y);
		if (further.len + JPEG_TAIL > size)
			break;
		writer = further;
	}
	if (!y)
		return 0;

	rect->h = min_t(unsigned int, rect->h, y);
	jpeg_write_head(out, rect);
	padding = -writer.count % 8;
	jpeg_put_bits(&writer, (1U << padding) - 1, padding);
	jpeg_put_byte(&writer, JPEG_MARKER);
	jpeg_put_byte(&writer, JPEG_EOI);
	return writer.len;
}
