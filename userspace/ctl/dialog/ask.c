// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl ask: a question on the display, and its answer on standard output. */
#include <stdio.h>

#include "ctl/panel/commands.h"
#include "present.h"

static int take_operands(struct ctl *ctl, struct dialog *dialog, int count, char **words)
{
	if (dialog->kind == DIALOG_MENU) {
		dialog->choices.items = words;
		dialog->choices.count = count;
		return count ? 0 : ctl_usage_error(ctl, "a menu needs at least one item");
	}
	if (count > 1)
		return ctl_usage_error(ctl, PRESENT_QUOTE_ADVICE);
	if (dialog->kind == DIALOG_CONFIRM) {
		dialog->text = words[0];
		return count ? 0 : ctl_usage_error(ctl, "the text to confirm is missing");
	}
	if (count && dialog->title)
		return ctl_usage_error(ctl, "there are two titles, '%s' and '%s'", dialog->title,
				       words[0]);
	if (count)
		dialog->title = words[0];
	return 0;
}

static int parse(struct ctl *ctl, int argc, char **argv, struct dialog *dialog,
		 struct presentation *how)
{
	enum { TITLE = 2, DEFAULT, MIN, MAX, FONT, TIMEOUT };
	static const struct option options[] = {
		{ "title", required_argument, NULL, TITLE },
		{ "default", required_argument, NULL, DEFAULT },
		{ "min", required_argument, NULL, MIN },
		{ "max", required_argument, NULL, MAX },
		{ "font", required_argument, NULL, FONT },
		{ "timeout", required_argument, NULL, TIMEOUT },
		{}
	};
	struct dialog_start start = {};
	const char **texts[] = {
		[TITLE] = &dialog->title, [DEFAULT] = &start.preset, [MIN] = &start.min,
		[MAX] = &start.max, [FONT] = &how->font,
	};
	int option, count = 0;

	while ((option = present_option(ctl, argc, argv, options, &count)) != -1) {
		if (option == '?' || (option == TIMEOUT && ctl_parse_seconds(ctl, optarg, &how->limit_ms)))
			return CTL_EXIT_USAGE;
		if (option != TIMEOUT)
			*texts[option] = optarg;
	}
	if (!count)
		return ctl_usage_error(ctl, "the kind of question is missing");
	if (dialog_find_question(argv[0], &dialog->kind))
		return ctl_usage_error(ctl, "%s", smartlcd_error());
	if (take_operands(ctl, dialog, count - 1, argv + 1))
		return CTL_EXIT_USAGE;
	return dialog_start(dialog, &start) ? ctl_usage_error(ctl, "%s", smartlcd_error()) : 0;
}

static int run(struct ctl *ctl, int argc, char **argv)
{
	struct presentation how = { .limit_ms = -1 };
	char buffer[DIALOG_ANSWER_SIZE];
	struct dialog dialog = {};
	const char *answer;
	int ret = parse(ctl, argc, argv, &dialog, &how) ?: present(ctl, &dialog, &how);

	if (ret)
		return ret;
	answer = dialog.outcome == DIALOG_ACCEPTED ? dialog_answer(&dialog, buffer) : NULL;
	if (ctl->json) {
		json_object(NULL);
		json_string("answer", answer);
		json_bool("timed_out", dialog.outcome == DIALOG_OPEN);
		json_end();
	} else if (answer) {
		puts(answer);
	}
	return answer ? 0 : CTL_EXIT_FAILURE;
}

CTL_COMMAND(ask, .name = "ask",
	    .arguments = "confirm TEXT | menu ITEM... | number | ip | pin | text [OPTION...]",
	    .summary = ASK_SUMMARY,
	    .help = "Up and Down change, Left and Right move, Enter accepts and Esc cancels.\n"
		    "No, Esc and a timeout print nothing and give the status 1.\n\n"
		    "  --title TEXT       What stands above the question\n"
		    "  --default VALUE    The answer to start from. An address with a /PREFIX asks for one\n"
		    "  --timeout SECONDS  Give up after so long without a key or a touch\n"
		    "  --min N            The lowest number\n"
		    "  --max N            The highest\n" PRESENT_FONT_HELP,
	    .run = run);
