// SPDX-License-Identifier: GPL-2.0-only
/* From a display's file to its attributes. */
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "common/replace.h"
#include "common/sysfs.h"
#include "config/keyfile.h"
#include "lib/smartlcd.h"
#include "apply.h"
#include "lights.h"

#define TWINS_FILE "/etc/modprobe.d/smartlcd-twins.conf"

static int apply_lights(const struct display_conf *conf, const char *display)
{
	char node[PATH_MAX];
	int fd, result = 0;

	snprintf(node, sizeof(node), "/dev/%s", basename(display));
	fd = open(node, O_RDWR | O_CLOEXEC);
	if (conf->backlight >= 0)
		result = lights_set_backlight(fd, conf->id, conf->backlight);
	for (unsigned int i = 0; i < CONF_LEDS; i++)
		if (conf->leds[i] >= 0)
			result = lights_set_led(fd, conf->id, i, conf->leds[i], 0) ?: result;
	if (fd >= 0)
		close(fd);
	return result ? slcd_fail(-EINVAL, "%s: %s", conf->path, smartlcd_error()) : 0;
}

int apply_attributes(const struct display_conf *conf, const char *display)
{
	int result = apply_lights(conf, display);

	for (size_t i = 0; i < CONF_ATTRIBUTES; i++) {
		const char *name = conf->attributes[i].name, *value = conf->attributes[i].value;
		int err;

		if (!name)
			continue;
		err = sysfs_write(display, conf->attributes[i].file, value);
		if (err && !result)
			result = slcd_fail(-EINVAL, "%s: the display refuses '%s = %s' (%s); %s",
					   conf->path, name, value, strerror(-err),
					   "correct or remove that line");
	}
	return result;
}

int apply_twin(const struct display_conf *conf)
{
	char twins[1024], text[sizeof(twins) + 256], stored[sizeof(text)];
	int length, err;

	sysfs_read("/sys/module/smartlcd/parameters", "twins", twins, sizeof(twins));
	length = snprintf(text, sizeof(text), "options smartlcd twins=%s\n%s\n", twins,
			  "# Written by smartlcd: displays that share their serial number with another.");
	sysfs_read("", TWINS_FILE, stored, sizeof(stored));
	if (!slcd_is_among(conf->id, twins, ",") || slcd_is_among(conf->id, stored, "=,"))
		return 0;

	err = slcd_replace_file(TWINS_FILE, 0644, text, length);
	return err ? slcd_fail(err, "cannot write %s: %s", TWINS_FILE, strerror(-err)) : 0;
}

int apply_quirks(const char *display, const char *quirks)
{
	char accepted[256];
	struct display_conf conf;
	int err = conf_load(&conf, display);

	if (err)
		return err;
	err = sysfs_write(display, "quirks", quirks);
	if (!err)
		err = sysfs_read(display, "quirks", accepted, sizeof(accepted));
	if (err)
		return slcd_fail(err, "%s: cannot set the quirks '%s' (%s); see %s/available_quirks",
				 conf.id, quirks, strerror(-err), display);
	return keyfile_update(conf.path, (const char *const[]){ "quirks", accepted, NULL });
}
