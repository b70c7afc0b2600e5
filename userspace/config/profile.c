// SPDX-License-Identifier: GPL-2.0-only
/* The file of settings that each display has. */
#include <ctype.h>
#include <glob.h>
#include <limits.h>
#include <linux/vt.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "common/sysfs.h"
#include "keyfile.h"
#include "profile.h"

/* The last that systemd gives a login prompt, and clear of the display managers' 1, 2 and 7. */
#define DEFAULT_VT 6
#define IDLE_MAX_SECONDS 86400

const char *const role_names[] = { "panel", "console", "desktop" };

static const char *const attribute_names[PROFILE_ATTRIBUTES] = {
	"quirks", "invert", "dither", "contrast", "refresh_seconds", "sleep", "shutdown", "rotate",
	"idle", "vt_keys",
};

static int set_role(struct profile *profile, const char *name)
{
	for (enum role role = ROLE_PANEL; role <= ROLE_DESKTOP; role++) {
		if (!strcasecmp(name, role_names[role])) {
			profile->role = role;
			return 0;
		}
	}
	return slcd_fail(-EINVAL, "unknown role '%s'; use panel, console or desktop", name);
}

static int set_output(struct profile *profile, const char *name)
{
	const char *end = name;

	while (isalnum((unsigned char)*end) || *end == '-' || *end == '_')
		end++;
	if (*end || !slcd_copy_string(profile->output, sizeof(profile->output), name))
		return slcd_fail(-EINVAL, "'%s' is not the name of an output, such as USB-1", name);
	return 0;
}

static int set_font(struct profile *profile, const char *name)
{
	if (!*name || *name == '-' || !slcd_copy_string(profile->font, sizeof(profile->font), name))
		return slcd_fail(-EINVAL, "'%s' is not the name of a font, such as VGA8x16", name);
	return 0;
}

static int set_command(struct profile *profile, const char *command)
{
	if (!slcd_copy_string(profile->command, sizeof(profile->command), command))
		return slcd_fail(-EINVAL, "the command is too long; put it into a script");
	return 0;
}

/* The driver reads only the first letters, and would take "never" or "no way" as well. */
static int check_switch(const char *key, const char *value)
{
	static const char *const words[] = { "yes", "no", "on", "off", "true", "false", "1", "0" };

	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		if (!strcasecmp(value, words[i]))
			return 0;
	return slcd_fail(-EINVAL, "%s must be yes or no, not '%s'", key, value);
}

int profile_set(void *context, const char *key, const char *value)
{
	struct profile *profile = context;
	unsigned int seconds;

	if (!strcmp(key, "role"))
		return set_role(profile, value);
	if (!strcmp(key, "vt"))
		return keyfile_number("the VT", value, 1, MAX_NR_CONSOLES, &profile->vt);
	if (!strcmp(key, "output"))
		return set_output(profile, value);
	if (!strcmp(key, "font"))
		return set_font(profile, value);
	if (!strcmp(key, KEYFILE_COMMAND_KEY))
		return set_command(profile, value);
	if (fans_is_key(key))
		return fans_parse(&profile->fans, key, value);
	if (!strcmp(key, "idle") && keyfile_number(key, value, 0, IDLE_MAX_SECONDS, &seconds))
		return -EINVAL;
	if (!strcmp(key, "vt_keys") && check_switch(key, value))
		return -EINVAL;

	for (size_t i = 0; i < PROFILE_ATTRIBUTES; i++) {
		char *stored = profile->attributes[i].value;

		if (strcmp(key, attribute_names[i]) != 0)
			continue;
		if (!slcd_copy_string(stored, sizeof(profile->attributes[i].value), value))
			return slcd_fail(-EINVAL, "the value of %s is too long", key);
		for (; *stored; stored++)
			*stored = (char)tolower((unsigned char)*stored);
		profile->attributes[i].set = true;
		return 0;
	}
	return slcd_fail(-EINVAL, "unknown key '%s'; use role, vt, output, font, rotate, %s, %s", key,
			 "run, idle, vt_keys, fan1 to fan4",
			 "quirks, invert, dither, contrast, refresh_seconds, sleep or shutdown");
}

/* The driver gives the second display with one serial number its port as a suffix. */
static bool has_twin(const char *serial)
{
	char other[40], port[24], expected[sizeof(other) + sizeof(port)];
	glob_t displays = {};
	bool found = false;

	glob("/sys/class/smartlcd/*", 0, NULL, &displays);
	for (size_t i = 0; i < displays.gl_pathc && !found; i++) {
		if (sysfs_read(displays.gl_pathv[i], "serial", other, sizeof(other)) ||
		    sysfs_read(displays.gl_pathv[i], "port", port, sizeof(port)))
			continue;
		snprintf(expected, sizeof(expected), "%s-%s", serial, port);
		found = !strcmp(other, expected);
	}
	globfree(&displays);
	return found;
}

/* Which of two twins comes first can change, so the first one's file may name its port too. */
static void choose_file(struct profile *profile, const char *display, const char *serial)
{
	char port[24], at_port[sizeof(profile->path)];

	snprintf(profile->path, sizeof(profile->path), KEYFILE_DIR "/displays/%s.conf", profile->id);
	if (sysfs_read(display, "port", port, sizeof(port)))
		return;
	snprintf(at_port, sizeof(at_port), KEYFILE_DIR "/displays/%s-%s.conf", profile->id, port);
	if (!access(at_port, F_OK) || (access(profile->path, F_OK) && has_twin(serial)))
		slcd_copy_string(profile->path, sizeof(profile->path), at_port);
}

int profile_load(struct profile *profile, const char *display)
{
	char model[16], serial[40];
	struct profile stored;
	int err;

	*profile = (struct profile){ .role = ROLE_PANEL, .vt = DEFAULT_VT };
	if (sysfs_read(display, "model", model, sizeof(model)) ||
	    sysfs_read(display, "serial", serial, sizeof(serial)))
		return slcd_fail(-ENODEV, "%s: the display has gone", display);

	/* The driver allows nothing in its names that is special in a path. */
	snprintf(profile->id, sizeof(profile->id), "%s-%s", model, serial);
	choose_file(profile, display, serial);
	set_font(profile, strcmp(model, "pdscreen") != 0 ? "VGA8x8" : "VGA8x16");
	stored = *profile;
	err = keyfile_read(profile->path, profile_set, &stored);
	if (!err)
		*profile = stored;
	return err == -ENOENT ? 0 : err;
}

bool profile_load_for_fb(struct profile *profile, int fb)
{
	char path[64], name[32];

	snprintf(path, sizeof(path), "/sys/class/graphics/fb%d", fb);
	if (sysfs_read(path, "name", name, sizeof(name)) ||
	    strncmp(name, "smartlcd", strlen("smartlcd")) != 0)
		return false;

	/* Between the two is the card's platform device. An older driver has none. */
	snprintf(path, sizeof(path), "/sys/class/graphics/fb%d/device/..", fb);
	if (profile_load(profile, path) == -ENODEV) {
		*strrchr(path, '/') = '\0';
		profile_load(profile, path);
	}
	return true;
}

int profile_apply(const struct profile *profile, const char *display)
{
	int result = 0;

	for (size_t i = 0; i < PROFILE_ATTRIBUTES; i++) {
		const char *value = profile->attributes[i].value;
		int err;

		if (!profile->attributes[i].set)
			continue;
		err = sysfs_write(display, attribute_names[i], value);
		/* A display without a keypad has nothing to keep from the terminals. */
		if (err == -ENOENT && !strcmp(attribute_names[i], "vt_keys"))
			continue;
		if (err && !result)
			result = slcd_fail(-EINVAL, "%s: the display refuses '%s = %s' (%s); %s",
					   profile->path, attribute_names[i], value, strerror(-err),
					   "correct or remove that line");
	}
	return result;
}

int profile_apply_fans(const struct profile *profile, const char *display)
{
	char pattern[PATH_MAX];
	glob_t chips = {};
	int result = 0;

	snprintf(pattern, sizeof(pattern), "%s/{,hwmon/}hwmon[0-9]*", display);
	glob(pattern, GLOB_BRACE, NULL, &chips);
	for (size_t i = 0; i < chips.gl_pathc; i++)
		if (fans_apply(&profile->fans, chips.gl_pathv[i], profile->path))
			result = -EINVAL;
	globfree(&chips);
	return result;
}

int profile_store_quirks(const char *display, const char *quirks)
{
	char accepted[256];
	struct profile profile;
	int err = profile_load(&profile, display);

	if (err)
		return err;
	err = sysfs_write(display, "quirks", quirks);
	if (!err)
		err = sysfs_read(display, "quirks", accepted, sizeof(accepted));
	if (err)
		return slcd_fail(err, "%s: cannot set the quirks '%s' (%s); see %s/available_quirks",
				 profile.id, quirks, strerror(-err), display);
	return keyfile_update(profile.path, (const char *const[]){ "quirks", accepted, NULL });
}
