/* SPDX-License-Identifier: GPL-2.0-only */
/* ProtoDevs PD.Screen, from the datasheet of V.1.9 Rev.C. */
#ifndef SIM_PDSCREEN_H
#define SIM_PDSCREEN_H

#include "model.h"
#include "picture/picture.h"

#define PD_WIDTH	800
#define PD_HEIGHT	480
#define PD_PIXELS	(PD_WIDTH * PD_HEIGHT)
#define PD_BUFFER	4104
#define PD_SECTOR	4096
#define PD_CRC_SIZE	4
#define PD_MAX_ARGS	20
#define PD_OPAQUE	0xff000000U
#define PD_LOG_LINES	256
#define PD_MAX_CODE	1024
#define PD_MAX_COMMENT	230
#define PD_PRINTER_SETTINGS 32

enum pd_layer { LAYER_BACK, LAYER_FRONT, LAYER_BUFFER, LAYERS };
enum pd_alpha { ALPHA_KEEP, ALPHA_REPLACE, ALPHA_COMBINE };
enum pd_media_type { MEDIA_NONE, MEDIA_BMP, MEDIA_JPG, MEDIA_PNG, MEDIA_FNT };

/* The X of "eX\n". Only the firmware commands list theirs; the rest are a guess. */
enum pd_result {
	PD_OK, PD_INVALID = '1', PD_BOUNDS = '2', PD_TIMEOUT = 'A', PD_BAD_CRC = 'B',
};

struct pd_config {
	int crc, names, command_timeout_ms, show_pic_answers, note_play_answers;
	int boot_screen, overlap, picture_ram, api_version;
	int flash_size, flash_start, header_entries, media_crc, gap_crc, recache_polls;
	int bad_firmware, jpeg_refused, jpeg_top_only;
	char fwrev[SIM_TEXT_SIZE];
};

struct pd;

struct pd_call {
	const struct pd_command *command;
	int arg[PD_MAX_ARGS], count;	/* a colour is all 32 bits of its int */
	const uint8_t *header, *data;	/* the arguments' bytes, and what follows them */
	size_t len, request_len;
};

/* Flags of a command. */
#define ACKED		BIT(0)	/* always answers "ok\n" */
#define CAN_FAIL	BIT(1)	/* answers "ok\n" or "eX\n" */
#define HAS_CRC		BIT(2)	/* a CRC precedes the arguments while use_crc is on */
#define HAS_DATA	BIT(3)	/* the last argument counts the bytes that follow */

struct pd_command {
	const char *name;
	const char *args;	/* a letter for each; see parser.c */
	unsigned int flags;
	int value;		/* for run(), where commands share it */
	int (*run)(struct pd *p, const struct pd_call *call);	/* returns an enum pd_result */
	const char *alias;	/* the datasheet's other spelling */
};

struct pd_parser {
	const struct pd_command *command;
	struct pd_call call;
	size_t len, name_len, header_len;
	bool discarding;
	int64_t deadline_ms, link_ns, tick_ms;
	uint8_t bytes[PD_BUFFER];
};

struct pd_media {
	enum pd_media_type type;
	size_t address, size;
};

struct pd_log {
	char *lines[PD_LOG_LINES];
	int count;
};

/* What a restart loses. */
struct pd_state {
	struct pd_parser parser;
	bool use_crc, tft_on, backlight_on, slow, hidden[2];
	int brightness;
	uint32_t background;
	size_t uploaded;
	int64_t boot_ms;

	int touch_flags;
	bool capturing;
	struct rectangle capture;

	bool media_stale;
	int recache_result, recache_polls, exec_step;
	int test_sector, test_end;
	int64_t test_next_ms;

	int bpm;
	int64_t playing_until_ms;
	bool scanning, scan_continues;
	uint8_t code[PD_MAX_CODE];
	size_t code_len;
	bool printer_on;
	struct pd_call printer_settings[PD_PRINTER_SETTINGS];
};

/* The update that is staged in external flash, and the firmware that runs. */
struct pd_firmware {
	size_t size, written, comment_len, running_size;
	uint32_t crc, running_crc;
	unsigned int flags;	/* set bits here are clear bits on the wire */
	uint8_t comment[PD_MAX_COMMENT], *data;
};

struct pd {
	struct sim *sim;
	struct pd_config config;
	struct pd_state s;

	/* All in ARGB8888, rounded to what the layer can hold. */
	uint32_t layers[LAYERS][PD_PIXELS];
	uint8_t glass[PD_PIXELS * 3];
	int dirty_top, dirty_end;	/* the rows of glass that are out of date */
	uint8_t *upload, *shot;
	unsigned long shot_size;

	int flash_fd;
	struct pd_media *media;
	size_t media_count, media_end;
	struct pd_firmware firmware;

	/* The world outside, and what the battery keeps. */
	bool touching, pressed;
	int finger[2], touch_start[2];
	int64_t touch_ms, click_ms;
	int centidegrees, lux, printer_faults;
	bool rtc_broken;
	int64_t clock_offset_ms;
	uint8_t rtc_ram[64];
	struct pd_log log, printer_log;
};

/* Each ends with an empty entry. */
extern const struct pd_command pd_screen_commands[], pd_draw_commands[], pd_text_commands[],
	pd_picture_commands[], pd_touch_commands[], pd_board_commands[], pd_flash_commands[],
	pd_firmware_commands[], pd_printer_commands[], pd_barcode_commands[];
extern const struct sim_control pd_touch_controls[], pd_board_controls[], pd_printer_controls[],
	pd_barcode_controls[];

/* parser.c */
void pd_receive(void *state, const uint8_t *data, size_t len);
void pd_parser_tick(struct pd *p);
/* Records a violation by the command, and returns PD_INVALID. */
int pd_refuse(struct pd *p, const struct pd_call *call, const char *why);

/* reply.c; those that return an int return PD_OK. */
uint32_t pd_crc(const struct pd *p, const uint8_t *data, size_t len);
int pd_reply(struct pd *p, const struct pd_call *call, const void *data, size_t len);
void pd_reply_result(struct pd *p, const struct pd_call *call, int result);
/* Puts the total length first and, if @checked and use_crc is on, a CRC last. */
int pd_reply_counted(struct pd *p, const struct pd_call *call, const void *data, size_t len,
		     bool checked);
/* The same for little-endian numbers; @sizes has a digit for each. */
int pd_reply_numbers(struct pd *p, const struct pd_call *call, const char *sizes,
		     const uint32_t *values);
/* Whether a read of @len bytes fits the buffer, and its reply with the optional CRC. */
bool pd_block_fits(struct pd *p, const struct pd_call *call, size_t len);
int pd_reply_block(struct pd *p, const struct pd_call *call, const uint8_t *data, size_t len);
void pd_log(struct pd_log *log, const struct pd_call *call);
void pd_log_list(const struct pd_log *log, struct json *j, const char *key);
void pd_log_clear(struct pd_log *log);

/* screen.c */
struct pd_source {
	const uint32_t *pixels;
	int stride, alpha;
	enum pd_alpha mode;
};

void pd_screen_reset(struct pd *p);
void pd_get_glass(void *state, struct sim_glass *glass);
struct rectangle pd_box(const int *arg);
bool pd_on_screen(struct pd *p, const struct pd_call *call, struct rectangle box);
/* These clip to the screen. */
void pd_fill(struct pd *p, int layer, struct rectangle box, uint32_t colour);
void pd_blend(struct pd *p, int layer, struct rectangle box, struct pd_source source);
void pd_spoil_buffer(struct pd *p);

/* pictures.c */
/* @part is of the picture; a negative width takes all of it. */
int pd_draw_media(struct pd *p, const struct pd_call *call, int index, int x, int y,
		  struct rectangle part, const int *alpha_and_mode);
/* Leaves a JPEG for read_ram, and returns its address. */
uint32_t pd_take_shot(struct pd *p, int layer, struct rectangle box);

/* touch.c, board.c, printer.c, firmware.c */
void pd_touch_tick(struct pd *p);
void pd_board_init(struct pd *p);
void pd_board_status(struct pd *p, struct json *j);
void pd_printer_status(struct pd *p, struct json *j);
void pd_firmware_init(struct pd *p);

/* barcode.c; returns 0 or the datasheet's error number. */
int pd_check_barcode(struct pd *p, const struct pd_call *call, int symbol);

/* flash.c, media.c */
bool pd_flash_open(struct pd *p);
void pd_flash_read(struct pd *p, size_t address, uint8_t *data, size_t len);
void pd_flash_tick(struct pd *p);
/* Returns what the recache command answers. */
int pd_recache(struct pd *p, bool check);
/* NULL, after a violation, if the slot is empty. The caller frees it. */
uint8_t *pd_load_media(struct pd *p, const struct pd_call *call, int index);
void pd_media_status(struct pd *p, struct json *j);

#endif
