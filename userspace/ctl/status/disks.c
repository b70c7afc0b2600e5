// SPDX-License-Identifier: GPL-2.0-only
/* The host's own file systems, each one once. */
#include <fcntl.h>
#include <libmount.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>

#include "facts.h"

#define IMAGE_TYPES "squashfs,erofs,iso9660,cramfs,romfs"

struct survey {
	struct libmnt_table *mounts;
	struct { LIST_OF(struct disk); } disks;
	/* The mount that each disk is named after. */
	struct { LIST_OF(struct libmnt_fs *); } named;
};

/* A network's file system can hang whoever asks it. The root is of interest whatever it is. */
static bool is_wanted(struct libmnt_fs *mount)
{
	const char *source = mnt_fs_get_srcpath(mount) ?: "";

	if (mnt_fs_match_fstype(mount, IMAGE_TYPES))
		return false;
	if (mnt_fs_match_fstype(mount, "zfs"))
		return !strchr(source, '@');
	return !strncmp(source, "/dev/", strlen("/dev/")) || mnt_fs_streq_target(mount, "/") ||
	       mnt_fs_match_fstype(mount, "ubifs,jffs2,bcachefs");
}

static bool is_read_only(struct libmnt_fs *mount)
{
	return !mnt_optstr_get_option(mnt_fs_get_fs_options(mount) ?: "", "ro", NULL, NULL);
}

/* The device that @path is on now, which may have been mounted over another. */
static int find_device(const struct survey *survey, const char *path, dev_t *device)
{
	struct libmnt_iter *each;
	struct libmnt_fs *mount;
	struct statx status;

	if (statx(AT_FDCWD, path, AT_NO_AUTOMOUNT | AT_STATX_DONT_SYNC, STATX_MNT_ID, &status))
		return errno;
	*device = 0;
	each = or_die(mnt_new_iter(MNT_ITER_FORWARD));
	while (!*device && !mnt_table_next_fs(survey->mounts, each, &mount))
		if ((uint64_t)mnt_fs_get_id(mount) == status.stx_mnt_id)
			*device = mnt_fs_get_devno(mount);
	mnt_free_iter(each);
	return 0;
}

/* As for df, the space that is kept for root does not count. Returns an errno. */
static int measure(const struct survey *survey, struct libmnt_fs *mount, struct disk *disk)
{
	const char *path = mnt_fs_get_target(mount);
	struct statvfs figures;
	dev_t device = 0;
	int error = find_device(survey, path, &device);

	if (error)
		return error;
	if (device != mnt_fs_get_devno(mount))
		return ENOENT;
	if (statvfs(path, &figures))
		return errno;
	disk->space.used = (uint64_t)(figures.f_blocks - figures.f_bfree) * figures.f_frsize;
	disk->space.total = disk->space.used + (uint64_t)figures.f_bavail * figures.f_frsize;
	if (figures.f_ffree <= figures.f_files)
		disk->inodes = (struct usage){ figures.f_files - figures.f_ffree, figures.f_files };
	return 0;
}

/* A sandbox or a container binds parts of a disk in many places. Its owner knows it by one. */
static bool is_better_name(struct libmnt_fs *mount, struct libmnt_fs *other)
{
	bool is_whole = !strcmp(mnt_fs_get_root(mount), "/");

	if (mnt_fs_streq_target(mount, "/") || mnt_fs_streq_target(other, "/"))
		return mnt_fs_streq_target(mount, "/");
	if (is_whole != !strcmp(mnt_fs_get_root(other), "/"))
		return is_whole;
	return strlen(mnt_fs_get_target(mount)) < strlen(mnt_fs_get_target(other));
}

static struct disk *find_disk(const struct survey *survey, dev_t device)
{
	for (size_t i = 0; i < survey->named.count; i++)
		if (mnt_fs_get_devno(survey->named.items[i]) == device)
			return &survey->disks.items[i];
	return NULL;
}

static void take_mount(struct survey *survey, struct libmnt_fs *mount)
{
	struct disk *disk = find_disk(survey, mnt_fs_get_devno(mount));
	struct libmnt_fs **named;

	if (!disk) {
		disk = list_add(&survey->disks);
		disk->error = ENOENT;
		disk->is_read_only = is_read_only(mount);
		*list_add(&survey->named) = mount;
	}
	named = &survey->named.items[disk - survey->disks.items];
	if (is_better_name(mount, *named))
		*named = mount;
	slcd_copy_string(disk->name, sizeof(disk->name), mnt_fs_get_target(*named));
	if (disk->error)
		disk->error = measure(survey, mount, disk);
}

static bool can_hold_data(const struct disk *disk)
{
	return disk && !disk->error && !disk->is_read_only && disk->space.total;
}

/* If the root is an image, the data are on the disk of /var, or else on the largest. */
static struct disk *find_main(const struct survey *survey)
{
	static const char *const places[] = { "/", "/var" };
	struct disk *largest = NULL;
	dev_t device = 0;

	for (size_t i = 0; i < ARRAY_SIZE(places); i++)
		if (!find_device(survey, places[i], &device) && can_hold_data(find_disk(survey, device)))
			return find_disk(survey, device);
	list_for_each(disk, &survey->disks)
		if (can_hold_data(disk) && (!largest || disk->space.total > largest->space.total))
			largest = disk;
	return largest;
}

/* An image is always full. A root that another was mounted over is the initramfs. */
static bool says_nothing(const struct disk *disk)
{
	if (disk->error)
		return disk->error == ENOENT && !strcmp(disk->name, "/");
	return !disk->space.total || (disk->is_read_only && disk->space.used == disk->space.total);
}

static int compare_names(const void *a, const void *b)
{
	return strverscmp(((const struct disk *)a)->name, ((const struct disk *)b)->name);
}

struct disk *disks_read(const char *mountinfo, size_t *count)
{
	struct survey survey = { .mounts = mnt_new_table_from_file(mountinfo) };
	struct libmnt_iter *each = or_die(mnt_new_iter(MNT_ITER_FORWARD));
	struct libmnt_fs *mount;
	struct disk *data;

	while (!mnt_table_next_fs(survey.mounts, each, &mount))
		if (is_wanted(mount))
			take_mount(&survey, mount);
	data = find_main(&survey);
	if (data)
		data->is_main = true;
	mnt_free_iter(each);
	mnt_unref_table(survey.mounts);
	list_clear(&survey.named);

	*count = 0;
	list_for_each(disk, &survey.disks)
		if (!says_nothing(disk))
			memmove(&survey.disks.items[(*count)++], disk, sizeof(*disk));
	if (*count)
		qsort(survey.disks.items, *count, sizeof(struct disk), compare_names);
	return survey.disks.items;
}

void *disks_collect(size_t *count)
{
	return disks_read("/proc/self/mountinfo", count);
}
