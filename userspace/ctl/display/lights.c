// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl led and backlight. */
#include "apply/lights.h"
#include "common/colour.h"
#include "common/number.h"
#include "config/display-conf.h"
#include "ctl/ctl.h"

static const char *id_of(const struct smartlcd_display *display)
{
	return smartlcd_entry_get(smartlcd_display_entry(display), SMARTLCD_FIELD_ID);
}

static int run_led(struct ctl *ctl, int argc, char **argv)
{
	struct smartlcd_display *display;
	int ret = ctl_only_operands(ctl, argc, argv, 2, 2);
	unsigned int led;
	uint32_t colour;

	if (ret)
		return ret;
	if (slcd_parse_count("the LED's number", argv[optind], 0, CONF_LEDS - 1, &led) ||
	    slcd_parse_colour(argv[optind + 1], &colour))
		return ctl_usage_error(ctl, "%s", smartlcd_error());
	ret = ctl_open(ctl, &display);
	if (ret)
		return ret;
	ret = lights_set_led(smartlcd_display_fd(display), id_of(display), led, colour, 0);
	return ret ? ctl_library_error(ctl, ret) : 0;
}

CTL_COMMAND(led, .name = "led", .arguments = "N COLOUR", .summary = "Light a status LED",
	    .help = "N is from 0 to 3. COLOUR is one of\n" SLCD_COLOUR_HELP ".\n"
		    "A CFA835 has no blue.\n",
	    .run = run_led);

static int run_backlight(struct ctl *ctl, int argc, char **argv)
{
	struct smartlcd_display *display;
	int percent, ret = ctl_only_operands(ctl, argc, argv, 1, 1);

	if (ret)
		return ret;
	if (slcd_parse_range("the backlight", argv[optind], "%", 0, 100, &percent))
		return ctl_usage_error(ctl, "%s", smartlcd_error());
	ret = ctl_open(ctl, &display);
	if (ret)
		return ret;
	ret = lights_set_backlight(smartlcd_display_fd(display), id_of(display), percent);
	return ret ? ctl_library_error(ctl, ret) : 0;
}

CTL_COMMAND(backlight, .name = "backlight", .arguments = "PERCENT",
	    .summary = "Set the brightness of the backlight", .run = run_backlight);
