/* SPDX-License-Identifier: GPL-2.0-only */
/* The Matrix Orbital GLK and GLT command set, and plain functions on its bytes. */
#ifndef SMARTLCD_GLK_PROTOCOL_H
#define SMARTLCD_GLK_PROTOCOL_H

#include <smartlcd/pixel.h>

#include <shared/glk-commands.h>

/* The two bytes that follow either lock command, and the locks that stop every command. */
#define GLK_LOCK_KEY_1		245
#define GLK_LOCK_KEY_2		160
#define GLK_LOCKS_OUT		0xc0

/* A command's lasting effects. The first three are also the data locks that prevent them. */
#define GLK_LOCK_ADDRESS	0x08
#define GLK_LOCK_SETTINGS	0x10
#define GLK_LOCK_FILES		0x20
#define GLK_SAVES		(GLK_LOCK_ADDRESS | GLK_LOCK_SETTINGS | GLK_LOCK_FILES)
/* It is saved while Remember is on. */
#define GLK_REMEMBERED		0x01
/* It restarts, switches an output or runs a script, and no lock prevents that. */
#define GLK_UNLOCKABLE		0x02

u8 smartlcd_glk_effects(const u8 *data, size_t len);
u8 smartlcd_glk_risks(const u8 *data, size_t len);

/* With Remember off, does no lost byte turn this command into one that has a lasting effect? */
static inline bool glk_is_safe(const u8 *data, size_t len)
{
	return !(smartlcd_glk_risks(data, len) & ~GLK_REMEMBERED);
}

/* The same for a @command whose only doubtful argument is its first, @x. */
static inline bool glk_may_start_at(u8 command, u8 x, u8 y)
{
	return glk_is_safe((const u8[]){ GLK_PREFIX, command, x, y, 0 }, 5);
}

/* Versions are one byte, 0x83 for 8.3. From 8.0 on, none is a key's code. */
#define GLK_OLDEST_VERSION	0x80
#define GLK_NEWEST_VERSION	0x9f
/* Brought the larger buffer, scrolling and the scratchpad. */
#define GLK_VERSION_8_1		0x81
#define GLK_VERSION_8_3		0x83

/*
 * Any byte completes a command that lacks one, and a zero would be saved as a contrast or a
 * brightness at which nothing can be seen. This is the factory's contrast. It is no baud
 * code, output or type of file, no last byte of a file's ID or size, and no character of the
 * factory's fonts.
 */
#define GLK_MILD_BYTE		128

#define GLK_XMODEM_START	1
#define GLK_XMODEM_BLOCK	133

#define GLK_KEYS		25
#define GLK_ANIMATIONS		16
/* Kept in the scratchpad, to tell a restart by. No key or coordinate is as high. */
#define GLK_CANARY		0xf5

enum glk_event_kind {
	GLK_EVENT_NONE,
	GLK_EVENT_OTHER,
	GLK_EVENT_KEY,
	GLK_EVENT_TOUCH,
	GLK_EVENT_VERSION,
	GLK_EVENT_CANARY,
};

/* @code is a key's number, or the version. */
struct glk_event {
	enum glk_event_kind kind;
	u8 code, x, y;
	bool down;
};

/**
 * struct glk_parser - sorts the bytes that a module sends between replies
 * @touch: touches come as coordinates
 * @regions: they come as regions and sliders
 * @odd_version: a version outside the usual range that is awaited now, or 0
 * @slider: bytes still to come of a slider's report
 * @len: bytes of a touch so far
 * @bytes: those bytes
 */
struct glk_parser {
	bool touch, regions;
	u8 odd_version, slider, len, bytes[2];
};

struct glk_event smartlcd_glk_parse(struct glk_parser *parser, u8 byte);

typedef int (*glk_command_fn)(void *context, const u8 *command, size_t len);

#define GLK_BITMAP_HEAD		6
#define GLK_MAX_COMMAND		252

int smartlcd_glk_encode(const struct smartlcd_frame *frame, struct smartlcd_rect *rect,
			size_t size, glk_command_fn emit, void *context);

#endif
