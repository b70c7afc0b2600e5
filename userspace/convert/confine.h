/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CONVERT_CONFINE_H
#define CONVERT_CONFINE_H

/* Give up every privilege, and limit memory. Returns 0 or a negative errno. */
int confine(void);
void confine_seconds(unsigned int seconds);
/* For the child that becomes ffmpeg: a long video has no limit of time, and needs more memory. */
void confine_ffmpeg(void);

#endif
