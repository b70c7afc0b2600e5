/* SPDX-License-Identifier: GPL-2.0-only */
/* The driver's families and link, with the simulator or the fuzzer at the other end. */
#ifndef RIG_H
#define RIG_H

#include <smartlcd/device.h>

#include "module.h"

struct setup {
	const char *model;
	enum smartlcd_bus_type bus;
	/* The simulator's. */
	const char *settings;
	unsigned long quirks;
};

/* What the bus leads to. */
struct peer {
	int (*write)(const u8 *data, size_t len);
	/* On I2C and SPI. */
	int (*read)(u8 *data, size_t len);
	/* Let time pass: @us, unless something arrives first. */
	void (*wait)(unsigned long us);
};

extern struct smartlcd *lcd;
extern const struct peer *peer;
/* The simulator's. */
extern const char *const bus_names[SMARTLCD_BUS_TYPES];

/* Make a simulated module the peer, and bind the driver to it as @lcd. */
void rig_start(const struct setup *setup);
void rig_stop(void);
/* What must hold whenever the driver returns. */
void rig_check_idle(void);

/* The commands of a batch from the character device, with buffers of their exact sizes. */
struct batch {
	struct smartlcd_native cmds[4];
	unsigned int count;
};

/* Adds it if the driver lets it pass. */
void batch_add(struct batch *batch, struct smartlcd_command args, const u8 *data, const u8 *stream);
void batch_run(struct batch *batch);

#endif
