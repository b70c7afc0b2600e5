// SPDX-License-Identifier: GPL-2.0-only
/* Actions as letters. */
#include "dialog-script.h"

struct dialog_action script_next(const char **script)
{
	static const enum dialog_verb verbs[UINT8_MAX + 1] = {
		['U'] = VERB_UP, ['D'] = VERB_DOWN, ['L'] = VERB_LEFT, ['R'] = VERB_RIGHT,
		['A'] = VERB_ACCEPT, ['C'] = VERB_CANCEL, ['E'] = VERB_ERASE, ['S'] = VERB_SHIFT,
		['O'] = VERB_OTHER,
	};
	unsigned char letter = *(*script)++;

	if (letter == 'P')
		return (struct dialog_action){ VERB_PICK, *(*script)++ - '0' };
	if (letter == '\\')
		return (struct dialog_action){ VERB_TYPE, *(*script)++ };
	if (verbs[letter])
		return (struct dialog_action){ verbs[letter], 0 };
	return (struct dialog_action){ VERB_TYPE, letter };
}
