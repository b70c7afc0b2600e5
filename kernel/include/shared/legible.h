/* SPDX-License-Identifier: GPL-2.0-only */
/* Text that can be read on grey and mono glass, for the console and for the panel's programs. */
#ifndef SMARTLCD_SHARED_LEGIBLE_H
#define SMARTLCD_SHARED_LEGIBLE_H

/* Levels of grey, out of sixteen. Green and cyan are light, and magenta is dark. */
#define LEVEL_WHITE		15U
#define LEVEL_LIGHT		6U
#define LEVEL_LIGHT_PAPER	10U
#define LEVEL_CONTRAST		8U

/* The level for the background of text. It leaves room for the text to differ. */
static inline unsigned int smartlcd_paper(bool mono, unsigned int level)
{
	if (mono)
		return level >= LEVEL_LIGHT ? LEVEL_WHITE : 0;
	return level >= LEVEL_LIGHT && level < LEVEL_LIGHT_PAPER ? LEVEL_LIGHT_PAPER : level;
}

/* The level nearest to @level that can be read on @paper. */
static inline unsigned int smartlcd_ink(bool mono, unsigned int paper, unsigned int level)
{
	if (mono)
		return LEVEL_WHITE - paper;
	if (paper >= LEVEL_LIGHT)
		return level + LEVEL_CONTRAST > paper ? paper - LEVEL_CONTRAST : level;
	return level < paper + LEVEL_CONTRAST ? paper + LEVEL_CONTRAST : level;
}

#endif
