// SPDX-License-Identifier: GPL-2.0-only
/* Writing a result to a local file, in one step where that can be done. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "draft.h"
#include "transfer.h"

bool draft_is_stdout(const char *destination)
{
	return !strcmp(destination, "-") || !strcmp(destination, "/dev/stdout");
}

bool draft_is_stream(const char *destination)
{
	struct stat st;

	return draft_is_stdout(destination) || (!stat(destination, &st) && !S_ISREG(st.st_mode));
}

int draft_stream(int from, const char *destination)
{
	int fd = draft_is_stdout(destination) ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0) :
						open(destination, O_WRONLY | O_CLOEXEC);
	int err;

	if (fd < 0)
		return slcd_fail_errno("%s", destination);
	err = local_stream(from, "a temporary file", fd, destination);
	close(fd);
	return err;
}

int draft_begin(struct draft *draft, const char *destination)
{
	char *path = draft->destination;
	const char *slash;

	/* Replace what a link points to, not the link. */
	if (!realpath(destination, path) && !slcd_copy_string(path, PATH_MAX, destination))
		return -ENAMETOOLONG;
	slash = strrchr(path, '/');
	if (snprintf(draft->path, PATH_MAX, "%.*s.smartlcd-XXXXXX",
		     slash ? (int)(slash + 1 - path) : 0, path) >= PATH_MAX)
		return -ENAMETOOLONG;
	if (access(path, W_OK) && errno != ENOENT)
		return slcd_errno();
	draft->fd = mkostemp(draft->path, O_CLOEXEC);
	return draft->fd < 0 ? slcd_errno() : 0;
}

/* FAT, the file system of a module's card, has neither owners nor modes and may refuse. */
static void inherit_attributes(const struct draft *draft)
{
	mode_t mask = umask(0);
	struct stat old;

	umask(mask);
	if (stat(draft->destination, &old))
		old.st_mode = DEFFILEMODE & ~mask;
	/* Only root can give a file away, but a member can keep its group. */
	else if (fchown(draft->fd, old.st_uid, old.st_gid) && fchown(draft->fd, -1, old.st_gid))
		old.st_mode &= ~S_IRWXG;
	fchmod(draft->fd, old.st_mode & ACCESSPERMS);
}

int draft_finish(struct draft *draft)
{
	inherit_attributes(draft);
	if (fsync(draft->fd) || rename(draft->path, draft->destination)) {
		int err = slcd_errno();

		draft_discard(draft);
		return err;
	}
	close(draft->fd);
	return 0;
}

void draft_discard(struct draft *draft)
{
	unlink(draft->path);
	close(draft->fd);
}
