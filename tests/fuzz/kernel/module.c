// SPDX-License-Identifier: GPL-2.0-only
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "../../../userspace/sim/core/core.h"
#include "module.h"

static struct sim *module;
void (*module_watcher)(const char *name, const uint8_t *data, size_t len);

void sim_trace(struct sim *sim, const char *label, const uint8_t *data, size_t len)
{
	if (module_watcher)
		module_watcher(label, data, len);
}

void module_create(const char *model, const char *bus, const char *settings)
{
	char *words = strdup(settings), *rest;
	struct sim_request request = {};

	module = sim_create(model, sim_choice("serial|usb|spi|i2c", bus));
	require(module && words);
	for (char *word = strtok_r(words, " ", &rest); word; word = strtok_r(NULL, " ", &rest))
		require(sim_set(module, word, &request));
	free(words);
	require(sim_start(module));
}

void module_destroy(void)
{
	sim_destroy(module);
	module_watcher = NULL;
}

void module_set_time(unsigned long us)
{
	sim_run(module, (int64_t)us * NS_PER_US);
	sim_tick(module);
}

unsigned long module_next_us(void)
{
	return module->config.pace ? howmany(sim_next_wake(module), NS_PER_US) : ULONG_MAX;
}

bool module_is_receiving(void)
{
	return module->config.pace && sim_busy(module);
}

static bool transfer(bool read, uint8_t *data, size_t len)
{
	if (i2c_transfer(module, module->port.i2c_address, 0, read, data, len) != TRANSFER_DONE)
		return false;
	i2c_stop(module);
	return true;
}

bool module_write(const uint8_t *data, size_t len)
{
	if (module->port.bus == SIM_I2C)
		return transfer(false, (uint8_t *)data, len);
	sim_write(module, data, len);
	return true;
}

bool module_read(uint8_t *data, size_t *len)
{
	if (module->port.bus == SIM_I2C)
		return transfer(true, data, *len);
	*len = sim_read(module, data, *len);
	return true;
}

void module_exchange(const uint8_t *to_module, uint8_t *to_host, size_t len)
{
	spi_transfer(module, 0, 0, to_module, to_host, len);
}

const uint8_t *module_glass(size_t *pitch)
{
	struct sim_glass glass;

	sim_get_glass(module, &glass);
	*pitch = (size_t)glass.width * glass.format;
	return glass.pixels;
}

void module_control(const char *command, FILE *out)
{
	char *line = strdup(command);

	require(line && sim_control(module, line, out));
	free(line);
}

int64_t module_counter(const char *name)
{
	for (size_t i = 0; i < module->counters.count; i++)
		if (!strcmp(module->counters.all[i].name, name))
			return module->counters.all[i].count;
	return 0;
}

size_t module_violations(void)
{
	if (sim_violations(module))
		module_control("violations", stderr);
	return sim_violations(module);
}
