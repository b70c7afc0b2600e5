// SPDX-License-Identifier: GPL-2.0-only
/* Crystalfontz's character displays, as far as a host needs them to learn what they are. */
#include <stdio.h>
#include <string.h>

#include "character/character.h"
#include "crystalfontz/cf.h"

#define PING		0
#define VERSION		1
#define MAX_PING	16
#define MAX_DATA	22

struct module {
	struct sim *sim;
	char version[SIM_TEXT_SIZE];
	uint8_t in[MAX_DATA + CF_OVERHEAD];
	size_t used;
};

static const struct sim_setting settings[] = {
	SIM_TEXT(struct module, version, "", "the answer to command 1"),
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

	m->used = 0;
}

static void answer(struct module *m, int type, const void *data, size_t len)
{
	uint8_t packet[MAX_DATA + CF_OVERHEAD];

	sim_reply(m->sim, packet, cf_frame(packet, type, data, MIN(len, MAX_DATA)), 0);
}

static void execute(struct module *m, int code, const uint8_t *data, size_t len)
{
	char name[8];

	snprintf(name, sizeof(name), "%d", code);
	if (!sim_command(m->sim, name))
		return;
	if (code == PING && len <= MAX_PING) {
		answer(m, CF_REPLY | code, data, len);
	} else if (code == VERSION && !len) {
		answer(m, CF_REPLY | code, m->version, strlen(m->version));
	} else {
		/* Their other numbers are not a CFA835's: 33, for one, sets the baud rate. */
		sim_violation(m->sim, "command", "command %d, with %zu bytes, is for another model",
			      code, len);
		answer(m, CF_ERROR | code, "", 0);
	}
}

/* Returns how many of the bytes are done with: a packet, one that starts none, or none yet. */
static size_t parse(struct module *m)
{
	uint8_t sound[sizeof(m->in)];
	size_t len = m->in[1];

	if (m->used < 2)
		return 0;
	if (m->in[0] >= CF_REPLY || len > MAX_DATA)
		return 1;
	if (m->used < len + CF_OVERHEAD)
		return 0;
	if (memcmp(m->in, sound, cf_frame(sound, m->in[0], m->in + 2, len)) != 0)
		return 1;
	execute(m, m->in[0], m->in + 2, len);
	return len + CF_OVERHEAD;
}

static void receive(void *state, const uint8_t *data, size_t len)
{
	struct module *m = state;
	size_t done;

	while (len--) {
		m->in[m->used++] = *data++;
		while ((done = parse(m))) {
			m->used -= done;
			memmove(m->in, m->in + done, m->used);
		}
	}
}

static void status(void *state, struct json *j)
{
	struct module *m = state;

	json_string(j, "version", m->version);
}

#define MODEL(id, other_buses, ...) \
	static struct sim_model id = { \
		.name = #id, .buses = BIT(SIM_SERIAL) | BIT(SIM_USB) | (other_buses), \
		.size = sizeof(struct module), .slow = "any:1", .create = create, \
		.defaults = (const char *const[]){ __VA_ARGS__, NULL }, .power_on = power_on, \
		.receive = receive, .glass = character_glass, .status = status, \
	}; \
	SIM_MODEL(id)

/* An FTDI bridge is played only as far as its IDs. */
#define FTDI "usb_vid=0x0403", "usb_layout=vendor"

MODEL(cfa533, BIT(SIM_I2C), "version=CFA533:h1.0,s1.0", "baud=19200", "i2c_address=42", FTDI,
      "usb_pid=0xfc0e")
MODEL(cfa631, 0, "version=CFA631:h1.0,b1.0", FTDI, "usb_pid=0xfc0c")
MODEL(cfa633, 0, "version=CFA633:h1.4,k1.9", "baud=19200", FTDI, "usb_pid=0xfc0b")
MODEL(cfa635, 0, "version=CFA635:h1v2,u2v0", "usb_vid=0x223b", "usb_pid=0x000b")
MODEL(cfa735, 0, "version=CFA735:h1.0,f1.0", "usb_vid=0x223b", "usb_pid=0x0004")
