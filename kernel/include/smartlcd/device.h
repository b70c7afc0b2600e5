/* SPDX-License-Identifier: GPL-2.0-only */
/* A display, as the core, the families and the functions share it. */
#ifndef SMARTLCD_DEVICE_H
#define SMARTLCD_DEVICE_H

#include <linux/atomic.h>
#include <linux/cdev.h>
#include <linux/device.h>
#include <linux/notifier.h>
#include <linux/rwsem.h>

#include <smartlcd/bus.h>
#include <smartlcd/functions.h>
#include <smartlcd/link.h>
#include <smartlcd/text.h>
#include <uapi/linux/smartlcd.h>

/**
 * struct smartlcd_native - a command from the character device
 * @args: what the program asked for; the family fills in the results
 * @data: kernel copy of the command
 * @stream: kernel copy of its stream
 * @reply: room for its reply
 * @trusted: the program runs as root or as the node's owner, who is smartlcdd. Where a
 *	protocol does not set a file's bytes apart from commands, its word is taken.
 */
struct smartlcd_native {
	struct smartlcd_command args;
	u8 *data;
	u8 *stream;
	u8 *reply;
	bool trusted;
};

/**
 * struct smartlcd_family - a protocol
 * @init: allocate &smartlcd.priv; bytes are received from then on
 * @probe: identify the module and fill in &smartlcd.info and &smartlcd.features.
 *	-ENODEV if it is not this model, or -EPROTONOSUPPORT if it is one of
 *	the family whose size is not known.
 * @receive: parse bytes; called under &smartlcd_link.rx_lock
 * @wanted: for a family whose packets the core fetches from a host-clocked bus:
 *	the bytes missing from the current one; called under the same lock
 * @resync: with the link held, bring both ends back to the start of a command
 *	and prove that the module answers. It was already silent if @quick.
 * @restore: send the family's own settings again
 * @darken: turn every light off, until the next @restore. That may be the one
 *	that follows a new @probe, so the module itself must remember.
 * @check: -ESTALE if the module has lost its settings
 * @validate: may a program with these @claims send this command?
 * @run: run commands that @validate accepted
 * @claim: a program takes or gives up (!@held) these @claims
 */
struct smartlcd_family {
	int (*init)(struct smartlcd *lcd);
	int (*probe)(struct smartlcd *lcd);
	void (*receive)(struct smartlcd *lcd, const u8 *data, size_t len);
	size_t (*wanted)(struct smartlcd *lcd);
	int (*resync)(struct smartlcd *lcd, bool quick);
	int (*restore)(struct smartlcd *lcd);
	int (*darken)(struct smartlcd *lcd);
	int (*check)(struct smartlcd *lcd);
	int (*validate)(struct smartlcd *lcd, const struct smartlcd_native *cmd, u32 claims);
	void (*run)(struct smartlcd *lcd, struct smartlcd_native *cmds, unsigned int count,
		    u32 claims);
	int (*claim)(struct smartlcd *lcd, u32 claims, bool held);
};

/**
 * struct smartlcd_model - a row of the model table
 * @name: as in sysfs and on the command line
 * @title: for people
 * @family: its protocol
 * @data: for the family
 * @quirks: names of the bits of &smartlcd.quirks, NULL-terminated
 * @baud: the factory setting
 * @vendor: for input devices, which hwdb matches by it
 * @product: likewise
 */
struct smartlcd_model {
	const char *name;
	const char *title;
	const struct smartlcd_family *family;
	const void *data;
	const char * const *quirks;
	unsigned int baud;
	u16 vendor;
	u16 product;
};

enum smartlcd_counter {
	SMARTLCD_BYTES_SENT,
	SMARTLCD_BYTES_RECEIVED,
	SMARTLCD_COMMANDS,
	SMARTLCD_REPLIES,
	SMARTLCD_REPORTS,
	SMARTLCD_FRAMES,
	SMARTLCD_FRAMES_DROPPED,
	SMARTLCD_JPEG_FILES,
	SMARTLCD_COMMITS,
	SMARTLCD_DAMAGED_PIXELS,
	SMARTLCD_BUFFER_BYTES,
	SMARTLCD_TIMEOUTS,
	SMARTLCD_RETRIES,
	SMARTLCD_CRC_ERRORS,
	SMARTLCD_RESYNCS,
	SMARTLCD_COUNTERS
};

enum smartlcd_event {
	/* The module may have restarted, and its family is about to set it up again. */
	SMARTLCD_EVENT_DOUBT,
	/* The module may have lost its settings: send them again. */
	SMARTLCD_EVENT_RESTORE,
	/* The link is about to go down for a while; a restore follows. */
	SMARTLCD_EVENT_SUSPEND,
	/* The host is going down: hand the module back. */
	SMARTLCD_EVENT_SHUTDOWN,
	/* The module has searched its chain of boards again, which also resets them. */
	SMARTLCD_EVENT_RESCAN,
	/* A program has released the link, and may soon claim it again: send what has waited. */
	SMARTLCD_EVENT_RELEASE,
};

struct smartlcd {
	struct device dev;
	struct cdev cdev;
	const struct smartlcd_model *model;
	struct smartlcd_port port;
	struct smartlcd_link link;
	void *priv;

	/* Constant after the family's probe, but for the rate and stream limit. */
	struct smartlcd_info info;
	struct smartlcd_features features;
	char port_name[24];
	/* The rotation that the display starts with, in right angles clockwise. */
	unsigned int first_quarters;
	/* From a probe that has failed with -EPROTONOSUPPORT or -EMEDIUMTYPE. */
	u16 unknown_type, unknown_firmware;
	/* In the list of identity.c, under its lock. */
	struct list_head identity;

	unsigned long quirks;
	bool ready;
	/* The picture and the lights are to stay on then. */
	bool keep_in_sleep, keep_at_shutdown;
	/* During a suspend or shutdown event: the glass is to be cleared. */
	bool going_dark;
	struct blocking_notifier_head events;
	atomic_long_t counters[SMARTLCD_COUNTERS];
	struct dentry *debugfs;

	/* Held for reading by file operations, which may outlive @priv. Guards @gone. */
	struct rw_semaphore gate;
	bool gone;

	/* Guards @claims and each open file's share of them. */
	struct mutex claim_lock;
	u32 claims;

	/* Guarded by link.rx_lock: where reports go. */
	struct list_head readers;
	wait_queue_head_t readers_wait;

	/*
	 * Set while the functions are registered; what they lead to is private to each. A report
	 * can come at any time, so the first three are read under RCU.
	 */
	struct smartlcd_keypad __rcu *keypad;
	struct smartlcd_touch __rcu *touch;
	struct smartlcd_idle __rcu *idle;
	struct smartlcd_screen *screen;
	struct smartlcd_backlight *backlight;
	struct smartlcd_leds *leds;
	struct smartlcd_cooling *cooling;
};

#define to_smartlcd(d) container_of(d, struct smartlcd, dev)

/* Unbound, so that a slow display holds up no other. */
extern struct workqueue_struct *smartlcd_wq;

static inline void smartlcd_count(struct smartlcd *lcd, enum smartlcd_counter counter, long n)
{
	atomic_long_add(n, &lcd->counters[counter]);
}

static inline bool smartlcd_has_quirk(const struct smartlcd *lcd, unsigned int quirk)
{
	return test_bit(quirk, &lcd->quirks);
}

static inline void smartlcd_announce(struct smartlcd *lcd, enum smartlcd_event event)
{
	blocking_notifier_call_chain(&lcd->events, event, NULL);
}

/* @call returns NOTIFY_OK, and is unhooked when the functions are removed. */
int smartlcd_listen(struct smartlcd *lcd, struct notifier_block *nb, notifier_fn_t call);

void *smartlcd_alloc(struct smartlcd *lcd, size_t size);

struct character_display;
int smartlcd_refuse_character_display(struct smartlcd *lcd,
				      const struct character_display *display);

/* Must a native command that reads keys or touches be refused to this task? */
bool smartlcd_input_is_private(struct smartlcd *lcd);

/* Hand a report to the readers of the character device, under link.rx_lock. */
void smartlcd_report_native(struct smartlcd *lcd, u8 code, const u8 *data, size_t len);

/* With these @claims, a program sets the lights itself and has a picture that must be kept. */
static inline bool smartlcd_claims_own_glass(u32 claims)
{
	return (claims & SMARTLCD_CLAIM_SCREEN) && !(claims & SMARTLCD_CLAIM_DRAW_ONLY);
}

#endif
