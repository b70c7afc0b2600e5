// SPDX-License-Identifier: GPL-2.0-only
/* Setting lights through /dev/smartlcdN. */
#include <sys/ioctl.h>

#include "common/util.h"
#include "lights.h"

static int fail(const char *id, const char *light)
{
	if (errno == ENOTTY)
		return slcd_fail(-EOPNOTSUPP, "%s: the driver is older than the tools; %s", id,
				 "install the new one, and reboot");
	if (errno == EOPNOTSUPP)
		return slcd_fail(-EOPNOTSUPP, "%s has no %s", id, light);
	return slcd_fail_errno("%s: cannot set the %s", id, light);
}

int lights_set_led(int fd, const char *id, unsigned int led, uint32_t colour, uint32_t flags)
{
	struct smartlcd_led_colour request = { .index = led, .flags = flags, .rgb = colour };

	if (!ioctl(fd, SMARTLCD_IOC_LED, &request))
		return 0;
	if (errno == ENXIO)
		return slcd_fail(-EOPNOTSUPP, "%s has no LED %u; the first is 0", id, led);
	if (errno == ERANGE)
		return slcd_fail(-EOPNOTSUPP, "%s: LED %u has no blue; use red, green or yellow", id,
				 led);
	return fail(id, "status LEDs");
}

int lights_set_backlight(int fd, const char *id, unsigned int percent)
{
	struct smartlcd_brightness request = { .percent = percent };

	return ioctl(fd, SMARTLCD_IOC_BACKLIGHT, &request) ? fail(id, "backlight") : 0;
}

int lights_wake(int fd, const char *id)
{
	return ioctl(fd, SMARTLCD_IOC_WAKE) ? fail(id, "lights") : 0;
}
