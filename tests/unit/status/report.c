// SPDX-License-Identifier: GPL-2.0-only
/* From a plugin's output to its page. */
#include <math.h>

#include "ctl/status/plugin.h"
#include "tests.h"

static struct plugin plugin;

static const char *show_bytes(const char *output, size_t size)
{
	struct report report;

	fake_now_ms += 10000;
	report_parse(&report, output, size);
	plugin_show(&plugin, STATE_OK, NULL, &report, fake_now_ms);
	report_free(&report);
	return page_words(&plugin.page);
}

static const char *show(const char *output)
{
	return show_bytes(output, strlen(output));
}

static const struct row *row_of(const char *output)
{
	show(output);
	assert_int_equal(plugin.page.rows.count, 1);
	return plugin.page.rows.items;
}

static int tear_down(void **state)
{
	(void)state;
	page_clear(&plugin.page);
	plugin_forget_series(&plugin);
	return 0;
}

static void the_whole_convention_is_read(void **state)
{
	static const char *const cases[][2] = {
		{ "OK", "OK\n" },
		{ "OK|a=1\nlong\nlast | b=2;3;4\nc=3 d=4\n", "OK\na=1\nb=2\nc=3\nd=4\nlong\nlast\n" },
		{ "OK\nlong\n|\nb=2\n", "OK\nb=2\nlong\n" },
		{ "A|a=1\nB|b=2\nC|c=3\nbye\n", "A\na=1\nb=2\nc=3\nB\nC\nbye\n" },
		{ "OK|'it''s a=b|c'=5%  'd'=U;1;2 e=nan", "OK\nit's a=b|c=5%\nd=N/A\ne=N/A\n" },
		{ "|free space=7", "free space=7\n" },
		{ "|a=0,50;1,5 b=-3.250V c=1e3 d=2.5e-1, e=+7", "a=0.50\nb=-3.25 V\nc=1000\nd=0.25\ne=7\n" },
		{ "|a=0.000123s b=15.26ms c=19598421s d=0s e=3us", "a=123 µs\nb=15.3 ms\nc=227 d\nd=0 s\ne=3 µs\n" },
		{ "|a=512B b=2048MB;;;0;4096 c=3GiB d=41.5C", "a=512B\nb=2.0G of 4.0G\nc=3.0G\nd=41.5 °C\n" },
		{ "\xef\xbb\xbfOK\t1|a=1;2\r\nlong\r\n\r\n", "OK 1\na=1\nlong\n" },
		{ "\033[1;31mred\033[m \033[3\nnext \xff\a", "red\nnext ??\n" },
		/* What is not data stays text. */
		{ "eth0 | up\nload=3 is high", "eth0 | up\nload=3 is high\n" },
		{ "a | b | c=1", "a | b\nc=1\n" },
		{ "x | mode=Up day=2027-01-02 v=1.2.3", "x | mode=Up day=2027-01-02 v=1.2.3\n" },
		{ "OK|a=1 b=oops 'c=2", "OK\na=1\nb=oops 'c=2\n" },
		{ "%s%n|a=1e999", "%s%n|a=1e999\n" },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_string_equal(show(cases[i][0]), cases[i][1]);
	assert_string_equal(show_bytes("a\0b", 3), "a b\n");
}

static void ranges_judge_values(void **state)
{
	static const struct { const char *output; enum state state; } cases[] = {
		{ "|a=10;10;20", STATE_OK }, { "|a=11;10;20", STATE_WARNING }, { "|a=21;10;20", STATE_CRITICAL },
		{ "|a=-1;10", STATE_WARNING }, { "|a=-1;~:10", STATE_OK }, { "|a=11;~:10", STATE_WARNING },
		{ "|a=9;10:", STATE_WARNING }, { "|a=1e9;10:", STATE_OK }, { "|a=15;10:20", STATE_OK },
		{ "|a=10;;@10:20", STATE_CRITICAL }, { "|a=21;;@10:20", STATE_OK }, { "|a=5;@10", STATE_WARNING },
		{ "|a=5;;", STATE_OK }, { "|a=5;20:10;x", STATE_OK }, { "|a=U;1;2", STATE_UNKNOWN },
		{ "|a=85%;80%;90%", STATE_WARNING },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		if (row_of(cases[i].output)->state != cases[i].state)
			fail_msg("%s", cases[i].output);
}

static void a_scale_gives_a_bar_and_else_there_is_a_graph(void **state)
{
	static const struct { const char *output; double share; } bars[] = {
		{ "|a=25;;;0;100", 0.25 }, { "|a=40%", 0.4 }, { "|a=0;;;-10;30", 0.25 },
		{ "|a=5;4;8;0;", 0.5 }, { "|a=50;4;8", 1 }, { "|a=25%;50:;20:", 0.25 },
	};
	const struct row *row;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(bars); i++) {
		row = row_of(bars[i].output);
		assert_int_equal(row->kind, ROW_BAR);
		assert_float_equal(row->share, bars[i].share, 1e-6);
	}
	assert_float_equal(row->marks[0], 0.5, 1e-6);
	assert_float_equal(row->marks[1], 0.2, 1e-6);

	assert_int_equal(row_of("|swap=0B;0;0;0;0")->kind, ROW_GRAPH);
	show("|other=1 procs=80;;;0;");
	show("it failed");
	show("|procs=U");
	row = row_of("|procs=40;;;0;");
	assert_int_equal(row->kind, ROW_GRAPH);
	assert_int_equal(row->history->count, 3);
	assert_float_equal(row->top, 100, 1e-6);
}

static void a_counter_shows_its_rate(void **state)
{
	(void)state;
	assert_string_equal(show("|n=1000c"), "n=N/A\n");
	assert_string_equal(show("|n=1125c"), "n=12.5/s\n");
	assert_string_equal(show("|n=3c"), "n=N/A\n");
}

static void any_output_is_safe(void **state)
{
	static const char letters[] = "||==''  ;;;::@~U01.,-e%cB\n\033[\xc3\xa4";
	unsigned int seed = 1;
	char output[40];

	(void)state;
	for (int round = 0; round < 30000; round++) {
		for (size_t i = 0; i < sizeof(output); i++)
			output[i] = letters[rand_r(&seed) % sizeof(letters)];
		assert_null(strchr(show_bytes(output, rand_r(&seed) % sizeof(output)), '\033'));
		list_for_each(row, &plugin.page.rows)
			assert_true(row->top > row->bottom);
	}
}

static void a_title_comes_from_the_name(void **state)
{
	static const char *const cases[][2] = {
		{ "10-check_disk", "Disk" }, { "20_mail_queue.sh", "Mail queue" }, { "UPS", "UPS" },
		{ "3ware", "3ware" }, { "10", "10" }, { "5-example.org", "Example.org" },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		char *title = plugin_title(cases[i][0]);

		assert_string_equal(title, cases[i][1]);
		free(title);
	}
}

#define TEST(name) cmocka_unit_test_teardown(name, tear_down)

int test_report(void)
{
	static const struct CMUnitTest tests[] = {
		TEST(the_whole_convention_is_read),
		TEST(ranges_judge_values),
		TEST(a_scale_gives_a_bar_and_else_there_is_a_graph),
		TEST(a_counter_shows_its_rate),
		TEST(any_output_is_safe),
		TEST(a_title_comes_from_the_name),
	};

	return cmocka_run_group_tests_name("report", tests, NULL, NULL);
}
