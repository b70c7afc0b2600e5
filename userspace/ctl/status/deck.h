/* SPDX-License-Identifier: GPL-2.0-only */
/* Which screen of which page is shown: by keys, by the cycle, and by alerts. */
#ifndef CTL_STATUS_DECK_H
#define CTL_STATUS_DECK_H

#include <limits.h>

#include "page.h"

/* Pages come and go, so a place has its page's name. Screens count from 0. */
struct place {
	char name[PATH_MAX];
	int screen;
};

struct deck {
	/* At least one, and each laid out. Call deck_follow() after any change to them. */
	struct { LIST_OF(struct page *); } pages;
	/* 0 for none. */
	int64_t cycle_ms;

	struct place shown;
	/* While an alert has brought a page forward: what was shown before. */
	bool is_diverted;
	struct place former;
	/* When it may next turn by itself. */
	int64_t turn_ms;
};

/* Returns when it is to be called again at the latest. */
int64_t deck_follow(struct deck *deck, int64_t now_ms);
/* Go one screen on or back, by a @step of 1 or -1. With 0, go to the first. */
void deck_turn(struct deck *deck, int step, int64_t now_ms);

struct page *deck_page(const struct deck *deck);
/* The number of the screen that is shown, from 1, among all @screens. */
int deck_number(const struct deck *deck, int *screens);
/* The gravest of any page. */
enum state deck_alert(const struct deck *deck);

#endif
