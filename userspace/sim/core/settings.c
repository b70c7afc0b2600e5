// SPDX-License-Identifier: GPL-2.0-only
/* Named settings, the framework's and the model's. */
#include <assert.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "core/core.h"

static const struct sim_setting core_settings[] = {
	SIM_FLAG(struct config, plugged, "1", "the cable is in"),
	SIM_FLAG(struct config, self_powered, "0", "keep the state while USB is unplugged"),
	SIM_FLAG(struct config, mute, "0", "hear nothing and say nothing"),
	SIM_FLAG(struct config, trace, "0", "print the traffic on standard error"),
	SIM_INT(struct config, seed, "1", 0, INT_MAX, "for faults that have a rate"),
	SIM_INT(struct config, patience, "1", 1, 1000, "multiplies real-time stream timeouts"),
	SIM_TEXT(struct config, serial, "", "the module's serial number"),
	SIM_TEXT(struct config, storage, "", "directory for its files; default: a temporary one"),
	SIM_INT(struct config, baud, "115200", 300, MAX_BAUD, "the module's rate at power-up"),
	SIM_INT(struct config, host_baud, "0", 0, MAX_BAUD, "the host's rate; 0 always matches"),
	SIM_INT(struct config, i2c_address, "0", 0, 127, "the address at power-up"),
	SIM_INT(struct config, idle_byte, "0xff", 0, 255, "read on I2C or SPI with nothing to say"),
	SIM_CHOICE(struct config, irq, "normal", "normal|stuck|dead", "the data-ready line"),
	SIM_INT(struct config, rate, "0", 0, INT_MAX, "bytes a second; 0 follows the bus"),
	SIM_INT(struct config, turnaround_us, "-1", -1, 1000000, "reply latency; -1 by the bus"),
	SIM_INT(struct config, latency_timer_ms, "0", 0, 255, "that of an FTDI adapter; 0 for none"),
	SIM_INT(struct config, pace, "0", 0, 1000, "1 runs the link in real time, N slower"),
	SIM_INT(struct config, settle_ms, "0", 0, 1000, "hold each reply until the host is quiet"),
	SIM_CHOICE(struct config, profile, "instant", "instant|slow", "how long its work takes"),
	SIM_TEXT(struct config, times, "", "NAME:MS,... for commands and jobs, over the profile"),
	SIM_CHOICE(struct config, when_busy, "profile", "profile|buffer|refuse",
		   "keep the host's bytes, or miss them (on I2C, give no acknowledge)"),
	SIM_INT(struct config, usb_vid, "0", 0, 0xffff, "USB vendor ID"),
	SIM_INT(struct config, usb_pid, "0", 0, 0xffff, "USB product ID"),
	SIM_TEXT(struct config, usb_product, "", "USB product string"),
	SIM_CHOICE(struct config, usb_layout, "normal",
		   "normal|shuffled|no-union|bad-union|no-data|no-in|no-out|"
		   "interrupt|zero-packet|vendor",
		   "USB descriptors; the first two are valid"),
	SIM_FLAG(struct config, usb_line_coding, "1", "0 stalls the CDC requests"),
	SIM_FLAG(struct config, usb_reset_restarts, "0", "a USB reset loses the module's state"),
	{}
};

bool parse_int(const char *word, int min, int max, int *value)
{
	char *end;
	long number;

	errno = 0;
	number = strtol(word, &end, strncmp(word, "0x", 2) ? 10 : 16);
	if (errno || end == word || *end || number < min || number > max)
		return false;
	*value = (int)number;
	return true;
}

int sim_choice(const char *choices, const char *word)
{
	for (int index = 0; *choices; index++) {
		size_t len = strcspn(choices, "|");

		if (strlen(word) == len && !strncmp(choices, word, len))
			return index;
		choices += len + (choices[len] == '|');
	}
	return -1;
}

static bool store(const struct sim_setting *setting, void *owner, const char *value)
{
	void *field = (char *)owner + setting->offset;
	int index;

	if (setting->text) {
		if (strlen(value) >= SIM_TEXT_SIZE)
			return false;
		memcpy(field, value, strlen(value) + 1);
		return true;
	}
	if (!setting->choices)
		return parse_int(value, setting->min, setting->max, field);
	index = sim_choice(setting->choices, value);
	if (index >= 0)
		*(int *)field = index;
	return index >= 0;
}

void sim_add_settings(struct sim *sim, const struct sim_setting *table, void *owner)
{
	sim_add_table(sim->settings, table, owner);
	for (; table->name; table++)
		if (!store(table, owner, table->initial))
			assert(!"a setting's initial value is out of range");
}

void settings_init(struct sim *sim)
{
	sim_add_settings(sim, core_settings, &sim->config);
}

static void changed(struct sim *sim, const char *name, bool was_plugged)
{
	bool plugged = sim->config.plugged;

	sim->config.plugged = was_plugged;
	sim_plug(sim, plugged);
	if (!strcmp(name, "baud"))
		sim->port.baud = sim->config.baud;
	else if (!strcmp(name, "i2c_address"))
		sim->port.i2c_address = sim->config.i2c_address;
	else if (!strcmp(name, "seed"))
		sim->faults.random = sim->config.seed;
	else if (!strcmp(name, "mute"))
		sim_excuse(sim);
	if (sim->model->changed)
		sim->model->changed(sim->state, name);
}

static bool assign(struct sim *sim, const struct sim_setting *s, void *owner, const char *value,
		   struct sim_request *req)
{
	bool was_plugged = sim->config.plugged;

	if (sim->started && !strcmp(s->name, "storage")) {
		sim_fail(req, "storage can only be set on the command line");
	} else if (!strcmp(s->name, "times") && !work_times_are_valid(value)) {
		sim_fail(req, "times must be a list such as any:2,39/0:300, not '%s'", value);
	} else if (store(s, owner, value)) {
		if (sim->started)
			changed(sim, s->name, was_plugged);
		return true;
	} else if (s->text) {
		sim_fail(req, "%s takes at most %d bytes", s->name, SIM_TEXT_SIZE - 1);
	} else if (s->choices) {
		sim_fail(req, "%s must be %s, not '%s'", s->name, s->choices, value);
	} else {
		sim_fail(req, "%s must be %d to %d, not '%s'", s->name, s->min, s->max, value);
	}
	return false;
}

bool sim_set(struct sim *sim, const char *assignment, struct sim_request *req)
{
	size_t len = strcspn(assignment, "=");

	if (!assignment[len]) {
		sim_fail(req, "'%s' is not NAME=VALUE", assignment);
		return false;
	}
	for (const struct table *t = sim->settings; t->entries; t++)
		for (const struct sim_setting *s = t->entries; s->name; s++)
			if (strlen(s->name) == len && !strncmp(s->name, assignment, len))
				return assign(sim, s, t->owner, assignment + len + 1, req);
	sim_fail(req, "%s has no setting '%.*s'; --help lists them", sim->model->name, (int)len,
		 assignment);
	return false;
}

static void describe(const struct sim_setting *s, const void *owner, struct json *j,
		     const char *key)
{
	const void *field = (const char *)owner + s->offset;
	const char *choice = s->choices;

	if (s->text) {
		json_string(j, key, field);
	} else if (choice) {
		for (int i = *(const int *)field; i; i--)
			choice += strcspn(choice, "|") + 1;
		json_latin1(j, key, choice, strcspn(choice, "|"));
	} else {
		json_int(j, key, *(const int *)field);
	}
}

void settings_status(struct sim *sim, struct json *j)
{
	json_object(j, "settings");
	for (const struct table *t = sim->settings; t->entries; t++)
		for (const struct sim_setting *s = t->entries; s->name; s++)
			describe(s, t->owner, j, s->name);
	json_object_end(j);
}

void settings_help(struct sim *sim, FILE *out)
{
	for (const struct table *t = sim->settings; t->entries; t++) {
		for (const struct sim_setting *s = t->entries; s->name; s++) {
			fprintf(out, "  %s=", s->name);
			describe(s, t->owner, &(struct json){ .out = out }, NULL);
			fprintf(out, "\n      %s%s%s\n", s->help, s->choices ? ": " : "",
				s->choices ? s->choices : "");
		}
	}
}
