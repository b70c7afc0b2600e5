/* SPDX-License-Identifier: GPL-2.0-only */
/* Replies and native commands for families whose protocol has no packets. */
#ifndef SMARTLCD_WIRE_H
#define SMARTLCD_WIRE_H

#include <linux/kfifo.h>

#include <smartlcd/device.h>

/* The longest command or reply of any such module. */
#define WIRE_MAX_TRANSFER	4104
#define WIRE_IDENTITY_SIZE	20

/**
 * struct wire_ops - a family's part in running native commands, with the link held
 * @open: before the first command; @replies tells whether any has one
 * @send: write one command. Nothing else may be sent if the link is @claimed.
 * @read: optional: read the reply to that command, or return -ENOMSG if it may
 *	start with any byte
 * @prove_idle: on I2C, fail if the reply to that command is still to come
 * @close: after the last: prove that the module is in step, and undo @open
 */
struct wire_ops {
	int (*open)(struct smartlcd *lcd, bool replies);
	int (*send)(struct smartlcd *lcd, const struct smartlcd_native *cmd, bool claimed);
	int (*read)(struct smartlcd *lcd, const struct smartlcd_native *cmd,
		    unsigned int timeout_ms);
	int (*prove_idle)(struct smartlcd *lcd);
	int (*close)(struct smartlcd *lcd, unsigned int timeout_ms);
};

struct wire {
	struct smartlcd *lcd;
	const struct wire_ops *ops;
	/* A host-clocked module needs this long after a command to have its reply. */
	unsigned int read_delay_us;

	/*
	 * These belong to whoever has the link. A host-clocked module gives the byte @idle
	 * while it has nothing to say. It is @replying once it has given another.
	 */
	u8 idle;
	bool replying;

	/* Guarded by link.rx_lock. */
	DECLARE_KFIFO_PTR(received, u8);
	bool overflow;
};

static inline struct wire *to_wire(const struct smartlcd *lcd)
{
	return lcd->priv;
}

int smartlcd_wire_init(struct wire *wire, struct smartlcd *lcd, const struct wire_ops *ops);
void smartlcd_wire_store(struct wire *wire, const u8 *data, size_t len);
void smartlcd_wire_discard(struct wire *wire);
int smartlcd_wire_await_silence(struct wire *wire, unsigned int silence_ms,
				unsigned int timeout_ms);
int smartlcd_wire_write(struct wire *wire, const u8 *data, size_t len);
int smartlcd_wire_try_read(struct wire *wire, u8 *data, size_t len, unsigned int timeout_ms);
int smartlcd_wire_read(struct wire *wire, u8 *data, size_t len, unsigned int timeout_ms);
int smartlcd_wire_identify(struct smartlcd *lcd, int (*ask)(struct smartlcd *lcd, u8 *identity),
			   u8 identity[WIRE_IDENTITY_SIZE]);

int smartlcd_wire_validate(struct smartlcd *lcd, const struct smartlcd_native *cmd, u32 claims);
void smartlcd_wire_run(struct smartlcd *lcd, struct smartlcd_native *cmds, unsigned int count,
		       u32 claims);
int smartlcd_wire_claim(struct smartlcd *lcd, u32 claims, bool held);

#endif
