/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What is remembered of one display, under its model and serial number. A
 * display is given by its directory in sysfs. Failures are in smartlcd_error().
 */
#ifndef DISPLAY_CONF_H
#define DISPLAY_CONF_H

#include "fans.h"

#define CONF_ATTRIBUTES 14
#define CONF_FAULTS 16
#define CONF_FONT_SIZE 256
#define CONF_LEDS 4

enum role {
	ROLE_PANEL,
	ROLE_CONSOLE,
	ROLE_DESKTOP,
};

extern const char *const role_names[ROLE_DESKTOP + 1];

struct display_conf {
	/* MODEL-SERIAL */
	char id[64];
	char path[256];
	enum role role;
	unsigned int vt;
	/* What the compositor calls the output, if not what the kernel does. */
	char output[32];
	/* For its console: see console_font_load(). */
	char font[CONF_FONT_SIZE];
	/* For the shell; may be empty. */
	char command[4096];
	/* It runs as root, and unconfined. */
	bool run_as_root;
	/* A percentage, and colours as 0xRRGGBB; or -1. */
	int backlight, leds[CONF_LEDS];
	struct fan_lines fans;
	struct {
		/* The key, and its name in sysfs; NULL unless it is set. */
		const char *name, *file;
		char value[256];
	} attributes[CONF_ATTRIBUTES];
	/* The messages about the file's first bad lines. */
	char faults[CONF_FAULTS][SLCD_ERROR_MAX];
	size_t fault_count;
};

/*
 * A bad line is noted and left out, and a fan that it may be meant for gets full power. If the
 * whole file is of no use, this fails too, but @conf can be applied unless that is -ENODEV.
 */
int conf_load(struct display_conf *conf, const char *display);
/* Whether /dev/fbN is a display's. If so, load its conf. */
bool conf_load_for_fb(struct display_conf *conf, int fb);
/* Change one key of a struct display_conf in memory. */
int conf_set(void *conf, const char *key, const char *value);
/* The template of the systemd unit that runs a command, without its "@.service". */
#define CONF_RUN_UNIT(as_root) ((as_root) ? "smartlcd-run-root" : "smartlcd-run")
/* Whether its file sets this attribute. */
bool conf_has(const struct display_conf *conf, const char *name);

#endif
