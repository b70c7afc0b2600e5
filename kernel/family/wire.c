// SPDX-License-Identifier: GPL-2.0-only
/* Without packets, a reply is the next so many bytes. */
#include <linux/delay.h>
#include <linux/sizes.h>

#include <smartlcd/trace.h>

#include "wire.h"

/* A module that sends a whole file at once must not outrun the program that reads it. */
#define WIRE_FIFO		SZ_32K
#define WIRE_TIMEOUT_MS		2000
/* The pause that ends a reply of unknown length. */
#define WIRE_PAUSE_MS		150
#define WIRE_IDLE_BYTES		64
#define WIRE_POLL_US		2000
#define WIRE_IDENTIFY_ATTEMPTS	5

struct wire_wait {
	struct wire *wire;
	size_t len;
};

/* Call under link.rx_lock. */
void smartlcd_wire_store(struct wire *wire, const u8 *data, size_t len)
{
	wire->overflow |= kfifo_in(&wire->received, data, len) < len;
}

void smartlcd_wire_discard(struct wire *wire)
{
	spin_lock_irq(&wire->lcd->link.rx_lock);
	kfifo_reset(&wire->received);
	wire->overflow = false;
	spin_unlock_irq(&wire->lcd->link.rx_lock);
}

static bool wire_has(void *arg)
{
	struct wire_wait *wait = arg;

	return kfifo_len(&wait->wire->received) >= wait->len;
}

static int wire_await(struct wire *wire, size_t len, unsigned int timeout_ms)
{
	struct wire_wait wait = { wire, len };

	return smartlcd_link_wait(wire->lcd, wire_has, &wait, timeout_ms);
}

/* A host-clocked module with nothing to say gives all zeros or all ones. */
static int wire_read_until_idle(struct wire *wire, unsigned long start, unsigned long deadline)
{
	u8 data[WIRE_IDLE_BYTES];
	int err;

	do {
		err = smartlcd_link_sleep(wire->lcd, start, wire->read_delay_us);
		if (!err)
			err = smartlcd_link_read(wire->lcd, data, sizeof(data));
		if (err)
			return err;
		if (!memchr_inv(data, data[0] ? U8_MAX : 0, sizeof(data))) {
			wire->idle = data[0];
			return 0;
		}
	} while (time_before(jiffies, deadline));
	return -ETIMEDOUT;
}

/* Throw away what the module sends, until it has sent nothing for a while. */
int smartlcd_wire_await_silence(struct wire *wire, unsigned int silence_ms, unsigned int timeout_ms)
{
	unsigned long start = jiffies, deadline = start + msecs_to_jiffies(timeout_ms);
	int err;

	if (wire->lcd->port.ops->read) {
		err = smartlcd_link_sleep(wire->lcd, start, silence_ms * USEC_PER_MSEC);
		if (err)
			return err;
		return wire_read_until_idle(wire, start, deadline);
	}

	do {
		smartlcd_wire_discard(wire);
		err = wire_await(wire, 1, silence_ms);
		if (err)
			return err == -ETIMEDOUT ? 0 : err;
		fsleep(USEC_PER_MSEC);
	} while (time_before(jiffies, deadline));
	return -ETIMEDOUT;
}

int smartlcd_wire_write(struct wire *wire, const u8 *data, size_t len)
{
	trace_smartlcd_command(wire->lcd, data, len);
	wire->replying = false;
	return smartlcd_link_write(wire->lcd, data, len, NULL, 0);
}

/* Returns how many bytes there were, up to @len. */
static int wire_take(struct wire *wire, u8 *data, size_t len)
{
	int count;

	spin_lock_irq(&wire->lcd->link.rx_lock);
	count = wire->overflow ? -EOVERFLOW : kfifo_out(&wire->received, data, len);
	spin_unlock_irq(&wire->lcd->link.rx_lock);
	return count;
}

/* A read that comes too early succeeds with idle bytes. It is repeated until there are others. */
static int wire_fetch(struct wire *wire, u8 *data, size_t len, unsigned int timeout_ms)
{
	unsigned long start = jiffies, deadline = start + msecs_to_jiffies(timeout_ms);
	unsigned int pause_us = wire->read_delay_us;
	int err;

	do {
		err = smartlcd_link_sleep(wire->lcd, start, pause_us);
		if (!err)
			err = smartlcd_link_read(wire->lcd, data, len);
		/* An adapter's own timeout must not pass for a reply of idle bytes. */
		if (err)
			return err == -ETIMEDOUT ? -EIO : err;
		if (wire->replying || memchr_inv(data, wire->idle, len)) {
			wire->replying = true;
			return 0;
		}
		pause_us = WIRE_POLL_US;
	} while (time_before(jiffies, deadline));
	return -ETIMEDOUT;
}

/* Like smartlcd_wire_read(), where a timeout is no fault. */
int smartlcd_wire_try_read(struct wire *wire, u8 *data, size_t len, unsigned int timeout_ms)
{
	struct smartlcd *lcd = wire->lcd;
	int err;

	if (lcd->port.ops->read) {
		err = wire_fetch(wire, data, len, timeout_ms);
	} else {
		err = wire_await(wire, len, timeout_ms + smartlcd_link_ms(lcd, len));
		if (!err)
			err = min(wire_take(wire, data, len), 0);
	}
	if (err)
		return err;

	smartlcd_count(lcd, SMARTLCD_REPLIES, 1);
	trace_smartlcd_reply(lcd, data, len);
	return 0;
}

/* Read exactly @len bytes. @timeout_ms is the module's time; the wire's is added. */
int smartlcd_wire_read(struct wire *wire, u8 *data, size_t len, unsigned int timeout_ms)
{
	int err = smartlcd_wire_try_read(wire, data, len, timeout_ms);

	if (err == -ETIMEDOUT)
		smartlcd_count(wire->lcd, SMARTLCD_TIMEOUTS, 1);
	return err;
}

/*
 * On I2C, a reply of nothing but idle bytes looks like none. It is believed only when the
 * command's time is over. A program that has @claimed the link must check that by itself, and
 * gets a single byte at once, since the GLK's old protocol echoes each byte of a file.
 */
static int wire_fetch_any(struct wire *wire, u8 *data, size_t len, unsigned int timeout_ms,
			  bool claimed)
{
	int err = smartlcd_wire_try_read(wire, data, len, claimed && len == 1 ? 0 : timeout_ms);

	if (err != -ETIMEDOUT)
		return err;
	return claimed ? 0 : wire->ops->prove_idle(wire->lcd);
}

/* Returns the length of a reply that ends with a pause, or at @size. */
static int wire_read_short(struct wire *wire, u8 *data, size_t size, unsigned int timeout_ms)
{
	unsigned long start = jiffies;
	size_t len = 0;
	int err;

	while (len < size) {
		err = smartlcd_link_interrupted(wire->lcd, start);
		if (!err)
			err = wire_await(wire, 1, len ? WIRE_PAUSE_MS : timeout_ms);
		if (!err)
			err = wire_take(wire, data + len, size - len);
		if (err < 0)
			return err == -ETIMEDOUT && len ? len : err;
		len += err;
	}
	return len;
}

/*
 * Replies have no checksum, and a wrong identity would last until the next probe. So ask
 * until the module has said the same twice. @ask is called with the link held.
 */
int smartlcd_wire_identify(struct smartlcd *lcd, int (*ask)(struct smartlcd *lcd, u8 *identity),
			   u8 identity[WIRE_IDENTITY_SIZE])
{
	unsigned int attempt;
	bool known = false;

	for (attempt = 0; attempt < WIRE_IDENTIFY_ATTEMPTS; attempt++) {
		u8 answer[WIRE_IDENTITY_SIZE] = {};
		int err;

		if (smartlcd_link_begin(lcd, SMARTLCD_CONTROL))
			return -ENODEV;
		err = ask(lcd, answer);
		smartlcd_link_end(lcd);
		if (err)
			continue;
		if (known && !memcmp(identity, answer, sizeof(answer)))
			return 0;
		memcpy(identity, answer, sizeof(answer));
		known = true;
	}

	dev_info_ratelimited(&lcd->dev, "the module answers, but does not say what it is\n");
	return -ENODEV;
}

int smartlcd_wire_validate(struct smartlcd *lcd, const struct smartlcd_native *cmd, u32 claims)
{
	return cmd->args.data_size || cmd->args.reply_size ? 0 : -EINVAL;
}

/* Returns the length of the reply to a native command. */
static int wire_read_reply(struct wire *wire, struct smartlcd_native *cmd, unsigned int timeout_ms,
			   bool claimed)
{
	bool clocked = wire->lcd->port.ops->read;
	size_t size = cmd->args.reply_size;
	int err = -ENOMSG;

	if (!clocked && (cmd->args.flags & SMARTLCD_COMMAND_SHORT_REPLY))
		return wire_read_short(wire, cmd->reply, size, timeout_ms);

	if (wire->ops->read)
		err = wire->ops->read(wire->lcd, cmd, timeout_ms);
	if (err == -ENOMSG && clocked)
		err = wire_fetch_any(wire, cmd->reply, size, timeout_ms, claimed);
	else if (err == -ENOMSG)
		err = smartlcd_wire_read(wire, cmd->reply, size, timeout_ms);
	if (err)
		return err;
	return size;
}

static int wire_run_one(struct wire *wire, struct smartlcd_native *cmd, bool claimed)
{
	struct smartlcd_command *args = &cmd->args;
	unsigned int timeout_ms = (args->timeout_ms ?: WIRE_TIMEOUT_MS) +
				  smartlcd_link_ms(wire->lcd, args->data_size);
	int result = 0;

	if (args->data_size) {
		smartlcd_count(wire->lcd, SMARTLCD_COMMANDS, 1);
		result = wire->ops->send(wire->lcd, cmd, claimed);
	}
	smartlcd_link_expect_busy(wire->lcd, timeout_ms);
	if (result || !args->reply_size)
		return result;

	result = wire_read_reply(wire, cmd, timeout_ms, claimed);
	if (result >= 0) {
		args->reply_length = result;
		return 0;
	}

	/* A reply that is too short may be the module's refusal, so the program gets it. */
	args->reply_length = 0;
	if (result == -ETIMEDOUT && !wire->lcd->port.ops->read)
		args->reply_length = max(wire_take(wire, cmd->reply, args->reply_size), 0);
	return result;
}

void smartlcd_wire_run(struct smartlcd *lcd, struct smartlcd_native *cmds, unsigned int count,
		       u32 claims)
{
	bool claimed = claims & SMARTLCD_CLAIM_LINK, replies = false;
	struct smartlcd_command *last = &cmds[count - 1].args;
	struct wire *wire = to_wire(lcd);
	unsigned long start = jiffies;
	unsigned int i;
	int err = 0;

	for (i = 0; i < count; i++)
		replies |= cmds[i].args.reply_size;

	if (!claimed) {
		cmds[0].args.status = smartlcd_link_begin(lcd, SMARTLCD_BULK);
		if (cmds[0].args.status)
			return;
		err = wire->ops->open(lcd, replies);
		cmds[0].args.status = err;
	}

	for (i = 0; i < count && !err; i++) {
		err = smartlcd_link_interrupted(lcd, start);
		if (!err)
			err = wire_run_one(wire, &cmds[i], claimed);
		cmds[i].args.status = err;
	}
	if (claimed)
		return;

	/* A command that was too risky to send has left the link in step. */
	if (!err || err == -EILSEQ) {
		err = wire->ops->close(lcd, last->timeout_ms ?: WIRE_TIMEOUT_MS);
		/* For a command without a reply, this was the only sign that it arrived. */
		if (!last->reply_size && !last->status)
			last->status = err;
	}
	if (err)
		smartlcd_link_doubt(lcd);
	smartlcd_link_end(lcd);
}

int smartlcd_wire_claim(struct smartlcd *lcd, u32 claims, bool held)
{
	int err = 0;

	if (!(claims & SMARTLCD_CLAIM_LINK))
		return 0;

	if (held) {
		err = smartlcd_link_begin(lcd, SMARTLCD_BULK);
		if (err)
			return err;
		err = to_wire(lcd)->ops->open(lcd, true);
	}

	smartlcd_link_reserve(lcd, held && !err);
	if (!held || err) {
		/* The program may have been killed anywhere in its conversation. */
		smartlcd_link_doubt(lcd);
		smartlcd_link_end(lcd);
	}
	return err;
}

int smartlcd_wire_init(struct wire *wire, struct smartlcd *lcd, const struct wire_ops *ops)
{
	u8 *buffer = smartlcd_alloc(lcd, WIRE_FIFO);

	if (!buffer)
		return -ENOMEM;

	wire->lcd = lcd;
	wire->ops = ops;
	lcd->priv = wire;
	lcd->info.claims = SMARTLCD_CLAIM_SCREEN | SMARTLCD_CLAIM_STORAGE | SMARTLCD_CLAIM_LINK;
	lcd->info.max_data = WIRE_MAX_TRANSFER;
	lcd->info.max_reply = WIRE_MAX_TRANSFER;
	return kfifo_init(&wire->received, buffer, WIRE_FIFO);
}
