// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeping a lost byte from turning a PD.Screen's data into a command.
 *
 * A board that has lost a byte of a name or a length takes the rest for commands. So no
 * argument may hold the name of a harmful one, and data that do are cut inside that name.
 */
#include <linux/string.h>

#include <smartlcd/compat.h>

#include "pdscreen.h"

/* What saves, erases, restarts or switches power, and what lets damaged writes through. */
static const char * const pd_harmful[] = {
	"clrsects", "cpu_reset", "fwupd_exec", "fwupd_prepare", "fwupd_validate", "fwupd_wrblock",
	"prnt_pwroff", "prnt_pwron", "prnt_reset", "screen_off", "screen_on", "set_rtcram",
	"set_time", "tft_off", "tft_on", "tstfl_start", "use_crc", "wrflusr", "wrrsect", "wrsect",
};

/*
 * Commands that carry an address, a length and data, and so can be cut. After a loss, the
 * first byte of the data ends the length. With no more than @most bytes, that makes it 0
 * or too long, and nothing is saved at a wrong address.
 */
static const struct pd_block {
	const char *name;
	size_t address_size, length_size, most;
} pd_blocks[] = {
	{ "show_pic_up", 4, 2, WIRE_MAX_TRANSFER },
	{ "wrflusr", 2, 2, 128 },
	{ "fwupd_wrblock", 4, 4, 128 },
	{ "set_rtcram", 1, 1, 1 },
};

/* Returns how many of these bytes come before the semicolon of a harmful name, or @len. */
static size_t pd_safe_length(const u8 *data, size_t len)
{
	size_t at, i;

	for (at = 0; at < len; at++) {
		for (i = 0; data[at] == ';' && i < ARRAY_SIZE(pd_harmful); i++) {
			size_t size = strlen(pd_harmful[i]);

			if (at >= size && !memcmp(data + at - size, pd_harmful[i], size))
				return at;
		}
	}
	return len;
}

static u32 pd_get_number(const u8 *bytes, size_t size)
{
	u32 number = 0;

	while (size--)
		number = number << 8 | bytes[size];
	return number;
}

/* The answer to the last piece is left for the caller. */
static int pd_send_block(struct pd *pd, const struct pd_block *block, u32 address, const u8 *data,
			 size_t len)
{
	u8 range[2 * sizeof(u32)];
	int err;

	for (;;) {
		size_t count = pd_safe_length(data, min(len, block->most));

		put_unaligned_le32(address, range);
		put_unaligned_le32(count, range + block->address_size);
		err = smartlcd_pd_send(pd, block->name, range,
				       block->address_size + block->length_size, data, count);
		if (err || count == len)
			return err;

		err = smartlcd_pd_expect_ok(pd);
		if (err)
			return err;
		address += count;
		data += count;
		len -= count;
	}
}

/* Send a part of a picture's file, and leave the answer for the caller. */
int smartlcd_pd_send_picture(struct pd *pd, u32 offset, const u8 *data, size_t len)
{
	return pd_send_block(pd, &pd_blocks[0], offset, data, len);
}

/* Send a program's command, unless it is too risky. One that @may_be_cut has no CRC. */
int smartlcd_pd_send_guarded(struct pd *pd, const u8 *data, size_t len, bool may_be_cut)
{
	const u8 *semicolon = memchr(data, ';', len);
	const u8 *args = semicolon ? semicolon + 1 : data + len;
	size_t name_len = args - data - 1, args_len = data + len - args;
	const struct pd_block *block;

	for (block = pd_blocks; may_be_cut && block < pd_blocks + ARRAY_SIZE(pd_blocks); block++) {
		size_t head = block->address_size + block->length_size;
		const u8 *length = args + block->address_size;

		if (name_len == strlen(block->name) && !memcmp(data, block->name, name_len) &&
		    args_len > head &&
		    args_len - head == pd_get_number(length, block->length_size))
			return pd_send_block(pd, block, pd_get_number(args, block->address_size),
					     args + head, args_len - head);
	}

	if (pd_safe_length(args, args_len) < args_len)
		return -EILSEQ;
	return smartlcd_wire_write(&pd->wire, data, len);
}
