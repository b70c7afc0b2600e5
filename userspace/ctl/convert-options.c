// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>

#include "convert-options.h"

#define MAX_OPTIONS	32
/* Beyond any letter that a command uses for an option of its own. */
#define FIRST_VALUE	0x1000
#define HELP_COLUMN	23

int ctl_convert_option(struct ctl *ctl, int argc, char **argv, const struct option *own,
		       struct convert_options *options)
{
	const struct convert_option_info *list = convert_option_list;
	struct option table[MAX_OPTIONS + 1] = {};
	int count, option;

	for (count = 0; list[count].name; count++) {
		table[count].name = list[count].name;
		table[count].has_arg = list[count].argument ? required_argument : no_argument;
		table[count].val = FIRST_VALUE + count;
	}
	while (own->name && count < MAX_OPTIONS)
		table[count++] = *own++;

	while ((option = ctl_option(ctl, argc, argv, table)) >= FIRST_VALUE) {
		if (convert_set_option(options, list[option - FIRST_VALUE].name, optarg ?: "")) {
			ctl_usage_error(ctl, "%s", smartlcd_error());
			return '?';
		}
	}
	return option;
}

static void print_options(bool all)
{
	for (const struct convert_option_info *info = convert_option_list; info->name; info++) {
		int used;

		if (!all && !(info->bit & CONVERT_FOR_PICTURES))
			continue;
		used = printf("  --%s %s", info->name, info->argument ? info->argument : "");
		printf("%*s%s\n", HELP_COLUMN - used, "", info->help);
	}
}

void ctl_convert_help(struct ctl *ctl, int argc, char **argv)
{
	(void)ctl, (void)argc, (void)argv;
	print_options(true);
}

void ctl_picture_help(struct ctl *ctl, int argc, char **argv)
{
	(void)ctl, (void)argc, (void)argv;
	print_options(false);
}
