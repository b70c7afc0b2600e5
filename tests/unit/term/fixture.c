// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl term, without a display. */
#include <string.h>
#include <sys/param.h>

#include "fixture.h"

struct emulator terminal;
struct canvas canvas;
struct typeface typeface;

int close_all(void **state)
{
	(void)state;
	emulator_close(&terminal);
	memset(&terminal, 0, sizeof(terminal));
	typeface_close(&typeface);
	canvas_free(&canvas);
	return 0;
}

void start(int columns, int rows, enum source_kind kind)
{
	emulator_close(&terminal);
	assert_int_equal(emulator_open(&terminal, columns, rows, kind == FROM_PIPE), 0);
	emulator_hide_cursor(&terminal);
}

/* A read may end anywhere. */
void feed(const char *bytes)
{
	for (; *bytes; bytes++)
		emulator_feed(&terminal, bytes, 1);
}

const char *text(void)
{
	static char result[8192];
	const struct grid *view = emulator_view(&terminal);
	char *end = result;

	for (int row = 0; row < view->rows; row++) {
		for (int column = 0; column < view->columns; column++)
			if (grid_at(view, column, row)->width)
				end += tsm_ucs4_to_utf8(grid_at(view, column, row)->code, end);
		while (end > result && end[-1] == ' ')
			end--;
		*end++ = '|';
	}
	while (end > result && end[-1] == '|')
		end--;
	*end = '\0';
	return result;
}

void paint(enum canvas_depth depth, unsigned int font_size)
{
	const struct grid *view = emulator_view(&terminal);
	const struct canvas large = { .width = 1000, .height = 1000, .depth = depth };

	typeface_close(&typeface);
	assert_int_equal(typeface_open(&typeface, &(struct typeface_choice){ .size = font_size },
				       &large), 0);
	assert_int_equal(canvas_resize(&canvas, view->columns * typeface.width,
				       view->rows * typeface.height), 0);
	canvas.depth = depth;
	grid_paint(view, &canvas, &typeface, terminal.piped);
}

struct shades shades_at(int column, int row)
{
	struct shades shades = { .darkest = UINT8_MAX };

	for (int y = row * typeface.height; y < (row + 1) * typeface.height; y++) {
		for (int x = column * typeface.width; x < (column + 1) * typeface.width; x++) {
			unsigned int luma = canvas_luma(canvas.pixels[y * canvas.width + x]);

			shades.darkest = MIN(shades.darkest, luma);
			shades.lightest = MAX(shades.lightest, luma);
			shades.mean += luma;
		}
	}
	shades.mean /= typeface.width * typeface.height;
	return shades;
}

int main(void)
{
	return test_sequences() + test_resizing() + test_colours() + test_programs();
}
