// SPDX-License-Identifier: LGPL-2.1-or-later
/* Text files as editors on any system save them. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "text.h"

#define UTF8_BOM "\xef\xbb\xbf"
#define DOS_END_OF_FILE '\x1a'
/* No UTF-8 has this byte, so it counts as text only in a comment. */
#define NOT_TEXT '\xff'

/* For the message only. Without a byte-order mark, one half of the first character is zero. */
static const char *wide_encoding(const char *data, size_t size)
{
	if (size >= 4 && (!memcmp(data, "\xff\xfe\0\0", 4) || !memcmp(data, "\0\0\xfe\xff", 4)))
		return "UTF-32";
	if (size >= 2 && (!memcmp(data, "\xff\xfe", 2) || !memcmp(data, "\xfe\xff", 2)))
		return "UTF-16";
	if (size >= 2 && !data[0] != !data[1])
		return data[0] ? "UTF-16LE" : "UTF-16BE";
	return NULL;
}

int slcd_text_from_memory(struct slcd_text *text, const char *name, const void *data, size_t size)
{
	const char *from = data, *encoding = wide_encoding(data, size);
	char *to;

	*text = (struct slcd_text){ .name = name };
	if (size > SLCD_TEXT_MAX)
		return slcd_fail(-EFBIG, "%s: a text file may have at most %d MiB", name,
				 SLCD_TEXT_MAX >> 20);
	if (encoding)
		return slcd_fail(-EINVAL, "%s is not UTF-8; convert it with: iconv -f %s -t UTF-8 '%s'",
				 name, encoding, name);
	text->data = calloc(1, size + 1);
	if (!text->data)
		return slcd_no_memory();

	size -= size && from[size - 1] == DOS_END_OF_FILE;
	to = text->data;
	for (size_t i = 0; i < size; i++) {
		if (from[i] != '\r')
			*to++ = (char)(from[i] ?: NOT_TEXT);
		else if (i + 1 == size || from[i + 1] != '\n')
			*to++ = '\n';
	}
	text->next = text->data;
	return 0;
}

int slcd_text_open(struct slcd_text *text, const char *path)
{
	FILE *file __cleanup(slcd_drop_file) = fopen(path, "rbe");
	size_t size;
	char *data;
	int err;

	*text = (struct slcd_text){ .name = path };
	if (!file)
		return slcd_fail_errno("%s", path);
	data = malloc(SLCD_TEXT_MAX + 1);
	size = data ? fread(data, 1, SLCD_TEXT_MAX + 1, file) : 0;
	if (!data || ferror(file))
		err = slcd_fail_errno("%s", path);
	else
		err = slcd_text_from_memory(text, path, data, size);
	free(data);
	return err;
}

void slcd_text_close(struct slcd_text *text)
{
	free(text->data);
	text->data = NULL;
	text->next = NULL;
}

char *slcd_text_trim(char *string)
{
	/* A byte-order mark starts the file, and each part of files that were joined. */
	static const char *const blanks[] = { " ", "\t", "\f", "\xc2\xa0", UTF8_BOM };
	size_t length = strlen(string), before;

	do {
		before = length;
		for (size_t i = 0; i < ARRAY_SIZE(blanks); i++) {
			size_t n = strlen(blanks[i]);

			if (length >= n && !memcmp(string, blanks[i], n)) {
				string += n;
				length -= n;
			}
			if (length >= n && !memcmp(string + length - n, blanks[i], n))
				length -= n;
		}
	} while (length != before);
	string[length] = '\0';
	return string;
}

char *slcd_text_next(struct slcd_text *text)
{
	if (!text->next || !*text->next)
		return NULL;
	text->line++;
	return slcd_text_trim(strsep(&text->next, "\n"));
}

int slcd_text_check(const char *string)
{
	const char *end = string + strlen(string);
	uint32_t code;

	for (size_t length; string < end; string += length) {
		length = slcd_utf8_decode(string, end - string, &code);
		if (!length)
			return slcd_fail(-EINVAL, "this is not UTF-8 text; save the file as UTF-8");
	}
	return 0;
}
