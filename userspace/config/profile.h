/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What is remembered of one display, under its model and serial number. A
 * display is given by its directory in sysfs. Failures are in smartlcd_error().
 */
#ifndef PROFILE_H
#define PROFILE_H

#include "fans.h"

#define PROFILE_ATTRIBUTES 13
#define PROFILE_FAULTS 16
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
		/* The key, and its name in sysfs; NULL unless it is set. */
		const char *name, *file;
		char value[256];
	} attributes[PROFILE_ATTRIBUTES];
	/* The messages about the file's first bad lines. */
	char faults[PROFILE_FAULTS][SLCD_ERROR_MAX];
	size_t fault_count;
};

/*
 * A bad line is noted and left out, and a fan that it may be meant for gets full power. If the
 * whole file is of no use, this fails too, but @profile can be applied unless that is -ENODEV.
 */
int profile_load(struct profile *profile, const char *display);
/* Whether /dev/fbN is a display's. If so, load its profile. */
bool profile_load_for_fb(struct profile *profile, int fb);
/* Change one key of a struct profile in memory. */
int profile_set(void *profile, const char *key, const char *value);
/* Whether its file sets this attribute. */
bool profile_has(const struct profile *profile, const char *name);

#endif
