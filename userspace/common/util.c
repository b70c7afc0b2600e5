// SPDX-License-Identifier: LGPL-2.1-or-later
/* Error messages and strings. */
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <time.h>
#include <unistr.h>

#include "util.h"

static _Thread_local char last_error[SLCD_ERROR_MAX];

const char *smartlcd_error(void)
{
	return last_error;
}

void slcd_set_error(const char *format, ...)
{
	char text[SLCD_ERROR_MAX];
	va_list args;

	va_start(args, format);
	slcd_vformat(text, sizeof(text), format, args);
	va_end(args);
	slcd_copy_string(last_error, sizeof(last_error), text);
}

size_t slcd_utf8_decode(const char *text, size_t size, uint32_t *code)
{
	int length = size ? u8_mbtoucr(code, (const uint8_t *)text, size) : 0;

	return length < 0 ? 0 : length;
}

bool slcd_sanitise(char *text)
{
	const char *end = text + strlen(text);
	bool changed = false;

	while (text < end) {
		uint32_t code;
		size_t length = slcd_utf8_decode(text, end - text, &code);

		if (length && code >= ' ' && (code < 0x7f || code >= 0xa0)) {
			text += length;
		} else {
			*text++ = '?';
			changed = true;
		}
	}
	return changed;
}

void slcd_vformat(char *text, size_t size, const char *format, va_list args)
{
	vsnprintf(text, size, format, args);
	slcd_sanitise(text);
}

void slcd_format(char *text, size_t size, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	slcd_vformat(text, size, format, args);
	va_end(args);
}

char *slcd_hex(char *text, const void *data, size_t size)
{
	*text = '\0';
	for (size_t i = 0; i < size; i++)
		sprintf(text + 2 * i, "%02x", ((const uint8_t *)data)[i]);
	return text;
}

int slcd_run(const char *const *argv)
{
	pid_t child;
	int status, err = posix_spawnp(&child, argv[0], NULL, NULL, (char *const *)argv, environ);

	if (err || waitpid(child, &status, 0) < 0)
		return err ? -err : slcd_errno();
	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

int slcd_socket_address(struct sockaddr_un *address, const char *path)
{
	*address = (struct sockaddr_un){ .sun_family = AF_UNIX };
	if (!slcd_copy_string(address->sun_path, sizeof(address->sun_path), path))
		return slcd_fail(-ENAMETOOLONG, "%s: too long for the name of a socket", path);
	return 0;
}

bool slcd_copy_string(char *to, size_t size, const char *from)
{
	size_t length = strnlen(from, size - 1);

	memcpy(to, from, length);
	to[length] = '\0';
	return !from[length];
}

/* The room is always a power of two, so it need not be stored. */
void *slcd_grow(void *items, size_t count, size_t size)
{
	if (!(count & (count - 1)))
		items = reallocarray(items, count ? 2 * count : 1, size);
	if (items)
		memset((char *)items + count * size, 0, size);
	return items;
}

bool slcd_is_among(const char *word, const char *words, const char *separators)
{
	for (size_t length; *(words += strspn(words, separators)); words += length) {
		length = strcspn(words, separators);
		if (length == strlen(word) && !strncasecmp(words, word, length))
			return true;
	}
	return false;
}

unsigned long long slcd_incarnation(const char *path)
{
	struct stat st;

	return stat(path, &st) ? 0 : st.st_ino;
}

int64_t slcd_now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}
