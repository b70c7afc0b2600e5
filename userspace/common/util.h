/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Helpers of the library and of the tools that are built with it. Names that
 * start with slcd_ are not exported from the shared object.
 */
#ifndef SLCD_UTIL_H
#define SLCD_UTIL_H

#include <errno.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "cleanup.h"

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(a) (sizeof(a) / sizeof((a)[0]))
#endif

#define SLCD_ERROR_MAX 1024

#ifndef __printf
#define __printf(string, first) __attribute__((__format__(__printf__, string, first)))
#endif

/* Sets the text of smartlcd_error(), which the library's own header declares. */
void slcd_set_error(const char *format, ...) __printf(1, 2);

/*
 * Set the text of smartlcd_error() and yield @err, a negative errno. The
 * arguments may include smartlcd_error() itself, to add context.
 */
#define slcd_fail(err, ...) ({ int err__ = (err); slcd_set_error(__VA_ARGS__); err__; })

/* Fail with errno, and add its text to the message. */
#define slcd_fail_errno(format, ...) \
	slcd_fail(slcd_errno(), format ": %m", ##__VA_ARGS__)

#define slcd_no_memory() slcd_fail(-ENOMEM, "out of memory")

/* errno as a return value, which is never 0. */
static inline int slcd_errno(void)
{
	int err = -errno;

	return err < 0 ? err : -EIO;
}

/* Return the length of the valid UTF-8 character that starts @text, or 0. */
size_t slcd_utf8_decode(const char *text, size_t size, uint32_t *code);

/* Replace control characters and invalid UTF-8 with '?', and tell whether there were any. */
bool slcd_sanitise(char *text);
/* snprintf(), and then the above. Every message for a terminal or a log is made so. */
void slcd_format(char *text, size_t size, const char *format, ...) __printf(3, 4);
void slcd_vformat(char *text, size_t size, const char *format, va_list args) __printf(3, 0);

/* Copy as much as fits, terminate it, and tell whether all of it did. */
bool slcd_copy_string(char *to, size_t size, const char *from);

/*
 * Return the array @items with room for one more than its @count, and that one zeroed; or NULL,
 * with @items as it was. Only this may have allocated the array.
 */
void *slcd_grow(void *items, size_t count, size_t size);

/* Whether @word is one of @words, between which there are @separators. */
bool slcd_is_among(const char *word, const char *words, const char *separators);

/* Write @size bytes as hex digits, and a terminator. Returns @text. */
char *slcd_hex(char *text, const void *data, size_t size);

/* Run a program and wait. Returns its status as a shell gives it, or a negative errno. */
int slcd_run(const char *const *argv);

/* The kernel numbers a device's files anew each time that it is made. Returns 0 if there is none. */
unsigned long long slcd_incarnation(const char *path);

struct sockaddr_un;
int slcd_socket_address(struct sockaddr_un *address, const char *path);

int64_t slcd_now_ms(void);

#endif
