// SPDX-License-Identifier: GPL-2.0-only
/* A Matrix Orbital character module, as far as a host needs it to learn what it is. */
#include <stdio.h>

#include "character/character.h"

#define PREFIX 254

enum {
	POLL_KEY = 38, VERSION = 54, TYPE = 55, SEND_KEYS = 65, CLEAR_KEYS = 69, HOLD_KEYS = 79,
	REMEMBER = 147, PROTOCOL = 160,
};

struct module {
	struct sim *sim;
	int type, version;
	/* PREFIX, REMEMBER or PROTOCOL while the byte after that is awaited, else 0. */
	int awaiting;
	int printed;
	bool replies_on_i2c, keys_held;
};

static const struct sim_setting settings[] = {
	SIM_INT(struct module, type, "0x09", 1, 255, "the module type; 0x09 is an LK204-25"),
	SIM_INT(struct module, version, "0x54", 1, 255, "the firmware's version"),
	{}
};

static void create(void *state, struct sim *sim)
{
	struct module *m = state;

	m->sim = sim;
	sim_add_settings(sim, settings, m);
}

static void power_on(void *state)
{
	struct module *m = state;

	*m = (struct module){ .sim = m->sim, .type = m->type, .version = m->version };
}

static void answer(struct module *m, int byte)
{
	if (m->replies_on_i2c == (sim_port(m->sim)->bus == SIM_I2C))
		sim_reply(m->sim, &(uint8_t){ byte }, 1, 0);
}

static void execute(struct module *m, int code)
{
	char name[8];

	snprintf(name, sizeof(name), "%d", code);
	if (!sim_command(m->sim, name))
		return;
	if (code == VERSION || code == TYPE)
		answer(m, code == TYPE ? m->type : m->version);
	else if (code == POLL_KEY)
		answer(m, 0);
	else if (code == SEND_KEYS || code == HOLD_KEYS)
		m->keys_held = code == HOLD_KEYS;
	else if (code == PROTOCOL || code == REMEMBER)
		m->awaiting = code;
	else if (code != CLEAR_KEYS)
		sim_violation(m->sim, "command", "command %d is not needed to identify it", code);
}

static void receive(void *state, const uint8_t *data, size_t len)
{
	struct module *m = state;

	for (; len; len--, data++) {
		int awaited = m->awaiting;

		m->awaiting = 0;
		if (awaited == PREFIX)
			execute(m, *data);
		else if (awaited == PROTOCOL)
			m->replies_on_i2c = !*data;
		else if (awaited == REMEMBER && *data)
			sim_violation(m->sim, "command", "Remember makes it save what follows");
		else if (awaited == REMEMBER)
			continue;
		else if (*data == PREFIX)
			m->awaiting = PREFIX;
		else
			m->printed++;
	}
}

static void status(void *state, struct json *j)
{
	struct module *m = state;

	json_int(j, "printed", m->printed);
	json_bool(j, "keys_held", m->keys_held);
}

static struct sim_model lk204 = {
	.name = "lk204",
	.buses = BIT(SIM_SERIAL) | BIT(SIM_USB) | BIT(SIM_I2C),
	.size = sizeof(struct module),
	/* Its FTDI bridge is played only as far as its IDs, which are an LK204-25-USB's. */
	.defaults = (const char *const[]){
		"baud=19200", "i2c_address=0x28", "idle_byte=0", "usb_vid=0x1b3d", "usb_pid=0x0157",
		"usb_layout=vendor", NULL
	},
	.slow = "any:1",
	.create = create,
	.power_on = power_on,
	.receive = receive,
	.glass = character_glass,
	.status = status,
};

SIM_MODEL(lk204)
