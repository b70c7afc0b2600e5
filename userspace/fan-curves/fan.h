/* SPDX-License-Identifier: GPL-2.0-only */
/* Fans that follow curves, each in a thread, so that a sensor that hangs holds up no other. */
#ifndef FAN_H
#define FAN_H

#include "config/fans.h"

/* Start the fan of @line on @board, whose hwmon chip is in the directory @chip. */
void fan_start(const struct fan_line *line, const char *board, const char *chip);
/* Returns once no fan is being set and no sensor read. */
void fan_stop_all(void);

#endif
