// SPDX-License-Identifier: GPL-2.0-only
/* Stand-ins and pictures for signs. */
#include <string.h>
#include <sys/param.h>
#include <wchar.h>

#include "common/util.h"
#include "signs.h"

#define MAX_ROWS 10

static const struct {
	wchar_t common;
	const wchar_t *rare;
} stand_ins[] = {
	{ L'✓', L"✔✅☑🗸🗹" }, { L'✗', L"✘❌❎✖✕☒🗙" }, { L'⚠', L"⛔🚨" }, { L'!', L"❗❕" },
	{ L'→', L"➜➔➡" }, { L'►', L"▶" }, { L'◄', L"◀" }, { L'█', L"▮" }, { L'•', L"●" },
	{ L'*', L"★⭐" }, { L'+', L"✚" }, { L'i', L"ℹ" },
};

/* Of each sign, the largest comes first. */
static const struct picture {
	wchar_t code;
	const char *rows[MAX_ROWS + 1];
} pictures[] = {
	{ L'✓', { "      #",
		  "     ##",
		  "     # ",
		  "#   ## ",
		  "## ##  ",
		  " ###   ",
		  "  #    " } },
	{ L'✓', { "    #",
		  "    #",
		  "   # ",
		  "# #  ",
		  " #   " } },
	{ L'✓', { "   #",
		  "  # ",
		  "# # ",
		  " #  " } },
	{ L'✗', { "##   ##",
		  " ## ## ",
		  "  ###  ",
		  "  ###  ",
		  " ## ## ",
		  "##   ##" } },
	{ L'✗', { "#   #",
		  " # # ",
		  "  #  ",
		  " # # ",
		  "#   #" } },
	{ L'✗', { "#  #",
		  " ## ",
		  " ## ",
		  "#  #" } },
	{ L'⚠', { "    #    ",
		  "    #    ",
		  "   ###   ",
		  "   # #   ",
		  "  ## ##  ",
		  "  ## ##  ",
		  " ### ### ",
		  " ####### ",
		  "#### ####",
		  "#########" } },
	{ L'⚠', { "   #   ",
		  "   #   ",
		  "  ###  ",
		  "  # #  ",
		  " ## ## ",
		  " ##### ",
		  "### ###",
		  "#######" } },
	{ L'⚠', { "  #  ",
		  "  #  ",
		  " # # ",
		  " # # ",
		  " ### ",
		  "## ##",
		  "#####" } },
	{ L'⚠', { " # ",
		  "# #",
		  "# #",
		  "###",
		  "# #",
		  "###" } },
};

uint32_t sign_stand_in(uint32_t code)
{
	for (size_t i = 0; code && i < ARRAY_SIZE(stand_ins); i++)
		if (wcschr(stand_ins[i].rare, (wchar_t)code))
			return stand_ins[i].common;
	return code;
}

/* In the middle, and enlarged by a whole factor. */
static bool draw_picture(const struct picture *picture, uint8_t *coverage, int pitch,
			 struct box box)
{
	int width = (int)strlen(picture->rows[0]), height = 1, scale;

	while (picture->rows[height])
		height++;
	scale = MIN(box.width / width, box.height / height);
	box.x += (box.width - width * scale) / 2;
	box.y += (box.height - height * scale) / 2;
	for (int y = 0; y < height * scale; y++)
		for (int x = 0; x < width * scale; x++)
			if (picture->rows[y / scale][x / scale] != ' ')
				coverage[(box.y + y) * pitch + box.x + x] = UINT8_MAX;
	return scale > 0;
}

bool sign_draw(uint32_t code, uint8_t *coverage, int pitch, struct box box)
{
	for (size_t i = 0; i < ARRAY_SIZE(pictures); i++)
		if ((uint32_t)pictures[i].code == code &&
		    draw_picture(&pictures[i], coverage, pitch, box))
			return true;
	return false;
}
