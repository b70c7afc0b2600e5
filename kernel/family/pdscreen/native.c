// SPDX-License-Identifier: GPL-2.0-only
/* PD.Screen commands from the character device. */
#include <smartlcd/compat.h>

#include "pdscreen.h"

/* Its name, a layer and a place. */
#define PD_SHOW_PIC_LEN	14

static int pd_native_open(struct smartlcd *lcd, bool replies)
{
	to_pd(lcd)->showing = false;
	to_pd(lcd)->crc_changed = false;
	smartlcd_wire_discard(&to_pd(lcd)->wire);
	return 0;
}

/* Nothing is sent behind a show_pic until the board can hear again. */
static int pd_native_finish_show(struct pd *pd)
{
	if (!pd->showing)
		return 0;

	pd->showing = false;
	return smartlcd_pd_await_show(pd);
}

static int pd_native_send(struct smartlcd *lcd, const struct smartlcd_native *cmd, bool claimed)
{
	size_t len = cmd->args.data_size;
	const u8 *data = cmd->data;
	struct pd *pd = to_pd(lcd);
	int err;

	err = pd_native_finish_show(pd);
	if (err)
		return err;

	pd->showing = !claimed && len == PD_SHOW_PIC_LEN && pd_starts_with(data, len, "show_pic;");
	pd->crc_changed |= pd_starts_with(data, len, "use_crc;");
	return smartlcd_pd_send_guarded(pd, data, len, !claimed && !pd->crc_changed);
}

static int pd_native_read(struct smartlcd *lcd, const struct smartlcd_native *cmd,
			  unsigned int timeout_ms)
{
	static const char * const raw[] = {
		"rd", "read_ram", "fwupd_rdblock", "qr_check", "qr_print", "prnt_q"
	};
	bool is_raw = !cmd->args.data_size;
	struct pd *pd = to_pd(lcd);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(raw); i++)
		is_raw |= pd_starts_with(cmd->data, cmd->args.data_size, raw[i]);
	pd->showing = false;
	if (is_raw)
		return -ENOMSG;
	return smartlcd_pd_read(pd, cmd->reply, cmd->args.reply_size, timeout_ms);
}

static int pd_native_prove_idle(struct smartlcd *lcd)
{
	u8 reply[5];
	int err;

	/* The answer is known, so a late reply cannot pass for it. */
	err = smartlcd_pd_query(to_pd(lcd), "screen_info", reply, sizeof(reply));
	if (err == -EPROTO || (!err && (get_unaligned_le16(reply + 1) != lcd->info.width ||
					get_unaligned_le16(reply + 3) != lcd->info.height)))
		return -ETIMEDOUT;
	return err;
}

static int pd_native_close(struct smartlcd *lcd, unsigned int timeout_ms)
{
	struct pd *pd = to_pd(lcd);
	int err;

	if (pd->showing)
		err = pd_native_finish_show(pd);
	else
		err = smartlcd_pd_settle(pd, timeout_ms);
	if (!err && pd->crc_changed)
		err = pd_put(pd, "use_crc", 0);
	return err;
}

const struct wire_ops smartlcd_pd_wire_ops = {
	.open = pd_native_open,
	.send = pd_native_send,
	.read = pd_native_read,
	.prove_idle = pd_native_prove_idle,
	.close = pd_native_close,
};
