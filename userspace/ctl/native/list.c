// SPDX-License-Identifier: GPL-2.0-only
/* The catalogue of commands, for people and as JSON. */
#include <stdio.h>
#include <string.h>

#include "native.h"

#define HELP_INDENT	19
#define HELP_WIDTH	80

static void json_field(const struct slcd_target *target, const struct slcd_command *command,
		       const struct slcd_field *field)
{
	static const char *const types[] = {
		[SLCD_NUMBER] = "number", [SLCD_CHOICE] = "choice", [SLCD_FLAGS] = "flags",
		[SLCD_COLOUR] = "colour", [SLCD_BYTES] = "bytes", [SLCD_TEXT] = "text",
		[SLCD_LATIN1] = "text", [SLCD_ASCII] = "text", [SLCD_PATH] = "file",
		[SLCD_NOTES] = "notes",
	};

	json_object(NULL);
	json_string("name", field->name);
	json_string("type", types[field->type]);
	json_bool("required", slcd_is_required(command, field));
	if (field->fallback)
		json_string("default", field->fallback);
	if (field->names) {
		json_array("values");
		slcd_for_each_name(name, field)
			json_string(NULL, name.text);
		json_end();
	} else {
		json_int("min", field->min);
		json_int("max", slcd_field_max(target, field));
	}
	json_end();
}

static void json_command(const struct slcd_target *target, const struct slcd_command *command)
{
	json_object(NULL);
	json_string("name", command->name);
	json_string("alias", command->alias);
	json_string("code", command->code);
	json_string("summary", command->summary);
	json_array("claims");
	if (command->claims & SMARTLCD_CLAIM_SCREEN)
		json_string(NULL, "screen");
	if (command->claims & SMARTLCD_CLAIM_STORAGE)
		json_string(NULL, "storage");
	json_end();
	json_array("arguments");
	slcd_for_each_field(field, command->arguments)
		if (field->name)
			json_field(target, command, field);
	json_end();
	json_array("reply");
	slcd_for_each_field(field, command->reply)
		if (field->name)
			json_string(NULL, field->name);
	json_end();
	json_end();
}

static void list_one(const struct ctl *ctl, const struct slcd_target *target,
		     const struct slcd_command *command)
{
	if (ctl->json)
		json_command(target, command);
	else
		printf("  %-22s %s\n", command->name, command->summary);
}

void native_list(const struct ctl *ctl, const struct slcd_target *target)
{
	const struct slcd_command *command;

	if (ctl->json)
		json_array(NULL);
	for (size_t i = 0; (command = slcd_catalog_get(target, i)); i++)
		list_one(ctl, target, command);
	for (size_t i = 0; (command = script_verb_get(target, i)); i++)
		list_one(ctl, target, command);
	json_finish();
}

static void explain_field(const struct slcd_target *target, const struct slcd_field *field)
{
	int column = printf("  %-*s", HELP_INDENT - 2, field->name);
	char text[2 * SLCD_ERROR_MAX], *rest = text;

	slcd_field_describe(target, field, text, sizeof(text));
	if (field->fallback)
		snprintf(text + strlen(text), sizeof(text) - strlen(text), "; default %s",
			 *field->fallback ? field->fallback : "none");
	while (rest) {
		const char *word = strsep(&rest, " ");

		if (column > HELP_INDENT && column + strlen(word) >= HELP_WIDTH)
			column = printf("\n%*s", HELP_INDENT, "") - 1;
		column += printf(" %s", word);
	}
	putchar('\n');
}

int native_explain(const struct slcd_target *target, const char *name)
{
	const char *separator = "\nReply: ";
	const struct slcd_command *command;
	char usage[SLCD_ERROR_MAX];
	size_t index = 0;
	int err;

	while ((command = script_verb_get(target, index++)) &&
	       !slcd_is_named(command->name, name, strlen(name)))
		;
	err = command ? 0 : slcd_catalog_find(target, name, &command);
	if (err)
		return err;

	slcd_command_usage(command, usage, sizeof(usage));
	printf("\n%s %s\n\n%s.%s\n%s", command->name, usage, command->summary,
	       command->claims & SMARTLCD_CLAIM_SCREEN ? " It claims the screen." : "",
	       *usage ? "\n" : "");
	slcd_for_each_field(field, command->arguments)
		if (field->name)
			explain_field(target, field);
	slcd_for_each_field(field, command->reply) {
		if (!field->name)
			continue;
		printf("%s%s", separator, field->name);
		separator = ", ";
	}
	if (command->reply)
		putchar('\n');
	return 0;
}
