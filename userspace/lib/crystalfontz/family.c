// SPDX-License-Identifier: LGPL-2.1-or-later
/* The Crystalfontz models, and the events in their report packets. */
#include <stdlib.h>
#include <string.h>

#include "commands.h"
#include "protocol.h"

#define CFA_CONTACT_SIZE	6

#define BUTTON	GIVES(U8("id"), CHOICE("state", "up down toggled"))

static const struct slcd_command packets[] = {
	EVENT("object-touch", "132", GIVES(U8("id"), SKIP(1), CONTACT)),
	EVENT("image-button", "133", BUTTON),
	EVENT("button", "134", BUTTON),
	EVENT("slider", "135", GIVES(U8("id"), S16("value"))),
	EVENT("number", "136", GIVES(U8("id"), S16("value"))),
	EVENT("checkbox", "137", GIVES(U8("id"), CHOICE("state", "none ticked crossed"))),
	EVENT("debug", "190", GIVES(TEXT("text", 0, 124))),
};

static const struct slcd_command key_event =
	EVENT("key", NULL, GIVES(CHOICE("key", "up down left right enter exit"), KEY_ACTION));

/* A touch report has an event for each finger, so it can outlast one call. */
static int take_event(struct slcd_reports *reports, const struct slcd_target *target,
		      struct smartlcd_reply **event)
{
	uint8_t *data = reports->data;
	int err = -EPROTO;

	(void)target;
	if (!reports->packet)
		return slcd_reports_take_byte(reports, event);

	reports->packet = false;
	if (reports->code == CFA_REPORT_KEY && reports->size && *data && *data <= 2 * CFA_KEYS) {
		const uint8_t key[] = { (*data - 1) % CFA_KEYS, (*data - 1) / CFA_KEYS };

		err = slcd_reply_decode(&key_event, key, sizeof(key), event);
	}
	if (reports->code == CFA_REPORT_TOUCH && reports->size > CFA_CONTACT_SIZE && *data) {
		err = slcd_reply_decode(&slcd_touch, data + 1, CFA_CONTACT_SIZE, event);
		slcd_reports_drop(reports, 1, CFA_CONTACT_SIZE);
		reports->packet = --*data && reports->size > CFA_CONTACT_SIZE;
	}
	for (size_t i = 0; i < ARRAY_SIZE(packets); i++)
		if (strtoul(packets[i].code, NULL, 10) == reports->code)
			err = slcd_reply_decode(&packets[i], data, reports->size, event);
	if (err == -EPROTO)
		err = slcd_unknown_event(reports->code, data, reports->size, event);
	if (!reports->packet)
		reports->size = 0;
	return err ? err : 1;
}

static void describe(struct slcd_target *target, const struct slcd_module *module)
{
	if (strstr(module->quirks, "fan-response-bit3"))
		target->traits ^= SLCD_FAN_BIT3 | SLCD_FAN_BIT4;
}

const struct slcd_family slcd_crystalfontz_family = {
	.tables = (const struct slcd_command *const[]){
		slcd_crystalfontz_commands, slcd_cfa835_commands, slcd_cfa039a0_commands, NULL
	},
	.prefix = "",
	/* The command number and the payload. */
	.max_size = 1 + 124,
	.packets = true,
	.describe = describe,
	.lockout = slcd_crystalfontz_lockout,
	.take_event = take_event,
};
