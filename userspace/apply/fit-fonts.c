// SPDX-License-Identifier: GPL-2.0-only
/*
 * Which font each virtual terminal has.
 *
 * A terminal keeps its font when it moves to another screen, and a new one takes
 * that of the foreground terminal. So a note is kept of where each terminal was
 * last seen. A font is set only when that changes, which leaves setfont usable.
 */
#include <stdio.h>
#include <string.h>

#include "common/replace.h"
#include "common/sysfs.h"
#include "console-font.h"
#include "apply.h"
#include "fit-fonts.h"

#define NOTE_SIZE (CONF_FONT_SIZE + 64)
#define ON_DISPLAY "display"

struct terminal {
	bool exists, on_display;
	char font[CONF_FONT_SIZE];
	/* Where it is, and where it was. */
	char note[NOTE_SIZE], last_note[NOTE_SIZE];
};

static void survey(struct terminal *terminal, int vt, const struct place *place)
{
	unsigned long long self;
	struct display_conf conf;
	char name[32], path[sizeof(place->card) + 8];

	snprintf(path, sizeof(path), "/sys/class/vc/vcs%d", vt);
	self = slcd_incarnation(path);
	*terminal = (struct terminal){ .exists = self && place->shown };
	if (!terminal->exists)
		return;

	snprintf(name, sizeof(name), "vt%d", vt);
	sysfs_read(ROLE_STATE_DIR, name, terminal->last_note, NOTE_SIZE);
	terminal->on_display = *place->card;
	if (terminal->on_display) {
		snprintf(path, sizeof(path), "%s/..", place->card);
		conf_load(&conf, path);
		slcd_copy_string(terminal->font, sizeof(terminal->font), conf.font);
		snprintf(terminal->note, NOTE_SIZE, ON_DISPLAY " %llu %llu %s", self,
			 slcd_incarnation(place->card), terminal->font);
	} else {
		snprintf(terminal->note, NOTE_SIZE, "monitor %llu", self);
	}
}

static bool is_settled(const struct terminal *terminal)
{
	return !strcmp(terminal->note, terminal->last_note);
}

static int save_note(const struct terminal *terminal, int vt)
{
	char path[64];
	int err;

	snprintf(path, sizeof(path), ROLE_STATE_DIR "/vt%d", vt);
	err = slcd_replace_file(path, 0644, terminal->note, strlen(terminal->note));
	return err ? slcd_fail(err, "cannot write %s: %s", path, strerror(-err)) : 0;
}

/* @example is a terminal that has the monitor's font, or 0. */
static int fit(const struct terminal *terminal, int vt, int example, bool any_on_display)
{
	bool was_on_display = !strncmp(terminal->last_note, ON_DISPLAY, strlen(ON_DISPLAY));

	if (terminal->on_display)
		return console_font_load(vt, terminal->font);
	if (example && (was_on_display || any_on_display))
		return console_font_copy(vt, example);
	return was_on_display ? console_font_load(vt, NULL) : 0;
}

int apply_fonts(const struct place places[MAX_NR_CONSOLES + 1], bool afresh)
{
	static struct terminal terminals[MAX_NR_CONSOLES + 1];
	bool any_on_display = false;
	int example = 0, result = 0;

	for (int vt = MAX_NR_CONSOLES; vt; vt--) {
		struct terminal *terminal = &terminals[vt];

		survey(terminal, vt, &places[vt]);
		any_on_display |= terminal->on_display;
		if (terminal->exists && !terminal->on_display && is_settled(terminal))
			example = vt;
	}

	for (int vt = 1; vt <= MAX_NR_CONSOLES; vt++) {
		const struct terminal *terminal = &terminals[vt];
		int err;

		if (is_settled(terminal) && !(afresh && terminal->on_display))
			continue;
		err = fit(terminal, vt, example, any_on_display);
		if (!err)
			err = save_note(terminal, vt);
		if (err && err != -EBUSY)
			result = err;
	}
	return result;
}
