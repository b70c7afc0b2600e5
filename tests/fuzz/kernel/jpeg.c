// SPDX-License-Identifier: GPL-2.0-only
/* Whatever the pixels and the room, the JPEG encoder gives a sound file of them, or none. */
#include <smartlcd/jpeg.h>

#include "fuzz.h"
#include "read-jpeg.h"

#define WIDTH		64
#define HEIGHT		48
#define BYTES_A_STEP	40
/* Colours that no RGB has are clipped, which shifts the luma of a harsh pattern. */
#define LUMA_SLACK	48

static int mean_luma(const u8 *block, size_t pitch)
{
	int sum = 0;

	for (size_t i = 0; i < 64; i++) {
		const u8 *pixel = block + i / 8 * pitch + i % 8 * 3;

		sum += smartlcd_luma(pixel[0], pixel[1], pixel[2]);
	}
	return sum / 64;
}

static void compare(const struct smartlcd_frame *frame, const struct smartlcd_rect *rect,
		    const u8 *decoded)
{
	size_t pitch = 3UL * rect->w;
	u8 wanted[3 * WIDTH * HEIGHT];

	for (size_t y = 0; y < rect->h; y++)
		smartlcd_to_rgb888(frame->format, wanted + y * pitch,
				   smartlcd_pixel(frame, rect->x, rect->y + y), rect->w);
	for (size_t y = 0; y + 8 <= rect->h; y += 8)
		for (size_t at = y * pitch; at + 24 <= (y + 1) * pitch; at += 24)
			require(abs(mean_luma(wanted + at, pitch) - mean_luma(decoded + at, pitch)) <
				LUMA_SLACK);
}

static void encode(struct input *input)
{
	struct smartlcd_frame frame = {
		.format = take(input) % 2 ? SMARTLCD_RGB565 : SMARTLCD_RGB888,
		.width = WIDTH, .height = HEIGHT,
	};
	struct smartlcd_rect rect;
	struct smartlcd_jpeg jpeg;
	u8 decoded[3 * WIDTH * HEIGHT], *file;
	size_t size, len;

	rect.x = take(input) % WIDTH;
	rect.y = take(input) % HEIGHT;
	rect.w = 1 + take(input) % (WIDTH - rect.x);
	rect.h = 1 + take(input) % (HEIGHT - rect.y);
	size = 1 + (size_t)BYTES_A_STEP * take(input);
	file = malloc(size);
	frame.pixels = malloc(smartlcd_pitch(&frame) * HEIGHT);
	require(file && frame.pixels);
	for (size_t i = 0; i < smartlcd_pitch(&frame) * HEIGHT; i++)
		frame.pixels[i] = input->size ? input->data[i % input->size] : 0;

	smartlcd_jpeg_init(&jpeg);
	len = smartlcd_jpeg_encode(&jpeg, &frame, &rect, file, size);
	require(len <= size && (len || size < SMARTLCD_JPEG_HEAD + 3 * WIDTH * SMARTLCD_JPEG_MCU));
	if (len) {
		require(read_jpeg(file, len, rect.w, rect.h, decoded));
		compare(&frame, &rect, decoded);
	}
	free(frame.pixels);
	free(file);
}
FUZZ_TARGET("jpeg", encode)
