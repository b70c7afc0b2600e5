/* SPDX-License-Identifier: GPL-2.0-only */
/* The conversion options on the command line, for every command that converts. */
#ifndef CTL_CONVERT_OPTIONS_H
#define CTL_CONVERT_OPTIONS_H

#include "converter.h"
#include "ctl.h"

/* ctl_option() for a command's @own options; conversion options on the way go to @options. */
int ctl_convert_option(struct ctl *ctl, int argc, char **argv, const struct option *own,
		       struct convert_options *options);

/* For .print_help: all the options, or those that concern a picture. */
void ctl_convert_help(struct ctl *ctl, int argc, char **argv);
void ctl_picture_help(struct ctl *ctl, int argc, char **argv);

#endif
