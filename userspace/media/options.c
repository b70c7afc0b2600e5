// SPDX-License-Identifier: GPL-2.0-only
/* The conversion options, as text. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "common/util.h"
#include "source.h"

/* The CFA039A0's limit, and the highest of any model. */
#define MAX_SIDE	2048
#define MAX_FPS		30
#define MAX_FONT_SIZE	255
#define MAX_CODE	0x10ffff
#define COLOUR_DIGITS	6

const struct convert_option_info convert_option_list[] = {
	{ "fit", "HOW", "shrink (default), contain, cover, stretch or none", CONVERT_FIT },
	{ "size", "WxH", "Fit into this box rather than the whole panel", CONVERT_SIZE },
	{ "dither", "HOW", "auto (default), diffusion, ordered or none", CONVERT_DITHER },
	{ "invert", NULL, "Swap light and dark", CONVERT_INVERT },
	{ "background", "COLOUR", "Behind transparency: black, white or RRGGBB", CONVERT_BACKGROUND },
	{ "font-size", "PIXELS", "Height of a font's em (default 12)", CONVERT_FONT_SIZE },
	{ "chars", "FIRST-LAST", "A font's characters: 32-126 (default), U+20-U+4FF",
	  CONVERT_CHARS },
	{ "fps", "N", "Frames a second (default 25; 10 on a GLK)", CONVERT_FPS },
	{ "slices", "T,B,L,R", "The borders of a GLK 9-slice (default: thirds)", CONVERT_SLICES },
	{}
};

static int find_word(const char *value, const char *const *words)
{
	for (int i = 0; words[i]; i++)
		if (!strcasecmp(value, words[i]))
			return i;
	return -1;
}

/* Read @count numbers between @separator characters. Character @codes may be in hex. */
static bool parse_numbers(const char *text, char separator, bool codes, unsigned int min,
			  unsigned int max, unsigned int *numbers, unsigned int count)
{
	while (count--) {
		bool hex = codes && (!strncasecmp(text, "U+", 2) || !strncasecmp(text, "0x", 2));
		unsigned long number;
		char *end;

		text += hex ? 2 : 0;
		if (!isxdigit((unsigned char)*text))
			return false;
		number = strtoul(text, &end, hex ? 16 : 10);
		if (end == text || number < min || number > max ||
		    tolower((unsigned char)*end) != (count ? separator : '\0'))
			return false;
		*numbers++ = number;
		text = end + 1;
	}
	return true;
}

static bool parse_colour(const char *text, unsigned int *colour)
{
	if (!strcasecmp(text, "black"))
		text = "000000";
	else if (!strcasecmp(text, "white"))
		text = "ffffff";
	else if (*text == '#')
		text++;
	if (strspn(text, "0123456789abcdefABCDEF") != COLOUR_DIGITS || text[COLOUR_DIGITS])
		return false;
	*colour = strtoul(text, NULL, 16);
	return true;
}

/* Returns NULL, or what the value should have been. */
static const char *apply(struct convert_options *options, const char *name, const char *value)
{
	static const char *const fits[] = { "shrink", "contain", "cover", "stretch", "none", NULL };
	static const char *const dithers[] = { "auto", "diffusion", "ordered", "none", NULL };
	static const char *const truths[] = { "no", "yes", "false", "true", "0", "1", NULL };
	unsigned int pair[2];
	int word;

	if (!strcmp(name, "fit")) {
		word = find_word(value, fits);
		if (word < 0)
			return "shrink, contain, cover, stretch or none";
		options->fit = word;
	} else if (!strcmp(name, "dither")) {
		word = find_word(value, dithers);
		if (word < 0)
			return "auto, diffusion, ordered or none";
		options->dither = word;
	} else if (!strcmp(name, "invert")) {
		word = *value ? find_word(value, truths) : 1;
		if (word < 0)
			return "yes or no";
		options->invert = word % 2;
	} else if (!strcmp(name, "size")) {
		if (!parse_numbers(value, 'x', false, 1, MAX_SIDE, pair, 2))
			return "WIDTHxHEIGHT, each from 1 to 2048";
		options->width = pair[0];
		options->height = pair[1];
	} else if (!strcmp(name, "chars")) {
		if (!parse_numbers(value, '-', true, 0, MAX_CODE, pair, 2) || !pair[1] ||
		    pair[1] < pair[0])
			return "a rising range of codes, such as 32-126 or U+20-U+4FF";
		options->first_char = pair[0];
		options->last_char = pair[1];
	} else if (!strcmp(name, "background")) {
		if (!parse_colour(value, &options->background))
			return "black, white or six hex digits";
	} else if (!strcmp(name, "font-size")) {
		if (!parse_numbers(value, 0, false, 1, MAX_FONT_SIZE, &options->font_size, 1))
			return "a number from 1 to 255";
	} else if (!strcmp(name, "fps")) {
		if (!parse_numbers(value, 0, false, 1, MAX_FPS, &options->fps, 1))
			return "a whole number from 1 to 30";
	} else {
		if (!parse_numbers(value, ',', false, 0, UINT8_MAX, options->slices, 4))
			return "TOP,BOTTOM,LEFT,RIGHT in pixels";
	}
	return NULL;
}

int convert_set_option(struct convert_options *options, const char *name, const char *value,
		       struct convert_error *err)
{
	const struct convert_option_info *info = convert_option_list;
	struct convert_options changed = *options;
	const char *wanted;

	while (info->name && strcmp(info->name, name) != 0)
		info++;
	if (!info->name) {
		slcd_format(err->text, sizeof(err->text), "there is no option '%s'", name);
		return -EINVAL;
	}
	if (!value)
		value = "";
	wanted = apply(&changed, name, value);
	if (wanted) {
		slcd_format(err->text, sizeof(err->text), "--%s takes %s, not '%s'", name,
			    wanted, value);
		return -EINVAL;
	}
	changed.given |= info->bit;
	changed.values[info - convert_option_list] = value;
	*options = changed;
	return 0;
}
