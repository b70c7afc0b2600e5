// SPDX-License-Identifier: GPL-2.0-only
/* Colours and signs on each kind of glass. */
#include <stdio.h>
#include <string.h>

#include "fixture.h"

static void every_ink_can_be_read_on_every_other_paper(void **state)
{
	static const unsigned int least[] = {
		[DEPTH_MONO] = 255, [DEPTH_GREY] = 136, [DEPTH_COLOUR] = 48,
	};
	char cell[32];

	(void)state;
	start(16, 16, FROM_PROGRAM);
	for (int i = 0; i < 256; i++) {
		snprintf(cell, sizeof(cell), "\033[38;5;%d;48;5;%dmX", i % 16, i / 16);
		feed(cell);
	}
	for (enum canvas_depth depth = DEPTH_MONO; depth <= DEPTH_COLOUR; depth++) {
		paint(depth, 8);
		for (int i = 0; i < 256; i++) {
			struct shades shades = shades_at(i % 16, i / 16);

			if (i % 16 == i / 16)
				assert_int_equal(shades.lightest, shades.darkest);
			else
				assert_in_range(shades.lightest - shades.darkest, least[depth], 255);
		}
	}
}

static void coloured_text_is_not_dim_on_grey_glass(void **state)
{
	(void)state;
	start(8, 1, FROM_PIPE);
	feed("\033[31mX\033[34mX\033[38;5;160mX\033[90mX\033[31;47mX\033[0;31m█");
	paint(DEPTH_GREY, 8);
	for (int column = 0; column < 3; column++)
		assert_int_equal(shades_at(column, 0).lightest, 255);
	assert_in_range(shades_at(3, 0).lightest, 136, 170);
	assert_int_equal(shades_at(4, 0).darkest, 0);
	paint(DEPTH_COLOUR, 8);
	assert_int_equal(canvas.pixels[2 * canvas.width + 5 * typeface.width], 0xcd0000);
}

static void a_blue_desktop_stays_dark(void **state)
{
	(void)state;
	start(12, 2, FROM_PROGRAM);
	feed("\033[44m\033[2J   \033[47m  \033[44ma b\033[47m \033[40m ");
	paint(DEPTH_MONO, 8);
	assert_int_equal(shades_at(1, 0).lightest, 0);
	assert_int_equal(shades_at(6, 0).lightest, 0);
	assert_int_equal(shades_at(11, 0).lightest, 0);
	assert_int_equal(shades_at(5, 1).lightest, 0);
}

static bool same_cells(int one, int other)
{
	for (int y = 0; y < typeface.height; y++) {
		const uint32_t *row = &canvas.pixels[y * canvas.width];

		if (memcmp(&row[one * typeface.width], &row[other * typeface.width],
			   typeface.width * sizeof(*row)) != 0)
			return false;
	}
	return true;
}

static void each_size_has_check_cross_and_warning_signs(void **state)
{
	(void)state;
	start(10, 1, FROM_PIPE);
	for (unsigned int size = TYPEFACE_MIN_SIZE; size <= 24; size++) {
		/* A blank and a character that no font has come first, and the wide signs last. */
		for (int heavy = 0; heavy < 2; heavy++) {
			feed(heavy ? "\033c \U00010400✔✖⚠✅" : "\033c \U00010400✓✗⚠❌");
			paint(DEPTH_MONO, size);
			for (int sign = 2; sign < 6; sign++)
				for (int other = 0; other < (sign < 5 ? sign : 2); other++)
					assert_false(same_cells(sign, other));
		}
	}
}

int test_colours(void)
{
	const struct CMUnitTest tests[] = {
		TERM_TEST(every_ink_can_be_read_on_every_other_paper),
		TERM_TEST(coloured_text_is_not_dim_on_grey_glass),
		TERM_TEST(a_blue_desktop_stays_dark),
		TERM_TEST(each_size_has_check_cross_and_warning_signs),
	};

	return cmocka_run_group_tests_name("colours", tests, NULL, NULL);
}
