// SPDX-License-Identifier: LGPL-2.1-or-later
/* Text files as editors on any system save them. */
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "text.h"

#define UTF8_BOM "\xef\xbb\xbf"
#define DOS_END_OF_FILE '\x1a'

static const char *detect_encoding(const uint8_t *data, size_t size)
{
	size_t zeros[2] = { 0, 0 };

	if (size >= 4 && !memcmp(data, "\xff\xfe\0\0", 4))
		return "UTF-32LE";
	if (size >= 4 && !memcmp(data, "\0\0\xfe\xff", 4))
		return "UTF-32BE";
	if (size >= 2 && !memcmp(data, "\xff\xfe", 2))
		return "UTF-16LE";
	if (size >= 2 && !memcmp(data, "\xfe\xff", 2))
		return "UTF-16BE";

	/* Keywords and line ends are ASCII, whose high byte in UTF-16 is zero. */
	for (size_t i = 0; i < size; i++)
		zeros[i % 2] += !data[i];
	if ((zeros[0] + zeros[1]) * 16 <= size)
		return "UTF-8";
	return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

/* Make every line end a LF, count the lines, and stop at a NUL. */
static bool unify_line_ends(struct slcd_text *text, const char *end)
{
	const char *from = text->data;
	char *to = text->data;

	text->line = 1;
	for (; from < end && *from; from++) {
		if (*from == '\r' && from + 1 < end && from[1] == '\n')
			continue;
		*to = *from;
		if (*to == '\r')
			*to = '\n';
		text->line += *to++ == '\n';
	}
	if (to > text->data && to[-1] == DOS_END_OF_FILE)
		to--;
	*to = '\0';
	return from == end;
}

int slcd_text_from_memory(struct slcd_text *text, const char *name, const void *data, size_t size)
{
	size_t room = size * 2;
	char *in = (char *)data;
	iconv_t converter;
	bool decoded;
	char *out;

	*text = (struct slcd_text){ .name = name };
	if (size > SLCD_TEXT_MAX)
		return slcd_fail(-EFBIG, "%s: a text file may have at most %d MiB", name,
				 SLCD_TEXT_MAX >> 20);
	converter = iconv_open("UTF-8", detect_encoding(data, size));
	if ((intptr_t)converter == -1)
		return slcd_fail_errno("%s: cannot decode it; save it as UTF-8", name);
	text->data = calloc(1, room + 1);
	out = text->data;
	decoded = out && (!size || iconv(converter, &in, &size, &out, &room) != (size_t)-1);
	iconv_close(converter);
	if (!text->data)
		return slcd_no_memory();

	if (!unify_line_ends(text, out) || !decoded) {
		slcd_text_close(text);
		return slcd_text_fail(text, "this is not UTF-8 or UTF-16 text; save it as UTF-8");
	}
	text->line = 0;
	text->next = text->data;
	return 0;
}

int slcd_text_open(struct slcd_text *text, const char *path)
{
	FILE *file = fopen(path, "rbe");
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
	fclose(file);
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
