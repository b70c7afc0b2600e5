// SPDX-License-Identifier: GPL-2.0-only
/* Writing a result to a local file, in one step where that can be done. */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "common/span.h"
#include "outfile.h"
#include "transfer.h"

/* An extended attribute with the CRC of a result that can be made again. */
#define MARK		"user.smartlcd.crc32"
#define MARK_SIZE	sizeof("12345678")

bool outfile_is_stdout(const char *destination)
{
	return !strcmp(destination, "-") || !strcmp(destination, "/dev/stdout");
}

bool outfile_is_stream(const char *destination)
{
	struct stat st;

	return outfile_is_stdout(destination) || (!stat(destination, &st) && !S_ISREG(st.st_mode));
}

int outfile_stream(int from, const char *destination)
{
	int fd __cleanup(slcd_drop_fd) = outfile_is_stdout(destination) ?
		fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0) : open(destination, O_WRONLY | O_CLOEXEC);

	if (fd < 0)
		return slcd_fail_errno("%s", destination);
	return local_stream(from, "a temporary file", fd, destination);
}

int outfile_options(struct ctl *ctl, int argc, char **argv, enum outfile_policy *policy)
{
	static const struct option options[] = { { "overwrite", no_argument, NULL, 'o' }, {} };
	int option;

	while ((option = ctl_option(ctl, argc, argv, options)) == 'o')
		*policy = OUTFILE_OVERWRITE;
	return option == -1 ? 0 : CTL_EXIT_USAGE;
}

int outfile_begin(struct outfile *outfile, const char *destination, enum outfile_policy policy)
{
	outfile->policy = policy;
	return slcd_replace_begin(&outfile->file, destination, SLCD_USERS_FILE);
}

static void make_mark(int fd, char mark[MARK_SIZE])
{
	struct slcd_span span;
	uint32_t crc = 0;

	if (!slcd_span_of_file(&span, fd))
		slcd_span_crc(&span, &crc);
	snprintf(mark, MARK_SIZE, "%08x", crc);
}

static bool is_marked(int fd)
{
	char found[MARK_SIZE] = "", expected[MARK_SIZE];

	if (fgetxattr(fd, MARK, found, sizeof(found) - 1) < 0)
		return false;
	make_mark(fd, expected);
	return !strcmp(found, expected);
}

bool outfile_is_result(const char *path)
{
	int fd __cleanup(slcd_drop_fd) = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);

	return fd >= 0 && is_marked(fd);
}

/* Nothing is lost if the new file only adds to the old, as a log does. */
static bool would_lose(const struct outfile *outfile)
{
	int old __cleanup(slcd_drop_fd) = -1;

	if (outfile->policy == OUTFILE_OVERWRITE || outfile->policy == OUTFILE_REMAKE)
		return false;
	old = open(outfile->file.path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (old < 0)
		return errno != ENOENT;
	return !local_includes(outfile->file.fd, old) &&
	       !(outfile->policy == OUTFILE_KEEP_FOREIGN && is_marked(old));
}

/* The names are those of "cp --backup=numbered". */
static int set_aside(const char *path, char *kept)
{
	struct stat st;

	for (unsigned int n = 1;; n++) {
		if (snprintf(kept, PATH_MAX, "%s.~%u~", path, n) >= PATH_MAX)
			return -ENAMETOOLONG;
		if (lstat(kept, &st))
			return errno != ENOENT || rename(path, kept) ? slcd_errno() : 0;
	}
}

static int put_in_place(struct outfile *outfile)
{
	bool keep = would_lose(outfile);
	char kept[PATH_MAX];
	int err = keep ? set_aside(outfile->file.path, kept) : 0;

	if (err) {
		outfile_discard(outfile);
		return err;
	}
	err = slcd_replace_finish(&outfile->file);
	if (keep && (!err || rename(kept, outfile->file.path)))
		ctl_warn("the old %s is kept as %s", basename(outfile->file.path), kept);
	return err;
}

int outfile_finish(struct outfile *outfile)
{
	char mark[MARK_SIZE];

	/* Where a file system has no such attributes, every old result is kept. */
	if (outfile->policy == OUTFILE_KEEP_FOREIGN || outfile->policy == OUTFILE_REMAKE) {
		make_mark(outfile->file.fd, mark);
		fsetxattr(outfile->file.fd, MARK, mark, strlen(mark), 0);
	}
	return put_in_place(outfile);
}

void outfile_discard(struct outfile *outfile)
{
	slcd_replace_cancel(&outfile->file);
}

int outfile_save(int from, const char *destination, enum outfile_policy policy)
{
	struct outfile outfile;
	int err;

	if (lseek(from, 0, SEEK_SET))
		return slcd_errno();
	if (outfile_is_stream(destination))
		return outfile_stream(from, destination);
	err = outfile_begin(&outfile, destination, policy);
	if (err)
		return err;
	err = local_stream(from, "a temporary file", outfile.file.fd, destination);
	if (!err)
		return outfile_finish(&outfile);
	outfile_discard(&outfile);
	return err;
}
