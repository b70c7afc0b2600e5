// SPDX-License-Identifier: LGPL-2.1-or-later
/* Commands as people type them: a line into words, and a word into a value. */
#include <ctype.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/colour.h"
#include "catalog.h"

#define HEX_DIGITS	"0123456789abcdefABCDEF"
#define NO_BREAK_SPACE	"\xc2\xa0"
#define OPENING_QUOTE	"\xe2\x80\x9c"
#define CLOSING_QUOTE	"\xe2\x80\x9d"
#define OPAQUE		0xff000000
/* In a GLK's text it would start a command. */
#define GLK_ESCAPE	0xfe

static size_t starts_with(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) ? 0 : strlen(prefix);
}

static size_t blank(const char *text)
{
	return *text == ' ' || *text == '\t' ? 1 : starts_with(text, NO_BREAK_SPACE);
}

int slcd_words_add(struct slcd_words *words, const char *word, bool quoted)
{
	if (words->count == ARRAY_SIZE(words->word))
		return slcd_fail(-EINVAL, "%.60s: too many arguments", words->word[0]);
	words->word[words->count] = word;
	words->quoted[words->count++] = quoted;
	return 0;
}

/* Take the quotes out of the word at *@rest, and move on past it. */
static int cut_word(char **rest)
{
	char *from = *rest, *to = from;
	const char *closer = NULL;
	size_t size;

	while (*from && (closer || !blank(from))) {
		size = starts_with(from, closer ? closer : "\"");
		if (size) {
			closer = closer ? NULL : "\"";
			from += size;
		} else if (!closer && starts_with(from, OPENING_QUOTE)) {
			/* Word processors, and so datasheets, curl them. */
			closer = CLOSING_QUOTE;
			from += strlen(OPENING_QUOTE);
		} else {
			/* The escapes are left for the field, as a file name has none. */
			if (*from == '\\' && (from[1] == '"' || from[1] == '\\'))
				*to++ = *from++;
			*to++ = *from++;
		}
	}
	*rest = from + blank(from);
	*to = '\0';
	return closer ? slcd_fail(-EINVAL, "a quote is not closed") : 0;
}

int slcd_words_split(struct slcd_words *words, char *line)
{
	int err = 0;

	words->count = 0;
	while (!err) {
		const char *word;
		bool quoted;

		while (blank(line))
			line += blank(line);
		/* A '#' also starts a colour. */
		if (!*line || *line == ';' ||
		    (*line == '#' && (!words->count || !line[1] || blank(line + 1))))
			break;
		word = line;
		quoted = *line == '"' || starts_with(line, OPENING_QUOTE);
		err = cut_word(&line);
		if (!err)
			err = slcd_words_add(words, word, quoted);
	}
	return err;
}

static bool find_name(const struct slcd_field *field, const char *word, size_t length,
		      int64_t *value)
{
	slcd_for_each_name(name, field) {
		if (slcd_is_named(name.text, word, length)) {
			*value = name.value;
			return true;
		}
	}
	return false;
}

static bool parse_choice(const struct slcd_field *field, const char *word, int64_t *value)
{
	if (find_name(field, word, strlen(word), value))
		return true;
	/* The datasheet's number will do, except where the names are numbers themselves. */
	if (isdigit((unsigned char)*field->names) || !slcd_parse_integer(word, value))
		return false;
	slcd_for_each_name(name, field)
		if (name.value == *value)
			return true;
	return false;
}

static bool parse_flags(const struct slcd_field *field, const char *word, int64_t *value)
{
	int64_t known = 0, bit;

	slcd_for_each_name(name, field)
		known |= INT64_C(1) << name.value;
	if (slcd_parse_integer(word, value))
		return !(*value & ~(field->open ? UINT8_MAX : known));
	*value = strcasecmp(word, "all") ? 0 : known;
	if (*value || !strcasecmp(word, "none"))
		return true;
	do {
		size_t length = strcspn(word, ",");

		if (find_name(field, word, length, &bit))
			*value |= INT64_C(1) << bit;
		else if (field->open && !word[length] && slcd_parse_integer(word, &bit) &&
			 !(bit & ~UINT8_MAX))
			*value |= bit;
		else
			return false;
		word += length;
	} while (*word++);
	return true;
}

static bool parse_colour(const struct slcd_field *field, const char *word, int64_t *value)
{
	uint32_t rgb;

	/* Here, digits without a '#' are the module's own number. */
	if (!word[strspn(word, HEX_DIGITS)] || slcd_parse_colour(word, &rgb))
		return slcd_parse_integer(word, value) && *value >= 0 && *value <= field->max;
	if (field->size == 2)
		*value = (rgb >> 8 & 0xf800) | (rgb >> 5 & 0x07e0) | (rgb >> 3 & 0x001f);
	else
		*value = OPAQUE | rgb;
	return true;
}

int slcd_parse_number(const struct slcd_target *target, const struct slcd_field *field,
		      const char *word, int64_t *value)
{
	bool good;

	if (field->type == SLCD_CHOICE)
		good = parse_choice(field, word, value);
	else if (field->type == SLCD_FLAGS)
		good = parse_flags(field, word, value);
	else if (field->type == SLCD_COLOUR)
		good = parse_colour(field, word, value);
	else
		good = slcd_parse_integer(word, value) && *value >= field->min &&
		       *value <= slcd_field_max(target, field);
	return good ? 0 : -EINVAL;
}

static bool hex_byte(const char *text, uint8_t *byte)
{
	if (!isxdigit((unsigned char)text[0]) || !isxdigit((unsigned char)text[1]))
		return false;
	*byte = strtoul((const char[]){ text[0], text[1], '\0' }, NULL, 16);
	return true;
}

static bool parse_hex(const char *word, struct slcd_bytes *bytes)
{
	for (word += starts_with(word, "0x"); *word; word += 2) {
		word += strspn(word, " :");
		if (!hex_byte(word, &bytes->data[bytes->size++]))
			return false;
	}
	return true;
}

static bool parse_notes(const char *word, struct slcd_bytes *bytes)
{
	for (; *word; word += 3) {
		/* P is a pause. */
		if (!strchr("CcDdEFfGgAaBP", *word) ||
		    !hex_byte(word + 1, &bytes->data[bytes->size + 1]))
			return false;
		bytes->data[bytes->size] = *word;
		bytes->size += 2;
	}
	return true;
}

/* Returns the length of the escape at @text, or 0 if there is none. */
static size_t parse_escape(const char *text, uint8_t *byte)
{
	static const char letters[] = "nrta\\\"", codes[] = "\n\r\t\a\\\"";
	const char *letter;

	if (text[0] != '\\' || !text[1])
		return 0;
	if (text[1] == 'x')
		return hex_byte(text + 2, byte) ? 4 : 0;
	letter = strchr(letters, text[1]);
	if (!letter)
		return 0;
	*byte = codes[letter - letters];
	return 2;
}

static bool parse_text(enum slcd_type type, const char *word, struct slcd_bytes *bytes)
{
	const char *end = word + strlen(word);

	while (word < end) {
		uint8_t *byte = &bytes->data[bytes->size++];
		size_t size = parse_escape(word, byte);
		uint32_t code;

		if (!size && type == SLCD_TEXT) {
			*byte = *word;
			size = 1;
		} else if (!size) {
			size = slcd_utf8_decode(word, end - word, &code);
			if (!size || code > (type == SLCD_ASCII ? 0x7f : 0xff))
				return false;
			*byte = code;
		}
		if (type == SLCD_LATIN1 && (!*byte || *byte == GLK_ESCAPE))
			return false;
		word += size;
	}
	return true;
}

static void parse_path(const char *word, struct slcd_bytes *bytes)
{
	for (word += strspn(word, "/\\"); *word; word++)
		bytes->data[bytes->size++] = *word == '/' ? '\\' : *word;
}

static int load(const char *directory, const char *name, size_t room, struct slcd_bytes *bytes)
{
	FILE *file __cleanup(slcd_drop_file) = NULL;
	char path[PATH_MAX];

	if (!directory)
		return slcd_fail(-EPERM, "%s: files cannot be read here", name);
	if (*name == '/' || !*directory)
		snprintf(path, sizeof(path), "%s", name);
	else
		snprintf(path, sizeof(path), "%s/%s", directory, name);
	file = fopen(path, "rbe");
	if (file)
		bytes->size = fread(bytes->data, 1, room, file);
	return !file || ferror(file) ? slcd_fail_errno("%s", path) : 0;
}

int slcd_parse_string(const struct slcd_field *field, const char *word, const char *directory,
		      struct slcd_bytes *bytes)
{
	bool from_file = field->type == SLCD_BYTES && *word == '@', good = true;
	size_t room = (from_file ? (size_t)field->max : strlen(word)) + 1;
	int err = 0;

	*bytes = (struct slcd_bytes){ .data = malloc(room) };
	if (!bytes->data)
		return slcd_no_memory();
	if (from_file)
		err = load(directory, word + 1, room, bytes);
	else if (field->type == SLCD_BYTES)
		good = parse_hex(word, bytes);
	else if (field->type == SLCD_NOTES)
		good = parse_notes(word, bytes);
	else if (field->type == SLCD_PATH)
		parse_path(word, bytes);
	else
		good = parse_text(field->type, word, bytes);

	if (!err && (!good || bytes->size < (size_t)field->min || bytes->size > (size_t)field->max))
		err = -EINVAL;
	if (err) {
		free(bytes->data);
		*bytes = (struct slcd_bytes){};
	}
	return err;
}
