/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Releasing things when their scope ends, as the kernel does, so that a function can just return. */
#ifndef SLCD_CLEANUP_H
#define SLCD_CLEANUP_H

#include <stdio.h>
#include <unistd.h>

/* @release gets the variable's address on every way out, so the variable needs a value at once. */
#define __cleanup(release) __attribute__((__cleanup__(release)))

static inline void slcd_drop_fd(const int *fd)
{
	if (*fd >= 0)
		close(*fd);
}

static inline void slcd_drop_file(FILE **file)
{
	if (*file)
		fclose(*file);
}

#endif
