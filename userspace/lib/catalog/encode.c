// SPDX-License-Identifier: LGPL-2.1-or-later
/* From the words of a command to its bytes. */
#include <stdlib.h>
#include <string.h>

#include "catalog.h"

#define ACKNOWLEDGEMENT_SIZE 3

struct encoder {
	const struct slcd_target *target;
	const struct slcd_command *command;
	struct slcd_request *request;
	const char *directory;
	/* The word for each field. */
	const char *given[SLCD_MAX_FIELDS];
	/* The length field that the strings add to, and where it is. */
	const struct slcd_field *length;
	size_t length_at;
	int64_t product;
	size_t size;
	uint8_t data[SLCD_MAX_COMMAND];
};

static int fail_usage(const struct slcd_command *command, const char *problem, const char *name)
{
	char usage[SLCD_ERROR_MAX];

	slcd_command_usage(command, usage, sizeof(usage));
	return slcd_fail(-EINVAL, "%s: %s%s; it takes %s", command->name, name, problem,
			 *usage ? usage : "none");
}

/* Give the field that @word names its value. Returns 1 if it was NAME=VALUE. */
static int take_named(struct encoder *encoder, const char *word)
{
	const struct slcd_command *command = encoder->command;
	size_t length = strcspn(word, "=");

	slcd_for_each_field(field, command->arguments) {
		const char **given = &encoder->given[field - command->arguments];

		if (!word[length] || !slcd_is_named(field->name, word, length))
			continue;
		if (*given)
			return fail_usage(command, " is given twice", field->name);
		*given = word + length + 1;
		return 1;
	}
	return 0;
}

/* Words without a name fill the fields in order; an optional one only if a word can be spared. */
static int assign(struct encoder *encoder, const struct slcd_words *words)
{
	const struct slcd_command *command = encoder->command;
	const char *plain[ARRAY_SIZE(words->word)];
	size_t count = 0, required = 0, used = 0;

	for (size_t i = 1; i < words->count; i++) {
		int named = words->quoted[i] ? 0 : take_named(encoder, words->word[i]);

		if (named < 0)
			return named;
		if (!named)
			plain[count++] = words->word[i];
	}
	slcd_for_each_field(field, command->arguments)
		required += !encoder->given[field - command->arguments] &&
			    slcd_is_required(command, field);

	slcd_for_each_field(field, command->arguments) {
		const char **given = &encoder->given[field - command->arguments];
		bool needed = slcd_is_required(command, field);

		if (*given || !field->name || (!needed && count - used <= required))
			continue;
		if (used == count)
			return fail_usage(command, " is missing", field->name);
		*given = plain[used++];
		required -= needed;
	}
	return used < count ? fail_usage(command, "too many arguments", "") : 0;
}

static int put(struct encoder *encoder, const void *data, size_t size)
{
	if (encoder->size + size > encoder->target->family->max_size)
		return slcd_fail(-EINVAL, "%s: the command is longer than the module takes",
				 encoder->command->name);
	memcpy(encoder->data + encoder->size, data, size);
	encoder->size += size;
	return 0;
}

static int put_code(struct encoder *encoder)
{
	const struct slcd_family *family = encoder->target->family;
	const char *code = encoder->command->code;
	int err;

	if (!code)
		return 0;
	if (family->textual)
		return put(encoder, code, strlen(code)) ?: put(encoder, ";", 1);
	err = put(encoder, family->prefix, strlen(family->prefix));
	while (!err && *code) {
		char *end;
		uint8_t byte = strtoul(code, &end, 10);

		err = put(encoder, &byte, 1);
		code = end + (*end == '/');
	}
	return err;
}

static void merge(uint8_t *data, size_t size, uint64_t value)
{
	for (size_t i = 0; i < size; i++)
		data[i] |= value >> (8 * i);
}

static int put_number(struct encoder *encoder, const struct slcd_field *field, int64_t value)
{
	static const uint8_t zeros[sizeof(uint32_t)];
	int err = field->joined ? 0 : put(encoder, zeros, field->size);

	if (err)
		return err;
	merge(encoder->data + encoder->size - field->size, field->size,
	      (uint64_t)(value + field->bias) << field->shift);
	if (field->factor)
		encoder->product *= value;
	if (field->counts)
		encoder->request->reply_size += value;
	return 0;
}

/* A module that gets fewer pixels than it expects takes the next commands for the rest. */
static int check_pixels(const struct encoder *encoder, const struct slcd_field *field, size_t size)
{
	size_t expected = (encoder->product * field->depth + 7) / 8;

	if (!field->depth || size == expected)
		return 0;
	return slcd_fail(-EINVAL, "%s: a picture of this size needs %zu bytes of %s, not %zu",
			 encoder->command->name, expected, field->name, size);
}

/* This takes over @bytes. */
static int put_string(struct encoder *encoder, const struct slcd_field *field,
		      struct slcd_bytes bytes)
{
	int err = check_pixels(encoder, field, bytes.size);

	if (!err && field->stream) {
		encoder->request->stream = bytes;
		return 0;
	}
	if (!err && field->separated)
		err = put(encoder, "", 1);
	if (!err)
		err = put(encoder, bytes.data, bytes.size);
	if (!err && field->terminated)
		err = put(encoder, "", 1);
	free(bytes.data);
	return err;
}

static int put_argument(struct encoder *encoder, const struct slcd_field *field, const char *word)
{
	struct slcd_bytes bytes = {};
	char takes[SLCD_ERROR_MAX];
	int64_t value = 0;
	int err;

	if (!word)
		return fail_usage(encoder->command, " is missing", field->name);
	if (slcd_is_string(field))
		err = slcd_parse_string(field, word, encoder->directory, &bytes);
	else
		err = slcd_parse_number(encoder->target, field, word, &value);
	if (err == -EINVAL) {
		slcd_field_describe(encoder->target, field, takes, sizeof(takes));
		return slcd_fail(err, "%s: %s cannot be '%.40s%s'; it takes %s",
				 encoder->command->name, field->name, word,
				 strlen(word) > 40 ? "..." : "", takes);
	}
	if (err)
		return err;
	return slcd_is_string(field) ? put_string(encoder, field, bytes) :
				       put_number(encoder, field, value);
}

static bool any_given_from(const struct encoder *encoder, size_t index)
{
	while (index < SLCD_MAX_FIELDS)
		if (encoder->given[index++])
			return true;
	return false;
}

static int put_arguments(struct encoder *encoder)
{
	slcd_for_each_field(field, encoder->command->arguments) {
		size_t index = field - encoder->command->arguments;
		const char *word = encoder->given[index] ?: field->fallback;
		int err;

		if (field->cut && !any_given_from(encoder, index))
			break;
		if (field->name)
			err = put_argument(encoder, field, word);
		else
			err = put_number(encoder, field, field->min);
		if (err)
			return err;
		if (field->type == SLCD_LENGTH) {
			encoder->length = field;
			encoder->length_at = encoder->size;
		}
	}
	if (encoder->length) {
		size_t size = encoder->size - encoder->length_at + encoder->request->stream.size;

		merge(encoder->data + encoder->length_at - encoder->length->size,
		      encoder->length->size, size);
		encoder->request->reply_size += encoder->length->counts ? size : 0;
	}
	return 0;
}

/* What to wait for, apart from the bytes that an argument asks for. */
static size_t fixed_reply_size(const struct slcd_target *target, const struct slcd_command *command)
{
	size_t size = command->screenful ? (size_t)target->width * target->height / 8 : 0;

	if (target->family->textual && !command->reply && !command->silent)
		return ACKNOWLEDGEMENT_SIZE;
	slcd_for_each_field(field, command->reply) {
		if (!slcd_is_string(field))
			size += field->joined ? 0 : field->size;
		else if (command->short_reply || field->min == field->max)
			size += field->max;
	}
	return size;
}

int slcd_request_encode(struct slcd_request *request, const struct slcd_target *target,
			const struct slcd_command *command, const struct slcd_words *words)
{
	struct encoder encoder = {
		.target = target,
		.command = command,
		.request = request,
		.directory = words->directory,
		.product = 1,
	};
	int err;

	*request = (struct slcd_request){ .command = command };
	err = assign(&encoder, words) ?: put_code(&encoder) ?: put_arguments(&encoder);
	if (!err) {
		request->data.data = malloc(encoder.size + 1);
		err = request->data.data ? 0 : slcd_no_memory();
	}
	if (err) {
		slcd_request_free(request);
		return err;
	}
	memcpy(request->data.data, encoder.data, encoder.size);
	request->data.size = encoder.size;
	request->reply_size += fixed_reply_size(target, command);
	if (target->family->packets)
		request->reply_size = target->family->max_size;
	return 0;
}

int slcd_request_build(struct slcd_request *request, const struct slcd_target *target,
		       const struct slcd_words *words)
{
	const struct slcd_command *command = NULL;

	*request = (struct slcd_request){};
	if (!words->count)
		return slcd_fail(-EINVAL, "the name of a command is missing");
	return slcd_catalog_find(target, words->word[0], &command) ?:
	       slcd_request_encode(request, target, command, words);
}

int slcd_request_parse(struct slcd_request *request, const struct slcd_target *target,
		       const char *line)
{
	struct slcd_words words = {};
	char *copy = strdupa(line);

	return slcd_words_split(&words, copy) ?: slcd_request_build(request, target, &words);
}

void slcd_request_free(struct slcd_request *request)
{
	free(request->data.data);
	free(request->stream.data);
	*request = (struct slcd_request){};
}
