// SPDX-License-Identifier: GPL-2.0-only
/*
 * The wire between host and module, and its clock.
 *
 * The modelled clock leaves out the time that the host spends thinking. Bytes
 * from the host start when the wire is free, but no earlier than the arrival of
 * the newest reply that the host had read when it sent them. So a host that
 * waits for each reply pays the turnaround each time, and one that sends ahead
 * does not.
 */
#include <stdlib.h>
#include <string.h>

#include "core/core.h"

#define USB_RATE		1000000
#define USB_PACKET		64
/* Replies are timed from the end of the piece in which their command ended. */
#define SLOW_PIECE		8
#define HOST_TURNAROUND_US	1000
#define TRANSFER_GAP_US		100
/* What an FTDI adapter collects before it sends without waiting for its timer. */
#define FTDI_PACKET		62
#define MAX_UNREAD		(16 << 20)

/* On I2C and SPI the host clocks every byte, so replies take no time of their own. */
static bool host_clocked(struct sim *sim)
{
	return sim->port.bus == SIM_I2C || sim->port.bus == SIM_SPI;
}

int64_t sim_wire_ns(struct sim *sim, size_t len)
{
	int64_t ns = (int64_t)len * NS_PER_S;

	if (sim->config.rate)
		return ns / sim->config.rate;
	switch (sim->port.bus) {
	case SIM_SERIAL:
		return ns * 10 / sim->port.baud;
	case SIM_I2C:
		return ns * 9 / sim->link.clock_hz;
	case SIM_SPI:
		return ns * 8 / sim->link.clock_hz;
	default:
		return ns / USB_RATE;
	}
}

static int64_t turnaround_ns(struct sim *sim)
{
	if (sim->config.turnaround_us >= 0)
		return sim->config.turnaround_us * NS_PER_US;
	return (host_clocked(sim) ? TRANSFER_GAP_US : HOST_TURNAROUND_US) * NS_PER_US;
}

static int64_t reply_delay_ns(struct sim *sim, size_t len)
{
	bool held = sim->port.bus == SIM_SERIAL && len % FTDI_PACKET;

	return MAX(turnaround_ns(sim), held ? sim->config.latency_timer_ms * NS_PER_MS : 0);
}

int64_t sim_link_ns(struct sim *sim)
{
	return sim->link.in_ns;
}

int64_t link_elapsed(struct sim *sim)
{
	return MAX(MAX(sim->link.in_ns, sim->link.host_ns), sim->link.work_ns);
}

void link_init(struct sim *sim)
{
	STAILQ_INIT(&sim->link.in);
	STAILQ_INIT(&sim->link.out);
	sim->link.clock_hz = sim->port.bus == SIM_I2C ? I2C_DEFAULT_HZ : SPI_DEFAULT_HZ;
}

static void pop(struct segments *list)
{
	struct segment *first = STAILQ_FIRST(list);

	STAILQ_REMOVE_HEAD(list, node);
	free(first);
}

size_t sim_unread(struct sim *sim)
{
	return sim->link.unread;
}

void sim_drop_unread(struct sim *sim)
{
	while (!STAILQ_EMPTY(&sim->link.out))
		pop(&sim->link.out);
	sim->link.unread = 0;
	sim->link.unanswered = 0;
	sim->link.last_out = NULL;
}

void link_clear(struct sim *sim)
{
	while (!STAILQ_EMPTY(&sim->link.in))
		pop(&sim->link.in);
	sim_drop_unread(sim);
}

static void schedule_out(struct sim *sim, struct segment *segment)
{
	struct link *link = &sim->link;
	int64_t wire_ns = sim_wire_ns(sim, segment->len);

	if (link->work_real_ns > sim->now_ns)
		segment->real_ns += link->work_real_ns - sim->now_ns;
	if (host_clocked(sim)) {
		segment->link_ns = link->work_ns;
		return;
	}
	link->busy_ns[TO_HOST] += wire_ns;
	link->out_ns = MAX(link->out_ns, link_elapsed(sim)) + wire_ns;
	segment->link_ns = link->out_ns + reply_delay_ns(sim, segment->len);
	if (sim->config.pace) {
		link->out_real_ns = MAX(link->out_real_ns, segment->real_ns) +
				    wire_ns * sim->config.pace;
		segment->real_ns = link->out_real_ns +
				   reply_delay_ns(sim, segment->len) * sim->config.pace;
	}
	/* USB has one pair of wires for both directions. */
	if (sim->port.bus == SIM_USB) {
		link->in_ns += wire_ns;
		link->in_real_ns += wire_ns * sim->config.pace;
	}
}

/* With no @data, the bytes only take time. */
void link_enqueue(struct sim *sim, enum direction direction, const uint8_t *data, size_t len,
		  int delay_ms)
{
	struct link *link = &sim->link;
	struct segment *segment;

	if (!len || (direction == TO_HOST && link->unread > MAX_UNREAD))
		return;
	segment = sim_alloc(sizeof(*segment) + len);
	segment->len = len;
	segment->real_ns = sim->now_ns + delay_ms * NS_PER_MS;
	segment->blank = !data;
	if (data)
		memcpy(segment->data, data, len);
	if (direction == TO_MODULE) {
		segment->link_ns = link->host_ns;
		STAILQ_INSERT_TAIL(&link->in, segment, node);
		return;
	}
	schedule_out(sim, segment);
	link->unread += len;
	link->last_out = segment;
	STAILQ_INSERT_TAIL(&link->out, segment, node);
}

static bool cut_off(struct sim *sim)
{
	return !sim_attached(sim) || sim->config.mute;
}

static void transmit(struct sim *sim, enum direction direction, const uint8_t *data, size_t len,
		     int delay_ms)
{
	int baud[] = { [TO_MODULE] = sim->config.host_baud, [TO_HOST] = sim->port.baud };
	uint8_t *garbled = NULL;

	if (sim->port.bus == SIM_SERIAL && uart_mismatch(baud[0], baud[1])) {
		sim_count(sim, "garbled_bytes", (int64_t)len);
		garbled = uart_garble(data, &len, baud[direction], baud[!direction]);
		data = garbled;
	}
	fault_pass(sim, direction, data, len, delay_ms);
	free(garbled);
}

void sim_send(struct sim *sim, const void *data, size_t len)
{
	if (cut_off(sim))
		return;
	sim_trace(sim, "sent", data, len);
	transmit(sim, TO_HOST, data, len, 0);
}

void sim_reply(struct sim *sim, const void *data, size_t len, size_t request_len)
{
	struct link *link = &sim->link;
	int skew = sim_take_skew(sim);

	if (cut_off(sim) || sim->faults.lose || !len)
		return;
	sim_trace(sim, "reply", data, len);
	link->last_out = NULL;
	transmit(sim, TO_HOST, data, len - (skew < 0), sim->faults.late_ms);
	if (skew > 0)
		transmit(sim, TO_HOST, &(uint8_t){ 0 }, 1, 0);
	if (!link->last_out)
		return;
	link->last_out->request_len = request_len;
	link->unanswered += request_len;
	link->peak_unanswered = MAX(link->peak_unanswered, link->unanswered);
	if (sim->port.buffer && link->unanswered > sim->port.buffer &&
	    link->unanswered - request_len <= sim->port.buffer)
		sim_violation(sim, "overrun", "%zu bytes are unanswered; the buffer holds %zu",
			      link->unanswered, sim->port.buffer);
}

static size_t piece_len(struct sim *sim, const struct segment *segment)
{
	size_t piece = sim->port.bus == SIM_USB ? USB_PACKET : SLOW_PIECE;

	return MIN(piece, segment->len - segment->done);
}

static int64_t in_due_ns(struct sim *sim, const struct segment *segment)
{
	if (!sim->config.pace)
		return segment->real_ns;
	return MAX(segment->real_ns, sim->link.in_real_ns) +
	       sim_wire_ns(sim, piece_len(sim, segment)) * sim->config.pace;
}

void link_run(struct sim *sim)
{
	struct link *link = &sim->link;

	while (sim_busy(sim) && in_due_ns(sim, STAILQ_FIRST(&link->in)) <= sim->now_ns) {
		struct segment *segment = STAILQ_FIRST(&link->in);
		size_t len = piece_len(sim, segment);
		bool blank = segment->blank;
		/* A copy, since a command may empty the queue. */
		uint8_t piece[USB_PACKET];

		memcpy(piece, segment->data + segment->done, len);
		link->in_real_ns = in_due_ns(sim, segment);
		link->in_ns = MAX(link->in_ns, segment->link_ns) + sim_wire_ns(sim, len);
		link->busy_ns[TO_MODULE] += sim_wire_ns(sim, len);
		segment->done += len;
		if (segment->done == segment->len)
			pop(&link->in);
		/* The spell may end in mid-command. */
		if (!blank && sim->config.mute)
			sim_excuse(sim);
		if (blank || cut_off(sim) || sim->restart_ns || sim->port.disabled)
			continue;
		sim->model->receive(sim->state, piece, len);
		fault_settle(sim);
	}
}

void sim_write(struct sim *sim, const uint8_t *data, size_t len)
{
	if (!sim_attached(sim))
		return;
	sim_count(sim, "bytes_in", (int64_t)len);
	sim->link.active_real_ns = sim->now_ns;
	transmit(sim, TO_MODULE, data, len, 0);
	link_run(sim);
}

bool sim_busy(struct sim *sim)
{
	return !STAILQ_EMPTY(&sim->link.in);
}

/* Begins an I2C or SPI transfer, in which @blank_bytes carry nothing to the module. */
void link_transfer(struct sim *sim, int clock_hz, size_t blank_bytes)
{
	sim_count(sim, "transfers", 1);
	if (clock_hz)
		sim->link.clock_hz = clock_hz;
	sim->link.in_ns += turnaround_ns(sim);
	link_enqueue(sim, TO_MODULE, NULL, blank_bytes, 0);
	link_run(sim);
}

static int64_t out_due_ns(struct sim *sim, const struct segment *segment)
{
	int64_t quiet_ns = sim->link.active_real_ns + sim->config.settle_ms * NS_PER_MS;

	/* What had arrived by the host's present time is not held back. */
	if (!sim->config.settle_ms || segment->link_ns <= sim->link.host_ns)
		return segment->real_ns;
	return MAX(segment->real_ns, quiet_ns);
}

bool sim_readable(struct sim *sim)
{
	const struct segment *first = STAILQ_FIRST(&sim->link.out);

	return first && !sim->config.mute && out_due_ns(sim, first) <= sim->now_ns;
}

size_t sim_read(struct sim *sim, uint8_t *data, size_t size)
{
	struct link *link = &sim->link;
	size_t total = 0;

	while (total < size && sim_readable(sim)) {
		struct segment *segment = STAILQ_FIRST(&link->out);
		size_t len = MIN(size - total, segment->len - segment->done);

		memcpy(data + total, segment->data + segment->done, len);
		total += len;
		segment->done += len;
		link->unread -= len;
		link->host_ns = MAX(link->host_ns, segment->link_ns);
		link->active_real_ns = sim->now_ns;
		if (segment->done == segment->len) {
			link->unanswered -= segment->request_len;
			pop(&link->out);
		}
	}
	if (total) {
		sim_count(sim, "bytes_out", (int64_t)total);
		link->filler = 0;
	}
	return total;
}

/* A module that is at work leaves the filler of SPI reads in its buffer. */
void link_count_filler(struct sim *sim, size_t len)
{
	const struct segment *held = STAILQ_FIRST(&sim->link.out);
	size_t before;

	if (!held || !held->request_len || sim_readable(sim) || sim->config.mute)
		return;
	before = sim->link.unanswered - held->request_len + sim->link.filler;
	sim->link.filler += len;
	if (before <= sim->port.buffer && before + len > sim->port.buffer)
		sim_violation(sim, "overrun", "filler overflows the busy module's %zu-byte buffer",
			      sim->port.buffer);
}

int64_t link_next_wake(struct sim *sim)
{
	const struct segment *in = STAILQ_FIRST(&sim->link.in);
	const struct segment *out = STAILQ_FIRST(&sim->link.out);
	int64_t in_ns = in ? in_due_ns(sim, in) : INT64_MAX;
	int64_t out_ns = out ? out_due_ns(sim, out) : INT64_MAX;

	/* Output that is already due waits for the host, not for a time. */
	return out_ns > sim->now_ns ? MIN(in_ns, out_ns) : in_ns;
}

void link_zero(struct sim *sim)
{
	sim->link.zero_ns = link_elapsed(sim);
	sim->link.busy_ns[TO_MODULE] = 0;
	sim->link.busy_ns[TO_HOST] = 0;
	sim->link.peak_unanswered = 0;
	sim->link.peak_work_ns = 0;
}

void link_status(struct sim *sim, struct json *j)
{
	int64_t in_us = sim->link.busy_ns[TO_MODULE] / NS_PER_US;
	int64_t out_us = sim->link.busy_ns[TO_HOST] / NS_PER_US;

	json_object(j, "link");
	json_int(j, "elapsed_us", (link_elapsed(sim) - sim->link.zero_ns) / NS_PER_US);
	json_int(j, "busy_us", sim->port.bus == SIM_SERIAL ? MAX(in_us, out_us) : in_us + out_us);
	json_int(j, "unread", (int64_t)sim->link.unread);
	json_int(j, "peak_unanswered", (int64_t)sim->link.peak_unanswered);
	json_int(j, "peak_work_us", sim->link.peak_work_ns / NS_PER_US);
	json_object_end(j);
}
