// SPDX-License-Identifier: GPL-2.0-only
/* What tests look at afterwards: violations, counters, commands and marks. */
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "core/core.h"

/* Longer than any stream timeout, by when the module has found its place again. */
#define EXCUSE_MS	6000
#define TRACE_BYTES	40

static struct tally *find(struct tallies *tallies, const char *name)
{
	struct tally *tally;

	for (size_t i = 0; i < tallies->count; i++)
		if (!strncmp(tallies->all[i].name, name, NAME_SIZE - 1))
			return &tallies->all[i];
	tallies->all = sim_grow(tallies->all, tallies->count + 1, sizeof(*tally));
	tally = &tallies->all[tallies->count++];
	*tally = (struct tally){};
	snprintf(tally->name, sizeof(tally->name), "%s", name);
	return tally;
}

void sim_count(struct sim *sim, const char *counter, int64_t amount)
{
	find(&sim->counters, counter)->count += amount;
}

void record_init(struct sim *sim)
{
	static const char *const always[] = {
		"bytes_in", "bytes_out", "commands", "junk_bytes", "nv_writes", "restarts",
		"flushes", "stream_timeouts", "unplugs", "faults", "excused", "garbled_bytes",
	};

	for (size_t i = 0; i < ARRAY_SIZE(always); i++)
		sim_count(sim, always[i], 0);
}

void sim_trace(struct sim *sim, const char *label, const uint8_t *data, size_t len)
{
	char hex[3 * TRACE_BYTES + 1] = "";

	if (!sim->config.trace)
		return;
	for (size_t i = 0; i < MIN(len, TRACE_BYTES); i++)
		snprintf(hex + 3 * i, 4, " %02x", data[i]);
	fprintf(stderr, "%" PRId64 " %s%s%s\n", sim_now_ms(sim), label, hex,
		len > TRACE_BYTES ? " ..." : "");
}

void sim_excuse(struct sim *sim)
{
	sim->excused_until_ms = sim_deadline_ms(sim, EXCUSE_MS);
}

void sim_violation(struct sim *sim, const char *kind, const char *format, ...)
{
	struct violation violation = { .kind = kind };
	va_list args;

	va_start(args, format);
	vsnprintf(violation.text, sizeof(violation.text), format, args);
	va_end(args);
	sim_trace(sim, violation.text, NULL, 0);
	if (sim_now_ms(sim) < sim->excused_until_ms)
		sim_count(sim, "excused", 1);
	else if (sim->violation_count < MAX_VIOLATIONS)
		sim->violations[sim->violation_count++] = violation;
}

size_t sim_violations(struct sim *sim)
{
	return sim->violation_count;
}

static void lap(struct tally *tally, int64_t now_ns)
{
	tally->last_ns = MAX(now_ns - tally->since_ns, 0);
	tally->max_ns = MAX(tally->max_ns, tally->last_ns);
}

static void stop_mark(struct tally *mark, int64_t now_ns)
{
	lap(mark, now_ns);
	mark->count++;
	mark->running = false;
}

void record_glass(struct sim *sim)
{
	for (size_t i = 0; i < sim->marks.count; i++) {
		struct tally *mark = &sim->marks.all[i];

		if (mark->running && mark->picture.width && glass_shows(sim, &mark->picture))
			stop_mark(mark, MAX(sim_link_ns(sim), sim->link.work_ns));
	}
}

bool sim_command(struct sim *sim, const char *name)
{
	int64_t now_ns = sim_link_ns(sim);
	struct tally *tally;

	if (!sim_attached(sim) || sim->restart_ns || !fault_command(sim, name))
		return false;
	sim_count(sim, "commands", 1);
	work_command(sim, name);
	tally = find(&sim->commands, name);
	if (tally->count++)
		lap(tally, now_ns);
	tally->since_ns = now_ns;
	for (size_t i = 0; i < sim->marks.count; i++)
		if (sim->marks.all[i].running && !strcmp(sim->marks.all[i].until, name))
			stop_mark(&sim->marks.all[i], now_ns);
	return true;
}

static void list_violations(struct sim *sim, struct json *j)
{
	json_array(j, "violations");
	for (size_t i = 0; i < sim->violation_count; i++) {
		json_object(j, NULL);
		json_string(j, "kind", sim->violations[i].kind);
		json_string(j, "text", sim->violations[i].text);
		json_object_end(j);
	}
	json_array_end(j);
}

static void list_counts(struct json *j, const char *key, const struct tallies *tallies)
{
	json_object(j, key);
	for (size_t i = 0; i < tallies->count; i++)
		json_int(j, tallies->all[i].name, tallies->all[i].count);
	json_object_end(j);
}

static void list_times(struct json *j, const char *key, const struct tallies *tallies)
{
	json_object(j, key);
	for (size_t i = 0; i < tallies->count; i++) {
		const struct tally *tally = &tallies->all[i];

		json_object(j, tally->name);
		json_int(j, "count", tally->count);
		json_int(j, "last_us", tally->last_ns / NS_PER_US);
		json_int(j, "max_us", tally->max_ns / NS_PER_US);
		json_object_end(j);
	}
	json_object_end(j);
}

void record_status(struct sim *sim, struct json *j)
{
	list_violations(sim, j);
	list_counts(j, "counters", &sim->counters);
	list_counts(j, "commands", &sim->commands);
	list_times(j, "gaps", &sim->commands);
	list_times(j, "marks", &sim->marks);
}

static void do_violations(void *owner, struct sim_request *req)
{
	list_violations(owner, req->reply);
}

static void do_clear(void *owner, struct sim_request *req)
{
	struct sim *sim = owner;
	bool counters = sim_arg_choice(req, 0, "violations|counters");

	if (req->failed)
		return;
	if (!counters) {
		sim->violation_count = 0;
		sim->excused_until_ms = 0;
		return;
	}
	for (size_t i = 0; i < sim->counters.count; i++)
		sim->counters.all[i].count = 0;
	sim->commands.count = 0;
	sim->marks.count = 0;
	link_zero(sim);
}

static struct tally *start_mark(struct sim *sim, const char *name, int64_t now_ns)
{
	struct tally *mark = find(&sim->marks, name);

	mark->running = true;
	mark->since_ns = now_ns;
	mark->until[0] = '\0';
	mark->picture.width = 0;
	return mark;
}

/* While replies are held back, the host is behind the module. */
static int64_t host_now_ns(struct sim *sim)
{
	return sim->config.settle_ms ? sim->link.host_ns : link_elapsed(sim);
}

static void do_watch(void *owner, struct sim_request *req)
{
	const struct glass_part picture = {
		sim_arg_int(req, 1, 0, INT16_MAX), sim_arg_int(req, 2, 0, INT16_MAX),
		sim_arg_int(req, 3, 1, INT16_MAX), sim_arg_int(req, 4, 1, INT16_MAX),
		strtoul(req->argv[5], NULL, 10),
	};

	if (!req->failed)
		start_mark(owner, req->argv[0], host_now_ns(owner))->picture = picture;
}

static void do_mark(void *owner, struct sim_request *req)
{
	struct sim *sim = owner;
	bool stop = sim_arg_choice(req, 0, "start|stop");
	int64_t now_ns = host_now_ns(sim);
	struct tally *mark;

	if (req->failed)
		return;
	mark = find(&sim->marks, req->argv[1]);
	if (!stop) {
		start_mark(sim, mark->name, now_ns);
		snprintf(mark->until, sizeof(mark->until), "%s", req->argc > 2 ? req->argv[2] : "");
	} else if (mark->running) {
		stop_mark(mark, now_ns);
	} else {
		sim_fail(req, "mark %s is not running", mark->name);
	}
}

const struct sim_control record_controls[] = {
	{ "violations", "", 0, 0, do_violations },
	{ "clear", "violations|counters", 1, 1, do_clear },
	{ "mark", "start NAME [COMMAND] | stop NAME", 2, 3, do_mark },
	{ "watch", "NAME X Y WIDTH HEIGHT CRC", 6, 6, do_watch },
	{}
};
