// SPDX-License-Identifier: GPL-2.0-only
/* What a UART makes of bytes that were sent at another rate. */
#include <stdlib.h>

#include "core/core.h"

#define FRAME_BITS		10
#define TOLERANCE_PERCENT	3

bool uart_mismatch(int a, int b)
{
	return a && b && abs(a - b) * 100 > MAX(a, b) * TOLERANCE_PERCENT;
}

static bool line_level(const uint8_t *data, size_t len, size_t bit)
{
	size_t index = bit / FRAME_BITS;

	/* A low start bit, eight data bits from the lowest, a high stop bit, then idle. */
	return index >= len || ((data[index] << 1 | 0x200) >> (bit % FRAME_BITS) & 1);
}

/* Samples the waveform as the receiver would. The caller frees the result. */
uint8_t *uart_garble(const uint8_t *data, size_t *len, int sent_baud, int read_baud)
{
	/* Each received byte needs a falling edge, and a frame has at most five. */
	uint8_t *heard = sim_alloc(*len * 5);
	size_t count = 0;

	for (size_t bit = 0; bit < *len * FRAME_BITS; bit++) {
		size_t edge = bit;
		unsigned int frame = 0;

		if (line_level(data, *len, bit) || (bit && !line_level(data, *len, bit - 1)))
			continue;
		/* Sample mid-bit, and give up on a start bit that does not last. */
		for (size_t i = 0; i < FRAME_BITS && !(frame & 1); i++) {
			bit = edge + (2 * i + 1) * sent_baud / (2 * (size_t)read_baud);
			frame |= line_level(data, *len, bit) << i;
		}
		if (!(frame & 1))
			heard[count++] = frame >> 1;
	}
	*len = count;
	return heard;
}
