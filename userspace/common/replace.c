// SPDX-License-Identifier: LGPL-2.1-or-later
/* Replacing a file in one step. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "replace.h"
#include "span.h"

#define MAX_LINKS 40

static int directory_length(const char *path)
{
	const char *slash = strrchr(path, '/');

	return slash ? (int)(slash + 1 - path) : 0;
}

/* Unlike realpath(), this also follows a link to a file that is yet to be made. */
static int follow_links(char *path)
{
	char target[PATH_MAX];

	for (int links = 0; links < MAX_LINKS; links++) {
		ssize_t length = readlink(path, target, sizeof(target) - 1);
		int kept;

		if (length < 0)
			return access(path, W_OK) && errno != ENOENT ? slcd_errno() : 0;
		target[length] = '\0';
		kept = *target == '/' ? 0 : directory_length(path);
		if (!slcd_copy_string(path + kept, PATH_MAX - kept, target))
			return -ENAMETOOLONG;
	}
	return -ELOOP;
}

/* FAT, the file system of a module's card, has none of these and may refuse. */
static void inherit_permissions(const struct slcd_replacement *file)
{
	static const char *const names[] = { "system.posix_acl_access", "security.selinux" };
	mode_t mask = umask(0);
	char value[4096];
	struct stat old;

	umask(mask);
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		ssize_t size = getxattr(file->path, names[i], value, sizeof(value));

		if (size >= 0)
			fsetxattr(file->fd, names[i], value, size, 0);
	}
	if (stat(file->path, &old))
		old.st_mode = DEFFILEMODE & ~mask;
	/* Only root can give a file away, but a member can keep its group. */
	else if (fchown(file->fd, old.st_uid, old.st_gid) && fchown(file->fd, -1, old.st_gid))
		old.st_mode &= ~S_IRWXG;
	fchmod(file->fd, old.st_mode & ACCESSPERMS);
}

int slcd_replace_begin(struct slcd_replacement *file, const char *path, mode_t mode)
{
	int err = slcd_copy_string(file->path, PATH_MAX, path) ? 0 : -ENAMETOOLONG;

	/* The kernel refuses to follow some links, such as a stranger's in /tmp. */
	if (!err && mode == SLCD_USERS_FILE)
		err = access(path, F_OK) && errno != ENOENT ? slcd_errno() : follow_links(file->path);
	if (err)
		return err;
	if (snprintf(file->temporary, PATH_MAX, "%.*s" SLCD_TEMPORARY "XXXXXX",
		     directory_length(file->path), file->path) >= PATH_MAX)
		return -ENAMETOOLONG;
	file->fd = mkostemp(file->temporary, O_CLOEXEC);
	if (file->fd < 0)
		return slcd_errno();

	if (mode == SLCD_USERS_FILE)
		inherit_permissions(file);
	else
		fchmod(file->fd, mode);
	return 0;
}

/* One that may be written but not read cannot be synchronised. */
static int sync_directory(const char *path)
{
	int fd __cleanup(slcd_drop_fd) = -1;
	char directory[PATH_MAX + 1];

	snprintf(directory, sizeof(directory), "%.*s.", directory_length(path), path);
	fd = open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (fd < 0)
		return errno == EACCES ? 0 : slcd_errno();
	return fsync(fd) && errno != EINVAL ? slcd_errno() : 0;
}

int slcd_replace_finish(struct slcd_replacement *file)
{
	int err = fsync(file->fd) || rename(file->temporary, file->path) ? slcd_errno() : 0;

	if (err) {
		slcd_replace_cancel(file);
		return err;
	}
	close(file->fd);
	return sync_directory(file->path);
}

void slcd_replace_cancel(struct slcd_replacement *file)
{
	unlink(file->temporary);
	close(file->fd);
}

int slcd_replace_file(const char *path, mode_t mode, const void *data, size_t size)
{
	struct slcd_replacement file;
	int err = slcd_replace_begin(&file, path, mode);

	if (err)
		return err;
	err = slcd_write_at(file.fd, 0, data, size);
	if (!err)
		return slcd_replace_finish(&file);
	slcd_replace_cancel(&file);
	return err;
}
