/* SPDX-License-Identifier: GPL-2.0-only */
/* What the files of the Matrix Orbital family share. */
#ifndef SMARTLCD_GLK_H
#define SMARTLCD_GLK_H

#include "family/wire.h"
#include "protocol.h"

#define GLK_BUFFER		256
#define GLK_OLD_BUFFER		128
#define GLK_TIMEOUT_MS		1500
#define GLK_MAX_WIDTH		240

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
	u8 version;
	bool touchscreen;

	/* Guarded by link.rx_lock. */
	enum glk_mode mode;
	struct glk_parser parser;
	struct smartlcd_contact finger;
	u8 version_seen;
	bool canary_seen;

	/* Belong to whoever has the link. @unsynced bytes may still be in the module's buffer. */
	size_t unsynced;
	bool silenced;
	/* The backlight was turned off for sleep or shutdown. */
	bool dark;
	u8 touch_mode, region_events;
	unsigned long animations;

	/* Belong to the drawing thread. @axes are the vertical one and the horizontal one. */
	struct smartlcd_diff diff;
	struct smartlcd_row_hash hashes[GLK_MAX_WIDTH];
	struct glk_axis axes[2];
	unsigned int checks;
};

static inline struct glk *to_glk(const struct smartlcd *lcd)
{
	return container_of(to_wire(lcd), struct glk, wire);
}

/* transport.c: all but the last three need the link. */
size_t smartlcd_glk_window(const struct glk *glk);
int smartlcd_glk_send(struct glk *glk, const u8 *data, size_t len);
int smartlcd_glk_sync(struct glk *glk, unsigned int timeout_ms);
void smartlcd_glk_set_touch_mode(struct glk *glk, u8 mode);
int smartlcd_glk_silence(struct glk *glk);
int smartlcd_glk_unsilence(struct glk *glk);
int smartlcd_glk_conclude(struct glk *glk, int err);
int smartlcd_glk_resync(struct smartlcd *lcd, bool quick);
void smartlcd_glk_receive(struct smartlcd *lcd, const u8 *data, size_t len);
int smartlcd_glk_start_polling(struct glk *glk);
int smartlcd_glk_run(struct smartlcd *lcd, const u8 *data, size_t len);

#define GLK_BYTES(...) \
	((const u8[]){ GLK_PREFIX, __VA_ARGS__ })
#define glk_put(glk, ...) \
	smartlcd_glk_send(glk, GLK_BYTES(__VA_ARGS__), sizeof(GLK_BYTES(__VA_ARGS__)))
/* Takes a turn for one setting. */
#define glk_set(lcd, ...) \
	smartlcd_glk_run(lcd, GLK_BYTES(__VA_ARGS__), sizeof(GLK_BYTES(__VA_ARGS__)))

/* display.c */
int smartlcd_glk_draw(struct smartlcd *lcd, struct smartlcd_update *update);

/* native.c */
extern const struct wire_ops smartlcd_glk_wire_ops;

#endif
