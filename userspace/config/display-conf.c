// SPDX-License-Identifier: GPL-2.0-only
/* The file of settings that each display has. */
#include <ctype.h>
#include <limits.h>
#include <linux/vt.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "common/colour.h"
#include "common/models.h"
#include "common/number.h"
#include "common/sysfs.h"
#include "lib/smartlcd.h"
#include "keyfile.h"
#include "display-conf.h"

/* The last that systemd gives a login prompt, and clear of the display managers' 1, 2 and 7. */
#define DEFAULT_VT 6
#define DAY_SECONDS 86400
/* The driver reads only the first letters, and would take "never" or "no way" as well. */
#define SWITCH " yes no on off true false y n 1 0 "

const char *const role_names[] = { "panel", "console", "desktop" };

/* The keys that are written to sysfs, in this order. */
static const struct attribute {
	const char *name;
	/* The values that it takes, each between blanks. Or else a number up to @max, or else any. */
	const char *words;
	int max;
	/* The name there, if that is another. */
	const char *file;
} attributes[CONF_ATTRIBUTES] = {
	{ .name = "quirks" },
	{ "invert", .words = SWITCH },
	{ "dither", .words = SWITCH },
	{ "contrast", .max = UINT8_MAX },
	{ "refresh_seconds", .max = DAY_SECONDS },
	{ "sleep", .words = " off keep " },
	{ "shutdown", .words = " off keep " },
	{ "rotate", .words = " 0 90 180 270 " },
	{ "idle", .max = DAY_SECONDS },
	{ "vt_keys", .words = SWITCH "auto " },
	{ "boot_progress", .words = SWITCH "auto " },
	{ .name = "role" },
	{ "watchdog", .words = SWITCH, .file = "use_watchdog" },
	{ "clock", .words = SWITCH, .file = "use_clock" },
};

static int set_role(struct display_conf *conf, const char *name)
{
	for (enum role role = ROLE_PANEL; role <= ROLE_DESKTOP; role++) {
		if (!strcasecmp(name, role_names[role])) {
			conf->role = role;
			return 0;
		}
	}
	return slcd_fail(-EINVAL, "unknown role '%s'; use panel, console or desktop", name);
}

static int set_output(struct display_conf *conf, const char *name)
{
	const char *end = name;

	while (isalnum((unsigned char)*end) || *end == '-' || *end == '_')
		end++;
	if (*end || !slcd_copy_string(conf->output, sizeof(conf->output), name))
		return slcd_fail(-EINVAL, "'%s' is not the name of an output, such as USB-1", name);
	return 0;
}

static int set_font(struct display_conf *conf, const char *name)
{
	if (!*name || *name == '-' || !slcd_copy_string(conf->font, sizeof(conf->font), name))
		return slcd_fail(-EINVAL, "'%s' is not the name of a font, such as VGA8x16", name);
	return 0;
}

static int set_command(struct display_conf *conf, const char *command)
{
	if (!slcd_copy_string(conf->command, sizeof(conf->command), command))
		return slcd_fail(-EINVAL, "the command is too long; put it into a script");
	return 0;
}

static int set_user(struct display_conf *conf, const char *name)
{
	conf->run_as_root = !strcasecmp(name, "root");
	if (!conf->run_as_root && strcasecmp(name, "nobody") != 0)
		return slcd_fail(-EINVAL, "run_as cannot be '%s'; use root or nobody", name);
	return 0;
}

static bool is_led_key(const char *key)
{
	return !strncmp(key, "led", strlen("led")) && isdigit((unsigned char)key[strlen("led")]);
}

static int set_led(struct display_conf *conf, const char *key, const char *value)
{
	unsigned int led;
	uint32_t colour;

	if (!*value)
		return slcd_fail(-EINVAL, "%s needs a colour; '#' starts a comment, so write ff8000", key);
	if (slcd_parse_count("the LED's number", key + strlen("led"), 0, CONF_LEDS - 1, &led) ||
	    slcd_parse_colour(value, &colour))
		return -EINVAL;
	conf->leds[led] = (int)colour;
	return 0;
}

static const struct attribute *find_attribute(const char *key)
{
	for (size_t i = 0; i < CONF_ATTRIBUTES; i++)
		if (!strcmp(key, attributes[i].name))
			return &attributes[i];
	return NULL;
}

static const char *file_of(const struct attribute *attribute)
{
	return attribute->file ? attribute->file : attribute->name;
}

static int set_attribute(struct display_conf *conf, const struct attribute *attribute,
			 const char *value)
{
	char *stored = conf->attributes[attribute - attributes].value;
	unsigned int number;

	if (attribute->words && !slcd_is_among(value, attribute->words, " "))
		return slcd_fail(-EINVAL, "%s cannot be '%s'; use one of:%.*s", attribute->name, value,
				 (int)strlen(attribute->words) - 1, attribute->words);
	if (attribute->max && slcd_parse_count(attribute->name, value, 0, attribute->max, &number))
		return -EINVAL;
	if (strlen(value) >= sizeof(conf->attributes[0].value))
		return slcd_fail(-EINVAL, "the value of %s is too long", attribute->name);

	do
		*stored++ = (char)tolower((unsigned char)*value);
	while (*value++);
	conf->attributes[attribute - attributes].name = attribute->name;
	conf->attributes[attribute - attributes].file = file_of(attribute);
	return 0;
}

int conf_set(void *context, const char *key, const char *value)
{
	const struct attribute *attribute = find_attribute(key);
	struct display_conf *conf = context;

	if (!strcmp(key, "role") && set_role(conf, value))
		return -EINVAL;
	if (attribute)
		return set_attribute(conf, attribute, value);
	if (!strcmp(key, "vt"))
		return slcd_parse_count("the VT", value, 1, MAX_NR_CONSOLES, &conf->vt);
	if (!strcmp(key, "output"))
		return set_output(conf, value);
	if (!strcmp(key, "font"))
		return set_font(conf, value);
	if (!strcmp(key, KEYFILE_COMMAND_KEY))
		return set_command(conf, value);
	if (!strcmp(key, "run_as"))
		return set_user(conf, value);
	if (!strcmp(key, "backlight"))
		return slcd_parse_range(key, value, "%", 0, 100, &conf->backlight);
	if (is_led_key(key))
		return set_led(conf, key, value);
	if (fans_is_key(key))
		return fans_parse(&conf->fans, key, value);
	return slcd_fail(-EINVAL, "unknown key '%s'; 'man smartlcd.conf' lists the keys", key);
}

bool conf_has(const struct display_conf *conf, const char *name)
{
	const struct attribute *attribute = find_attribute(name);

	return attribute && conf->attributes[attribute - attributes].name;
}

struct reader {
	struct display_conf *conf;
	const char *display;
	/* A bad line seems to be about a fan, but does not say which. */
	bool fans_in_doubt;
};

static int check_quirks(const char *display, const char *quirks)
{
	char known[256], copy[256], *rest = copy;
	const char *name;

	sysfs_read(display, "available_quirks", known, sizeof(known));
	slcd_copy_string(copy, sizeof(copy), quirks);
	while ((name = strsep(&rest, " ,\t")))
		if (*name && !slcd_is_among(name, known, " "))
			return slcd_fail(-EINVAL, "unknown quirk '%s'; this display has: %s", name, known);
	return 0;
}

static int take_line(void *context, const char *key, const char *value)
{
	const struct attribute *attribute = find_attribute(key);
	const struct reader *reader = context;
	char now[256];

	if (!strcmp(key, "quirks") && check_quirks(reader->display, value))
		return -EINVAL;
	if (!attribute || !strcmp(key, "role") ||
	    sysfs_read(reader->display, file_of(attribute), now, sizeof(now)) != -ENOENT)
		return conf_set(reader->conf, key, value);

	/* Without a keypad or the like, there is nothing to keep from the host. */
	if (!strcmp(key, "vt_keys") ||
	    (slcd_is_among(key, "watchdog clock", " ") &&
	     slcd_is_among(value, "no off false n 0", " ")))
		return 0;
	return slcd_fail(-EINVAL, "this display has no setting '%s'", key);
}

static void note_fault(struct display_conf *conf)
{
	if (conf->fault_count < CONF_FAULTS)
		slcd_copy_string(conf->faults[conf->fault_count++], SLCD_ERROR_MAX,
				 smartlcd_error());
}

/* What the line was to set gets its safest value. */
static void skip_line(void *context, char *line)
{
	struct reader *reader = context;
	bool about_a_fan;
	char *key;

	note_fault(reader->conf);
	for (char *c = line; *c; c++)
		*c = (char)tolower((unsigned char)*c);
	about_a_fan = strstr(line, "fan") || strchr(line, '%') || strstr(line, "sensor") ||
		      strstr(line, "full");
	key = line + strspn(line, "\"'");
	key[strcspn(key, "=:\"' \t")] = '\0';

	if (!strcmp(key, "vt_keys"))
		take_line(reader, key, "no");
	else if (!fans_is_key(key) || fans_parse(&reader->conf->fans, key, "full"))
		reader->fans_in_doubt |= about_a_fan;
}

/* A line for one board wins over these. */
static void run_unset_fans_at_full_power(struct fan_lines *fans)
{
	for (char key[] = "fan1"; key[3] <= '4'; key[3]++) {
		bool set = false;

		for (size_t i = 0; i < fans->count; i++)
			set |= !*fans->lines[i].board && fans->lines[i].fan == (unsigned int)(key[3] - '0');
		if (!set)
			fans_parse(fans, key, "full");
	}
}

static int set_defaults(struct display_conf *conf, const char *display)
{
	char model[16], serial[40], port[24], role[16];
	const struct slcd_model *known;

	*conf = (struct display_conf){ .role = ROLE_PANEL, .vt = DEFAULT_VT, .backlight = -1 };
	for (size_t i = 0; i < CONF_LEDS; i++)
		conf->leds[i] = -1;
	if (sysfs_read(display, "model", model, sizeof(model)) ||
	    sysfs_read(display, "serial", serial, sizeof(serial)))
		return slcd_fail(-ENODEV, "%s: the display has gone", display);

	if (!sysfs_read(display, "role", role, sizeof(role)))
		set_role(conf, role);
	known = slcd_model_find(model);
	set_font(conf, known ? known->console_font : "VGA8x8");

	/* The driver allows nothing in its names that is special in a path. */
	snprintf(conf->id, sizeof(conf->id), "%s-%s", model, serial);
	sysfs_read(display, "port", port, sizeof(port));
	snprintf(conf->path, sizeof(conf->path), KEYFILE_DIR "/displays/%s-%s.conf", conf->id,
		 port);
	if (access(conf->path, F_OK))
		snprintf(conf->path, sizeof(conf->path), KEYFILE_DIR "/displays/%s.conf",
			 conf->id);
	return 0;
}

int conf_load(struct display_conf *conf, const char *display)
{
	struct reader reader = { .conf = conf, .display = display };
	int err = set_defaults(conf, display);

	if (err)
		return err;
	err = keyfile_read(conf->path, take_line, skip_line, &reader);
	if (err == -ENOENT)
		return 0;
	if (err) {
		set_defaults(conf, display);
		note_fault(conf);
	}
	if (err || reader.fans_in_doubt)
		run_unset_fans_at_full_power(&conf->fans);
	return err;
}

bool conf_load_for_fb(struct display_conf *conf, int fb)
{
	char path[64], name[32];

	snprintf(path, sizeof(path), "/sys/class/graphics/fb%d", fb);
	if (sysfs_read(path, "name", name, sizeof(name)) ||
	    strncmp(name, "smartlcd", strlen("smartlcd")) != 0)
		return false;

	/* Between the two is the card's platform device. */
	snprintf(path, sizeof(path), "/sys/class/graphics/fb%d/device/..", fb);
	conf_load(conf, path);
	return true;
}
