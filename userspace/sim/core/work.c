// SPDX-License-Identifier: GPL-2.0-only
/*
 * The time that a module takes over its work.
 *
 * A command has its effect at once. The module is then busy, and whatever it sends
 * waits until it has worked through that command and all before it. Times come from
 * lists such as "any:2,39/0:300": the "times" setting, then the model's slow profile.
 */
#include <stdlib.h>
#include <string.h>

#include "core/core.h"

#define MAX_MS 600000

/* Read one "NAME:MS" and step over it. */
static bool next_entry(const char **list, size_t *name_len, double *ms)
{
	const char *number;
	char *end;

	*name_len = strcspn(*list, ":,");
	if (!*name_len || (*list)[*name_len] != ':')
		return false;
	number = *list + *name_len + 1;
	*ms = strtod(number, &end);
	if (end == number || (*end && *end != ',') || !(*ms >= 0 && *ms <= MAX_MS))
		return false;
	*list = end + (*end == ',');
	return true;
}

bool work_times_are_valid(const char *list)
{
	size_t len;
	double ms;

	while (*list)
		if (!next_entry(&list, &len, &ms))
			return false;
	return true;
}

static bool find_in(const char *list, const char *name, size_t name_len, double *ms)
{
	const char *entry = list;
	size_t len;

	for (; next_entry(&list, &len, ms); entry = list)
		if (len == name_len && !strncmp(entry, name, len))
			return true;
	return false;
}

static bool find(struct sim *sim, const char *name, size_t len, double *ms)
{
	return find_in(sim->config.times, name, len, ms) ||
	       (sim->config.profile == PROFILE_SLOW && find_in(sim->model->slow, name, len, ms));
}

void sim_stall(struct sim *sim, double ms)
{
	struct link *link = &sim->link;
	int64_t ns = (int64_t)(ms * NS_PER_MS);

	if (!ns)
		return;
	link->work_ns = MAX(link->work_ns, link->in_ns) + ns;
	link->work_real_ns = MAX(link->work_real_ns, sim->now_ns) + ns;
	link->peak_work_ns = MAX(link->peak_work_ns, link->work_real_ns - sim->now_ns);
	sim_count(sim, "work_us", ns / NS_PER_US);
}

void sim_work(struct sim *sim, const char *job, double units)
{
	double ms;

	if (find(sim, job, strlen(job), &ms))
		sim_stall(sim, ms * units);
}

/* "39/0" takes its own time, or else that of "39", or else that of "any". */
void work_command(struct sim *sim, const char *name)
{
	double ms;

	if (find(sim, name, strlen(name), &ms) || find(sim, name, strcspn(name, "/"), &ms) ||
	    find(sim, "any", strlen("any"), &ms))
		sim_stall(sim, ms);
}

bool work_refuses_input(struct sim *sim)
{
	if (sim->now_ns >= sim->link.work_real_ns)
		return false;
	if (sim->config.when_busy == BUSY_AS_PROFILE)
		return sim->config.profile == PROFILE_SLOW && sim->model->refuses_when_busy;
	return sim->config.when_busy == BUSY_REFUSE;
}

bool sim_misses(struct sim *sim, size_t len)
{
	if (sim->port.bus == SIM_I2C || !work_refuses_input(sim))
		return false;
	sim_count(sim, "missed_bytes", (int64_t)len);
	sim_excuse(sim);
	return true;
}
