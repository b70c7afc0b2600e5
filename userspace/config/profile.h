/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What is remembered of one display, under its model and serial number. A
 * display is given by its directory in sysfs. Failures are in smartlcd_error().
 */
#ifndef PROFILE_H
#define PROFILE_H

#include "fans.h"

#define PROFILE_ATTRIBUTES 10
#define PROFILE_FONT_SIZE 256

enum role {
	ROLE_PANEL,
	ROLE_CONSOLE,
	ROLE_DESKTOP,
};

extern const char *const role_names[ROLE_DESKTOP + 1];

struct profile {
	/* MODEL-SERIAL */
	char id[64];
	char path[256];
	enum role role;
	unsigned int vt;
	/* What the compositor calls the output, if not what the kernel does. */
	char output[32];
	/* For its console: see console_font_load(). */
	char font[PROFILE_FONT_SIZE];
	/* For the shell; may be empty. */
	char command[4096];
	struct fan_lines fans;
	struct {
		bool set;
		char value[256];
	} attributes[PROFILE_ATTRIBUTES];
};

/* After a failure @profile holds the defaults, and an ID unless the display is gone. */
int profile_load(struct profile *profile, const char *display);
/* Whether /dev/fbN is a display's. If so, load its profile, or the defaults if that is faulty. */
bool profile_load_for_fb(struct profile *profile, int fb);
/* Change one key of a struct profile in memory. */
int profile_set(void *profile, const char *key, const char *value);
/* Write the attributes to sysfs. One that is refused does not hold back the others. */
int profile_apply(const struct profile *profile, const char *display);
/* Set the fans of all its boards that are there. */
int profile_apply_fans(const struct profile *profile, const char *display);
/* Set the quirks, given as names with spaces between, now and at every plug. */
int profile_store_quirks(const char *display, const char *quirks);

/*
 * Give each virtual terminal to the frame buffer that the roles of all displays call for, and
 * a font that fits it. With @reload_fonts, also a terminal that has not moved gets its font.
 */
int role_arrange_consoles(bool reload_fonts);

#endif
