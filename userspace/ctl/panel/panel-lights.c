// SPDX-License-Identifier: GPL-2.0-only
/* A panel's lights. */
#include "apply/lights.h"
#include "common/sysfs.h"
#include "panel.h"

int panel_wake(struct panel *panel)
{
	struct smartlcd_display *display;
	int err;

	/* A display that comes back is awake. */
	if (!panel->connected ||
	    !sysfs_read_number(smartlcd_entry_get(panel->entry, SMARTLCD_FIELD_SYSPATH), "idle"))
		return 0;
	err = smartlcd_display_open(panel->id, &display);
	if (err)
		return err;
	err = lights_wake(smartlcd_display_fd(display), panel->id);
	smartlcd_display_close(display);
	return err;
}

int panel_hold_led(struct panel *panel, unsigned int led, uint32_t colour)
{
	int err = 0;

	if (panel->connected && !panel->led_holder)
		err = smartlcd_display_open(panel->id, &panel->led_holder);
	if (!err && panel->connected)
		err = lights_set_led(smartlcd_display_fd(panel->led_holder), panel->id, led, colour,
				     SMARTLCD_LED_HOLD);
	if (err) {
		panel_release_led(panel);
		return err;
	}
	panel->led_wanted = true;
	panel->led = led;
	panel->led_colour = colour;
	return 0;
}

void panel_release_led(struct panel *panel)
{
	smartlcd_display_close(panel->led_holder);
	panel->led_holder = NULL;
	panel->led_wanted = false;
}
