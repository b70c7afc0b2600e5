// SPDX-License-Identifier: LGPL-2.1-or-later
/* Finding a command in the tables, and describing it. */
#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "catalog.h"

static int fold(char c)
{
	return c == '_' ? '-' : tolower((unsigned char)c);
}

bool slcd_is_named(const char *name, const char *typed, size_t length)
{
	if (!name || strlen(name) != length)
		return false;
	for (size_t i = 0; i < length; i++)
		if (fold(name[i]) != fold(typed[i]))
			return false;
	return true;
}

static bool has_firmware(const struct slcd_target *target, const struct slcd_command *command)
{
	return target->firmware >= command->since &&
	       (!command->until || target->firmware <= command->until);
}

static bool has(const struct slcd_target *target, const struct slcd_command *command)
{
	return !(command->needs & ~target->traits) && has_firmware(target, command);
}

const struct slcd_command *slcd_catalog_get(const struct slcd_target *target, size_t index)
{
	for (const struct slcd_command *const *table = target->family->tables; *table; table++)
		for (const struct slcd_command *row = *table; row->name; row++)
			if (has(target, row) && !index--)
				return row;
	return NULL;
}

static int fail_missing(const struct slcd_target *target, const struct slcd_command *command)
{
	uint32_t lacking = command->needs & ~target->traits;

	if (!lacking)
		return slcd_fail(-EOPNOTSUPP, "%s needs firmware %x.%x; this module has %x.%x",
				 command->name, command->since >> 4, command->since & 0xf,
				 target->firmware >> 4, target->firmware & 0xf);
	return slcd_fail(-EOPNOTSUPP, "%s needs %s", command->name,
			 lacking & SLCD_CFA835 ? "a cfa835" :
			 lacking & SLCD_CFA039A0 ? "a cfa039a0" :
			 lacking & SLCD_KEYPAD ? "a module with a keypad" :
			 lacking & SLCD_TOUCH ? "a module with a touch screen" : "a serial line");
}

int slcd_catalog_find(const struct slcd_target *target, const char *name,
		      const struct slcd_command **command)
{
	const struct slcd_command *other = NULL;
	size_t length = strlen(name);

	for (const struct slcd_command *const *table = target->family->tables; *table; table++) {
		for (const struct slcd_command *row = *table; row->name; row++) {
			if (!slcd_is_named(row->name, name, length) &&
			    !slcd_is_named(row->alias, name, length))
				continue;
			if (has(target, row)) {
				*command = row;
				return 0;
			}
			other = other ? other : row;
		}
	}
	if (other)
		return fail_missing(target, other);
	return slcd_fail(-EINVAL, "a %s has no command '%.60s'; see 'smartlcdctl send --list'",
			 target->model->name, name);
}

bool slcd_name_next(struct slcd_name *name)
{
	const char *start = name->next;
	size_t length;

	if (!start || !*start)
		return false;
	length = strcspn(start, " =");
	snprintf(name->text, sizeof(name->text), "%.*s", (int)length, start);
	name->value = start[length] == '=' ? strtol(start + length + 1, NULL, 0) : name->value + 1;
	start += strcspn(start, " ");
	name->next = start + strspn(start, " ");
	return true;
}

int64_t slcd_field_max(const struct slcd_target *target, const struct slcd_field *field)
{
	if (field->axis == SLCD_NO_AXIS)
		return field->max;
	return field->max + (field->axis == SLCD_X ? target->width : target->height);
}

#define append(text, size, ...) \
	snprintf((text) + strlen(text), (size) - strlen(text), __VA_ARGS__)

static void append_range(char *text, size_t size, int64_t min, int64_t max)
{
	append(text, size, "%" PRId64, min);
	if (max != min)
		append(text, size, " to %" PRId64, max);
}

void slcd_field_describe(const struct slcd_target *target, const struct slcd_field *field,
			 char *text, size_t size)
{
	static const char *const strings[] = {
		[SLCD_BYTES] = "hex digits or @FILE",
		[SLCD_TEXT] = "text",
		[SLCD_LATIN1] = "Latin-1 text without \\x00 or \\xfe",
		[SLCD_ASCII] = "ASCII text, with \\xNN for other codes",
		[SLCD_PATH] = "a file on the module",
		[SLCD_NOTES] = "notes such as C42d41P02 (name, octave, length), 2 bytes each",
	};
	const char *separator = field->type == SLCD_FLAGS ? "'none' or a list of " : "one of ";

	*text = '\0';
	slcd_for_each_name(name, field) {
		append(text, size, "%s%s", separator, name.text);
		separator = field->type == SLCD_FLAGS ? "," : ", ";
	}
	if (field->type == SLCD_NUMBER)
		append_range(text, size, field->min, slcd_field_max(target, field));
	if (field->type == SLCD_COLOUR)
		append(text, size, "a colour: a name, #RRGGBB or %s",
		       field->size == 2 ? "an RGB565 number" : "0xAARRGGBB");
	if (slcd_is_string(field)) {
		append(text, size, "%s: ", strings[field->type]);
		append_range(text, size, field->min, field->max);
		append(text, size, " bytes");
	}
	if (field->note)
		append(text, size, " (%s)", field->note);
}

bool slcd_is_required(const struct slcd_command *command, const struct slcd_field *field)
{
	for (const struct slcd_field *earlier = command->arguments; earlier <= field; earlier++)
		if (earlier->cut)
			return false;
	return field->name && !field->fallback;
}

void slcd_command_usage(const struct slcd_command *command, char *text, size_t size)
{
	int open = 0;

	*text = '\0';
	slcd_for_each_field(field, command->arguments) {
		if (!field->name)
			continue;
		append(text, size, "%s%s", *text ? " " : "",
		       field->cut || field->fallback ? "[" : "");
		for (const char *c = field->name; *c; c++)
			append(text, size, "%c", toupper((unsigned char)*c));
		if (field->cut)
			open++;
		else if (field->fallback)
			append(text, size, "]");
	}
	while (open--)
		append(text, size, "]");
}
