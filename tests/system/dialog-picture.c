// SPDX-License-Identifier: GPL-2.0-only
/*
 * Paint a dialog without a display, and list its buttons as "VERB VALUE X Y WIDTH HEIGHT":
 *
 *	dialog-picture FILE.png "WIDTH HEIGHT MM DEPTH KEYS TOUCH" SCRIPT KIND [OPTION...] [WORD...]
 *
 * MM is the longer side, DEPTH counts from 0 for one bit, and KEYS and TOUCH are 0 or 1.
 * SCRIPT is played first; see dialog-script.h. The rest is as for smartlcdctl.
 */
#include <fcntl.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ctl/dialog/view.h"
#include "lib/smartlcd.h"
#include "../unit/dialog-script.h"

enum { FILE_NAME = 1, GLASS, SCRIPT, KIND };

static void check(int err)
{
	if (err) {
		fprintf(stderr, "dialog-picture: %s\n", smartlcd_error());
		exit(1);
	}
}

static void read_glass(char *numbers, struct view_glass *glass)
{
	int width = (int)strtol(numbers, &numbers, 10), height = (int)strtol(numbers, &numbers, 10);

	glass->length_mm = (int)strtol(numbers, &numbers, 10);
	glass->canvas->depth = strtol(numbers, &numbers, 10);
	glass->keys = strtol(numbers, &numbers, 10);
	glass->touch = strtol(numbers, &numbers, 10);
	check(canvas_resize(glass->canvas, width, height));
}

static void read_dialog(int argc, char **argv, struct dialog *dialog)
{
	static const struct option options[] = {
		{ "title", required_argument, NULL, 0 }, { "default", required_argument, NULL, 1 },
		{ "min", required_argument, NULL, 2 }, { "max", required_argument, NULL, 3 }, {}
	};
	struct dialog_start start = {};
	const char **values[] = { &dialog->title, &start.preset, &start.min, &start.max };
	int option;

	if (strcmp(argv[0], "message") != 0)
		check(dialog_find_question(argv[0], &dialog->kind));
	while ((option = getopt_long(argc, argv, "", options, NULL)) != -1) {
		if (option == '?')
			exit(2);
		*values[option] = optarg;
	}
	dialog->text = argv[optind];
	dialog->choices.items = argv + optind;
	dialog->choices.count = argc - optind;
	check(dialog_start(dialog, &start));
}

int main(int argc, char **argv)
{
	static struct dialog dialog;
	static struct canvas canvas;
	static struct view view;
	struct view_glass glass = { .canvas = &canvas };

	check(argc > KIND ? 0 : slcd_fail(-EINVAL, "an argument is missing"));
	read_glass(argv[GLASS], &glass);
	read_dialog(argc - KIND, argv + KIND, &dialog);
	check(view_open(&view, &glass, NULL));

	view_paint(&view, &dialog);
	for (const char *script = argv[SCRIPT]; *script; view_paint(&view, &dialog))
		dialog_act(&dialog, script_next(&script));

	check(canvas_write_png(&canvas, creat(argv[FILE_NAME], 0644), argv[FILE_NAME]));
	for (const struct view_button *b = view.buttons; b < view.buttons + view.button_count; b++)
		printf("%d %d %d %d %d %d\n", b->action.verb, b->action.value, b->box.x, b->box.y,
		       b->box.width, b->box.height);
	return 0;
}
