// SPDX-License-Identifier: GPL-2.0-only
/* The disks and the memory, from a made-up table of mounts. */
#include <sys/stat.h>
#include <sys/statvfs.h>

#include "tests.h"

struct fake_mount {
	int device;
	/* In the kernel's words: the root, the mount point, and the mount's options. */
	char place[128];
	/* The type, the source, and the file system's options. */
	const char *system;
	/* In MiB. */
	int used, total;
	int error, free_inodes;
};

static struct { LIST_OF(struct fake_mount); } mounts;
static struct facts facts;
static struct alerts alerts;

static struct fake_mount *mount(int device, const char *place, const char *system, int used, int total)
{
	struct fake_mount *new = list_add(&mounts);

	*new = (struct fake_mount){ device, "", system, used, total, 0, 500 };
	slcd_copy_string(new->place, sizeof(new->place), place);
	return new;
}

/* The last one at @path, or else the root. */
static const struct fake_mount *resolve(const char *path)
{
	const struct fake_mount *found = NULL, *root = NULL;
	char word[sizeof(found->place) + 2];

	snprintf(word, sizeof(word), " %s ", path);
	list_for_each(one, &mounts) {
		found = strstr(one->place, word) ? one : found;
		root = strstr(one->place, " / ") ? one : root;
	}
	return found ?: root;
}

int __wrap_statx(int directory, const char *path, int flags, unsigned int mask, struct statx *status);
int __wrap_statvfs64(const char *path, struct statvfs *figures);

int __wrap_statx(int directory, const char *path, int flags, unsigned int mask, struct statx *status)
{
	const struct fake_mount *found = resolve(path);

	(void)directory, (void)flags;
	*status = (struct statx){ .stx_mask = mask, .stx_mnt_id = found - mounts.items + 1 };
	errno = found->error;
	return found->error ? -1 : 0;
}

int __wrap_statvfs64(const char *path, struct statvfs *figures)
{
	const struct fake_mount *found = resolve(path);

	assert_null(strstr(found->system, "nfs"));
	*figures = (struct statvfs){
		.f_frsize = 1 << 20, .f_blocks = found->total, .f_bfree = found->total - found->used,
		.f_bavail = found->total - found->used, .f_files = 1000, .f_ffree = found->free_inodes,
	};
	return 0;
}

/* Returns the rows of the disks. */
static const char *survey(void)
{
	FILE *table = fopen("mountinfo", "w");

	assert_non_null(table);
	list_for_each(one, &mounts)
		fprintf(table, "%td 1 8:%d %s - %s\n", one - mounts.items + 1, one->device, one->place,
			one->system);
	fclose(table);
	list_clear(&facts.disks);
	facts.disks.items = disks_read("mountinfo", &facts.disks.count);
	alerts_check(&alerts, &facts, fake_now_ms);
	return section_words(SECTION_STORAGE, &facts) + strlen("Storage=\n");
}

static int tear_down(void **state)
{
	(void)state;
	list_clear(&mounts);
	list_clear(&facts.disks);
	alerts_free(&alerts);
	alerts = (struct alerts){};
	return 0;
}

static void an_image_root_gives_way_to_the_data(void **state)
{
	static const char *const images[] = {
		"overlay composefs ro,lowerdir=/a:/b", "squashfs /dev/root ro", "erofs /dev/sda2 ro",
		"ext4 /dev/mapper/verity ro",
	};

	for (size_t i = 0; i < ARRAY_SIZE(images); i++) {
		mount(1, "/ / ro", images[i], 50, 50);
		mount(2, "/ /sysroot ro", "ext4 /dev/sda3 rw", 20, 100);
		mount(3, "/ /big rw", "xfs /dev/sdb rw", 30, 900);
		survey();
		assert_has(section_words(SECTION_SYSTEM, &facts), "Disk=30M of 900M\n");
		mount(2, "/deploy/var /var rw", "ext4 /dev/sda3 rw", 20, 100);
		assert_string_equal(survey(), "/big=30M of 900M\n/sysroot=20M of 100M\n");
		assert_has(section_words(SECTION_SYSTEM, &facts), "Disk=20M of 100M\n");
		assert_int_equal(alerts.page.alert, STATE_OK);
		tear_down(state);
	}
}

/* systemd makes every mount read-only, and binds private directories over /tmp and /var/tmp. */
static void a_sandbox_changes_nothing(void **state)
{
	(void)state;
	mount(1, "/ / ro", "ext4 /dev/sda1 rw,errors=remount-ro", 10, 100);
	mount(1, "/tmp/private/tmp /tmp rw", "ext4 /dev/sda1 rw,errors=remount-ro", 10, 100);
	mount(2, "/tmp/private/tmp /var/tmp rw", "ext4 /dev/sda2 rw", 100, 100);
	mount(2, "/ /var ro", "ext4 /dev/sda2 rw", 100, 100);
	assert_string_equal(survey(), "/=10M of 100M\n/var=100M of 100M\n");
	assert_has(section_words(SECTION_SYSTEM, &facts), "Disk=10M of 100M\n");
	assert_string_equal(page_words(&alerts.page), "Disk /var is 100% full\n");
}

static void a_disk_out_of_reach_is_listed(void **state)
{
	(void)state;
	mount(1, "/ / rw", "ext4 /dev/sda1 rw", 10, 100);
	mount(2, "/ /home rw", "ext4 /dev/sda2 rw", 20, 100);
	mount(9, "/inaccessible /home ro", "tmpfs tmpfs rw", 1, 5);
	mount(3, "/ /media/user/backup rw", "exfat /dev/sdb1 rw", 30, 100)->error = EACCES;
	mount(4, "/ /mnt/bad rw", "xfs /dev/sdc1 rw", 30, 100)->error = EIO;
	assert_string_equal(survey(),
			    "/=10M of 100M\n/home=no access\n/media/user/backup=no access\n/mnt/bad=error\n");
	mount(3, "/photos /srv/photos rw", "exfat /dev/sdb1 rw", 30, 100);
	assert_has(survey(), "/media/user/backup=30M of 100M\n");
}

static void every_local_disk_is_listed_and_no_other(void **state)
{
	char place[64];

	(void)state;
	mount(1, "/ / rw", "rootfs rootfs rw", 0, 0);
	mount(2, "/ / rw", "zfs rpool/ROOT rw", 10, 100);
	mount(3, "/ /.zfs/snapshot/a ro", "zfs rpool/ROOT@a ro", 10, 100);
	mount(4, "/ /snap/core ro", "squashfs /dev/loop0 ro", 10, 10);
	mount(5, "/ /net rw", "nfs4 server:/ rw", 10, 100);
	mount(6, "/ /run rw", "tmpfs tmpfs rw", 10, 100);
	for (int i = 200; i > 0; i--) {
		snprintf(place, sizeof(place), "/ /mnt/d%d rw", i);
		mount(10 + i, place, "ext4 /dev/sdx rw", 1, 3);
	}
	assert_has(survey(), "/=10M of 100M\n/mnt/d1=1.0M of 3.0M\n/mnt/d2=");
	assert_has(survey(), "/mnt/d200=");
	assert_int_equal(facts.disks.count, 201);
}

static void a_full_disk_alerts_until_it_has_room(void **state)
{
	static const struct { int used; enum state alert; bool is_news; } steps[] = {
		{ 945, STATE_OK, false }, { 950, STATE_WARNING, true }, { 945, STATE_WARNING, false },
		{ 995, STATE_CRITICAL, true }, { 960, STATE_WARNING, false }, { 930, STATE_OK, false },
	};

	(void)state;
	mount(1, "/ / rw", "ext4 /dev/sda1 rw", 0, 1000);
	mount(2, "/ /archive ro", "ext4 /dev/sda2 ro", 999, 1000);
	for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
		mounts.items[0].used = steps[i].used;
		alerts.page.has_news = false;
		survey();
		assert_int_equal(alerts.page.alert, steps[i].alert);
		assert_int_equal(alerts.page.has_news, steps[i].is_news);
	}
	mounts.items[0].free_inodes = 0;
	survey();
	assert_string_equal(page_words(&alerts.page), "Disk / has used 100% of its inodes\n");
}

static void zfs_gives_back_its_cache_down_to_its_minimum(void **state)
{
	static const char statistics[] = "9 1 0x01 123 33456 1 1\nname     type data\n"
		"c_min    4    %d\nc_max    4    9000\nsize     4    800\nl2_size  4    7000\n";

	(void)state;
	assert_int_equal(host_zfs_cache("arcstats"), 0);
	put_file("arcstats", statistics, 100);
	assert_int_equal(host_zfs_cache("arcstats"), 700);
	put_file("arcstats", statistics, 900);
	assert_int_equal(host_zfs_cache("arcstats"), 0);
}

#define TEST(name) cmocka_unit_test_teardown(name, tear_down)

int test_disks(void)
{
	static const struct CMUnitTest tests[] = {
		TEST(an_image_root_gives_way_to_the_data),
		TEST(a_sandbox_changes_nothing),
		TEST(a_disk_out_of_reach_is_listed),
		TEST(every_local_disk_is_listed_and_no_other),
		TEST(a_full_disk_alerts_until_it_has_room),
		TEST(zfs_gives_back_its_cache_down_to_its_minimum),
	};

	return cmocka_run_group_tests_name("disks", tests, NULL, NULL);
}
