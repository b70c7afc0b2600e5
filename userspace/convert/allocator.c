// SPDX-License-Identifier: GPL-2.0-only
/*
 * Notes a failed allocation, in any library and thread. Nothing else tells it from a damaged file:
 * libvips then says "unable to read pixels" of a WebP and "bad seek" of a HEIC, with errno in
 * another thread or overwritten. These stand in front of glibc's functions, and pass the work on.
 */
#include <stdlib.h>

#include "picture.h"

/* NOLINTBEGIN(bugprone-reserved-identifier, cert-dcl*, readability-inconsistent-*) */
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *old, size_t size);
void *__libc_memalign(size_t alignment, size_t size);

static void *note(void *memory, size_t size)
{
	if (!memory && size)
		picture_lacked_memory = true;
	return memory;
}

void *malloc(size_t size)
{
	return note(__libc_malloc(size), size);
}

void *calloc(size_t count, size_t size)
{
	return note(__libc_calloc(count, size), size);
}

void *realloc(void *old, size_t size)
{
	return note(__libc_realloc(old, size), size);
}

int posix_memalign(void **memory, size_t alignment, size_t size)
{
	*memory = note(__libc_memalign(alignment, size), size);
	return *memory || !size ? 0 : ENOMEM;
}

/* NOLINTEND(bugprone-reserved-identifier, cert-dcl*, readability-inconsistent-*) */
