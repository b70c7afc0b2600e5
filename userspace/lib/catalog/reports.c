// SPDX-License-Identifier: LGPL-2.1-or-later
/* From what a module sends unasked to events. */
#include <string.h>
#include <sys/param.h>

#include "table.h"

const struct slcd_command slcd_touch = EVENT("touch", NULL, GIVES(CONTACT));

static const struct slcd_command
	overrun = EVENT("overrun", NULL),
	unknown = EVENT("report", NULL, GIVES(U8("code"), BYTES("data", 0, 128)));

int slcd_touch_event(enum slcd_touch action, uint16_t x, uint16_t y, struct smartlcd_reply **event)
{
	const uint8_t contact[] = { 0, action, x, x >> 8, y, y >> 8 };

	return slcd_reply_decode(&slcd_touch, contact, sizeof(contact), event);
}

int slcd_unknown_event(uint8_t code, const uint8_t *data, size_t size, struct smartlcd_reply **event)
{
	uint8_t whole[1 + sizeof(((struct slcd_reports *)0)->data)] = { code };

	memcpy(whole + 1, data, size);
	return slcd_reply_decode(&unknown, whole, 1 + size, event);
}

void slcd_reports_drop(struct slcd_reports *reports, size_t start, size_t size)
{
	reports->size -= size;
	memmove(reports->data + start, reports->data + start + size, reports->size - start);
}

int slcd_reports_take_byte(struct slcd_reports *reports, struct smartlcd_reply **event)
{
	int err;

	if (!reports->size)
		return 0;
	err = slcd_unknown_event(0, reports->data, 1, event);
	slcd_reports_drop(reports, 0, 1);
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
	if (target->family->take_event)
		return target->family->take_event(reports, target, event);
	return slcd_reports_take_byte(reports, event);
}
