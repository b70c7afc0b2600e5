/* SPDX-License-Identifier: GPL-2.0-only */
/* The surroundings of the userspace targets: a directory, a clock, and one display. */
#ifndef HOST_H
#define HOST_H

#include "common/util.h"
#include "lib/smartlcd.h"
#include "fuzz.h"

#define DISPLAY_ID "lcd"

/* host.c */

/* Make the working directory a temporary one, with nothing in it but an empty DISPLAY_ID. */
void host_reset(void);
void host_pass_time(int64_t ms);
void host_write(const char *path, struct input content);
/* A regular file without a name. */
int host_file(struct input content);
/* Valid UTF-8, without control characters. */
void require_printable(const char *text);
/* Returns whether @ret is a success; a failure must be an errno with a message. */
bool succeeds(int ret);

/* display.c */

/* Choose the model by @input, which then gives the module's replies. */
void display_plug(struct input *input);
/* Its name, for discovery.c. */
const char *display_model(void);
/* A name that is valid on it. */
const char *display_file_name(void);
/* Did the module send these bytes, in their place and under a valid checksum if there is one? */
bool display_has_sent(const void *data, size_t size);

#endif
