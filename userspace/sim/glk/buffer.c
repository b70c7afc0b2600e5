// SPDX-License-Identifier: GPL-2.0-only
/*
 * The input buffer and the way back to the host.
 *
 * Commands run as soon as they arrive; only the backlog that a slower firmware
 * would have is tracked. It falls in three ways: by a share of each byte while
 * the wire is busy, when the host has got the reply to a later command, and
 * when the host is silent for longer than its bytes would take on the wire. A
 * slow machine only lengthens silences, so it does not cause an overrun.
 */
#include <string.h>

#include "glk/glk.h"

#define OLD_I2C_REPLY_BYTES	16
/* The rule is 5 ms, but the clock here has steps of 1 ms. */
#define I2C_REPLY_MS		4

enum { XON, XOFF };
enum { ALMOST_FULL, ALMOST_EMPTY };

int glk_buffer_size(const struct glk *g)
{
	return g->config.firmware < V8_3 ? 128 : 256;
}

static bool on_i2c(const struct glk *g)
{
	return sim_port(g->sim)->bus == SIM_I2C;
}

/* How many of @len bytes get out. */
static size_t deliverable(struct glk *g, size_t len)
{
	size_t room = len, unread = sim_unread(g->sim);

	if (on_i2c(g) != (g->now.protocol == PROTOCOL_I2C))
		room = 0;
	else if (on_i2c(g) && g->config.old_i2c)
		room = OLD_I2C_REPLY_BYTES - MIN(unread, OLD_I2C_REPLY_BYTES);
	room = MIN(room, len);
	sim_count(g->sim, "lost_reply_bytes", (int64_t)(len - room));
	g->s.buffer.sent += (int64_t)room;
	return room;
}

void glk_send(struct glk *g, const void *data, size_t len)
{
	len = deliverable(g, len);
	if (len)
		sim_send(g->sim, data, len);
}

void glk_reply(struct glk *g, const void *data, size_t len)
{
	struct glk_buffer *b = &g->s.buffer;
	int64_t now_ms = sim_now_ms(g->sim);
	int delay_ms = (int)MAX(b->delayed_until_ms - now_ms, on_i2c(g) ? I2C_REPLY_MS : 0);

	len = deliverable(g, len);
	if (!len)
		return;
	if (delay_ms)
		sim_delay_reply(g->sim, delay_ms);
	if (!sim_unread(g->sim))
		b->asked_ms = now_ms;
	sim_reply(g->sim, data, len, 0);
	if (b->mark_count < GLK_MAX_MARKS)
		b->mark_count++;
	b->marks[b->mark_count - 1].received = b->received;
	b->marks[b->mark_count - 1].sent = b->sent - (int64_t)len + 1;
}

void glk_reply_byte(struct glk *g, uint8_t byte)
{
	glk_reply(g, &byte, 1);
}

static void work(struct glk *g, int64_t ns)
{
	struct glk_buffer *b = &g->s.buffer;
	int64_t stalled_ns = MIN(ns, b->stall_ns), byte_ns = sim_wire_ns(g->sim, 1);
	double bytes = (double)(ns - stalled_ns) / (double)MAX(byte_ns, 1);

	b->stall_ns -= stalled_ns;
	b->level = MAX(b->level - bytes * g->config.drain_percent / 100, 0);
}

static void count_silence(struct glk *g)
{
	struct glk_buffer *b = &g->s.buffer;
	int64_t now_ms = sim_now_ms(g->sim);
	int64_t real_ns = (now_ms - b->seen_ms) * NS_PER_MS;
	int64_t on_wire_ns = MIN(real_ns, b->wire_ns);

	b->seen_ms = now_ms;
	b->wire_ns -= on_wire_ns;
	if (g->config.pause_drains || b->stopped)
		work(g, real_ns - on_wire_ns);
}

static void count_replies(struct glk *g)
{
	struct glk_buffer *b = &g->s.buffer;
	int64_t read = b->sent - (int64_t)sim_unread(g->sim), later;
	int done = 0;

	while (done < b->mark_count && b->marks[done].sent <= read)
		done++;
	if (!done)
		return;
	later = b->received - b->marks[done - 1].received;
	b->level = MIN(b->level, (double)later);
	b->wire_ns = MIN(b->wire_ns, later * sim_wire_ns(g->sim, 1));
	b->stall_ns = 0;
	b->mark_count -= done;
	memmove(b->marks, b->marks + done, b->mark_count * sizeof(*b->marks));
}

static void control_flow(struct glk *g, bool on_byte)
{
	struct glk_buffer *b = &g->s.buffer;
	double room = glk_buffer_size(g) - b->level;
	bool stop = !b->stopped;
	uint8_t code = g->now.flow_codes[stop ? XOFF : XON];

	if (g->now.flow.mode != FLOW_SOFTWARE || on_i2c(g))
		return;
	if (stop && room > g->now.flow.free[ALMOST_FULL]) {
		b->late = 0;
		return;
	}
	if (stop ? on_byte && b->late++ < g->config.flow_late :
		   room < g->now.flow.free[ALMOST_EMPTY])
		return;
	b->stopped = stop;
	glk_send(g, &code, 1);
}

void glk_buffer_tick(struct glk *g)
{
	count_silence(g);
	count_replies(g);
	control_flow(g, false);
}

static bool admit(struct glk *g)
{
	struct glk_buffer *b = &g->s.buffer;
	int64_t byte_ns = sim_wire_ns(g->sim, 1);
	int size = glk_buffer_size(g);

	b->wire_ns += byte_ns;
	work(g, byte_ns);
	if (b->level + 1 > size) {
		if (!b->overrun)
			sim_violation(g->sim, "overrun", "the %d-byte buffer overflowed", size);
		b->overrun = true;
		sim_count(g->sim, "overrun_bytes", 1);
		return false;
	}
	if (b->level < size / 2.0)
		b->overrun = false;
	b->level++;
	b->received++;
	control_flow(g, true);
	return true;
}

void glk_receive(void *state, const uint8_t *data, size_t len)
{
	struct glk *g = state;

	count_silence(g);
	count_replies(g);
	for (size_t i = 0; i < len && !g->announce_reset; i++) {
		if (!admit(g))
			continue;
		if (g->s.transfer.take)
			glk_transfer_byte(g, data[i]);
		else
			glk_parse(g, &g->s.parser, data[i]);
	}
}

bool glk_i2c_begin(void *state, bool read, size_t len)
{
	struct glk *g = state;
	struct glk_buffer *b = &g->s.buffer;

	if (read) {
		if (b->asked_ms && sim_now_ms(g->sim) - b->asked_ms < I2C_REPLY_MS)
			sim_violation(g->sim, "early-read", "a read within 5 ms of its query");
		b->asked_ms = 0;
		return true;
	}
	if (!g->config.old_i2c || !len)
		return true;
	/* Counted, not timed, so that a slow host meets the refusal too. */
	count_replies(g);
	if (b->naks) {
		b->naks--;
		return false;
	}
	if (g->config.busy_naks)
		b->level = 0;
	b->naks = g->config.busy_naks;
	return true;
}
