/* SPDX-License-Identifier: GPL-2.0-only */
/* A module that says whatever the fuzzer likes. */
#ifndef SCRIPT_H
#define SCRIPT_H

#include "rig.h"

/* What it does once it has used up the input. */
enum ending { ENDING_UNPLUGGED, ENDING_MUTE, ENDING_REPEAT /* its last step */ };

/* Become the peer. Each time that the driver waits or reads, it gets a step of @input. */
void script_start(struct input *input, enum ending ending);

#endif
