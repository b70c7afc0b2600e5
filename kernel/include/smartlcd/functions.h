/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What a family offers to Linux. The core registers one function for each table
 * in &struct smartlcd_features. Operations sleep, take their own turn on the
 * link, and return 0 (or the value asked for) or a negative errno.
 */
#ifndef SMARTLCD_FUNCTIONS_H
#define SMARTLCD_FUNCTIONS_H

#include <linux/types.h>

#include <smartlcd/pixel.h>

struct rtc_time;
struct smartlcd;

enum smartlcd_update_kind {
	/* The glass holds @shown. */
	SMARTLCD_UPDATE_CHANGES,
	/* The rows may have been corrupted: send them again as they are. */
	SMARTLCD_UPDATE_REFRESH,
	/* Nothing is known, not even the module's drawing mode. */
	SMARTLCD_UPDATE_ALL,
	/* Go on with the update that was overtaken. @next is newer, and @sweep knows how. */
	SMARTLCD_UPDATE_REST,
	/* The picture has come to rest: send the pixels in @rough again, exactly. */
	SMARTLCD_UPDATE_EXACT,
};

/* What a family that draws in pieces returns if it has stopped for a newer picture. */
#define SMARTLCD_OVERTAKEN	1

/**
 * struct smartlcd_update - a picture to put on the glass
 * @kind: how much is known
 * @next: the picture
 * @shown: the last one. The family may edit the given rows as it edits the glass.
 * @y1: first row that may differ
 * @y2: the row after the last
 * @sideways: the picture is on its side, so it scrolls along the rows. This changes only
 *	with %SMARTLCD_UPDATE_ALL.
 * @foreign: with %SMARTLCD_UPDATE_ALL: someone else has drawn since the last update
 * @cancel: set when the family should give up with -ECANCELED
 * @sweep: for a family that draws in pieces; see family/pieces.h
 * @outdated: set when there is a newer picture than @next
 * @turn_ends: the jiffy before which that is no reason to stop
 * @rough: for a lossy family, which keeps it: where the glass has only a JPEG of @shown
 * @moved: set by such a family if this update has a photograph
 * @moving: so had another, a moment ago
 * @exact_only: no JPEG is to be used for it
 */
struct smartlcd_update {
	enum smartlcd_update_kind kind;
	struct smartlcd_frame next;
	struct smartlcd_frame shown;
	unsigned int y1, y2;
	bool sideways;
	bool foreign;
	bool cancel;
	struct smartlcd_sweep sweep;
	bool outdated;
	unsigned long turn_ends;
	struct smartlcd_diff rough;
	bool moved, moving, exact_only;
};

/* Look for a scroll in the direction in which the picture would scroll. */
static inline bool smartlcd_update_scrolls(const struct smartlcd_update *update,
					   struct smartlcd_scroll *scroll,
					   struct smartlcd_row_hash *hashes)
{
	if (update->sideways)
		return smartlcd_find_sideways_scroll(scroll, hashes, &update->next, &update->shown,
						     update->y1, update->y2);
	return smartlcd_find_scroll(scroll, hashes, &update->next, &update->shown, update->y1,
				    update->y2);
}

/**
 * struct smartlcd_display_ops - the glass; its size is in &smartlcd.info
 * @format: of the frames
 * @width_mm: of the active area
 * @height_mm: of the active area
 * @refresh_hz: the pace of page flips
 * @piece_align: not 0 if the glass is drawn in pieces, which start and end on multiples of it
 * @lossy: photographs may be drawn roughly at first; this needs @piece_align
 * @draw: make the glass show &smartlcd_update.next
 * @release: optional: leave the module fit for someone else to draw on. It is to
 *	keep the picture if @keep, and else be rid of whatever is in their way.
 */
struct smartlcd_display_ops {
	enum smartlcd_format format;
	unsigned int width_mm, height_mm;
	unsigned int refresh_hz;
	unsigned int piece_align;
	bool lossy;
	int (*draw)(struct smartlcd *lcd, struct smartlcd_update *update);
	int (*release)(struct smartlcd *lcd, bool keep);
};

/**
 * struct smartlcd_level_ops - a setting from 0 to @max: backlight or contrast
 * @max: the highest level
 * @initial: what to report at first if there is no @get
 * @get: optional: read it from the module
 * @set: change it
 */
struct smartlcd_level_ops {
	unsigned int max;
	unsigned int initial;
	int (*get)(struct smartlcd *lcd);
	int (*set)(struct smartlcd *lcd, unsigned int level);
};

#define SMARTLCD_MAX_KEYS	32

/**
 * struct smartlcd_keypad_ops - keys, whose scan codes count from 0
 * @count: how many
 * @keymap: default key code of each
 * @read: optional: a mask of the keys that are down now
 */
struct smartlcd_keypad_ops {
	unsigned int count;
	const u16 *keymap;
	int (*read)(struct smartlcd *lcd, unsigned long *down);
};

/**
 * struct smartlcd_contact - a finger, in pixels
 * @id: the same for as long as it is down
 * @x: from the left
 * @y: from the top
 * @down: false when it is lifted
 */
struct smartlcd_contact {
	u8 id;
	u16 x, y;
	bool down;
};

/**
 * struct smartlcd_touch_ops - a touchscreen over the whole glass
 * @contacts: how many fingers it follows
 * @poll: if it must be asked: ask, and report what it says unless that is @stale
 */
struct smartlcd_touch_ops {
	unsigned int contacts;
	int (*poll)(struct smartlcd *lcd, bool stale);
};

/* Callable from any context. What is grabbed is not for the character device. */
#if IS_ENABLED(CONFIG_SMARTLCD_INPUT)
void smartlcd_report_key(struct smartlcd *lcd, unsigned int scancode, bool down);
void smartlcd_report_touch(struct smartlcd *lcd, const struct smartlcd_contact *contacts,
			   unsigned int count);
bool smartlcd_keys_are_grabbed(struct smartlcd *lcd);
bool smartlcd_touch_is_grabbed(struct smartlcd *lcd);
#else
static inline bool smartlcd_keys_are_grabbed(struct smartlcd *lcd) { return false; }
static inline bool smartlcd_touch_is_grabbed(struct smartlcd *lcd) { return false; }
static inline void smartlcd_report_key(struct smartlcd *lcd, unsigned int scancode, bool down) { }
static inline void smartlcd_report_touch(struct smartlcd *lcd,
					 const struct smartlcd_contact *contacts,
					 unsigned int count) { }
#endif

#define SMARTLCD_LED_COLOURS	3
#define SMARTLCD_LED_GUESSED	1

/**
 * struct smartlcd_led - a light that is not the backlight
 * @function: the last part of its name
 * @colours: how many emitters it has: one; red and green; or red, green and blue
 */
struct smartlcd_led {
	const char *function;
	unsigned int colours;
};

/**
 * struct smartlcd_led_ops - such lights
 * @leds: each of them
 * @count: how many
 * @max: the highest level of an emitter
 * @get: read the levels of a light's emitters. %SMARTLCD_LED_GUESSED if the module
 *	tells only how bright it is; they stay 0 if it tells nothing.
 * @set: change them
 */
struct smartlcd_led_ops {
	const struct smartlcd_led *leds;
	unsigned int count, max;
	int (*get)(struct smartlcd *lcd, unsigned int led, u8 *levels);
	int (*set)(struct smartlcd *lcd, unsigned int led, const u8 *levels);
};

enum smartlcd_noted_light {
	SMARTLCD_NOTED_BACKLIGHT,
	SMARTLCD_NOTED_KEYPAD,
	SMARTLCD_NOTED_LIGHTS
};

/**
 * struct smartlcd_note_ops - room in the module's RAM for the levels of a light that is dimmed
 * @read: returns 1 with the %SMARTLCD_LED_COLOURS levels, or 0 if there is no note
 * @write: leave a note of those, or without @levels remove it
 */
struct smartlcd_note_ops {
	int (*read)(struct smartlcd *lcd, enum smartlcd_noted_light light, u8 *levels);
	int (*write)(struct smartlcd *lcd, enum smartlcd_noted_light light, const u8 *levels);
};

#define SMARTLCD_MAX_PINS	13

enum smartlcd_pin_mode {
	/* Left to the module, which may have a use of its own for it. */
	SMARTLCD_PIN_UNUSED,
	SMARTLCD_PIN_INPUT,
	SMARTLCD_PIN_PULL_UP,
	SMARTLCD_PIN_PULL_DOWN,
	SMARTLCD_PIN_OUTPUT,
};

struct smartlcd_pin {
	enum smartlcd_pin_mode mode;
	bool high;
};

/**
 * struct smartlcd_gpio_ops - pins; @bank is the board's index on a cooling board
 * @count: how many
 * @names: of each
 * @check: optional: -EBUSY if the module needs the pin
 * @read: its mode and level. Without this, the pins are outputs only.
 * @write: its mode, and its level if it is an output
 */
struct smartlcd_gpio_ops {
	unsigned int count;
	const char * const *names;
	int (*check)(struct smartlcd *lcd, u8 bank, unsigned int line);
	int (*read)(struct smartlcd *lcd, u8 bank, unsigned int line, struct smartlcd_pin *pin);
	int (*write)(struct smartlcd *lcd, u8 bank, unsigned int line,
		     const struct smartlcd_pin *pin);
};

#define SMARTLCD_MAX_ADCS	2

/**
 * struct smartlcd_adc_ops - analogue inputs
 * @count: how many
 * @bits: the width of a reading
 * @full_scale_mv: what 1 << @bits stands for
 * @read: take a reading
 */
struct smartlcd_adc_ops {
	unsigned int count, bits, full_scale_mv;
	int (*read)(struct smartlcd *lcd, unsigned int channel);
};

/**
 * struct smartlcd_watchdog_ops - a timer that resets the host
 * @max_seconds: the longest timeout
 * @get: the timeout that is running, or 0
 * @set: start it afresh, or with 0 stop it
 */
struct smartlcd_watchdog_ops {
	unsigned int max_seconds;
	int (*get)(struct smartlcd *lcd);
	int (*set)(struct smartlcd *lcd, unsigned int seconds);
};

/**
 * struct smartlcd_nvmem_ops - a few bytes of flash for the owner
 * @size: how many
 * @read: all of them
 * @write: all of them
 */
struct smartlcd_nvmem_ops {
	unsigned int size;
	int (*read)(struct smartlcd *lcd, u8 *data);
	int (*write)(struct smartlcd *lcd, const u8 *data);
};

/**
 * struct smartlcd_rtc_ops - a clock for the years 2000 to 2099
 * @read: the time
 * @set: the time
 */
struct smartlcd_rtc_ops {
	int (*read)(struct smartlcd *lcd, struct rtc_time *time);
	int (*set)(struct smartlcd *lcd, const struct rtc_time *time);
};

#define SMARTLCD_MAX_BOARDS	32
#define SMARTLCD_FANS		4
#define SMARTLCD_SENSORS	16
#define SMARTLCD_ID_SIZE	20

/**
 * struct smartlcd_fan_power - the fans of a board, which are set together
 * @percent: power of each
 * @failsafe: mask of those that go to full power unless set again in time
 * @failsafe_ms: that time
 */
struct smartlcd_fan_power {
	u8 percent[SMARTLCD_FANS];
	u8 failsafe;
	unsigned int failsafe_ms;
};

/**
 * struct smartlcd_fan_auto - the module's own control loop for one fan
 * @enabled: the loop runs; the other fields are in range even if not
 * @sensor: which one it watches
 * @target: degrees Celsius
 * @min: percent, below @max
 * @max: percent
 * @stop: stop the fan rather than hold it at @min
 * @response: from 0, slow, to %SMARTLCD_FAN_RESPONSE_MAX
 */
struct smartlcd_fan_auto {
	bool enabled;
	u8 sensor;
	s8 target;
	u8 min, max;
	bool stop;
	u8 response;
};

#define SMARTLCD_FAN_TARGET_MIN		(-40)
#define SMARTLCD_FAN_TARGET_MAX		127
#define SMARTLCD_FAN_RESPONSE_MAX	15

/**
 * struct smartlcd_cooling_ops - a chain of boards with fans and thermometers
 * @name: what such a board is called
 * @tach_sleep_ms: tachometers left unread for this long stop measuring
 * @tach_wake_ms: and need this long after the next read
 * @search_ms: a module that has just started usually finds them all in this time
 * @gpio: optional: the pins of each board
 * @count: how many boards there are
 * @board_id: a board's serial number, in %SMARTLCD_ID_SIZE bytes
 * @sensor_id: likewise a thermometer's; empty if there is none
 * @read_temp: in millidegrees Celsius. -EBADMSG if the sensor's checksum is wrong,
 *	and -ENODATA if it is gone or has not measured yet.
 * @read_tachs: pulses per minute of each fan, or a negative errno for it.
 *	-ESTALE if the module has restarted, and awaits its restore.
 * @get_power: read the fans' power
 * @set_power: set it, which also feeds the fail-safe
 * @get_auto: read a control loop; -EOPNOTSUPP if the firmware has none
 * @set_auto: change it
 */
struct smartlcd_cooling_ops {
	const char *name;
	unsigned int tach_sleep_ms, tach_wake_ms, search_ms;
	const struct smartlcd_gpio_ops *gpio;
	int (*count)(struct smartlcd *lcd);
	int (*board_id)(struct smartlcd *lcd, u8 board, char *id);
	int (*sensor_id)(struct smartlcd *lcd, u8 board, u8 sensor, char *id);
	int (*read_temp)(struct smartlcd *lcd, u8 board, u8 sensor, long *temp);
	int (*read_tachs)(struct smartlcd *lcd, u8 board, long *pulses);
	int (*get_power)(struct smartlcd *lcd, u8 board, struct smartlcd_fan_power *power);
	int (*set_power)(struct smartlcd *lcd, u8 board, const struct smartlcd_fan_power *power);
	int (*get_auto)(struct smartlcd *lcd, u8 board, u8 fan, struct smartlcd_fan_auto *loop);
	int (*set_auto)(struct smartlcd *lcd, u8 board, u8 fan,
			const struct smartlcd_fan_auto *loop);
};

/*
 * For a program's own commands to a board's fans. They are refused while hwmon owns the
 * board, and told of afterwards; @fed if one has fed the fail-safe. Do not hold the link.
 */
#if IS_ENABLED(CONFIG_SMARTLCD_HWMON)
bool smartlcd_cooling_owns(struct smartlcd *lcd, u8 board);
void smartlcd_cooling_changed(struct smartlcd *lcd, u8 board, bool fed);
#else
static inline bool smartlcd_cooling_owns(struct smartlcd *lcd, u8 board) { return false; }
static inline void smartlcd_cooling_changed(struct smartlcd *lcd, u8 board, bool fed) { }
#endif

struct smartlcd_features {
	const struct smartlcd_display_ops *display;
	const struct smartlcd_level_ops *contrast;
	const struct smartlcd_level_ops *backlight;
	const struct smartlcd_keypad_ops *keypad;
	const struct smartlcd_touch_ops *touch;
	const struct smartlcd_cooling_ops *cooling;
	const struct smartlcd_led_ops *leds;
	const struct smartlcd_note_ops *notes;
	const struct smartlcd_gpio_ops *gpio;
	const struct smartlcd_adc_ops *adc;
	const struct smartlcd_watchdog_ops *watchdog;
	const struct smartlcd_nvmem_ops *nvmem;
	const struct smartlcd_rtc_ops *rtc;
	/* Start a tone, which ends by itself. */
	int (*buzz)(struct smartlcd *lcd, unsigned int hz, unsigned int ms);
	/* The module's own temperature, in millidegrees Celsius. */
	int (*read_temp)(struct smartlcd *lcd, long *temp);
	/* Returns the ambient light in lux. */
	int (*read_light)(struct smartlcd *lcd);
};

#endif
