// SPDX-License-Identifier: GPL-2.0-only
/* Taking the screen over and handing it back, and the use that is made of its cursor. */
#include "cfa.h"

#define CFA_CURSOR_HIDDEN	0

static bool cfa_has_canary(const struct smartlcd *lcd)
{
	return !lcd->port.reliable && !(READ_ONCE(lcd->claims) & SMARTLCD_CLAIM_SCREEN);
}

/*
 * Nothing announces a restart except on USB. The text cursor, which is hidden, is
 * put where it was not found, so that a restart moves it.
 */
int smartlcd_cfa_set_canary(struct smartlcd *lcd)
{
	struct cfa *cfa = to_cfa(lcd);
	u8 cursor[2];
	int err;

	if (!cfa_has_canary(lcd))
		return 0;

	err = cfa_get(lcd, CFA_CURSOR_POSITION, cursor, sizeof(cursor));
	if (err || (cfa->canary && cursor[0] == cfa->canary))
		return err;

	WRITE_ONCE(cfa->canary, cursor[0] == CFA_TEXT_COLUMNS - 1 ? 1 : CFA_TEXT_COLUMNS - 1);
	return cfa_set(lcd, CFA_CURSOR_POSITION, cfa->canary, 0);
}

/* -ESTALE if the module has restarted since the last restore. */
int smartlcd_cfa_check_canary(struct smartlcd *lcd)
{
	u8 cursor[2];
	int err;

	if (!cfa_has_canary(lcd))
		return 0;
	err = cfa_get(lcd, CFA_CURSOR_POSITION, cursor, sizeof(cursor));
	if (err)
		return err;
	return cursor[0] == READ_ONCE(to_cfa(lcd)->canary) ? 0 : -ESTALE;
}

/* From here on nothing is seen until a flush. Clearing is what stops a video. */
void smartlcd_cfa_take_over_screen(struct cfa_pipe *pipe, bool clear)
{
	cfa_pipe_put(pipe, CFA_GRAPHICS, CFA_GRAPHICS_OPTIONS, CFA_GRAPHICS_MANUAL);
	cfa_pipe_put(pipe, CFA_CURSOR_STYLE, CFA_CURSOR_HIDDEN);
	if (clear)
		smartlcd_cfa_pipe_clear(pipe);
}

/*
 * Clearing sends the cursor home. So look for a restart first, and put the cursor
 * back afterwards.
 */
void smartlcd_cfa_pipe_clear(struct cfa_pipe *pipe)
{
	u8 canary = READ_ONCE(pipe->cfa->canary);
	enum smartlcd_priority priority = pipe->priority;
	struct smartlcd *lcd = pipe->cfa->lcd;

	if (canary && !smartlcd_cfa_pipe_drain(pipe) && smartlcd_cfa_check_canary(lcd) == -ESTALE)
		smartlcd_link_restore(lcd);

	smartlcd_cfa_pipe_send(pipe, &(const struct cfa_request){ .command = CFA_CLEAR });
	/* At this priority the pipe keeps its turn, so no check can find the cursor at home. */
	pipe->priority = SMARTLCD_CONTROL;
	if (canary)
		cfa_pipe_put(pipe, CFA_CURSOR_POSITION, canary, 0);
	pipe->priority = priority;
}

/* Other programs expect what they draw to appear at once. */
int smartlcd_cfa_hand_over_screen(struct smartlcd *lcd, bool clear)
{
	int err = 0;

	if (clear)
		err = cfa_get(lcd, CFA_CLEAR, NULL, 0);
	if (err)
		return err;
	return cfa_set(lcd, CFA_GRAPHICS, CFA_GRAPHICS_OPTIONS, 0);
}
