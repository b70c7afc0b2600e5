/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Making the system follow the displays' files. A display is given by its directory in
 * sysfs. Failures are in smartlcd_error().
 */
#ifndef APPLY_H
#define APPLY_H

#include "config/display-conf.h"

/* Set the lights and the attributes. One that is refused does not hold back the others. */
int apply_attributes(const struct display_conf *conf, const char *display);
/* Have the next boot give the display the same name, if that has its port as a suffix. */
int apply_twin(const struct display_conf *conf);
/* Set the fans of all its boards that are there. */
int apply_fans(const struct display_conf *conf, const char *display);
/* Set the fans of the hwmon chip in the directory @chip. @file is for messages. */
int apply_fans_to_chip(const struct fan_lines *fans, const char *chip, const char *file);
/* Set the quirks, given as names with spaces between, now and at every plug. */
int apply_quirks(const char *display, const char *quirks);

/*
 * Give each virtual terminal to the frame buffer that the roles of all displays call for, and
 * a font that fits it. With @reload_fonts, also a terminal that has not moved gets its font.
 */
int apply_consoles(bool reload_fonts);

#endif
