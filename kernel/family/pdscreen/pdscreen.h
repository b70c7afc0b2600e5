/* SPDX-License-Identifier: GPL-2.0-only */
/* What the files of the ProtoDevs PD.Screen family share. */
#ifndef SMARTLCD_PDSCREEN_H
#define SMARTLCD_PDSCREEN_H

#include <linux/string.h>

#include "family/images.h"
#include "family/wire.h"

#define PD_TIMEOUT_MS		2000
#define PD_PROBE_MS		500
#define PD_MAX_BRIGHTNESS	10
/* Pictures are told apart by the power of two of their pixels. */
#define PD_SIZES		16

enum {
	PD_QUIRK_NO_COPY,
	PD_QUIRK_FILL_RECT,
	PD_QUIRK_NO_JPEG,
};

struct pd {
	struct smartlcd *lcd;
	struct wire wire;
	unsigned int brightness;

	/* Belong to whoever has the link. */
	u8 request[WIRE_MAX_TRANSFER];
	struct smartlcd_contact finger;
	bool crc_changed;
	/* A program's show_pic may still be running; show_pic has been seen to answer. */
	bool showing, show_answers;
	/* How long the board does not hear after show_pic. */
	unsigned int quiet_us[PD_SIZES];
	/* The last refusal that the log has been told of. */
	u8 logged;
	/* The backlight was turned off for sleep. */
	bool dark;
	u32 tick;
	unsigned long tick_time;

	/* Belong to the drawing thread. */
	struct smartlcd_row_hash *hashes;
	struct images *images;
	/* When a newer picture last waited for a file, in jiffies; 0 if none has. */
	unsigned long last_hurried;
};

static inline struct pd *to_pd(const struct smartlcd *lcd)
{
	return container_of(to_wire(lcd), struct pd, wire);
}

/* transport.c: all but the last two need the link. A command is "name;" and its arguments. */
int smartlcd_pd_send(struct pd *pd, const char *name, const void *args, size_t len, const u8 *more,
		     size_t more_len);
int smartlcd_pd_try_read(struct pd *pd, u8 *reply, size_t len, unsigned int timeout_ms);
int smartlcd_pd_read(struct pd *pd, u8 *reply, size_t len, unsigned int timeout_ms);
int smartlcd_pd_settle(struct pd *pd, unsigned int timeout_ms);
int smartlcd_pd_check_ok(struct pd *pd, const u8 *reply);
int smartlcd_pd_expect_ok(struct pd *pd);
int smartlcd_pd_command(struct pd *pd, const char *name, const void *args, size_t len);
int smartlcd_pd_query(struct pd *pd, const char *name, u8 *reply, size_t len);
int smartlcd_pd_conclude(struct pd *pd, int err);
int smartlcd_pd_end(struct pd *pd, int err);
int smartlcd_pd_resync(struct smartlcd *lcd, bool quick);
void smartlcd_pd_receive(struct smartlcd *lcd, const u8 *data, size_t len);
int smartlcd_pd_run(struct smartlcd *lcd, const char *name, const void *args, size_t len);

#define pd_put(pd, name, ...) \
	smartlcd_pd_command(pd, name, (const u8[]){ __VA_ARGS__ }, \
			    sizeof((const u8[]){ __VA_ARGS__ }))

static inline bool pd_starts_with(const u8 *data, size_t len, const char *name)
{
	return len >= strlen(name) && !memcmp(data, name, strlen(name));
}

/* guard.c: both need the link, and leave the board's answer to the caller. */
int smartlcd_pd_send_picture(struct pd *pd, u32 offset, const u8 *data, size_t len);
int smartlcd_pd_send_guarded(struct pd *pd, const u8 *data, size_t len, bool may_be_cut);

/* display.c */
extern const struct smartlcd_display_ops smartlcd_pd_display_ops;
int smartlcd_pd_display_init(struct pd *pd);

/* show.c: both need the link. */
int smartlcd_pd_show(struct pd *pd, const void *args, size_t len, unsigned int pixels);
int smartlcd_pd_await_show(struct pd *pd);

/* native.c */
extern const struct wire_ops smartlcd_pd_wire_ops;

/* policy.c */
int smartlcd_pd_validate(struct smartlcd *lcd, const struct smartlcd_native *cmd, u32 claims);

/* sensors.c */
extern const struct smartlcd_touch_ops smartlcd_pd_touch_ops;
extern const struct smartlcd_rtc_ops smartlcd_pd_rtc_ops;
int smartlcd_pd_read_temp(struct smartlcd *lcd, long *temp);
int smartlcd_pd_read_light(struct smartlcd *lcd);

#endif
