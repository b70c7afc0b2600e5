/* SPDX-License-Identifier: GPL-2.0-only */
/* What the Crystalfontz models share. */
#ifndef SMARTLCD_CFA_H
#define SMARTLCD_CFA_H

#include <linux/ktime.h>

#include <smartlcd/device.h>

#include "guard.h"

#define CFA_USB_VENDOR		0x223b
#define CFA_DEFAULT_BAUD	115200
#define CFA_MAX_IN_FLIGHT	64
#define CFA_MAX_ECHO		4
#define CFA_MAX_OPTIONS		4
#define CFA_SUBCOMMANDS		32
#define CFA_OPTION_ENABLE	BIT(0)
#define CFA_MAX_PERCENT		100
/* The backlight, the keypad's light, and two colours for each status light. */
#define CFA_LIGHT_LEVELS	10
/* The rows of the special characters that hold a note of those levels. */
#define CFA_NOTE_SIZE		24
#define CFA_CHAR_ROWS		8
#define CFA_FLASH_MS		3000
/* Opening, closing or deleting a file. */
#define CFA_FILE_MS		5000
/* A search for FBSCABs goes on for up to this long after its reply, or after a start. */
#define CFA_SEARCH_AFTER_MS	2500

/* Bits of &smartlcd.quirks. Each model names the first few, then its own. */
enum {
	CFA_QUIRK_FAN_RESPONSE_BIT3,
	CFA_QUIRK_NO_PIPELINE,
	CFA_QUIRK_MODEL,
};

#define CFA_QUIRK_NAMES		"fan-response-bit3", "no-pipeline"

struct cfa_pipe;
struct cfa_request;

/**
 * struct cfa_variant - a model
 * @prefix: how its version string starts
 * @boot_file: the file that holds its boot state, if that is a file
 * @stream_ms: the time that it allows for an image stream, on each bus
 * @probe: set it up and add its features, once it is identified
 * @restore: optional: send its own settings again
 * @get_lights: read as many of the %CFA_LIGHT_LEVELS as it can tell
 * @set_lights: set those, and turn the other lights off
 * @check_stream: is @stream what it expects after this command? It may be empty.
 * @send_image_otherwise: show the same image as a command that is not safe to send, or
 *	return -EILSEQ
 */
struct cfa_variant {
	const char *prefix;
	const char *boot_file;
	unsigned int stream_ms[SMARTLCD_BUS_TYPES];
	int (*probe)(struct smartlcd *lcd);
	int (*restore)(struct smartlcd *lcd);
	int (*get_lights)(struct smartlcd *lcd, u8 *levels);
	int (*set_lights)(struct smartlcd *lcd, const u8 *levels);
	int (*check_stream)(struct smartlcd *lcd, u8 command, const u8 *data, size_t len,
			    const u8 *stream, size_t stream_len);
	int (*send_image_otherwise)(struct cfa_pipe *pipe, const struct cfa_request *request);
};

/**
 * struct cfa_result - where the answer to a command goes
 * @data: the payload
 * @size: room at @data
 * @len: bytes stored there
 * @status: 0 or a negative errno; untouched if the command was not sent
 * @error: the module's error code
 * @took_us: the module's time for it, beyond that on the wire
 */
struct cfa_result {
	u8 *data;
	size_t size;
	size_t len;
	int status;
	u8 error;
	unsigned int took_us;
};

/**
 * struct cfa_request - a command
 * @command: its number
 * @data: its payload
 * @len: the length of that
 * @echo: leading bytes of @data that the reply must repeat, where it has them
 * @stream: image data to send after it
 * @stream_len: the length of that
 * @guard: follow it with filler
 * @optional: old firmware may lack it, which gives -EOPNOTSUPP and no message
 * @timeout_ms: if it needs more than the usual time
 * @result: optional; must stay valid until the pipe is closed
 */
struct cfa_request {
	u8 command;
	const u8 *data;
	size_t len;
	u8 echo;
	const u8 *stream;
	size_t stream_len;
	bool guard, optional;
	unsigned int timeout_ms;
	struct cfa_result *result;
};

/* The fields of a &struct cfa_request for a command and the bytes of its payload. */
#define CFA_PAYLOAD(cmd, ...)					\
	.command = (cmd), .data = (const u8[]){ __VA_ARGS__ },	\
	.len = sizeof((const u8[]){ __VA_ARGS__ })

/* A command that awaits its reply. */
struct cfa_pending {
	u8 command, subcommand;
	u8 echo_len;
	u8 echo[CFA_MAX_ECHO];
	bool stream, sent_ahead;
	unsigned int buffered;
	unsigned int wire;
	unsigned int cost_us;
	unsigned int timeout_ms;
	struct cfa_result *result;
};

/**
 * struct cfa_pace - what pace.c knows of the module
 * @work_us: what each command takes beyond its time on the wire; 0 if that is not known
 * @ahead_us: the cost of the commands in flight
 * @since: when the module could begin on the oldest of them
 * @answered: replies in this turn
 * @strikes: failures of commands that were sent ahead
 * @successes: such commands that have succeeded since the last failure
 */
struct cfa_pace {
	u16 work_us[CFA_CODE_MASK + 1][CFA_SUBCOMMANDS];
	unsigned int ahead_us;
	ktime_t since;
	unsigned int answered, strikes, successes;
};

struct cfa {
	struct smartlcd *lcd;
	const struct cfa_variant *variant;
	void *model;

	/* Guarded by link.rx_lock. */
	struct cfa_parser parser;
	struct delayed_work idle;
	struct cfa_pending pending[CFA_MAX_IN_FLIGHT];
	unsigned int head, tail;
	size_t buffered, wire;
	struct cfa_pace pace;
	int failure;
	u8 failed_command, failed_code;
	bool derailed;

	/* Belong to whoever has the link. */
	u32 cookie;
	struct cfa_trail trail;
	u8 options[CFA_MAX_OPTIONS];
	u8 options_len;
	/* The error of each command that the log has last been told of. */
	u8 logged[CFA_CODE_MASK + 1];

	/* Where the hidden text cursor was put, to tell a restart by. */
	u8 canary;
	/* The timeout of the watchdog, or 0 while it is stopped. */
	u8 watchdog_seconds;
	/* How many FBSCABs were last counted. */
	u8 fbscabs;

	/*
	 * The lights are off, and were at @lit; the module has a note of that. These belong
	 * to the restore, and to whoever has stopped it in order to take the link down.
	 */
	bool dark, noted;
	u8 lit[CFA_LIGHT_LEVELS];
	u8 under_note[CFA_NOTE_SIZE];
	/* The characters that single lights' notes replace. Each light's lock guards its own. */
	u8 under_light_notes[SMARTLCD_NOTED_LIGHTS][CFA_CHAR_ROWS];

	/* Makes reading and writing back the CFA835's two light levels one step. */
	struct mutex lights_lock;
};

/**
 * struct cfa_pipe - commands that are sent without waiting for each reply
 * @cfa: the module
 * @priority: on the link, which is given up whenever others need it
 * @status: the first failure, after which nothing more is sent
 * @error: the module's code for it
 * @held: whether this is our turn
 * @sent: bytes in this turn
 * @began: when this turn began, in jiffies
 * @quiet: the module's errors are not worth logging
 */
struct cfa_pipe {
	struct cfa *cfa;
	enum smartlcd_priority priority;
	int status;
	u8 error;
	bool held;
	size_t sent;
	unsigned long began;
	bool quiet;
};

static inline struct cfa *to_cfa(const struct smartlcd *lcd)
{
	return lcd->priv;
}

/* transport.c */
int smartlcd_cfa_transport_init(struct cfa *cfa);
void smartlcd_cfa_receive(struct smartlcd *lcd, const u8 *data, size_t len);
size_t smartlcd_cfa_wanted(struct smartlcd *lcd);
int smartlcd_cfa_resync(struct smartlcd *lcd, bool quick);
size_t smartlcd_cfa_stream_size(const struct smartlcd *lcd, size_t least, size_t most);
bool smartlcd_cfa_is_safe(const struct cfa *cfa, const struct cfa_request *request);

struct cfa_pipe smartlcd_cfa_pipe_open(struct smartlcd *lcd, enum smartlcd_priority priority);
int smartlcd_cfa_pipe_send(struct cfa_pipe *pipe, const struct cfa_request *request);
int smartlcd_cfa_pipe_drain(struct cfa_pipe *pipe);
int smartlcd_cfa_pipe_close(struct cfa_pipe *pipe);

#define cfa_pipe_put(pipe, ...) \
	smartlcd_cfa_pipe_send(pipe, &(const struct cfa_request){ CFA_PAYLOAD(__VA_ARGS__) })

int smartlcd_cfa_call(struct smartlcd *lcd, enum smartlcd_priority priority,
		      const struct cfa_request *request, u8 *reply, size_t least, size_t size);

/* For settings and questions, which are safe to repeat. @reply is filled exactly. */
#define cfa_set(lcd, ...) \
	cfa_query(lcd, &(const struct cfa_request){ CFA_PAYLOAD(__VA_ARGS__) }, NULL, 0)

static inline int cfa_query(struct smartlcd *lcd, const struct cfa_request *request, u8 *reply,
			    size_t size)
{
	return min(smartlcd_cfa_call(lcd, SMARTLCD_CONTROL, request, reply, size, size), 0);
}

static inline int cfa_get(struct smartlcd *lcd, u8 command, u8 *reply, size_t size)
{
	return cfa_query(lcd, &(const struct cfa_request){ .command = command }, reply, size);
}

/* parts.c */

/* Short enough for a module's buffer, and to be searched again after each cut. */
#define CFA_MAX_PART		512

/* The command for @count bytes of another's payload. @data has room for its own. */
struct cfa_part {
	struct cfa_request request;
	u8 data[CFA_MAX_DATA];
	size_t count;
};

/* Fill in @part for the bytes from @done on. It may lower their count. */
typedef void (*cfa_cut_fn)(const struct cfa_request *whole, size_t done, struct cfa_part *part);

int smartlcd_cfa_send_in_parts(struct cfa_pipe *pipe, const struct cfa_request *whole, size_t total,
			       cfa_cut_fn cut);
int smartlcd_cfa_send_otherwise(struct cfa_pipe *pipe, const struct cfa_request *request);

/* pace.c */
unsigned int smartlcd_cfa_pace_us(struct cfa *cfa, u8 command, u8 subcommand);
void smartlcd_cfa_pace_begin_turn(struct cfa *cfa);
bool smartlcd_cfa_pace_allows(struct cfa *cfa);
void smartlcd_cfa_pace_sent(struct cfa *cfa, struct cfa_pending *pending);
void smartlcd_cfa_pace_answered(struct cfa *cfa, const struct cfa_pending *pending);
void smartlcd_cfa_pace_done(struct cfa *cfa, const struct cfa_pending *pending, int status);

/* module.c */
extern const struct smartlcd_family smartlcd_cfa_family;

/* interface.c */
void smartlcd_cfa_interface_init(struct cfa *cfa);
int smartlcd_cfa_read_interface(struct smartlcd *lcd, enum smartlcd_bus_type bus, u8 *options);
int smartlcd_cfa_check_interface(struct smartlcd *lcd);
int smartlcd_cfa_restore_interface(struct smartlcd *lcd);
unsigned int smartlcd_cfa_new_baud(const struct smartlcd *lcd, const u8 *options, size_t len);
void smartlcd_cfa_interface_changed(struct cfa *cfa, const u8 *options, size_t len);

/* screen.c */
int smartlcd_cfa_set_canary(struct smartlcd *lcd);
int smartlcd_cfa_check_canary(struct smartlcd *lcd);
void smartlcd_cfa_take_over_screen(struct cfa_pipe *pipe, bool clear);
void smartlcd_cfa_pipe_clear(struct cfa_pipe *pipe);
int smartlcd_cfa_hand_over_screen(struct smartlcd *lcd, bool clear);

/* native.c */
int smartlcd_cfa_validate(struct smartlcd *lcd, const struct smartlcd_native *cmd, u32 claims);
void smartlcd_cfa_run(struct smartlcd *lcd, struct smartlcd_native *cmds, unsigned int count,
		      u32 claims);
int smartlcd_cfa_claim(struct smartlcd *lcd, u32 claims, bool held);

/* input.c */
extern const struct smartlcd_keypad_ops smartlcd_cfa_keypad_ops;
void smartlcd_cfa_report(struct cfa *cfa, const struct cfa_packet *packet);

/* lights.c */
extern const struct smartlcd_level_ops smartlcd_cfa835_backlight_ops,
	smartlcd_cfa039a0_backlight_ops;
extern const struct smartlcd_led_ops smartlcd_cfa835_led_ops, smartlcd_cfa039a0_led_ops;
int smartlcd_cfa835_get_lights(struct smartlcd *lcd, u8 *levels);
int smartlcd_cfa835_set_lights(struct smartlcd *lcd, const u8 *levels);
int smartlcd_cfa039a0_get_lights(struct smartlcd *lcd, u8 *levels);
int smartlcd_cfa039a0_set_lights(struct smartlcd *lcd, const u8 *levels);

/* dark.c */
extern const struct smartlcd_note_ops smartlcd_cfa_note_ops;
void smartlcd_cfa_find_dark_note(struct smartlcd *lcd);
int smartlcd_cfa_darken(struct smartlcd *lcd);
int smartlcd_cfa_relight(struct smartlcd *lcd);

/* pins.c */
extern const struct smartlcd_gpio_ops smartlcd_cfa_gpio_ops, smartlcd_fbscab_gpio_ops;
extern const struct smartlcd_adc_ops smartlcd_cfa_adc_ops;
int smartlcd_cfa_check_atx_pins(struct smartlcd *lcd);

/* fbscab.c */
extern const struct smartlcd_cooling_ops smartlcd_cfa_cooling_ops;
int smartlcd_cfa_check_fan_command(struct smartlcd *lcd, const u8 *data, size_t len);

/* flash.c */
extern const struct smartlcd_nvmem_ops smartlcd_cfa_nvmem_ops;

/* watchdog.c */
extern const struct smartlcd_watchdog_ops smartlcd_cfa_watchdog_ops;

#endif
