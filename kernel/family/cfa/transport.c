// SPDX-License-Identifier: GPL-2.0-only
/* Sending Crystalfontz commands within the module's buffer, and matching the replies. */
#include <linux/random.h>
#include <linux/string.h>

#include <smartlcd/compat.h>
#include <smartlcd/trace.h>

#include "cfa.h"
#include "policy.h"

#define CFA_BUFFER		1024
#define CFA_USB_BUFFER		2048
/* The module answers within 500 ms; the rest is for the host and its adapters. */
#define CFA_TIMEOUT_MS		1500
#define CFA_PING_MS		700
#define CFA_STREAM_HEAD		10
#define CFA_ATTEMPTS		3
/* A pause this long inside a packet means that it was none. */
#define CFA_IDLE_MS		100
/* How long a module may be deaf while it starts. */
#define CFA_BOOT_MS		3000

static struct cfa_pending *cfa_oldest(struct cfa *cfa)
{
	return cfa->head == cfa->tail ? NULL : &cfa->pending[cfa->tail % CFA_MAX_IN_FLIGHT];
}

static void cfa_complete(struct cfa *cfa, int status, u8 error)
{
	struct cfa_pending *pending = cfa_oldest(cfa);

	if (pending->result) {
		pending->result->status = status;
		pending->result->error = error;
	}
	smartlcd_cfa_pace_done(cfa, pending, status);
	if (status && !cfa->failure) {
		cfa->failure = status;
		cfa->failed_command = pending->command;
		cfa->failed_code = error;
	}
	/* A stream that the module refused has been read as packets. */
	if (status && (pending->stream || !error))
		cfa->derailed = true;

	cfa->buffered -= pending->buffered;
	cfa->wire -= pending->wire;
	cfa->tail++;
}

static bool cfa_answers(const struct cfa_pending *pending, const struct cfa_packet *packet)
{
	if ((packet->type & CFA_CODE_MASK) != pending->command)
		return false;
	if ((packet->type & CFA_KIND_MASK) == CFA_KIND_ERROR)
		return packet->len < 3 || !pending->echo_len || packet->data[0] == pending->echo[0];
	if (pending->command == CFA_PING && packet->len < pending->echo_len)
		return false;
	return !memcmp(packet->data, pending->echo, min(packet->len, pending->echo_len));
}

static void cfa_deliver(void *context, const struct cfa_packet *packet)
{
	struct cfa *cfa = context;
	struct cfa_pending *pending = cfa_oldest(cfa);
	u8 kind = packet->type & CFA_KIND_MASK;

	trace_smartlcd_reply(cfa->lcd, packet->data - CFA_HEAD, packet->len + CFA_FRAMING);

	if (kind == CFA_KIND_REPORT) {
		smartlcd_count(cfa->lcd, SMARTLCD_REPORTS, 1);
		smartlcd_cfa_report(cfa, packet);
		return;
	}

	smartlcd_count(cfa->lcd, SMARTLCD_REPLIES, 1);
	if (!pending || !cfa_answers(pending, packet))
		return;

	smartlcd_cfa_pace_answered(cfa, pending);
	if (pending->result && pending->result->size) {
		pending->result->len = min_t(size_t, packet->len, pending->result->size);
		memcpy(pending->result->data, packet->data, pending->result->len);
	}
	if (kind == CFA_KIND_ERROR)
		cfa_complete(cfa, smartlcd_cfa_error_errno(packet->data[packet->len - 1]),
			     packet->data[packet->len - 1]);
	else
		cfa_complete(cfa, 0, 0);
}

static void cfa_count_crc_errors(struct cfa *cfa)
{
	smartlcd_count(cfa->lcd, SMARTLCD_CRC_ERRORS, cfa->parser.crc_errors);
	cfa->parser.crc_errors = 0;
}

void smartlcd_cfa_receive(struct smartlcd *lcd, const u8 *data, size_t len)
{
	struct cfa *cfa = to_cfa(lcd);

	smartlcd_cfa_parser_feed(&cfa->parser, data, len, cfa_deliver, cfa);
	cfa_count_crc_errors(cfa);
	if (cfa->parser.len > CFA_FRAMING)
		mod_delayed_work(smartlcd_wq, &cfa->idle, msecs_to_jiffies(CFA_IDLE_MS));
}

static void cfa_idle_work(struct work_struct *work)
{
	struct cfa *cfa = container_of(work, struct cfa, idle.work);
	struct smartlcd_link *link = &cfa->lcd->link;

	spin_lock_irq(&link->rx_lock);
	if (!delayed_work_pending(&cfa->idle))
		smartlcd_cfa_parser_idle(&cfa->parser, cfa_deliver, cfa);
	cfa_count_crc_errors(cfa);
	spin_unlock_irq(&link->rx_lock);
	wake_up(&link->rx_wait);
}

size_t smartlcd_cfa_wanted(struct smartlcd *lcd)
{
	return smartlcd_cfa_parser_wanted(&to_cfa(lcd)->parser);
}

static struct cfa_pending cfa_prepare(const struct cfa *cfa, const struct cfa_request *request)
{
	struct cfa_pending pending = {
		.command = request->command,
		.echo_len = min_t(size_t, request->echo, request->len),
		.stream = request->stream_len,
		.timeout_ms = request->timeout_ms ?: CFA_TIMEOUT_MS,
		.result = request->result,
	};
	size_t packet = CFA_FRAMING + request->len;
	size_t stream = request->stream_len + (request->guard ? CFA_STREAM_GUARD : 0);
	/* Replies wait in a buffer of unknown size, so they count as well. */
	size_t reply = CFA_FRAMING + (request->result ? request->result->size : 0);

	if (request->command >= CFA_FBSCAB && request->len)
		pending.subcommand = request->data[0];
	if (pending.echo_len)
		memcpy(pending.echo, request->data, pending.echo_len);
	pending.wire = max(packet + stream, reply);
	pending.buffered = cfa->lcd->port.reliable ? max(packet, reply) : pending.wire;
	return pending;
}

/* Returns whether it is safe to send. */
static bool cfa_build(const struct cfa *cfa, const struct cfa_request *request,
		      struct cfa_burst *burst)
{
	burst->head_len = smartlcd_cfa_packet_build(burst->head, request->command, request->data,
						    request->len);
	burst->stream = request->stream;
	burst->stream_len = request->stream_len;
	return cfa->lcd->port.reliable || smartlcd_cfa_guard(burst);
}

/* Can it be sent as it is, without a lost byte bringing a harmful packet to light? */
bool smartlcd_cfa_is_safe(const struct cfa *cfa, const struct cfa_request *request)
{
	struct cfa_burst burst;

	return cfa_build(cfa, request, &burst);
}

/* The filler that must go before @burst. On SPI, each poll may have sent some. */
static size_t cfa_gap(const struct cfa *cfa, const struct cfa_burst *burst)
{
	const struct smartlcd_port *port = &cfa->lcd->port;

	if (port->reliable)
		return 0;
	return smartlcd_cfa_gap(&cfa->trail, port->ops->type == SMARTLCD_BUS_SPI ? NULL : burst);
}

/* Send so much filler, and then @burst if there is one. */
static int cfa_write(struct cfa *cfa, size_t filler, const struct cfa_burst *burst)
{
	static const struct cfa_burst nothing;
	u8 head[CFA_MAX_PACKET + sizeof(burst->head)];

	burst = burst ?: &nothing;
	memset(head, CFA_FILLER, filler);
	memcpy(head + filler, burst->head, burst->head_len);
	smartlcd_cfa_trail_add(&cfa->trail, head, filler + burst->head_len);
	smartlcd_cfa_trail_add(&cfa->trail, burst->stream, burst->stream_len);
	return smartlcd_link_write(cfa->lcd, head, filler + burst->head_len, burst->stream,
				   burst->stream_len);
}

static int cfa_transmit(struct cfa *cfa, const struct cfa_request *request,
			struct cfa_pending *pending, size_t gap, const struct cfa_burst *burst)
{
	struct smartlcd *lcd = cfa->lcd;
	unsigned int busy_ms;
	int err;

	spin_lock_irq(&lcd->link.rx_lock);
	smartlcd_cfa_pace_sent(cfa, pending);
	cfa->pending[cfa->head++ % CFA_MAX_IN_FLIGHT] = *pending;
	cfa->parser.asked |= BIT_ULL(request->command);
	cfa->buffered += pending->buffered;
	cfa->wire += pending->wire;
	busy_ms = cfa_oldest(cfa)->timeout_ms;
	spin_unlock_irq(&lcd->link.rx_lock);

	smartlcd_link_expect_busy(lcd, busy_ms);

	trace_smartlcd_command(lcd, burst->head, request->len + CFA_FRAMING);
	smartlcd_count(lcd, SMARTLCD_COMMANDS, 1);

	err = cfa_write(cfa, gap, burst);
	if (!err && request->guard)
		err = cfa_write(cfa, CFA_STREAM_GUARD, NULL);
	return err;
}

static void cfa_abandon(struct cfa *cfa, int err)
{
	spin_lock_irq(&cfa->lcd->link.rx_lock);
	while (cfa_oldest(cfa))
		cfa_complete(cfa, err, 0);
	spin_unlock_irq(&cfa->lcd->link.rx_lock);
}

struct cfa_wait {
	struct cfa *cfa;
	unsigned int tail;
};

static bool cfa_has_progressed(void *arg)
{
	struct cfa_wait *wait = arg;

	return wait->cfa->tail != wait->tail;
}

/* Call under link.rx_lock, with commands in flight. */
static bool cfa_has_room(struct cfa *cfa, const struct cfa_pending *next)
{
	struct smartlcd *lcd = cfa->lcd;
	size_t buffer = lcd->port.reliable ? CFA_USB_BUFFER : CFA_BUFFER;

	if (lcd->port.ops->type == SMARTLCD_BUS_SPI)
		buffer -= SMARTLCD_POLL_FILLER;
	return !cfa->failure && cfa->head - cfa->tail < CFA_MAX_IN_FLIGHT &&
	       cfa->buffered + next->buffered <= buffer &&
	       cfa->wire + next->wire <= smartlcd_link_bytes(lcd, SMARTLCD_SLICE_MS) &&
	       smartlcd_cfa_pace_allows(cfa);
}

/* Wait until there is room for @next, or, without one, for every reply. */
static void cfa_await(struct cfa *cfa, const struct cfa_pending *next)
{
	struct smartlcd *lcd = cfa->lcd;
	struct cfa_wait wait = { .cfa = cfa };
	unsigned int timeout_ms;
	int err;

	for (;;) {
		spin_lock_irq(&lcd->link.rx_lock);
		if (!cfa_oldest(cfa) || (next && cfa_has_room(cfa, next))) {
			spin_unlock_irq(&lcd->link.rx_lock);
			return;
		}
		wait.tail = cfa->tail;
		timeout_ms = cfa_oldest(cfa)->timeout_ms + smartlcd_link_ms(lcd, cfa->wire);
		spin_unlock_irq(&lcd->link.rx_lock);

		err = smartlcd_link_wait(lcd, cfa_has_progressed, &wait, timeout_ms);
		if (err == -ETIMEDOUT)
			smartlcd_count(lcd, SMARTLCD_TIMEOUTS, 1);
		if (err)
			cfa_abandon(cfa, err);
	}
}

/* With nothing in flight, the receiver leaves the outcome alone. */
static int cfa_take_outcome(struct cfa *cfa)
{
	int failure = cfa->failure;

	cfa->failure = 0;
	cfa->derailed = false;
	return failure;
}

static int cfa_ping(struct cfa *cfa)
{
	u8 cookie[CFA_MAX_ECHO];
	const struct cfa_request request = {
		.command = CFA_PING,
		.data = cookie,
		.len = sizeof(cookie),
		.echo = sizeof(cookie),
		.timeout_ms = CFA_PING_MS + smartlcd_link_ms(cfa->lcd, CFA_MAX_PACKET),
	};
	struct cfa_pending pending;
	struct cfa_burst burst;
	int err;

	do {
		put_unaligned_le32(cfa->cookie++, cookie);
	} while (!cfa_build(cfa, &request, &burst));
	pending = cfa_prepare(cfa, &request);
	err = cfa_transmit(cfa, &request, &pending, cfa_gap(cfa, &burst), &burst);
	if (err)
		cfa_abandon(cfa, err);
	cfa_await(cfa, NULL);
	return cfa_take_outcome(cfa);
}

/*
 * Filler completes a packet that was cut short; a stream that was cut short has
 * to time out. Replies come in order, so none is left once the ping's is back.
 */
int smartlcd_cfa_resync(struct smartlcd *lcd, bool quick)
{
	struct cfa *cfa = to_cfa(lcd);
	unsigned int retry_ms = max_t(unsigned int, CFA_BOOT_MS,
				      cfa->variant->stream_ms[lcd->port.ops->type]) + CFA_PING_MS;
	unsigned long deadline = jiffies + msecs_to_jiffies(retry_ms);
	const struct cfa_request options = {
		.command = CFA_INTERFACE, .data = cfa->options, .len = cfa->options_len
	};
	bool again = quick, remind;
	struct cfa_burst burst;
	int err;

	quick |= lcd->port.rate_is_guess && lcd->link.state == SMARTLCD_LINK_PROBING;
	do {
		/*
		 * A CFA039A0 whose reports are off sends no replies either. The options
		 * include the baud rate, so they are not sent blindly once that has changed.
		 */
		remind = again && options.len && !lcd->link.other_baud &&
			 cfa_build(cfa, &options, &burst);
		again = true;

		err = cfa_write(cfa, CFA_MAX_PACKET, remind ? &burst : NULL);
		if (!err)
			err = cfa_ping(cfa);
		if (err && err != -ETIMEDOUT && err != -ENODEV && !quick)
			schedule_timeout_idle(msecs_to_jiffies(CFA_IDLE_MS));
	} while (err && err != -ENODEV && err != -EINTR && !quick &&
		 time_before(jiffies, deadline));
	return err;
}

/*
 * A length for streams such that two fit in a slice, and in the buffer where that can overflow.
 * On I2C a reply stops the sending anyway, so there one may take it all.
 */
size_t smartlcd_cfa_stream_size(const struct smartlcd *lcd, size_t least, size_t most)
{
	size_t window = smartlcd_link_bytes(lcd, SMARTLCD_SLICE_MS);

	if (!lcd->port.reliable)
		window = min_t(size_t, window, CFA_BUFFER);
	if (lcd->port.ops->type != SMARTLCD_BUS_I2C)
		window /= 2;
	return clamp(window, least + CFA_STREAM_HEAD, most + CFA_STREAM_HEAD) - CFA_STREAM_HEAD;
}

struct cfa_pipe smartlcd_cfa_pipe_open(struct smartlcd *lcd, enum smartlcd_priority priority)
{
	return (struct cfa_pipe){ .cfa = to_cfa(lcd), .priority = priority };
}

/* A refusal that keeps coming is logged once. */
static void cfa_log_refusal(struct cfa *cfa, u8 command, u8 error)
{
	if (cfa->logged[command] == error)
		return;

	cfa->logged[command] = error;
	dev_warn_ratelimited(&cfa->lcd->dev, "command %u failed: %s (error %u)\n", command,
			     smartlcd_cfa_error_text(error), error);
}

/* Wait for every reply, and keep the link. */
int smartlcd_cfa_pipe_drain(struct cfa_pipe *pipe)
{
	struct cfa *cfa = pipe->cfa;

	if (!pipe->held)
		return pipe->status;

	cfa_await(cfa, NULL);
	if (cfa->derailed)
		smartlcd_link_doubt(cfa->lcd);
	if (cfa->failure && !pipe->status) {
		pipe->status = cfa->failure;
		pipe->error = cfa->failed_code;
		if (pipe->error && !pipe->quiet)
			cfa_log_refusal(cfa, cfa->failed_command, pipe->error);
	}
	cfa_take_outcome(cfa);
	return pipe->status;
}

int smartlcd_cfa_pipe_close(struct cfa_pipe *pipe)
{
	smartlcd_cfa_pipe_drain(pipe);
	if (pipe->held)
		smartlcd_link_end(pipe->cfa->lcd);
	pipe->held = false;
	pipe->sent = 0;
	return pipe->status;
}

/* Equals take turns by the slice; anything more urgent goes next. */
static bool cfa_pipe_should_yield(const struct cfa_pipe *pipe)
{
	struct smartlcd *lcd = pipe->cfa->lcd;

	if (!pipe->held || pipe->priority != SMARTLCD_BULK)
		return false;
	if (pipe->sent >= smartlcd_link_bytes(lcd, SMARTLCD_SLICE_MS) ||
	    time_after(jiffies, pipe->began + msecs_to_jiffies(SMARTLCD_SLICE_MS)))
		return smartlcd_link_wanted(lcd, SMARTLCD_BULK);
	return smartlcd_link_wanted(lcd, SMARTLCD_CONTROL);
}

static void cfa_pipe_begin(struct cfa_pipe *pipe)
{
	struct smartlcd *lcd = pipe->cfa->lcd;

	pipe->status = smartlcd_link_begin(lcd, pipe->priority);
	if (pipe->status)
		return;

	pipe->held = true;
	pipe->began = jiffies;
	spin_lock_irq(&lcd->link.rx_lock);
	smartlcd_cfa_pace_begin_turn(pipe->cfa);
	spin_unlock_irq(&lcd->link.rx_lock);
}

static int cfa_pipe_send_otherwise(struct cfa_pipe *pipe, const struct cfa_request *request)
{
	int err = pipe->status ?: smartlcd_cfa_send_otherwise(pipe, request);

	if (err && !smartlcd_cfa_pipe_drain(pipe))
		pipe->status = err;
	return pipe->status;
}

/* Returns the first failure so far, which may be that of an earlier command. */
int smartlcd_cfa_pipe_send(struct cfa_pipe *pipe, const struct cfa_request *request)
{
	struct cfa *cfa = pipe->cfa;
	struct cfa_pending pending = cfa_prepare(cfa, request);
	struct cfa_burst burst;
	size_t gap;
	int err;

	if (!cfa_build(cfa, request, &burst))
		return cfa_pipe_send_otherwise(pipe, request);

	if (pipe->held)
		cfa_await(cfa, &pending);
	if (pipe->held && (READ_ONCE(cfa->failure) || cfa_pipe_should_yield(pipe)))
		smartlcd_cfa_pipe_close(pipe);
	if (!pipe->status && !pipe->held)
		cfa_pipe_begin(pipe);
	if (pipe->status)
		return pipe->status;

	/* What was sent last is known only now that this is our turn. */
	gap = cfa_gap(cfa, &burst);
	pending.wire += gap;
	pending.buffered += gap;
	if (gap)
		cfa_await(cfa, &pending);
	if (READ_ONCE(cfa->failure))
		return smartlcd_cfa_pipe_close(pipe);

	pipe->sent += pending.wire;
	err = cfa_transmit(cfa, request, &pending, gap, &burst);
	if (err) {
		cfa_abandon(cfa, err);
		return smartlcd_cfa_pipe_close(pipe);
	}
	return 0;
}

/**
 * smartlcd_cfa_call() - run one command that is safe to repeat
 * @lcd: the display
 * @priority: on the link
 * @request: the command, with no result of its own
 * @reply: gets the payload, or NULL if that does not matter
 * @least: the shortest payload that is valid
 * @size: the longest
 *
 * Return: the length of the payload, or a negative errno.
 */
int smartlcd_cfa_call(struct smartlcd *lcd, enum smartlcd_priority priority,
		      const struct cfa_request *request, u8 *reply, size_t least, size_t size)
{
	u8 payload[CFA_MAX_DATA + 1];
	struct cfa_result result = { .data = payload, .size = reply ? size + 1 : 0 };
	struct cfa_request copy = *request;
	unsigned int attempt;
	int err;

	copy.result = &result;
	for (attempt = 0; attempt < CFA_ATTEMPTS; attempt++) {
		struct cfa_pipe pipe = smartlcd_cfa_pipe_open(lcd, priority);

		if (attempt)
			smartlcd_count(lcd, SMARTLCD_RETRIES, 1);
		pipe.quiet = request->optional;
		smartlcd_cfa_pipe_send(&pipe, &copy);
		err = smartlcd_cfa_pipe_close(&pipe);
		if (request->optional && smartlcd_cfa_error_is_lack(pipe.error))
			return -EOPNOTSUPP;
		if (!err && reply && (result.len < least || result.len > size))
			err = -EPROTO;
		if (err != -ETIMEDOUT && err != -EPROTO)
			break;
	}
	if (err || !reply)
		return err;

	memcpy(reply, payload, result.len);
	return result.len;
}

static void cfa_transport_stop(void *data)
{
	struct cfa *cfa = data;

	cancel_delayed_work_sync(&cfa->idle);
}

int smartlcd_cfa_transport_init(struct cfa *cfa)
{
	cfa->cookie = get_random_u32();
	INIT_DELAYED_WORK(&cfa->idle, cfa_idle_work);
	return devm_add_action(&cfa->lcd->dev, cfa_transport_stop, cfa);
}
