// SPDX-License-Identifier: GPL-2.0-only
/* The sizes of a dialog's font: X11's bitmaps where each pixel counts, and outlines above. */
#include <limits.h>
#include <unistd.h>

#include "common/util.h"
#include "fonts.h"

#define OUTLINE_FONT	"DejaVuSansMono-Bold.ttf"
#define LARGEST_BITMAP	14
/* The height of a line in percent of an outline font's size. */
#define LINE_PERCENT	117

static const int heights[FONTS_SIZES] = {
	8, 10, 14, 17, 19, 22, 25, 28, 32, 37, 43, 50, 58, 68, 80, 96, 116, 140, 180, 240,
};

/* Where Debian, Fedora and Arch have it. */
static const char *const outline_fonts[] = {
	"/usr/share/fonts/truetype/dejavu/" OUTLINE_FONT,
	"/usr/share/fonts/dejavu-sans-mono-fonts/" OUTLINE_FONT,
	"/usr/share/fonts/TTF/" OUTLINE_FONT,
};

static const char *find_outline_font(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(outline_fonts); i++)
		if (!access(outline_fonts[i], F_OK))
			return outline_fonts[i];
	return outline_fonts[0];
}

static int open_size(struct fonts *fonts, int index)
{
	bool large = heights[index] > LARGEST_BITMAP;
	/* Grey levels smooth large characters as well as colours do. */
	struct canvas any = { NULL, INT_MAX, INT_MAX,
			      large && fonts->depth == DEPTH_GREY ? DEPTH_COLOUR : fonts->depth };
	struct typeface_choice bitmap = { fonts->path, heights[index] };
	struct typeface_choice outline = { fonts->path ?: find_outline_font(),
					   heights[index] * 100 / LINE_PERCENT };

	/* An alert must not be lost for want of a font that only looks better. */
	if (large && !typeface_open(&fonts->sizes[index], &outline, &any))
		return 0;
	return typeface_open(&fonts->sizes[index], &bitmap, &any);
}

int fonts_open(struct fonts *fonts, const char *path, enum canvas_depth depth, int least_height)
{
	*fonts = (struct fonts){ .path = path, .depth = depth };
	while (fonts->smallest < FONTS_SIZES - 1 && heights[fonts->smallest] < least_height)
		fonts->smallest++;
	return open_size(fonts, fonts->smallest);
}

void fonts_close(struct fonts *fonts)
{
	for (int i = 0; i < FONTS_SIZES; i++)
		typeface_close(&fonts->sizes[i]);
}

const struct typeface *fonts_smallest(const struct fonts *fonts)
{
	return &fonts->sizes[fonts->smallest];
}

static const struct typeface *get_size(struct fonts *fonts, int index)
{
	if (!fonts->sizes[index].state && !fonts->failed[index])
		fonts->failed[index] = open_size(fonts, index);
	return fonts->failed[index] ? NULL : &fonts->sizes[index];
}

const struct typeface *fonts_largest(struct fonts *fonts, int height,
				     bool (*fits)(const struct typeface *font, const void *data),
				     const void *data)
{
	int low = fonts->smallest, high = FONTS_SIZES - 1;

	/* A font rounds its height either way. */
	while (high > low && heights[high] > height + 1)
		high--;
	while (low < high) {
		int middle = (low + high + 1) / 2;
		const struct typeface *font = get_size(fonts, middle);

		if (font && font->height <= height && (!fits || fits(font, data)))
			low = middle;
		else
			high = middle - 1;
	}
	return &fonts->sizes[low];
}
