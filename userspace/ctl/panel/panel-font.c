// SPDX-License-Identifier: GPL-2.0-only
/* A panel that has a font. This is apart from panel.c, which needs no FreeType. */
#include "common/number.h"
#include "panel.h"

int panel_parse_options(struct ctl *ctl, int argc, char **argv, struct typeface_choice *font,
			bool *native_font)
{
	static const struct option options[] = {
		{ "native-font", no_argument, NULL, 'n' },
		{ "font", required_argument, NULL, 'f' },
		{ "font-size", required_argument, NULL, 's' },
		{}
	};
	int option;

	while ((option = ctl_option_in_order(ctl, argc, argv, options + !native_font)) != -1) {
		if (option == '?')
			return CTL_EXIT_USAGE;
		if (option == CTL_OPERAND) {
			optind--;
			break;
		}
		if (option == 'n' && native_font)
			*native_font = true;
		else if (option == 'f')
			font->path = optarg;
		else if (slcd_parse_count("--font-size", optarg, TYPEFACE_MIN_SIZE, TYPEFACE_MAX_SIZE,
					  &font->size))
			return ctl_usage_error(ctl, "%s", smartlcd_error());
	}
	return 0;
}

int panel_open(struct panel *panel, struct ctl *ctl, const struct typeface_choice *font,
	       const struct panel_use *use)
{
	int ret = panel_prepare(panel, ctl, use);

	if (!ret) {
		ret = typeface_open(&panel->typeface, font, &panel->canvas);
		ret = ret ? ctl_library_error(ctl, ret) : panel_enter(panel, ctl);
	}
	if (ret)
		panel_close(panel);
	return ret;
}

void panel_close(struct panel *panel)
{
	panel_leave(panel);
	typeface_close(&panel->typeface);
}
