// SPDX-License-Identifier: LGPL-2.1-or-later
/* The commands that only the CFA835 has. */
#include "commands.h"

#define COORDINATE_SIZE	1

#define OWN(name, code, summary, ...) \
	COMMAND(name, code, summary, .needs = SLCD_CFA835, __VA_ARGS__)
#define OWN_DRAW(name, code, summary, ...) \
	DRAW(name, code, summary, .needs = SLCD_CFA835, __VA_ARGS__)

#define SHADE		U8("shade", OR("255"))
#define FILL		U8("fill", OR("0"), NOTE("0 is transparent"))
#define SLOT		INT8("slot", 0, 3)
#define IMAGE_OPTIONS	OPTIONS("transparent invert")
#define PRINTED		GIVES(SKIP(1), U8("width"))
#define LIVE_SLOT	INT8("slot", 0, 7)
#define LIVE_ITEM	CHOICE("item", "nothing rpm temperature power"), \
			INT8("fbscab", 0, 31, .cut = true), INT8("index", 0, 15), \
			INT8("digits", 3, 5), INT8("column", 0, 17), INT8("row", 0, 3), \
			U8("unit", NOTE("0 Celsius, 1 Fahrenheit; for rpm, the divisor"))

const struct slcd_command slcd_cfa835_commands[] = {
	OWN("character-get", "9", "Read one of the special characters",
	    TAKES(INT8("index", 0, 7)), GIVES(SKIP(1), BYTES("rows", 8, 8))),
	OWN("bridge", "36", "Exchange bytes on an interface whose interpreter is off",
	    TAKES(CHOICE("interface", "serial usb spi i2c"),
		  INT8("wait", 0, 50, OR("0"), NOTE("hundredths of a second")),
		  FLAGS("clear", "before after", OR("none")), INT8("read", 0, 122, OR("0")),
		  BYTES("data", 0, 120, OR(""))),
	    GIVES(SKIP(1), FLAGS("status", "overflow more"), BYTES("data", 0, 122)),
	    .timeout_ms = 5000),
	OWN("live-display", "37/7", "Have the module show a fan or a temperature by itself",
	    TAKES(LIVE_SLOT, LIVE_ITEM)),
	OWN("live-display-get", "37/7", "Read what a live display slot shows",
	    TAKES(LIVE_SLOT), GIVES(SKIP(2), LIVE_ITEM)),

	OWN_DRAW("font-load", "38/0", "Load a font from the card", .unseen = true,
		 TAKES(SLOT, OPTIONS("monospace text-layer utf16"), PATH(121))),
	OWN_DRAW("print", "38/1", "Write in a loaded font, at a pixel",
		 TAKES(SLOT, FIXED(1), POINT, TEXT("text", 1, 119)), PRINTED),
	OWN_DRAW("print-cell", "38/1", "Write in a loaded font, at a column and row",
		 TAKES(SLOT, FIXED(0), U8("column"), U8("row"), TEXT("text", 1, 119)), PRINTED),

	OWN_DRAW("graphics", "40/0", "Set the drawing options",
		 TAKES(FLAGS("options", "manual-flush gamma"))),
	OWN_DRAW("image", "40/2", "Draw pixels from the host, a byte each",
		 TAKES(IMAGE_OPTIONS, POINT, WIDTH(.factor = true), HEIGHT(.factor = true),
		       BYTES("pixels", 1, 244 * 68, .depth = 8, .stream = true))),
	OWN_DRAW("image-file", "40/3", "Draw a BMP file from the card",
		 TAKES(IMAGE_OPTIONS, POINT, PATH(120)), .timeout_ms = 5000),
	OWN_DRAW("screenshot", "40/4", "Save the screen as a BMP file on the card",
		 TAKES(PATH(123)), .unseen = true, .timeout_ms = 5000),
	OWN_DRAW("pixel", "40/5", "Draw a pixel", TAKES(POINT, SHADE)),
	OWN_DRAW("pixel-get", "40/5", "Read a pixel",
		 TAKES(POINT), GIVES(SKIP(1), U8("shade")), .unseen = true),
	OWN_DRAW("line", "40/6", "Draw a line", TAKES(TWO_POINTS, SHADE)),
	OWN_DRAW("rectangle", "40/7", "Draw a rectangle",
		 TAKES(POINT, WIDTH(), HEIGHT(), SHADE, FILL)),
	OWN_DRAW("circle", "40/8", "Draw a circle", TAKES(POINT, U8("radius"), SHADE, FILL)),

	OWN_DRAW("video-load", "41/0", "Load a video from the card",
		 TAKES(SLOT, PATH(122)), .unseen = true),
	OWN_DRAW("video-play", "41/1", "Play a loaded video",
		 TAKES(SLOT, FIXED(0), U8("times", OR("0"), NOTE("0 for ever")), X("x", OR("0")),
		       Y("y", OR("0")))),
	OWN_DRAW("video-pause", "41/1", "Pause a video, or go on", TAKES(SLOT, FIXED(2))),
	OWN_DRAW("video-stop", "41/1", "Stop a video", TAKES(SLOT, FIXED(1))),
	{}
};
