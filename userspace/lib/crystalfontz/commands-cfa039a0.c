// SPDX-License-Identifier: LGPL-2.1-or-later
/* The commands that only the CFA039A0 has. Nearly all work on graphics objects. */
#include "commands.h"

#define OWN(name, code, summary, ...) \
	COMMAND(name, code, summary, .needs = SLCD_CFA039A0, __VA_ARGS__)
#define OWN_DRAW(name, code, summary, ...) \
	DRAW(name, code, summary, .needs = SLCD_CFA039A0, __VA_ARGS__)
#define QUERY(name, code, summary, ...) OWN_DRAW(name, code, summary, .unseen = true, __VA_ARGS__)

#define ID		INT8("id", 1, 255)
#define PLACE		S16("x"), S16("y")
#define SIZE		INT16("width", 1, UINT16_MAX), INT16("height", 1, UINT16_MAX)
#define TOUCH(...)	CHOICE("touch", "off press drag", __VA_ARGS__)
#define STACKING	U8("z", OR("0")), TOUCH(OR("off"))
#define RANGE		S16("minimum", OR("0")), S16("maximum", OR("100")), S16("value", OR("0"))
#define LABEL(max)	TEXT("label", 1, max)
#define TOUCH_MODE	CHOICE("mode", "off press drag multi")
#define DEBUG(name)	CHOICE(name, "off error warning notice low high", OR("off"))
#define FRAMES(...)	U16("first", OR("0"), __VA_ARGS__), \
			U16("last", OR("0"), NOTE("0 for the end"))
#define TIMES(...)	U8("times", OR("0"), NOTE("0 for ever"), __VA_ARGS__)
#define FONT_SLOT	INT8("slot", 1, 15)
#define TEXT_OPTIONS	OPTIONS("measure utf16 centre=3 right")
#define EXTENT		GIVES(SKIP(1), S16("width"), S16("height"))
#define SKETCH_POINT	U16("x"), U16("y")
#define SKETCH_OPTIONS	FLAGS("options", "fill border", OR("border"))
#define SKETCH_COLOURS	RGB565("fill", OR("black")), RGB565("border", OR("white"))
#define UP_OR_DOWN(...)	CHOICE("state", "up down", __VA_ARGS__)
#define BUTTON_STATE	GIVES(SKIP(2), UP_OR_DOWN(BITS(0, 1)), \
			      FLAGS("since", "pressed released", MORE_BITS(1, 2)))
#define VALUE		GIVES(SKIP(2), S16("value"))
#define CHECK(...)	CHOICE("state", "none ticked crossed", __VA_ARGS__)
#define LOAD_MS		10000

#define IMAGE_FLAGS	"disabled button toggle down report"
#define BUTTON_FLAGS	"disabled toggle down utf16 report"
#define SLIDER_FLAGS	"disabled value-left value-right no-background utf16 report"
#define NUMBER_FLAGS	"disabled no-background label-right percent utf16 report"
#define CHECKBOX_FLAGS	"disabled no-background label-right tick cross utf16 report"

#define STYLE(name, code, what, field) \
	OWN_DRAW("style-" name, code, "Set " what " of an object or of new ones", \
		 TAKES(U8("id", OR("0"), NOTE("0 for new objects")), field))
#define STYLE_COLOUR(name, code) STYLE(name, code, "the colour " name, RGB565("colour"))

const struct slcd_command slcd_cfa039a0_commands[] = {
	OWN("bootloader-version", "1/2", "Read the bootloader's version",
	    GIVES(TEXT("version", 0, 124, .terminated = true))),
	OWN("build-date", "1/3", "Read the firmware's date",
	    GIVES(TEXT("date", 0, 124, .terminated = true))),
	OWN("enter-bootloader", "5/88/207/5", "Restart into the bootloader"),
	OWN("character-get", "9", "Read one of the special characters",
	    TAKES(INT8("index", 0, 7)), GIVES(BYTES("rows", 8, 8))),
	OWN("leds", "14", "Set the colour of status LEDs and keys",
	    TAKES(FLAGS("status", "led1 led2 led3 led4 led5 led6 led7 led8"),
		  FLAGS("keys", "up enter exit left right down"), U8("red"), U8("green"),
		  U8("blue"))),
	OWN("idle-dimming", "14", "Dim the lights in two steps while nothing happens",
	    TAKES(FLAGS("lights", "display keypad status"), FLAGS("wake", "keys touch commands"),
		  U8("seconds1"), U8("seconds2"), PERCENT("level1"), PERCENT("level2"))),
	OWN("touch-reports", "25", "Choose the touches that are reported, also to evdev",
	    TAKES(TOUCH_MODE)),
	OWN("touch-reports-get", "25", "Read which touches are reported", GIVES(TOUCH_MODE)),
	OWN("space", "39/7", "Read the size of a storage or memory, and what is free",
	    TAKES(CHOICE("of", "flash card graphics program")),
	    GIVES(SKIP(2), U32("total"), U32("free")), .timeout_ms = LOAD_MS),
	OWN("debug", "62", "Choose how much is logged in reports, on USB and on the serial line",
	    TAKES(DEBUG("reports"), DEBUG("usb"), DEBUG("serial"))),

	OWN_DRAW("graphics", "40/0", "Set the drawing options",
		 TAKES(FLAGS("options", "manual-flush"))),
	OWN_DRAW("background", "40/2", "Set the background colour", TAKES(RGB565("colour"))),
	QUERY("background-get", "40/2", "Read the background colour",
	      GIVES(SKIP(1), RGB565("colour"))),
	OWN_DRAW("object-move", "40/11", "Move an object", TAKES(ID, PLACE)),
	OWN_DRAW("object-touch", "40/12", "Report the touches on an object", TAKES(ID, TOUCH())),
	OWN_DRAW("object-z", "40/13", "Raise or lower an object", TAKES(ID, U8("z"))),
	OWN_DRAW("object-remove", "40/10", "Remove an object", TAKES(ID)),
	STYLE("font", "40/15", "the font", INT8("slot", 0, 15)),
	STYLE("font-size", "40/16", "the font size", INT8("size", 1, 255)),
	STYLE("corner-radius", "40/17", "the corner radius", U8("radius")),
	STYLE("opacity", "40/18", "the opacity", U8("opacity")),
	STYLE_COLOUR("fill-a", "40/19"),
	STYLE_COLOUR("border-a", "40/20"),
	STYLE_COLOUR("control-a", "40/21"),
	STYLE_COLOUR("text-a", "40/22"),
	STYLE_COLOUR("fill-b", "40/23"),
	STYLE_COLOUR("border-b", "40/24"),
	STYLE_COLOUR("control-b", "40/25"),
	STYLE_COLOUR("text-b", "40/26"),
	STYLE_COLOUR("fill-c", "40/27"),
	STYLE_COLOUR("border-c", "40/28"),
	STYLE_COLOUR("control-c", "40/29"),
	STYLE_COLOUR("text-c", "40/30"),

	OWN_DRAW("video-new", "41/0", "Play an MJPEG AVI file",
		 TAKES(ID, CHOICE("state", "paused playing", OR("playing")), PLACE, STACKING,
		       FRAMES(), TIMES(), PATH(110)), .timeout_ms = LOAD_MS),
	OWN_DRAW("video-control", "41/1", "Restart or pause a video, or change its frames",
		 TAKES(ID, CHOICE("action", "none play pause"), FRAMES(.cut = true),
		       TIMES(.cut = true))),

	OWN_DRAW("image-new", "42/0", "Show a JPEG, PNG or BMP file, perhaps as a button",
		 TAKES(ID, OPTIONS(IMAGE_FLAGS), PLACE, STACKING, PATH(115)),
		 .timeout_ms = LOAD_MS),
	OWN_DRAW("image-down", "42/1", "Load an image button's picture for when it is down",
		 TAKES(ID, PATH(122)), .timeout_ms = LOAD_MS),
	OWN_DRAW("image-disabled", "42/2", "Load an image button's picture for when it is disabled",
		 TAKES(ID, PATH(122)), .timeout_ms = LOAD_MS),
	OWN_DRAW("image-options", "42/0", "Change an image's options",
		 TAKES(ID, FLAGS("options", IMAGE_FLAGS))),
	OWN_DRAW("image-send", "42/3", "Show a JPEG, PNG or BMP file from the host",
		 TAKES(ID, FIXED(0), PLACE, STACKING, FIXED(5), SKIP(4), LENGTH(4),
		       BYTES("data", 1, SLCD_MAX_STREAM, .stream = true))),
	OWN_DRAW("image-raw", "42/3", "Show pixels from the host",
		 TAKES(ID, FIXED(0), PLACE, STACKING,
		       CHOICE("format", "mono grey rgb565 argb1555 argb8888"),
		       INT16("width", 1, 2048), INT16("height", 1, 2048), LENGTH(4),
		       BYTES("pixels", 1, SLCD_MAX_STREAM, .stream = true))),
	OWN_DRAW("image-state", "42/4", "Set an image toggle button", TAKES(ID, UP_OR_DOWN())),
	QUERY("image-state-get", "42/4", "Poll an image button", TAKES(ID), BUTTON_STATE),

	QUERY("font-load", "43/0", "Load a TrueType font",
	      TAKES(FONT_SLOT, OPTIONS("deferred"), PATH(121)), .timeout_ms = LOAD_MS),
	QUERY("font-unload", "43/1", "Unload a TrueType font", TAKES(FONT_SLOT)),
	OWN_DRAW("text-new", "43/2", "Show text, or only measure it",
		 TAKES(ID, TEXT_OPTIONS, PLACE, STACKING, TEXT("text", 1, 115)), EXTENT),
	OWN_DRAW("text-change", "43/3", "Change a text object",
		 TAKES(ID, TEXT_OPTIONS, TEXT("text", 1, 121)), EXTENT),

	OWN_DRAW("sketch-new", "44/0", "Make a surface to draw on",
		 TAKES(ID, OPTIONS("fill"), PLACE, SIZE, STACKING)),
	OWN_DRAW("sketch-line", "44/1", "Draw a line on a surface",
		 TAKES(ID, FIXED(0), U16("x1"), U16("y1"), U16("x2"), U16("y2"),
		       RGB565("colour", OR("white")))),
	OWN_DRAW("sketch-rectangle", "44/2", "Draw a rectangle on a surface",
		 TAKES(ID, SKETCH_OPTIONS, SKETCH_POINT, SIZE, U8("radius", OR("0")),
		       SKETCH_COLOURS)),
	OWN_DRAW("sketch-circle", "44/3", "Draw a circle on a surface",
		 TAKES(ID, SKETCH_OPTIONS, SKETCH_POINT, U16("radius"), SKETCH_COLOURS)),
	OWN_DRAW("sketch-pixel", "44/4", "Draw a pixel on a surface",
		 TAKES(ID, SKETCH_POINT, RGB565("colour", OR("white")))),

	OWN_DRAW("button-new", "47/0", "Make a button",
		 TAKES(ID, FLAGS("options", BUTTON_FLAGS, OR("report")), PLACE, SIZE, STACKING,
		       LABEL(111))),
	OWN_DRAW("button-options", "47/0", "Change a button's options",
		 TAKES(ID, FLAGS("options", BUTTON_FLAGS))),
	OWN_DRAW("button-label", "47/1", "Change a button's label", TAKES(ID, LABEL(122))),
	OWN_DRAW("button-label-down", "47/2", "Set a button's label for when it is down",
		 TAKES(ID, LABEL(122))),
	OWN_DRAW("button-label-disabled", "47/3", "Set a button's label for when it is disabled",
		 TAKES(ID, LABEL(122))),
	OWN_DRAW("button-state", "47/4", "Set a toggle button", TAKES(ID, UP_OR_DOWN())),
	QUERY("button-state-get", "47/4", "Poll a button", TAKES(ID), BUTTON_STATE),

	OWN_DRAW("slider-new", "48/0", "Make a slider",
		 TAKES(ID, FLAGS("options", SLIDER_FLAGS, OR("report")), PLACE, SIZE, STACKING,
		       RANGE, LABEL(105))),
	OWN_DRAW("slider-options", "48/0", "Change a slider's options",
		 TAKES(ID, FLAGS("options", SLIDER_FLAGS))),
	OWN_DRAW("slider-value", "48/1", "Set a slider", TAKES(ID, S16("value"))),
	QUERY("slider-value-get", "48/1", "Read a slider", TAKES(ID), VALUE),

	OWN_DRAW("number-new", "49/0", "Make a number field",
		 TAKES(ID, FLAGS("options", NUMBER_FLAGS, OR("report")), PLACE, SIZE, STACKING,
		       RANGE, LABEL(105))),
	OWN_DRAW("number-options", "49/0", "Change a number field's options",
		 TAKES(ID, FLAGS("options", NUMBER_FLAGS))),
	OWN_DRAW("number-value", "49/1", "Set a number field", TAKES(ID, S16("value"))),
	QUERY("number-value-get", "49/1", "Read a number field", TAKES(ID), VALUE),

	OWN_DRAW("checkbox-new", "50/0", "Make a check box",
		 TAKES(ID, FLAGS("options", CHECKBOX_FLAGS, OR("tick,report")), PLACE, SIZE,
		       STACKING, CHECK(OR("none")), LABEL(110))),
	OWN_DRAW("checkbox-options", "50/0", "Change a check box's options",
		 TAKES(ID, FLAGS("options", CHECKBOX_FLAGS))),
	OWN_DRAW("checkbox-state", "50/1", "Set a check box", TAKES(ID, CHECK())),
	QUERY("checkbox-state-get", "50/1", "Read a check box", TAKES(ID), GIVES(SKIP(2), CHECK())),

	/* The datasheet swaps left and right between these two; each follows its own section. */
	OWN_DRAW("progress-new", "51/0", "Make a progress bar",
		 TAKES(ID, OPTIONS("disabled no-background percent value-left value-right utf16"),
		       PLACE, SIZE, STACKING, RANGE, LABEL(105))),
	OWN_DRAW("progress-options", "51/0", "Change a progress bar's options",
		 TAKES(ID, FLAGS("options",
				 "disabled no-background percent value-right value-left utf16"))),
	OWN_DRAW("progress-value", "51/1", "Set a progress bar", TAKES(ID, S16("value"))),
	QUERY("progress-value-get", "51/1", "Read a progress bar", TAKES(ID), VALUE),
	{}
};
