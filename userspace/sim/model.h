/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * All that a model sees of the simulator. A model lives in a directory of its
 * own, fills in a struct sim_model and names it in SIM_MODEL(). The framework
 * supplies the buses, the link's timing, the faults and the control socket.
 * Everything runs in one thread.
 */
#ifndef SIM_MODEL_H
#define SIM_MODEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/param.h>

#include "json.h"

#define ARRAY_SIZE(a)	(sizeof(a) / sizeof((a)[0]))
#define BIT(n)		(1U << (n))
#define __printf(a, b)	__attribute__((__format__(__printf__, a, b)))
#define __maybe_unused	__attribute__((__unused__))

#define NS_PER_US	1000LL
#define NS_PER_MS	1000000LL
#define NS_PER_S	1000000000LL

struct sim;

enum sim_bus { SIM_SERIAL, SIM_USB, SIM_SPI, SIM_I2C, SIM_BUSES };

/* A monochrome panel is SIM_GREY8 with 0 and 255. SIM_RGB565 is little-endian. */
enum sim_format { SIM_GREY8 = 1, SIM_RGB565, SIM_RGB888 };	/* bytes per pixel */

struct sim_glass {
	int width, height;
	enum sim_format format;
	const void *pixels;
};

/* The module's end of the bus. The model may change it at any time. */
struct sim_port {
	enum sim_bus bus;	/* read only */
	int baud;		/* returns to the "baud" setting before power_on() */
	int i2c_address;	/* likewise, to "i2c_address" */
	int spi_mode;		/* SIM_SPI_* */
	bool disabled;		/* deaf, and no acknowledge on I2C */
	size_t buffer;		/* limit on unanswered bytes; see sim_reply() */
};

#define SIM_SPI_CPHA		0x01
#define SIM_SPI_CPOL		0x02
#define SIM_SPI_LSB_FIRST	0x08

struct sim_model {
	const char *name;
	unsigned int buses;		/* BIT(SIM_USB) | ... */
	size_t size;			/* of the state, which starts zeroed */
	const char *const *defaults;	/* "NAME=VALUE" for any setting; ends with NULL */
	/* The slow profile: its times, as work.c reads them, and whether it hears while busy. */
	const char *slow;
	bool refuses_when_busy;

	/* Adds settings and control commands. No setting has its final value yet. */
	void (*create)(void *state, struct sim *sim);
	/* Optional: once, after the command line's settings. False is fatal. */
	bool (*start)(void *state);
	/* After start(), and at every restart. */
	void (*power_on)(void *state);
	/* Optional; also called if start() never ran or failed. */
	void (*destroy)(void *state);
	/* Optional: a setting was changed after start(). */
	void (*changed)(void *state, const char *setting);

	/* Bytes from the host, in pieces of any size, after faults and garbling. */
	void (*receive)(void *state, const uint8_t *data, size_t len);
	/* Optional: about every 20 ms. */
	void (*tick)(void *state);
	/* What is visible now. It may be rendered on demand. */
	void (*glass)(void *state, struct sim_glass *glass);
	/* Writes the members of "module" in the answer to "status". */
	void (*status)(void *state, struct json *j);

	/*
	 * Optional. An I2C transfer of @len bytes to the port's address begins;
	 * false refuses it. A write then goes to receive(). A read takes what
	 * has been sent, which may be done from here, then the "idle_byte".
	 */
	bool (*i2c_begin)(void *state, bool read, size_t len);

	struct sim_model *next;		/* the framework's */
};

void sim_register(struct sim_model *model);

#define SIM_MODEL(model) \
	static void __attribute__((__constructor__)) register_##model(void) \
	{ \
		sim_register(&(model)); \
	}

/* Settings. An integer or a choice is an int; a text is a char[SIM_TEXT_SIZE]. */

#define SIM_TEXT_SIZE 256

struct sim_setting {
	const char *name, *initial, *help;
	size_t offset;
	int min, max;
	const char *choices;	/* "a|b|c", stored as 0, 1, 2 */
	bool text;
};

#define SIM_SETTING(type, field, value, text_, ...) \
	{ .name = #field, .offset = offsetof(type, field), .initial = (value), \
	  .help = (text_), __VA_ARGS__ }
#define SIM_INT(type, field, value, low, high, help) \
	SIM_SETTING(type, field, value, help, .min = (low), .max = (high))
#define SIM_FLAG(type, field, value, help)	SIM_INT(type, field, value, 0, 1, help)
#define SIM_CHOICE(type, field, value, list, help) \
	SIM_SETTING(type, field, value, help, .choices = (list))
#define SIM_TEXT(type, field, value, help)	SIM_SETTING(type, field, value, help, .text = true)

/* @table ends with an empty entry; its offsets are into @owner. */
void sim_add_settings(struct sim *sim, const struct sim_setting *table, void *owner);
/* The framework's "serial" and "storage" settings. The directory exists. */
const char *sim_serial_number(struct sim *sim);
const char *sim_storage(struct sim *sim);

/* Control commands. */

#define SIM_MAX_WORDS 64

struct sim_request {
	int argc;			/* not counting the command's name */
	char *argv[SIM_MAX_WORDS];
	struct json *reply;
	bool failed;
	char error[512];
};

struct sim_control {
	const char *name, *usage;
	int min_args, max_args;
	void (*run)(void *owner, struct sim_request *req);
};

/* @table ends with an empty entry. */
void sim_add_controls(struct sim *sim, const struct sim_control *table, void *owner);
__printf(2, 3) void sim_fail(struct sim_request *req, const char *format, ...);
/* On a bad word these fail the request and return the lowest valid value. */
int sim_arg_int(struct sim_request *req, int index, int min, int max);
double sim_arg_real(struct sim_request *req, int index, double min, double max);
int sim_arg_choice(struct sim_request *req, int index, const char *choices);
size_t sim_arg_hex(struct sim_request *req, int index, uint8_t *data, size_t size);
/* The place of @word in "a|b|c", or -1. */
int sim_choice(const char *choices, const char *word);

/* The link. */

struct sim_port *sim_port(struct sim *sim);
/*
 * Call before executing each command, with a short name such as "40/2". It is
 * counted and aims the faults. If the result is false, do not execute it.
 */
bool sim_command(struct sim *sim, const char *name);
/*
 * The answer to the last command. Its @request_len bytes count against the
 * port's buffer until the host has read the answer; pass 0 if the model keeps
 * its own buffer.
 */
void sim_reply(struct sim *sim, const void *data, size_t len, size_t request_len);
/*
 * -1 or 1 if a fault wants this reply a byte shorter or longer. A model with
 * framed replies calls this and builds a well-formed one; for other models
 * sim_reply() cuts or pads the bytes.
 */
int sim_take_skew(struct sim *sim);
/* The last command takes this long in real time; later replies wait behind its own. */
void sim_delay_reply(struct sim *sim, int ms);
/* Bytes that answer nothing: reports, keys, flow control. */
void sim_send(struct sim *sim, const void *data, size_t len);
/* Sends these bytes over and over, until "fault clear". */
void sim_flood(struct sim *sim, const void *data, size_t len);
/* Bytes that the host has not read yet, and dropping them. */
size_t sim_unread(struct sim *sim);
void sim_drop_unread(struct sim *sim);
/* Goes deaf, lets the last reply out, and then calls power_on(). */
void sim_restart(struct sim *sim);

/* Time. */

/* The module is busy for this long, after the work that it already has. */
void sim_stall(struct sim *sim, double ms);
/* The same, for @units times what the profile or the "times" setting gives for @job. */
void sim_work(struct sim *sim, const char *job, double units);
/* Is the module too busy to hear these @len bytes? On I2C it refuses them instead. */
bool sim_misses(struct sim *sim, size_t len);
/* Real time, plus whatever "advance" has added. Never 0. */
int64_t sim_now_ms(struct sim *sim);
/* When, in sim_now_ms(), to give up on a host that has @ms to send something. */
int64_t sim_deadline_ms(struct sim *sim, int ms);
/* The modelled time at which the bytes now in receive() had arrived. */
int64_t sim_link_ns(struct sim *sim);
/* How long @len bytes take on the wire. */
int64_t sim_wire_ns(struct sim *sim, size_t len);

/* Bookkeeping. */

/*
 * The host broke a rule of the datasheet. @kind is one word. Shortly after its
 * bytes were damaged or cut on purpose, this only counts as "excused".
 */
__printf(3, 4) void sim_violation(struct sim *sim, const char *kind, const char *format, ...);
/* The module has lost its place in the host's bytes, and the host cannot know. */
void sim_excuse(struct sim *sim);
/* Any name will do; all models have junk_bytes, nv_writes, flushes, stream_timeouts. */
void sim_count(struct sim *sim, const char *counter, int64_t amount);
/* Call whenever the visible picture may have changed. It is cheap. */
void sim_glass_changed(struct sim *sim);
/* Prints a line with some bytes if the "trace" setting is on. */
void sim_trace(struct sim *sim, const char *label, const uint8_t *data, size_t len);
/* These end the program if memory runs out. Only sim_alloc() zeroes it. */
void *sim_alloc(size_t size);
void *sim_grow(void *array, size_t count, size_t size);

static inline unsigned int get_le16(const uint8_t *p)
{
	return p[0] | p[1] << 8;
}

static inline uint32_t get_le32(const uint8_t *p)
{
	return get_le16(p) | (uint32_t)get_le16(p + 2) << 16;
}

static inline void put_le16(uint8_t *p, unsigned int value)
{
	p[0] = value;
	p[1] = value >> 8;
}

static inline void put_le32(uint8_t *p, uint32_t value)
{
	put_le16(p, value);
	put_le16(p + 2, value >> 16);
}

#endif
