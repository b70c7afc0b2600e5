// SPDX-License-Identifier: GPL-2.0-only
/* Which screen is shown when. */
#include "ctl/status/deck.h"
#include "tests.h"

static struct page host, a, b;
static struct deck deck;

static int set_up(void **state)
{
	(void)state;
	host = (struct page){ .kind = PAGE_HOST, .name = "h", .screens = 2 };
	a = (struct page){ .kind = PAGE_PLUGIN, .name = "a", .screens = 9 };
	b = (struct page){ .kind = PAGE_PLUGIN, .name = "b", .screens = 1 };
	list_clear(&deck.pages);
	deck = (struct deck){};
	*list_add(&deck.pages) = &host;
	*list_add(&deck.pages) = &a;
	*list_add(&deck.pages) = &b;
	deck_follow(&deck, fake_now_ms);
	return 0;
}

/* The places that are shown now, and after each of @steps pauses of five seconds. */
static const char *watch(int steps)
{
	static char places[256];

	for (int i = 0, length = 0; i <= steps; i++) {
		fake_now_ms += i ? 5000 : 0;
		deck_follow(&deck, fake_now_ms);
		length += sprintf(places + length, "%s%s%d", i ? " " : "", deck_page(&deck)->name,
				  deck.shown.screen);
	}
	return places;
}

static void raise_alert(struct page *page, enum state alert)
{
	page->alert = alert;
	page->has_news = true;
}

static void keys_go_round_and_nothing_else_turns(void **state)
{
	int screens;

	(void)state;
	deck_turn(&deck, -1, fake_now_ms);
	assert_string_equal(watch(8), "b0 b0 b0 b0 b0 b0 b0 b0 b0");
	deck_turn(&deck, -1, fake_now_ms);
	assert_int_equal(deck_number(&deck, &screens), 11);
	assert_int_equal(screens, 12);
	host.screens = 5;
	a.screens = 3;
	assert_string_equal(watch(0), "a2");
	deck.pages.count = 1;
	assert_string_equal(watch(0), "h0");
}

static void the_cycle_waits_after_a_key(void **state)
{
	(void)state;
	deck.cycle_ms = 5000;
	assert_string_equal(watch(6), "h0 h1 a0 a1 a2 b0 h0");
	deck_turn(&deck, 1, fake_now_ms);
	assert_string_equal(watch(7), "h1 h1 h1 h1 h1 h1 a0 a1");
}

static void alerts_take_turns_and_give_the_page_back(void **state)
{
	(void)state;
	deck_turn(&deck, 1, fake_now_ms);
	raise_alert(&a, STATE_WARNING);
	assert_string_equal(watch(2), "a0 a0 a0");
	raise_alert(&b, STATE_CRITICAL);
	assert_string_equal(watch(2), "b0 a0 b0");
	assert_int_equal(deck_alert(&deck), STATE_CRITICAL);
	b.alert = STATE_OK;
	assert_string_equal(watch(1), "a0 a0");
	a.alert = STATE_OK;
	assert_string_equal(watch(1), "h1 h1");
}

static void an_alert_returns_after_the_keys(void **state)
{
	(void)state;
	deck.cycle_ms = 5000;
	raise_alert(&a, STATE_WARNING);
	raise_alert(&b, STATE_CRITICAL);
	assert_string_equal(watch(0), "b0");
	a.alert = STATE_OK;
	deck_turn(&deck, 0, fake_now_ms);
	assert_string_equal(watch(7), "h0 h0 h0 h0 h0 h0 b0 b0");
	b.alert = STATE_OK;
	assert_string_equal(watch(1), "h0 h1");
}

int test_deck(void)
{
	static const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(keys_go_round_and_nothing_else_turns, set_up),
		cmocka_unit_test_setup(the_cycle_waits_after_a_key, set_up),
		cmocka_unit_test_setup(alerts_take_turns_and_give_the_page_back, set_up),
		cmocka_unit_test_setup(an_alert_returns_after_the_keys, set_up),
	};

	return cmocka_run_group_tests_name("deck", tests, NULL, NULL);
}
