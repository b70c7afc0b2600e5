/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef SLCD_REFUSAL_H
#define SLCD_REFUSAL_H

/* Told of a file that was not stored; smartlcd_error() says why. A negative result stops. */
typedef int (*slcd_refusal_fn)(void *context, const char *name, int err);

#endif
