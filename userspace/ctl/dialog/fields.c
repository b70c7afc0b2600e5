// SPDX-License-Identifier: GPL-2.0-only
/* Entering a number, or an address, which is four or five of them. */
#include <arpa/inet.h>
#include <ctype.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "common/number.h"
#include "dialog.h"

#define PREFIX_MAX 32

int fields_places(const struct dialog_field *field)
{
	return snprintf(NULL, 0, "%lld", MAX(llabs(field->min), llabs(field->max)));
}

const char *fields_separator(int index)
{
	if (!index)
		return "";
	return index < DIALOG_OCTETS ? "." : "/";
}

static void describe_range(struct dialog *dialog, int min, int max)
{
	if (max != INT_MAX && min != -INT_MAX)
		snprintf(dialog->range, sizeof(dialog->range), "%d to %d", min, max);
	else if (max != INT_MAX)
		snprintf(dialog->range, sizeof(dialog->range), "At most %d", max);
	else if (min && min != -INT_MAX)
		snprintf(dialog->range, sizeof(dialog->range), "At least %d", min);
}

static int parse_if_given(const char *option, const char *text, int min, int max, int *number)
{
	return text ? slcd_parse_range(option, text, "", min, max, number) : 0;
}

static int start_number(struct dialog *dialog, const struct dialog_start *start)
{
	int min = -INT_MAX, max = INT_MAX, value = 0;
	int err = parse_if_given("--min", start->min, min, max, &min) ?:
		  parse_if_given("--max", start->max, min, max, &max) ?:
		  parse_if_given("--default", start->preset, min, max, &value);

	if (err)
		return err;
	/* A script that speaks of no negative number does not expect one. */
	if (!start->min && max >= 0 && value >= 0)
		min = 0;
	dialog->fields.field[0] = (struct dialog_field){ MIN(MAX(value, min), max), min, max };
	dialog->fields.count = 1;
	describe_range(dialog, min, max);
	return 0;
}

static void enter_field(struct dialog_fields *fields, int index)
{
	fields->at = index;
	fields->place = fields_places(&fields->field[index]) - 1;
	fields->typed = 0;
}

static int start_address(struct dialog_fields *fields, const char *preset)
{
	size_t length = strcspn(preset, "/");
	const char *prefix = preset[length] ? preset + length + 1 : NULL;
	uint8_t octets[DIALOG_OCTETS];
	char address[INET_ADDRSTRLEN];
	int bits = 0;

	slcd_copy_string(address, MIN(sizeof(address), length + 1), preset);
	if (length >= sizeof(address) || inet_pton(AF_INET, address, octets) != 1 ||
	    parse_if_given("a prefix", prefix, 0, PREFIX_MAX, &bits))
		return slcd_fail(-EINVAL, "--default must be an IPv4 address such as %s, not '%s'",
				 "192.168.1.10 or 192.168.1.10/24", preset);

	for (int i = 0; i < DIALOG_OCTETS; i++)
		fields->field[i] = (struct dialog_field){ octets[i], 0, UINT8_MAX };
	fields->field[DIALOG_OCTETS] = (struct dialog_field){ bits, 0, PREFIX_MAX };
	fields->count = DIALOG_OCTETS + !!prefix;
	enter_field(fields, 0);
	return 0;
}

int fields_start(struct dialog *dialog, const struct dialog_start *start)
{
	if (dialog->kind == DIALOG_NUMBER)
		return start_number(dialog, start);
	return start_address(&dialog->fields, start->preset ?: "0.0.0.0");
}

/* The step carries into the digits before it. Only a part of an address goes round. */
static void change(struct dialog_fields *fields, int step)
{
	struct dialog_field *field = &fields->field[fields->at];
	int64_t amount = step;

	for (int place = 0; place < fields->place; place++)
		amount *= 10;
	if (fields->count > 1 && field->value == (step > 0 ? field->max : field->min))
		field->value = step > 0 ? field->min : field->max;
	else
		field->value = MIN(MAX(field->value + amount, field->min), field->max);
}

static void move_left(struct dialog_fields *fields)
{
	if (fields->place < fields_places(&fields->field[fields->at]) - 1) {
		fields->place++;
	} else if (fields->at) {
		fields->at--;
		fields->place = 0;
	}
}

static void move_right(struct dialog_fields *fields)
{
	if (fields->place)
		fields->place--;
	else if (fields->at < fields->count - 1)
		enter_field(fields, fields->at + 1);
}

static bool in_range(const struct dialog_field *field)
{
	return field->value >= field->min && field->value <= field->max;
}

static void complain_of_range(struct dialog *dialog)
{
	if (dialog->kind == DIALOG_NUMBER)
		dialog->complaint = *dialog->range ? dialog->range : "Out of range";
	else
		dialog->complaint = dialog->fields.at < DIALOG_OCTETS ? "0 to 255" : "0 to 32";
}

/* The first digit replaces what was there. */
static void type_digit(struct dialog *dialog, int digit)
{
	struct dialog_fields *fields = &dialog->fields;
	struct dialog_field *field = &fields->field[fields->at];
	int64_t size = (fields->typed ? llabs(field->value) * 10 : 0) + digit;

	/* One digit too many is kept: without it, Enter would accept what nobody typed. */
	if (fields->typed > fields_places(field) && field->value) {
		complain_of_range(dialog);
		return;
	}
	field->value = fields->minus || field->max < 0 ? -size : size;
	fields->typed = size || fields->count > 1 ? fields->typed + 1 : 1;
	fields->place = 0;

	if (fields->typed == fields_places(field) && in_range(field) &&
	    fields->at < fields->count - 1) {
		enter_field(fields, fields->at + 1);
		fields->moved_on = true;
	}
}

/* It turns the sign of what is there. Digits that follow and replace that are negative. */
static void type_minus(struct dialog_fields *fields)
{
	struct dialog_field *field = &fields->field[fields->at];

	field->value = -field->value;
	fields->minus = !fields->minus;
}

static void erase(struct dialog_fields *fields)
{
	struct dialog_field *field = &fields->field[fields->at];

	if (fields->at && (fields->moved_on || !field->value))
		field = &fields->field[--fields->at];
	fields->minus = field->value < 0;
	field->value /= 10;
	fields->typed = field->value ? snprintf(NULL, 0, "%lld", llabs(field->value)) : 0;
	fields->place = 0;
}

static void accept_if_in_range(struct dialog *dialog)
{
	struct dialog_fields *fields = &dialog->fields;

	for (int i = 0; i < fields->count; i++) {
		if (!in_range(&fields->field[i])) {
			enter_field(fields, i);
			fields->place = 0;
			fields->minus = false;
			complain_of_range(dialog);
			return;
		}
	}
	dialog->outcome = DIALOG_ACCEPTED;
}

static void type(struct dialog *dialog, int character)
{
	struct dialog_fields *fields = &dialog->fields;
	bool moved_on = fields->moved_on;

	fields->moved_on = false;
	if (isdigit(character))
		type_digit(dialog, character - '0');
	else if (dialog->kind == DIALOG_IP && character == '.' && !moved_on)
		enter_field(fields, (fields->at + 1) % fields->count);
	else if (dialog->kind == DIALOG_NUMBER && character == '.')
		dialog->complaint = "Whole numbers only";
	else if (dialog->kind == DIALOG_NUMBER && fields->field[0].min >= 0)
		dialog->complaint = "No negative numbers";
	else if (dialog->kind == DIALOG_NUMBER)
		type_minus(fields);
}

void fields_act(struct dialog *dialog, struct dialog_action action)
{
	struct dialog_fields *fields = &dialog->fields;

	switch (action.verb) {
	case VERB_TYPE:
		type(dialog, action.value);
		return;
	case VERB_ERASE:
		erase(fields);
		fields->moved_on = false;
		return;
	case VERB_UP:
	case VERB_DOWN:
		change(fields, action.verb == VERB_UP ? 1 : -1);
		break;
	case VERB_LEFT:
		move_left(fields);
		break;
	case VERB_RIGHT:
		move_right(fields);
		break;
	case VERB_PICK:
		enter_field(fields, action.value);
		break;
	case VERB_ACCEPT:
		accept_if_in_range(dialog);
		break;
	default:
		return;
	}
	fields->typed = 0;
	fields->minus = false;
	fields->moved_on = false;
}

void fields_answer(const struct dialog *dialog, char *buffer)
{
	int used = 0;

	for (int i = 0; i < dialog->fields.count; i++)
		used += snprintf(buffer + used, DIALOG_ANSWER_SIZE - used, "%s%" PRId64,
				 fields_separator(i), dialog->fields.field[i].value);
}
