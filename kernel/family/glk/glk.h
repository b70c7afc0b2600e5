/* SPDX-License-Identifier: GPL-2.0-only */
/* What the files of the Matrix Orbital family share. */
#ifndef SMARTLCD_GLK_H
#define SMARTLCD_GLK_H

#include <linux/ktime.h>
#include <linux/string.h>

#include "family/wire.h"
#include "protocol.h"

#define GLK_BUFFER		256
#define GLK_OLD_BUFFER		128
#define GLK_TIMEOUT_MS		1500
#define GLK_MAX_WIDTH		240
#define GLK_MAX_HEIGHT		128

#define GLK_TOUCH_REGIONS	0
#define GLK_TOUCH_COORDINATES	1
#define GLK_ALL_REGION_EVENTS	0x0f

enum {
	GLK_QUIRK_NO_SCROLL,
};

enum glk_mode {
	/* Bytes are keys, touches and the answers to smartlcd_glk_sync(). */
	GLK_MODE_INPUT,
	/* Input is silenced, and bytes are a reply. */
	GLK_MODE_REPLY,
};

/* @backwards is the sign that scrolls the picture up or to the left; 0 if neither does. */
struct glk_axis {
	bool measured;
	int backwards;
};

struct glk {
	struct smartlcd *lcd;
	struct wire wire;
	struct smartlcd_display_ops display;
	struct delayed_work poll;
	u8 type, version;
	/* The size of a module of @unknown_type is the owner's word, and its input a guess. */
	bool touchscreen, unknown_type;

	/* Guarded by link.rx_lock. */
	enum glk_mode mode;
	struct glk_parser parser;
	struct smartlcd_contact finger;
	u8 version_seen;
	bool canary_seen;
	/* The last byte that came unasked, and a count of such bytes. */
	u8 stray;
	unsigned int strays;

	/* Belong to whoever has the link. @unsynced bytes may still be in the module's buffer. */
	size_t unsynced;
	/* Those commands, when the first was sent, and the time that a command has been taking. */
	unsigned int unsynced_commands;
	ktime_t unsynced_since;
	unsigned int command_us;
	/* Only the commands of a picture are timed. Until some have been, that is a guess. */
	bool drawing, timed;
	bool silenced;
	/* Remember may be on in the module; a program has asked for it. */
	bool may_remember, remember_asked;
	/* The module may be waiting for the arguments of a command that saves them. */
	bool may_save;
	/* An untrusted program has sent something since the last proof; the last byte sent. */
	bool unproven, ends_in_prefix;
	/* The data locks, as far as they are known. */
	u8 locks;
	/* Those that the driver may have added, for the time of a program's command. */
	u8 fence;
	/* The backlight was turned off for sleep or shutdown. */
	bool dark;
	u8 touch_mode, region_events;
	unsigned long animations;

	/* Belong to the drawing thread. @axes are the vertical one and the horizontal one. */
	struct smartlcd_row_hash hashes[GLK_MAX_WIDTH];
	struct glk_axis axes[2];
	unsigned int checks;
};

static inline struct glk *to_glk(const struct smartlcd *lcd)
{
	return container_of(to_wire(lcd), struct glk, wire);
}

static inline bool glk_is_clocked(const struct glk *glk)
{
	return glk->lcd->port.ops->read;
}

/* Is @data this one command, with so many bytes of @arguments? */
static inline bool glk_is(const u8 *data, size_t len, u8 command, size_t arguments)
{
	return len == 2 + arguments && data[0] == GLK_PREFIX && data[1] == command;
}

/* Do these bytes hold a prefix that one of these @codes follows? */
static inline bool glk_mentions(const u8 *data, size_t len, const u8 *codes, size_t count)
{
	size_t i;

	for (i = 1; i < len; i++)
		if (data[i - 1] == GLK_PREFIX && memchr(codes, data[i], count))
			return true;
	return false;
}

static inline bool glk_is_xmodem_block(const u8 *data, size_t len)
{
	return len == GLK_XMODEM_BLOCK && data[0] == GLK_XMODEM_START;
}

/* transport.c: all but the last three need the link. */
size_t smartlcd_glk_window(const struct glk *glk);
bool smartlcd_glk_must_sync(const struct glk *glk, size_t len);
int smartlcd_glk_send_as_is(struct glk *glk, const u8 *data, size_t len);
int smartlcd_glk_send(struct glk *glk, const u8 *data, size_t len);
int smartlcd_glk_sync(struct glk *glk, unsigned int timeout_ms);
void smartlcd_glk_set_mode(struct glk *glk, enum glk_mode mode);
void smartlcd_glk_set_touch_mode(struct glk *glk, u8 mode);
int smartlcd_glk_silence(struct glk *glk);
void smartlcd_glk_release_input(struct glk *glk, bool keys);
int smartlcd_glk_unsilence(struct glk *glk);
int smartlcd_glk_conclude(struct glk *glk, int err);
int smartlcd_glk_end(struct glk *glk, int err);
void smartlcd_glk_receive(struct smartlcd *lcd, const u8 *data, size_t len);
int smartlcd_glk_start_polling(struct glk *glk);
int smartlcd_glk_run(struct smartlcd *lcd, const u8 *data, size_t len);

#define GLK_BYTES(...) \
	((const u8[]){ GLK_PREFIX, __VA_ARGS__ })
#define glk_put(glk, ...) \
	smartlcd_glk_send(glk, GLK_BYTES(__VA_ARGS__), sizeof(GLK_BYTES(__VA_ARGS__)))
#define glk_put_as_is(glk, ...) \
	smartlcd_glk_send_as_is(glk, GLK_BYTES(__VA_ARGS__), sizeof(GLK_BYTES(__VA_ARGS__)))
/* Takes a turn for one setting. */
#define glk_set(lcd, ...) \
	smartlcd_glk_run(lcd, GLK_BYTES(__VA_ARGS__), sizeof(GLK_BYTES(__VA_ARGS__)))

/* resync.c: all need the link. */
int smartlcd_glk_resync(struct smartlcd *lcd, bool quick);
int smartlcd_glk_quiz(struct glk *glk, u32 choices, unsigned int count);
int smartlcd_glk_prove_in_step(struct glk *glk);

/* fence.c: all need the link. */
int smartlcd_glk_fence(struct glk *glk, const u8 *data, size_t len, bool claimed);
int smartlcd_glk_lift_fence(struct glk *glk);
int smartlcd_glk_set_locks(struct glk *glk);

/* saving.c: all need the link. */
int smartlcd_glk_put_remember_off(struct glk *glk);
int smartlcd_glk_stop_saving(struct glk *glk);
int smartlcd_glk_avoid_saving(struct glk *glk, const u8 *data, size_t len);
int smartlcd_glk_allow_saving(struct glk *glk, const u8 *data, size_t len, bool claimed);
bool smartlcd_glk_is_to_be_remembered(const struct glk *glk, const u8 *data, size_t len);

/* policy.c */
int smartlcd_glk_validate(struct smartlcd *lcd, const struct smartlcd_native *cmd, u32 claims);
int smartlcd_glk_admit(struct glk *glk, const struct smartlcd_native *cmd, bool claimed);

/* identity.c */
int smartlcd_glk_identify(struct glk *glk);

/* splash.c */
void smartlcd_glk_mend_splash(struct glk *glk);

/* display.c */
int smartlcd_glk_draw(struct smartlcd *lcd, struct smartlcd_update *update);

/* native.c */
extern const struct wire_ops smartlcd_glk_wire_ops;

#endif
