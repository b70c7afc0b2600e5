/* SPDX-License-Identifier: GPL-2.0-only */
/* A streaming JSON writer. The key is NULL for the members of an array. */
#ifndef SIM_JSON_H
#define SIM_JSON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

struct json {
	FILE *out;
	bool comma;
};

void json_object(struct json *j, const char *key);
void json_object_end(struct json *j);
void json_array(struct json *j, const char *key);
void json_array_end(struct json *j);
void json_int(struct json *j, const char *key, int64_t value);
void json_real(struct json *j, const char *key, double value);
void json_bool(struct json *j, const char *key, bool value);
void json_string(struct json *j, const char *key, const char *text);
/* Only for text that is known to be valid UTF-8. */
void json_utf8(struct json *j, const char *key, const char *text);
/* Each byte becomes the character of the same number, so any data is valid. */
void json_latin1(struct json *j, const char *key, const void *text, size_t len);
void json_hex(struct json *j, const char *key, const uint8_t *data, size_t len);
void json_base64(struct json *j, const char *key, const uint8_t *data, size_t len);
/* An array of numbers. */
void json_bytes(struct json *j, const char *key, const uint8_t *data, size_t len);

#endif
