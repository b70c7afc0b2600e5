// SPDX-License-Identifier: GPL-2.0-only
/*
 * Drawing the start screen again after the probe. A GLK prints whatever is no command,
 * so a guess at its baud rate, or the byte that ends a cut command, leaves marks on it.
 */
#include <smartlcd/compat.h>

#include "glk.h"

#define GLK_START_SCREEN	1
#define GLK_TYPE_BITMAP		1
#define GLK_ID_BITS		12
#define GLK_MAX_ENTRIES		1024
/* An entry is a page, which is 0 if it is unused, then the type over the ID, and the size. */
#define GLK_ENTRY_SIZE		8
#define GLK_START_SCREEN_KEY	(GLK_TYPE_BITMAP << GLK_ID_BITS | GLK_START_SCREEN)

/* Returns whether the directory has it, or a negative errno. */
static int glk_find_start_screen(struct glk *glk)
{
	u8 head[2], entry[GLK_ENTRY_SIZE];
	unsigned int left;
	bool found = false;
	int err;

	err = smartlcd_glk_silence(glk);
	if (!err)
		err = glk_put(glk, GLK_DIRECTORY);
	if (!err)
		err = smartlcd_wire_read(&glk->wire, head, sizeof(head), GLK_TIMEOUT_MS);
	if (err)
		return err;

	left = get_unaligned_le16(head);
	if (left > GLK_MAX_ENTRIES)
		return -EPROTO;

	for (; left; left--) {
		err = smartlcd_wire_read(&glk->wire, entry, sizeof(entry), GLK_TIMEOUT_MS);
		if (err)
			return err;
		found |= get_unaligned_le16(entry) &&
			 get_unaligned_le16(entry + 2) == GLK_START_SCREEN_KEY;
	}
	return found;
}

/*
 * Before firmware 8.1 the directory's layout is uncertain. On I2C, old units cut long replies
 * short, and there is no rate to guess. Both keep the one mark.
 */
void smartlcd_glk_mend_splash(struct glk *glk)
{
	int found, err;

	if (glk->version < GLK_VERSION_8_1 || glk_is_clocked(glk) ||
	    smartlcd_link_begin(glk->lcd, SMARTLCD_CONTROL))
		return;

	found = glk_find_start_screen(glk);
	err = found < 0 ? found : smartlcd_glk_unsilence(glk);
	if (!err && found)
		err = glk_put(glk, GLK_CLEAR, GLK_PREFIX, GLK_STORED_BITMAP,
			      GLK_START_SCREEN, 0, 0, 0);
	smartlcd_glk_conclude(glk, err);
	smartlcd_link_end(glk->lcd);
}
