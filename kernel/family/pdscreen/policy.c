// SPDX-License-Identifier: GPL-2.0-only
/* Which native PD.Screen commands need CAP_SYS_ADMIN. */
#include <linux/capability.h>
#include <linux/string.h>

#include <smartlcd/compat.h>

#include "pdscreen.h"

/* They restart the board, erase flash, replace the firmware, or set the host's clock. */
static const char * const pd_reserved[] = {
	"cpu_reset;", "tstfl_start;", "clrsects;", "wrflusr;", "fwupd_prepare;", "fwupd_wrblock;",
	"fwupd_exec;", "set_time;", "set_rtcram;",
};

#define PD_PICTURE_PART		"show_pic_up;"
/* The name, an address and a length. */
#define PD_PICTURE_HEAD		(sizeof(PD_PICTURE_PART) - 1 + 6)

#define PD_WRITE_SECTOR		"wrsect;"
/* The sector before it is the one of wrflusr. */
#define PD_MEDIA_START		0x1000

/* A file's bytes may be anything. The guard sees to it that they hold no harmful name. */
static bool pd_is_part_of_file(const u8 *data, size_t len)
{
	return pd_starts_with(data, len, PD_WRITE_SECTOR) ||
	       (pd_starts_with(data, len, PD_PICTURE_PART) && len >= PD_PICTURE_HEAD &&
		len == PD_PICTURE_HEAD + get_unaligned_le16(data + PD_PICTURE_HEAD - 2));
}

/* Do these bytes hold @name, or start with the end of it? */
static bool pd_completes(const u8 *data, size_t len, const char *name)
{
	size_t at;

	for (at = 1; name[at]; at++)
		if (pd_starts_with(data, len, name + at))
			return true;
	for (at = 0; at < len; at++)
		if (pd_starts_with(data + at, len - at, name))
			return true;
	return false;
}

/* The address comes first, or after a CRC if the board expects one. */
static bool pd_may_write_user_sector(const u8 *data, size_t len)
{
	const u8 *words = data + strlen(PD_WRITE_SECTOR);

	if (!pd_starts_with(data, len, PD_WRITE_SECTOR))
		return !pd_is_part_of_file(data, len) &&
		       (pd_completes(data, len, PD_WRITE_SECTOR) ||
			pd_completes(data, len, "wrrsect;"));
	return len < strlen(PD_WRITE_SECTOR) + 2 * sizeof(u32) ||
	       get_unaligned_le32(words) < PD_MEDIA_START ||
	       get_unaligned_le32(words + sizeof(u32)) < PD_MEDIA_START;
}

static bool pd_is_reserved(const u8 *data, size_t len, bool trusted)
{
	unsigned int i;

	if (!trusted && pd_may_write_user_sector(data, len))
		return true;
	if (pd_is_part_of_file(data, len))
		return false;
	for (i = 0; i < ARRAY_SIZE(pd_reserved); i++)
		if (pd_completes(data, len, pd_reserved[i]))
			return true;
	return false;
}

static bool pd_reads_touch(const u8 *data, size_t len)
{
	return !pd_is_part_of_file(data, len) &&
	       (pd_completes(data, len, "get_touch;") || pd_completes(data, len, "touch_capton;"));
}

int smartlcd_pd_validate(struct smartlcd *lcd, const struct smartlcd_native *cmd, u32 claims)
{
	if (pd_is_reserved(cmd->data, cmd->args.data_size, cmd->trusted) && !capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (pd_reads_touch(cmd->data, cmd->args.data_size) && smartlcd_input_is_private(lcd))
		return -EBUSY;
	return smartlcd_wire_validate(lcd, cmd, claims);
}
