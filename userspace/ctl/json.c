// SPDX-License-Identifier: GPL-2.0-only
/* A JSON writer whose output is valid, and safe on a terminal, whatever it is given. */
#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "ctl.h"

static char closers[16];
static size_t depth;
static bool need_comma;

static void put_string(const char *text)
{
	const char *end = text + strlen(text);

	putchar('"');
	while (text < end) {
		uint32_t code;
		size_t length = slcd_utf8_decode(text, end - text, &code);

		if (!length)
			fputs("\\ufffd", stdout);
		else if (code == '"' || code == '\\')
			printf("\\%c", *text);
		else if (code < ' ' || (code >= 0x7f && code < 0xa0))
			printf("\\u%04" PRIx32, code);
		else
			fwrite(text, 1, length, stdout);
		text += length ? length : 1;
	}
	putchar('"');
}

static void begin_value(const char *key)
{
	if (need_comma)
		fputs(", ", stdout);
	if (key) {
		put_string(key);
		fputs(": ", stdout);
	}
}

static void end_value(void)
{
	need_comma = depth > 0;
	if (!depth) {
		putchar('\n');
		fflush(stdout);
	}
}

static void begin_container(const char *key, const char *brackets)
{
	assert(depth < sizeof(closers));
	begin_value(key);
	putchar(brackets[0]);
	closers[depth++] = brackets[1];
	need_comma = false;
}

void json_object(const char *key)
{
	begin_container(key, "{}");
}

void json_array(const char *key)
{
	begin_container(key, "[]");
}

void json_end(void)
{
	assert(depth);
	putchar(closers[--depth]);
	end_value();
}

void json_finish(void)
{
	while (depth)
		json_end();
}

void json_string(const char *key, const char *value)
{
	begin_value(key);
	if (value)
		put_string(value);
	else
		fputs("null", stdout);
	end_value();
}

void json_int(const char *key, int64_t value)
{
	begin_value(key);
	printf("%" PRId64, value);
	end_value();
}

void json_double(const char *key, double value)
{
	begin_value(key);
	if (isfinite(value))
		printf("%.10g", value);
	else
		fputs("null", stdout);
	end_value();
}

void json_bool(const char *key, bool value)
{
	begin_value(key);
	fputs(value ? "true" : "false", stdout);
	end_value();
}
