// SPDX-License-Identifier: GPL-2.0-only
/* What scripts and logs send. */
#include <string.h>

#include "fixture.h"

struct example {
	const char *sent, *meant;
};

static void check_texts(const struct example *examples, size_t count, enum source_kind kind)
{
	for (size_t i = 0; i < count; i++) {
		start(12, 4, kind);
		feed(examples[i].sent);
		if (strcmp(text(), examples[i].meant) != 0)
			fail_msg("example %zu shows \"%s\", not \"%s\"", i, text(), examples[i].meant);
	}
}

static void the_cursor_goes_where_it_is_sent(void **state)
{
	static const struct example examples[] = {
		{ "a\r\nb\r\n\033[2Fc\033[Ed", "c|d" },
		{ "a\033[9Eb\033[9Fc", "c|||b" },
		{ "n=\033[s11\033[u22", "n=22" },
		{ "n=\033[?1048h11\033[?1048l22", "n=22" },
		{ "a\033[sb\033[1;5sc\033[?ud\033[>1ue\033[uX", "aXcde" },
		{ "\033[3`a\033[2ab", "  a  b" },
		{ "-\033[4b=\033[b", "-----==" },
		{ "\033[5ba", "a" },
		{ "top\033[2;99rT\033[4Ha\r\nb\r\nc\r\nd", "Top|b|c|d" },
		{ "ab\033[D\033[?K", "a" },
		{ "abcdefghijk日本", "abcdefghijk|日本" },
		/* None of these is the standard sequence that ends in the same letter. */
		{ "a\033[?1;1S\033[>0T\033[?7r\033[1 A\033[1;1;1;1$rb", "ab" },
		{ "\033[?1049ha\033[?2026$p\033[>1p\033[61\"pü", "aü" },
		{ "a\033[8mb\033[28mc\033[8md\033[me", "a c e" },
	};

	(void)state;
	check_texts(examples, ARRAY_SIZE(examples), FROM_PROGRAM);
}

static void character_sets_and_encodings(void **state)
{
	static const struct example examples[] = {
		{ "\033(0lqk+,-.0~\033(Bq", "┌─┐→←↑↓█·q" },
		{ "\033)0ü\016q\017qß", "ü─qß" },
		{ "\016plain", "plain" },
		{ "\033(0\0337\033(B\0338q\033cq", "q" },
		{ "21\260C K\374che", "21°C Küche" },
		{ "\351t\351", "été" },
		{ "\304\326\334\033[Cx", "ÄÖÜ x" },
		{ "\357\273\277BOM\r\nCRLF\r\n", "BOM|CRLF" },
		{ "✔\357\270\217 ok", "✔ ok" },
		{ "a\033]0;title\007b\033]8;;x\033\\c\033Pq#0\033\\d", "abcd" },
	};

	(void)state;
	check_texts(examples, ARRAY_SIZE(examples), FROM_PROGRAM);
}

static void the_last_full_screen_stays_until_there_is_another(void **state)
{
	static const struct example examples[] = {
		{ "old\033[?1049h\033[Hbox\033[4H\033[?1049l\r\033[K\033[m", "box" },
		{ "old\033[?47h\033[Hbox\033[?47l", "box" },
		{ "old\033[?1047h\033[3Hbox\033[?1047lnew", "oldnew" },
		{ "old\033[?1049h\033[Hbox\033[?1049l\033[H\033[2J", "" },
		{ "old\033[?1049h\033[Hbox\033[2J\033[?1049l", "old" },
		{ "\033[?1049hone box\033[?1049l\033[?1049h\033[Htwo\033[?1049l", "two" },
	};

	(void)state;
	check_texts(examples, ARRAY_SIZE(examples), FROM_PROGRAM);
}

static uint64_t look_after(const char *sequence)
{
	const struct tsm_screen_attr *look;

	start(4, 1, FROM_PROGRAM);
	feed(sequence);
	feed("x");
	assert_string_equal(text(), "x");
	look = &emulator_view(&terminal)->cells->look;
	return (uint64_t)(look->fr << 16 | look->fg << 8 | look->fb) << 32 |
	       look->br << 18 | look->bg << 10 | look->bb << 2 | look->underline << 1 | look->inverse;
}

static void attributes_in_every_spelling(void **state)
{
	static const struct example examples[] = {
		{ "\033[>4;2m\033[?4m\033[>4m", "" },
		{ "\033[38:2::0:200:0m", "\033[38;2;0;200;0m" },
		{ "\033[38:2:0:200:0m", "\033[38;2;0;200;0m" },
		{ "\033[4;48:2:1:9:8:7;38:5:208m", "\033[4m\033[48;2;9;8;7m\033[38;2;255;135;0m" },
		{ "\033[38;2;;200;m", "\033[38;2;0;200;0m" },
		{ "\033[4:3m", "\033[4m" },
		{ "\033[21m", "\033[4m" },
		{ "\033[4;31m\033[4:0m", "\033[31m" },
		{ "\033[58;5;4;58;2;7;7;7;58:5:7;32m", "\033[32m" },
		{ "\033[7m\033[;31m", "\033[31m" },
		{ "\033[0;0;0;0;0;0;0;0;0;0;0;0;0;0;0;38;5;1;7m", "\033[31;7m" },
		{ "\033[38;5m\033[38m\033[48:2:1m\033[38;5;999m", "" },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		uint64_t meant = look_after(examples[i].meant);

		assert_int_equal(meant != look_after(""), *examples[i].meant != '\0');
		if (look_after(examples[i].sent) != meant)
			fail_msg("example %zu looks wrong", i);
	}
}

static void the_next_line_of_a_log_is_shown(void **state)
{
	static const char *const odd[] = {
		"\033]0;cut title", "\033P", "\033_", "\033", "\033[", "\033[3", "\033(", "\302\235",
		"\303\242\302\200\302\235", "\302\233", "\235", "\016", "\033)0\016", "\033(0",
		"\033(A", "\033n", "\033N", "\033[8m", "\033[30;40m", "\033[38;2;1;1;1m", "\033[97;107m",
		"\033[61\"p", "\377\303\342\200", "\360\237",
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(odd) * 2; i++) {
		start(40, 4, FROM_PIPE);
		feed("login by ");
		feed(odd[i / 2]);
		feed(i % 2 ? " refused\n" : "\n");
		feed("disk failed: ü\n");
		assert_non_null(strchr(text(), '|'));
		assert_string_equal(strchr(text(), '|'), "|disk failed: ü");
		for (enum canvas_depth depth = DEPTH_MONO; depth <= DEPTH_COLOUR; depth++) {
			paint(depth, 8);
			assert_in_range(shades_at(0, 1).lightest - shades_at(0, 1).darkest, 96, 255);
		}
	}
}

static void piped_text_fills_the_glass_and_keeps_its_colour(void **state)
{
	(void)state;
	start(12, 2, FROM_PIPE);
	feed("\033c\033[?25h\033[31mone\ntwo\n");
	assert_string_equal(text(), "one|two");
	assert_int_equal(grid_at(emulator_view(&terminal), 0, 1)->look.fccode, TSM_COLOR_RED);
	assert_false(grid_at(emulator_view(&terminal), 3, 1)->look.inverse);
}

int test_sequences(void)
{
	const struct CMUnitTest tests[] = {
		TERM_TEST(the_cursor_goes_where_it_is_sent),
		TERM_TEST(character_sets_and_encodings),
		TERM_TEST(the_last_full_screen_stays_until_there_is_another),
		TERM_TEST(attributes_in_every_spelling),
		TERM_TEST(the_next_line_of_a_log_is_shown),
		TERM_TEST(piped_text_fills_the_glass_and_keeps_its_colour),
	};

	return cmocka_run_group_tests_name("sequences", tests, NULL, NULL);
}
