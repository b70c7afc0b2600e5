// SPDX-License-Identifier: LGPL-2.1-or-later
/* The PD.Screen's commands for its thermal printer. */
#include "commands.h"

#define COORDINATE_SIZE	2

#define PRINTER(name, summary, ...) \
	COMMAND("prnt_" name, "prnt_" name, summary, .timeout_ms = 5000, __VA_ARGS__)

#define ON_OR_OFF	TAKES(SWITCH("state"))
#define DOTS		TAKES(U8("dots"))
#define CHARACTER(name)	INT8(name, 32, 126)
#define GLYPH		CHOICE("font", "small=2 normal"), INT8("width", 1, 12)
#define COLUMNS		LENGTH(1), BYTES("columns", 1, 255)
#define FACTOR(name, ...) INT8(name, 1, 255, .factor = true, __VA_ARGS__)
#define BITMAP(bits)	LENGTH(2), BYTES("data", 1, 1536, .depth = (bits))
#define IN_BYTES	NOTE("bytes of 8 dots")
#define FULL_WIDTH	TAKES(FACTOR("height"), LENGTH(2), \
			      BYTES("data", 48, 1536, NOTE("48 for each row")))
#define ALIGN(...)	CHOICE("align", "left right centre", OR("left"), __VA_ARGS__)
#define STRING		GIVES(TEXT("text", 0, 64, .terminated = true)), .short_reply = true
#define STATUS		GIVES(U8("status"))

const struct slcd_command slcd_printer_commands[] = {
	PRINTER("pwron", "Switch the printer on"),
	PRINTER("reset", "Reset the printer"),
	PRINTER("selftest", "Print the test page"),
	PRINTER("txt", "Print text", TAKES(LENGTH(2), ASCII("text", 1, 4000))),
	PRINTER("lf", "Print the line, and feed"),
	PRINTER("cr", "Return to the start of the line"),
	PRINTER("tab", "Move to the next tab stop"),
	PRINTER("tab_posset", "Set the tab stops", TAKES(LENGTH(1), BYTES("columns", 0, 16))),
	PRINTER("feed_dots", "Print the line, and feed by dots", DOTS),
	PRINTER("feed_line", "Print the line, and feed by lines", TAKES(U8("lines"))),

	PRINTER("set_prntpos", "Move to a distance from the left", TAKES(U16("dots"))),
	PRINTER("set_pos", "Move on by a distance", TAKES(U16("dots"))),
	PRINTER("set_lmr", "Set the left margin", TAKES(U16("dots"))),
	PRINTER("set_alg", "Set the alignment", TAKES(CHOICE("align", "left centre right"))),
	PRINTER("set_rspace", "Set the space after each character", DOTS),
	/* The datasheet prints these two with a capital I, where "line space" suggests an l. */
	PRINTER("set_lnspace", "Set the line spacing", DOTS, .alias = "prnt_set_Inspace"),
	PRINTER("set_lnsodef", "Restore the line spacing", .alias = "prnt_set_Insodef"),
	PRINTER("set_xymvu", "Set the movement units, in parts of an inch",
		TAKES(U8("x"), U8("y"))),
	PRINTER("set_chfnt", "Choose the font", TAKES(CHOICE("font", "normal small"))),
	PRINTER("set_chmeth", "Set the style of the characters",
		TAKES(FLAGS("style", "small bold double-height double-width underline"))),
	PRINTER("set_chsz", "Set the size of the characters",
		TAKES(FLAGS("size", "double-height=2 double-width"))),
	PRINTER("set_whprnt", "Print white on black", ON_OR_OFF),
	PRINTER("set_uln", "Underline", TAKES(INT8("dots", 0, 2))),
	PRINTER("set_bold", "Print in bold", ON_OR_OFF),
	PRINTER("set_ovlp", "Print each dot twice", ON_OR_OFF),
	PRINTER("set_updn", "Print upside down", ON_OR_OFF),
	PRINTER("set_90rvlv", "Turn the characters by 90 degrees", ON_OR_OFF),
	PRINTER("set_alksw", "Lock the printer's key", ON_OR_OFF),
	PRINTER("set_charset", "Choose the national characters",
		TAKES(CHOICE("country", "usa france germany uk denmark1 sweden italy spain1 japan "
			     "norway denmark2 spain2 latin-america korea slovenia china"))),
	PRINTER("set_chrcode", "Choose the code page",
		TAKES(CHOICE("page", "cp437 katakana cp850 cp860 cp863 cp865 cp1251 cp866 mik "
			     "cp755 iran cp862=15 cp1252 cp1253 cp852 cp858 iran2 latvian cp864 "
			     "iso-8859-1 cp737 cp1257 thai cp720 cp855 cp857 cp1250 cp775 cp1254 "
			     "cp1255 cp1256 cp1258 iso-8859-2 iso-8859-3 iso-8859-4 iso-8859-5 "
			     "iso-8859-6 iso-8859-7 iso-8859-8 iso-8859-9 iso-8859-15 thai2 cp856 "
			     "cp874 shift-jis=252 ucs-2 big5 gbk"))),

	PRINTER("set_custch", "Use the characters that were defined", ON_OR_OFF),
	PRINTER("def_custchs", "Define a range of characters",
		TAKES(GLYPH, CHARACTER("first"), CHARACTER("last"), COLUMNS)),
	PRINTER("def_custch", "Define a character", TAKES(GLYPH, CHARACTER("code"), COLUMNS)),
	PRINTER("cncl_custch", "Forget a defined character", TAKES(CHARACTER("code"))),

	PRINTER("gr_vmodule", "Put columns of dots into the line",
		TAKES(CHOICE("mode", "low-wide low high-wide=32 high", NOTE("8 or 24 dots high")),
		      INT16("width", 1, 384), BITMAP(0))),
	PRINTER("gr_hmodule", "Print rows of dots, enlarged",
		TAKES(FLAGS("double", "height width"), FACTOR("width", IN_BYTES), FACTOR("height"),
		      BITMAP(8))),
	PRINTER("gr_defbmp", "Define a bitmap, by columns",
		TAKES(FACTOR("width"), FACTOR("height", IN_BYTES), BITMAP(8))),
	PRINTER("gr_prntbmp", "Print the bitmap that was defined",
		TAKES(SWITCH("double-width", OR("off")))),
	PRINTER("gr_wbmp", "Print rows of dots",
		TAKES(FACTOR("width", IN_BYTES), FACTOR("height"), BITMAP(8))),
	PRINTER("gr_msbbmp", "Print whole rows, top bit first", FULL_WIDTH),
	PRINTER("gr_lsbbmp", "Print whole rows, low bit first", FULL_WIDTH),
	PRINTER("qr", "Print a barcode",
		TAKES(CHOICE("symbol", slcd_barcode_names), INT16("width", 1, 384),
		      INT16("height", 1, UINT16_MAX), U8("scale", OR("0"), NOTE("0 to fit")),
		      OPTIONS("whitespace dots no-text"), U16("offset", OR("0")), ALIGN(),
		      LENGTH(2), TEXT("data", 1, 4000),
		      TEXT("primary", 0, 127, .cut = true, .separated = true)),
		GIVES(U16("status"))),
	PRINTER("layer", "Print an area of a layer",
		TAKES(CHOICE("layer", "background foreground buffer", OR("background")), POINT,
		      WIDTH(), HEIGHT(), U16("offset", OR("0")),
		      SWITCH("half-size", BITS(0, 1), OR("off")), ALIGN(MORE_BITS(1, 2)))),

	PRINTER("q_pstat", "Ask about the paper", GIVES(CHOICE("paper", "ok near-end"))),
	PRINTER("q_stat", "Ask about faults", GIVES(FLAGS("faults", "no-paper failure overheat"))),
	PRINTER("q_ver", "Read the printer's version", STRING),
	PRINTER("q_man", "Read the printer's maker", STRING),
	PRINTER("q_name", "Read the printer's name", STRING),
	PRINTER("q_serial", "Read the printer's serial number", STRING),
	PRINTER("q_chmode", "Read the printer's Chinese mode", STRING),
	PRINTER("q_rt_prnt", "Read the real-time printer status", STATUS),
	PRINTER("q_rt_offl", "Read the real-time offline status", STATUS),
	PRINTER("q_rt_err", "Read the real-time error status", STATUS),
	PRINTER("q_rt_psens", "Read the real-time paper status", STATUS),
	PRINTER("uplstat", "Let the printer send its status unasked", ON_OR_OFF),
	PRINTER("pwroff", "Switch the printer off, even if it is still printing"),
	{}
};
