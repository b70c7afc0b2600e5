// SPDX-License-Identifier: GPL-2.0-only
/*
 * Sending a program's command although a lost byte could make a harmful one of it.
 *
 * A circle at x = 152 can be said in no other way, and without its second byte it saves the
 * brightness. So the module's data lock forbids that for as long as the command takes.
 */
#include "glk.h"

/* Until power-off, lift the locks that stop commands, and keep the others of which we know. */
int smartlcd_glk_set_locks(struct glk *glk)
{
	return glk_put_as_is(glk, GLK_LOCK, GLK_LOCK_KEY_1, GLK_LOCK_KEY_2,
			     (glk->locks & ~GLK_LOCKS_OUT) | glk->fence);
}

/* If the level is lost, a zero stands in for it, and the next command keeps its prefix. */
static int glk_set_locks_before_more(struct glk *glk)
{
	return smartlcd_glk_set_locks(glk) ?: smartlcd_glk_send_as_is(glk, (const u8[]){ 0 }, 1);
}

int smartlcd_glk_lift_fence(struct glk *glk)
{
	u8 fence = glk->fence;
	int err;

	if (!fence)
		return 0;

	/* What was fenced in may have turned Remember on, which the lock did not let it save. */
	glk->may_remember |= fence & GLK_LOCK_SETTINGS;
	err = smartlcd_glk_sync(glk, GLK_TIMEOUT_MS);
	if (!err)
		err = smartlcd_glk_stop_saving(glk);

	/* Twice, since nothing tells that it has arrived. */
	glk->fence = 0;
	if (!err)
		err = glk_set_locks_before_more(glk);
	if (!err)
		err = smartlcd_glk_set_locks(glk);
	if (!err)
		err = smartlcd_glk_sync(glk, GLK_TIMEOUT_MS);
	if (err)
		glk->fence = fence;
	return err;
}

static int glk_raise_fence(struct glk *glk, u8 fence)
{
	int err = 0;

	if (!(fence & ~glk->fence))
		return 0;

	/* An earlier command that has lost a byte must not swallow the lock. */
	if (glk->unsynced)
		err = smartlcd_glk_sync(glk, GLK_TIMEOUT_MS);
	if (!err)
		err = smartlcd_glk_stop_saving(glk);
	if (err)
		return err;

	glk->fence |= fence;
	return glk_set_locks_before_more(glk);
}

/**
 * smartlcd_glk_fence() - prepare for a program's command
 * @glk: the module
 * @data: the command
 * @len: its length
 * @claimed: the program has the link. Then only its commands for files are recognised.
 *
 * Return: -EILSEQ if no lock would stop the harm, or it would stop the command too.
 */
int smartlcd_glk_fence(struct glk *glk, const u8 *data, size_t len, bool claimed)
{
	u8 needs = smartlcd_glk_effects(data, len), risks = smartlcd_glk_risks(data, len);
	u8 forbidden = GLK_UNLOCKABLE | (needs & GLK_SAVES);
	int err = 0;

	if (claimed && !(needs & GLK_LOCK_FILES))
		return 0;

	if (needs & GLK_LOCK_ADDRESS)
		forbidden |= GLK_LOCK_SETTINGS;
	if (smartlcd_glk_is_to_be_remembered(glk, data, len))
		forbidden |= GLK_LOCK_SETTINGS | GLK_REMEMBERED;
	if (risks & forbidden)
		return -EILSEQ;

	if (!claimed)
		err = smartlcd_glk_lift_fence(glk);
	if (!err && (risks & GLK_REMEMBERED))
		err = smartlcd_glk_stop_saving(glk);
	if (err)
		return err;
	return glk_raise_fence(glk, risks & GLK_SAVES);
}
