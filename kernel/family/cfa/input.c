// SPDX-License-Identifier: GPL-2.0-only
/* The reports of a Crystalfontz module: keys and touches. */
#include <linux/input-event-codes.h>

#include <smartlcd/compat.h>

#include "cfa.h"

#define CFA_TOUCH_SIZE		6
#define CFA_TOUCH_RELEASED	BIT(0)
#define CFA_MAX_TOUCHES		((CFA_MAX_DATA - 1) / CFA_TOUCH_SIZE)

/* In the order of the reports: 1 to 6 are presses, 7 to 12 releases. */
static const u16 cfa_keymap[CFA_KEYS] = {
	KEY_UP, KEY_DOWN, KEY_LEFT, KEY_RIGHT, KEY_ENTER, KEY_ESC
};

/* The masks have another order. */
static const u8 cfa_key_bits[CFA_KEYS] = { 0, 5, 3, 4, 1, 2 };

static void cfa_report_touch(struct smartlcd *lcd, const struct cfa_packet *packet)
{
	struct smartlcd_contact contacts[CFA_MAX_TOUCHES];
	unsigned int i;

	if (!packet->len || packet->len != 1 + packet->data[0] * CFA_TOUCH_SIZE)
		return;

	for (i = 0; i < packet->data[0]; i++) {
		const u8 *point = packet->data + 1 + i * CFA_TOUCH_SIZE;

		contacts[i].id = point[0];
		contacts[i].down = !(point[1] & CFA_TOUCH_RELEASED);
		contacts[i].x = get_unaligned_le16(point + 2);
		contacts[i].y = get_unaligned_le16(point + 4);
	}
	smartlcd_report_touch(lcd, contacts, i);
}

void smartlcd_cfa_report(struct cfa *cfa, const struct cfa_packet *packet)
{
	struct smartlcd *lcd = cfa->lcd;

	if (!(packet->type == CFA_REPORT_KEY && smartlcd_keys_are_grabbed(lcd)) &&
	    !(packet->type == CFA_REPORT_TOUCH && smartlcd_touch_is_grabbed(lcd)))
		smartlcd_report_native(lcd, packet->type, packet->data, packet->len);

	if (packet->type == CFA_REPORT_TOUCH)
		cfa_report_touch(lcd, packet);
	else if (packet->type == CFA_REPORT_KEY && packet->len == 1 && packet->data[0] &&
		 packet->data[0] <= 2 * CFA_KEYS)
		smartlcd_report_key(lcd, (packet->data[0] - 1) % CFA_KEYS,
				    packet->data[0] <= CFA_KEYS);
}

static int cfa_read_keys(struct smartlcd *lcd, unsigned long *down)
{
	unsigned int key;
	u8 state[3];
	int err;

	err = cfa_get(lcd, CFA_KEY_STATE, state, sizeof(state));
	for (key = 0; !err && key < CFA_KEYS; key++)
		__assign_bit(key, down, state[0] & BIT(cfa_key_bits[key]));
	return err;
}

const struct smartlcd_keypad_ops smartlcd_cfa_keypad_ops = {
	.count = CFA_KEYS,
	.keymap = cfa_keymap,
	.read = cfa_read_keys,
};
