/* SPDX-License-Identifier: GPL-2.0-only */
/* The queue for a display's link. core/link.c explains its states and its locks. */
#ifndef SMARTLCD_LINK_H
#define SMARTLCD_LINK_H

#include <linux/completion.h>
#include <linux/list.h>
#include <linux/lockdep.h>
#include <linux/mutex.h>
#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

struct smartlcd;

enum smartlcd_priority {
	SMARTLCD_URGENT,	/* watchdog and fan fail-safe */
	SMARTLCD_CONTROL,	/* settings and sensors */
	SMARTLCD_BULK,		/* pixels, files and native commands */
};

enum smartlcd_link_state {
	SMARTLCD_LINK_PROBING,
	SMARTLCD_LINK_UP,
	SMARTLCD_LINK_SUSPENDING,
	SMARTLCD_LINK_SUSPENDED,
	SMARTLCD_LINK_CLOSING,
	SMARTLCD_LINK_DOWN,
};

/* Bulk work keeps at most this much link time in flight. */
#define SMARTLCD_SLICE_MS	80
/* It sends no more while the module has work for this long, by what its commands have taken. */
#define SMARTLCD_WORK_AHEAD_US	60000
/* A wait for a reply on SPI clocks fewer bytes than this into the module. */
#define SMARTLCD_POLL_FILLER	256

/**
 * struct smartlcd_backoff - pauses for a job that keeps failing
 * @job: for the log, to follow "cannot"
 * @failures: in a row
 * @until: when the pause ends, in jiffies
 */
struct smartlcd_backoff {
	const char *job;
	unsigned int failures;
	unsigned long until;
};

/* While @idle is complete, this belongs to whoever has the turn, and otherwise to @work. */
struct smartlcd_baud {
	struct work_struct work;
	struct completion idle;
	unsigned int wanted;
	int result;
};

struct smartlcd_link {
	/* Guards the queue and the state, down to @check_delay. */
	spinlock_t lock;
	struct list_head waiters;
	bool busy;
	/* Who has the turn, and how often they have begun it again. */
	struct task_struct *holder;
	unsigned int depth;
	struct lockdep_map dep_map;
	enum smartlcd_link_state state;
	/* The only task that gets turns while the link is suspending or closing. */
	struct task_struct *closer;
	/* A program keeps the link for as long as it likes, so nobody is to wait for it. */
	bool reserved;
	/* The two ends may disagree on where a command starts. */
	bool doubt;
	/* The last attempt to mend that failed. */
	bool lost;
	/* @restore is running; it was asked for meanwhile; it has just been repeated. */
	bool restoring, restore_again, restore_repeated;
	/* Between two runs of @check, in jiffies, or 0 for none. */
	unsigned long check_delay;

	/* Asks whether the module still has its settings. */
	struct delayed_work check;
	/* Sends every setting again. */
	struct delayed_work restore;
	struct smartlcd_backoff restore_backoff;

	/* Serialises calls to the bus, so that no poll splits a write. Guards @acknowledged. */
	struct mutex io_lock;
	bool acknowledged;
	/* How long the last command of this turn may keep the module busy. */
	unsigned int busy_ms;
	/* The other baud rate that the module may be at, or 0. Belongs to whoever has the turn. */
	unsigned int other_baud;
	struct smartlcd_baud baud;

	/* Guards @listening, the family's receive state and the character device's readers. */
	spinlock_t rx_lock;
	bool listening;
	wait_queue_head_t rx_wait;

	/*
	 * Host-clocked buses. @irq_idle and @irq_packets belong to the interrupt's thread,
	 * which sets @irq_off and @irq_retry and so hands them to @poll.
	 */
	struct delayed_work poll;
	bool polled, irq_off, awaiting;
	unsigned int irq_idle;
	long irq_packets;
	unsigned long irq_retry;
};

int smartlcd_link_begin(struct smartlcd *lcd, enum smartlcd_priority priority);
void smartlcd_link_end(struct smartlcd *lcd);
void smartlcd_link_reserve(struct smartlcd *lcd, bool reserved);
bool smartlcd_link_wanted(struct smartlcd *lcd, enum smartlcd_priority priority);

void smartlcd_link_expect_busy(struct smartlcd *lcd, unsigned int ms);
int smartlcd_link_write(struct smartlcd *lcd, const u8 *head, size_t head_len,
			const u8 *body, size_t body_len);
int smartlcd_link_read(struct smartlcd *lcd, u8 *data, size_t len);
int smartlcd_link_wait(struct smartlcd *lcd, bool (*done)(void *arg), void *arg,
		       unsigned int timeout_ms);
int smartlcd_link_sleep(struct smartlcd *lcd, unsigned long start, unsigned long us);
int smartlcd_link_interrupted(struct smartlcd *lcd, unsigned long start);
int smartlcd_link_check_baud(struct smartlcd *lcd, unsigned int baud);
int smartlcd_link_set_baud(struct smartlcd *lcd, unsigned int baud, bool saved);

void smartlcd_link_doubt(struct smartlcd *lcd);
void smartlcd_link_restore(struct smartlcd *lcd);
void smartlcd_link_watch(struct smartlcd *lcd, unsigned int seconds);

void smartlcd_backoff_note(struct smartlcd *lcd, struct smartlcd_backoff *backoff, int err);
unsigned long smartlcd_backoff_left(const struct smartlcd_backoff *backoff);

unsigned int smartlcd_link_ms(const struct smartlcd *lcd, size_t bytes);
unsigned int smartlcd_link_us(const struct smartlcd *lcd, size_t bytes);
size_t smartlcd_link_bytes(const struct smartlcd *lcd, unsigned int ms);
size_t smartlcd_link_bytes_us(const struct smartlcd *lcd, unsigned int us);

#endif
