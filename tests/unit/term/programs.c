// SPDX-License-Identifier: GPL-2.0-only
/* Real programs on a pseudo-terminal. */
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "ctl/term/child.h"
#include "fixture.h"

#define TIMEOUT_MS 60000

/* Until the view has @awaited, or with NULL to the script's end. */
static void run(const char *script, const char *awaited)
{
	char *argv[] = { "sh", "-c", (char *)script, NULL }, bytes[256];
	struct child child;
	ssize_t length = 1;

	start(40, 12, FROM_PROGRAM);
	assert_int_equal(child_start(&child, argv, 40, 12), 0);
	terminal.to_program = child.terminal;
	while (length > 0 && !(awaited && strstr(text(), awaited))) {
		assert_int_equal(poll(&(struct pollfd){ child.terminal, POLLIN, 0 }, 1, TIMEOUT_MS), 1);
		length = read(child.terminal, bytes, sizeof(bytes));
		if (length > 0)
			emulator_feed(&terminal, bytes, length);
	}
	child_stop(&child, SIGKILL);
	close(child.terminal);
}

static void assert_shown(const char *expected)
{
	if (!strstr(text(), expected))
		fail_msg("\"%s\" is not in \"%s\"", expected, text());
}

static void curses_draws_arrows_blocks_and_lines(void **state)
{
	(void)state;
	run("/usr/bin/python3 -c 'import curses as c; w = c.initscr()\n"
	    "for s in \"UARROW DARROW LARROW RARROW BLOCK CKBOARD ULCORNER\".split():\n"
	    "    w.addch(getattr(c, \"ACS_\" + s))\n"
	    "w.hline(c.ACS_HLINE, 12); w.addstr(1, 0, \"=\" * 20); w.refresh(); c.endwin()'", NULL);
	assert_string_equal(text(), "↑↓←→▮▒┌────────────|====================");
}

static void a_locale_that_is_not_installed(void **state)
{
	static const char *const variables[] = { "LANG", "LC_ALL", "LC_CTYPE", "LC_TIME" };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(variables); i++) {
		setenv(variables[i], "xx_XX.UTF-8", 1);
		run("locale charmap", NULL);
		assert_string_equal(text(), "UTF-8");
		run("whiptail --msgbox Größe 7 30", "Ok");
		assert_shown("│ Größe  ");
		unsetenv(variables[i]);
	}
}

static void an_infobox_stays(void **state)
{
	(void)state;
	run("whiptail --infobox Working 7 30", NULL);
	assert_shown("│ Working  ");
	run("whiptail --infobox Working 7 30; echo done", NULL);
	assert_string_equal(text(), "done");
}

static void a_gauge_is_as_full_as_it_says(void **state)
{
	/* In a window of 36 columns, the bar has 30. */
	enum { ROW = 6, LEFT = 5, LENGTH = 30 };
	char script[64];

	(void)state;
	for (int percent = 0; percent <= 100; percent += 20) {
		snprintf(script, sizeof(script), "sleep 600 | whiptail --gauge Step 6 36 %d", percent);
		run(script, "┘");
		for (enum canvas_depth depth = DEPTH_MONO; depth <= DEPTH_GREY; depth++) {
			paint(depth, 10);
			for (int i = 0; i < LENGTH; i++) {
				unsigned int mean = shades_at(LEFT + i, ROW).mean;

				if (i < LENGTH * percent / 100 && abs(i - LENGTH / 2) > 3)
					assert_in_range(mean, 0, 64);
				else if (abs(i - LENGTH / 2) > 3)
					assert_in_range(mean, 150, 208);
			}
		}
	}
}

int test_programs(void)
{
	const struct CMUnitTest tests[] = {
		TERM_TEST(curses_draws_arrows_blocks_and_lines),
		TERM_TEST(a_locale_that_is_not_installed),
		TERM_TEST(an_infobox_stays),
		TERM_TEST(a_gauge_is_as_full_as_it_says),
	};

	return cmocka_run_group_tests_name("programs", tests, NULL, NULL);
}
