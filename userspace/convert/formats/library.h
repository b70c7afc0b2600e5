/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A library that is loaded only when a file needs it, so that it need not be
 * installed and costs the other commands neither time nor memory:
 *
 *	#define FUNCTIONS(X) X(FooOpen) X(FooClose)
 *	OPTIONAL_LIBRARY(foo, "libfoo.so.1", FUNCTIONS);
 *
 * After library_load(src, &foo_library), call foo.FooOpen().
 */
#ifndef CONVERT_LIBRARY_H
#define CONVERT_LIBRARY_H

#include "convert/source.h"

struct library {
	const char *soname;
	/* Ends with NULL. */
	const char *const *names;
	/* As many function pointers. */
	void *functions;
};

/* NOLINTNEXTLINE(bugprone-macro-parentheses): the second is a declarator */
#define LIBRARY_POINTER(name)	typeof(name) *name;
#define LIBRARY_NAME(name)	#name,

#define OPTIONAL_LIBRARY(id, soname, list)					\
	static struct { list(LIBRARY_POINTER) } (id);				\
	static const char *const id##_names[] = { list(LIBRARY_NAME) NULL };	\
	static const struct library id##_library = { soname, id##_names, &(id) }

int library_load(const struct source *src, const struct library *library);
/* The failure of a build that was made without the headers of @name. */
int library_left_out(const struct source *src, const char *name);

#endif
