/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Actions as letters. U, D, L and R are the arrows, A accepts, C cancels, E erases, S shifts
 * and O is another key. P picks the digit that follows, and \ types the character that follows.
 * All else is typed.
 */
#ifndef DIALOG_SCRIPT_H
#define DIALOG_SCRIPT_H

#include "ctl/dialog/dialog.h"

/* Take the next action from *@script. */
struct dialog_action script_next(const char **script);

#endif
