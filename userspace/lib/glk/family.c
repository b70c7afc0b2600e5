// SPDX-License-Identifier: LGPL-2.1-or-later
/* The GLK and GLT, and the events in the bytes that they send unasked. */
#include <string.h>

#include "commands.h"
#include "version.h"

#define GLK_PRESS		1
#define GLK_RELEASE		2
#define GLK_DRAG		4
#define GLK_TOUCH_SIZE		3
#define GLK_SLIDER		83
#define GLK_SLIDER_SIZE		6

static const struct slcd_command
	key_event = EVENT("key", NULL, GIVES(ASCII("key", 1, 1), KEY_ACTION)),
	slider_event = EVENT("slider", NULL, GIVES(SKIP(1), U8("id"), U16("x"), U16("y"))),
	region_event = EVENT("region", NULL, GIVES(U8("code")));

static size_t touch_event_size(uint8_t first)
{
	if (first == GLK_PRESS || first == GLK_RELEASE || first == GLK_DRAG)
		return GLK_TOUCH_SIZE;
	return first == GLK_SLIDER ? GLK_SLIDER_SIZE : 1;
}

static enum slcd_touch touch_action(uint8_t first)
{
	if (first == GLK_PRESS)
		return SLCD_TOUCH_PRESS;
	return first == GLK_RELEASE ? SLCD_TOUCH_RELEASE : SLCD_TOUCH_DRAG;
}

/* A GLK has no packets, so an event may arrive in pieces. */
static int take_event(struct slcd_reports *reports, const struct slcd_target *target,
		      struct smartlcd_reply **event)
{
	const uint8_t *data = reports->data;
	const uint8_t key[] = { *data & ~('a' - 'A'), *data >= 'a' };
	size_t size = target->traits & SLCD_TOUCH ? touch_event_size(*data) : 1;
	int err;

	if (reports->size < size)
		return 0;
	if (size == GLK_TOUCH_SIZE)
		err = slcd_touch_event(touch_action(*data), data[1], data[2], event);
	else if (target->traits & SLCD_TOUCH)
		err = slcd_reply_decode(size == 1 ? &region_event : &slider_event, data, size, event);
	else if (target->traits & SLCD_KEYPAD && key[0] >= 'A' && key[0] <= 'Y')
		err = slcd_reply_decode(&key_event, key, sizeof(key), event);
	else
		err = slcd_unknown_event(0, data, size, event);
	slcd_reports_drop(reports, 0, size);
	return err ? err : 1;
}

static void describe(struct slcd_target *target, const struct slcd_module *module)
{
	target->firmware = glk_firmware(module->info->version);
	target->traits = module->has_touch ? SLCD_TOUCH : SLCD_KEYPAD;
	if (strcmp(module->info->bus, "i2c") != 0)
		target->traits |= SLCD_SERIAL;
}

const struct slcd_family slcd_glk_family = {
	.tables = (const struct slcd_command *const[]){ slcd_glk_commands, NULL },
	.prefix = "\xfe",
	.max_size = SLCD_MAX_COMMAND,
	.describe = describe,
	.lockout = slcd_glk_lockout,
	.take_event = take_event,
};
