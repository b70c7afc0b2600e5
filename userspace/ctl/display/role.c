// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl role: what a display is to the console and the desktop. */
#include <libudev.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "apply/apply.h"
#include "apply/thermometers.h"
#include "common/sysfs.h"
#include "config/keyfile.h"
#include "ctl/ctl.h"

/* The file's command may have changed or gone. */
static void restart_command(const struct display_conf *conf, const char *display)
{
	char unit[64];

	if (access("/run/systemd/system", F_OK)) {
		if (*conf->command)
			ctl_warn("%s: 'run' needs systemd, which is not running", conf->path);
		return;
	}
	for (int as_root = false; as_root <= true; as_root++) {
		bool wanted = *conf->command && conf->run_as_root == as_root;

		snprintf(unit, sizeof(unit), "%s@%s.service", CONF_RUN_UNIT(as_root),
			 basename(display));
		if (slcd_run((const char *const[]){ "systemctl", "--no-block",
						    wanted ? "restart" : "stop", unit, NULL }))
			ctl_warn("cannot restart %s; 'systemctl status %s' says why", unit, unit);
	}
}

static bool announce(struct udev_device *child, void *action)
{
	static const char *const of_a_seat[] = { "platform", "drm", "graphics", "input" };

	for (size_t i = 0; i < ARRAY_SIZE(of_a_seat); i++)
		if (!strcmp(udev_device_get_subsystem(child) ?: "", of_a_seat[i]))
			sysfs_write(udev_device_get_syspath(child), "uevent", action);
	return false;
}

/* Compositors look at a device's seat only when it arrives, so a move must look like a replug. */
static int tell_udev(const char *display, bool new_seat)
{
	int err;

	if (new_seat)
		sysfs_each_child(display, NULL, "*", announce, "remove");
	err = sysfs_write(display, "uevent", "change");
	sysfs_each_child(display, NULL, "*", announce, new_seat ? "add" : "change");
	if (err)
		return slcd_fail(err, "%s: cannot send an event to udev: %s", display, strerror(-err));
	if (slcd_run((const char *const[]){ "udevadm", "settle", "--timeout=60", NULL }))
		ctl_warn("udev has not confirmed the change; replug the display to be sure of it");
	return 0;
}

static int check_vt_is_free(const struct ctl *ctl, const struct display_conf *conf)
{
	for (size_t i = 0; i < smartlcd_list_count(ctl->list); i++) {
		const struct smartlcd_entry *entry = smartlcd_list_get(ctl->list, i);
		struct display_conf other;

		conf_load(&other, smartlcd_entry_get(entry, SMARTLCD_FIELD_SYSPATH));
		if (other.role == ROLE_CONSOLE && other.vt == conf->vt &&
		    strcmp(other.id, conf->id) != 0)
			return slcd_fail(-EBUSY, "%s: VT %u is on %s; choose another with --vt",
					 conf->id, conf->vt, other.id);
	}
	return 0;
}

static int change(struct ctl *ctl, struct display_conf *conf, const char *display,
		  const struct display_conf *asked)
{
	bool new_seat = (conf->role == ROLE_DESKTOP) != (asked->role == ROLE_DESKTOP);
	const char *pairs[] = { "role", role_names[asked->role], NULL, NULL, NULL };
	char vt[16];
	int err = 0, refused;

	if (geteuid())
		return slcd_fail(-EPERM, "%s: changing the role needs root; use sudo", conf->id);

	conf->role = asked->role;
	if (asked->vt)
		conf->vt = asked->vt;
	if (conf->role == ROLE_CONSOLE) {
		snprintf(vt, sizeof(vt), "%u", conf->vt);
		pairs[2] = "vt";
		pairs[3] = vt;
		err = check_vt_is_free(ctl, conf);
	}
	if (!err)
		err = keyfile_update(conf->path, pairs);
	if (!err)
		err = conf_load(conf, display);
	if (err)
		return err;

	/* An earlier choice ends with its line. */
	if (!conf_has(conf, "vt_keys"))
		sysfs_write(display, "vt_keys", "auto");
	if (!conf_has(conf, "boot_progress"))
		sysfs_write(display, "boot_progress", "auto");
	/* A rotation can replace the card, so it comes first. A refusal is reported last. */
	refused = apply_attributes(conf, display);
	err = tell_udev(display, new_seat) ?: apply_consoles(true);
	if (err)
		return err;

	restart_command(conf, display);
	err = apply_fans(conf, display);
	return refused ? apply_attributes(conf, display) : err;
}

static void print(const struct ctl *ctl, const struct display_conf *conf)
{
	if (ctl->json) {
		json_object(NULL);
		json_string("id", conf->id);
		json_string("role", role_names[conf->role]);
		if (conf->role == ROLE_CONSOLE)
			json_int("vt", conf->vt);
		json_string("file", conf->path);
		json_end();
	} else if (conf->role == ROLE_CONSOLE) {
		printf("console on VT %u\n", conf->vt);
	} else {
		puts(role_names[conf->role]);
	}
}

static int parse(struct ctl *ctl, int argc, char **argv, struct display_conf *asked)
{
	const char *vt = NULL;
	const struct ctl_choice choices[] = { { "vt", .value = &vt }, {} };
	int ret = ctl_arguments(ctl, argc, argv, choices, 0, 1);

	if (ret)
		return ret;
	if ((vt && conf_set(asked, "vt", vt)) ||
	    (argv[optind] && conf_set(asked, "role", argv[optind])))
		return ctl_usage_error(ctl, "%s", smartlcd_error());
	if (vt && asked->role != ROLE_CONSOLE)
		return ctl_usage_error(ctl, "--vt goes with the role console");
	return 0;
}

static int run(struct ctl *ctl, int argc, char **argv)
{
	const struct smartlcd_entry *entry = NULL;
	struct display_conf asked = {}, conf;
	const char *display;
	int ret = parse(ctl, argc, argv, &asked) ?: ctl_find(ctl, &entry);

	if (ret)
		return ret;

	display = smartlcd_entry_get(entry, SMARTLCD_FIELD_SYSPATH);
	ret = conf_load(&conf, display);
	if (!ret && argv[optind])
		ret = change(ctl, &conf, display, &asked);
	if (ret)
		return ret;
	print(ctl, &conf);
	thermometers_check(&conf, display);
	for (size_t i = 0; i < conf.fault_count; i++)
		ctl_warn("%s", conf.faults[i]);
	return conf.fault_count ? CTL_EXIT_FAILURE : 0;
}

CTL_COMMAND(role, .name = "role", .arguments = "[panel | console [--vt N] | desktop]",
	    .summary = "Show or set what the display is used for",
	    .help = "  panel    Free for fbdev and DRM programs; no login, no desktop (default)\n"
		    "  console  Shows virtual terminal N (default 6); without a monitor, all of them\n"
		    "  desktop  One more output of the desktop, with its keys and touch\n"
		    "\nThe role applies at once and is kept in\n"
		    KEYFILE_DIR "/displays/MODEL-SERIAL.conf.\n",
	    .run = run);
