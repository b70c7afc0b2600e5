// SPDX-License-Identifier: GPL-2.0-only
/* Commands that the host carries out or rewrites: sleep, and those of ProtoScreen.ini. */
#include <endian.h>
#include <stdio.h>
#include <string.h>

#include "lib/catalog/table.h"
#include "script.h"

#define RTC_RAM_SIZE	64
#define CENTURY		100

/* Every argument takes four bytes, for script_step_argument(). */
#define WORD(name, list, ...)	FIELD(name, SLCD_CHOICE, 4, 0, 0, .names = (list), __VA_ARGS__)
#define MS			INT32("ms", 0, INT32_MAX)

struct verb {
	enum script_action action;
	struct slcd_command command;
};

enum { VERB_SLEEP, VERB_SETTIME, VERB_SETRAM };

/* All but the first are the PD.Screen's. */
static const struct verb verbs[] = {
	[VERB_SLEEP] = { SCRIPT_SLEEP, COMMAND("sleep", NULL, "Wait", TAKES(MS)) },
	[VERB_SETTIME] = { SCRIPT_SEND,
		COMMAND("settime", NULL, "Set the clock",
			TAKES(INT32("day", 1, 31), INT32("month", 1, 12),
			      INT32("year", 0, 9999, NOTE("the last two digits count")),
			      INT32("hour", 0, 23), INT32("minute", 0, 59),
			      INT32("second", 0, 59))) },
	[VERB_SETRAM] = { SCRIPT_SEND,
		COMMAND("setram", NULL, "Write to the clock's RAM",
			TAKES(INT32("address", 0, RTC_RAM_SIZE - 1),
			      INT32("count", 1, RTC_RAM_SIZE),
			      BYTES("data", 1, RTC_RAM_SIZE, NOTE("or a number for each byte")))) },
	{ SCRIPT_TOUCH, DRAW("gettouch", NULL, "Wait for a touch, and mark it with a white dot") },
	{ SCRIPT_SCAN, COMMAND("qr_check_wait", NULL, "Wait for a code from the scanner",
			       TAKES(MS, WORD("continuous", "off on", OR("off")))) },
	{ SCRIPT_CAPTURE, DRAW("touch_captoff", NULL, "End a capture, and save it on the host",
			       TAKES(WORD("wait", "off on", OR("off"))), .unseen = true) },
	{ SCRIPT_SCREENSHOT, DRAW("get_screenshot", NULL, "Save a layer on the host, as a JPEG",
				  TAKES(WORD("layer", "background foreground", OR("background"))),
				  .unseen = true) },
};

const struct slcd_command *script_verb_get(const struct slcd_target *target, size_t index)
{
	size_t count = target->family == &slcd_pdscreen_family ? ARRAY_SIZE(verbs) : 1;

	return index < count ? &verbs[index].command : NULL;
}

uint32_t script_step_argument(const struct script_step *step, size_t index)
{
	uint32_t value;

	memcpy(&value, step->request.data.data + index * sizeof(value), sizeof(value));
	return le32toh(value);
}

static int rebuild(struct script_step *step, const struct slcd_target *target, const char *line)
{
	slcd_request_free(&step->request);
	return slcd_request_parse(&step->request, target, line);
}

static int rewrite_settime(struct script_step *step, const struct slcd_target *target)
{
	char line[128];

	snprintf(line, sizeof(line), "set_time %u %u %u %u %u %u",
		 script_step_argument(step, 2) % CENTURY, script_step_argument(step, 1),
		 script_step_argument(step, 0), script_step_argument(step, 3),
		 script_step_argument(step, 4), script_step_argument(step, 5));
	return rebuild(step, target, line);
}

static int rewrite_setram(struct script_step *step, const struct slcd_target *target)
{
	const struct slcd_bytes *data = &step->request.data;
	size_t first = 2 * sizeof(uint32_t), count = script_step_argument(step, 1);
	char line[32 + 2 * RTC_RAM_SIZE];

	if (data->size - first != count) {
		size_t given = data->size - first;

		slcd_request_free(&step->request);
		return slcd_fail(-EINVAL, "setram: the count is %zu, and %zu bytes follow", count,
				 given);
	}
	slcd_hex(line + sprintf(line, "set_rtcram %u ", script_step_argument(step, 0)),
		 data->data + first, count);
	return rebuild(step, target, line);
}

/* The datasheet does not say how setram's bytes are written, so a list of numbers works too. */
static void join_bytes(struct slcd_words *words, char *hex)
{
	const size_t first = 3;
	int64_t count, byte;

	if (words->count <= first || !slcd_parse_integer(words->word[first - 1], &count) ||
	    count != (int64_t)(words->count - first))
		return;
	for (size_t i = first; i < words->count; i++) {
		if (!slcd_parse_integer(words->word[i], &byte) || byte < 0 || byte > UINT8_MAX)
			return;
		sprintf(hex + 2 * (i - first), "%02x", (uint8_t)byte);
	}
	words->word[first] = hex;
	words->count = first + 1;
}

int script_step_build(struct script_step *step, const struct slcd_target *target,
		      const struct slcd_words *typed)
{
	struct slcd_words words = *typed;
	char hex[2 * SLCD_MAX_WORDS + 1];
	const struct slcd_command *verb;
	size_t index = 0;
	int err;

	while ((verb = script_verb_get(target, index)) &&
	       !slcd_is_named(verb->name, words.word[0], strlen(words.word[0])))
		index++;
	step->action = verb ? verbs[index].action : SCRIPT_SEND;
	if (!verb)
		return slcd_request_build(&step->request, target, &words);

	if (index == VERB_SETRAM)
		join_bytes(&words, hex);
	err = slcd_request_encode(&step->request, target, verb, &words);
	if (!err && index == VERB_SETTIME)
		return rewrite_settime(step, target);
	if (!err && index == VERB_SETRAM)
		return rewrite_setram(step, target);
	return err;
}
