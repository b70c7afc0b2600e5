/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What would help a user who was refused. */
#ifndef SLCD_ADVICE_H
#define SLCD_ADVICE_H

#include "util.h"

/*
 * Opening the node or socket @path has failed with errno. Sets the message, which for EACCES says
 * who may open it, and returns the negative errno. @wanted has R_OK, W_OK or both.
 */
int slcd_fail_to_open(const char *path, int wanted);

/* Follows "needs CAP_SYS_ADMIN; ", or the like. */
const char *slcd_admin_advice(void);

#endif
