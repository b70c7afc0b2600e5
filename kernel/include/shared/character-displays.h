/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The vendors' displays without graphics, so that their owners can be told what they have. */
#ifndef SMARTLCD_SHARED_CHARACTER_DISPLAYS_H
#define SMARTLCD_SHARED_CHARACTER_DISPLAYS_H

#ifdef __KERNEL__
#include <linux/stddef.h>
#else
#include <stddef.h>
#endif

/* Takes a display's name and character_display_driver(). */
#define CHARACTER_DISPLAY_FORMAT \
	"the %s is a character display, which smartlcd does not drive; LCDproc does, with its driver %s"

/* A Matrix Orbital's @type is its answer to Read Module Type; a Crystalfontz's is its number. */
struct character_display {
	unsigned short type;
	const char *name;
};

/* The last has no name. */
static inline const struct character_display *character_displays(void)
{
	static const struct character_display displays[] = {
		{ 533, "CFA533" }, { 631, "CFA631" }, { 632, "CFA632" }, { 633, "CFA633" },
		{ 634, "CFA634" }, { 635, "CFA635" }, { 735, "CFA735" },

		{ 0x01, "LCD0821" }, { 0x02, "LCD2021" }, { 0x03, "LCD2021" }, { 0x04, "LCD1641" },
		{ 0x05, "LCD2041" }, { 0x06, "LCD4021" }, { 0x07, "LCD4041" },
		{ 0x0b, "VFD2021" }, { 0x0c, "VFD2041" }, { 0x0d, "VFD4021" },
		{ 0x48, "LK082-12" }, { 0x34, "LK162-12" }, { 0x5b, "LK162-12-TC" },
		{ 0x36, "LK202-24-USB" }, { 0x08, "LK202-25" }, { 0x55, "LK202-25-USB" },
		{ 0x2b, "LK204-7T-1U" }, { 0x2c, "LK204-7T-1U-USB" }, { 0x38, "LK204-24-USB" },
		{ 0x09, "LK204-25" }, { 0x35, "LK204-25PC" }, { 0x57, "LK204-25-USB" },
		{ 0x33, "LK402-12" }, { 0x4b, "LK402-25" }, { 0x73, "LK404-25" },
		{ 0x0a, "LK404-55" }, { 0x31, "LK404-AT" },
		{ 0x3b, "VK162-12" }, { 0x37, "VK202-24-USB" }, { 0x0e, "VK202-25" },
		{ 0x56, "VK202-25-USB" }, { 0x39, "VK204-24-USB" }, { 0x0f, "VK204-25" },
		{ 0x58, "VK204-25-USB" }, { 0x49, "VK402-12" }, { 0x4c, "VK402-25" },
		{ 0x74, "VK404-25" }, { 0x4a, "VK404-55" },
		{ 0x3a, "PK162-12" }, { 0x42, "PK202-24-USB" }, { 0x3d, "PK202-25" },
		{ 0x4d, "PK204-25" },
		{ 0x43, "MOS-AL-082" }, { 0x3e, "MOS-AL-162A" }, { 0x3f, "MOS-AL-202A" },
		{ 0x44, "MOS-AL-204" }, { 0x46, "MOS-AL-402" }, { 0x3c, "MOS-AP-162A" },
		{ 0x41, "MOS-AP-202A" }, { 0x32, "MOS-AV-162A" }, { 0x40, "MOS-AV-202A" },
		{ 0x45, "MOS-AV-204" }, { 0x47, "MOS-AV-402" },
		{ 0x4f, "MOS-series" }, { 0x50, "MOI-series" }, { 0x53, "MOU-series" },
		{ 0x51, "XBoard-S" }, { 0x52, "XBoard-I" }, { 0x54, "XBoard-U" },
		{ }
	};

	return displays;
}

static inline const char *character_display_driver(const struct character_display *display)
{
	if (display->type <= 0xff)
		return "MtxOrb";
	return display->type == 632 || display->type == 634 ? "CFontz" : "CFontzPacket";
}

/* This and the others that find one return NULL if there is none. */
static inline const struct character_display *character_display_of_type(unsigned int type)
{
	const struct character_display *display = character_displays();

	while (display->name && display->type != type)
		display++;
	return display->name ? display : NULL;
}

/* Case and hyphens do not count, and @text may go on or leave out parts: "cfa-635:h1", "LK204". */
static inline int character_display_is_called(const char *name, const char *text)
{
	for (; *name; name++) {
		if (*name == '-' && !*text)
			return 1;
		text += *text == '-';
		if (*name != '-' && (!*text || (*text++ | 0x20) != (*name | 0x20)))
			return 0;
	}
	return 1;
}

static inline const struct character_display *character_display_called(const char *text)
{
	const struct character_display *display = character_displays();

	while (display->name && !character_display_is_called(display->name, text))
		display++;
	return display->name ? display : NULL;
}

/* Older models have an FTDI bridge, under FTDI's vendor ID. */
static inline const struct character_display *
character_display_on_usb(unsigned int vendor, unsigned int product)
{
	static const struct {
		unsigned short vendor, product, type;
	} ids[] = {
		{ 0x223b, 0x0004, 735 }, { 0x223b, 0x000b, 635 }, { 0x0403, 0xfc08, 632 },
		{ 0x0403, 0xfc09, 634 }, { 0x0403, 0xfc0b, 633 }, { 0x0403, 0xfc0c, 631 },
		{ 0x0403, 0xfc0d, 635 }, { 0x0403, 0xfc0e, 533 },
	};
	static const struct character_display families[] = {
		{ 0, "MX2 or MX3" }, { 0, "MX4 or MX5" }, { 0, "LK202 or VK202" },
		{ 0, "LK204 or VK204" },
	};
	unsigned int i;

	if (vendor == 0x1b3d && product >> 8 == 1)
		return character_display_of_type(product & 0xff);
	if (vendor == 0x0403 && product >= 0xfa01 && product <= 0xfa04)
		return &families[product - 0xfa01];
	for (i = 0; i < sizeof(ids) / sizeof(*ids); i++)
		if (ids[i].vendor == vendor && ids[i].product == product)
			return character_display_of_type(ids[i].type);
	return NULL;
}

#endif
