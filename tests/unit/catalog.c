// SPDX-License-Identifier: GPL-2.0-only
/* The tables' own rules, and the decoding of replies and reports. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "ctl/native/script.h"

#define BYTES(literal) (const uint8_t *)(literal), sizeof(literal) - 1

static struct slcd_target target_of(const char *model)
{
	struct slcd_target target;

	assert_int_equal(slcd_target_of_model(&target, model), 0);
	return target;
}

/* Free @reply, and return it as "NAME FIELD=VALUE...". */
static const char *text_of(struct smartlcd_reply *reply)
{
	static char text[512];
	char *end = stpcpy(text, smartlcd_reply_name(reply));
	const char *field;

	for (size_t i = 0; (field = smartlcd_reply_field(reply, i)); i++)
		end += sprintf(end, " %s=%s", field, smartlcd_reply_text(reply, field));
	smartlcd_reply_free(reply);
	return text;
}

static const char *decode(const char *model, const char *name, const uint8_t *data, size_t size)
{
	struct slcd_target target = target_of(model);
	const struct slcd_command *command = NULL;
	struct smartlcd_reply *reply = NULL;

	assert_int_equal(slcd_catalog_find(&target, name, &command), 0);
	return slcd_reply_decode(command, data, size, &reply) ? smartlcd_error() : text_of(reply);
}

static const char *encode(const struct slcd_target *target, const char *line)
{
	static char text[128];
	struct slcd_words words = {};
	struct slcd_request request;

	slcd_copy_string(text, sizeof(text), line);
	assert_int_equal(slcd_words_split(&words, text), 0);
	if (slcd_request_build(&request, target, &words))
		return smartlcd_error();
	for (size_t i = 0; i < request.data.size; i++)
		sprintf(text + 2 * i, "%02x", request.data.data[i]);
	slcd_request_free(&request);
	return text;
}

static void check_fields(const struct slcd_target *target, const struct slcd_field *fields)
{
	slcd_for_each_field(field, fields) {
		struct slcd_bytes bytes = {};
		int64_t value;

		assert_in_range(field - fields, 0, SLCD_MAX_FIELDS - 1);
		if (field->joined)
			assert_true(field > fields && field[-1].size == field->size);
		for (const struct slcd_field *other = fields; field->name && other < field; other++)
			assert_false(slcd_is_named(other->name, field->name, strlen(field->name)));
		if (field->fallback && slcd_is_string(field))
			assert_false(slcd_parse_string(field, field->fallback, NULL, &bytes));
		else if (field->fallback)
			assert_false(slcd_parse_number(target, field, field->fallback, &value));
		free(bytes.data);
	}
}

static void check_table(const struct slcd_target *target)
{
	const struct slcd_command *command, *found;

	for (size_t i = 0; (command = slcd_catalog_get(target, i)); i++) {
		assert_int_equal(slcd_catalog_find(target, command->name, &found), 0);
		assert_ptr_equal(found, command);
		check_fields(target, command->arguments);
		check_fields(target, command->reply);
	}
}

static void names_are_unique_and_defaults_valid(void **state)
{
	static const char *const models[] = { "cfa835", "cfa039a0", "pdscreen", "glk" };
	struct slcd_target target;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(models); i++) {
		target = target_of(models[i]);
		check_table(&target);
	}
	while (--target.firmware >= 0x80)
		check_table(&target);
}

static void firmware_and_quirks_choose_the_row(void **state)
{
	struct slcd_target glk = target_of("glk"), cfa = target_of("cfa039a0");

	(void)state;
	assert_string_equal(encode(&glk, "font 2"), "fe310200");
	glk.firmware = 0x84;
	assert_string_equal(encode(&glk, "font 2"), "fe3102");
	assert_string_equal(encode(&glk, "animation-new 1 2 3"), "fec1010203");
	glk.firmware = 0x80;
	assert_string_equal(encode(&glk, "bitmap 1 2 3"), "fe62010203");
	assert_string_equal(encode(&glk, "circle 9 9 9"),
			    "circle needs firmware 8.3; this module has 8.0");

	assert_string_equal(encode(&cfa, "fan-auto 0 1 on stop 15 2 -40"), "25080001f302580064");
	cfa.traits ^= SLCD_FAN_BIT3 | SLCD_FAN_BIT4;
	assert_string_equal(encode(&cfa, "fan-auto 0 1 on stop 15"), "250800017b");
}

static void replies(void **state)
{
	(void)state;
	assert_string_equal(decode("cfa835", "temperature-get", BYTES("\4\0\0\x5f\x3f")),
			    "temperature-get celsius=-10.0625 status=ok");
	assert_string_equal(decode("cfa835", "temperature-get", BYTES("\4\0\0\0\x80")),
			    "temperature-get celsius=0 status=absent");
	assert_string_equal(decode("cfa835", "temperature-get", BYTES("\4\0\0\0")),
			    "the module's reply is too short");
	assert_string_equal(decode("cfa835", "gpio-get", BYTES("\15\0\0\0\0\0\0")),
			    "this pin is an analogue input; use adc-get");
	assert_string_equal(decode("cfa835", "keys-get", BYTES("\x21\0\x81")),
			    "keys-get down=up,down pressed=none released=up,0x80");
	assert_string_equal(decode("pdscreen", "qr_check", BYTES("\4\0\33\xc3\xa9\xff junk")),
			    "qr_check code=\\x1b\xc3\xa9\\xff");
	assert_string_equal(decode("pdscreen", "qr_check", BYTES("\xff\xffshort")),
			    "the module's reply is too short");
	assert_string_equal(decode("pdscreen", "touch_capture", BYTES("\2\1")),
			    "touch_capture capture=active");
}

/* The events that one more report completes, each followed by a semicolon. */
static const char *events(struct slcd_reports *reports, const struct slcd_target *target,
			  uint16_t code, const uint8_t *data, size_t size)
{
	struct smartlcd_report report = { .code = code, .length = size };
	struct smartlcd_reply *event;
	static char text[512];
	char *end = text;

	*end = '\0';
	memcpy(report.data, data, size);
	slcd_reports_add(reports, &report);
	while (slcd_reports_take(reports, target, &event) > 0)
		end += sprintf(end, "%s;", text_of(event));
	return text;
}

static void packet_reports(void **state)
{
	struct slcd_target cfa = target_of("cfa039a0");
	struct slcd_reports reports = {};

	(void)state;
	assert_string_equal(events(&reports, &cfa, 128, BYTES("\14")),
			    "key key=exit action=release;");
	assert_string_equal(events(&reports, &cfa, 128, BYTES("\15")), "report code=128 data=0d;");
	assert_string_equal(events(&reports, &cfa, 131, BYTES("\3\0\2\1\1\2\0\1\4\3\0\4\0")),
			    "touch finger=0 action=press x=257 y=2;"
			    "touch finger=1 action=drag x=3 y=4;");
	assert_string_equal(events(&reports, &cfa, 135, BYTES("\7\xfe\xff")),
			    "slider id=7 value=-2;");
	assert_string_equal(events(&reports, &cfa, 135, BYTES("\7")), "report code=135 data=07;");
}

static void glk_reports_in_pieces(void **state)
{
	struct slcd_target glk = target_of("glk");
	struct slcd_reports reports = {};

	(void)state;
	assert_string_equal(events(&reports, &glk, 0, BYTES("\1S")), "");
	assert_string_equal(events(&reports, &glk, 0, BYTES("\2AS\3\4\0")),
			    "touch finger=0 action=press x=83 y=2;region code=65;");
	assert_string_equal(events(&reports, &glk, 0, BYTES("\5\0")), "slider id=3 x=4 y=5;");
	glk.traits = SLCD_KEYPAD;
	assert_string_equal(events(&reports, &glk, 0, BYTES("Sy")),
			    "key key=S action=press;key key=Y action=release;");
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		cmocka_unit_test(names_are_unique_and_defaults_valid),
		cmocka_unit_test(firmware_and_quirks_choose_the_row),
		cmocka_unit_test(replies),
		cmocka_unit_test(packet_reports),
		cmocka_unit_test(glk_reports_in_pieces),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
