// SPDX-License-Identifier: GPL-2.0-only
/* Text files, manifests, remote names and the daemon's messages. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "config/manifest.h"
#include "lib/crystalfontz/name.h"
#include "lib/service/protocol.h"

#define BYTES(literal) literal, sizeof(literal) - 1

static void assert_message(const char *part)
{
	if (!strstr(smartlcd_error(), part))
		fail_msg("'%s' is not in: %s", part, smartlcd_error());
}

static void text_with_every_line_end(void **state)
{
	static const struct {
		const char *data;
		size_t size;
	} files[] = {
		{ BYTES("x\n\n\xc3\xa9") },
		{ BYTES("\xef\xbb\xbfx\r\n\r\n\xc3\xa9\r\n") },
		{ BYTES(" x\xc2\xa0\r\t\r\xc3\xa9\r\x1a") },
	};
	struct slcd_text text;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		assert_int_equal(slcd_text_from_memory(&text, "f", files[i].data, files[i].size), 0);
		assert_string_equal(slcd_text_next(&text), "x");
		assert_string_equal(slcd_text_next(&text), "");
		assert_string_equal(slcd_text_next(&text), "\xc3\xa9");
		assert_int_equal(text.line, 3);
		assert_null(slcd_text_next(&text));
		slcd_text_close(&text);
	}
	assert_int_equal(slcd_text_from_memory(&text, "f", BYTES("\xff\xfex\0")), -EINVAL);
	assert_message("iconv -f UTF-16 -t UTF-8 'f'");
}

static void strings_are_sanitised(void **state)
{
	char text[] = "a\033[2J\xc2\x9b\xff\xc3\xa9\xc0\xaf\xed\xa0\x80\n";

	(void)state;
	slcd_sanitise(text);
	assert_string_equal(text, "a?[2J???\xc3\xa9??????");
}

static int parse(struct manifest *manifest, const char *data, size_t size)
{
	struct slcd_text text;
	int err = slcd_text_from_memory(&text, "/etc/m.ini", data, size);

	if (!err)
		err = manifest_parse(manifest, &text, NULL, NULL);
	slcd_text_close(&text);
	return err;
}

static const char sample[] = "; media\n[manifest]\nversion = 1\n[ Upload ] ; here\n"
			     "0=content\\d0.jpg\nb:\\logo.jpg = /srv/a #1.jpg  # the logo\n"
			     "\"a=b\" = \"c ; d\"\n0=content/d1.bmp\n"
			     "[download]\ndir=download\n[commands]\n*demo\ndraw_pic 0\n";

static void manifest_is_read(void **state)
{
	static const char *const expected[][2] = {
		{ "0", "/etc/content/d1.bmp" },
		{ "b:/logo.jpg", "/srv/a #1.jpg" },
		{ "a=b", "/etc/c ; d" },
	};
	struct manifest manifest = {};

	(void)state;
	assert_int_equal(parse(&manifest, BYTES(sample)), 0);
	assert_int_equal(manifest.count, ARRAY_SIZE(expected));
	for (size_t i = 0; i < manifest.count && i < ARRAY_SIZE(expected); i++) {
		assert_string_equal(manifest.files[i].remote, expected[i][0]);
		assert_string_equal(manifest.files[i].local, expected[i][1]);
		assert_int_equal(manifest.files[i].overrides, i ? 0 : 5);
	}
	manifest_free(&manifest);
}

static void manifest_faults_name_the_line(void **state)
{
	static const char *const cases[][2] = {
		{ "a = b\n", ":1: a section" },
		{ "[upload]\n\nlogo.bmp\n", ":3: expected NAME = VALUE" },
		{ "[upload]\na =\n", ":2: something is missing" },
		{ "[upload\n", ":1: ']'" },
		{ "[upload] a=b\n", ":1: 'a=b' belongs" },
		{ "[upload]\n0=C:\\x.bmp\n", ":2: C:/x.bmp is on a Windows drive" },
		{ "[manifest]\nversion=2\n[upload]\n", ":2: this release reads version 1" },
		{ "[manifest]\na=b\n", ":2: unknown setting" },
		{ "[uploads]\na=b\n", "no [upload] section" },
		{ "", "no [upload] section" },
	};
	struct manifest manifest;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_int_equal(parse(&manifest, cases[i][0], strlen(cases[i][0])), -EINVAL);
		assert_message(cases[i][1]);
	}
}

static void manifest_has_a_limit(void **state)
{
	struct manifest manifest = {};
	size_t size, full;
	char *text;
	FILE *file = open_memstream(&text, &size);

	(void)state;
	fputs("[upload]\n", file);
	for (int i = 0; i < PROTOCOL_MAX_FILES; i++)
		fprintf(file, "%d = x\n", i);
	fputs("5000 = y\n", file);
	full = ftell(file);
	fputs("more = x\n", file);
	fclose(file);

	assert_int_equal(parse(&manifest, text, full), 0);
	assert_int_equal(manifest.count, PROTOCOL_MAX_FILES);
	assert_int_equal(manifest.files ? manifest.files[5000].overrides : 0, 5002);
	manifest_free(&manifest);
	assert_int_equal(parse(&manifest, text, size), -EINVAL);
	assert_message(":16387: there are more than 16384 files");
	free(text);
}

static void names_have_one_spelling(void **state)
{
	static const char *const invalid[] = { "d/", "../x", "x.", "a*", "c:/x", "b:", "b:/x:y" };
	char name[SLCD_NAME_MAX], longest[CFA_MAX_NAME + 2] = "";
	uint8_t wire[SLCD_NAME_MAX];

	(void)state;
	assert_int_equal(cfa835_parse_name(NULL, "\\d//./x.bmp", name), 0);
	assert_string_equal(name, "d/x.bmp");
	assert_int_equal(cfa039a0_parse_name(NULL, "d\\x", name), CFA_VOLUME_FLASH);
	assert_string_equal(name, "a:/d/x");
	assert_int_equal(cfa039a0_parse_name(NULL, "B:d/x", name), CFA_VOLUME_CARD);
	assert_int_equal(cfa_wire_name(name, wire), 6);
	assert_memory_equal(wire, "b:\\d\\x", 6);
	for (size_t i = 0; i < ARRAY_SIZE(invalid); i++)
		assert_int_equal(cfa039a0_parse_name(NULL, invalid[i], name), -EINVAL);

	memset(longest, 'x', CFA_MAX_NAME);
	assert_int_equal(cfa835_parse_name(NULL, longest, name), 0);
	assert_int_equal(cfa039a0_parse_name(NULL, longest, name), CFA_VOLUME_FLASH);
	longest[CFA_MAX_NAME] = 'x';
	assert_int_equal(cfa835_parse_name(NULL, longest, name), -ENAMETOOLONG);

	assert_true(cfa_ignores_case("b:/X"));
	assert_false(cfa_ignores_case("a:/X"));
}

static const char version_1[] = "SLCD\1\0\x80\0\xfe\xff\xff\xff\3\0\0\0\0\0\0\0\0\0\0\0\1\0\0\0"
				"d\0\0gone";

static void messages_keep_their_layout(void **state)
{
	uint8_t buffer[PROTOCOL_MAX_SIZE];
	struct message message;

	(void)state;
	assert_int_equal(message_parse(&message, (const uint8_t *)version_1, sizeof(version_1)), 0);
	assert_int_equal(message.type, MESSAGE_DONE);
	assert_int_equal(message.code, -ENOENT);
	assert_int_equal(message.value, 3);
	assert_int_equal(message.total, 1ULL << 32);
	assert_string_equal(message.text, "gone");
	assert_int_equal(message_format(&message, buffer), sizeof(version_1));
	assert_memory_equal(buffer, version_1, sizeof(version_1));

	for (size_t size = 0; size < sizeof(version_1); size++)
		assert_int_equal(message_parse(&message, buffer, size), -EBADMSG);
	buffer[4] = 2;
	assert_int_equal(message_parse(&message, buffer, sizeof(version_1)), -EPROTONOSUPPORT);
}

/* A copy of exactly its own size, so that ASan sees a read past the end. */
static char *mutate(const char *original, size_t *size, unsigned int *seed)
{
	char *copy;

	*size -= rand_r(seed) % 4;
	copy = malloc(*size);
	memcpy(copy, original, *size);
	for (int flips = rand_r(seed) % 4; flips; flips--)
		copy[rand_r(seed) % *size] = "\0\n\r[]=\"; \\x\xff"[rand_r(seed) % 12];
	return copy;
}

static void damaged_input_is_refused_or_read(void **state)
{
	unsigned int seed = 1, messages = 0, manifests = 0;

	(void)state;
	for (int i = 0; i < 20000; i++) {
		uint8_t again[PROTOCOL_MAX_SIZE];
		size_t size = sizeof(version_1);
		char *data = mutate(version_1, &size, &seed);
		struct manifest manifest = {};
		struct message message;

		if (!message_parse(&message, (uint8_t *)data, size)) {
			assert_int_equal(message_format(&message, again), size);
			assert_memory_equal(again, data, size);
			messages++;
		}
		free(data);

		size = sizeof(sample) - 1;
		data = mutate(sample, &size, &seed);
		if (!parse(&manifest, data, size)) {
			for (size_t j = 0; j < manifest.count; j++)
				assert_int_equal(manifest.files[j].local[0], '/');
			manifests++;
		}
		manifest_free(&manifest);
		free(data);
	}
	assert_in_range(messages, 1000, 19000);
	assert_in_range(manifests, 1000, 19000);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(text_with_every_line_end),
		cmocka_unit_test(strings_are_sanitised),
		cmocka_unit_test(manifest_is_read),
		cmocka_unit_test(manifest_faults_name_the_line),
		cmocka_unit_test(manifest_has_a_limit),
		cmocka_unit_test(names_have_one_spelling),
		cmocka_unit_test(messages_keep_their_layout),
		cmocka_unit_test(damaged_input_is_refused_or_read),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
