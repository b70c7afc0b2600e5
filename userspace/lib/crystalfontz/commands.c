// SPDX-License-Identifier: LGPL-2.1-or-later
/* The commands that the CFA835 and the CFA039A0 share. */
#include "commands.h"

#define KEYS		"up enter exit left right down"
#define CURSOR_STYLE	CHOICE("style", "hidden block underscore block-underscore inverting")
#define CELL		INT8("column", 0, 19), INT8("row", 0, 3)
#define ATX_FUNCTIONS	FLAGS("functions", "auto-polarity restart-invert power-invert leds-mimic " \
			      "module-mimic keypad-restart keypad-power-on keypad-power-off")
#define INTERFACE	FLAGS("options", "enabled interpreter reports errors all-errors", \
			      .open = true)
#define BAUD		CHOICE("baud", "19200 115200 9600")
#define SPI_MODE	FLAGS("mode", "cpol cpha lsb-first", OR("none"), .open = true)
#define I2C_TARGET	INT8("address", 0, 0x7f), CHOICE("khz", "100 400")
#define DRIVES		"pull-down push-pull input pull-up open-source push-pull-5 open-drain=7"
#define PIN_MODE(...)	CHOICE("drive", DRIVES, BITS(0, 3), __VA_ARGS__), \
			CHOICE("function", "default user", MORE_BITS(3, 1), OR("user"))
#define PIN_STATE	FLAGS("state", "high fell rose"), PERCENT("level"), PIN_MODE()
#define FBSCAB		INT8("fbscab", 0, 31)
#define FAN		INT8("fan", 0, 3, NOTE("0 is FAN 1"))
#define SENSOR(...)	INT8("sensor", 0, 15, __VA_ARGS__)
#define GLITCH(name, ...) INT8(name, 1, 100, __VA_ARGS__)
#define FAN_SETTINGS	PERCENT("power1"), PERCENT("power2"), PERCENT("power3"), \
			PERCENT("power4"), \
			FLAGS("fail-safe", "fan1 fan2 fan3 fan4", .cut = true), \
			U8("timeout", NOTE("eighths of a second")), \
			GLITCH("glitch1", .cut = true), GLITCH("glitch2"), GLITCH("glitch3"), \
			GLITCH("glitch4")
/* The datasheets disagree on the bit at which the responsiveness starts. */
#define FAN_CONTROL(bit) \
	SWITCH("control", BITS(0, 1)), \
	CHOICE("below-minimum", "hold stop", MORE_BITS(1, 1), OR("hold")), \
	INT8("responsiveness", 0, 15, MORE_BITS(bit, 4), OR("8")), SENSOR(.cut = true), \
	INT8("celsius", -40, 127, .bias = 128), INT8("minimum", 0, 99, OR("0")), \
	INT8("maximum", 1, 100, OR("100"))
#define FAN_CONTROL_ROWS(bit, trait) \
	COMMAND("fan-auto", "37/8", "Let the module hold a temperature with a fan", \
		TAKES(FBSCAB, FAN, FAN_CONTROL(bit)), .needs = (trait)), \
	COMMAND("fan-auto-get", "37/8", "Read a fan's automatic control", \
		TAKES(FBSCAB, FAN), GIVES(SKIP(3), FAN_CONTROL(bit)), .needs = (trait))
#define FILE_COMMAND(name, code, summary, ...) \
	COMMAND(name, code, summary, .claims = SMARTLCD_CLAIM_STORAGE, __VA_ARGS__)
#define FLASH_MS	5000

const struct slcd_command slcd_crystalfontz_commands[] = {
	COMMAND("ping", "0", "Have the module return some bytes",
		TAKES(BYTES("data", 0, 124, OR(""))), GIVES(BYTES("data", 0, 124))),
	COMMAND("version", "1", "Read the hardware and firmware versions",
		GIVES(TEXT("version", 0, 124, .terminated = true))),
	COMMAND("serial-number", "1/1", "Read the serial number",
		GIVES(TEXT("serial", 0, 124, .terminated = true))),
	COMMAND("user-flash-write", "2", "Write the user flash area",
		TAKES(BYTES("data", 1, 124)), .timeout_ms = FLASH_MS),
	COMMAND("user-flash-read", "3", "Read the user flash area",
		TAKES(INT8("length", 1, 124, OR("124"))), GIVES(BYTES("data", 1, 124))),
	DRAW("save-boot-state", "4", "Store the settings and the screen for power-up",
	     .unseen = true, .timeout_ms = 60000),
	COMMAND("reload-boot-state", "5/8/18/99", "Return to the stored settings"),
	COMMAND("restart-host", "5/12/28/97", "Pulse the host's reset line"),
	COMMAND("power-off-host", "5/3/11/95", "Pulse the host's power line"),
	COMMAND("restart", "5/8/25/48", "Restart the module"),
	COMMAND("restore-defaults", "5/10/8/98", "Forget the stored settings, and restart"),

	DRAW("clear", "6", "Clear the screen"),
	DRAW("character", "9", "Define one of the text layer's eight special characters",
	     TAKES(INT8("index", 0, 7), BYTES("rows", 8, 8))),
	DRAW("cursor", "11", "Move the text cursor", TAKES(CELL)),
	COMMAND("cursor-get", "11", "Read the text cursor's place", GIVES(CELL)),
	DRAW("cursor-style", "12", "Choose the text cursor", TAKES(CURSOR_STYLE)),
	COMMAND("cursor-style-get", "12", "Read the text cursor's style", GIVES(CURSOR_STYLE)),
	DRAW("text", "31", "Write on the 20x4 text layer", TAKES(CELL, ASCII("text", 1, 20))),
	COMMAND("text-get", "32", "Read from the text layer",
		TAKES(CELL, INT8("length", 1, 20)), GIVES(ASCII("text", 1, 20))),
	DRAW("flush", "40/1", "Show what was drawn with manual-flush on"),

	COMMAND("contrast", "13", "Set the contrast", TAKES(U8("level"))),
	COMMAND("contrast-get", "13", "Read the contrast", GIVES(U8("level"))),
	COMMAND("backlight", "14", "Set the lights of the display and the keypad",
		TAKES(PERCENT("display"), PERCENT("keypad", .cut = true))),
	COMMAND("backlight-get", "14", "Read the lights of the display and the keypad",
		GIVES(PERCENT("display"), PERCENT("keypad"))),
	COMMAND("key-reports", "23", "Choose the keys that are reported, also to evdev",
		TAKES(FLAGS("press", KEYS), FLAGS("release", KEYS))),
	COMMAND("key-reports-get", "23", "Read which keys are reported",
		GIVES(FLAGS("press", KEYS), FLAGS("release", KEYS))),
	COMMAND("keys-get", "24", "Poll the keypad",
		GIVES(FLAGS("down", KEYS), FLAGS("pressed", KEYS), FLAGS("released", KEYS))),

	COMMAND("atx", "28", "Choose the ATX power functions",
		TAKES(ATX_FUNCTIONS, INT8("pulse", 1, 255, .cut = true,
					  NOTE("32nds of a second; 255 until the host reacts")))),
	COMMAND("atx-get", "28", "Read the ATX power functions", GIVES(ATX_FUNCTIONS, U8("pulse"))),
	COMMAND("watchdog-get", "29", "Read the watchdog's timeout", GIVES(U8("seconds"))),

	COMMAND("serial", "33/0", "Set up the serial interface", TAKES(INTERFACE, BAUD)),
	COMMAND("serial-get", "33/0", "Read the serial interface's options",
		GIVES(SKIP(1), INTERFACE, BAUD)),
	COMMAND("usb", "33/1", "Set up the USB interface", TAKES(INTERFACE)),
	COMMAND("usb-get", "33/1", "Read the USB interface's options", GIVES(SKIP(1), INTERFACE)),
	COMMAND("spi", "33/2", "Set up the SPI interface", TAKES(INTERFACE, SPI_MODE, FIXED(0))),
	COMMAND("spi-get", "33/2", "Read the SPI interface's options",
		GIVES(SKIP(1), INTERFACE, SPI_MODE)),
	COMMAND("i2c", "33/3", "Set up the I2C interface", TAKES(INTERFACE, I2C_TARGET)),
	COMMAND("i2c-get", "33/3", "Read the I2C interface's options",
		GIVES(SKIP(1), INTERFACE, I2C_TARGET)),

	COMMAND("gpio", "34", "Drive an H1 pin or a status LED, with PWM",
		TAKES(INT8("index", 0, 20), PERCENT("level"), PIN_MODE(.cut = true))),
	COMMAND("gpio-get", "34", "Read an H1 pin or a status LED",
		TAKES(INT8("index", 0, 20)), GIVES(SKIP(1), PIN_STATE),
		.mismatch = "this pin is an analogue input; use adc-get"),
	COMMAND("adc-get", "34", "Read an analogue input's counts since the last reading",
		TAKES(INT8("channel", 0, 1, .bias = 13)),
		GIVES(SKIP(1), U16("average", .divisor = 16), U16("minimum"), U16("maximum")),
		.mismatch = "this pin is in use as a GPIO; use gpio-get"),

	COMMAND("fbscab-count", "37/0", "Count the FBSCABs", GIVES(SKIP(1), U8("count"))),
	COMMAND("fbscab-serial-number", "37/0", "Read an FBSCAB's serial number",
		TAKES(FBSCAB), GIVES(SKIP(2), TEXT("serial", 0, 122, .terminated = true))),
	COMMAND("fans", "37/1", "Set the fans' power, fail-safe and glitch delays",
		TAKES(FBSCAB, FAN_SETTINGS)),
	COMMAND("fans-get", "37/1", "Read the fans' power, fail-safe and glitch delays",
		TAKES(FBSCAB), GIVES(SKIP(2), FAN_SETTINGS)),
	COMMAND("tachometers-get", "37/2", "Read the fans' raw tachometer counts", TAKES(FBSCAB),
		GIVES(SKIP(2), U8("cycles1"), U16("ticks1"), U8("cycles2"), U16("ticks2"),
		      U8("cycles3"), U16("ticks3"), U8("cycles4"), U16("ticks4"))),
	COMMAND("sensor-id", "37/3", "Read a one-wire device's ROM ID",
		TAKES(FBSCAB, SENSOR()), GIVES(SKIP(3), BYTES("rom", 8, 8))),
	COMMAND("temperature-get", "37/4", "Read a temperature sensor", TAKES(FBSCAB, SENSOR()),
		GIVES(SKIP(3), S16("celsius", BITS(0, 14), .divisor = 16),
		      FIELD("status", SLCD_CHOICE, 2, 0, 0, MORE_BITS(14, 2),
			    .names = "ok crc-error absent unread"))),
	COMMAND("fbscab-gpio", "37/5", "Drive an FBSCAB's pin, with PWM",
		TAKES(FBSCAB, INT8("index", 0, 4), PERCENT("level"), PIN_MODE(OR("push-pull")))),
	COMMAND("fbscab-gpio-get", "37/5", "Read an FBSCAB's pin",
		TAKES(FBSCAB, INT8("index", 0, 4)), GIVES(SKIP(3), PIN_STATE)),
	COMMAND("fbscab-rescan", "37/6", "Reset the FBSCABs and search for them again"),
	FAN_CONTROL_ROWS(4, SLCD_FAN_BIT4),
	FAN_CONTROL_ROWS(3, SLCD_FAN_BIT3),

	FILE_COMMAND("file-open", "39/0", "Open a file, until the script ends",
		     TAKES(CHOICE("mode", "read=1 truncate append"), PATH(122)),
		     GIVES(SKIP(1), U32("size"))),
	FILE_COMMAND("file-seek", "39/1", "Move within the open file", TAKES(U32("position"))),
	FILE_COMMAND("file-write", "39/3", "Write to the open file", TAKES(BYTES("data", 1, 123))),
	FILE_COMMAND("file-read", "39/2", "Read from the open file",
		     TAKES(INT8("length", 1, 123)), GIVES(SKIP(1), BYTES("data", 0, 123))),
	FILE_COMMAND("file-close", "39/0/0", "Close the open file"),
	{}
};
