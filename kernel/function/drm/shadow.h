/* SPDX-License-Identifier: GPL-2.0-only */
/* What the files of the shadow frame share. */
#ifndef SMARTLCD_SHADOW_H
#define SMARTLCD_SHADOW_H

#include "screen.h"

#define SCREEN_RETRY_DELAY	HZ

enum smartlcd_boot_progress {
	SMARTLCD_BOOT_PROGRESS_AUTO,
	SMARTLCD_BOOT_PROGRESS_OFF,
	SMARTLCD_BOOT_PROGRESS_ON,
};

struct smartlcd_screen {
	struct smartlcd *lcd;
	const struct smartlcd_display_ops *ops;
	struct notifier_block listener;
	struct delayed_work draw, refresh, rest;
	enum smartlcd_boot_progress boot_progress;

	/* Guards these two, and is taken before the others. */
	struct mutex card_lock;
	/* NULL if a rotation or a role has failed to replace it. */
	struct smartlcd_card *card;
	bool console_admitted;

	/* Guards what is wanted, down to @moved_at. Never held across link traffic. */
	struct mutex lock;
	struct smartlcd_frame pending;
	unsigned int quarters;
	u8 row[3 * SMARTLCD_MAX_WIDTH];
	unsigned int y1, y2;
	/* Until @started, the glass is left as it is; see first-draw.c. */
	bool started, active, repaint, paused;
	bool invert, dither;
	/* The worker has taken rows that are not yet on the glass. */
	bool taken;
	unsigned int refresh_seconds;
	/* The glass has a JPEG somewhere, and the jiffy at which a photograph last changed. */
	bool rough;
	unsigned int rest_ms;
	unsigned long moved_at;

	/* Held while drawing, and guards the rest. Taken before @lock. */
	struct mutex draw_lock;
	/* Its @outdated is written under @lock, and @cancel under neither. */
	struct smartlcd_update update;
	/* The rows that were taken after the update had started. */
	unsigned int late_y1, late_y2;
	unsigned int refresh_y;
	/* The updates with a photograph that have failed since one succeeded. */
	unsigned int photograph_failures;
	struct smartlcd_backoff backoff;
};

/* screen.c: these need @lock. */
void smartlcd_screen_damage(struct smartlcd_screen *screen, unsigned int y1, unsigned int y2);
void smartlcd_screen_kick(struct smartlcd_screen *screen);
bool smartlcd_screen_is_drawing(struct smartlcd_screen *screen);
void smartlcd_screen_queue_refresh(struct smartlcd_screen *screen, unsigned long min_delay);

/* This takes @lock itself. */
void smartlcd_screen_repaint_later(struct smartlcd_screen *screen, unsigned long delay);

/* rest.c */
int smartlcd_rest_init(struct smartlcd_screen *screen);
void smartlcd_rest_begin_update(struct smartlcd_screen *screen);
void smartlcd_rest_end_update(struct smartlcd_screen *screen);
void smartlcd_rest_fail_update(struct smartlcd_screen *screen, int err);
void smartlcd_rest_queue(struct smartlcd_screen *screen);

/* first-draw.c: these need @lock. */
void smartlcd_screen_weigh_commit(struct smartlcd_screen *screen, bool active,
				  enum smartlcd_commit_cause cause);
void smartlcd_screen_keep_foreign(struct smartlcd_screen *screen);

/* boot-progress.c */
extern struct device_attribute smartlcd_boot_progress_attr;

/* screen-sysfs.c */
extern const struct attribute_group smartlcd_screen_group;

#endif
