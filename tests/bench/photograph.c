// SPDX-License-Identifier: GPL-2.0-only
/*
 * "bench-photograph FILE" takes 800x480 pixels of RGB. It prints the least microseconds that the
 * driver's own code takes to find the photograph in them, to make a JPEG, and to make a PNG.
 */
#include <err.h>
#include <stdio.h>
#include <time.h>

#include <smartlcd/jpeg.h>

#define WIDTH	800
#define HEIGHT	480
#define ROUNDS	7

static u8 pixels[3 * WIDTH * HEIGHT], file[2 * sizeof(pixels)];
static const struct smartlcd_frame frame = { pixels, SMARTLCD_RGB888, WIDTH, HEIGHT };

static int count(void *context, const struct smartlcd_rect *rect)
{
	*(size_t *)context += 1;
	return 0;
}

static size_t find(void)
{
	static unsigned long map[BITS_TO_LONGS(WIDTH) * HEIGHT];
	static struct smartlcd_photo_search search;
	struct smartlcd_diff changed = { .map = map };
	size_t found = 0;

	smartlcd_diff_compare(&changed, &frame, NULL, 0, HEIGHT, 1);
	smartlcd_find_photographs(&search, &frame, &changed, 0, count, &found);
	return found;
}

static size_t make_jpeg(void)
{
	struct smartlcd_rect rect = { 0, 0, WIDTH, HEIGHT };
	struct smartlcd_jpeg jpeg;

	smartlcd_jpeg_init(&jpeg);
	return smartlcd_jpeg_encode(&jpeg, &frame, &rect, file, sizeof(file));
}

static size_t make_png(void)
{
	static struct smartlcd_png png = { .window_bits = 14 };
	struct smartlcd_rect rect = { 0, 0, WIDTH, HEIGHT };

	return smartlcd_png_encode(&png, &frame, &rect, false, file, sizeof(file));
}

static long least_us(size_t (*job)(void))
{
	long least = LONG_MAX;

	for (int round = 0; round < ROUNDS; round++) {
		clock_t start = clock();

		if (!job())
			errx(1, "no result");
		least = min(least, (clock() - start) * 1000000 / CLOCKS_PER_SEC);
	}
	return least;
}

int main(int argc, char **argv)
{
	FILE *input = argc == 2 ? fopen(argv[1], "re") : NULL;

	if (!input || !fread(pixels, sizeof(pixels), 1, input))
		errx(2, "usage: bench-photograph FILE");
	fclose(input);
	printf("%ld %ld %ld\n", least_us(find), least_us(make_jpeg), least_us(make_png));
	return 0;
}
