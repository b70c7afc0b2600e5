/* SPDX-License-Identifier: GPL-2.0-only */
/* One simulated module. The simulator's headers and the kernel's do not mix. */
#ifndef MODULE_H
#define MODULE_H

#include <stdio.h>

#include "fuzz.h"

/* @bus is "usb", "serial", "spi" or "i2c"; @settings are NAME=VALUE, with blanks between. */
void module_create(const char *model, const char *bus, const char *settings);
void module_destroy(void);
void module_set_time(unsigned long us);
/* When a link that is paced has its next event, and else never. Whether it is still sending. */
unsigned long module_next_us(void);
bool module_is_receiving(void);
/* These two return false if I2C is not acknowledged. Only there is a read always whole. */
bool module_write(const uint8_t *data, size_t len);
bool module_read(uint8_t *data, size_t *len);
/* One transfer on SPI. */
void module_exchange(const uint8_t *to_module, uint8_t *to_host, size_t len);
/* The pixels, and the bytes in a row of them. */
const uint8_t *module_glass(size_t *pitch);
/* Prints them, if there are any. */
size_t module_violations(void);

/* Run a control command of the simulator, and print its answer. */
void module_control(const char *command, FILE *out);
int64_t module_counter(const char *name);

/* Told of each command that the module takes, by its name in the simulator. */
extern void (*module_watcher)(const char *name, const uint8_t *data, size_t len);

#endif
