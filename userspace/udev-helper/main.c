// SPDX-License-Identifier: GPL-2.0-only
/*
 * smartlcd-udev, which the rules run:
 *
 *	properties SYSPATH	print the display's properties
 *	plug SYSPATH		apply its stored settings, and arrange the consoles
 *	fans SYSPATH		set the fans of this hwmon chip
 *	run SYSPATH		run the display's command, for smartlcd-run@.service
 *	run-root SYSPATH	the same for smartlcd-run-root@.service
 *	consoles		arrange the consoles
 *	fonts			the same, and load the displays' fonts again
 */
#include <fcntl.h>
#include <libudev.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <syslog.h>
#include <unistd.h>

#include "apply/apply.h"
#include "common/sysfs.h"
#include "lib/smartlcd.h"
#include "run.h"

/* udev hides a helper's output unless it is debugging. */
static int report(int err)
{
	if (err && err != -ENODEV)
		syslog(LOG_ERR, "%s", smartlcd_error());
	return err != 0;
}

/* The display is announced before its card and its attributes exist. Opening it waits for them. */
static void wait_until_started(const char *display)
{
	char node[PATH_MAX];

	snprintf(node, sizeof(node), "/dev/%s", basename(display));
	close(open(node, O_RDONLY | O_CLOEXEC));
}

static bool print_output(struct udev_device *connector, void *unused)
{
	(void)unused;
	printf("SMARTLCD_OUTPUT=%s\n", strchr(udev_device_get_sysname(connector), '-') + 1);
	return true;
}

static int print_properties(const char *display)
{
	struct display_conf conf;

	wait_until_started(display);
	if (conf_load(&conf, display) == -ENODEV)
		return 1;

	printf("SMARTLCD_ID=%s\nSMARTLCD_ROLE=%s\n", conf.id, role_names[conf.role]);
	if (*conf.output)
		printf("SMARTLCD_OUTPUT=%s\n", conf.output);
	else
		sysfs_each_child(display, "drm", "card*-*", print_output, NULL);
	if (*conf.command)
		printf("SMARTLCD_RUN=%s\nSMARTLCD_RUN_UNIT=%s@%s.service\n", basename(display),
		       CONF_RUN_UNIT(conf.run_as_root), basename(display));
	if (conf.backlight >= 0)
		printf("SMARTLCD_BACKLIGHT=%d\n", conf.backlight);
	if (conf.fans.count)
		puts("SMARTLCD_FANS=1");
	if (fans_have_curve(&conf.fans))
		puts("SMARTLCD_CURVES=1");

	/* logind allows no dot in the name of a seat. */
	for (char *dot = strchr(conf.id, '.'); dot; dot = strchr(dot, '.'))
		*dot = '_';
	printf("SMARTLCD_SEAT=seat-%s\n", conf.id);
	return 0;
}

static int plug(const char *display)
{
	struct display_conf conf;
	int failed = 0;

	if (conf_load(&conf, display) == -ENODEV)
		return 1;
	for (size_t i = 0; i < conf.fault_count; i++)
		syslog(LOG_ERR, "%s", conf.faults[i]);

	failed |= report(apply_attributes(&conf, display));
	failed |= report(apply_twin(&conf));
	failed |= report(apply_consoles(false));
	return failed;
}

static int set_fans(const char *chip)
{
	char display[PATH_MAX];
	struct display_conf conf;

	snprintf(display, sizeof(display), "%s/device", chip);
	return conf_load(&conf, display) == -ENODEV ||
	       report(apply_fans_to_chip(&conf.fans, chip, conf.path));
}

static int run(const char *display, bool as_root)
{
	struct display_conf conf;

	return report(conf_load(&conf, display)) ? EXIT_USAGE : run_command(&conf, display, as_root);
}

int main(int argc, char **argv)
{
	openlog("smartlcd-udev", LOG_PERROR, LOG_DAEMON);
	if (argc == 3 && !strcmp(argv[1], "properties"))
		return print_properties(argv[2]);
	if (argc == 3 && !strcmp(argv[1], "plug"))
		return plug(argv[2]);
	if (argc == 3 && !strcmp(argv[1], "fans"))
		return set_fans(argv[2]);
	if (argc == 3 && !strcmp(argv[1], "run"))
		return run(argv[2], false);
	if (argc == 3 && !strcmp(argv[1], "run-root"))
		return run(argv[2], true);
	if (argc == 2 && !strcmp(argv[1], "consoles"))
		return report(apply_consoles(false));
	if (argc == 2 && !strcmp(argv[1], "fonts"))
		return report(apply_consoles(true));
	fputs("This program is for udev; see 'smartlcdctl role --help'.\n", stderr);
	return EXIT_USAGE;
}
