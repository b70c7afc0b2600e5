// SPDX-License-Identifier: LGPL-2.1-or-later
/* The commands of the Matrix Orbital GLK and GLT. */
#include <shared/glk-bauds.h>

#include "commands.h"

#define BAUD_NAME(baud, code) #baud "=" #code " "
#define COORDINATE_SIZE	1
/* The input buffer has 128 bytes before firmware 8.3, and a command is never split. */
#define MAX_TEXT	120
#define MAX_BITMAP	1536

#define SINCE(version)	.since = (version)
#define UNTIL(version)	.until = (version)
#define ID(max)		INT8("id", 0, max)
#define FILE_ID(name, ...) INT16(name, 0, 1023, __VA_ARGS__)
#define FONT		FILE_ID("font", OR("1"))
#define OLD_FONT	U8("font", OR("1"))
#define COLOUR		SWITCH("colour", OR("on"))
#define STRING(min)	LATIN1("text", min, MAX_TEXT, .terminated = true)
#define VERTICAL	CHOICE("vertical", "top middle bottom", OR("top"))
#define LABEL_STYLE	SWITCH("background", OR("off")), U8("spacing", OR("1"))
#define BAR		ID(255), CHOICE("from", "bottom left top right"), TWO_POINTS
#define ELLIPSE		TAKES(POINT, U8("x-radius"), U8("y-radius"))
#define OUTPUT		INT8("output", 1, 6)
#define TONE		TAKES(U16("hertz"), U16("ms"))
#define AREA		ID(31), POINT, WIDTH(), HEIGHT()
#define SCRIPTS		FILE_ID("down-script"), FILE_ID("up-script")
#define SCRIPTED_KEY	TAKES(ID(24), INT8("row", 0, 4), INT8("column", 0, 4), SCRIPTS)
#define FILE_TYPE(name)	CHOICE(name, "font bitmap script slice animation")
#define LOCKS		TAKES(FLAGS("locks", "address=3 settings files commands display"))
#define SCRATCH		INT16("address", 0, 255)

#define WINDOW(font, ...) \
	DRAW("window-new", "43", "Define a text window", __VA_ARGS__, \
	     TAKES(ID(15), TWO_POINTS, font, U8("spacing", OR("1")), \
		   U8("line-spacing", OR("1")), U8("scroll", OR("1"))))
#define LABEL(font, ...) \
	DRAW("label-new", "45", "Define a label", __VA_ARGS__, \
	     TAKES(ID(15), TWO_POINTS, VERTICAL, \
		   CHOICE("horizontal", "left centre right", OR("left")), font, LABEL_STYLE))
#define ANIMATION(...) \
	DRAW("animation-new", "193", "Show an animation's first frame", __VA_ARGS__)
#define FILE_MOVE(...) \
	COMMAND("file-move", "180", "Give a file another type or number", \
		.claims = SMARTLCD_CLAIM_STORAGE, __VA_ARGS__)

const struct slcd_command slcd_glk_commands[] = {
	COMMAND("baud", "57", "Change and save the baud rate", .needs = SLCD_SERIAL,
		TAKES(CHOICE("baud", GLK_BAUDS(BAUD_NAME)))),
	COMMAND("baud-custom", "164", "Change to any baud rate, and save it", .needs = SLCD_SERIAL,
		TAKES(INT32("baud", 300, 1000000))),
	COMMAND("i2c-address", "51", "Change and save the I2C address, which cuts an I2C link",
		TAKES(INT8("address", 0x08, 0x77, BITS(1, 7), NOTE("7 bits; 0x28 when new")))),
	COMMAND("echo", "255", "Have the module return some bytes", SINCE(0x83),
		TAKES(LENGTH(2, .counts = true), BYTES("data", 1, MAX_TEXT)),
		GIVES(BYTES("data", 1, MAX_TEXT))),
	COMMAND("delay", "251", "Make the module pause", SINCE(0x83), TAKES(INT16("ms", 0, 2000)),
		.timeout_ms = 4000),
	COMMAND("restart", "253/77/79/117/110", "Restart the module", SINCE(0x84),
		.claims = SMARTLCD_CLAIM_LINK),

	DRAW("clear", "88", "Clear the screen"),
	DRAW("text", NULL, "Write at the cursor", TAKES(LATIN1("text", 1, MAX_TEXT))),
	DRAW("home", "72", "Move the cursor to the top left"),
	DRAW("cursor", "71", "Move the cursor to a column and row",
	     TAKES(INT8("column", 1, 255), INT8("row", 1, 255))),
	DRAW("cursor-pixel", "121", "Move the cursor to a pixel", TAKES(POINT)),
	COMMAND("text-size", "41", "Measure text in the current font", SINCE(0x86),
		TAKES(STRING(0)), GIVES(U8("width"), U8("height"))),
	WINDOW(OLD_FONT, SINCE(0x83), UNTIL(0x84)),
	WINDOW(FONT, SINCE(0x85)),
	DRAW("window", "42", "Choose the text window; 0 is the screen", SINCE(0x83), TAKES(ID(15))),
	DRAW("window-clear", "44", "Clear a text window", SINCE(0x83), TAKES(ID(15))),
	LABEL(OLD_FONT, SINCE(0x83), UNTIL(0x84)),
	LABEL(FONT, SINCE(0x85)),
	DRAW("label-new-scrolling", "47", "Define a label that scrolls", SINCE(0x86),
	     TAKES(ID(15), TWO_POINTS, VERTICAL,
		   CHOICE("direction", "left right bounce", OR("left")), FONT, LABEL_STYLE,
		   U16("ms", OR("200")))),
	DRAW("label", "46", "Set a label's text", SINCE(0x83), TAKES(ID(15), STRING(0))),
	DRAW("auto-scroll-on", "81", "Scroll when text reaches the bottom"),
	DRAW("auto-scroll-off", "82", "Start at the top when text reaches the bottom"),
	DRAW("font", "49", "Choose the font", UNTIL(0x84), TAKES(U8("font"))),
	DRAW("font", "49", "Choose the font", SINCE(0x85), TAKES(FILE_ID("font"))),
	DRAW("font-metrics", "50", "Set the margins and the spacing of text",
	     TAKES(U8("left", OR("0")), U8("top", OR("0")), U8("spacing", OR("0")),
		   U8("line-spacing", OR("1")), U8("scroll", OR("1")))),
	DRAW("box-space", "172", "Clear the box behind each character", TAKES(SWITCH("state"))),

	DRAW("colour", "99", "Choose whether shapes set or clear pixels", TAKES(SWITCH("colour"))),
	DRAW("pixel", "112", "Draw a pixel", TAKES(POINT)),
	DRAW("line", "108", "Draw a line", TAKES(TWO_POINTS)),
	DRAW("line-to", "101", "Continue the line", TAKES(POINT)),
	DRAW("rectangle", "114", "Draw a rectangle", TAKES(COLOUR, TWO_POINTS)),
	DRAW("rectangle-filled", "120", "Fill a rectangle", TAKES(COLOUR, TWO_POINTS)),
	DRAW("rounded", "128", "Draw a rounded rectangle", SINCE(0x83),
	     TAKES(TWO_POINTS, U8("radius"))),
	DRAW("rounded-filled", "129", "Fill a rounded rectangle", SINCE(0x83),
	     TAKES(TWO_POINTS, U8("radius"))),
	DRAW("circle", "123", "Draw a circle", SINCE(0x83), TAKES(POINT, U8("radius"))),
	DRAW("circle-filled", "124", "Fill a circle", SINCE(0x83), TAKES(POINT, U8("radius"))),
	DRAW("ellipse", "125", "Draw an ellipse", SINCE(0x83), ELLIPSE),
	DRAW("ellipse-filled", "127", "Fill an ellipse", SINCE(0x83), ELLIPSE),
	DRAW("scroll", "89", "Scroll a part of the screen", SINCE(0x83),
	     TAKES(TWO_POINTS, S16("dx"), S16("dy"))),
	DRAW("bar-new", "103", "Define a bar graph", SINCE(0x83), TAKES(BAR)),
	DRAW("bar-new-sliced", "115", "Define a bar graph of two 9-slices", SINCE(0x83),
	     TAKES(BAR, FILE_ID("foreground"), FILE_ID("background"))),
	DRAW("bar", "105", "Fill a bar graph", SINCE(0x83), TAKES(ID(255), U8("pixels"))),
	DRAW("chart-new", "110", "Define a strip chart", SINCE(0x83),
	     TAKES(ID(7), TWO_POINTS, U16("minimum"), U16("maximum"), INT8("step", 1, 255, OR("1")),
		   CHOICE("style", "bar line step box slice separated-bar separated-box",
			  BITS(0, 4), OR("bar")),
		   CHOICE("direction", "bottom-left left-up top-right right-down bottom-right "
				       "left-down top-left right-up", MORE_BITS(5, 3),
			  OR("bottom-left"), NOTE("the origin, and the way it shifts")),
		   FILE_ID("slice", OR("0")))),
	DRAW("chart", "111", "Add a value to a strip chart", SINCE(0x83),
	     TAKES(ID(7), U16("value"))),

	DRAW("bitmap", "98", "Draw a stored bitmap", UNTIL(0x80), TAKES(U8("file"), POINT)),
	DRAW("bitmap", "98", "Draw a stored bitmap", SINCE(0x81), TAKES(FILE_ID("file"), POINT)),
	DRAW("bitmap-part", "192", "Draw a part of a stored bitmap", SINCE(0x86),
	     TAKES(FILE_ID("file"), POINT, U8("from-x"), U8("from-y"), WIDTH(), HEIGHT())),
	DRAW("image", "100", "Draw pixels from the host, a bit each",
	     TAKES(POINT, WIDTH(.factor = true, NOTE("only multiples of 8 are known to work")),
		   HEIGHT(.factor = true), BYTES("pixels", 1, MAX_BITMAP, .depth = 1))),
	DRAW("slice", "91", "Draw a stored 9-slice", SINCE(0x83),
	     TAKES(FILE_ID("file"), TWO_POINTS)),
	ANIMATION(SINCE(0x83), UNTIL(0x83), TAKES(ID(15), FILE_ID("file"), POINT)),
	ANIMATION(SINCE(0x84), UNTIL(0x84), TAKES(ID(15), POINT)),
	ANIMATION(SINCE(0x85), TAKES(ID(15), FILE_ID("file"), POINT)),
	DRAW("animation", "194", "Start or stop an animation", SINCE(0x83),
	     TAKES(ID(15), CHOICE("action", "stop start"))),
	DRAW("animation-frame", "197", "Show a frame of an animation", SINCE(0x83),
	     TAKES(ID(15), INT8("frame", 0, 31))),
	COMMAND("animation-frame-get", "196", "Read an animation's frame number", SINCE(0x83),
		TAKES(ID(15)), GIVES(U8("frame"))),
	DRAW("animation-remove", "199", "Stop and forget an animation", SINCE(0x83), TAKES(ID(15))),
	COMMAND("screen-get", "184", "Read the pixels, a bit each", SINCE(0x81),
		GIVES(U8("width"), U8("height"), BYTES("pixels", 0, 240 * 128 / 8)),
		.screenful = true, .claims = SMARTLCD_CLAIM_LINK, .timeout_ms = 10000),

	COMMAND("output-on", "87", "Switch an output on", TAKES(OUTPUT)),
	COMMAND("output-off", "86", "Switch an output off", TAKES(OUTPUT)),
	COMMAND("output-at-start", "195", "Save an output's state for power-up",
		TAKES(OUTPUT, SWITCH("state"))),
	COMMAND("beep", "187", "Sound the buzzer", TONE),
	COMMAND("bell-tone", "188", "Choose the sound of the bell character", SINCE(0x83), TONE),
	COMMAND("key-tone", "182", "Choose the sound of a key", SINCE(0x84), TONE,
		.needs = SLCD_KEYPAD),
	COMMAND("touch-tone", "182", "Choose the sounds of a touch", SINCE(0x84),
		TAKES(U16("down-hertz"), U16("up-hertz")), .needs = SLCD_TOUCH),
	COMMAND("debounce", "85", "Set the keys' debounce time", .needs = SLCD_KEYPAD,
		TAKES(U8("time", NOTE("units of 6.554 ms")))),
	COMMAND("typematic-delay", "159", "Set the time before the module repeats a key",
		SINCE(0x84), TAKES(U8("time", NOTE("tenths of a second"))), .needs = SLCD_KEYPAD),
	COMMAND("typematic-interval", "158", "Set the time between the module's repeats",
		SINCE(0x84), TAKES(U8("time", NOTE("tenths of a second"))), .needs = SLCD_KEYPAD),

	DRAW("touch-mode", "135", "Report regions and sliders, or coordinates", .needs = SLCD_TOUCH,
	     TAKES(CHOICE("mode", "region coordinate"))),
	DRAW("region-reports", "136", "Choose the events of regions", .needs = SLCD_TOUCH,
	     TAKES(FLAGS("events", "press release drag outside"))),
	DRAW("region-new", "132", "Define a touch region and its two codes", .needs = SLCD_TOUCH,
	     TAKES(AREA, U8("down-code"), U8("up-code"))),
	DRAW("region-remove", "133", "Remove a touch region", .needs = SLCD_TOUCH, TAKES(ID(31))),
	DRAW("region-remove-all", "134", "Remove every touch region", .needs = SLCD_TOUCH),
	DRAW("slider-new", "186", "Draw a slider", SINCE(0x83), .needs = SLCD_TOUCH,
	     TAKES(ID(31), CHOICE("direction", "horizontal vertical", BITS(0, 1), OR("horizontal")),
		   CHOICE("start", "minimum=1 maximum middle=4", MORE_BITS(4, 3), OR("minimum")),
		   POINT, INT16("width", 1, 0, .axis = SLCD_X),
		   INT16("height", 1, 0, .axis = SLCD_Y), INT8("knob", 1, 255, OR("8")),
		   U16("minimum", OR("0")), U16("maximum", OR("100")))),
	DRAW("slider-remove", "189", "Remove a slider", SINCE(0x83), .needs = SLCD_TOUCH,
	     TAKES(ID(31))),
	DRAW("slider-remove-all", "190", "Remove every slider", SINCE(0x83), .needs = SLCD_TOUCH),
	COMMAND("drag-threshold", "137", "Set how far a finger moves before it drags",
		.needs = SLCD_TOUCH, TAKES(U8("pixels"))),
	COMMAND("pressure-threshold", "138", "Set how hard a touch must be", .needs = SLCD_TOUCH,
		TAKES(U16("pressure"))),
	COMMAND("calibrate", "139", "Have the user calibrate the touch screen", .needs = SLCD_TOUCH,
		GIVES(SKIP(1), CHOICE("result", "failed=20 passed")), .unseen = true,
		.claims = SMARTLCD_CLAIM_SCREEN | SMARTLCD_CLAIM_LINK, .timeout_ms = 120000),

	COMMAND("backlight-on", "66", "Switch the backlight on",
		TAKES(U8("minutes", OR("0"), NOTE("0 for ever")))),
	COMMAND("backlight-off", "70", "Switch the backlight off"),
	COMMAND("brightness", "153", "Set the brightness", TAKES(U8("level"))),
	COMMAND("brightness-save", "152", "Set and save the brightness", TAKES(U8("level"))),
	COMMAND("contrast", "80", "Set the contrast", TAKES(U8("level"))),
	COMMAND("contrast-save", "145", "Set and save the contrast", TAKES(U8("level"))),

	DRAW("script-key", "142", "Have a key run stored scripts", SINCE(0x83), UNTIL(0x83),
	     .needs = SLCD_KEYPAD, SCRIPTED_KEY),
	DRAW("script-key", "141", "Have a key run stored scripts", SINCE(0x84),
	     .needs = SLCD_KEYPAD, SCRIPTED_KEY),
	DRAW("script-button", "142", "Have a touch region run stored scripts", SINCE(0x83),
	     .needs = SLCD_TOUCH, TAKES(AREA, FIXED(1), SCRIPTS)),
	DRAW("script-run", "93", "Run a stored script", SINCE(0x83), TAKES(FILE_ID("file"))),
	COMMAND("space", "175", "Read the free space", GIVES(U32("free"))),
	FILE_MOVE(UNTIL(0x80), TAKES(CHOICE("type", "font bitmap"), U8("file"),
				     CHOICE("new-type", "font bitmap"), U8("new-file"))),
	FILE_MOVE(SINCE(0x81), TAKES(FILE_TYPE("type"), FILE_ID("file"), FILE_TYPE("new-type"),
				     FILE_ID("new-file"))),

	COMMAND("remember", "147", "Save each setting that follows", TAKES(SWITCH("state"))),
	COMMAND("lock", "202/245/160", "Lock parts of the module until power-off", LOCKS),
	COMMAND("lock-save", "203/245/160", "Lock parts of the module for good", LOCKS),
	COMMAND("customer-data-write", "52", "Save 16 bytes", TAKES(BYTES("data", 16, 16))),
	COMMAND("customer-data-read", "53", "Read the 16 saved bytes",
		GIVES(BYTES("data", 16, 16))),
	COMMAND("scratchpad-write", "204", "Write to the volatile scratchpad", SINCE(0x83),
		TAKES(SCRATCH, LENGTH(2), BYTES("data", 1, 240))),
	COMMAND("scratchpad-read", "205", "Read from the scratchpad", SINCE(0x83),
		TAKES(SCRATCH, INT16("length", 1, 256, .counts = true)),
		GIVES(BYTES("data", 1, 256))),
	COMMAND("version", "54", "Read the firmware version",
		GIVES(U8("major", BITS(4, 4)), U8("minor", MORE_BITS(0, 4)))),
	COMMAND("module-type", "55", "Read the module's type code", GIVES(U8("type"))),
	{}
};
