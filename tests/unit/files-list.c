// SPDX-License-Identifier: GPL-2.0-only
/* The files of a "put", in far greater number than there are descriptors. */
#include <fcntl.h>
#include <ftw.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include <cmocka.h>

#include "ctl/files/file-list.h"
#include "ctl/files/transfer.h"
#include "lib/service/protocol.h"

#define MANY 5000
#define DESCRIPTORS 64

static char dir[] = "/dev/shm/smartlcd-test-XXXXXX";

int ctl_interrupted(void)
{
	return 0;
}

void ctl_warn(const char *format, ...)
{
	fail_msg("a warning: %s", format);
}

/* Every tenth file is empty, which is copied as a pipe's content is. */
static const char *content(size_t number, const char *word)
{
	static char text[32];

	snprintf(text, sizeof(text), "%s %zu", word, number);
	return number % 10 ? text : "";
}

static int fill(int fd, const char *text)
{
	assert_int_equal(slcd_write_at(fd, 0, text, strlen(text)), 0);
	return fd;
}

static int set_up(void **state)
{
	char name[16];

	(void)state;
	assert_non_null(mkdtemp(dir));
	assert_int_equal(chdir(dir), 0);
	setenv("TMPDIR", dir, 1);
	for (size_t i = 0; i < MANY; i++) {
		snprintf(name, sizeof(name), "f%zu", i);
		close(fill(creat(name, 0600), content(i, "file")));
	}
	return setrlimit(RLIMIT_NOFILE, &(struct rlimit){ DESCRIPTORS, DESCRIPTORS });
}

static int remove_entry(const char *path, const struct stat *st, int type, struct FTW *walk)
{
	(void)st, (void)type, (void)walk;
	return remove(path);
}

static int tear_down(void **state)
{
	(void)state;
	return nftw(dir, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static void assert_contents(const struct file_list *list, const char *word)
{
	assert_int_equal(list->count, MANY);
	for (size_t i = 0; i < MANY; i++) {
		int fd = file_list_open(&list->files[i]);
		char found[32] = "";

		assert_in_range(pread(fd, found, sizeof(found) - 1, 0), 0, sizeof(found));
		assert_string_equal(found, content(i, word));
		close(fd);
	}
}

static void files_and_their_conversions_are_kept(void **state)
{
	struct file_list list = FILE_LIST_INIT;

	(void)state;
	assert_int_equal(file_list_add(&list, ".", "/"), 0);
	assert_contents(&list, "file");
	for (size_t i = 0; i < MANY; i++)
		assert_int_equal(file_list_keep(&list, &list.files[i],
						fill(local_temporary_file(), content(i, "new"))), 0);
	assert_contents(&list, "new");
	file_list_free(&list);
}

static void a_late_file_is_still_checked(void **state)
{
	struct file_list list = FILE_LIST_INIT;

	(void)state;
	assert_int_equal(file_list_add(&list, ".", ""), 0);
	assert_int_equal(file_list_add(&list, "f1", "F4321"), -EEXIST);
	assert_non_null(strstr(smartlcd_error(), "./f4321 and f1"));
	assert_int_equal(file_list_add(&list, "absent", ""), -ENOENT);
	file_list_free(&list);
}

static void one_too_many_is_refused(void **state)
{
	struct file_list list = FILE_LIST_INIT;
	char name[16];

	(void)state;
	for (int i = 0; i <= PROTOCOL_MAX_FILES; i++) {
		snprintf(name, sizeof(name), "%d", i);
		assert_int_equal(file_list_add(&list, "f1", name), i < PROTOCOL_MAX_FILES ? 0 : -E2BIG);
	}
	file_list_free(&list);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(files_and_their_conversions_are_kept),
		cmocka_unit_test(a_late_file_is_still_checked),
		cmocka_unit_test(one_too_many_is_refused),
	};

	return cmocka_run_group_tests(tests, set_up, tear_down);
}
