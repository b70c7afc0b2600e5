/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef UDEV_HELPER_RUN_H
#define UDEV_HELPER_RUN_H

#include "config/display-conf.h"

#define EXIT_USAGE 2

/* Returns the command's status, after a message if that is not 0. */
int run_command(const struct display_conf *conf, const char *display, bool as_root);

#endif
