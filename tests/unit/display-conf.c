// SPDX-License-Identifier: GPL-2.0-only
/* A display's file of settings. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cmocka.h>

#include "apply/apply.h"
#include "lib/smartlcd.h"

#define CONF "smartlcd/displays/glk-A1.conf"

static char directory[] = "/tmp/smartlcd-conf-XXXXXX";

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
	struct display_conf conf;

	(void)state;
	assert_int_equal(apply_quirks(".", "one two"), 0);
	assert_holds("quirks", "one two\n");
	assert_holds(CONF, "version = 1\nquirks = one two\n");

	put("quirks", "");
	assert_int_equal(conf_load(&conf, "."), 0);
	assert_int_equal(apply_attributes(&conf, "."), 0);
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
	struct display_conf conf;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		put(CONF, cases[i][0]);
		assert_int_equal(conf_load(&conf, "."), 0);
		assert_string_equal(conf.command, cases[i][1]);
	}
}

static void lights_and_the_user_are_read(void **state)
{
	struct display_conf conf;

	(void)state;
	put(CONF, "\xef\xbb\xbfLED0 = Red\r\nled2 = \"#00ff80\"\r\nled3 = off ; dark\r\n"
		  "Backlight = 40 %\r\nrun_as = 'root'\r\n");
	assert_int_equal(conf_load(&conf, "."), 0);
	assert_int_equal(conf.fault_count, 0);
	assert_memory_equal(conf.leds, ((int[]){ 0xff0000, -1, 0x00ff80, 0 }), sizeof(conf.leds));
	assert_true(conf.backlight == 40 && conf.run_as_root);

	put(CONF, "run_as = rooot\n");
	assert_int_equal(conf_load(&conf, "."), 0);
	assert_true(conf.backlight == -1 && !conf.run_as_root);
}

static void a_bad_line_is_named(void **state)
{
	static const char *const cases[][2] = {
		{ "idle = soon", "'soon'" }, { "vt_keys = never", "'never'" },
		{ "fan5 = full", "fan5" }, { "fan1 = 128", "'128'" }, { "fan1 = 101%", "'101%'" },
		{ "fan1 = auto", "sensor=N" }, { "fan1 = auto sensor=17 target=40", "'17'" },
		{ "fan1 = auto sensor=1 target=40 min=60% max=50%", "below max" },
		{ "fan1 = auto sensor=1 target=40 quiet", "'quiet'" }, { "board.fan1 = full", "'board'" },
		{ "fan1 = curve", "two points" }, { "fan1 = curve 40:20%", "two points" },
		{ "fan1 = curve 40:20 70:100", "'40:20'" }, { "fan1 = curve 40:20% 70:101%", "'101%'" },
		{ "fan1 = curve 40,5:20% 70:100%", "'40'" }, { "fan1 = curve 40.5:20% 70:100%", "whole" },
		{ "fan1 = curve 104F:20% 120F:100%", "Celsius" }, { "fan1 = curve 20%:40 100%:70", "'20%:40'" },
		{ "fan1 = curve 40:20% 40:30%", "must rise" }, { "fan1 = curve 40:90% 70:20%", "not fall" },
		{ "fan1 = curve 1:0% 2:9% sensor=a,b", "'b'" }, { "fan1 = curve 1:0% 2:9% sensor= a", "blank" },
		{ "fan1 = curve 1:0% 2:9% sensor=\"a b", "quote" },
		{ "fan1 = curve 1:0% 2:0% 3:0% 4:0% 5:0% 6:0% 7:0% 8:0% 9:0% 10:0% 11:0% 12:0% 13:0% 14:0% 15:0% 16:0% 17:0%",
		  "16 points" },
		{ "vt = 64", "'64'" }, { "vt", "NAME = VALUE" }, { "= 1", "NAME = VALUE" },
		{ "[fans]", "NAME = VALUE" }, { "output = a b", "'a b'" }, { "role = consol", "'consol'" },
		{ "rotate = 45", "0 90 180 270" }, { "quirks = one, four", "'four'" },
		{ "dither = 1", "no setting 'dither'" }, { "watchdog = yes", "no setting 'watchdog'" },
		{ "led0 = purpel", "'purpel'" }, { "led4 = red", "from 0 to 3" },
		{ "led0 = #ff8000", "starts a comment" }, { "led0 = ff80", "'ff80'" },
		{ "backlight = 101", "'101'" }, { "backlight = 0.5", "whole" },
		{ "run_as = admin", "'admin'" },
		{ "font = caf\xe9", "not UTF-8" },
	};
	struct display_conf conf;
	char text[200];

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		snprintf(text, sizeof(text), "FAN2 = Auto Sensor=1 Target=-5C\n%s\nvt = 3 # 40\xb0\n",
			 cases[i][0]);
		put(CONF, text);
		assert_int_equal(conf_load(&conf, "."), 0);
		assert_int_equal(conf.fault_count, 1);
		assert_non_null(strstr(conf.faults[0], CONF ":2: "));
		assert_non_null(strstr(conf.faults[0], cases[i][1]));
		assert_int_equal(conf.fans.lines[0].mode, FAN_AUTO);
		assert_int_equal(conf.vt, 3);
		assert_int_equal(conf.role, ROLE_PANEL);
	}
}

/* For each fan, the last line for every board: F for full, M for manual, C for curve, or - for none. */
static void assert_fans(const struct display_conf *conf, const char *expected)
{
	char found[] = "----";

	for (size_t i = 0; i < conf->fans.count; i++)
		if (!*conf->fans.lines[i].board)
			found[conf->fans.lines[i].fan - 1] = "FMAC"[conf->fans.lines[i].mode];
	assert_string_equal(found, expected);
}

static void a_bad_fan_line_means_full_power(void **state)
{
	static const char *const cases[][2] = {
		{ "fan1 = 5o%", "F---" }, { "FAN2 = slow", "MF--" }, { "fan3: 40%", "M-F-" },
		{ "fan4 = auto sensor=1 target=40\xb0", "M--F" }, { "fna2 = 40%", "MFFF" },
		{ "fan1 = curve 40:20%", "F---" }, { "fan2 = curve 40:20% 70:100%", "MC--" },
		{ "fan 2 = off", "MFFF" }, { "fan5 = full", "MFFF" }, { "contrst = 1 # fan", "M---" },
	};
	struct display_conf conf;
	char text[80];

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		snprintf(text, sizeof(text), "fan1 = 10%%\n%s\n", cases[i][0]);
		put(CONF, text);
		assert_int_equal(conf_load(&conf, "."), 0);
		assert_fans(&conf, cases[i][1]);
	}
}

static void a_curve_joins_its_points(void **state)
{
	static const char names[] = "2\0coretemp/Core #0, die\0nvme-*/a b\0";
	static const int powers[][2] = {
		{ -300, 0 }, { -10, 0 }, { 15, 10 }, { 40, 20 }, { 45, 20 }, { 55, 55 }, { 60, 90 }, { 200, 90 },
	};
	struct display_conf conf;
	const struct fan_curve *curve = &conf.fans.lines[0].curve;

	(void)state;
	put(CONF, "Fan1 = Curve\u00a0-10:0%, 40C:20% Sensor=2\t50°C:20% sensor=\"coretemp/Core #0, die\""
		  " 60:90% sensor=nvme-*/'a b' # why\r\nfan2 = \"curve 1:2% 3:4%\"");
	assert_int_equal(conf_load(&conf, "."), 0);
	assert_int_equal(conf.fault_count, 0);
	assert_memory_equal(curve->names, names, sizeof(names));
	assert_memory_equal(conf.fans.lines[1].curve.names, "*\0", 3);
	for (size_t i = 0; i < ARRAY_SIZE(powers); i++)
		assert_float_equal(fans_curve_power(curve, powers[i][0]), powers[i][1], 0.001);
}

static void storing_keeps_the_mode_and_the_links(void **state)
{
	int (*const makers[])(const char *, const char *) = { symlink, link };
	char real[sizeof(directory) + sizeof("/real")];
	struct stat st;

	(void)state;
	snprintf(real, sizeof(real), "%s/real", directory);
	for (size_t i = 0; i < ARRAY_SIZE(makers); i++) {
		put(real, "# 40 \xb0\ncontrst = 1\nquirks = one two\n");
		assert_int_equal(chmod(real, 0640) || remove(CONF) || makers[i](real, CONF), 0);
		assert_int_equal(apply_quirks(".", "one"), 0);
		assert_holds(real, "# 40 \xb0\ncontrst = 1\nquirks = one\n");
		assert_int_equal(stat(CONF, &st), 0);
		assert_int_equal(st.st_mode & 0777, 0640);
	}

	/* A link to a file that is not there yet. */
	assert_int_equal(remove(real) || remove(CONF) || symlink("../../real", CONF), 0);
	assert_int_equal(apply_quirks(".", "two"), 0);
	assert_holds(real, "version = 1\nquirks = two\n");
	assert_int_equal(remove(real) || remove(CONF), 0);
}

static void storing_keeps_what_the_owner_wrote(void **state)
{
	struct display_conf conf;

	(void)state;
	put(CONF, "\xef\xbb\xbf# quirks = old\r\nROLE=\"Console\"\r\nQuirks=one ; why\r\n\r\nvt=3");
	assert_int_equal(apply_quirks(".", ""), 0);
	assert_holds(CONF, "# quirks = old\nROLE=\"Console\"\nquirks =  ; why\n\nvt=3\n");
	assert_int_equal(conf_load(&conf, "."), 0);
	assert_int_equal(conf.role, ROLE_CONSOLE);
	assert_int_equal(conf.vt, 3);
}

static void an_unreadable_file_is_neither_used_nor_changed(void **state)
{
	static const char *const files[] = {
		"role = desktop\nfan1 = 10%\nversion = 2\n", "\xff\xfer",
	};
	struct display_conf conf;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		put(CONF, files[i]);
		assert_int_equal(conf_load(&conf, "."), -EINVAL);
		assert_non_null(strstr(conf.faults[0], CONF));
		assert_int_equal(conf.role, ROLE_PANEL);
		assert_fans(&conf, "FFFF");
		assert_int_equal(apply_quirks(".", "one"), -EINVAL);
		assert_holds(CONF, files[i]);
	}
}

static const char *const attributes[][2] = {
	{ "model", "glk\n" }, { "serial", "A1\n" }, { "available_quirks", "one two\n" },
	{ "quirks", "" }, { "idle", "" }, { "vt_keys", "" }, { "rotate", "" },
};

static int set_up(void **state)
{
	(void)state;
	if (!mkdtemp(directory) || chdir(directory))
		return -1;
	for (size_t i = 0; i < ARRAY_SIZE(attributes); i++)
		put(attributes[i][0], attributes[i][1]);
	return 0;
}

static int tear_down(void **state)
{
	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(attributes); i++)
		remove(attributes[i][0]);
	return remove(CONF) || remove("smartlcd/displays") || remove("smartlcd") ||
	       remove(directory);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(stored_quirks_return_at_the_next_plug),
		cmocka_unit_test(a_command_is_left_to_the_shell),
		cmocka_unit_test(lights_and_the_user_are_read),
		cmocka_unit_test(a_bad_line_is_named),
		cmocka_unit_test(a_curve_joins_its_points),
		cmocka_unit_test(storing_keeps_what_the_owner_wrote),
		cmocka_unit_test(a_bad_fan_line_means_full_power),
		cmocka_unit_test(storing_keeps_the_mode_and_the_links),
		cmocka_unit_test(an_unreadable_file_is_neither_used_nor_changed),
	};

	return cmocka_run_group_tests_name("conf", tests, set_up, tear_down);
}
