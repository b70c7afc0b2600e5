// SPDX-License-Identifier: GPL-2.0-only
/* The screen's worker, with a fake glass that is drawn whole or in pieces. */
#include "family/pieces.h"
#include "function/function.h"
#include "function/drm/shadow.h"
#include "fixture.h"

#define WIDTH		64
#define HEIGHT		32
#define MINUTE_MS	60000
#define PIECE_MS	20
#define SPLASH		0x50
#define ROUGH		0x70
#define REST_MS		250

const struct attribute_group smartlcd_screen_group;

static struct fake {
	/* What the glass shows, and what a client has last committed. */
	u8 glass[HEIGHT][WIDTH], wanted[HEIGHT][WIDTH];
	enum smartlcd_update_kind kind;
	unsigned int draws, releases, draw_ms;
	/* How many more frames a client commits while the worker draws. */
	unsigned int overtakers;
	/* For how many more pieces a small thing changes during each. */
	unsigned int spins;
	int error;
	/* What is drawn now is a photograph, which comes out rough. */
	bool photograph, dark;
	notifier_fn_t listener;
} fake;

void *smartlcd_alloc(struct smartlcd *display, size_t size)
{
	return machine_alloc(size);
}

int smartlcd_listen(struct smartlcd *display, struct notifier_block *block, notifier_fn_t call)
{
	fake.listener = call;
	return 0;
}

int smartlcd_backlight_blank(struct smartlcd *display, bool blank)
{
	fake.dark = blank;
	return 0;
}

/* The tests are the card's clients. */
struct smartlcd_card *smartlcd_card_create(struct smartlcd *display, unsigned int turns,
					   bool console, bool keep_picture)
{
	return (struct smartlcd_card *)&fake;
}

bool smartlcd_card_suits(const struct smartlcd_card *card, bool console)
{
	return true;
}

bool smartlcd_card_keeps_picture(const struct smartlcd_card *card)
{
	return false;
}

void smartlcd_card_admit_console(struct smartlcd_card *card, bool admit)
{
}

void smartlcd_card_destroy(struct smartlcd_card *card)
{
}

void doze(unsigned long us)
{
	machine.now_us += us;
}

static bool is_drawing(void)
{
	bool drawing;

	mutex_lock(&lcd->screen->lock);
	drawing = smartlcd_screen_is_drawing(lcd->screen);
	mutex_unlock(&lcd->screen->lock);
	return drawing;
}

static void commit_rect(struct smartlcd_rect rect)
{
	u32 pixels[HEIGHT][WIDTH];
	struct smartlcd_source source = { .pixels = (u8 *)pixels, .pitch = sizeof(*pixels) };

	for (unsigned int y = 0; y < rect.h; y++) {
		for (unsigned int x = 0; x < rect.w; x++) {
			bool white = below(2);

			pixels[y][x] = white ? 0xffffff : 0;
			fake.wanted[rect.y + y][rect.x + x] = white ? 0xff : 0;
		}
	}
	smartlcd_screen_begin(lcd->screen);
	smartlcd_screen_write(lcd->screen, &source, &rect);
	smartlcd_screen_end(lcd->screen, rect.w * rect.h);
	smartlcd_screen_commit(lcd->screen, true, SMARTLCD_COMMIT_MASTER);
	assert_int_equal(is_drawing(), !lcd->screen->paused);
}

static void commit_frame(void)
{
	commit_rect((struct smartlcd_rect){ 0, 0, WIDTH, HEIGHT });
}

static void commit_change(void)
{
	commit_rect(random_rect(&lcd->screen->pending));
}

static void put_on_glass(const struct smartlcd_update *update, const struct smartlcd_rect *rect)
{
	assert_true(is_drawing() || update->kind == SMARTLCD_UPDATE_REFRESH || lcd->going_dark ||
		    lcd->screen->paused);
	for (unsigned int y = rect->y; y < rect->y + rect->h; y++)
		memcpy(&fake.glass[y][rect->x], smartlcd_pixel(&update->next, rect->x, y), rect->w);
}

/* A commit here would find the screen's lock held, if the worker kept it while drawing. */
static void let_a_client_overtake(void)
{
	if (fake.overtakers) {
		fake.overtakers--;
		commit_change();
	}
}

/* Like a family, it trusts @shown. A failure leaves rubbish behind. */
static int draw_whole(struct smartlcd *display, struct smartlcd_update *update)
{
	fake.draws++;
	fake.kind = update->kind;
	msleep(fake.draw_ms);
	if (fake.error) {
		memset(fake.glass, SPLASH, sizeof(fake.glass));
		return fake.error;
	}

	for (unsigned int y = update->y1; y < update->y2; y++)
		for (unsigned int x = 0; x < WIDTH; x++)
			if (update->kind != SMARTLCD_UPDATE_CHANGES ||
			    *smartlcd_pixel(&update->next, x, y) !=
			    *smartlcd_pixel(&update->shown, x, y))
				put_on_glass(update, &(struct smartlcd_rect){ x, y, 1, 1 });
	let_a_client_overtake();
	return 0;
}

static bool glass_is_rough(void)
{
	return memchr(fake.glass, ROUGH, sizeof(fake.glass));
}

static int draw_piece(void *context, const struct smartlcd_rect *rect)
{
	struct smartlcd_rect piece = { rect->x, rect->y, rect->w, 1 };
	struct smartlcd_update *update = context;
	int ret = 0;

	for (; !ret && piece.y < rect->y + rect->h; piece.y++) {
		bool rough = fake.photograph && update->kind != SMARTLCD_UPDATE_EXACT &&
			     !update->exact_only;

		put_on_glass(update, &piece);
		if (rough)
			memset(&fake.glass[piece.y][piece.x], ROUGH, piece.w);
		update->moved |= rough;
		msleep(PIECE_MS);
		if (fake.spins && !--fake.spins)
			assert_false(glass_is_rough());
		else if (fake.spins)
			commit_rect((struct smartlcd_rect){ 0, 0, 16, 1 });
		if (!below(4))
			let_a_client_overtake();
		ret = smartlcd_piece_drawn(update, &piece, !rough);
	}
	return ret;
}

static int draw_in_pieces(struct smartlcd *display, struct smartlcd_update *update)
{
	if (update->kind == SMARTLCD_UPDATE_EXACT && fake.error)
		return fake.error;
	update->sweep.overhead = 16;
	return smartlcd_pieces_begin(update, draw_piece, update) ?:
	       smartlcd_pieces_finish(update, draw_piece, update);
}

static int release(struct smartlcd *display, bool keep)
{
	fake.releases++;
	return 0;
}

static const struct smartlcd_display_ops whole = {
	.format = SMARTLCD_MONO, .draw = draw_whole, .release = release,
}, in_pieces = {
	.format = SMARTLCD_MONO, .draw = draw_in_pieces, .piece_align = 1, .lossy = true,
};

static void add_screen(const struct smartlcd_display_ops *ops, bool reliable)
{
	new_machine();
	fake = (struct fake){};
	memset(fake.glass, SPLASH, sizeof(fake.glass));
	lcd->info.width = WIDTH;
	lcd->info.height = HEIGHT;
	lcd->features.display = ops;
	lcd->port.reliable = reliable;
	lcd->link.state = SMARTLCD_LINK_UP;
	assert_int_equal(smartlcd_screen_add(lcd), 0);
}

static void announce(enum smartlcd_event event)
{
	fake.listener(&lcd->screen->listener, event, NULL);
}

static void assert_exact_after(unsigned long ms)
{
	machine_pass_time(ms);
	assert_memory_equal(fake.glass, fake.wanted, sizeof(fake.glass));
	assert_false(is_drawing());
}

static void assert_glass_is_all(u8 level)
{
	assert_null(memchr_inv(fake.glass, level, sizeof(fake.glass)));
}

static void show_a_frame(bool reliable)
{
	add_screen(&whole, reliable);
	commit_frame();
	assert_exact_after(0);
	fake.draws = 0;
}

static void the_splash_stays_until_something_draws(void **state)
{
	add_screen(&whole, false);
	smartlcd_screen_commit(lcd->screen, true, SMARTLCD_COMMIT_FBDEV_MODE);
	announce(SMARTLCD_EVENT_RESTORE);
	machine_pass_time(MINUTE_MS);
	assert_glass_is_all(SPLASH);

	commit_change();
	assert_exact_after(0);
}

static void commits_do_not_wait_and_merge_into_one_frame(void **state)
{
	show_a_frame(true);
	for (unsigned int round = 1; round <= 100; round++) {
		for (unsigned int i = 0; i < 3; i++)
			commit_change();
		assert_int_equal(fake.draws, round - 1);
		assert_exact_after(MINUTE_MS);
		assert_int_equal(fake.draws, round);
		assert_int_equal(fake.kind, SMARTLCD_UPDATE_CHANGES);
		assert_int_equal(lcd->counters[SMARTLCD_FRAMES_DROPPED], 2 * round);
	}
}

static void the_last_frame_arrives_however_it_overtakes_the_others(void **state)
{
	for (unsigned int round = 0; round < 200; round++) {
		add_screen(round % 4 ? &in_pieces : &whole, true);
		for (unsigned int burst = 0; burst < 3; burst++) {
			fake.overtakers = below(8);
			fake.photograph = below(2);
			commit_frame();
			assert_exact_after(MINUTE_MS);
		}
	}
}

static void show_a_photograph(void)
{
	fake.photograph = true;
	commit_frame();
	machine_pass_time(0);
	fake.photograph = false;
}

static void a_video_stays_rough_until_it_rests(void **state)
{
	add_screen(&in_pieces, true);
	for (unsigned int frame = 0; frame < 10; frame++) {
		show_a_photograph();
		machine_pass_time(REST_MS - 1);
		assert_true(glass_is_rough() && is_drawing());
	}
	assert_exact_after(1);
}

static void small_changes_do_not_keep_a_photograph_rough(void **state)
{
	add_screen(&in_pieces, true);
	show_a_photograph();
	fake.spins = 10 * HEIGHT;
	commit_rect((struct smartlcd_rect){ 0, 0, 16, 1 });
	assert_exact_after(MINUTE_MS);
	assert_int_equal(fake.spins, 0);
}

static void if_the_exact_pixels_fail_the_repaint_has_no_jpeg(void **state)
{
	add_screen(&in_pieces, true);
	fake.error = -EIO;
	fake.photograph = true;
	commit_frame();
	assert_exact_after(MINUTE_MS);

	show_a_photograph();
	assert_true(glass_is_rough());
}

static void a_photograph_is_left_alone_while_a_program_has_the_screen(void **state)
{
	add_screen(&in_pieces, true);
	show_a_photograph();
	assert_int_equal(smartlcd_screen_pause(lcd), 0);
	machine_pass_time(MINUTE_MS);
	assert_true(glass_is_rough());
	assert_false(is_drawing());

	smartlcd_screen_resume(lcd);
	announce(SMARTLCD_EVENT_RESTORE);
	assert_exact_after(MINUTE_MS);
}

static void a_scroll_of_the_console_is_given_a_moment_to_finish(void **state)
{
	show_a_frame(true);
	machine.console_locked = true;
	commit_frame();
	machine_pass_time(20);
	commit_frame();
	assert_int_equal(fake.draws, 0);
	assert_exact_after(10);
}

static void a_failure_is_followed_by_a_whole_frame(void **state)
{
	show_a_frame(true);
	fake.error = -ETIMEDOUT;
	commit_change();
	machine_pass_time(0);
	fake.error = 0;
	assert_exact_after(1000);
	assert_int_equal(fake.kind, SMARTLCD_UPDATE_ALL);
}

static void a_picture_that_keeps_failing_is_tried_every_eight_seconds(void **state)
{
	show_a_frame(true);
	fake.error = -EIO;
	commit_change();
	machine_pass_time(MINUTE_MS);
	fake.draws = 0;
	for (unsigned int i = 0; i < 800; i++) {
		announce(SMARTLCD_EVENT_RESTORE);
		machine_pass_time(100);
	}
	assert_int_equal(fake.draws, 10);
	fake.error = 0;
	assert_exact_after(8000);
}

static void an_outage_does_not_delay_the_picture_that_follows_it(void **state)
{
	show_a_frame(true);
	lcd->link.lost = true;
	fake.error = -ENOLINK;
	commit_change();
	machine_pass_time(MINUTE_MS + 1);
	lcd->link.lost = false;
	fake.error = 0;
	announce(SMARTLCD_EVENT_RESTORE);
	assert_exact_after(0);
}

static void the_refresh_mends_the_glass_within_its_period(void **state)
{
	show_a_frame(false);
	memset(fake.glass, SPLASH, sizeof(fake.glass));
	assert_exact_after(MINUTE_MS + 1000);
	assert_int_equal(fake.kind, SMARTLCD_UPDATE_REFRESH);
}

static void the_refresh_takes_at_most_a_tenth_of_a_slow_link(void **state)
{
	show_a_frame(false);
	lcd->screen->refresh_seconds = 1;
	fake.draw_ms = 200;
	machine_pass_time(10 * MINUTE_MS);
	assert_in_range(fake.draws * fake.draw_ms, MINUTE_MS / 2, MINUTE_MS);
}

static void nothing_is_drawn_while_a_program_has_the_screen(void **state)
{
	show_a_frame(false);
	commit_frame();
	assert_int_equal(smartlcd_screen_pause(lcd), 0);
	assert_int_equal(fake.releases, 1);
	memset(fake.glass, SPLASH, sizeof(fake.glass));
	commit_change();
	announce(SMARTLCD_EVENT_RESTORE);
	machine_pass_time(MINUTE_MS);
	assert_int_equal(fake.draws, 0);

	smartlcd_screen_resume(lcd);
	announce(SMARTLCD_EVENT_RESTORE);
	assert_exact_after(0);
}

static void blanking_and_sleep_do_not_forget_the_picture(void **state)
{
	show_a_frame(true);
	smartlcd_screen_commit(lcd->screen, false, SMARTLCD_COMMIT_MASTER);
	machine_pass_time(0);
	assert_glass_is_all(0);
	assert_true(fake.dark);
	smartlcd_screen_commit(lcd->screen, true, SMARTLCD_COMMIT_MASTER);
	assert_exact_after(0);
	assert_false(fake.dark);

	lcd->going_dark = true;
	announce(SMARTLCD_EVENT_SUSPEND);
	assert_glass_is_all(0);
	announce(SMARTLCD_EVENT_RESTORE);
	assert_exact_after(0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_splash_stays_until_something_draws),
		cmocka_unit_test(commits_do_not_wait_and_merge_into_one_frame),
		cmocka_unit_test(the_last_frame_arrives_however_it_overtakes_the_others),
		cmocka_unit_test(a_video_stays_rough_until_it_rests),
		cmocka_unit_test(small_changes_do_not_keep_a_photograph_rough),
		cmocka_unit_test(if_the_exact_pixels_fail_the_repaint_has_no_jpeg),
		cmocka_unit_test(a_photograph_is_left_alone_while_a_program_has_the_screen),
		cmocka_unit_test(a_scroll_of_the_console_is_given_a_moment_to_finish),
		cmocka_unit_test(a_failure_is_followed_by_a_whole_frame),
		cmocka_unit_test(a_picture_that_keeps_failing_is_tried_every_eight_seconds),
		cmocka_unit_test(an_outage_does_not_delay_the_picture_that_follows_it),
		cmocka_unit_test(the_refresh_mends_the_glass_within_its_period),
		cmocka_unit_test(the_refresh_takes_at_most_a_tenth_of_a_slow_link),
		cmocka_unit_test(nothing_is_drawn_while_a_program_has_the_screen),
		cmocka_unit_test(blanking_and_sleep_do_not_forget_the_picture),
	};

	return cmocka_run_group_tests_name("driver-screen", tests, NULL, NULL);
}
