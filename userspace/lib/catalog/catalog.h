/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The command catalogue: tables that describe each family's commands, and plain
 * functions that turn words into a command's bytes and its reply into values.
 * Only send.c touches a display.
 */
#ifndef SLCD_CATALOG_H
#define SLCD_CATALOG_H

#include "common/models.h"
#include "common/number.h"
#include "lib/smartlcd.h"

#define SLCD_MAX_FIELDS		24
/* The vendor's setram lists up to 64 bytes. */
#define SLCD_MAX_WORDS		72
/* The PD.Screen's buffer; no other module takes as much at once. */
#define SLCD_MAX_COMMAND	4104
#define SLCD_MAX_STREAM		(1 << 20)

enum slcd_type {
	SLCD_END,
	/* Holds @min in a command, and is skipped in a reply. */
	SLCD_FIXED,
	/* The number of bytes in the next field of a string type. */
	SLCD_LENGTH,
	SLCD_NUMBER,
	SLCD_CHOICE,
	SLCD_FLAGS,
	/* RGB565 in two bytes, ARGB8888 in four. */
	SLCD_COLOUR,
	/* The rest are strings of @min to @max bytes. */
	SLCD_BYTES,
	SLCD_TEXT,
	SLCD_LATIN1,
	SLCD_ASCII,
	SLCD_PATH,
	SLCD_NOTES,
};

enum slcd_axis {
	SLCD_NO_AXIS,
	SLCD_X,
	SLCD_Y,
};

/* An argument, or a part of a reply. Numbers are little-endian, and signed if @min is negative. */
struct slcd_field {
	const char *name;
	enum slcd_type type;
	/* With an axis, @max counts from the screen's width or height. */
	enum slcd_axis axis;
	int64_t min, max;
	/* The values of a choice or the bits of flags, counting up: "off on=4 auto". */
	const char *names;
	/* The default, as a user would type it. */
	const char *fallback;
	const char *note;
	/* In bytes. With @bits, only that many of them from @shift on are used. */
	uint8_t size, shift, bits;
	/* Added on the wire, where the number is then unsigned. */
	uint8_t bias;
	/* Replies only: the wire counts in fractions this small. */
	uint8_t divisor;
	/* A string with this many bits for each unit of the product of the @factor fields. */
	uint8_t depth;
	/* It shares the bytes of the field before it. */
	bool joined;
	/* The command ends here, unless this argument or a later one is given. */
	bool cut;
	/* The reply is longer by this value. */
	bool counts;
	bool factor;
	/* Flags of which a module may have more than have names. Those are given as a number. */
	bool open;
	/* A string that a zero follows, or that a zero precedes. */
	bool terminated, separated;
	/* A string that follows the packet. */
	bool stream;
};

/* What sets the members of a family apart. */
enum slcd_trait {
	SLCD_CFA835 = 1 << 0,
	SLCD_CFA039A0 = 1 << 1,
	SLCD_FAN_BIT3 = 1 << 2,
	SLCD_FAN_BIT4 = 1 << 3,
	SLCD_KEYPAD = 1 << 4,
	SLCD_TOUCH = 1 << 5,
	SLCD_SERIAL = 1 << 6,
};

/* Rows may share a name if they differ in @needs or in firmware. */
struct slcd_command {
	const char *name;
	/* As the datasheet numbers it, "40/6", or its name on the wire. */
	const char *code;
	const char *summary;
	const struct slcd_field *arguments;
	const struct slcd_field *reply;
	/* The name in the vendor's scripts, if that differs. */
	const char *alias;
	/* If set, a reply of another length is an error with this cause. */
	const char *mismatch;
	/* SMARTLCD_CLAIM_*. The link is held for this command only. */
	uint32_t claims;
	uint32_t needs;
	uint32_t timeout_ms;
	/* The first and the last firmware that has it, 0x83 for 8.3; 0 for no limit. */
	uint8_t since, until;
	/* It needs the screen, but leaves nothing there to look at. */
	bool unseen;
	/* The reply may end early. */
	bool short_reply;
	/* The reply ends with the screen, a bit for each pixel. */
	bool screenful;
	/* No "ok" comes, although the family acknowledges its commands. */
	bool silent;
	/* It destroys stored files. */
	bool erases;
};

struct slcd_reports;
struct slcd_request;
struct slcd_target;

/* What the driver tells of a module that is there. */
struct slcd_module {
	const struct smartlcd_info *info;
	const char *quirks;
	bool has_touch;
};

struct slcd_family {
	/* Arrays that each end with an empty row. NULL ends the list. */
	const struct slcd_command *const *tables;
	/* In front of every code. */
	const char *prefix;
	size_t max_size;
	/* The driver frames commands and replies. */
	bool packets;
	/* Codes are names, and a command that has no reply fields is answered with "ok\n". */
	bool textual;
	/* For such a family: is this reply "ok\n"? */
	int (*check_acknowledgement)(const uint8_t *reply);
	/* Optional: narrow a model's target down to @module. */
	void (*describe)(struct slcd_target *target, const struct slcd_module *module);
	/* Optional: as slcd_request_lockout(), which has cleared @warning. */
	int (*lockout)(const struct slcd_target *target, const struct slcd_request *request,
		       const char **warning);
	/* Optional: as slcd_reports_take(). */
	int (*take_event)(struct slcd_reports *reports, const struct slcd_target *target,
			  struct smartlcd_reply **event);
};

extern const struct slcd_family slcd_crystalfontz_family, slcd_glk_family, slcd_pdscreen_family;

/* The module that commands are for. */
struct slcd_target {
	const struct slcd_family *family;
	const struct slcd_model *model;
	uint32_t traits;
	uint16_t width, height;
	uint8_t firmware;
	/* How it is connected, as in sysfs; empty without a display. */
	char bus[16], port[24];
	uint32_t baud;
};

/* The newest and largest module of the model, with every kind of input. */
int slcd_target_of_model(struct slcd_target *target, const char *name);
int slcd_target_of_display(struct slcd_target *target, const struct smartlcd_display *display);

/* The commands that @target has, one for each @index from 0, then NULL. */
const struct slcd_command *slcd_catalog_get(const struct slcd_target *target, size_t index);
/* -EINVAL for an unknown name; -EOPNOTSUPP if only others of the family have it. */
int slcd_catalog_find(const struct slcd_target *target, const char *name,
		      const struct slcd_command **command);

/* Case does not matter in names, and '-' equals '_'. */
bool slcd_is_named(const char *name, const char *typed, size_t length);

struct slcd_name {
	char text[32];
	int64_t value;
	const char *next;
};

#define slcd_for_each_name(name, field) \
	for (struct slcd_name name = { .value = -1, .next = (field)->names }; \
	     slcd_name_next(&(name));)
bool slcd_name_next(struct slcd_name *name);

#define slcd_for_each_field(field, fields) \
	for (const struct slcd_field *(field) = (fields); (field) && (field)->type; (field)++)

static inline bool slcd_is_string(const struct slcd_field *field)
{
	return field->type >= SLCD_BYTES;
}

int64_t slcd_field_max(const struct slcd_target *target, const struct slcd_field *field);
/* What @field takes, in words. */
void slcd_field_describe(const struct slcd_target *target, const struct slcd_field *field,
			 char *text, size_t size);
/* The arguments of @command: "X Y [SHADE]". */
void slcd_command_usage(const struct slcd_command *command, char *text, size_t size);
bool slcd_is_required(const struct slcd_command *command, const struct slcd_field *field);

struct slcd_bytes {
	uint8_t *data;
	size_t size;
};

/* The words of one command. */
struct slcd_words {
	const char *word[SLCD_MAX_WORDS];
	/* A quoted word is never taken for NAME=VALUE. */
	bool quoted[SLCD_MAX_WORDS];
	size_t count;
	/* Where a relative @FILE is looked for. With NULL, no file is read. */
	const char *directory;
};

/* Split @line in place, up to a comment. Double quotes keep blanks in a word. */
int slcd_words_split(struct slcd_words *words, char *line);
int slcd_words_add(struct slcd_words *words, const char *word, bool quoted);

/* These two give -EINVAL with no message for a word that @field does not take. */
int slcd_parse_number(const struct slcd_target *target, const struct slcd_field *field,
		      const char *word, int64_t *value);
int slcd_parse_string(const struct slcd_field *field, const char *word, const char *directory,
		      struct slcd_bytes *bytes);

/* A command that is ready to be sent. */
struct slcd_request {
	const struct slcd_command *command;
	struct slcd_bytes data, stream;
	size_t reply_size;
};

/* The first word is the command's name. After a failure there is nothing to free. */
int slcd_request_build(struct slcd_request *request, const struct slcd_target *target,
		       const struct slcd_words *words);
/* The same for a line such as a script has, which can name no file. */
int slcd_request_parse(struct slcd_request *request, const struct slcd_target *target,
		       const char *line);
/* The same for a command that is not in the tables. */
int slcd_request_encode(struct slcd_request *request, const struct slcd_target *target,
			const struct slcd_command *command, const struct slcd_words *words);
void slcd_request_free(struct slcd_request *request);

/*
 * Could @request leave the module out of reach? Then @warning says so, with the way back;
 * otherwise it is NULL. Fails if the request is sure to do harm.
 */
int slcd_request_lockout(const struct slcd_target *target, const struct slcd_request *request,
			 const char **warning);

/* Takes the claims that it needs. @reply may be NULL. */
int slcd_request_send(struct smartlcd_display *display, const struct slcd_target *target,
		      const struct slcd_request *request, struct smartlcd_reply **reply);

/* Run @line and return the number in @field of its reply, or a negative errno. */
long slcd_query_number(struct smartlcd_display *display, const char *line, const char *field);

struct slcd_value {
	const struct slcd_field *field;
	int64_t number;
	/* A string as it came, with a zero after it. */
	struct slcd_bytes bytes;
	char *text;
};

struct smartlcd_reply {
	const struct slcd_command *command;
	size_t count;
	struct slcd_value values[SLCD_MAX_FIELDS];
};

static inline void slcd_drop_reply(struct smartlcd_reply **reply)
{
	smartlcd_reply_free(*reply);
}

int slcd_reply_decode(const struct slcd_command *command, const uint8_t *data, size_t size,
		      struct smartlcd_reply **reply);
/* For an unsigned number that the table gives the reply, which is not decoded without it. */
uint32_t slcd_reply_u32(const struct smartlcd_reply *reply, const char *field);

/* Reports that have arrived and are not yet decoded. */
struct slcd_reports {
	uint8_t data[2 * sizeof(((struct smartlcd_report *)0)->data)];
	size_t size;
	uint16_t code;
	bool packet, overrun;
};

/* Add @report once slcd_reports_take() has given 0. That gives 1 with an event. */
void slcd_reports_add(struct slcd_reports *reports, const struct smartlcd_report *report);
int slcd_reports_take(struct slcd_reports *reports, const struct slcd_target *target,
		      struct smartlcd_reply **event);

enum slcd_touch {
	SLCD_TOUCH_RELEASE = 1,
	SLCD_TOUCH_PRESS = 2,
	SLCD_TOUCH_DRAG = 4,
};

int slcd_touch_event(enum slcd_touch action, uint16_t x, uint16_t y, struct smartlcd_reply **event);

/* For the families' take_event(). */
extern const struct slcd_command slcd_touch;
int slcd_unknown_event(uint8_t code, const uint8_t *data, size_t size, struct smartlcd_reply **event);
void slcd_reports_drop(struct slcd_reports *reports, size_t start, size_t size);
/* Make an event of one byte that means nothing known. */
int slcd_reports_take_byte(struct slcd_reports *reports, struct smartlcd_reply **event);

#endif
