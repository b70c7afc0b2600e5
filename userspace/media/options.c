// SPDX-License-Identifier: GPL-2.0-only
/* The conversion options, as text. */
#include "common/colour.h"
#include "common/number.h"
#include "source.h"

/* The CFA039A0's limit, and the highest of any model. */
#define MAX_SIDE	2048
#define MAX_FPS		30
#define MAX_FONT_SIZE	255
#define MAX_CODE	0x10ffff

const struct convert_option_info convert_option_list[] = {
	{ "fit", "HOW", "shrink (default), contain, cover, stretch or none", CONVERT_FIT,
	  "shrink, contain, cover, stretch or none" },
	{ "size", "WxH", "Fit into this box rather than the whole panel", CONVERT_SIZE,
	  "WIDTHxHEIGHT, each from 1 to 2048" },
	{ "dither", "HOW", "auto (default), diffusion, ordered or none", CONVERT_DITHER,
	  "auto, diffusion, ordered or none" },
	{ "invert", NULL, "Swap light and dark", CONVERT_INVERT, "no value" },
	{ "background", "COLOUR", "Behind transparency: a colour's name or RRGGBB", CONVERT_BACKGROUND,
	  "a name such as black or white, or six hex digits" },
	{ "font-size", "PIXELS", "Height of a font's em (default 12)", CONVERT_FONT_SIZE,
	  "a number from 1 to 255" },
	{ "chars", "FIRST-LAST", "A font's characters: 32-126 (default), U+20-U+4FF", CONVERT_CHARS,
	  "a rising range of codes, such as 32-126 or U+20-U+4FF" },
	{ "fps", "N", "Frames a second (default 25; 10 on a GLK)", CONVERT_FPS,
	  "a whole number from 1 to 30" },
	{ "slices", "T,B,L,R", "The borders of a GLK 9-slice (default: thirds)", CONVERT_SLICES,
	  "TOP,BOTTOM,LEFT,RIGHT in pixels" },
	{}
};

static bool parse_word(const char *value, const char *const *words, unsigned int *index)
{
	for (*index = 0; words[*index] && strcasecmp(value, words[*index]) != 0;)
		++*index;
	return words[*index];
}

/* Read the numbers between @separators, one for each entry of @numbers before its NULL. */
static bool parse_numbers(const char *text, const char *separators, int min, int max,
			  unsigned int *const *numbers)
{
	char copy[64], *rest = copy, *word;
	bool good = slcd_copy_string(copy, sizeof(copy), text);
	int64_t value = 0;

	for (; good && *numbers && (word = strsep(&rest, separators)); **numbers++ = value) {
		if (!strncasecmp(word, "U+", 2))
			word[0] = '0', word[1] = 'x';
		good = slcd_parse_integer(word, &value) && value >= min && value <= max;
	}
	return good && !*numbers && !rest;
}

#define INTO(...) ((unsigned int *const[]){ __VA_ARGS__, NULL })

static bool apply(struct convert_options *to, unsigned int bit, const char *value)
{
	static const char *const fits[] = { "shrink", "contain", "cover", "stretch", "none", NULL };
	static const char *const dithers[] = { "auto", "diffusion", "ordered", "none", NULL };

	switch (bit) {
	case CONVERT_FIT:
		return parse_word(value, fits, &to->fit);
	case CONVERT_DITHER:
		return parse_word(value, dithers, &to->dither);
	case CONVERT_SIZE:
		return parse_numbers(value, "xX", 1, MAX_SIDE, INTO(&to->width, &to->height));
	case CONVERT_CHARS:
		return parse_numbers(value, "-", 0, MAX_CODE, INTO(&to->first_char, &to->last_char)) &&
		       to->last_char >= MAX(to->first_char, 1);
	case CONVERT_BACKGROUND:
		return !slcd_parse_colour(value, &to->background);
	case CONVERT_FONT_SIZE:
		return parse_numbers(value, "", 1, MAX_FONT_SIZE, INTO(&to->font_size));
	case CONVERT_FPS:
		return parse_numbers(value, "", 1, MAX_FPS, INTO(&to->fps));
	case CONVERT_SLICES:
		return parse_numbers(value, ",", 0, UINT8_MAX,
				     INTO(to->slices, to->slices + 1, to->slices + 2, to->slices + 3));
	default:
		to->invert = true;
		return !*value;
	}
}

int convert_set_option(struct convert_options *options, const char *name, const char *value)
{
	const struct convert_option_info *info = convert_option_list;

	while (info->name && strcmp(info->name, name) != 0)
		info++;
	if (!info->name)
		return slcd_fail(-EINVAL, "there is no option '%s'", name);
	if (!apply(options, info->bit, value))
		return slcd_fail(-EINVAL, "--%s takes %s, not '%s'", name, info->wanted, value);
	options->given |= info->bit;
	options->values[info - convert_option_list] = value;
	return 0;
}
