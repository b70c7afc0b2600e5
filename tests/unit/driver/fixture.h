/* SPDX-License-Identifier: GPL-2.0-only */
/* A blank display on a new machine, for each test. */
#ifndef DRIVER_FIXTURE_H
#define DRIVER_FIXTURE_H

#include <smartlcd/device.h>

#include "test.h"

extern struct smartlcd *lcd;

/* This also ends the last machine. */
void new_machine(void);

#endif
