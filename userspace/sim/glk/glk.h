/* SPDX-License-Identifier: GPL-2.0-only */
/* Matrix Orbital GLK and GLT, from revision 3.1 of the GLK240128-25 manual. */
#ifndef SIM_GLK_H
#define SIM_GLK_H

#include "model.h"
#include "picture/picture.h"

#define GLK_PREFIX	0xfe
#define GLK_INK		255
#define GLK_MAX_WIDTH	240
#define GLK_MAX_HEIGHT	128
#define GLK_KEYS	25
#define GLK_KEY_BUFFER	10
#define GLK_OUTPUTS	6
#define GLK_SLOTS	16	/* of text windows, labels and animations */
#define GLK_BARS	256
#define GLK_CHARTS	8
#define GLK_REGIONS	32
#define GLK_FILE_IDS	1024
#define GLK_MAX_ARGS	12
#define GLK_MAX_MARKS	256
#define GLK_MAX_BEEPS	64
#define GLK_MAX_WAITING	16

/* The places of the "firmware" setting's choices. */
enum glk_version { V8_0, V8_1, V8_2, V8_3, V8_4, V8_5, V8_6 };
enum glk_protocol { PROTOCOL_I2C, PROTOCOL_SERIAL };
enum glk_flow { FLOW_NONE, FLOW_SOFTWARE, FLOW_HARDWARE };
enum glk_repeat { REPEAT_TYPEMATIC, REPEAT_HOLD, REPEAT_OFF };
enum glk_touch_mode { TOUCH_REGIONS, TOUCH_COORDINATES };
enum glk_fill { FILL_CLEAR, FILL_SET, FILL_COLOUR, FILL_KEEP, FILL_WRAP };
enum glk_file_type {
	FILE_FONT, FILE_BITMAP, FILE_SCRIPT, FILE_SLICE, FILE_ANIMATION, FILE_BITMAP_MASK,
	FILE_SLICE_MASK, FILE_TYPES
};

#define LOCK_ADDRESS	BIT(3)
#define LOCK_SETTINGS	BIT(4)
#define LOCK_FILES	BIT(5)
#define LOCK_COMMANDS	BIT(6)
#define LOCK_DISPLAY	BIT(7)

struct glk_type {
	int code, width, height;
	uint32_t keys;		/* a bit for each, from 'A'; none on a touch module */
};

struct glk_config {
	int type, firmware, remember, protocol, lock, hardware_lock;
	int drain_percent, pause_drains, flow_late, old_i2c, busy_naks;
	int scroll_x, scroll_y, scroll_fill, read_screen;
	int flush_keys, touch_held;
	int flash_size, factory_files, upload_timeout_ms, download, unused_entries;
	int delete_any_type, abort_loses_file;
	int type_byte, version_byte, old_directory, screen_header, buzz_blocks;
};

/* Something that a command defined, with that command's number and arguments. */
struct glk_object {
	int code;		/* 0 if the slot is free */
	int arg[GLK_MAX_ARGS];
};

struct glk_window {
	struct rectangle box;
	int font, left, top, char_space, line_space, scroll;
};

/* What can be saved. */
struct glk_settings {
	int protocol, remember, lock, baud, i2c_address;
	struct {
		int mode, free[2];
	} flow;
	int flow_trigger, flow_codes[2];
	int auto_scroll, box_space, colour;
	int backlight_on, brightness, contrast, outputs;
	int bell[2], input_beep[2];
	int auto_transmit, debounce, repeat, typematic_delay, typematic_interval;
	int touch_mode, touch_events, drag_threshold, pressure_threshold;
	uint8_t key_codes[2][GLK_KEYS], customer_data[16];
	struct glk_window windows[GLK_SLOTS];
	struct glk_object labels[GLK_SLOTS], bars[GLK_BARS], charts[GLK_CHARTS];
	struct glk_object regions[GLK_REGIONS], scripted_keys[GLK_KEYS];
};

struct glk;

struct glk_call {
	const struct glk_command *command;
	int arg[GLK_MAX_ARGS], count;
	const uint8_t *data;
	size_t len;
};

/* Flags of a command. */
#define ALWAYS_SAVED	BIT(0)
#define REMEMBERED	BIT(1)	/* saved while Remember is on */
#define QUERY		BIT(2)
#define DRAWS		BIT(3)
#define SERIAL_ONLY	BIT(4)
#define MOVES_PORT	BIT(5)
#define IS_LOCK		BIT(6)
#define OLD_KEYPAD	BIT(7)	/* has this meaning only on keypad modules before 8.4 */
#define NO_SCRIPT	BIT(8)

enum glk_tail { TAIL_NONE, TAIL_FIELD, TAIL_KEY_CODES, TAIL_COUNTED, TAIL_STRING, TAIL_PIXELS };

struct glk_command {
	int code;
	enum glk_version since;
	const char *args;	/* a letter for each; see parser.c */
	unsigned int flags;
	enum glk_tail tail;
	/* False if nothing was done. Without it the arguments, or @value, go to the field. */
	bool (*run)(struct glk *g, const struct glk_call *call);
	const char *suffix;	/* fixed bytes after the code */
	int value;
	size_t offset, size;	/* the field of struct glk_settings that is saved */
};

#define FIELD(name) \
	.offset = offsetof(struct glk_settings, name), \
	.size = sizeof(((struct glk_settings *)0)->name)

struct glk_parser {
	const struct glk_command *command;
	size_t len, header_len;
	bool after_pixels, stray_pixels;
	struct glk_call call;
	uint8_t bytes[UINT16_MAX + 32];
};

/* The firmware's backlog. */
struct glk_buffer {
	double level;
	int64_t received, sent;
	int64_t seen_ms, wire_ns, stall_ns;
	struct {
		int64_t received, sent;
	} marks[GLK_MAX_MARKS];		/* where each unread reply ends, oldest first */
	int mark_count, late, naks;
	int64_t asked_ms, delayed_until_ms;
	bool stopped, overrun;
};

enum glk_action { ACTION_DOWN, ACTION_UP, ACTION_TAP, ACTION_MOVE };

struct glk_event {
	bool touch, after;
	enum glk_action action;
	int key, x, y;
	char command[16];
};

struct glk_file {
	uint8_t *data;		/* NULL if there is no such file */
	size_t size;
};

struct glk_transfer {
	void (*take)(struct glk *g, uint8_t byte);	/* NULL when there is none */
	int type, id;					/* type -1: the whole file system */
	struct glk_file file;
	size_t done, padded, block_len;
	uint8_t block[133];
	int64_t deadline_ms;
};

struct glk_animation {
	bool shown, running;
	int file, x, y, frame;
	int64_t next_ms;
};

/* What a restart loses. */
struct glk_state {
	uint8_t pixels[GLK_MAX_WIDTH * GLK_MAX_HEIGHT], scratchpad[256];
	struct glk_parser parser;
	struct glk_buffer buffer;
	struct glk_transfer transfer;
	int pen[2], cursor[2], window, script_depth, script_bytes;
	int64_t backlight_off_ms, repeat_ms;
	uint8_t key_buffer[GLK_KEY_BUFFER];
	int keys_held, repeat_key, calibration_left;
	char text[256], labels[GLK_SLOTS][256];
	int bars[GLK_BARS], charts[GLK_CHARTS], sliders[GLK_REGIONS];
	struct glk_animation animations[GLK_SLOTS];
};

struct glk {
	struct sim *sim;
	struct glk_config config;
	const struct glk_type *type;
	struct glk_settings now, saved;
	struct glk_state s;
	bool announce_reset;

	/* The world outside the module. */
	uint32_t keys_down;
	bool touching;
	int finger[2];
	struct glk_event waiting[GLK_MAX_WAITING];
	int waiting_count;
	int beeps[GLK_MAX_BEEPS][2], beep_count;
};

/* Each ends with an empty entry. */
extern const struct glk_command glk_system_commands[], glk_draw_commands[], glk_text_commands[],
	glk_widget_commands[], glk_input_commands[], glk_file_commands[], glk_transfer_commands[];

/* parser.c */
void glk_parse(struct glk *g, struct glk_parser *parser, uint8_t byte);
bool glk_run_script(struct glk *g, int id);
/* Records a violation by the command, and returns false. */
bool glk_refuse(struct glk *g, const struct glk_call *call, const char *why);
bool glk_define(struct glk_object *slots, const struct glk_call *call);

/* buffer.c */
void glk_receive(void *state, const uint8_t *data, size_t len);
void glk_buffer_tick(struct glk *g);
int glk_buffer_size(const struct glk *g);
void glk_reply(struct glk *g, const void *data, size_t len);
void glk_reply_byte(struct glk *g, uint8_t byte);
void glk_send(struct glk *g, const void *data, size_t len);
bool glk_i2c_begin(void *state, bool read, size_t len);

/* system.c */
void glk_beep(struct glk *g, int hz, int ms);

/* draw.c */
struct canvas glk_canvas(struct glk *g);
void glk_plot(void *owner, int x, int y, int colour);
void glk_fill(struct glk *g, struct rectangle box, int colour);
void glk_shift(struct glk *g, struct rectangle box, int dx, int dy, enum glk_fill fill);
struct rectangle glk_corners(const int *arg);
bool glk_bit(const uint8_t *bits, size_t index);

/* text.c */
/* False if the font has no such character. */
bool glk_print(struct glk *g, uint8_t character);

/* widgets.c */
bool glk_draw_bitmap(struct glk *g, int id, int x, int y, struct rectangle part);
void glk_widgets_tick(struct glk *g);
void glk_widgets_status(struct glk *g, struct json *j);

/* input.c */
extern const struct sim_control glk_input_controls[];
void glk_inject(struct glk *g, const char *command, bool query, bool after);
void glk_input_tick(struct glk *g);

/* store.c */
void glk_store_init(struct glk *g);
/* The caller frees the data. */
struct glk_file glk_load(struct glk *g, int type, int id);
void glk_store(struct glk *g, int type, int id, struct glk_file file);
void glk_remove(struct glk *g, int type, int id);
bool glk_fits(struct glk *g, int type, int id, size_t size);
bool glk_files_locked(struct glk *g);
struct glk_file glk_pack_image(struct glk *g);
void glk_unpack_image(struct glk *g, struct glk_file image);
void glk_store_status(struct glk *g, struct json *j);

/* transfer.c */
void glk_transfer_byte(struct glk *g, uint8_t byte);
void glk_transfer_end(struct glk *g);
void glk_transfer_tick(struct glk *g);

#endif
