// SPDX-License-Identifier: GPL-2.0-only
/*
 * smartlcdctl term: child.c runs the program, emulator.c turns its output into a grid, and
 * this file decides when that is shown.
 *
 * Nothing tells a terminal that a screen is complete, so it is shown once the output pauses.
 * If that never pauses, it is shown just before the next one starts.
 */
#include <signal.h>
#include <string.h>
#include <sys/param.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "child.h"
#include "emulator.h"
#include "native.h"

#define PAUSE_MS	60
#define OVERDUE_MS	400
/* The longest that output waits. A screen without text always does, as text often follows. */
#define LATEST_MS	1000
#define LAST_READS	256
/* How long the last screen waits for a card that a quarter turn is replacing. */
#define NEW_CARD_MS	5000

#define STATUS_CANNOT_RUN	126
#define STATUS_NOT_FOUND	127

struct term {
	struct panel panel;
	struct emulator emulator;
	bool wants_native;
	struct native native;
	/* With no program, @child.pid is 0 and @input is standard input. It is -1 at its end. */
	struct child child;
	int input;

	/* Something is not shown yet: since when, and when to try next. */
	bool changed;
	int64_t changed_ms, show_ms;
	/* The signal that has ended it, or 0. */
	int stopped_by;
};

static void note_change(struct term *term)
{
	int64_t now = slcd_now_ms();

	if (!term->changed)
		term->changed_ms = now;
	term->changed = true;
	term->show_ms = MIN(now + PAUSE_MS, term->changed_ms + LATEST_MS);
}

static int columns_of(const struct panel *panel)
{
	return MAX(panel->canvas.width / panel->typeface.width, 1);
}

static int rows_of(const struct panel *panel)
{
	return MAX(panel->canvas.height / panel->typeface.height, 1);
}

/* Draw on the canvas, and tell whether there is any text. */
static bool draw(struct term *term)
{
	const struct grid *view = emulator_view(&term->emulator);

	grid_paint(view, &term->panel.canvas, &term->panel.typeface, term->emulator.piped);
	return grid_has_text(view);
}

static void show(struct term *term)
{
	if (!draw(term) && slcd_now_ms() < term->changed_ms + LATEST_MS) {
		term->show_ms = term->changed_ms + LATEST_MS;
		return;
	}
	native_present(&term->native, &term->panel);
	panel_present(&term->panel);
	term->changed = false;
}

/* Where the cursor is sent home or the screen is cleared first, or NULL. */
static const char *find_new_screen(const char *bytes, size_t length)
{
	static const char *const starts[] = { "\033[H", "\033[1;1H", "\033[2J", "\033c" };
	const char *first = NULL;

	for (size_t i = 0; i < ARRAY_SIZE(starts); i++) {
		const char *found = memmem(bytes, length, starts[i], strlen(starts[i]));

		if (found && (!first || found < first))
			first = found;
	}
	return first;
}

/* Returns whether there was any. */
static bool take_output(struct term *term)
{
	char bytes[4096];
	const char *rest = NULL;
	ssize_t length = read(term->input, bytes, sizeof(bytes));

	if (length <= 0) {
		if (!length || (errno != EAGAIN && errno != EINTR))
			term->input = -1;
		return false;
	}

	if (term->changed && slcd_now_ms() >= term->changed_ms + OVERDUE_MS)
		rest = find_new_screen(bytes, length);
	if (rest) {
		emulator_feed(&term->emulator, bytes, rest - bytes);
		show(term);
	} else {
		rest = bytes;
	}
	emulator_feed(&term->emulator, rest, bytes + length - rest);
	note_change(term);
	return true;
}

static bool has_ended(const struct term *term)
{
	return term->stopped_by || (term->child.pid ? term->child.status >= 0 : term->input < 0);
}

static void take_signal(struct term *term, int signals)
{
	struct signalfd_siginfo info;

	if (read(signals, &info, sizeof(info)) != sizeof(info))
		return;
	if (info.ssi_signo != SIGCHLD)
		term->stopped_by = (int)info.ssi_signo;
	else if (term->child.pid)
		child_reap(&term->child);
}

static int step(struct term *term, int signals)
{
	enum { SIGNALS = PANEL_FDS, INPUT, NATIVE, DESCRIPTORS };
	struct pollfd fds[DESCRIPTORS] = {
		[SIGNALS] = { .fd = signals, .events = POLLIN },
		[INPUT] = { .fd = term->input, .events = POLLIN },
	};
	int64_t due = panel_prepare_poll(&term->panel, fds);
	int64_t native_due = native_prepare_poll(&term->native, &fds[NATIVE]);
	unsigned int key, changes;

	due = MIN(MIN(due, native_due), term->changed ? term->show_ms : INT64_MAX);
	if (poll(fds, DESCRIPTORS, (int)MAX(due - slcd_now_ms(), 0)) < 0 && errno != EINTR)
		return slcd_fail_errno("cannot wait for output");

	if (fds[SIGNALS].revents)
		take_signal(term, signals);
	if (fds[INPUT].revents)
		take_output(term);
	while ((key = panel_next_key(&term->panel)))
		emulator_press(&term->emulator, key);
	changes = panel_follow(&term->panel);
	if (changes & PANEL_SHOWN) {
		if (term->wants_native)
			native_start(&term->native, &term->panel);
		note_change(term);
	}
	if (changes & PANEL_NEW_CANVAS) {
		note_change(term);
		return emulator_resize(&term->emulator, columns_of(&term->panel), rows_of(&term->panel));
	}
	if (native_follow(&term->native))
		note_change(term);
	if (term->changed && slcd_now_ms() >= term->show_ms)
		show(term);
	return 0;
}

static int leave_last_screen(struct term *term, int signals)
{
	int64_t deadline = slcd_now_ms() + NEW_CARD_MS;
	int err = 0;

	for (int i = 0; i < LAST_READS && term->input >= 0 && take_output(term);)
		i++;
	term->input = -1;
	emulator_hide_cursor(&term->emulator);

	while (!err) {
		draw(term);
		/* In place of a black picture, the driver would keep what was drawn natively. */
		native_present(&term->native, &term->panel);
		panel_present(&term->panel);
		if (term->panel.connected || term->stopped_by)
			break;
		err = slcd_now_ms() < deadline ? step(term, signals) :
						 slcd_fail(-ENODEV, "%s has gone", term->panel.id);
	}
	return err;
}

static int conclude(struct ctl *ctl, struct term *term, int signals, int err)
{
	struct child *child = &term->child;

	if (!err)
		err = leave_last_screen(term, signals);
	native_stop(&term->native);
	if (!child->pid)
		return err ? ctl_library_error(ctl, err) : 0;

	if (err)
		ctl_warn("%s", smartlcd_error());
	child_stop(child, term->stopped_by ? term->stopped_by : SIGHUP);
	close(child->terminal);
	if (child->status && !term->stopped_by)
		ctl_warn("%s ended with status %d", child->name, child->status);
	return child->status;
}

static int operate(struct ctl *ctl, struct term *term, char **command, int signals)
{
	struct emulator *emulator = &term->emulator;
	int err = 0;

	if (*command) {
		err = child_start(&term->child, command, emulator->view.columns, emulator->view.rows);
		if (err) {
			ctl_library_error(ctl, err);
			return err == -ENOENT ? STATUS_NOT_FOUND : STATUS_CANNOT_RUN;
		}
		term->input = term->child.terminal;
		emulator->to_program = term->child.terminal;
	} else {
		term->input = STDIN_FILENO;
	}

	if (term->wants_native && term->panel.on_top)
		native_start(&term->native, &term->panel);
	note_change(term);
	while (!err && !has_ended(term))
		err = step(term, signals);
	return conclude(ctl, term, signals, err);
}

static void release_native(void *native)
{
	native_stop(native);
}

static int run(struct ctl *ctl, int argc, char **argv)
{
	struct typeface_choice font = {};
	struct term term = {};
	const struct panel_use use = {
		.keys = true, .leaves = SCREEN_KEEP_PICTURE,
		.before_cover = release_native, .context = &term.native,
	};
	int signals, ret = panel_parse_options(ctl, argc, argv, &font, &term.wants_native);

	if (!ret)
		ret = panel_open(&term.panel, ctl, &font, &use);
	if (ret)
		return ret;

	signals = ctl_watch_signals(SIGCHLD);
	ret = signals < 0 ? signals : emulator_open(&term.emulator, columns_of(&term.panel),
						    rows_of(&term.panel), optind == argc);
	ret = ret ? ctl_library_error(ctl, ret) : operate(ctl, &term, argv + optind, signals);
	if (signals >= 0)
		close(signals);
	emulator_close(&term.emulator);
	panel_close(&term.panel);
	return ret;
}

CTL_COMMAND(term, .name = "term", .arguments = "[OPTION...] [-- COMMAND...]",
	    .summary = "Run a terminal program on the display, or show standard input",
	    .help = "The keypad gives the arrow keys, Enter and Esc. The last screen stays on the\n"
		    "glass, and the exit status is the command's.\n\n" PANEL_FONT_HELP
		    "  --native-font  Have a CFA835 draw the text, from a font put on its card\n",
	    .run = run);
