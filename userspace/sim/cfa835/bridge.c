// SPDX-License-Identifier: GPL-2.0-only
/* Command 36: raw bytes through another interface, whose far end is the control socket. */
#include <string.h>

#include "cfa835/cfa835.h"

#define LONGEST_WAIT 50

enum { CLEAR_BEFORE = BIT(0), CLEAR_AFTER = BIT(1) };
enum { OVERFLOW = BIT(0), MORE = BIT(1) };

static void take(uint8_t *buffer, size_t *len, size_t count)
{
	*len -= count;
	memmove(buffer, buffer + count, *len);
}

/* Returns whether old bytes had to go. */
static bool add(uint8_t *buffer, size_t *len, const uint8_t *data, size_t count)
{
	bool overflow = *len + count > CFA835_BRIDGE_BUFFER;

	if (overflow)
		take(buffer, len, *len + count - CFA835_BRIDGE_BUFFER);
	memcpy(buffer + *len, data, count);
	*len += count;
	return overflow;
}

static int bridge(struct cf *cf, const uint8_t *data, int len)
{
	struct cfa835_bridge *b;
	size_t count;

	if (cf_outside(cf, "the interface", data[0], 0, SIM_BUSES - 1) ||
	    cf_outside(cf, "the timeout", data[1], 0, LONGEST_WAIT) ||
	    cf_outside(cf, "the clearing option", data[2], 0, CLEAR_BEFORE | CLEAR_AFTER) ||
	    cf_outside(cf, "the count", data[3], 0, CF_MAX_DATA - 2))
		return CF_E_ARGUMENT;
	if (!(cf->now.interfaces[data[0]][0] & CF_ENABLED))
		return CF_E_DISABLED;
	if (cf->now.interfaces[data[0]][0] & CF_INTERPRETER)
		return CF_E_IN_USE;
	b = &to_cfa835(cf)->bridges[data[0]];
	if (data[2] & CLEAR_BEFORE)
		b->received_len = 0;
	add(b->sent, &b->sent_len, data + 4, len - 4);
	count = MIN(data[3], b->received_len);
	cf_put(cf, data[0]);
	cf_put(cf, (b->overflow ? OVERFLOW : 0) | (b->received_len > count ? MORE : 0));
	cf_put_bytes(cf, b->received, count);
	take(b->received, &b->received_len, data[2] & CLEAR_AFTER ? b->received_len : count);
	b->overflow = false;
	return CF_OK;
}

const struct cf_command cfa835_bridge_commands[] = {
	{ CF_BRIDGE, CF_NO_SUB, 4, CF_MAX_DATA, bridge },
	{}
};

static void do_bridge(void *owner, struct sim_request *req)
{
	struct cfa835 *m = owner;
	enum sim_bus bus = sim_arg_choice(req, 0, "serial|usb|spi|i2c");
	struct cfa835_bridge *b = &m->bridges[bus];
	uint8_t data[CFA835_BRIDGE_BUFFER];
	size_t len = sim_arg_hex(req, 1, data, sizeof(data));

	if (req->failed)
		return;
	b->overflow |= add(b->received, &b->received_len, data, len) && bus != SIM_USB;
	json_hex(req->reply, "sent", b->sent, b->sent_len);
	b->sent_len = 0;
}

const struct sim_control cfa835_bridge_controls[] = {
	{ "bridge", "serial|usb|spi|i2c [HEX]", 1, 2, do_bridge },
	{}
};
