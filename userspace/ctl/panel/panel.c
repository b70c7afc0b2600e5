// SPDX-License-Identifier: GPL-2.0-only
/* A display as a front panel: following the stack and the plug. */
#include <signal.h>
#include <sys/param.h>
#include <sys/signalfd.h>
#include <unistd.h>
#include <xf86drm.h>

#include "common/sysfs.h"
#include "ctl/input.h"
#include "panel.h"

/* After any news it looks again and again, with pauses that double up to one of the others. */
#define FIRST_PAUSE_MS		4
#define WAITING_PAUSE_MS	250
#define RESTING_PAUSE_MS	1000

/* How long a start waits for a master that may be dying, and for one of the stack to let go. */
#define FOREIGN_WAIT_MS		1000
#define HANDOVER_WAIT_MS	10000
/* udev may take this long to open a new input device to its group. */
#define SEEK_CONTROLS_MS	5000

static void look_soon(struct panel *panel)
{
	panel->check_ms = 0;
	panel->pause_ms = FIRST_PAUSE_MS;
}

static void look_later(struct panel *panel, int64_t longest_ms)
{
	panel->pause_ms = MIN(panel->pause_ms, longest_ms);
	panel->check_ms = slcd_now_ms() + panel->pause_ms;
	panel->pause_ms *= 2;
}

static int open_card(struct panel *panel)
{
	struct screen *screen = &panel->screen;
	int err, card = screen_open_card(panel->entry);

	if (card < 0)
		return card;
	panel->stack.card = card;
	err = screen_describe(screen, panel->entry, card);
	drmDropMaster(card);
	if (!err)
		err = canvas_resize(&panel->canvas, screen->mode.hdisplay, screen->mode.vdisplay);
	if (err)
		return err;
	panel->canvas.depth = screen->depth;
	panel->width_mm = screen->width_mm;
	panel->height_mm = screen->height_mm;
	return 0;
}

static int join(struct panel *panel)
{
	int err = stack_join(&panel->stack, smartlcd_entry_get(panel->entry, SMARTLCD_FIELD_CARD));

	panel->connected = !err;
	look_soon(panel);
	return err;
}

/* Fails with -EAGAIN while another of the stack has the glass, or is to have it. */
static int take_top(struct panel *panel, bool tell)
{
	int err;

	if (stack_is_covered(&panel->stack) || stack_has_other_master(&panel->stack))
		return -EAGAIN;
	err = screen_take(&panel->screen, panel->entry);
	if (err) {
		/* The attempt itself has closed the card. */
		stack_take_news(&panel->stack);
		return err;
	}
	stack_mark_master(&panel->stack, true);
	if (screen_keep(&panel->screen, panel->use.leaves) && tell)
		ctl_warn("%s: %s", panel->id, smartlcd_error());
	controls_take(&panel->controls, panel->entry, tell);
	panel->seek_until_ms = slcd_now_ms() + SEEK_CONTROLS_MS;
	panel->on_top = true;
	return 0;
}

static void give_up_top(struct panel *panel)
{
	if (!panel->on_top)
		return;
	if (panel->use.before_cover)
		panel->use.before_cover(panel->use.context);
	controls_let_go(&panel->controls);
	screen_let_go(&panel->screen);
	stack_mark_master(&panel->stack, false);
	panel->on_top = false;
}

static void disconnect(struct panel *panel)
{
	smartlcd_display_close(panel->led_holder);
	panel->led_holder = NULL;
	give_up_top(panel);
	stack_leave(&panel->stack);
	screen_close(&panel->screen);
	controls_close(&panel->controls);
	smartlcd_list_free(panel->list);
	panel->list = NULL;
	panel->connected = false;
}

static bool reconnect(struct panel *panel)
{
	if (smartlcd_list_new(&panel->list) ||
	    smartlcd_list_find(panel->list, panel->id, &panel->entry) || open_card(panel) ||
	    join(panel)) {
		disconnect(panel);
		return false;
	}
	if (panel->led_wanted)
		panel_hold_led(panel, panel->led, panel->led_colour);
	return true;
}

int panel_prepare(struct panel *panel, struct ctl *ctl, const struct panel_use *use)
{
	int ret;

	*panel = (struct panel){
		.use = *use, .stack = { .card = -1, .news = -1 }, .screen.fd = -1, .suspension = -1,
	};
	panel->controls.devices[CONTROL_KEYPAD].wanted = use->keys;
	panel->controls.devices[CONTROL_TOUCH].wanted = use->touch;
	ret = ctl_find(ctl, &panel->entry);
	if (ret)
		return ret;
	slcd_copy_string(panel->id, sizeof(panel->id),
			 smartlcd_entry_get(panel->entry, SMARTLCD_FIELD_ID));
	ret = open_card(panel);
	return ret ? ctl_library_error(ctl, ret) : 0;
}

/* Until it has the glass, or a newer program has. */
static int await_top(struct panel *panel)
{
	int64_t start = slcd_now_ms(), stack_seen = start;

	for (;;) {
		struct pollfd news = { .fd = panel->stack.news, .events = POLLIN };
		int err = take_top(panel, !panel->use.quiet);
		int64_t now = slcd_now_ms();

		if (err != -EAGAIN && (err != -EBUSY || now > stack_seen + FOREIGN_WAIT_MS))
			return err;
		if (stack_has_other_master(&panel->stack)) {
			if (stack_is_covered(&panel->stack))
				return 0;
			stack_seen = now;
		}
		if (now > start + HANDOVER_WAIT_MS)
			return slcd_fail(-EBUSY,
					 "%s: the program that has it does not let go, and may be stopped; 'sudo fuser -v %s' names it",
					 panel->id, smartlcd_entry_get(panel->entry, SMARTLCD_FIELD_CARD));

		look_later(panel, WAITING_PAUSE_MS);
		poll(&news, 1, (int)MAX(panel->check_ms - now, 0));
		if (stack_take_news(&panel->stack))
			look_soon(panel);
	}
}

static sigset_t suspension_signal(void)
{
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, SIGTSTP);
	return signals;
}

int panel_enter(struct panel *panel, struct ctl *ctl)
{
	sigset_t signals = suspension_signal();
	int err;

	panel->suspension = signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC);
	if (panel->suspension < 0)
		return ctl_library_error(ctl, slcd_fail_errno("cannot watch for signals"));
	sigprocmask(SIG_BLOCK, &signals, NULL);

	err = join(panel) ?: await_top(panel);
	panel->was_on_top = panel->on_top;
	return err ? ctl_library_error(ctl, err) : 0;
}

void panel_leave(struct panel *panel)
{
	disconnect(panel);
	if (panel->suspension >= 0)
		close(panel->suspension);
	panel->suspension = -1;
	canvas_free(&panel->canvas);
}

int64_t panel_prepare_poll(const struct panel *panel, struct pollfd *fds)
{
	for (enum control i = 0; i < CONTROLS; i++) {
		int fd = panel->on_top ? input_fd(panel->controls.devices[i].input) : -1;

		*fds++ = (struct pollfd){ .fd = fd, .events = POLLIN };
	}
	*fds++ = (struct pollfd){ .fd = panel->stack.news, .events = POLLIN };
	*fds = (struct pollfd){ .fd = panel->suspension, .events = POLLIN };
	return panel->check_ms;
}

/* A stopped program could not hand the glass over, so at Ctrl-Z it steps out of the stack. */
static void follow_suspension(struct panel *panel)
{
	sigset_t signals = suspension_signal();
	struct signalfd_siginfo info;

	if (read(panel->suspension, &info, sizeof(info)) <= 0)
		return;
	disconnect(panel);
	raise(SIGTSTP);
	sigprocmask(SIG_UNBLOCK, &signals, NULL);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	look_soon(panel);
}

static unsigned int look(struct panel *panel)
{
	unsigned int changes = 0;
	bool covered;

	if (panel->connected && screen_is_gone(panel->stack.card)) {
		if (!panel->use.quiet)
			ctl_warn("%s has gone; waiting for it", panel->id);
		disconnect(panel);
	}
	if (!panel->connected && reconnect(panel))
		changes |= PANEL_NEW_CANVAS;

	covered = panel->connected && stack_is_covered(&panel->stack);
	if (covered)
		give_up_top(panel);
	else if (panel->connected && !panel->on_top)
		changes |= take_top(panel, false) ? 0 : PANEL_SHOWN;
	else if (panel->on_top && slcd_now_ms() < panel->seek_until_ms)
		controls_take(&panel->controls, panel->entry, false);

	look_later(panel, covered || panel->on_top ? RESTING_PAUSE_MS : WAITING_PAUSE_MS);
	return changes;
}

unsigned int panel_follow(struct panel *panel)
{
	unsigned int changes = 0;

	follow_suspension(panel);
	if (stack_take_news(&panel->stack))
		look_soon(panel);
	if (slcd_now_ms() >= panel->check_ms)
		changes = look(panel);
	if (panel->was_on_top && !panel->on_top)
		changes |= PANEL_HIDDEN;
	panel->was_on_top = panel->on_top;
	return changes;
}

bool panel_next_event(struct panel *panel, struct panel_event *event)
{
	unsigned int held = controls_count_held(&panel->controls);
	bool got = panel->on_top && controls_next(&panel->controls, &panel->canvas, event);

	/* One has gone, with the display or for a rotation. */
	if (controls_count_held(&panel->controls) < held) {
		panel->seek_until_ms = slcd_now_ms() + SEEK_CONTROLS_MS;
		look_soon(panel);
	}
	return got;
}

unsigned int panel_next_key(struct panel *panel)
{
	struct panel_event event;

	while (panel_next_event(panel, &event)) {
		if (event.type == PANEL_KEY)
			return event.key;
		if (event.type == PANEL_PRESS)
			return event.x < panel->canvas.width / 3 ? KEY_LEFT : KEY_RIGHT;
	}
	return 0;
}

void panel_present(struct panel *panel)
{
	bool first = !panel->screen.map;

	if (!panel->on_top) {
		screen_store(&panel->screen, panel->canvas.pixels);
	} else if (screen_update(&panel->screen, panel->canvas.pixels)) {
		if (!panel->use.quiet)
			ctl_warn("%s: %s; trying again", panel->id, smartlcd_error());
		disconnect(panel);
		panel->check_ms = slcd_now_ms() + RESTING_PAUSE_MS;
	} else if (first) {
		screen_keep(&panel->screen, panel->use.leaves);
	}
}

bool panel_is_drawing(const struct panel *panel)
{
	return panel->on_top &&
	       sysfs_read_number(smartlcd_entry_get(panel->entry, SMARTLCD_FIELD_SYSPATH), "drawing");
}
