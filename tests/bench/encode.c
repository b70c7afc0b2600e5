// SPDX-License-Identifier: GPL-2.0-only
/*
 * The time that the driver's own code takes for a PD.Screen console frame: finding
 * the scroll, comparing, looking for photographs, and making the PNG files.
 * "bench-encode WIDTH HEIGHT [FILE]" prints the median microseconds and the mean bytes,
 * for a whole new screen and for a scrolled line. FILE has lines of text as RGB, in place of
 * the made-up ones.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include <smartlcd/jpeg.h>

#define GLYPH_WIDTH	8
#define GLYPH_HEIGHT	16
#define ROUNDS		101

/* As in kernel/family/pdscreen/display.c. */
#define RECT_COST	600
#define BAND_BYTES	65536
#define FILE_COMMANDS	39
/* At 921600 baud. */
#define SLICE_BYTES	7372

static struct smartlcd_png png = { .window_bits = 14, .enough = SLICE_BYTES };
static struct smartlcd_photo_search search;
static struct smartlcd_frame next, shown;
static unsigned int seed = 1;
static FILE *text;
static size_t bytes;

static void *allocate(size_t size)
{
	void *memory = calloc(1, size);

	if (!memory)
		err(1, "calloc");
	return memory;
}

/* Text of some length, in a font of 64 made-up glyphs with vertical strokes. */
static void write_line(unsigned int top)
{
	unsigned int columns = next.width / GLYPH_WIDTH, length = columns / 2 + rand_r(&seed) % (columns / 2);

	memset(smartlcd_pixel(&next, 0, top), 0, GLYPH_HEIGHT * smartlcd_pitch(&next));
	for (unsigned int column = 0; column < length; column++) {
		unsigned int glyph = rand_r(&seed) % 64, bits = 0;

		for (unsigned int y = 2; y < 12; y++) {
			if (y == 2 || rand_r(&glyph) % 2)
				bits = rand_r(&glyph);
			for (unsigned int x = 0; x < 7; x++)
				if (bits >> x & 1)
					memset(smartlcd_pixel(&next, column * GLYPH_WIDTH + x, top + y), 0xaa, 3);
		}
	}
}

static void read_line(unsigned int top)
{
	for (int attempt = 0; attempt < 2; attempt++, rewind(text))
		if (fread(smartlcd_pixel(&next, 0, top), GLYPH_HEIGHT * smartlcd_pitch(&next), 1, text))
			return;
	errx(1, "the file is shorter than a line");
}

static int encode(void *context, const struct smartlcd_rect *rect)
{
	static u8 file[2 * BAND_BYTES];
	struct smartlcd_rect band = *rect;
	size_t length;

	for (; band.y < rect->y + rect->h; band.y += band.h) {
		band.h = min(rect->y + rect->h - band.y, BAND_BYTES / (1 + 3 * rect->w));
		if (smartlcd_is_flat(&next, &band))
			continue;
		length = smartlcd_png_encode(&png, &next, &band, false, file, sizeof(file));
		if (!length)
			errx(1, "a band does not fit");
		bytes += length + FILE_COMMANDS;
	}
	return 0;
}

static int refuse(void *context, const struct smartlcd_rect *rect)
{
	errx(1, "text is taken for a photograph");
}

static long draw(struct smartlcd_diff *diff, struct smartlcd_row_hash *hashes)
{
	struct smartlcd_scroll scroll;
	struct timespec start, end;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &start);
	for (int pass = 0; pass < 2; pass++) {
		if (!smartlcd_find_scroll(&scroll, hashes, &next, &shown, 0, next.height))
			break;
		smartlcd_apply_scroll(&shown, &scroll);
	}
	if (smartlcd_diff_compare(diff, &next, &shown, 0, next.height, 1)) {
		smartlcd_find_photographs(&search, &next, diff,
					  next.width * next.height / SMARTLCD_SMALL_SHARE, refuse, NULL);
		smartlcd_diff_cover(diff, RECT_COST, encode, NULL);
	}
	memcpy(shown.pixels, next.pixels, smartlcd_pitch(&next) * next.height);
	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &end);
	return (end.tv_sec - start.tv_sec) * 1000000 + (end.tv_nsec - start.tv_nsec) / 1000;
}

static int compare(const void *a, const void *b)
{
	return (*(const long *)a > *(const long *)b) - (*(const long *)a < *(const long *)b);
}

int main(int argc, char **argv)
{
	struct smartlcd_row_hash *hashes;
	struct smartlcd_diff diff = {};
	long times[ROUNDS];

	if (argc != 3 && argc != 4)
		errx(2, "usage: bench-encode WIDTH HEIGHT [FILE]");
	text = argv[3] ? fopen(argv[3], "r") : NULL;
	if (argv[3] && !text)
		err(1, "%s", argv[3]);
	next = (struct smartlcd_frame){
		NULL, SMARTLCD_RGB888, strtoul(argv[1], NULL, 10), strtoul(argv[2], NULL, 10)
	};
	if (next.width < 64 || next.width > SMARTLCD_MAX_WIDTH || next.height < 64 ||
	    next.height > SMARTLCD_MAX_WIDTH || next.height % GLYPH_HEIGHT)
		errx(2, "no such screen");

	shown = next;
	next.pixels = allocate(smartlcd_pitch(&next) * next.height);
	shown.pixels = allocate(smartlcd_pitch(&next) * next.height);
	diff.map = allocate(smartlcd_diff_size(next.width, next.height));
	hashes = allocate(next.height * sizeof(*hashes));

	for (int scrolling = 0; scrolling < 2; scrolling++) {
		for (int round = 0; round < ROUNDS; round++) {
			unsigned int top = scrolling ? next.height - GLYPH_HEIGHT : 0;

			smartlcd_apply_scroll(&next, &(struct smartlcd_scroll){ .from = GLYPH_HEIGHT, .lines = top });
			for (; top < next.height; top += GLYPH_HEIGHT)
				(text ? read_line : write_line)(top);
			times[round] = draw(&diff, hashes);
		}
		qsort(times, ROUNDS, sizeof(times[0]), compare);
		printf("%s %ld %zu\n", scrolling ? "scroll" : "screen", times[ROUNDS / 2],
		       bytes / ROUNDS);
		bytes = 0;
	}
	free(hashes);
	free(diff.map);
	return 0;
}
