// SPDX-License-Identifier: GPL-2.0-only
/* The journal and the Crystalfontz back end, with a fault at every command in turn. */
#include <ftw.h>
#include <glob.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmocka.h>

#include "files-module.h"

#define OLD_SIZE 700
#define NEW_SIZE 1100
#define MANY 5000

static uint8_t old[OLD_SIZE], new[NEW_SIZE];
static struct smartlcd_storage *storage;
static struct smartlcd_upload *upload;
static char dir[64];

static size_t flushes, lines_read;

/* The linker sends the library's calls here. */
int __wrap_fsync(int fd)
{
	flushes++;
	return fd < 0 ? -1 : 0;
}

__typeof__(slcd_state_line) __real_slcd_state_line;

int __wrap_slcd_state_line(struct smartlcd_storage *self, const char *name, FILE *file, char *line,
			   size_t size)
{
	lines_read++;
	return __real_slcd_state_line(self, name, file, line, size);
}

static void reconnect(void)
{
	smartlcd_storage_close(storage);
	module->unplugged = false;
	module->fault = FAULT_NONE;
	assert_int_equal(smartlcd_storage_open(module, dir, &storage), 0);
}

static void reset(bool exists, enum fault fault, unsigned int at)
{
	*module = (struct smartlcd_display){
		.model = module->model, .size = OLD_SIZE, .capacity = MODULE_SIZE,
		.exists = exists, .fault = fault, .fault_at = at,
	};
	memcpy(module->data, old, OLD_SIZE);
}

static bool holds(const void *data, size_t size)
{
	return module->exists && module->size == size && !memcmp(module->data, data, size);
}

static int put(void)
{
	return smartlcd_storage_put(storage, upload, NULL, NULL);
}

static int set_up(void **state)
{
	unsigned int seed = 1;
	int fd = memfd_create("new", 0);

	for (size_t i = 0; i < NEW_SIZE; i++) {
		old[i % OLD_SIZE] = rand_r(&seed);
		new[i] = rand_r(&seed);
	}
	slcd_copy_string(dir, sizeof(dir), "/dev/shm/smartlcd-test-XXXXXX");
	assert_non_null(mkdtemp(dir));
	module->model = *state ? *state : "cfa835";
	reset(true, FAULT_NONE, 0);
	reconnect();
	assert_int_equal(slcd_write_at(fd, 0, new, NEW_SIZE), 0);
	assert_int_equal(smartlcd_upload_new(dir, &upload), 0);
	assert_int_equal(smartlcd_upload_add(upload, "f", fd), 0);
	return close(fd);
}

static int remove_entry(const char *path, const struct stat *st, int type, struct FTW *walk)
{
	(void)st, (void)type, (void)walk;
	return remove(path);
}

static int tear_down(void **state)
{
	(void)state;
	smartlcd_storage_close(storage);
	storage = NULL;
	smartlcd_upload_free(upload);
	return nftw(dir, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static FILE *open_state(const char *pattern, const char *mode)
{
	char path[PATH_MAX];
	glob_t found;
	FILE *file;

	snprintf(path, sizeof(path), "%s/lcd/%s", dir, pattern);
	assert_int_equal(glob(path, GLOB_NOCHECK, NULL, &found), 0);
	file = fopen(found.gl_pathv[0], mode);
	globfree(&found);
	return file;
}

static void write_state(const char *name, const char *text)
{
	FILE *file = open_state(name, "w");

	fputs(text, file);
	fclose(file);
}

static void assert_file(FILE *file, const void *data, size_t size)
{
	uint8_t content[MODULE_SIZE];

	assert_non_null(file);
	assert_int_equal(fread(content, 1, sizeof(content), file), size);
	assert_memory_equal(content, data, size);
	fclose(file);
}

/* The file that @message names after the words @before. */
static void assert_named(const char *message, const char *before, const void *data, size_t size)
{
	char path[PATH_MAX];

	assert_non_null(message);
	message = strstr(message, before);
	assert_non_null(message);
	assert_int_equal(sscanf(message + strlen(before), "%4095s", path), 1);
	assert_non_null(strstr(path, "/rescued/"));
	assert_file(fopen(path, "r"), data, size);
}

static unsigned int commands_of_a_put(bool exists)
{
	reset(exists, FAULT_NONE, 0);
	assert_int_equal(put(), 0);
	assert_true(holds(new, NEW_SIZE));
	return module->commands;
}

static void a_glitch_anywhere_is_mended(void **state)
{
	unsigned int count = commands_of_a_put(true);
	uint8_t fetched[OLD_SIZE];
	int fd = memfd_create("got", 0);
	struct slcd_span span;

	(void)state;
	for (enum fault fault = FAULT_LOSE_COMMAND; fault <= FAULT_RESTART; fault++) {
		for (unsigned int at = 1; at <= count; at++) {
			reset(true, fault, at);
			assert_int_equal(put(), 0);
			assert_true(holds(new, NEW_SIZE));
			/* A lost packet costs a batch, not the file. */
			if (fault <= FAULT_LOSE_REPLY)
				assert_in_range(module->commands, count + 1, count + 8);

			reset(true, fault, at);
			assert_int_equal(smartlcd_storage_get(storage, "f", fd), 0);
			assert_int_equal(slcd_span_of_file(&span, fd), 0);
			assert_int_equal(span.size, OLD_SIZE);
			assert_int_equal(slcd_span_read(&span, 0, fetched, OLD_SIZE), 0);
			assert_memory_equal(fetched, old, OLD_SIZE);

			reset(true, fault, at);
			assert_int_equal(smartlcd_storage_remove(storage, "f"), 0);
			assert_false(module->exists);
		}
	}
	close(fd);
}

static void cut(int (*action)(void))
{
	pid_t child = module->fault == FAULT_KILL ? fork() : -1;

	if (child <= 0)
		action();
	if (!child)
		_exit(0);
	if (child > 0)
		waitpid(child, NULL, 0);
	reconnect();
}

static int recover(void)
{
	return smartlcd_storage_recover(storage);
}

static void cut_twice(bool exists, enum fault fault, size_t capacity)
{
	unsigned int count = commands_of_a_put(exists), torn = 0;

	for (unsigned int at = 1; at <= count + 20; at++) {
		reset(exists, fault, at);
		module->capacity = capacity;
		cut(put);
		torn += module->exists && !holds(old, OLD_SIZE) && !holds(new, NEW_SIZE);

		module->fault = fault;
		module->fault_at = module->commands + 1 + at * 7 % 23;
		cut(recover);

		assert_int_equal(recover(), 0);
		assert_false(smartlcd_storage_pending(storage));
		assert_true(holds(new, NEW_SIZE) || (exists ? holds(old, OLD_SIZE) : !module->exists));
		assert_null(open_state("rescued", "r"));
	}
	assert_true(torn > 5);
}

static void a_cut_anywhere_leaves_a_whole_file(void **state)
{
	(void)state;
	for (enum fault fault = FAULT_UNPLUG; fault <= FAULT_KILL; fault++) {
		cut_twice(true, fault, MODULE_SIZE);
		cut_twice(false, fault, MODULE_SIZE);
		cut_twice(true, fault, NEW_SIZE - 1);
	}
}

static int cancel_after(void *context, const char *name, enum smartlcd_phase phase, uint64_t done,
			uint64_t total)
{
	(void)name, (void)phase, (void)done, (void)total;
	return --*(int *)context < 0;
}

static void cancelling_anywhere_restores_the_old_file(void **state)
{
	int calls, left, err;

	(void)state;
	smartlcd_storage_set_progress(storage, cancel_after, &left);
	for (calls = 0;; calls++) {
		reset(true, FAULT_NONE, 0);
		left = calls;
		err = put();
		if (!err)
			break;
		assert_int_equal(err, -EINTR);
		assert_true(holds(old, OLD_SIZE));
		assert_false(smartlcd_storage_pending(storage));
	}
	smartlcd_storage_set_progress(storage, NULL, NULL);
	assert_true(calls > 8);
}

static void the_same_content_is_not_written(void **state)
{
	(void)state;
	assert_int_equal(put(), 0);
	assert_int_equal(put(), 0);
	assert_int_equal(module->writes, 1);
}

static void an_old_file_that_no_longer_fits_is_kept(void **state)
{
	(void)state;
	module->capacity = OLD_SIZE / 2;
	assert_int_equal(put(), -ENOSPC);
	assert_named(smartlcd_error(), "kept as", old, OLD_SIZE);
	assert_false(module->exists || smartlcd_storage_pending(storage));
}

static int count_file(void *context, const char *name, uint64_t size, uint32_t flags)
{
	assert_string_equal(name, "f");
	assert_int_equal(flags, 0);
	*(uint64_t *)context += size;
	return 0;
}

/* These files are as the first release wrote them. */
static void write_version_1(const char *step)
{
	char record[64];

	snprintf(record, sizeof(record), "smartlcd-journal 1\nfile\n%s\nf\n", step);
	write_state("journal", record);
	write_state("journal.new", "new");
	write_state("journal.old", "old");
	write_state("index", "smartlcd-index 1\nF\n");
}

static void a_swapped_card_is_left_alone(void **state)
{
	(void)state;
	for (int variant = 0; variant < 4; variant++) {
		bool exists = variant & 1;

		reconnect();
		reset(exists, FAULT_NONE, 0);
		write_version_1(variant & 2 ? "write" : "roll-back");
		assert_int_equal(recover(), 0);
		assert_true(exists ? holds(old, OLD_SIZE) : !module->exists);
		assert_named(smartlcd_storage_notice(storage), "kept as", "new", 3);
		assert_named(smartlcd_storage_notice(storage), "the old as", "old", 3);
		assert_false(smartlcd_storage_pending(storage));
	}
}

static void a_spoilt_file_in_the_flash_is_saved_first(void **state)
{
	(void)state;
	module->size = 3;
	write_version_1("write");
	assert_int_equal(recover(), 0);
	assert_true(holds("new", 3));
	assert_named(smartlcd_storage_notice(storage), "kept as", old, 3);
}

static void version_1_is_read(void **state)
{
	uint64_t size = 0;

	(void)state;
	module->size = 0;
	write_version_1("write");
	assert_int_equal(recover(), 0);
	assert_true(holds("new", 3));
	assert_null(smartlcd_storage_notice(storage));
	assert_int_equal(smartlcd_storage_remove(storage, "f"), 0);
	assert_int_equal(put(), 0);
	assert_int_equal(smartlcd_storage_list(storage, count_file, &size), 0);
	assert_int_equal(size, NEW_SIZE);
}

static void a_later_journal_is_left_alone(void **state)
{
	(void)state;
	write_state("journal", "smartlcd-journal 2\nfile\nwrite\nf\n");
	assert_int_equal(put(), -EBADMSG);
	assert_true(smartlcd_storage_pending(storage));
	assert_int_equal(module->commands, 0);
}

static int append_name(void *context, const char *name, uint64_t size, uint32_t flags)
{
	(void)size, (void)flags;
	return fprintf(context, "%s ", name) < 0 ? -EIO : 0;
}

/* The module has its one file under every name, so this is what the index holds. */
static void assert_listed(const char *names)
{
	char *found;
	size_t size;
	FILE *list = open_memstream(&found, &size);

	module->exists = true;
	assert_int_equal(smartlcd_storage_list(storage, append_name, list), 0);
	fclose(list);
	assert_string_equal(found, names);
	free(found);
}

static void a_line_that_was_cut_costs_no_other(void **state)
{
	(void)state;
	write_state("index", "smartlcd-index 1\nB\nc\nz\n");
	write_state("index-changes", "smartlcd-index-changes 1\n+a\n+b\n-C\n+cu");
	assert_listed("B a z ");
	write_state("index-changes", "smartlcd-index-changes 1\n-z\n+a long name that was cu");
	assert_int_equal(put(), 0);
	assert_listed("B c f ");
}

static void a_later_index_is_left_alone(void **state)
{
	static const char later[] = "smartlcd-index-changes 2\nno lines";

	(void)state;
	write_state("index", "smartlcd-index 2\n");
	assert_int_equal(put(), -EBADMSG);
	assert_null(open_state("index-changes", "r"));

	write_state("index", "smartlcd-index 1\n");
	write_state("index-changes", later);
	assert_int_equal(put(), -EBADMSG);
	assert_int_equal(smartlcd_storage_list(storage, append_name, stdout), -EBADMSG);
	assert_file(open_state("index-changes", "r"), later, strlen(later));
}

/* Return their names as assert_listed() takes them. If they @differ, each has to be written. */
static char *add_many(bool differ)
{
	int fd = memfd_create("small", 0);
	char name[16], *names;
	size_t size;
	FILE *list = open_memstream(&names, &size);

	smartlcd_upload_free(upload);
	assert_int_equal(smartlcd_upload_new(dir, &upload), 0);
	for (int i = 0; i < MANY; i++) {
		snprintf(name, sizeof(name), "f%04d", i);
		assert_int_equal(slcd_write_at(fd, 0, differ ? name : "f4999", strlen(name)), 0);
		assert_int_equal(smartlcd_upload_add(upload, name, fd), 0);
		append_name(list, name, 0, 0);
	}
	close(fd);
	fclose(list);
	return names;
}

static void many_files_cost_no_more_each(void **state)
{
	char *names = add_many(true);

	(void)state;
	lines_read = 0;
	assert_int_equal(put(), 0);
	assert_int_equal(module->writes, MANY);
	assert_in_range(lines_read, 1, 4 * MANY);
	assert_listed(names);
	free(names);

	names = add_many(false);
	flushes = 0;
	assert_int_equal(slcd_storage_put_each(storage, upload, NULL, NULL, NULL), 0);
	assert_int_equal(module->writes, MANY);
	assert_in_range(flushes, 0, 10);
	assert_listed(names);
	free(names);

	/* Each in a request of its own, as smartlcdd has them. */
	lines_read = 0;
	for (size_t i = 1; i < MANY; i++) {
		reconnect();
		module->exists = true;
		assert_int_equal(smartlcd_storage_remove(storage, upload->files[i].name), 0);
	}
	assert_in_range(lines_read, 1, 6 * MANY);
	assert_listed("f0000 ");
}

/* A back end that rewrites one image, and keeps a backup of its own in the journal. */
static int image_name(struct smartlcd_storage *self, const char *typed, char *name)
{
	(void)self;
	return slcd_copy_string(name, SLCD_NAME_MAX, typed) ? 0 : -EINVAL;
}

static int image_read(struct smartlcd_storage *self, const char *name, int fd)
{
	(void)self, (void)name;
	return slcd_write_at(fd, 0, module->data, module->size);
}

static int image_write(struct smartlcd_storage *self, const char *name,
		       const struct slcd_span *content)
{
	(void)self, (void)name;
	module->size = module->fault ? 0 : content->size;
	return module->fault ? -ENODEV : slcd_span_read(content, 0, module->data, content->size);
}

static int image_update(struct smartlcd_storage *self, struct slcd_change *changes, size_t count)
{
	const struct slcd_record record = { .kind = "image" };
	int fd = slcd_journal_create(self, "image");
	int err;

	assert_int_equal(count, 1);
	assert_int_equal(image_read(self, "", fd), 0);
	close(fd);
	assert_int_equal(slcd_journal_commit(self, &record), 0);
	err = image_write(self, changes->name, &changes->content);
	return err ? err : slcd_journal_end(self);
}

static int image_recover(struct smartlcd_storage *self, struct slcd_record *record)
{
	struct slcd_span saved;

	assert_string_equal(record->kind, "image");
	assert_int_equal(slcd_span_of_file(&saved, slcd_journal_open(self, "image")), 0);
	assert_int_equal(image_write(self, "", &saved), 0);
	close(saved.fd);
	return slcd_journal_end(self);
}

static const struct slcd_backend image = {
	.parse_name = image_name, .read = image_read,
	.update = image_update, .recover = image_recover,
};

static const struct slcd_backend whole = {
	.whole = true, .read = image_read, .write = image_write,
};

extern const struct slcd_backend slcd_cfa835_backend, slcd_cfa039a0_backend;

const struct slcd_backend *slcd_backend_of_model(const char *name)
{
	if (!strcmp(name, "cfa835"))
		return &slcd_cfa835_backend;
	if (!strcmp(name, "cfa039a0"))
		return &slcd_cfa039a0_backend;
	return !strcmp(name, "image") ? &image : &whole;
}

static void a_back_end_recovers_its_own_journal(void **state)
{
	(void)state;
	module->fault = FAULT_UNPLUG;
	assert_int_equal(put(), -ENODEV);
	reconnect();
	assert_int_equal(recover(), 0);
	assert_true(holds(old, OLD_SIZE));
	assert_int_equal(put(), 0);
	assert_true(holds(new, NEW_SIZE));
}

static void a_cut_restore_is_finished(void **state)
{
	int fd = memfd_create("backup", 0);

	(void)state;
	module->fault = FAULT_UNPLUG;
	assert_int_equal(smartlcd_storage_restore(storage, upload), -ENODEV);
	reconnect();
	assert_int_equal(smartlcd_storage_backup(storage, fd), 0);
	assert_int_equal(lseek(fd, 0, SEEK_END), NEW_SIZE);
	assert_true(holds(new, NEW_SIZE));
	close(fd);
}

#define TEST(name, model) cmocka_unit_test_prestate_setup_teardown(name, set_up, tear_down, model)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_glitch_anywhere_is_mended, NULL),
		TEST(a_cut_anywhere_leaves_a_whole_file, NULL),
		TEST(cancelling_anywhere_restores_the_old_file, NULL),
		TEST(the_same_content_is_not_written, NULL),
		TEST(an_old_file_that_no_longer_fits_is_kept, NULL),
		TEST(a_swapped_card_is_left_alone, NULL),
		TEST(a_spoilt_file_in_the_flash_is_saved_first, "cfa039a0"),
		TEST(version_1_is_read, NULL),
		TEST(a_later_journal_is_left_alone, NULL),
		TEST(a_line_that_was_cut_costs_no_other, NULL),
		TEST(a_later_index_is_left_alone, NULL),
		TEST(many_files_cost_no_more_each, NULL),
		TEST(a_back_end_recovers_its_own_journal, "image"),
		TEST(a_cut_restore_is_finished, "whole"),
	};

	module = mmap(NULL, sizeof(*module), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS,
		      -1, 0);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
