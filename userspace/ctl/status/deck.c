// SPDX-License-Identifier: GPL-2.0-only
/* Which screen of which page is shown. */
#include <string.h>
#include <sys/param.h>

#include "deck.h"

/* After a key, nothing but a new alert turns the page for so long. */
#define READING_MS	30000
/* Several alerts take turns at this pace, unless there is a cycle. */
#define ALERT_MS	5000
/* A talkative plugin must not hold up the cycle. */
#define PLUGIN_SCREENS	3

/* Returns the count of pages if there is none of that name. */
static size_t find(const struct deck *deck, const char *name)
{
	size_t i = 0;

	while (i < deck->pages.count && strcmp(deck->pages.items[i]->name, name) != 0)
		i++;
	return i;
}

static void show(struct deck *deck, const struct page *page, int screen)
{
	slcd_copy_string(deck->shown.name, sizeof(deck->shown.name), page->name);
	deck->shown.screen = screen;
}

struct page *deck_page(const struct deck *deck)
{
	return deck->pages.items[find(deck, deck->shown.name) % deck->pages.count];
}

static const struct page *neighbour(const struct deck *deck, const struct page *page, int step)
{
	return deck->pages.items[(find(deck, page->name) + deck->pages.count + step) % deck->pages.count];
}

enum state deck_alert(const struct deck *deck)
{
	enum state gravest = STATE_OK;

	list_for_each(page, &deck->pages)
		gravest = MAX(gravest, (*page)->alert);
	return gravest;
}

int deck_number(const struct deck *deck, int *screens)
{
	const struct page *shown = deck_page(deck);
	int number = 0;

	*screens = 0;
	list_for_each(page, &deck->pages) {
		if (*page == shown)
			number = *screens + deck->shown.screen + 1;
		*screens += (*page)->screens;
	}
	return number;
}

void deck_turn(struct deck *deck, int step, int64_t now_ms)
{
	const struct page *page = deck_page(deck);
	int screen = deck->shown.screen + step;

	if (!step)
		show(deck, deck->pages.items[0], 0);
	else if (screen < 0)
		show(deck, neighbour(deck, page, -1), neighbour(deck, page, -1)->screens - 1);
	else if (screen >= page->screens)
		show(deck, neighbour(deck, page, 1), 0);
	else
		show(deck, page, screen);
	deck->is_diverted &= deck_page(deck)->alert != STATE_OK;
	deck->turn_ms = now_ms + MAX(READING_MS, deck->cycle_ms);
}

static void divert(struct deck *deck)
{
	if (!deck->is_diverted)
		deck->former = deck->shown;
	deck->is_diverted = true;
}

/* While there are alerts, only their pages take turns. A plugin's first screen has its message. */
static void turn_by_itself(struct deck *deck, bool has_alert)
{
	const struct page *page = deck_page(deck);
	int screens = page->screens;

	if (page->kind == PAGE_PLUGIN)
		screens = MIN(screens, has_alert ? 1 : PLUGIN_SCREENS);
	if (has_alert)
		divert(deck);
	if (deck->shown.screen + 1 < screens && (!has_alert || page->alert != STATE_OK)) {
		deck->shown.screen++;
		return;
	}
	do
		page = neighbour(deck, page, 1);
	while (has_alert && page->alert == STATE_OK);
	show(deck, page, 0);
}

static const struct page *take_news(struct deck *deck)
{
	const struct page *gravest = NULL;

	list_for_each(page, &deck->pages) {
		if ((*page)->has_news && (*page)->alert > (gravest ? gravest->alert : STATE_OK))
			gravest = *page;
		(*page)->has_news = false;
	}
	return gravest;
}

/* A page goes with its file, and a screen with its disks, interfaces or sensors. */
static void stay_on_a_screen(struct deck *deck)
{
	const struct page *page = deck_page(deck);

	if (strcmp(page->name, deck->shown.name) != 0)
		show(deck, page, 0);
	deck->shown.screen = MIN(deck->shown.screen, page->screens - 1);
}

int64_t deck_follow(struct deck *deck, int64_t now_ms)
{
	bool has_alert = deck_alert(deck) != STATE_OK;
	int64_t next_ms = now_ms + (deck->cycle_ms ?: ALERT_MS);
	const struct page *news = take_news(deck);

	if (deck->is_diverted && !has_alert) {
		deck->shown = deck->former;
		deck->is_diverted = false;
		deck->turn_ms = next_ms;
	}
	stay_on_a_screen(deck);
	if (!has_alert && !deck->cycle_ms)
		return INT64_MAX;

	if (news) {
		divert(deck);
		show(deck, news, 0);
	} else if (deck->is_diverted && deck_page(deck)->alert == STATE_OK) {
		turn_by_itself(deck, true);
	} else if (now_ms < deck->turn_ms) {
		return deck->turn_ms;
	} else if (deck->turn_ms) {
		turn_by_itself(deck, has_alert);
	}
	deck->turn_ms = next_ms;
	return next_ms;
}
