// SPDX-License-Identifier: GPL-2.0-only
/* The command line of smartlcdctl status. */
#include <string.h>

#include "common/number.h"
#include "options.h"

#define DAY_SECONDS	86400
#define MAX_LIMIT	100000
#define MAX_LED		3

const char options_help[] =
	"The arrow keys or a touch turn the pages. Ctrl-C ends it.\n\n"
	"  --pages DIR          Each program there is a page; " PLUGINS_DIRECTORY " by default\n"
	"  --interval SECONDS   The pause between two runs of such a program; 10\n"
	"  --timeout SECONDS    The longest that a run may take; 15\n"
	"  --builtin LIST       Some of system,storage,network,sensors,clock, or none\n"
	"  --cycle SECONDS      Turn the pages by themselves\n"
	"  --menu COMMAND       A shell command, which Enter or a touch starts\n"
	"  --interface LIST     Show only these interfaces, and take the address from them\n"
	"  --ignore NAME        Leave out a sensor or a mount point, and its alerts\n"
	"  --limit NAME=NUMBER  A sensor's highest temperature, or a fan's lowest speed\n"
	"  --alert-led N        The LED for alerts; 0\n\n"
	PANEL_FONT_HELP;

static const char *const section_names[SECTIONS] = { "system", "storage", "network", "sensors" };

static int add_builtin(struct options *options, const char *name)
{
	enum section section = 0;

	if (!strcasecmp(name, "clock")) {
		options->clock = options->section_count ? CLOCK_LAST : CLOCK_FIRST;
		return 0;
	}
	while (section < SECTIONS && strcasecmp(name, section_names[section]) != 0)
		section++;
	if (section == SECTIONS)
		return slcd_fail(-EINVAL, "there is no built-in page '%s'; choose from %s", name,
				 "system, storage, network, sensors and clock, or say none");
	for (size_t i = 0; i < options->section_count; i++)
		if (options->sections[i] == section)
			return slcd_fail(-EINVAL, "--builtin has '%s' twice", name);
	options->sections[options->section_count++] = section;
	return 0;
}

/* The command line stays as it is, for ps. */
static int split(struct names *names, const char *option, const char *list)
{
	size_t known = names->count;

	for (size_t length; *(list += strspn(list, ", ")); list += length) {
		length = strcspn(list, ", ");
		*list_add(names) = or_die(strndup(list, length));
	}
	return names->count > known ? 0 : slcd_fail(-EINVAL, "%s needs at least one name", option);
}

static int parse_builtin(struct options *options, const char *list)
{
	struct names names = {};
	int err = strcasecmp(list, "none") != 0 ? split(&names, "--builtin", list) : 0;

	options->section_count = 0;
	options->clock = CLOCK_NONE;
	list_for_each(name, &names) {
		if (!err)
			err = add_builtin(options, *name);
		free(*name);
	}
	list_clear(&names);
	return err;
}

static int parse_limit(struct wishes *wishes, const char *text)
{
	const char *equals = strrchr(text, '=');
	struct limit *limit;

	if (!equals || equals == text)
		return slcd_fail(-EINVAL, "--limit takes NAME=NUMBER, such as fan1=500, not '%s'", text);
	limit = list_add(&wishes->limits);
	limit->pattern = or_die(strndup(text, equals - text));
	return slcd_parse_range("a limit", equals + 1, "", -MAX_LIMIT, MAX_LIMIT, &limit->value);
}

static int take_option(struct options *options, int option, char *value)
{
	switch (option) {
	case 'p':
		options->pages = value;
		return 0;
	case 'i':
		return slcd_parse_count("--interval", value, 1, DAY_SECONDS,
					&options->timing.interval_seconds);
	case 't':
		return slcd_parse_count("--timeout", value, 1, DAY_SECONDS,
					&options->timing.timeout_seconds);
	case 'b':
		return parse_builtin(options, value);
	case 'c':
		return slcd_parse_count("--cycle", value, 0, DAY_SECONDS, &options->cycle_seconds);
	case 'm':
		options->menu = value;
		return *value ? 0 : slcd_fail(-EINVAL, "--menu needs a command");
	case 'n':
		return split(&options->wishes.interfaces, "--interface", value);
	case 'x':
		*list_add(&options->wishes.ignored) = value;
		return 0;
	case 'l':
		return parse_limit(&options->wishes, value);
	case 'e':
		return slcd_parse_count("--alert-led", value, 0, MAX_LED, &options->led);
	case 'f':
		options->font.path = value;
		return 0;
	default:
		return slcd_parse_count("--font-size", value, TYPEFACE_MIN_SIZE, TYPEFACE_MAX_SIZE,
					&options->font.size);
	}
}

int options_parse(struct options *options, struct ctl *ctl, int argc, char **argv)
{
	static const struct option known[] = {
		{ "pages", required_argument, NULL, 'p' },
		{ "interval", required_argument, NULL, 'i' },
		{ "timeout", required_argument, NULL, 't' },
		{ "builtin", required_argument, NULL, 'b' },
		{ "cycle", required_argument, NULL, 'c' },
		{ "menu", required_argument, NULL, 'm' },
		{ "interface", required_argument, NULL, 'n' },
		{ "ignore", required_argument, NULL, 'x' },
		{ "limit", required_argument, NULL, 'l' },
		{ "alert-led", required_argument, NULL, 'e' },
		{ "font", required_argument, NULL, 'f' },
		{ "font-size", required_argument, NULL, 's' },
		{}
	};
	int option;

	/* Plugins give up by themselves after ten seconds, and then say why. */
	*options = (struct options){
		.timing = { .interval_seconds = 10, .timeout_seconds = 15 },
		.section_count = SECTIONS,
		.sections = { SECTION_SYSTEM, SECTION_STORAGE, SECTION_NETWORK, SECTION_SENSORS },
	};
	while ((option = ctl_option(ctl, argc, argv, known)) != -1) {
		if (option == '?')
			return CTL_EXIT_USAGE;
		if (take_option(options, option, optarg))
			return ctl_usage_error(ctl, "%s", smartlcd_error());
	}
	return ctl_operands(ctl, argc, 0, 0);
}
