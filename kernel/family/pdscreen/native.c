// SPDX-License-Identifier: GPL-2.0-only
/* PD.Screen commands from the character device. */
#include <linux/string.h>

#include "pdscreen.h"

static bool pd_starts_with(const u8 *data, size_t len, const char *name)
{
	return len >= strlen(name) && !memcmp(data, name, strlen(name));
}

static int pd_native_open(struct smartlcd *lcd, bool replies)
{
	smartlcd_wire_discard(&to_pd(lcd)->wire);
	return 0;
}

static int pd_native_send(struct smartlcd *lcd, const u8 *data, size_t len, bool claimed)
{
	struct pd *pd = to_pd(lcd);

	pd->crc_changed |= pd_starts_with(data, len, "use_crc;");
	return smartlcd_wire_write(&pd->wire, data, len);
}

/* An I2C read is repeated until the reply is there, unless it may start with any byte. */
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
	if (is_raw)
		return smartlcd_wire_read(&pd->wire, cmd->reply, cmd->args.reply_size, timeout_ms);
	return smartlcd_pd_read(pd, cmd->reply, cmd->args.reply_size, timeout_ms);
}

static int pd_native_close(struct smartlcd *lcd, unsigned int timeout_ms)
{
	struct pd *pd = to_pd(lcd);
	int err;

	err = smartlcd_pd_settle(pd, timeout_ms);
	if (!err && pd->crc_changed)
		err = pd_put(pd, "use_crc", 0);
	pd->crc_changed = false;
	return err;
}

const struct wire_ops smartlcd_pd_wire_ops = {
	.open = pd_native_open,
	.send = pd_native_send,
	.read = pd_native_read,
	.close = pd_native_close,
};
