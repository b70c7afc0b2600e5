// SPDX-License-Identifier: GPL-2.0-only
#include <inttypes.h>
#include <string.h>

#include "json.h"

static void quote(struct json *j, const uint8_t *text, size_t len, bool utf8)
{
	fputc('"', j->out);
	for (size_t i = 0; i < len; i++) {
		if (text[i] == '"' || text[i] == '\\')
			fprintf(j->out, "\\%c", text[i]);
		else if (text[i] < ' ' || (text[i] > '~' && !utf8))
			fprintf(j->out, "\\u%04x", text[i]);
		else
			fputc(text[i], j->out);
	}
	fputc('"', j->out);
}

static void member(struct json *j, const char *key)
{
	if (j->comma)
		fputc(',', j->out);
	j->comma = true;
	if (key) {
		quote(j, (const uint8_t *)key, strlen(key), false);
		fputc(':', j->out);
	}
}

static void bracket(struct json *j, char c, bool closing)
{
	fputc(c, j->out);
	j->comma = closing;
}

void json_object(struct json *j, const char *key)
{
	member(j, key);
	bracket(j, '{', false);
}

void json_object_end(struct json *j)
{
	bracket(j, '}', true);
}

void json_array(struct json *j, const char *key)
{
	member(j, key);
	bracket(j, '[', false);
}

void json_array_end(struct json *j)
{
	bracket(j, ']', true);
}

void json_int(struct json *j, const char *key, int64_t value)
{
	member(j, key);
	fprintf(j->out, "%" PRId64, value);
}

void json_real(struct json *j, const char *key, double value)
{
	member(j, key);
	fprintf(j->out, "%.10g", value);
}

void json_bool(struct json *j, const char *key, bool value)
{
	member(j, key);
	fputs(value ? "true" : "false", j->out);
}

void json_string(struct json *j, const char *key, const char *text)
{
	json_latin1(j, key, text, strlen(text));
}

void json_utf8(struct json *j, const char *key, const char *text)
{
	member(j, key);
	quote(j, (const uint8_t *)text, strlen(text), true);
}

void json_latin1(struct json *j, const char *key, const void *text, size_t len)
{
	member(j, key);
	quote(j, text, len, false);
}

void json_hex(struct json *j, const char *key, const uint8_t *data, size_t len)
{
	member(j, key);
	fputc('"', j->out);
	for (size_t i = 0; i < len; i++)
		fprintf(j->out, "%02x", data[i]);
	fputc('"', j->out);
}

void json_base64(struct json *j, const char *key, const uint8_t *data, size_t len)
{
	static const char digits[] =
		"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

	member(j, key);
	fputc('"', j->out);
	for (size_t i = 0; i < len; i += 3) {
		size_t left = len - i;
		uint32_t group = data[i] << 16 | (left > 1 ? data[i + 1] << 8 : 0) |
				 (left > 2 ? data[i + 2] : 0);

		for (size_t k = 0; k < 4; k++)
			fputc_unlocked(k > left ? '=' : digits[group >> (18 - 6 * k) & 63], j->out);
	}
	fputc('"', j->out);
}

void json_bytes(struct json *j, const char *key, const uint8_t *data, size_t len)
{
	json_array(j, key);
	for (size_t i = 0; i < len; i++)
		json_int(j, NULL, data[i]);
	json_array_end(j);
}
