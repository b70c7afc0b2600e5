// SPDX-License-Identifier: GPL-2.0-only
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "host.h"

#define MAX_ERRNO 4095

static char directory[PATH_MAX];
static int64_t now_ms;

/* The linker sends the product's calls here. */
int64_t __wrap_slcd_now_ms(void)
{
	return now_ms;
}

void host_pass_time(int64_t ms)
{
	now_ms += ms;
}

/* A sleep may always last longer than was asked, and that makes timeouts cheap. */
int __wrap_usleep(useconds_t us)
{
	now_ms += 1000 + us / 1000;
	return 0;
}

int __wrap_fsync(int fd)
{
	return fd < 0 ? -1 : 0;
}

static int remove_entry(const char *path, const struct stat *info, int type, struct FTW *walk)
{
	(void)info, (void)type;
	return !walk->level || !strcmp(path, "./" DISPLAY_ID) ? 0 : remove(path);
}

static void empty_directory(void)
{
	require(!nftw(".", remove_entry, 4, FTW_DEPTH | FTW_PHYS));
}

static void remove_directory(void)
{
	empty_directory();
	require(!rmdir(DISPLAY_ID) && !rmdir(directory));
}

void host_reset(void)
{
	if (!*directory) {
		snprintf(directory, sizeof(directory), "%s/smartlcd-fuzz-XXXXXX",
			 getenv("TMPDIR") ?: "/tmp");
		require(mkdtemp(directory) && !chdir(directory) && !mkdir(DISPLAY_ID, 0700));
		atexit(remove_directory);
	}
	empty_directory();
	now_ms = 1;
	slcd_set_error("%s", "");
}

static int fill(int fd, struct input content)
{
	require(fd >= 0 && write(fd, content.data, content.size) == (ssize_t)content.size);
	return fd;
}

void host_write(const char *path, struct input content)
{
	close(fill(open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600), content));
}

int host_file(struct input content)
{
	return fill(memfd_create("fuzz", MFD_CLOEXEC), content);
}

void require_printable(const char *text)
{
	for (size_t left = strlen(text), length; left; left -= length, text += length) {
		uint32_t code;

		length = slcd_utf8_decode(text, left, &code);
		require(length && code >= ' ' && (code < 0x7f || code >= 0xa0));
	}
}

bool succeeds(int ret)
{
	if (ret >= 0)
		return true;
	require(ret >= -MAX_ERRNO && *smartlcd_error());
	require_printable(smartlcd_error());
	return false;
}
