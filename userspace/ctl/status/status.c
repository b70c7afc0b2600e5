// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl status: the state of the host, on pages that keys or touch turn. */
#include <linux/input.h>
#include <signal.h>
#include <sys/param.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "ctl/panel/commands.h"
#include "alerts.h"
#include "deck.h"
#include "layout.h"
#include "menu.h"
#include "options.h"

#define SAMPLE_MS	2000
/* Between two questions of the menu, the pages stay away for so long, or they would flash. */
#define BETWEEN_MS	1500
#define LED_WARNING	0xffff00
#define LED_CRITICAL	0xff0000

struct status {
	struct options options;
	struct panel panel;
	struct menu menu;
	struct facts facts;
	int64_t sample_ms;

	struct page host, clock, nothing;
	struct plugins plugins;
	struct alerts alerts;
	struct deck deck;

	/* What the glass has, whether that is out of date, and when it may be drawn. */
	const struct page *drawn_page;
	struct title drawn;
	bool is_stale;
	int64_t draw_ms;
	enum state lit;
};

/* Samples fall on the even seconds of the clock, so that it shows a new minute at once. */
static void sample(struct status *status, int64_t now_ms)
{
	const struct options *options = &status->options;
	struct timespec wall;

	facts_sample(&status->facts, &options->wishes);
	page_clear(&status->host);
	for (size_t i = 0; i < options->section_count; i++)
		host_page_add(&status->host, options->sections[i], &status->facts, &options->wishes);
	alerts_check(&status->alerts, &status->facts, now_ms);

	tzset();
	clock_gettime(CLOCK_REALTIME, &wall);
	status->sample_ms = slcd_now_ms() + SAMPLE_MS * 5 / 4 + 20 -
			    (wall.tv_sec * 1000LL + wall.tv_nsec / 1000000 + SAMPLE_MS / 4) % SAMPLE_MS;
}

static void add_page(struct status *status, struct page *page, bool is_there)
{
	if (!is_there)
		return;
	*list_add(&status->deck.pages) = page;
	if (page->screens)
		return;
	page->screens = layout_count(&status->panel, page);
	status->is_stale |= page == status->drawn_page;
}

static void gather_pages(struct status *status, bool is_new_canvas)
{
	if (is_new_canvas) {
		status->host.screens = 0;
		status->nothing.screens = 0;
		status->alerts.page.screens = 0;
		list_for_each(plugin, &status->plugins)
			(*plugin)->page.screens = 0;
	}

	list_clear(&status->deck.pages);
	add_page(status, &status->clock, status->options.clock == CLOCK_FIRST);
	add_page(status, &status->host, status->host.rows.count);
	add_page(status, &status->clock, status->options.clock == CLOCK_LAST);
	list_for_each(plugin, &status->plugins)
		add_page(status, &(*plugin)->page, true);
	add_page(status, &status->alerts.page, status->alerts.page.rows.count);
	add_page(status, &status->nothing, !status->deck.pages.count);
}

/* With a menu, only the edges of the glass turn the pages. */
static unsigned int key_of_touch(const struct status *status, int x)
{
	int width = status->panel.canvas.width;

	if (!status->menu.command)
		return x < width / 3 ? KEY_LEFT : KEY_RIGHT;
	if (x < width / 6)
		return KEY_LEFT;
	return x < width - width / 6 ? KEY_ENTER : KEY_RIGHT;
}

/* What is pressed between two questions of the menu is not meant for the pages. */
static void take_events(struct status *status, int64_t now_ms)
{
	struct panel_event event;

	while (panel_next_event(&status->panel, &event)) {
		unsigned int key = event.type == PANEL_PRESS ? key_of_touch(status, event.x) : event.key;

		if (event.type == PANEL_RELEASE || now_ms < status->draw_ms)
			continue;
		if (key == KEY_ENTER && status->menu.command) {
			if (!event.repeat)
				menu_start(&status->menu);
		} else if (key == KEY_RIGHT || key == KEY_DOWN || key == KEY_ENTER) {
			deck_turn(&status->deck, 1, now_ms);
		} else if (key == KEY_LEFT || key == KEY_UP) {
			deck_turn(&status->deck, -1, now_ms);
		} else if (key == KEY_ESC) {
			deck_turn(&status->deck, 0, now_ms);
		}
	}
}

/* A display without LEDs has only its lights, so those stay awake for as long as the alert. */
static void signal_alert(struct status *status, bool is_sampled)
{
	enum state alert = deck_alert(&status->deck);
	struct panel *panel = &status->panel;
	bool is_new = alert != status->lit;
	int err;

	status->lit = alert;
	if (alert == STATE_OK) {
		if (is_new)
			panel_release_led(panel);
		return;
	}
	if ((is_new || is_sampled) && panel->connected && panel_wake(panel) && is_new)
		ctl_warn("%s", smartlcd_error());
	if (!is_new)
		return;
	err = panel_hold_led(panel, status->options.led, alert == STATE_WARNING ? LED_WARNING : LED_CRITICAL);
	if (err && err != -EOPNOTSUPP)
		ctl_warn("%s", smartlcd_error());
}

static void draw(struct status *status, int64_t now_ms)
{
	const struct page *page = deck_page(&status->deck);
	const struct title *drawn = &status->drawn;
	struct title title = {
		.host = status->facts.host,
		.alert = status->lit,
		.notice = now_ms < status->menu.failed_until_ms ? "Menu failed" : NULL,
	};
	time_t now = time(NULL);

	localtime_r(&now, &title.time);
	title.number = deck_number(&status->deck, &title.count);
	status->is_stale |= page != status->drawn_page || title.number != drawn->number ||
			    title.count != drawn->count || title.alert != drawn->alert ||
			    title.notice != drawn->notice || title.time.tm_min != drawn->time.tm_min ||
			    title.time.tm_hour != drawn->time.tm_hour ||
			    title.time.tm_yday != drawn->time.tm_yday;
	if (!status->is_stale || !status->panel.on_top || now_ms < status->draw_ms)
		return;

	layout_draw(&status->panel, page, status->deck.shown.screen, &title);
	panel_present(&status->panel);
	status->drawn_page = page;
	status->drawn = title;
	status->is_stale = false;
}

/* Do all that is due after a poll. Returns when the next thing is. */
static int64_t follow(struct status *status, bool child_ended)
{
	unsigned int changes = panel_follow(&status->panel);
	int64_t now_ms = slcd_now_ms(), due_ms;
	bool is_sampled = now_ms >= status->sample_ms;

	status->is_stale |= changes & (PANEL_SHOWN | PANEL_NEW_CANVAS);
	if (changes & PANEL_SHOWN && status->menu.process)
		status->draw_ms = now_ms + BETWEEN_MS;
	if (child_ended && menu_has_ended(&status->menu))
		status->draw_ms = 0;

	if (is_sampled)
		sample(status, now_ms);
	if (plugins_follow(&status->plugins, child_ended, now_ms) || is_sampled ||
	    changes & PANEL_NEW_CANVAS)
		gather_pages(status, changes & PANEL_NEW_CANVAS);
	deck_follow(&status->deck, now_ms);
	take_events(status, now_ms);
	due_ms = deck_follow(&status->deck, now_ms);
	due_ms = MIN(MIN(due_ms, status->sample_ms), plugins_due(&status->plugins));

	signal_alert(status, is_sampled);
	draw(status, now_ms);
	return now_ms < status->draw_ms ? MIN(due_ms, status->draw_ms) : due_ms;
}

static int serve(struct status *status, int signals)
{
	enum { SIGNALS = PANEL_FDS, DESCRIPTORS };
	struct pollfd fds[DESCRIPTORS] = { [SIGNALS] = { .fd = signals, .events = POLLIN } };
	struct signalfd_siginfo taken = {};

	while (!taken.ssi_signo || taken.ssi_signo == SIGCHLD) {
		int64_t due_ms = follow(status, taken.ssi_signo);
		int64_t panel_ms = panel_prepare_poll(&status->panel, fds);

		due_ms = MIN(due_ms, panel_ms) - slcd_now_ms();
		taken.ssi_signo = 0;
		if (poll(fds, DESCRIPTORS, (int)MAX(due_ms, 0)) < 0 && errno != EINTR)
			return slcd_fail_errno("cannot wait for a key");
		if (fds[SIGNALS].revents && read(signals, &taken, sizeof(taken)) < 0)
			return slcd_fail_errno("cannot take a signal");
	}
	return 0;
}

static int prepare(struct status *status)
{
	const struct options *options = &status->options;
	int err;

	status->host = (struct page){ .kind = PAGE_HOST, .name = "host" };
	status->clock = (struct page){ .kind = PAGE_CLOCK, .name = "clock" };
	status->nothing = (struct page){ .kind = PAGE_PLUGIN, .name = "nothing" };
	status->menu.command = options->menu;
	status->deck.cycle_ms = options->cycle_seconds * 1000LL;
	status->plugins.directory = options->pages ?: PLUGINS_DIRECTORY;
	status->plugins.timing = options->timing;
	page_add(&status->nothing, ROW_TEXT, "", "There are no pages in %s", status->plugins.directory);

	err = plugins_scan(&status->plugins);
	if (options->pages)
		return err;
	if (err && err != -ENOENT)
		ctl_warn("%s", smartlcd_error());
	return 0;
}

static int run(struct ctl *ctl, int argc, char **argv)
{
	static const struct panel_use use = { .keys = true, .touch = true, .leaves = SCREEN_KEEP_BLANK };
	static struct status status;
	int signals, ret = options_parse(&status.options, ctl, argc, argv);

	if (ret)
		return ret;
	ret = prepare(&status);
	if (ret)
		return ctl_library_error(ctl, ret);
	ret = panel_open(&status.panel, ctl, &status.options.font, &use);
	if (ret)
		return ret;
	/* So that pages and the menu need no -d. */
	setenv("SMARTLCD_DEVICE", status.panel.id, 1);

	/* If whoever started this ignores SIGCHLD, the kernel would discard the exit statuses. */
	signal(SIGCHLD, SIG_DFL);
	/* The threads must start with the signals blocked. */
	signals = ctl_watch_signals(SIGCHLD);
	ret = signals < 0 ? signals : facts_start();
	if (!ret)
		ret = serve(&status, signals);
	if (signals >= 0)
		close(signals);
	menu_stop(&status.menu);
	plugins_free(&status.plugins);
	panel_close(&status.panel);
	return ret ? ctl_library_error(ctl, ret) : 0;
}

CTL_COMMAND(status, .name = "status", .arguments = "[OPTION...]",
	    .summary = STATUS_SUMMARY,
	    .help = options_help, .run = run);
