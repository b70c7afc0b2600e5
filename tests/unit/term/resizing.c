// SPDX-License-Identifier: GPL-2.0-only
/* A quarter turn changes the terminal's size. */
#include "fixture.h"

static void turn(int columns, int rows, const char *expected)
{
	assert_int_equal(emulator_resize(&terminal, columns, rows), 0);
	assert_string_equal(text(), expected);
}

static void lines_wrap_and_join_again(void **state)
{
	(void)state;
	start(12, 3, FROM_PIPE);
	feed("disk \033[31mfailed\033[m\nabcde\n");
	turn(5, 8, "disk|faile|d|abcde");
	feed("next one\n");
	assert_string_equal(text(), "disk|faile|d|abcde|next|one");
	turn(12, 3, "disk failed|abcde|next one");
	assert_int_equal(grid_at(emulator_view(&terminal), 10, 0)->look.fccode, TSM_COLOR_RED);
	feed("last");
	assert_string_equal(text(), "abcde|next one|last");
}

static void what_does_not_fit_returns_with_the_old_size(void **state)
{
	(void)state;
	start(4, 6, FROM_PIPE);
	feed("1\n2\n3\n4\n5\n");
	turn(12, 2, "4|5");
	turn(4, 6, "1|2|3|4|5");

	start(12, 2, FROM_PIPE);
	feed("abcdefghijkl\nmnopqrstuvwx");
	turn(4, 4, "ijkl|mnop|qrst|uvwx");
	turn(12, 2, "abcdefghijkl|mnopqrstuvwx");
	feed("y");
	assert_string_equal(text(), "mnopqrstuvwx|y");
}

static void writing_goes_on_where_it_was(void **state)
{
	(void)state;
	start(12, 3, FROM_PROGRAM);
	feed("\033[44m\033[2JName: ");
	turn(3, 6, "Nam|e:");
	feed("日");
	turn(12, 3, "Name: 日");

	start(12, 3, FROM_PROGRAM);
	feed("abcdef\r\nxyz\033[1;6H");
	turn(4, 6, "abcd|ef|xyz");
	feed("F");
	turn(12, 3, "abcdeF|xyz");
}

static void a_full_screen_is_cut_and_the_text_below_it_wrapped(void **state)
{
	(void)state;
	start(12, 3, FROM_PROGRAM);
	feed("$ program\033[?1049h\033[H[ a box ]\033[3H< Ok >");
	turn(5, 8, "[ a b||< Ok");
	turn(12, 3, "[ a box ]||< Ok >");
	turn(5, 8, "[ a b||< Ok");
	feed("\033[?1049l!");
	assert_string_equal(text(), "$ pro|gram!");
}

int test_resizing(void)
{
	const struct CMUnitTest tests[] = {
		TERM_TEST(lines_wrap_and_join_again),
		TERM_TEST(what_does_not_fit_returns_with_the_old_size),
		TERM_TEST(writing_goes_on_where_it_was),
		TERM_TEST(a_full_screen_is_cut_and_the_text_below_it_wrapped),
	};

	return cmocka_run_group_tests_name("resizing", tests, NULL, NULL);
}
