// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl status: the state of the host, on pages that keys or touch turn. */
#include <linux/input.h>
#include <sys/param.h>
#include <unistd.h>

#include "status.h"

#define SAMPLE_MS		2000
#define SAMPLES_PER_SURVEY	5

struct status {
	struct panel panel;
	struct facts facts;
	struct rows rows;
	int page, pages;
	int64_t sample_ms;
};

static void sample(struct status *status)
{
	struct facts *facts = &status->facts;

	if (facts->sample++ % SAMPLES_PER_SURVEY == 0) {
		host_survey(facts);
		network_survey(facts);
	}
	host_sample(facts);
	network_sample(facts);
	sensors_fetch(&facts->sensors);
	rows_compose(&status->rows, facts);
	status->sample_ms = slcd_now_ms() + SAMPLE_MS;
}

static void draw(struct status *status)
{
	status->pages = pages_draw(&status->panel, &status->facts, &status->rows, status->page);
	/* A page goes when its disks, interfaces or sensors do. */
	if (status->page >= status->pages) {
		status->page = 0;
		pages_draw(&status->panel, &status->facts, &status->rows, status->page);
	}
	panel_present(&status->panel);
}

static void turn_page(struct status *status, unsigned int key)
{
	int pages = MAX(status->pages, 1);

	if (key == KEY_RIGHT || key == KEY_DOWN || key == KEY_ENTER)
		status->page = (status->page + 1) % pages;
	else if (key == KEY_LEFT || key == KEY_UP)
		status->page = (status->page + pages - 1) % pages;
	else if (key == KEY_ESC)
		status->page = 0;
}

static int serve(struct status *status, int signals)
{
	enum { SIGNALS = PANEL_FDS, DESCRIPTORS };
	struct pollfd fds[DESCRIPTORS] = { [SIGNALS] = { .fd = signals, .events = POLLIN } };

	while (!fds[SIGNALS].revents) {
		bool changed = panel_follow(&status->panel);
		unsigned int key;
		int64_t due;

		for (; (key = panel_next_key(&status->panel)); changed = true)
			turn_page(status, key);
		if (slcd_now_ms() >= status->sample_ms) {
			sample(status);
			changed = true;
		}
		if (changed)
			draw(status);

		due = panel_prepare_poll(&status->panel, fds);
		due = MIN(due, status->sample_ms) - slcd_now_ms();
		if (poll(fds, DESCRIPTORS, (int)MAX(due, 0)) < 0 && errno != EINTR)
			return slcd_fail_errno("cannot wait for a key");
	}
	return 0;
}

static int run(struct ctl *ctl, int argc, char **argv)
{
	static const struct panel_use use = { .keys = true, .touch = true, .leaves = SCREEN_KEEP_BLANK };
	static struct status status;
	struct typeface_choice font = {};
	int signals, ret = panel_parse_options(ctl, argc, argv, &font, NULL);

	if (!ret)
		ret = ctl_operands(ctl, argc, 0, 0);
	if (!ret)
		ret = panel_open(&status.panel, ctl, &font, &use);
	if (ret)
		return ret;

	/* The thread must start with the signals blocked. */
	signals = ctl_watch_signals(0);
	ret = signals < 0 ? signals : sensors_start();
	if (!ret)
		ret = serve(&status, signals);
	if (signals >= 0)
		close(signals);
	panel_close(&status.panel);
	return ret ? ctl_library_error(ctl, ret) : 0;
}

CTL_COMMAND(status, .name = "status", .arguments = "[OPTION...]",
	    .summary = "Show the host's addresses, load, disks and sensors on the display",
	    .help = "The arrow keys or a touch turn the pages. Ctrl-C ends it.\n\n" PANEL_FONT_HELP,
	    .run = run);
