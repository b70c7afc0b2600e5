/* SPDX-License-Identifier: GPL-2.0-only */
/* What a bus driver needs to put a display on the system. */
#ifndef SMARTLCD_BUS_H
#define SMARTLCD_BUS_H

#include <linux/types.h>

struct device;
struct smartlcd;

enum smartlcd_bus_type {
	SMARTLCD_BUS_SERIAL,
	SMARTLCD_BUS_USB,
	SMARTLCD_BUS_SPI,
	SMARTLCD_BUS_I2C,
	SMARTLCD_BUS_TYPES
};

/**
 * struct smartlcd_bus_ops - how bytes move
 * @type: which kind of bus this is
 * @write: send all of @data, or queue it to be sent. Bytes that come in while
 *	it goes out are passed to smartlcd_receive().
 * @read: only where the host clocks the bus: fetch exactly @len bytes. Other
 *	buses call smartlcd_receive() when bytes arrive.
 * @set_baud: optional: change the speed of the host's side; -EINVAL if it
 *	cannot run at that one
 *
 * On I2C, -ENXIO means that the module has acknowledged nothing of the transfer.
 *
 * All may sleep, for a bounded time. The core makes one call at a time, unless it
 * has given up waiting for @set_baud. Its buffers are not fit for DMA.
 */
struct smartlcd_bus_ops {
	enum smartlcd_bus_type type;
	int (*write)(void *context, const u8 *data, size_t len);
	int (*read)(void *context, u8 *data, size_t len);
	int (*set_baud)(void *context, unsigned int baud);
};

/**
 * struct smartlcd_port - one connection to a display
 * @ops: its bus
 * @context: passed to @ops
 * @parent: the device in sysfs, or NULL if it has none
 * @label: stands in for the serial number of a module that has none
 * @rate: bytes per second
 * @max_write: longest write that goes out as one transfer, or 0 for no limit
 * @width: of the panel, as its owner gives it for a module of unknown type, or 0
 * @height: likewise
 * @irq: the data-ready interrupt, or 0
 * @reliable: the bus has its own checksums and flow control
 * @rate_is_guess: the module may well be listening at another speed
 * @model_is_guess: the module may well be another of the same family
 */
struct smartlcd_port {
	const struct smartlcd_bus_ops *ops;
	void *context;
	struct device *parent;
	const char *label;
	unsigned int rate;
	size_t max_write;
	unsigned int width, height;
	int irq;
	bool reliable;
	bool rate_is_guess;
	bool model_is_guess;
};

/* A UART bears a few percent. */
static inline bool smartlcd_baud_is_near(unsigned int actual, unsigned int wanted)
{
	return actual >= wanted - wanted / 25 && actual <= wanted + wanted / 25;
}

/* A start bit, eight data bits and a stop bit. */
#define SMARTLCD_UART_BITS	10

/*
 * Create, start receiving, then start. To end: stop (if the start succeeded),
 * stop receiving, then put. @ops are not called once smartlcd_stop() returns.
 */
struct smartlcd *smartlcd_create(const struct smartlcd_port *port, const char *model);
int smartlcd_start(struct smartlcd *lcd);
void smartlcd_stop(struct smartlcd *lcd);
void smartlcd_put(struct smartlcd *lcd);
int devm_smartlcd_add(const struct smartlcd_port *port, const char *model, struct smartlcd **lcdp);

void smartlcd_port_read_size(struct smartlcd_port *port);
unsigned int smartlcd_index(const struct smartlcd *lcd);
void smartlcd_unknown_module(const struct smartlcd *lcd, u16 *type, u16 *firmware);
unsigned int smartlcd_default_baud(const char *model);

/* Callable from any context. */
void smartlcd_receive(struct smartlcd *lcd, const u8 *data, size_t len);

/* Bracket a bus reset. System sleep needs no call from the bus. */
void smartlcd_suspend(struct smartlcd *lcd);
void smartlcd_resume(struct smartlcd *lcd);

/* Only for a bus that removes its displays before the kernel shuts down. Call it first. */
void smartlcd_shutdown(struct smartlcd *lcd);

#endif
