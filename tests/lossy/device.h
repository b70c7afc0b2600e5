/* SPDX-License-Identifier: GPL-2.0-only */
/* The driver, bound to a simulated module. The library's headers and the kernel's do not mix. */
#ifndef DEVICE_H
#define DEVICE_H

#include "fuzz.h"

void device_plug(const char *model, const char *bus, const char *settings);
void device_unplug(void);
/* Let the driver finish its recovery, and have the module run all that it has received. */
void device_settle(void);
/* @ms gets the time that it has taken. */
int device_ioctl(unsigned long request, void *argument, int64_t *ms);

/* @pixels are in the driver's format. Returns 1 if the glass then differs from them. */
int device_draw(struct input pixels);
/* The same as a frame of a video, which need not be exact. */
int device_draw_roughly(struct input pixels);
struct input device_glass(void);
uint32_t device_glass_crc(void);
/* Returns -ENOENT if @name is none of the steps with a number that main.c lists. */
int device_set(const char *name, unsigned int value);

#endif
