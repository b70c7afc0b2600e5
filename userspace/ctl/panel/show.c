// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl show: a picture on the display's DRM card. */
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "ctl/convert-options.h"
#include "ctl/screen.h"
#include "show.h"

static int draw(struct ctl *ctl, const struct smartlcd_entry *entry, struct screen *screen,
		const struct convert_options *options, int fd, const char *name)
{
	const struct convert_target target = {
		.model = smartlcd_entry_get(entry, SMARTLCD_FIELD_MODEL),
		.width = screen->mode.hdisplay,
		.height = screen->mode.vdisplay,
	};
	uint32_t *pixels = calloc((size_t)target.width * target.height, sizeof(*pixels));
	struct convert_error why;
	int err;

	if (!pixels)
		return ctl_error(ctl, -ENOMEM, "out of memory");
	err = convert_render(&target, options, fd, name, pixels, &why);
	if (err) {
		free(pixels);
		return ctl_error(ctl, err, "%s", why.text);
	}
	err = screen_present(screen, pixels);
	free(pixels);
	return err ? ctl_error(ctl, err, "%s", smartlcd_error()) : 0;
}

static int show(struct ctl *ctl, const struct convert_options *options, int fd, const char *name,
		double seconds, bool heed_keys)
{
	const struct smartlcd_entry *entry;
	struct screen screen;
	int code = ctl_find(ctl, &entry), err;

	if (code)
		return code;
	err = screen_open(&screen, entry);
	if (err)
		return ctl_error(ctl, err, "%s", smartlcd_error());

	code = draw(ctl, entry, &screen, options, fd, name);
	if (!code && show_wait(screen.fd, entry, seconds, heed_keys))
		code = ctl_error(ctl, -ENODEV, "%s was unplugged",
				 smartlcd_entry_get(entry, SMARTLCD_FIELD_ID));
	close(screen.fd);
	return code;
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
