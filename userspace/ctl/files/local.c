// SPDX-License-Identifier: GPL-2.0-only
/* Local files for the file commands. The daemon takes regular ones only. */
#include <fcntl.h>
#include <limits.h>
#include <linux/magic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "common/span.h"
#include "transfer.h"

const char *local_temporary_directory(void)
{
	const char *dir = getenv("TMPDIR");

	/* /tmp is often in memory. */
	return dir && *dir ? dir : "/var/tmp";
}

int local_temporary_file(void)
{
	return slcd_temporary_file(local_temporary_directory());
}

bool local_includes(int fd, int start)
{
	struct slcd_span whole, part;

	return !slcd_span_of_file(&whole, fd) && !slcd_span_of_file(&part, start) &&
	       slcd_span_starts_with(&whole, &part) > 0;
}

int local_stream(int from, const char *from_path, int to, const char *to_path)
{
	char block[16384];
	uint64_t total = 0;
	ssize_t length;

	while ((length = read(from, block, sizeof(block))) > 0) {
		total += length;
		if (total > UINT32_MAX)
			return slcd_fail(-EFBIG, "%s: a module cannot hold a file of 4 GiB or more",
					 from_path);
		for (ssize_t done = 0, written; done < length; done += written) {
			written = write(to, block + done, length - done);
			if (written < 0)
				return slcd_fail_errno("%s", to_path);
			if (ctl_interrupted())
				return slcd_fail(-EINTR, "interrupted");
		}
	}
	return length ? slcd_fail_errno("%s", from_path) : 0;
}

/* Whether the size of @fd tells what reading it will give. */
static bool is_plain(int fd)
{
	struct statfs fs;
	struct stat st;

	return !fstat(fd, &st) && S_ISREG(st.st_mode) && st.st_size && !lseek(fd, 0, SEEK_CUR) &&
	       !fstatfs(fd, &fs) && fs.f_type != PROC_SUPER_MAGIC && fs.f_type != SYSFS_MAGIC;
}

int local_open(const char *path)
{
	int fd = strcmp(path, "-") ? open(path, O_RDONLY | O_CLOEXEC) :
				     fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
	int copy, err;

	if (fd < 0)
		return slcd_fail_errno("%s", path);
	if (is_plain(fd))
		return fd;
	copy = local_temporary_file();
	err = copy < 0 ? copy : local_stream(fd, path, copy, "a temporary file");
	close(fd);
	if (err)
		slcd_drop_fd(&copy);
	return err ? err : copy;
}

const char *local_base_name(const char *path)
{
	const char *name = path[0] && path[1] == ':' ? path + 2 : path;

	for (; *path; path++)
		if (*path == '/' || *path == '\\')
			name = path + 1;
	return name;
}

static size_t count_slashes(const char *path)
{
	size_t count = 0;

	while (*path)
		count += *path++ == '/';
	return count;
}

bool local_are_matches(const char *first, const char *second)
{
	const char *type = strrchr(first, '.') ?: "", *other_type = strrchr(second, '.') ?: "";
	size_t folder = local_base_name(first) - first, stem = strlen(first) - strlen(type);
	struct stat st;

	if (!strcmp(first, second) || count_slashes(first) != count_slashes(second))
		return false;
	/* Matches in two folders are of one type. And they are sorted: logo.bmp, then logo.png. */
	if (strncmp(first, second, folder) != 0 ? strcmp(type, other_type) != 0 :
	    !strncmp(first, second, stem + 1) && strcasecmp(type, other_type) > 0)
		return false;
	return !stat(first, &st) && S_ISREG(st.st_mode) && !stat(second, &st) && S_ISREG(st.st_mode);
}

const char *local_complete_name(char *name, const char *destination, const char *source)
{
	snprintf(name, PATH_MAX, "%s%s", destination,
		 *local_base_name(destination) ? "" : local_base_name(source));
	return name;
}
