// SPDX-License-Identifier: GPL-2.0-only
/* A dialog on a display: its keys, touches, lights and clocks. */
#include <limits.h>
#include <sys/param.h>
#include <unistd.h>

#include "ctl/panel/panel.h"
#include "present.h"
#include "view.h"

/* Pages turn faster to fit into a message's time, but not faster than this. */
#define PAGE_LEAST_MS		1000
/* udev may take this long to open a new input device to its group. */
#define CONTROLS_WAIT_MS	5000
/* How often and how long to look whether a picture has arrived. */
#define ARRIVAL_POLL_MS		20
#define ARRIVAL_WAIT_MS		15000
/* A picture that arrives this soon after a key was there to be seen when that was pressed. */
#define ARRIVAL_GRACE_MS	300

struct stage {
	struct dialog *dialog;
	const struct presentation *how;
	struct panel panel;
	struct view view;
	bool stale;
	/* While a page is on its way to the glass, when to stop waiting for it; otherwise 0. */
	int64_t arrival_due_ms;
	/* Nothing has arrived since it came on top, so keys and touches are meant for another. */
	bool unseen;

	/* When these were last advanced: the time so far, on this page, and with no controls. */
	int64_t now_ms, spent_ms, page_spent_ms, deaf_ms;
	int last_page_seen;
};

static bool is_message(const struct stage *stage)
{
	return stage->dialog->kind == DIALOG_MESSAGE;
}

/* Such a message is a step of a boot or a shutdown, which must not wait for its turn. */
static bool only_draws(const struct presentation *how)
{
	return how->stays && !how->limit_ms;
}

static int open_view(struct stage *stage)
{
	struct panel *panel = &stage->panel;
	struct view_glass glass = { .canvas = &panel->canvas,
				    .length_mm = MAX(panel->width_mm, panel->height_mm) };
	int err;

	view_close(&stage->view);
	err = view_open(&stage->view, &glass, stage->how->font);
	if (stage->how->lights_led && stage->how->led_colour != CANVAS_BLACK)
		stage->view.accent = stage->how->led_colour;
	return err;
}

static void draw(struct stage *stage)
{
	if (stage->unseen || stage->dialog->page != stage->view.page)
		stage->arrival_due_ms = slcd_now_ms() + ARRIVAL_WAIT_MS;
	view_paint(&stage->view, stage->dialog);
	panel_present(&stage->panel);
	stage->stale = false;
}

static bool is_seen(const struct stage *stage)
{
	return stage->panel.on_top && !stage->arrival_due_ms;
}

static void follow_arrival(struct stage *stage)
{
	if (!stage->arrival_due_ms ||
	    (panel_is_drawing(&stage->panel) && slcd_now_ms() < stage->arrival_due_ms))
		return;
	stage->arrival_due_ms = 0;
	stage->unseen = false;
	stage->last_page_seen = MAX(stage->last_page_seen, stage->view.page);
}

static void await_arrival(struct stage *stage)
{
	for (int waited = 0; stage->unseen && waited < ARRIVAL_GRACE_MS; waited += ARRIVAL_POLL_MS) {
		poll(NULL, 0, ARRIVAL_POLL_MS);
		follow_arrival(stage);
	}
}

static void follow_controls(struct stage *stage)
{
	struct view_glass *glass = &stage->view.glass;
	bool keys = panel_holds(&stage->panel, CONTROL_KEYPAD);
	bool touch = panel_holds(&stage->panel, CONTROL_TOUCH);

	stage->stale |= keys != glass->keys || touch != glass->touch;
	glass->keys = keys;
	glass->touch = touch;
}

static void come_on_top(struct stage *stage)
{
	stage->view.pressed = (struct dialog_action){};
	stage->unseen = true;
	follow_controls(stage);
	draw(stage);
	if (panel_wake(&stage->panel))
		ctl_warn("%s", smartlcd_error());
}

/* A button acts when the finger leaves it, so one that slides off has done nothing. */
static struct dialog_action action_of(struct stage *stage, const struct panel_event *event)
{
	struct dialog_action none = {}, pressed = stage->view.pressed, action;

	if (event->type == PANEL_KEY) {
		char character = panel_key_character(event->key);

		action = character ? (struct dialog_action){ VERB_TYPE, character } :
				     dialog_action_of_key(event->key);
		return !event->repeat || dialog_repeats(stage->dialog, action) ? action : none;
	}
	if (is_message(stage))
		return event->type == PANEL_PRESS ? (struct dialog_action){ VERB_OTHER, 0 } : none;

	action = view_action_at(&stage->view, event->x, event->y);
	stage->view.pressed = event->type == PANEL_PRESS ? action : none;
	return event->type == PANEL_RELEASE && dialog_same_action(action, pressed) ? action : none;
}

static void take_events(struct stage *stage)
{
	struct panel_event event;
	bool more = panel_next_event(&stage->panel, &event);

	if (more)
		await_arrival(stage);
	for (; more; more = panel_next_event(&stage->panel, &event)) {
		if (stage->unseen)
			continue;
		/* A touch means what the picture has after the keys and touches before it. */
		if (stage->stale && event.type == PANEL_PRESS)
			view_paint(&stage->view, stage->dialog);
		dialog_act(stage->dialog, action_of(stage, &event));
		stage->stale = true;
		stage->page_spent_ms = 0;
		if (!is_message(stage))
			stage->spent_ms = 0;
	}
}

/* 0 if there are no pages to turn. */
static int64_t page_ms(const struct stage *stage)
{
	int64_t limit = stage->how->limit_ms, reading = stage->view.page_ms;

	if (!is_message(stage) || limit < 0 || !reading)
		return reading;
	return MIN(reading, MAX(howmany(limit, stage->dialog->pages), PAGE_LEAST_MS));
}

static bool limit_runs(const struct stage *stage)
{
	if (only_draws(stage->how) && !stage->panel.on_top)
		return true;
	return stage->how->limit_ms >= 0 && (is_seen(stage) || !is_message(stage));
}

static bool is_deaf(const struct stage *stage)
{
	return stage->panel.on_top && !stage->view.glass.keys && !stage->view.glass.touch &&
	       !is_message(stage);
}

static void advance_clocks(struct stage *stage)
{
	int64_t passed = slcd_now_ms() - stage->now_ms;

	stage->now_ms += passed;
	stage->spent_ms += limit_runs(stage) ? passed : 0;
	stage->page_spent_ms += is_seen(stage) ? passed : 0;
	stage->deaf_ms = is_deaf(stage) ? stage->deaf_ms + passed : 0;
}

static int next_wait_ms(const struct stage *stage, int64_t due_ms)
{
	int64_t wait = due_ms - stage->now_ms;

	if (limit_runs(stage))
		wait = MIN(wait, stage->how->limit_ms - stage->spent_ms);
	if (stage->panel.on_top && stage->arrival_due_ms)
		wait = MIN(wait, ARRIVAL_POLL_MS);
	if (is_seen(stage) && page_ms(stage))
		wait = MIN(wait, page_ms(stage) - stage->page_spent_ms);
	return (int)MIN(MAX(wait, 0), INT_MAX);
}

static int follow_panel(struct stage *stage)
{
	unsigned int changes = panel_follow(&stage->panel);
	int err = changes & PANEL_NEW_CANVAS ? open_view(stage) : 0;

	if (err || !stage->panel.on_top)
		return err;
	if (changes & (PANEL_SHOWN | PANEL_NEW_CANVAS))
		come_on_top(stage);
	follow_arrival(stage);
	take_events(stage);
	follow_controls(stage);
	if (stage->deaf_ms > CONTROLS_WAIT_MS)
		return slcd_fail(-EACCES, "%s: nobody can answer without its keys or its touchscreen",
				 stage->panel.id);
	return 0;
}

static bool time_is_up(const struct stage *stage)
{
	if (!limit_runs(stage) || stage->spent_ms < stage->how->limit_ms)
		return false;
	if (is_message(stage) && stage->last_page_seen + 1 < stage->dialog->pages)
		ctl_warn("%s: there was time for only %d of the message's %d pages", stage->panel.id,
			 stage->last_page_seen + 1, stage->dialog->pages);
	return true;
}

static int serve(struct stage *stage, int signals)
{
	struct pollfd fds[PANEL_FDS + 1] = { [PANEL_FDS] = { .fd = signals, .events = POLLIN } };

	if (stage->panel.on_top)
		come_on_top(stage);
	stage->now_ms = slcd_now_ms();
	for (;;) {
		int err;

		err = poll(fds, ARRAY_SIZE(fds),
			   next_wait_ms(stage, panel_prepare_poll(&stage->panel, fds)));
		if (err < 0 && errno != EINTR)
			return slcd_fail_errno("cannot wait for a key");
		if (fds[PANEL_FDS].revents)
			return -EINTR;

		advance_clocks(stage);
		err = follow_panel(stage);
		if (err || stage->dialog->outcome != DIALOG_OPEN || time_is_up(stage))
			return err;
		if (page_ms(stage) && stage->page_spent_ms >= page_ms(stage)) {
			stage->dialog->page++;
			stage->page_spent_ms = 0;
			stage->stale = true;
		}
		if (stage->stale && stage->panel.on_top)
			draw(stage);
	}
}

static int perform(struct ctl *ctl, struct stage *stage, int signals)
{
	const struct presentation *how = stage->how;
	int ret = open_view(stage);

	if (ret)
		return ctl_library_error(ctl, ret);
	ret = panel_enter(&stage->panel, ctl);
	if (ret)
		return ret;
	/* The words matter more than the light. */
	if (how->lights_led && panel_hold_led(&stage->panel, 0, how->led_colour))
		ctl_warn("%s", smartlcd_error());
	ret = serve(stage, signals);
	if (ret == -EINTR)
		return CTL_EXIT_INTERRUPTED;
	return ret ? ctl_library_error(ctl, ret) : 0;
}

int present_option(struct ctl *ctl, int argc, char **argv, const struct option *options, int *count)
{
	int option;

	while ((option = ctl_option_in_order(ctl, argc, argv, options)) == CTL_OPERAND)
		argv[(*count)++] = optarg;
	while (option == -1 && optind < argc)
		argv[(*count)++] = argv[optind++];
	return option;
}

int present(struct ctl *ctl, struct dialog *dialog, const struct presentation *how)
{
	struct panel_use use = { .keys = !only_draws(how), .touch = !only_draws(how),
				 .leaves = how->stays ? SCREEN_KEEP_PICTURE : SCREEN_KEEP_FORMER };
	struct stage stage = { .dialog = dialog, .how = how };
	int ret, signals = ctl_watch_signals(0);

	if (signals < 0)
		return ctl_library_error(ctl, signals);
	ret = panel_prepare(&stage.panel, ctl, &use) ?: perform(ctl, &stage, signals);
	panel_leave(&stage.panel);
	view_close(&stage.view);
	close(signals);
	return ret;
}
