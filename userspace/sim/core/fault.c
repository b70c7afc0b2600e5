// SPDX-License-Identifier: GPL-2.0-only
/* Faults that any model can have: on bytes, on transfers and on commands. */
#include <limits.h>
#include <string.h>

#include "core/core.h"

/* In the order of enum fault_kind. */
#define KINDS "drop|flip|double|delay|nak|nak-data|" \
	      "lose|late|short|long|ignore|restart|unplug|unplug-before"

#define DEFAULT_DELAY_MS	1000
#define FLOOD_BYTES_A_TICK	2048

/* SplitMix64, so that a seed means the same everywhere. */
static uint32_t random32(struct faults *faults)
{
	uint64_t z = faults->random += 0x9e3779b97f4a7c15ULL;

	z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9ULL;
	z = (z ^ z >> 27) * 0x94d049bb133111ebULL;
	return (z ^ z >> 31) >> 32;
}

/*
 * Offers an event to the armed faults of kinds @first to @last. Returns a copy
 * of the one that fires, if any.
 */
static bool offer(struct sim *sim, enum fault_kind first, enum fault_kind last,
		  enum direction direction, const char *command, struct fault *fired)
{
	struct faults *faults = &sim->faults;
	bool found = false;

	for (int i = 0; i < faults->count; i++) {
		struct fault *fault = &faults->armed[i];

		if (fault->kind < first || fault->kind > last || fault->direction != direction ||
		    (*fault->command && strcmp(fault->command, command) != 0))
			continue;
		if (fault->skip) {
			fault->skip--;
			continue;
		}
		if (found || random32(faults) >= fault->rate * 0x1p32)
			continue;
		found = true;
		*fired = *fault;
		sim_count(sim, "faults", 1);
		if (fault->count && !--fault->count) {
			memmove(fault, fault + 1, (--faults->count - i) * sizeof(*fault));
			i--;
		}
	}
	return found;
}

bool fault_fires(struct sim *sim, enum fault_kind kind)
{
	struct fault fired;

	return offer(sim, kind, kind, TO_MODULE, "", &fired);
}

/* Puts bytes on the wire, damaged as the armed faults say. */
void fault_pass(struct sim *sim, enum direction direction, const uint8_t *data, size_t len,
		int delay_ms)
{
	size_t start = 0;

	for (size_t i = 0; i < len && sim->faults.count; i++) {
		struct fault fired;

		if (!offer(sim, FAULT_DROP, FAULT_DELAY, direction, "", &fired))
			continue;
		if (direction == TO_MODULE || fired.kind == FAULT_DELAY)
			sim_excuse(sim);
		link_enqueue(sim, direction, data + start, i - start + (fired.kind == FAULT_DOUBLE),
			     delay_ms);
		start = i + (fired.kind == FAULT_DROP || fired.kind == FAULT_FLIP);
		if (fired.kind == FAULT_DELAY) {
			delay_ms += fired.ms;
		} else if (fired.kind == FAULT_FLIP) {
			uint8_t flipped = data[i] ^ BIT(random32(&sim->faults) % 8);

			link_enqueue(sim, direction, &flipped, 1, delay_ms);
		}
	}
	link_enqueue(sim, direction, data + start, len - start, delay_ms);
}

/* Decides the fate of a command that is about to run; false if it must not. */
bool fault_command(struct sim *sim, const char *name)
{
	struct faults *faults = &sim->faults;
	struct fault fired;

	if (faults->unplug || faults->restart)
		return false;
	faults->lose = false;
	faults->late_ms = 0;
	faults->skew = 0;
	if (!offer(sim, FAULT_LOSE, FAULT_UNPLUG_BEFORE, TO_MODULE, name, &fired))
		return true;
	switch (fired.kind) {
	case FAULT_LATE:
		/* A host that has given up on the reply is right to send more. */
		sim_excuse(sim);
		faults->late_ms = fired.ms;
		return true;
	case FAULT_SHORT:
	case FAULT_LONG:
		faults->skew = fired.kind == FAULT_LONG ? 1 : -1;
		return true;
	case FAULT_IGNORE:
		/* A stream that follows will be read as commands. */
		sim_excuse(sim);
		return false;
	default:
		faults->lose = true;
		faults->restart = fired.kind == FAULT_RESTART;
		faults->unplug = fired.kind == FAULT_UNPLUG || fired.kind == FAULT_UNPLUG_BEFORE;
		return fired.kind != FAULT_UNPLUG_BEFORE;
	}
}

/* Carries out what could not be done while the model was in the middle of a command. */
void fault_settle(struct sim *sim)
{
	if (sim->faults.unplug) {
		sim_plug(sim, false);
		if (sim->port.bus != SIM_USB || sim->config.self_powered)
			sim_excuse(sim);
	}
	if (sim->faults.restart)
		sim_reboot(sim, true);
	sim->faults.unplug = false;
	sim->faults.restart = false;
}

int sim_take_skew(struct sim *sim)
{
	int skew = sim->faults.skew;

	sim->faults.skew = 0;
	return skew;
}

void sim_delay_reply(struct sim *sim, int ms)
{
	sim->faults.late_ms += ms;
}

void sim_flood(struct sim *sim, const void *data, size_t len)
{
	sim->faults.flood_len = MIN(len, sizeof(sim->faults.flood));
	memcpy(sim->faults.flood, data, sim->faults.flood_len);
}

void fault_tick(struct sim *sim)
{
	size_t len = sim->faults.flood_len;

	fault_settle(sim);
	for (size_t total = sim_unread(sim); len && total < FLOOD_BYTES_A_TICK; total += len)
		sim_send(sim, sim->faults.flood, len);
}

static void parse_options(struct sim_request *req, int first, struct fault *fault)
{
	enum { NTH, COUNT, RATE, MS };
	bool counted = false;

	for (int i = first; i < req->argc && !req->failed; i++) {
		char *value = strchr(req->argv[i], '=');
		int option;

		if (!value) {
			sim_fail(req, "'%s' is not NAME=VALUE", req->argv[i]);
			return;
		}
		*value = 0;
		option = sim_arg_choice(req, i, "nth|count|rate|ms");
		req->argv[i] = value + 1;
		if (option == NTH) {
			fault->skip = sim_arg_int(req, i, 1, INT_MAX) - 1;
		} else if (option == COUNT) {
			fault->count = sim_arg_int(req, i, 0, INT_MAX);
			counted = true;
		} else if (option == RATE) {
			fault->rate = sim_arg_real(req, i, 0, 1);
			fault->count = counted ? fault->count : 0;
		} else {
			fault->ms = sim_arg_int(req, i, 1, 60000);
		}
	}
}

static void do_fault(void *owner, struct sim_request *req)
{
	struct sim *sim = owner;
	struct fault fault = { .count = 1, .rate = 1, .ms = DEFAULT_DELAY_MS };
	int first_option = 2;

	if (!strcmp(req->argv[0], "clear")) {
		sim->faults.count = 0;
		sim->faults.flood_len = 0;
		return;
	}
	fault.kind = sim_arg_choice(req, 0, KINDS);
	if (fault.kind <= FAULT_DELAY)
		fault.direction = sim_arg_choice(req, 1, "in|out");
	else if (fault.kind <= FAULT_NAK_DATA)
		first_option = 1;
	else if (req->argc < 2 || strchr(req->argv[1], '='))
		sim_fail(req, "name a command, such as 39/3, or say any");
	else if (strcmp(req->argv[1], "any") != 0)
		snprintf(fault.command, sizeof(fault.command), "%s", req->argv[1]);
	parse_options(req, first_option, &fault);
	if (sim->faults.count == MAX_FAULTS)
		sim_fail(req, "%d faults are armed already; use fault clear", MAX_FAULTS);
	if (!req->failed)
		sim->faults.armed[sim->faults.count++] = fault;
}

static void do_inject(void *owner, struct sim_request *req)
{
	struct sim *sim = owner;
	uint8_t data[4096];
	enum direction direction = sim_arg_choice(req, 0, "in|out");
	size_t len = sim_arg_hex(req, 1, data, sizeof(data));
	int count = req->argc > 2 ? sim_arg_int(req, 2, 1, 100000) : 1;

	if (req->failed)
		return;
	if (direction == TO_MODULE)
		sim_excuse(sim);
	while (count--) {
		link_enqueue(sim, direction, data, len, 0);
		link_run(sim);
	}
}

static void do_flood(void *owner, struct sim_request *req)
{
	struct sim *sim = owner;
	uint8_t data[sizeof(sim->faults.flood)];
	size_t len = sim_arg_hex(req, 0, data, sizeof(data));

	if (!req->failed)
		sim_flood(sim, data, len);
}

const struct sim_control fault_controls[] = {
	{ "fault", "clear | KIND [in|out|COMMAND|any] [nth=N] [count=N] [rate=P] [ms=N]", 1, 6,
	  do_fault },
	{ "inject", "in|out HEX [TIMES]", 2, 3, do_inject },
	{ "flood", "HEX", 1, 1, do_flood },
	{}
};
