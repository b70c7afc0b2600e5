/* SPDX-License-Identifier: GPL-2.0-only */
/* What the CFA835 and the CFA039A0 have in common. */
#ifndef SIM_CF_H
#define SIM_CF_H

#include <limits.h>

#include "model.h"

#define CF_MAX_DATA	124
#define CF_OVERHEAD	4	/* type, length and CRC */
#define CF_COLUMNS	20
#define CF_ROWS		4
#define CF_KEYS		6
#define CF_PINS		21
#define CF_ADCS		2
#define CF_SCABS	32
#define CF_FANS		4
#define CF_SENSORS	16
#define CF_SCAB_PINS	5
#define CF_LIVE_SLOTS	8

enum cf_type { CF_REPLY = 0x40, CF_REPORT = 0x80, CF_ERROR = 0xc0 };

enum cf_code {
	CF_PING, CF_INFO, CF_WRITE_FLASH, CF_READ_FLASH, CF_SAVE, CF_RESTART, CF_CLEAR,
	CF_GLYPH = 9, CF_CURSOR = 11, CF_CURSOR_STYLE, CF_CONTRAST, CF_LIGHTS,
	CF_KEY_MASKS = 23, CF_KEY_POLL, CF_TOUCH, CF_ATX = 28, CF_WATCHDOG,
	CF_WRITE_TEXT = 31, CF_READ_TEXT, CF_INTERFACE, CF_GPIO,
	CF_BRIDGE = 36, CF_SCAB, CF_FONT, CF_FILE, CF_GRAPHICS, CF_VIDEO, CF_IMAGE, CF_TTF,
	CF_SKETCH, CF_BUTTON = 47, CF_SLIDER, CF_NUMBER, CF_CHECKBOX, CF_PROGRESS, CF_DEBUG = 62,
};

/* What a command returns: an error number of the datasheets, or CF_OK, or CF_LATER. */
enum cf_result {
	CF_LATER = -1,		/* the command calls cf_finish() itself */
	CF_OK,
	CF_E_COMMAND = 2, CF_E_ARGUMENT, CF_E_SCAB_ABSENT = 6, CF_E_SCAB_SILENT,
	CF_E_NO_CARD, CF_E_UNREADABLE, CF_E_NO_FILE, CF_E_READ = 12, CF_E_WRITE, CF_E_FORMAT,
	CF_E_OPEN, CF_E_OPERATION, CF_E_NOT_OPEN, CF_E_BOUNDS = 19, CF_E_NO_VIDEO, CF_E_TIMEOUT,
	CF_E_ATX_PINS, CF_E_DISABLED, CF_E_IN_USE, CF_E_END_OF_FILE, CF_E_FULL,
	CF_E_MEMORY = 30, CF_E_ID_USED, CF_E_ID_UNUSED, CF_E_TYPE = 35, CF_E_LOADED = 37,
	CF_E_NO_FONT, CF_E_FONT_USED,
};

enum cf_option {
	CF_ENABLED = BIT(0), CF_INTERPRETER = BIT(1), CF_REPORTS = BIT(2), CF_ERRORS = BIT(3),
	CF_ALL_ERRORS = BIT(4),
};

/* In no datasheet, but the vendor's example sets it. */
#define CF_OPTION_BIT5	BIT(5)

enum cf_drive { CF_FLASH, CF_CARD };
enum cf_card { CF_CARD_PRESENT, CF_CARD_ABSENT, CF_CARD_UNFORMATTED };
enum cf_delays { CF_DELAY_NONE, CF_DELAY_SETTINGS, CF_DELAY_ALL };
enum cf_input { CF_FLOATING, CF_LOW, CF_HIGH };

struct cf;

/* A command may have several rows, one for each form. */
struct cf_command {
	enum cf_code code;
	int sub;		/* CF_NO_SUB, or the first data byte */
	int min_len, max_len;
	int (*run)(struct cf *cf, const uint8_t *data, int len);
};

#define CF_NO_SUB (-1)

struct cf_variant {
	bool colour;			/* the CFA039A0, where the datasheets differ */
	const char *banner;
	const struct cf_command *const *commands;	/* tried before the common ones */
	const char *(*version)(struct cf *cf);
	void (*clear)(struct cf *cf);
	void (*text_changed)(struct cf *cf, int column, int row, int count);
	int (*save)(struct cf *cf);
	/* Returns to the state of the last save(), or to the factory's. */
	void (*load)(struct cf *cf, bool saved);
};

struct cf_pin_setting {
	uint8_t level, mode;
};

/* What a pin is wired to, and what it has seen. */
struct cf_pin {
	enum cf_input input;
	bool high, rose, fell;
};

/* All that command 4 keeps, apart from the picture and the FBSCABs. */
struct cf_settings {
	uint8_t text[CF_ROWS][CF_COLUMNS], glyphs[8][8];
	uint8_t cursor[2], cursor_style, contrast, backlight, keypad_light;
	uint8_t status_leds[8][3], key_leds[CF_KEYS][3], dimming[6];
	uint8_t key_masks[2], touch_mode, atx[2];
	uint8_t interfaces[SIM_BUSES][3];	/* the options, then up to two parameters */
	uint8_t live[CF_LIVE_SLOTS][7];
	struct cf_pin_setting pins[CF_PINS];
};

struct cf_fan_setting {
	uint8_t power, glitch;
	struct {
		uint8_t options, sensor, target, min, max;
	} automatic;
};

struct cf_scab_settings {
	struct cf_fan_setting fans[CF_FANS];
	uint8_t failsafe_mask, failsafe_eighths;
	struct cf_pin_setting pins[CF_SCAB_PINS];
};

/* The values are those of the status bits in a reading. */
enum cf_sensor_state { CF_SENSOR_GOOD, CF_SENSOR_CRC, CF_SENSOR_ABSENT, CF_SENSOR_UNREAD };

struct cf_scab {
	char serial[17];
	bool silent, tripped;
	struct cf_scab_settings now, saved;
	int64_t fed_ms, woken_ms, tach_read_ms;
	int trips;
	struct cf_fan {
		int full_rpm, pulses;	/* a negative speed is unknown */
		double demand;		/* of automatic control, in percent */
		uint8_t tach[3];
	} fans[CF_FANS];
	struct cf_sensor {
		enum cf_sensor_state state;
		int sixteenths;
		uint8_t rom[8];
	} sensors[CF_SENSORS];
	struct cf_pin pins[CF_SCAB_PINS];
};

struct cf_config {
	int typos, short_errors, errors, reports, replies_need_reports, key_mask;
	int packet_timeout_ms, delays, boot_screen;
	int fbscabs, search_ms, sensors, tach_sleep, responsiveness_bit, stored_power;
	int search_finds, has_spi, has_auto_fan, option_bit5;
	int card, card_kib, flash_kib, make_directories, eof, lose_unclosed, corrupt_write;
	char version[SIM_TEXT_SIZE];
};

struct cf_path {
	enum cf_drive drive;
	char host[PATH_MAX];
};

struct cf_storage {
	int fd;				/* -1 unless a file is open */
	bool writable;
	struct cf_path path, copy_source;
	int64_t position, size, size_at_open;
	int64_t used_by_others;		/* on the open file's drive */
};

/* The first member of each model's state. */
struct cf {
	struct sim *sim;
	const struct cf_variant *variant;
	struct cf_config config;
	struct cf_settings now, saved;
	struct sim_port wiring;		/* the rate and address that the owner chose */
	bool has_saved, factory_reset, enter_bootloader, bootloader;

	/* The packet being received, and the reply being built. */
	uint8_t in[CF_MAX_DATA + CF_OVERHEAD];
	int in_len;
	int64_t in_deadline_ms, deaf_until_ms;
	int code, sub, request_len;
	char name[24];
	uint8_t reply_type, reply[CF_MAX_DATA + 1];
	int reply_len;

	/* While set, takes the host's bytes in place of the packet parser. */
	size_t (*stream)(struct cf *cf, const uint8_t *data, size_t len);
	size_t stream_len;
	int stream_limit_ms;
	int64_t stream_deadline_ms;

	uint8_t user_flash[CF_MAX_DATA];
	uint8_t keys_down, keys_pressed, keys_released;
	int64_t key_down_ms[CF_KEYS];
	int64_t searched_ms;
	int watchdog_s;
	int64_t watchdog_fed_ms, ticked_ms;
	struct cf_pin pins[CF_PINS];
	struct cf_adc {
		int value, min, max;
	} adcs[CF_ADCS];
	struct cf_scab scabs[CF_SCABS];
	struct cf_storage storage;
};

/* packet.c */
void cf_receive(void *state, const uint8_t *data, size_t len);
void cf_packet_tick(struct cf *cf);
void cf_put(struct cf *cf, unsigned int byte);
void cf_put16(struct cf *cf, unsigned int value);
void cf_put32(struct cf *cf, uint32_t value);
/* Returns CF_OK, as most commands end with it. */
int cf_put_bytes(struct cf *cf, const void *data, size_t len);
/* These record a violation, and return @error or CF_E_ARGUMENT. */
__printf(3, 4) int cf_refuse(struct cf *cf, int error, const char *format, ...);
#define cf_bad(cf, ...) cf_refuse(cf, CF_E_ARGUMENT, __VA_ARGS__)
/* True, with a violation recorded, unless min <= value <= max. */
bool cf_outside(struct cf *cf, const char *what, int value, int min, int max);
void cf_finish(struct cf *cf, int result);
/* Builds a packet with its CRC, and returns its size. */
size_t cf_frame(uint8_t *packet, int type, const uint8_t *data, size_t len);
void cf_report(struct cf *cf, int code, const uint8_t *data, size_t len);
/* @take returns how many bytes it used, and sets cf->stream to NULL after the last. */
void cf_begin_stream(struct cf *cf, size_t (*take)(struct cf *, const uint8_t *, size_t),
		     int limit_ms);
extern const struct sim_control cf_packet_controls[];

/* module.c: these serve as, or are called from, the hooks of struct sim_model. */
void cf_create(struct cf *cf, struct sim *sim, const struct cf_variant *variant);
bool cf_start(void *state);
void cf_power_on(void *state);
void cf_changed(void *state, const char *setting);
void cf_tick(void *state);
void cf_status(struct cf *cf, struct json *j);
void cf_load_settings(struct cf *cf);
void cf_apply_interface(struct cf *cf);
void cf_take_time(struct cf *cf, enum cf_delays level, int ms);

/* The members of struct sim_model that are the same for both. */
#define CF_MODEL \
	.buses = BIT(SIM_USB) | BIT(SIM_SERIAL) | BIT(SIM_I2C) | BIT(SIM_SPI), \
	.start = cf_start, .power_on = cf_power_on, .changed = cf_changed, \
	.receive = cf_receive, .tick = cf_tick

/* system.c */
extern const struct cf_command cf_system_commands[];
void cf_system_tick(struct cf *cf);

/* panel.c */
extern const struct cf_command cf_panel_commands[];
extern const struct sim_control cf_panel_controls[];
enum cf_key { CF_KEY_UP, CF_KEY_ENTER, CF_KEY_EXIT, CF_KEY_LEFT, CF_KEY_RIGHT, CF_KEY_DOWN };
#define CF_ALL_KEYS (BIT(CF_KEYS) - 1)
/* Whether a dot of a 6x8 character cell is lit. */
bool cf_text_dot(struct cf *cf, int column, int row, int x, int y);
bool cf_cursor_dot(struct cf *cf, int column, int row, int y);
void cf_panel_status(struct cf *cf, struct json *j);

/* gpio.c */
#define CF_PIN_USER	0x08
#define CF_PIN_HI_Z	0x02
enum { CF_PIN_SENSE = 1, CF_PIN_POWER, CF_PIN_RESET, CF_PIN_LEDS = 5, CF_PIN_ADCS = 13 };
extern const struct cf_command cf_gpio_commands[];
extern const struct sim_control cf_gpio_controls[];
int cf_pin_set(struct cf *cf, struct cf_pin_setting *setting, const uint8_t *data, int len);
void cf_pin_sample(struct cf_pin *pin, const struct cf_pin_setting *setting);
int cf_pin_read(struct cf *cf, struct cf_pin *pin, const struct cf_pin_setting *setting);
void cf_pins_status(struct json *j, const struct cf_pin *pins,
		    const struct cf_pin_setting *settings, int count);
void cf_gpio_sample(struct cf *cf);

/* fbscab.c: the commands; cooling.c: the fans and sensors themselves. */
extern const struct cf_command cf_scab_commands[];
extern const struct sim_control cf_cooling_controls[];
void cf_cooling_start(struct cf *cf);
void cf_cooling_reset(struct cf *cf);
void cf_cooling_tick(struct cf *cf, int64_t elapsed_ms);
void cf_cooling_status(struct cf *cf, struct json *j);
int cf_fan_power(const struct cf_scab *scab, int fan);
void cf_read_tachometers(struct cf *cf, struct cf_scab *scab);
enum cf_sensor_state cf_sensor_state(const struct cf_scab *scab, int slot);
void cf_scab_sample(struct cf_scab *scab);
#define CF_AUTO_ENABLED		BIT(0)
#define CF_AUTO_MAY_STOP	BIT(1)
#define CF_AUTO_RESERVED	BIT(2)
#define CF_AUTO_ZERO_CELSIUS	128

/* volume.c: the file systems. Names are as they come in packets. */
bool cf_volumes_start(struct cf *cf);
int cf_mounted(struct cf *cf, enum cf_drive drive);
int cf_resolve(struct cf *cf, const void *name, size_t len, struct cf_path *path);
void cf_make_parents(struct cf *cf, const struct cf_path *path);
int64_t cf_capacity(struct cf *cf, enum cf_drive drive);
int64_t cf_used(struct cf *cf, enum cf_drive drive);
void cf_erase(struct cf *cf, enum cf_drive drive);
int cf_full(struct cf *cf);
/* The caller frees *@data. */
int cf_load_path(const struct cf_path *path, uint8_t **data, size_t *size);
int cf_load_file(struct cf *cf, const void *name, size_t len, uint8_t **data, size_t *size);
int cf_store_path(struct cf *cf, const struct cf_path *path, const void *data, size_t size);
int cf_store_file(struct cf *cf, const void *name, size_t len, const void *data, size_t size);

/* files.c: command 39. */
extern const struct cf_command cf_file_commands[], cf_drive_commands[];
/* Closes the open file as a loss of power would. */
void cf_abandon_file(struct cf *cf);

#endif
