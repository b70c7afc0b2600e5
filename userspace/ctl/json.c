// SPDX-License-Identifier: GPL-2.0-only
/* JSON that is valid, and safe on a terminal, whatever it is given. */
#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* json-c has types of these names. */
#define json_object json_c_value
#define json_bool json_c_bool
#include <json-c/json_object.h>
#undef json_object
#undef json_bool

#include "ctl.h"

static struct json_c_value *open_values[16];
static size_t depth;

static void add(const char *key, struct json_c_value *value)
{
	if (key)
		json_object_object_add(open_values[depth - 1], key, value);
	else if (depth)
		json_object_array_add(open_values[depth - 1], value);
}

static void begin(const char *key, struct json_c_value *value)
{
	assert(depth < ARRAY_SIZE(open_values));
	add(key, value);
	open_values[depth++] = value;
}

/* json-c lets invalid UTF-8 and the upper control characters through. */
static void print(const char *text)
{
	for (size_t length, left = strlen(text); left; text += length, left -= length) {
		uint32_t code;

		length = slcd_utf8_decode(text, left, &code);
		if (!length || (code >= 0x7f && code < 0xa0))
			printf("\\u%04" PRIx32, length ? code : 0xfffd);
		else
			fwrite(text, 1, length, stdout);
		length = length ?: 1;
	}
	putchar('\n');
	fflush(stdout);
}

void json_object(const char *key)
{
	begin(key, json_object_new_object());
}

void json_array(const char *key)
{
	begin(key, json_object_new_array());
}

void json_end(void)
{
	assert(depth);
	if (--depth)
		return;
	print(json_object_to_json_string_ext(open_values[0], JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_put(open_values[0]);
}

void json_finish(void)
{
	while (depth)
		json_end();
}

void json_string(const char *key, const char *value)
{
	add(key, value ? json_object_new_string(value) : NULL);
}

void json_int(const char *key, int64_t value)
{
	add(key, json_object_new_int64(value));
}

void json_double(const char *key, double value)
{
	char text[32];

	snprintf(text, sizeof(text), "%.10g", value);
	add(key, isfinite(value) ? json_object_new_double_s(value, text) : NULL);
}

void json_bool(const char *key, bool value)
{
	add(key, json_object_new_boolean(value));
}
