// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl message: a text over whatever the display shows. */
#include "common/colour.h"
#include "ctl/panel/commands.h"
#include "present.h"

static int parse(struct ctl *ctl, int argc, char **argv, struct dialog *dialog,
		 struct presentation *how)
{
	static const struct option options[] = {
		{ "seconds", required_argument, NULL, 's' },
		{ "led", required_argument, NULL, 'l' },
		{ "stay", no_argument, NULL, 'k' },
		{ "font", required_argument, NULL, 'f' },
		{}
	};
	int option, count = 0;

	while ((option = present_option(ctl, argc, argv, options, &count)) != -1) {
		if (option == '?' || (option == 's' && ctl_parse_seconds(ctl, optarg, &how->limit_ms)))
			return CTL_EXIT_USAGE;
		if (option == 'l' && slcd_parse_colour(optarg, &how->led_colour))
			return ctl_usage_error(ctl, "%s", smartlcd_error());
		if (option == 'f')
			how->font = optarg;
		how->lights_led |= option == 'l';
		how->stays |= option == 'k';
	}
	if (how->stays && how->limit_ms < 0)
		how->limit_ms = 0;
	if (count != 1)
		return ctl_usage_error(ctl, count ? PRESENT_QUOTE_ADVICE : "the text is missing");
	dialog->text = argv[0];
	return 0;
}

static int run(struct ctl *ctl, int argc, char **argv)
{
	struct dialog dialog = { .kind = DIALOG_MESSAGE };
	struct presentation how = { .limit_ms = -1 };
	int ret = parse(ctl, argc, argv, &dialog, &how) ?: present(ctl, &dialog, &how);

	return ret == CTL_EXIT_INTERRUPTED ? 0 : ret;
}

CTL_COMMAND(message, .name = "message", .arguments = "[--seconds N] [--led COLOUR] TEXT",
	    .summary = MESSAGE_SUMMARY,
	    .help = "A key, a touch or a signal ends it, and what it covered returns.\n\n"
		    "  --seconds N        End it once it has been seen for so long\n"
		    "  --stay             Leave it on the glass, and end at once unless with --seconds\n"
		    "  --led COLOUR       Light the first LED meanwhile:\n"
		    "                     " SLCD_COLOUR_HELP "\n" PRESENT_FONT_HELP,
	    .run = run);
