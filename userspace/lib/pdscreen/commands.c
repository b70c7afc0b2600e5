// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The commands of the ProtoDevs PD.Screen, under the vendor's names. The driver
 * keeps use_crc off, so no command here carries a checksum.
 */
#include "commands.h"

#define COORDINATE_SIZE	2

#define PLAIN(name, summary, ...)	COMMAND(name, name, summary, __VA_ARGS__)
#define PAINT(name, summary, ...)	DRAW(name, name, summary, __VA_ARGS__)

#define LAYERS		"background foreground buffer"
#define LAYER		CHOICE("layer", LAYERS, OR("background"))
#define RECTANGLE	POINT, WIDTH(), HEIGHT()
#define COLOUR		ARGB("colour")
#define TRIANGLE	TAKES(LAYER, TWO_POINTS, X("x3"), Y("y3"), COLOUR)
#define ALPHA		U8("alpha", OR("255")), \
			CHOICE("alpha-mode", "keep replace combine", OR("keep"))
#define SCALE		INT8("scale", 1, 255, OR("1"))
#define BACKGROUND	ARGB("background", NOTE("the same as colour for none"))
#define STRING		LENGTH(1), TEXT("text", 0, 255)
#define ALIGNMENT	CHOICE("vertical", "top bottom centre", OR("top")), \
			CHOICE("horizontal", "left right centre", OR("left"))
#define LAYOUT		SCALE, SWITCH("wrap", OR("on")), SWITCH("clip-x", OR("on")), \
			SWITCH("clip-y", OR("on")), ALIGNMENT, STRING
#define VALID		CHOICE("status", "error ok", BITS(0, 1))
#define DATE		INT8("year", 0, 99), INT8("month", 1, 12), INT8("day", 1, 31), \
			INT8("hour", 0, 23), INT8("minute", 0, 59), INT8("second", 0, 59)
#define RTC_ADDRESS	INT8("address", 0, 63)
#define READ_BLOCK	TAKES(U32("address"), INT32("length", 1, 4096, .counts = true)), \
			GIVES(BYTES("data", 1, 4096))
/* Most replies start with their own length. */
#define ANSWERS(...)	GIVES(SKIP(1), __VA_ARGS__)
#define SLOW_MS		30000

const char slcd_barcode_names[] =
	"code11=1 c25standard c25inter c25iata c25logic=6 c25ind code39 excode39 ean8 ean-2addon "
	"ean-5addon ean13=15 gs1-128 codabar=18 code128=20 dpleit dpident code16k code49 code93 "
	"flat=28 dbar-omn dbar-ltd dbar-exp telepen upca=34 upca-chk upce=37 upce-chk postnet=40 "
	"msi-plessey=47 fim=49 logmars pharma pzn pharma-two cepnet pdf417 pdf417comp qrcode=58 "
	"code128ab=60 auspost=63 ausreply=66 ausroute ausdirect isbnx rm4scc datamatrix ean14 vin "
	"codablockf nve18 japanpost koreapost dbar-stk=79 dbar-omnstk dbar-expstk planet "
	"micropdf417=84 usps-imail plessey telepen-num itf14=89 kix aztec=92 daft dpd=96 microqr "
	"hibc-128 hibc-39 hibc-dm=102 hibc-qr=104 hibc-pdf=106 hibc-micpdf=108 hibc-blockf=110 "
	"hibc-aztec=112 dotcode=115 hanxin mailmark-2d=119 mailmark-4s=121 azrune=128 code32 "
	"gs1-128-cc=131 dbar-omn-cc dbar-ltd-cc dbar-exp-cc upca-cc upce-cc dbar-stk-cc "
	"dbar-omnstk-cc dbar-expstk-cc channel codeone gridmatrix upnqr ultra rmqr bc412 "
	"dxfilmedge ean8-cc ean13-cc";

const struct slcd_command slcd_pdscreen_commands[] = {
	PAINT("draw_pic", "Draw a stored picture", .timeout_ms = SLOW_MS,
	      TAKES(LAYER, U16("picture"), X("x", OR("0")), Y("y", OR("0")))),
	PAINT("draw_pic2", "Draw a part of a stored picture", .timeout_ms = SLOW_MS,
	      TAKES(LAYER, U16("picture"), POINT, U16("from-x"), U16("from-y"), WIDTH(), HEIGHT(),
		    ALPHA)),
	PAINT("show_pic_up", "Send a part of a picture file to the board's RAM", .unseen = true,
	      TAKES(U32("address"), LENGTH(2), BYTES("data", 1, 4082))),
	/* Whether this and note_play answer is not known, so the link is set right after them. */
	PLAIN("show_pic", "Draw the picture file that is in RAM", TAKES(LAYER, POINT),
	      .silent = true, .claims = SMARTLCD_CLAIM_SCREEN | SMARTLCD_CLAIM_LINK),
	PAINT("draw_rect", "Draw a rectangle", TAKES(LAYER, RECTANGLE, COLOUR)),
	DRAW("fill_rect", "fill_rect2", "Fill a rectangle", TAKES(LAYER, RECTANGLE, COLOUR),
	     .alias = "fill_rect2"),
	PAINT("draw_rrect", "Draw a rounded rectangle",
	      TAKES(LAYER, RECTANGLE, U16("radius"), COLOUR)),
	PAINT("fill_rrect", "Fill a rounded rectangle",
	      TAKES(LAYER, RECTANGLE, U16("radius"), COLOUR)),
	PAINT("draw_circ", "Draw a circle", TAKES(LAYER, POINT, U16("radius"), COLOUR)),
	PAINT("fill_circ", "Fill a circle", TAKES(LAYER, POINT, U16("radius"), COLOUR)),
	PAINT("draw_tria", "Draw a triangle", TRIANGLE),
	PAINT("fill_tria", "Fill a triangle", TRIANGLE, .alias = "fill_tri"),
	PAINT("draw_pixel", "Draw a pixel", TAKES(LAYER, POINT, COLOUR)),
	PAINT("draw_line", "Draw a line", TAKES(LAYER, TWO_POINTS, COLOUR)),
	PAINT("draw_text", "Write in a stored font",
	      TAKES(LAYER, POINT, COLOUR, BACKGROUND, U16("font"), SCALE, STRING)),
	PAINT("draw_trct", "Write within a rectangle", .alias = "draw_text_rect",
	      TAKES(LAYER, U16("font"), RECTANGLE, COLOUR, BACKGROUND, LAYOUT)),
	PAINT("draw_trct2", "Write within a rectangle, over a picture", .alias = "draw_text_rect2",
	      TAKES(LAYER, U16("font"), RECTANGLE, U16("picture"), U16("from-x"), U16("from-y"),
		    ALPHA, COLOUR, LAYOUT), .timeout_ms = SLOW_MS),
	PLAIN("clc_txt_rect", "Measure text",
	      TAKES(U16("font"), POINT, U16("left"), U16("right"), SCALE, SWITCH("wrap", OR("on")),
		    STRING), ANSWERS(U16("width"), U16("height"))),
	PAINT("layer_copy", "Copy an area between layers", .alias = "copy_layer",
	      TAKES(CHOICE("from", LAYERS), CHOICE("to", LAYERS), POINT, X("from-x"), Y("from-y"),
		    WIDTH(), HEIGHT(), ALPHA)),
	PAINT("layer_show", "Show or hide a layer",
	      TAKES(CHOICE("layer", "background foreground"), SWITCH("state"))),
	PAINT("bg_color", "Set the colour behind the layers",
	      TAKES(U8("red"), U8("green"), U8("blue"))),
	PAINT("qr_print", "Draw a barcode", .timeout_ms = SLOW_MS,
	      TAKES(LAYER, CHOICE("symbol", slcd_barcode_names), RECTANGLE,
		    U8("scale", OR("0"), NOTE("0 to fit")), ALIGNMENT,
		    OPTIONS("whitespace dots no-text measure"), ARGB("ink", OR("black")),
		    ARGB("paper", OR("white")), ARGB("background", OR("0")), LENGTH(2),
		    TEXT("data", 1, 4000), TEXT("primary", 0, 127, .cut = true, .separated = true)),
	      GIVES(U16("status"), U8("scale"), U16("width"), U16("height"))),

	PAINT("tft_on", "Switch the panel on"),
	PAINT("tft_off", "Switch the panel off"),
	PAINT("screen_on", "Switch the panel and the backlight on, and clear the screen"),
	PAINT("screen_off", "Switch the panel and the backlight off"),
	PLAIN("screen_bkl_off", "Switch the backlight off"),
	PLAIN("screen_bkl_on", "Switch the backlight on"),
	PLAIN("screen_bkl", "Set the brightness", TAKES(INT8("level", 0, 10))),
	PLAIN("fps_slow", "Lower the refresh rate"),
	PLAIN("fps_normal", "Restore the refresh rate"),

	PLAIN("get_temp", "Read the board's temperature", .alias = "gettemp",
	      ANSWERS(S16("celsius", .divisor = 100))),
	PLAIN("get_light", "Read the light sensor", .alias = "getlight",
	      ANSWERS(VALID, U16("lux"))),
	PLAIN("set_time", "Set the clock", TAKES(DATE)),
	PLAIN("get_time", "Read the clock", .alias = "gettime", ANSWERS(VALID, DATE)),
	PLAIN("set_rtcram", "Write to the clock's RAM",
	      TAKES(RTC_ADDRESS, LENGTH(1), BYTES("data", 1, 64))),
	PLAIN("get_rtcram", "Read from the clock's RAM", .alias = "getram",
	      TAKES(RTC_ADDRESS, INT8("length", 1, 64, .counts = true)),
	      ANSWERS(VALID, LENGTH(1), BYTES("data", 0, 64))),

	PLAIN("get_touch", "Take the touch events since the last poll, which evdev then misses",
	      ANSWERS(FLAGS16("events", "down up press click double-click swipe-up swipe-right "
					"swipe-down swipe-left moved changed=15"),
		      U16("x"), U16("y"))),
	PAINT("touch_capton", "Let the user draw in an area whose edges are multiples of 8",
	      TAKES(RECTANGLE, SWITCH("buttons", OR("on")))),
	DRAW("touch_capture", "touch_captoff", "Stop or check a capture, and locate its JPEG",
	     TAKES(CHOICE("action", "stop check")), .short_reply = true, .unseen = true,
	     ANSWERS(CHOICE("capture", "ended active", BITS(0, 1)), U32("address", .cut = true),
		     U32("size")), .timeout_ms = SLOW_MS),
	DRAW("screenshot_take", "get_screenshot", "Make a JPEG of a layer, in the board's RAM",
	     TAKES(CHOICE("layer", "background foreground", .bias = 1)),
	     ANSWERS(U32("address"), U32("size")), .unseen = true, .timeout_ms = SLOW_MS),
	PLAIN("read_ram", "Read from the board's RAM", READ_BLOCK),

	PLAIN("note_bpm", "Set the tempo", TAKES(U8("bpm"))),
	PLAIN("note_play", "Play notes", TAKES(LENGTH(1), FIELD("notes", SLCD_NOTES, 0, 2, 254)),
	      .silent = true, .claims = SMARTLCD_CLAIM_LINK),
	PLAIN("note_status", "Ask whether notes are playing",
	      ANSWERS(CHOICE("sound", "silent playing"))),
	PLAIN("qr_start", "Start the barcode scanner", TAKES(SWITCH("continuous", OR("off")))),
	PLAIN("qr_check", "Take the code that was scanned, if any", .short_reply = true,
	      GIVES(LENGTH(2), TEXT("code", 0, 1024))),
	PLAIN("qr_stop", "Stop the barcode scanner"),

	PLAIN("flashstate", "Read the flash chip's state",
	      ANSWERS(U16("fault"), U16("id"), U8("status1"), U8("status2"), U8("status3"))),
	PLAIN("flashinfo", "Read the flash memory's start and size",
	      ANSWERS(U32("start"), U32("size"), SWITCH("crc"))),
	PLAIN("rdsect", "Read from the flash memory", READ_BLOCK),
	PLAIN("wrflusr", "Write to the user's sector; address 0 erases it first",
	      TAKES(INT16("address", 0, 4095), LENGTH(2), BYTES("data", 1, 4082)),
	      .claims = SMARTLCD_CLAIM_STORAGE, .timeout_ms = SLOW_MS),
	PLAIN("rdflusr", "Read from the user's sector",
	      TAKES(INT16("address", 0, 4095), INT16("length", 1, 4096, .counts = true)),
	      GIVES(BYTES("data", 1, 4096))),
	PLAIN("recache", "Read the stored media again, and check them",
	      TAKES(CHOICE("check", "none now background result", OR("none"))),
	      ANSWERS(FIELD("result", SLCD_CHOICE, 2, 0, 0,
			    .names = "ok running=0xfff1 no-header=0xffff")),
	      .claims = SMARTLCD_CLAIM_STORAGE, .timeout_ms = 4 * SLOW_MS),
	PLAIN("tstfl_start", "Test flash sectors, which erases them", .erases = true,
	      TAKES(INT16("sector", 0, 8191), INT16("count", 0, 8192, NOTE("0 for all"))),
	      .claims = SMARTLCD_CLAIM_STORAGE),
	PLAIN("tstfl_status", "Ask how the flash test is going", TAKES(SWITCH("stop", OR("off"))),
	      ANSWERS(CHOICE("test", "idle running"), U16("sector"), U16("errors"))),

	PLAIN("fwupd_prepare", "Reserve room for a firmware file",
	      TAKES(INT32("size", 1, 2 << 20), LENGTH(1), TEXT("comment", 0, 230, OR(""))),
	      .claims = SMARTLCD_CLAIM_STORAGE, .timeout_ms = SLOW_MS),
	PLAIN("fwupd_wrblock", "Upload the next part of a firmware file",
	      TAKES(U32("address"), LENGTH(4), BYTES("data", 1, 4082)),
	      .claims = SMARTLCD_CLAIM_STORAGE, .timeout_ms = SLOW_MS),
	PLAIN("fwupd_validate", "Check the firmware that was uploaded", .timeout_ms = SLOW_MS,
	      ANSWERS(CHOICE("result", "ok empty=2 too-large bad-crc too-small no-memory same"))),
	PLAIN("fwupd_rinfo", "Describe the firmware that was uploaded", .short_reply = true,
	      ANSWERS(U32("size"), U32("crc"), LENGTH(1), TEXT("comment", 0, 230), U16("flags"))),
	PLAIN("fwupd_rdblock", "Read from the firmware that was uploaded", READ_BLOCK),
	PLAIN("tstfl_rdcurr", "Measure the running firmware", ANSWERS(U32("crc"), U32("size")),
	      .timeout_ms = SLOW_MS),
	PLAIN("fwrev", "Read the firmware's date and build", ANSWERS(TEXT("revision", 14, 14))),
	PLAIN("apiver", "Read the version of the command set", ANSWERS(U16("version"))),
	PLAIN("screen_info", "Read the screen's size", ANSWERS(U16("width"), U16("height"))),
	PLAIN("get_tick", "Read the milliseconds since the start", ANSWERS(U32("ms"))),
	PLAIN("cpu_reset", "Restart the board", .claims = SMARTLCD_CLAIM_LINK),
	{}
};
