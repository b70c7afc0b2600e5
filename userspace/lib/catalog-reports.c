// SPDX-License-Identifier: LGPL-2.1-or-later
/* From what a module sends unasked to events. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "catalog-table.h"
#include "crystalfontz-protocol.h"

#define CFA_CONTACT_SIZE	6

#define GLK_PRESS		1
#define GLK_RELEASE		2
#define GLK_DRAG		4
#define GLK_TOUCH_SIZE		3
#define GLK_SLIDER		83
#define GLK_SLIDER_SIZE		6

#define CONTACT	U8("finger"), CHOICE("action", "release=1 press drag=4", BITS(0, 3)), \
		U16("x"), U16("y")
#define ACTION	CHOICE("action", "press release")
#define BUTTON	GIVES(U8("id"), CHOICE("state", "up down toggled"))
#define EVENT(name, code, ...) COMMAND(name, code, NULL, __VA_ARGS__)

static const struct slcd_command packets[] = {
	EVENT("object-touch", "132", GIVES(U8("id"), SKIP(1), CONTACT)),
	EVENT("image-button", "133", BUTTON),
	EVENT("button", "134", BUTTON),
	EVENT("slider", "135", GIVES(U8("id"), S16("value"))),
	EVENT("number", "136", GIVES(U8("id"), S16("value"))),
	EVENT("checkbox", "137", GIVES(U8("id"), CHOICE("state", "none ticked crossed"))),
	EVENT("debug", "190", GIVES(TEXT("text", 0, 124))),
};

static const struct slcd_command
	overrun = EVENT("overrun", NULL),
	unknown = EVENT("report", NULL, GIVES(U8("code"), BYTES("data", 0, 128))),
	touch = EVENT("touch", NULL, GIVES(CONTACT)),
	cfa_key = EVENT("key", NULL, GIVES(CHOICE("key", "up down left right enter exit"), ACTION)),
	glk_key = EVENT("key", NULL, GIVES(ASCII("key", 1, 1), ACTION)),
	glk_slider = EVENT("slider", NULL, GIVES(SKIP(1), U8("id"), U16("x"), U16("y"))),
	glk_region = EVENT("region", NULL, GIVES(U8("code")));

int slcd_touch_event(enum slcd_touch action, uint16_t x, uint16_t y, struct smartlcd_reply **event)
{
	const uint8_t contact[] = { 0, action, x, x >> 8, y, y >> 8 };

	return slcd_reply_decode(&touch, contact, sizeof(contact), event);
}

static void drop(struct slcd_reports *reports, size_t start, size_t size)
{
	reports->size -= size;
	memmove(reports->data + start, reports->data + start + size, reports->size - start);
}

static int decode_unknown(uint8_t code, const uint8_t *data, size_t size,
			  struct smartlcd_reply **event)
{
	uint8_t whole[1 + sizeof(((struct slcd_reports *)0)->data)] = { code };

	memcpy(whole + 1, data, size);
	return slcd_reply_decode(&unknown, whole, 1 + size, event);
}

static int take_packet(struct slcd_reports *reports, struct smartlcd_reply **event)
{
	uint8_t *data = reports->data;
	int err = -EPROTO;

	reports->packet = false;
	if (reports->code == CFA_REPORT_KEY && reports->size && *data && *data <= 2 * CFA_KEYS) {
		const uint8_t key[] = { (*data - 1) % CFA_KEYS, (*data - 1) / CFA_KEYS };

		err = slcd_reply_decode(&cfa_key, key, sizeof(key), event);
	}
	if (reports->code == CFA_REPORT_TOUCH && reports->size > CFA_CONTACT_SIZE && *data) {
		err = slcd_reply_decode(&touch, data + 1, CFA_CONTACT_SIZE, event);
		drop(reports, 1, CFA_CONTACT_SIZE);
		reports->packet = --*data && reports->size > CFA_CONTACT_SIZE;
	}
	for (size_t i = 0; i < ARRAY_SIZE(packets); i++)
		if (strtoul(packets[i].code, NULL, 10) == reports->code)
			err = slcd_reply_decode(&packets[i], data, reports->size, event);
	if (err == -EPROTO)
		err = decode_unknown(reports->code, data, reports->size, event);
	if (!reports->packet)
		reports->size = 0;
	return err ? err : 1;
}

static size_t glt_event_size(uint8_t first)
{
	if (first == GLK_PRESS || first == GLK_RELEASE || first == GLK_DRAG)
		return GLK_TOUCH_SIZE;
	return first == GLK_SLIDER ? GLK_SLIDER_SIZE : 1;
}

/* A GLK has no packets, so an event may arrive in pieces. */
static int take_bytes(struct slcd_reports *reports, const struct slcd_target *target,
		      struct smartlcd_reply **event)
{
	const uint8_t *data = reports->data;
	const uint8_t key[] = { *data & ~('a' - 'A'), *data >= 'a' };
	size_t size = target->traits & SLCD_TOUCH ? glt_event_size(*data) : 1;
	int err;

	if (reports->size < size)
		return 0;
	if (size == GLK_TOUCH_SIZE)
		err = slcd_touch_event(*data == GLK_PRESS ? SLCD_TOUCH_PRESS :
				       *data == GLK_RELEASE ? SLCD_TOUCH_RELEASE : SLCD_TOUCH_DRAG,
				       data[1], data[2], event);
	else if (target->traits & SLCD_TOUCH)
		err = slcd_reply_decode(size == 1 ? &glk_region : &glk_slider, data, size, event);
	else if (target->traits & SLCD_KEYPAD && key[0] >= 'A' && key[0] <= 'Y')
		err = slcd_reply_decode(&glk_key, key, sizeof(key), event);
	else
		err = decode_unknown(0, data, size, event);
	drop(reports, 0, size);
	return err ? err : 1;
}

void slcd_reports_add(struct slcd_reports *reports, const struct smartlcd_report *report)
{
	size_t size = MIN(report->length, sizeof(report->data));

	reports->overrun = report->flags & SMARTLCD_REPORT_OVERRUN;
	reports->code = report->code;
	reports->packet = report->code;
	if (reports->packet || reports->overrun)
		reports->size = 0;
	memcpy(reports->data + reports->size, report->data, size);
	reports->size += size;
}

int slcd_reports_take(struct slcd_reports *reports, const struct slcd_target *target,
		      struct smartlcd_reply **event)
{
	if (reports->overrun) {
		reports->overrun = false;
		return slcd_reply_decode(&overrun, reports->data, 0, event) ?: 1;
	}
	return reports->packet ? take_packet(reports, event) : take_bytes(reports, target, event);
}
