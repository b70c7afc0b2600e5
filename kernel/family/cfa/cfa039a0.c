// SPDX-License-Identifier: GPL-2.0-only
/* The CFA039A0: 480x128 in colour, with objects in place of a frame buffer. */
#include <smartlcd/compat.h>

#include "cfa039a0.h"
#include "family/models.h"

/* Not its USB product ID, which is unknown: a number for hwdb to match. */
#define CFA039A0_INPUT_PRODUCT	0x039a
#define CFA039A0_CONTACTS	5
#define CFA039A0_TOUCH_MULTI	3

static const char * const cfa039a0_quirks[] = {
	CFA_QUIRK_NAMES,
	[CFA039A0_QUIRK_NO_PNG] = "no-png",
	[CFA039A0_QUIRK_BIG_ENDIAN] = "rgb565-big-endian",
	[CFA039A0_QUIRK_NO_JPEG] = "no-jpeg",
	NULL
};

static const struct smartlcd_touch_ops cfa039a0_touch_ops = {
	.contacts = CFA039A0_CONTACTS,
};

static int cfa039a0_restore(struct smartlcd *lcd)
{
	return lcd->features.touch ? cfa_set(lcd, CFA_TOUCH_MODE, CFA039A0_TOUCH_MULTI) : 0;
}

static int cfa039a0_probe(struct smartlcd *lcd)
{
	lcd->info.width = CFA039A0_WIDTH;
	lcd->info.height = CFA039A0_HEIGHT;
	lcd->features.display = &smartlcd_cfa039a0_display_ops;
	lcd->features.backlight = &smartlcd_cfa039a0_backlight_ops;
	lcd->features.leds = &smartlcd_cfa039a0_led_ops;
	/* A version string that does not name the variant gets the benefit of the doubt. */
	if (!strstr(lcd->info.version, "VDNT"))
		lcd->features.touch = &cfa039a0_touch_ops;
	return smartlcd_cfa039a0_display_init(lcd);
}

static int cfa039a0_check_stream(struct smartlcd *lcd, u8 command, const u8 *data, size_t len,
				 const u8 *stream, size_t stream_len)
{
	const struct cfa039a0_image *image = (const void *)data;

	if (command != CFA_IMAGE || !len || data[0] != CFA039A0_IMAGE_FROM_HOST)
		return stream_len ? -EINVAL : 0;
	if (len != sizeof(*image) || !stream_len)
		return -EINVAL;
	return le32_to_cpu(image->size) == stream_len ? 0 : -EINVAL;
}

static const struct cfa_variant cfa039a0_variant = {
	.prefix = "CFA039A0",
	.boot_file = "settings.ini",
	.stream_ms = {
		[SMARTLCD_BUS_SERIAL] = 5000,
		[SMARTLCD_BUS_USB] = 3000,
		[SMARTLCD_BUS_SPI] = 3000,
		[SMARTLCD_BUS_I2C] = 5000,
	},
	.probe = cfa039a0_probe,
	.restore = cfa039a0_restore,
	.get_lights = smartlcd_cfa039a0_get_lights,
	.set_lights = smartlcd_cfa039a0_set_lights,
	.check_stream = cfa039a0_check_stream,
	.send_image_otherwise = smartlcd_cfa039a0_send_image_otherwise,
};

const struct smartlcd_model smartlcd_cfa039a0 = {
	.name = "cfa039a0",
	.title = "Crystalfontz CFA039A0",
	.family = &smartlcd_cfa_family,
	.data = &cfa039a0_variant,
	.quirks = cfa039a0_quirks,
	.baud = CFA_DEFAULT_BAUD,
	.vendor = CFA_USB_VENDOR,
	.product = CFA039A0_INPUT_PRODUCT,
};
