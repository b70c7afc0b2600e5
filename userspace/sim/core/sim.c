// SPDX-License-Identifier: GPL-2.0-only
/* The life of a simulated module: creation, power, the cable and time. */
#include <assert.h>
#include <err.h>
#include <errno.h>
#include <ftw.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "core/core.h"

#define TICK_NS		(20 * NS_PER_MS)
#define RESTART_NS	(100 * NS_PER_MS)
#define REENUMERATE_NS	(200 * NS_PER_MS)

const char *const sim_bus_names[SIM_BUSES] = { "serial", "usb", "spi", "i2c" };
struct sim_model *sim_models;

void *sim_alloc(size_t size)
{
	void *memory = calloc(1, MAX(size, 1));

	if (!memory)
		err(1, "cannot allocate %zu bytes", size);
	return memory;
}

void *sim_grow(void *array, size_t count, size_t size)
{
	array = reallocarray(array, MAX(count, 1), size);
	if (!array)
		err(1, "cannot allocate %zu times %zu bytes", count, size);
	return array;
}

void sim_register(struct sim_model *model)
{
	model->next = sim_models;
	sim_models = model;
}

void sim_add_table(struct table *tables, const void *entries, void *owner)
{
	int i = 0;

	while (tables[i].entries)
		i++;
	assert(i < MAX_TABLES - 1);
	tables[i] = (struct table){ entries, owner };
}

struct sim *sim_create(const char *name, enum sim_bus bus)
{
	const struct sim_model *model = sim_models;
	struct sim_request req = {};
	struct sim *sim;

	while (model && strcmp(model->name, name) != 0)
		model = model->next;
	if (!model || !(model->buses & BIT(bus)))
		return NULL;

	sim = sim_alloc(sizeof(*sim));
	sim->model = model;
	sim->state = sim_alloc(model->size);
	sim->port.bus = bus;
	link_init(sim);
	record_init(sim);
	settings_init(sim);
	sim_add_controls(sim, core_controls, sim);
	sim_add_controls(sim, glass_controls, sim);
	sim_add_controls(sim, record_controls, sim);
	sim_add_controls(sim, fault_controls, sim);
	model->create(sim->state, sim);
	for (const char *const *line = model->defaults; line && *line; line++)
		if (!sim_set(sim, *line, &req))
			errx(1, "%s has a bad default: %s", name, req.error);
	return sim;
}

const char *sim_serial_number(struct sim *sim)
{
	return sim->config.serial;
}

const char *sim_storage(struct sim *sim)
{
	char *path = sim->config.storage;

	if (!*path) {
		const char *parent = getenv("TMPDIR");

		snprintf(path, SIM_TEXT_SIZE, "%s/smartlcd-sim-XXXXXX", parent ? parent : "/tmp");
		if (!mkdtemp(path))
			err(1, "cannot create %s", path);
		sim->own_storage = true;
	} else if (mkdir(path, 0777) && errno != EEXIST) {
		err(1, "cannot create %s", path);
	}
	return path;
}

static void power_on(struct sim *sim)
{
	sim->restart_ns = 0;
	sim->link.work_real_ns = 0;
	link_clear(sim);
	sim->port.baud = sim->config.baud;
	sim->port.i2c_address = sim->config.i2c_address;
	sim->port.disabled = false;
	sim->model->power_on(sim->state);
	sim_glass_changed(sim);
}

bool sim_start(struct sim *sim)
{
	if (sim->model->start && !sim->model->start(sim->state))
		return false;
	sim->faults.random = sim->config.seed;
	sim->started = true;
	power_on(sim);
	return true;
}

static int remove_entry(const char *path, const struct stat *info, int type, struct FTW *walk)
{
	(void)info, (void)type, (void)walk;
	return remove(path);
}

void sim_destroy(struct sim *sim)
{
	if (sim->model->destroy)
		sim->model->destroy(sim->state);
	if (sim->own_storage)
		nftw(sim->config.storage, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
	link_clear(sim);
	free(sim->counters.all);
	free(sim->commands.all);
	free(sim->marks.all);
	free(sim->pictures);
	free(sim->state);
	free(sim);
}

struct sim_port *sim_port(struct sim *sim)
{
	return &sim->port;
}

bool sim_attached(struct sim *sim)
{
	return sim->config.plugged && !sim->attach_ns;
}

void sim_plug(struct sim *sim, bool plugged)
{
	if (plugged == sim->config.plugged)
		return;
	sim->config.plugged = plugged;
	link_clear(sim);
	if (!plugged) {
		sim->detaches++;
		sim_count(sim, "unplugs", 1);
	} else if (sim->port.bus == SIM_USB && !sim->config.self_powered) {
		/* Not at the unplugging, so that tests can see how things were left. */
		power_on(sim);
	}
}

void sim_reboot(struct sim *sim, bool reenumerate)
{
	sim_count(sim, "restarts", 1);
	if (reenumerate && sim->port.bus == SIM_USB) {
		sim->detaches++;
		sim->attach_ns = sim->now_ns + REENUMERATE_NS;
	} else {
		sim_excuse(sim);
	}
	power_on(sim);
}

void sim_restart(struct sim *sim)
{
	sim->restart_ns = sim->now_ns + RESTART_NS;
}

int64_t sim_now_ms(struct sim *sim)
{
	return sim->now_ns / NS_PER_MS + sim->advanced_ms + 1;
}

int64_t sim_deadline_ms(struct sim *sim, int ms)
{
	return sim_now_ms(sim) + (int64_t)ms * MAX(sim->config.pace, 1) * sim->config.patience;
}

void sim_run(struct sim *sim, int64_t now_ns)
{
	sim->now_ns = now_ns;
	link_run(sim);
}

void sim_tick(struct sim *sim)
{
	if (sim->now_ns < sim->next_tick_ns)
		return;
	sim->next_tick_ns = sim->now_ns + TICK_NS;
	if (sim->attach_ns && sim->now_ns >= sim->attach_ns)
		sim->attach_ns = 0;
	if (sim->restart_ns && sim->now_ns >= sim->restart_ns)
		sim_reboot(sim, true);
	fault_tick(sim);
	if (sim->model->tick)
		sim->model->tick(sim->state);
}

int64_t sim_next_wake(struct sim *sim)
{
	int64_t link_ns = link_next_wake(sim);

	return MIN(sim->next_tick_ns, link_ns);
}
