/* SPDX-License-Identifier: GPL-2.0-only */
/* The temperatures that a fan's line names. Failures are in smartlcd_error(). */
#ifndef THERMOMETERS_H
#define THERMOMETERS_H

#include "config/display-conf.h"

/* The number of the thermometer with the ID @rom, or else with @number, on an FBSCAB; or 0. */
int thermometer_number(const char *chip, const char *rom, int number);

/* Have libsensors look for chips anew. No thread may be in thermometers_read() meanwhile. */
int thermometers_search(void);

/*
 * Count the temperatures that sensor=@name means for a fan of the hwmon chip in the directory
 * @chip. Unless @hottest is NULL, read them, and raise it to the highest. Fails if there is none.
 */
int thermometers_read(const char *name, const char *chip, double *hottest);

/* Add a fault to @conf for each of its curves that names a sensor which is not there. */
void thermometers_check(struct display_conf *conf, const char *display);

#endif
