// SPDX-License-Identifier: GPL-2.0-only
/* Which native GLK commands need CAP_SYS_ADMIN. */
#include <linux/capability.h>
#include <linux/string.h>

#include "glk.h"

/* These get keys or touches into a reply. */
static const u8 glk_input[] = { GLK_POLL_KEY, GLK_SEND_KEYS, GLK_TOUCH_MODE, GLK_REGION_EVENTS };

static const u8 glk_uploads[] = {
	GLK_UPLOAD_FONT, GLK_UPLOAD_OTHER, GLK_UPLOAD_BITMAP, GLK_UPLOAD_ALL, GLK_XMODEM_UPLOAD_ALL,
	GLK_XMODEM_UPLOAD,
};

static bool glk_is_whole_bitmap(const u8 *data, size_t len)
{
	return len > GLK_BITMAP_HEAD &&
	       glk_is(data, len, GLK_DRAW_BITMAP, 4 + DIV_ROUND_UP(data[4] * data[5], 8));
}

/* A file's size and its bytes may be anything. */
static bool glk_is_part_of_upload(const u8 *data, size_t len)
{
	return glk_is_xmodem_block(data, len) ||
	       (len > 2 && data[0] == GLK_PREFIX &&
		memchr(glk_uploads, data[1], sizeof(glk_uploads)));
}

/* Judge the command that would start with these bytes, if a prefix came before them. */
static int glk_judge(struct glk *glk, const u8 *command, size_t len, bool trusted)
{
	/* Before 8.3 there are no scripts, and a move has another layout. */
	bool script = glk_may_store_script(command, len) &&
		      (command[0] != GLK_MOVE_FILE || glk->version >= GLK_VERSION_8_3);

	if ((glk_is_reserved(command[0]) || (script && !trusted)) && !capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (memchr(glk_input, command[0], sizeof(glk_input)) && smartlcd_input_is_private(glk->lcd))
		return -EBUSY;
	return 0;
}

static int glk_judge_all(struct glk *glk, const struct smartlcd_native *cmd)
{
	size_t i, len = cmd->args.data_size;
	int err = 0;

	for (i = 1; i < len && !err; i++)
		if (cmd->data[i - 1] == GLK_PREFIX)
			err = glk_judge(glk, cmd->data + i, len - i, cmd->trusted);
	return err;
}

/* Are these bytes let through on the word that the module will not take them for commands? */
static bool glk_is_payload(const struct smartlcd_native *cmd, bool claimed)
{
	if (claimed)
		return cmd->trusted && glk_is_part_of_upload(cmd->data, cmd->args.data_size);
	return glk_is_whole_bitmap(cmd->data, cmd->args.data_size);
}

int smartlcd_glk_validate(struct smartlcd *lcd, const struct smartlcd_native *cmd, u32 claims)
{
	int err = 0;

	if (!glk_is_payload(cmd, claims & SMARTLCD_CLAIM_LINK))
		err = glk_judge_all(to_glk(lcd), cmd);
	return err ? err : smartlcd_wire_validate(lcd, cmd, claims);
}

/*
 * What cannot be judged until the command's turn has come, since it depends on those before it.
 * An untrusted program may have left a command open, and forged the answer to a sync. That
 * command would swallow the head of a payload, and the rest would run.
 */
int smartlcd_glk_admit(struct glk *glk, const struct smartlcd_native *cmd, bool claimed)
{
	size_t len = cmd->args.data_size;
	int err = 0;

	if (claimed && !cmd->trusted && glk->ends_in_prefix)
		err = glk_judge(glk, cmd->data, len, false);
	else if (glk->unproven && cmd->data[0] == GLK_PREFIX && glk_is_payload(cmd, claimed) &&
		 (claimed || glk_judge_all(glk, cmd)))
		err = smartlcd_glk_prove_in_step(glk);
	if (err)
		return err;

	glk->ends_in_prefix = claimed && cmd->data[len - 1] == GLK_PREFIX;
	glk->unproven |= !cmd->trusted;
	return 0;
}
