// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl show: a picture on the display's DRM card. */
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "ctl/convert-options.h"
#include "show.h"

/* Converting can take long, so it comes before the panel is entered. */
static int render(struct ctl *ctl, const struct canvas *canvas, const struct convert_options *options,
		  int fd, const char *name, uint32_t **pixels)
{
	struct convert_target target = { .width = canvas->width, .height = canvas->height };
	const struct smartlcd_entry *entry;
	struct convert_error why;
	int ret = ctl_find(ctl, &entry);

	if (ret)
		return ret;
	target.model = smartlcd_entry_get(entry, SMARTLCD_FIELD_MODEL);
	*pixels = calloc((size_t)target.width * target.height, sizeof(**pixels));
	if (!*pixels)
		return ctl_error(ctl, -ENOMEM, "out of memory");
	ret = convert_render(&target, options, fd, name, *pixels, &why);
	return ret ? ctl_error(ctl, ret, "%s", why.text) : 0;
}

static int show(struct ctl *ctl, const struct convert_options *options, int fd, const char *name,
		double seconds, bool heed_keys)
{
	const struct panel_use use = {
		.keys = heed_keys, .touch = heed_keys, .leaves = SCREEN_KEEP_BLANK, .quiet = true,
	};
	uint32_t *pixels = NULL;
	struct panel panel;
	int ret = panel_prepare(&panel, ctl, &use) ?:
		  render(ctl, &panel.canvas, options, fd, name, &pixels) ?: panel_enter(&panel, ctl);

	if (!ret) {
		ret = show_wait(&panel, pixels, seconds, heed_keys);
		ret = ret ? ctl_library_error(ctl, ret) : 0;
	}
	panel_leave(&panel);
	free(pixels);
	return ret;
}

static int run(struct ctl *ctl, int argc, char **argv)
{
	static const struct option own[] = {
		{ "seconds", required_argument, NULL, 's' },
		{ "ignore-keys", no_argument, NULL, 'i' },
		{}
	};
	struct convert_options options = {};
	bool heed_keys = true;
	double seconds = -1;
	int option, fd, code;
	char *end;

	while ((option = ctl_convert_option(ctl, argc, argv, own, &options)) != -1) {
		if (option == 'i') {
			heed_keys = false;
			continue;
		}
		if (option != 's')
			return CTL_EXIT_USAGE;
		seconds = strtod(optarg, &end);
		if (*end || !isfinite(seconds) || seconds <= 0)
			return ctl_usage_error(ctl, "--seconds takes a positive number, not '%s'",
					       optarg);
	}
	code = ctl_operands(ctl, argc, 1, 1);
	if (code)
		return code;

	fd = convert_open_picture(argv[optind]);
	if (fd < 0)
		return ctl_library_error(ctl, fd);
	code = show(ctl, &options, fd, argv[optind], seconds, heed_keys);
	close(fd);
	return code;
}

CTL_COMMAND(show, .name = "show", .arguments = "[OPTION...] FILE",
	    .summary = "Show a picture until a key is pressed",
	    .help = "FILE may be - for standard input.\n\n"
		    "  --seconds N          End after this long at the latest\n"
		    "  --ignore-keys        Do not end at a key or a touch\n",
	    .print_help = ctl_picture_help, .run = run);
