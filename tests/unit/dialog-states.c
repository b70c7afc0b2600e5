// SPDX-License-Identifier: GPL-2.0-only
/* What keys make of a question, and how its text is broken into lines. */
#include <linux/input-event-codes.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

#include "ctl/dialog/prose.h"
#include "lib/smartlcd.h"
#include "dialog-script.h"

#define OPEN		"(open)"
#define DECLINED	"(declined)"

struct example {
	struct dialog_start start;
	const char *script, *result;
};

static char *const fruit[] = { "apple", "banana", "cherry", "date", "elder", "fig", "grape" };

static struct dialog blank(enum dialog_kind kind)
{
	return (struct dialog){ .kind = kind, .choices = { fruit, ARRAY_SIZE(fruit), .per_page = 3 } };
}

static const char *play(struct dialog *dialog, const char *script)
{
	static char buffer[DIALOG_ANSWER_SIZE];

	while (*script)
		dialog_act(dialog, script_next(&script));
	if (dialog->outcome == DIALOG_ACCEPTED)
		return dialog_answer(dialog, buffer);
	return dialog->outcome == DIALOG_DECLINED ? DECLINED : dialog->complaint ?: OPEN;
}

static void check_all(enum dialog_kind kind, const struct example *examples, size_t count)
{
	for (const struct example *example = examples; example < examples + count; example++) {
		struct dialog dialog = blank(kind);
		const char *result = dialog_start(&dialog, &example->start) ?
				     smartlcd_error() : play(&dialog, example->script);

		if (strcmp(result, example->result) != 0)
			fail_msg("'%s' gave '%s', not '%s'", example->script, result, example->result);
	}
}

#define check(kind, examples) check_all(kind, examples, ARRAY_SIZE(examples))
#define FROM(value) { .preset = (value) }

static void a_confirmation_starts_on_no(void **state)
{
	static const struct example examples[] = {
		{ {}, "A", DECLINED }, { {}, "RA", "yes" }, { {}, "UA", "yes" }, { {}, "DA", "yes" },
		{ {}, "RLA", DECLINED }, { {}, "RC", DECLINED }, { {}, "R", OPEN },
		{ {}, "2OEA", DECLINED }, { {}, "P1", "yes" }, { {}, "RP0", DECLINED },
		{ {}, "ARA", DECLINED }, { FROM("Yes"), "A", "yes" }, { FROM("no"), "A", DECLINED },
		{ FROM("maybe"), "", "--default must be yes or no, not 'maybe'" },
		{ FROM(""), "", "--default must be yes or no, not ''" },
		{ { .max = "1" }, "", "--min and --max are only for a number" },
	};

	(void)state;
	check(DIALOG_CONFIRM, examples);
}

static void a_menu_moves_by_items_and_pages(void **state)
{
	static const struct example examples[] = {
		{ {}, "A", "apple" }, { {}, "DDA", "cherry" }, { {}, "UA", "grape" },
		{ {}, "UDA", "apple" }, { {}, "DRA", "date" }, { {}, "LA", "grape" },
		{ {}, "RRRA", "apple" }, { {}, "5", OPEN }, { {}, "5A", "elder" },
		{ {}, "290.A", "banana" }, { {}, "P5", "fig" }, { {}, "DC", DECLINED },
		{ FROM("fig"), "DA", "grape" },
		{ FROM("Fig"), "", "--default must be one of the items, and 'Fig' is not" },
	};

	(void)state;
	check(DIALOG_MENU, examples);
}

static void a_number_stays_in_its_range(void **state)
{
	static const struct example examples[] = {
		{ {}, "A", "0" }, { {}, "DA", "0" }, { {}, "UULUUULUA", "132" },
		{ FROM("99"), "UA", "100" }, { FROM("100"), "LDRDA", "89" },
		{ FROM("-3"), "DA", "-4" }, { FROM("-1"), "UUA", "1" }, { FROM("010"), "A", "10" },
		{ FROM("2147483647"), "LLLLLLLLLLLLUA", "2147483647" },
		{ { "95", "0", "100" }, "LUA", "100" }, { { "5", "1", "9" }, "LLLUA", "6" },
		{ { NULL, "10", "20" }, "A", "10" }, { { .max = "-5" }, "A", "-5" },
		{ FROM("77"), "42A", "42" }, { FROM("77"), "E5A", "75" }, { {}, "123EE9A", "19" },
		{ {}, "000000000000007A", "7" }, { FROM("5"), "U3A", "3" },
		{ { .min = "-50" }, "-12A", "-12" }, { { .min = "-50" }, "12-A", "-12" },
		{ { .min = "-50" }, "--12A", "12" }, { { "7", "-50", NULL }, "-3A", "-3" },
		{ { "-7", "-50", NULL }, "3A", "3" }, { { "-7", "-50", NULL }, "-3A", "-3" },
		{ { "-7", "-50", NULL }, "-A", "7" }, { { .max = "-5" }, "8A", "-8" },
		{ {}, "-", "No negative numbers" }, { {}, "1.", "Whole numbers only" },
		{ { NULL, "10", "100" }, "5A", "10 to 100" }, { { NULL, "10", "100" }, "5A50A", "50" },
		{ { .max = "100" }, "1000A", "0 to 100" }, { { .max = "100" }, "500UA", "100" },
		{ {}, "999999999999999999999999A", "Out of range" }, { {}, "1C", DECLINED },
		{ { "11", "1", "10" }, "", "--default must be a number from 1 to 10, not '11'" },
		{ { "1.5", "1", "10" }, "", "--default must be a whole number from 1 to 10, not '1.5'" },
		{ { NULL, "9", "1" }, "", "--max must be a number from 9 to 2147483647, not '1'" },
	};

	(void)state;
	check(DIALOG_NUMBER, examples);
}

static void an_address_is_dialled_or_typed(void **state)
{
	static const struct example examples[] = {
		{ {}, "A", "0.0.0.0" }, { {}, "RURRRRRRRRRRUA", "10.0.0.1" }, { {}, "DA", "255.0.0.0" },
		{ FROM("255.1.1.1"), "LUA", "0.1.1.1" }, { FROM("199.1.1.1"), "RRRLUA", "200.1.1.1" },
		{ FROM("10.0.0.1/24"), "RRRRRRRRRRRRDRRRDA", "10.0.0.1/13" },
		{ FROM("10.0.0.1/24"), "RRRRRRRRRRRRUA", "10.0.0.1/32" },
		{ {}, "192.168.1.10A", "192.168.1.10" }, { {}, "192168001010A", "192.168.1.10" },
		{ {}, "10.0.0.1A", "10.0.0.1" }, { FROM("1.2.3.4"), "...9A", "1.2.3.9" },
		{ FROM("1.2.3.4/8"), "172.16.0.100.12A", "172.16.0.100/12" },
		{ FROM("1.2.3.4"), "193E2.7A", "192.7.3.4" }, { FROM("1.2.3.4"), "10.5EE1A", "11.0.3.4" },
		{ FROM("1.2.3.4"), "P299A", "1.2.99.4" }, { FROM("1.2.3.4"), "....7A", "7.2.3.4" },
		{ {}, "1.256.1.1A", "0 to 255" }, { {}, "1.256.1.1A25A", "1.25.1.1" },
		{ {}, "1.1.1.1000A", "0 to 255" }, { FROM("1.2.3.4/8"), "....33A", "0 to 32" },
	};
	static const char *const bad[] = {
		"", "1.2.3", "1.2.3.256", "1.2.3.4.5", "01.2.3.4", "1.2.3.4/", "1.2.3.4/33", "::1",
		"1.2.3.4/8/8", "1.2.3.4 ", "255.255.255.2555", "host",
	};

	(void)state;
	check(DIALOG_IP, examples);
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		struct dialog dialog = blank(DIALOG_IP);

		assert_int_equal(dialog_start(&dialog, &(struct dialog_start)FROM(bad[i])), -EINVAL);
		assert_non_null(strstr(smartlcd_error(), "IPv4 address such as"));
	}
}

static void a_pin_keeps_its_zeros(void **state)
{
	static const struct example examples[] = {
		{ {}, "URUURDRDDA", "1209" }, { {}, "URRRRA", "1" }, { {}, "0070A", "0070" },
		{ {}, "129E3A", "123" }, { {}, "UU5A", "25" }, { {}, "1UUEA", "1" },
		{ {}, "A", "No digits yet" }, { {}, "UDA", "No digits yet" }, { {}, "1-", "Digits only" },
		{ {}, "789LLUA", "719" }, { {}, "789LLUDA", "79" }, { {}, "12C", DECLINED },
		{ {}, "123456789012345678901234567890123", "No more room" },
		{ FROM("0042"), "A", "0042" }, { FROM("12a"), "", "--default must consist of digits" },
	};

	(void)state;
	check(DIALOG_PIN, examples);
}

static void a_text_is_edited_with_six_keys(void **state)
{
	static const struct example examples[] = {
		{ {}, "A", "" }, { {}, "UURURDA", "ba9" }, { FROM("nas"), "LUA", "nat" },
		{ FROM("cab"), "LLDRUA", "cc" }, { FROM("cab"), "LLDLUA", "db" },
		{ FROM("banana"), "LLLLLDDA", "b" }, { FROM("banana"), "LLLLLDDUUA", "banana" },
		{ FROM("Zürich 東京"), "A", "Zürich 東京" }, { FROM("aü"), "LUA", "aa" },
		{ FROM("aü"), "EA", "a" }, { FROM("ac"), "Lb A", "ab c" }, { {}, "ELx\\AA", "xA" },
		{ FROM("a\nb"), "", "--default must be one line of UTF-8, without control characters" },
		{ FROM("a\xff"), "", "--default must be one line of UTF-8, without control characters" },
	};

	(void)state;
	check(DIALOG_TEXT, examples);
}

static void the_dial_has_all_of_ascii(void **state)
{
	struct dialog dialog = blank(DIALOG_TEXT);
	int seen['~' + 1] = {};

	(void)state;
	for (int steps = 1; line_dial(&dialog, steps) != LINE_BLANK; steps++)
		seen[line_dial(&dialog, steps)]++;
	for (int code = 0; code <= '~'; code++)
		assert_int_equal(seen[code], code >= ' ');
}

static void the_longest_text_fits_and_no_longer(void **state)
{
	static const char wide[] = "\U0001f600";
	char text[DIALOG_ANSWER_SIZE + 1] = "";
	struct dialog dialog = blank(DIALOG_TEXT);

	(void)state;
	for (size_t i = 0; i < DIALOG_TEXT_MAX; i++)
		memcpy(text + i * strlen(wide), wide, sizeof(wide));
	assert_int_equal(dialog_start(&dialog, &(struct dialog_start)FROM(text)), 0);
	assert_string_equal(play(&dialog, "U"), "No more room");
	assert_string_equal(play(&dialog, "xA"), text);

	text[strlen(text)] = 'x';
	dialog = blank(DIALOG_TEXT);
	assert_int_equal(dialog_start(&dialog, &(struct dialog_start)FROM(text)), -EINVAL);
}

static void any_key_ends_a_message_unless_it_turns_a_page(void **state)
{
	(void)state;
	for (unsigned int key = KEY_ESC; key < KEY_MAX; key++) {
		bool arrow = key == KEY_UP || key == KEY_DOWN || key == KEY_LEFT || key == KEY_RIGHT;
		struct dialog brief = { .pages = 1 }, lengthy = { .pages = 3 };

		dialog_act(&brief, dialog_action_of_key(key));
		dialog_act(&lengthy, dialog_action_of_key(key));
		assert_int_equal(brief.outcome, DIALOG_ACCEPTED);
		assert_int_equal(lengthy.outcome, arrow ? DIALOG_OPEN : DIALOG_ACCEPTED);
		if (arrow)
			assert_int_equal(lengthy.page, key == KEY_UP || key == KEY_LEFT ? 2 : 1);
	}
}

static void holding_a_key_moves_but_never_answers(void **state)
{
	(void)state;
	for (struct dialog dialog = {}; dialog.kind <= DIALOG_TEXT; dialog.kind++) {
		assert_false(dialog_repeats(&dialog, dialog_action_of_key(KEY_ENTER)));
		assert_false(dialog_repeats(&dialog, dialog_action_of_key(KEY_ESC)));
		assert_false(dialog_repeats(&dialog, (struct dialog_action){ VERB_TYPE, '1' }));
		assert_int_equal(dialog_repeats(&dialog, dialog_action_of_key(KEY_UP)),
				 dialog.kind >= DIALOG_MENU);
	}
}

static void lines_break_between_words(void **state)
{
	static const struct {
		const char *text;
		int columns;
		const char *lines;
	} examples[] = {
		{ "", 5, "" }, { " \n\t\n", 5, "" }, { "one two six", 7, "one two|six|" },
		{ "one two six", 6, "one|two|six|" }, { "one   two", 3, "one|two|" },
		{ "\none \r\n\r\ntwo\rsix\n\n", 9, "one||two|six|" }, { "one \ntwo", 3, "one|two|" },
		{ "abcdefgh i", 3, "abc|def|gh|i|" }, { "/srv/data", 6, "/srv/|data|" },
		{ "at -5 °C", 4, "at|-5|°C|" }, { "äöü ß", 3, "äöü|ß|" }, { "東京都", 5, "東京|都|" },
		{ "e\u0301e\u0301x", 2, "e\u0301e\u0301|x|" }, { "\xff\xc3\033", 2, "\xff\xc3|\033|" },
		{ "ab東", 0, "a|b|東|" }, { "a\n\n \n\n\nb", 9, "a||b|" },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		const char *text = prose_start(examples[i].text);
		struct prose_line line;
		char lines[64] = "";

		for (int used = 0; prose_next_line(&text, examples[i].columns, &line);)
			used += snprintf(lines + used, sizeof(lines) - used, "%.*s|",
					 (int)(line.end - line.start), line.start);
		assert_string_equal(lines, examples[i].lines);
	}
}

static void lines_are_balanced(void **state)
{
	(void)state;
	assert_int_equal(prose_balance("Starting, 1 to go", 15), strlen("Starting,"));
	assert_int_equal(prose_balance("on one line", 15), strlen("on one line"));
	assert_int_equal(prose_balance("a unbroken", 9), strlen("unbroken"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_confirmation_starts_on_no),
		cmocka_unit_test(a_menu_moves_by_items_and_pages),
		cmocka_unit_test(a_number_stays_in_its_range),
		cmocka_unit_test(an_address_is_dialled_or_typed),
		cmocka_unit_test(a_pin_keeps_its_zeros),
		cmocka_unit_test(a_text_is_edited_with_six_keys),
		cmocka_unit_test(the_dial_has_all_of_ascii),
		cmocka_unit_test(the_longest_text_fits_and_no_longer),
		cmocka_unit_test(any_key_ends_a_message_unless_it_turns_a_page),
		cmocka_unit_test(holding_a_key_moves_but_never_answers),
		cmocka_unit_test(lines_break_between_words),
		cmocka_unit_test(lines_are_balanced),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
