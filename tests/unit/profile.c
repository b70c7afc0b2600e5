// SPDX-License-Identifier: GPL-2.0-only
/* A display's file of settings. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#include "config/profile.h"
#include "lib/smartlcd.h"

#define PROFILE "smartlcd/displays/glk-A1.conf"

static char directory[] = "/tmp/smartlcd-profile-XXXXXX";

static void put(const char *path, const char *text)
{
	FILE *file = fopen(path, "w");

	assert_non_null(file);
	fputs(text, file);
	assert_int_equal(fclose(file), 0);
}

static void assert_holds(const char *path, const char *expected)
{
	FILE *file = fopen(path, "r");
	char text[256] = "";

	assert_non_null(file);
	assert_int_equal(fread(text, 1, sizeof(text) - 1, file), strlen(expected));
	fclose(file);
	assert_string_equal(text, expected);
}

static void stored_quirks_return_at_the_next_plug(void **state)
{
	struct profile profile;

	(void)state;
	assert_int_equal(profile_store_quirks(".", "one two"), 0);
	assert_holds("quirks", "one two\n");
	assert_holds(PROFILE, "version = 1\nquirks = one two\n");

	put("quirks", "");
	assert_int_equal(profile_load(&profile, "."), 0);
	assert_int_equal(profile_apply(&profile, "."), 0);
	assert_holds("quirks", "one two\n");
}

static void a_command_is_left_to_the_shell(void **state)
{
	static const char *const cases[][2] = {
		{ "run = a; b '#1' # why\n", "a; b '#1' # why" },
		{ "RUN=\"a b\" ; why\r\n", "a b" },
		{ "run = \"/my prog\" x=\"1\"\n", "\"/my prog\" x=\"1\"" },
		{ "run = a\nrun =\n", "" },
	};
	struct profile profile;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		put(PROFILE, cases[i][0]);
		assert_int_equal(profile_load(&profile, "."), 0);
		assert_string_equal(profile.command, cases[i][1]);
	}
}

static void a_bad_line_is_named(void **state)
{
	static const char *const cases[][2] = {
		{ "idle = soon", "'soon'" }, { "vt_keys = never", "'never'" },
		{ "fan5 = full", "fan5" }, { "fan1 = 128", "'128'" }, { "fan1 = 101%", "'101%'" },
		{ "fan1 = auto", "sensor=N" }, { "fan1 = auto sensor=17 target=40", "'17'" },
		{ "fan1 = auto sensor=1 target=40 min=60% max=50%", "below max" },
		{ "fan1 = auto sensor=1 target=40 quiet", "'quiet'" }, { "board.fan1 = full", "'board'" },
	};
	struct profile profile;
	char text[80];

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		snprintf(text, sizeof(text), "FAN2 = Auto Sensor=1 Target=-5C\n%s\n", cases[i][0]);
		put(PROFILE, text);
		assert_int_equal(profile_load(&profile, "."), -EINVAL);
		assert_non_null(strstr(smartlcd_error(), PROFILE ":2: "));
		assert_non_null(strstr(smartlcd_error(), cases[i][1]));
	}
}

static void storing_keeps_what_the_owner_wrote(void **state)
{
	struct profile profile;

	(void)state;
	put(PROFILE, "\xef\xbb\xbf# quirks = old\r\nROLE=\"Console\"\r\nQuirks=one ; why\r\n\r\nvt=3");
	assert_int_equal(profile_store_quirks(".", ""), 0);
	assert_holds(PROFILE, "# quirks = old\nROLE=\"Console\"\nquirks =  ; why\n\nvt=3\n");
	assert_int_equal(profile_load(&profile, "."), 0);
	assert_int_equal(profile.role, ROLE_CONSOLE);
	assert_int_equal(profile.vt, 3);
}

static void a_faulty_file_is_neither_used_nor_changed(void **state)
{
	static const char *const files[] = {
		"role = desktop\nvt = 64\n", "role = desktop\nvt = -1\n", "role = desktop\nvt\n",
		"role = desktop\n= 1\n", "role = desktop\noutput = a b\n",
		"role = desktop\nversion = 2\n",
	};
	struct profile profile;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		put(PROFILE, files[i]);
		assert_int_equal(profile_load(&profile, "."), -EINVAL);
		assert_non_null(strstr(smartlcd_error(), PROFILE ":2: "));
		assert_int_equal(profile.role, ROLE_PANEL);
		assert_int_equal(profile_store_quirks(".", "one"), -EINVAL);
		assert_holds(PROFILE, files[i]);
	}
}

static int set_up(void **state)
{
	(void)state;
	if (!mkdtemp(directory) || chdir(directory))
		return -1;
	put("model", "glk\n");
	put("serial", "A1\n");
	put("quirks", "");
	return 0;
}

static int tear_down(void **state)
{
	(void)state;
	return remove("model") || remove("serial") || remove("quirks") || remove(PROFILE) ||
	       remove("smartlcd/displays") || remove("smartlcd") || remove(directory);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(stored_quirks_return_at_the_next_plug),
		cmocka_unit_test(a_command_is_left_to_the_shell),
		cmocka_unit_test(a_bad_line_is_named),
		cmocka_unit_test(storing_keeps_what_the_owner_wrote),
		cmocka_unit_test(a_faulty_file_is_neither_used_nor_changed),
	};

	return cmocka_run_group_tests_name("profile", tests, set_up, tear_down);
}
