/* SPDX-License-Identifier: GPL-2.0-only */
/* A Crystalfontz module can save nothing without saving everything. */
#ifndef CTL_BOOT_STATE_H
#define CTL_BOOT_STATE_H

#include "ctl/ctl.h"

/* Like ctl_confirm(), after saying what the open display would save along with it. */
int boot_state_confirm(struct ctl *ctl, bool yes, const char *question);

#endif
