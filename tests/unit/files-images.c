// SPDX-License-Identifier: GPL-2.0-only
/* Checksums, the PD.Screen's media image, and the header of a backup. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#include "lib/pdscreen/image.h"
#include "lib/smartlcd.h"
#include "lib/storage/backup.h"

#define CHECK_TEXT ((const uint8_t *)"123456789")

static const char *const contents[] = { "BM123", "", "\377\330ab", "FNx" };
static struct pd_image made, parsed;
static uint8_t flash[256];

static int read_flash(void *context, uint64_t position, void *data, size_t size)
{
	assert_in_range(position + size, 0, *(size_t *)context);
	memcpy(data, flash + position, size);
	return 0;
}

static int write_flash(void *context, uint64_t position, const void *data, size_t size)
{
	(void)context;
	memcpy(flash + position, data, size);
	return 0;
}

static int read_content(void *context, uint32_t slot, uint64_t position, void *data, size_t size)
{
	(void)context;
	memcpy(data, contents[slot] + position, size);
	return 0;
}

static size_t build(enum slcd_crc crc, unsigned int reading)
{
	const struct pd_builder builder = { read_content, write_flash, NULL };

	made.crc = crc;
	made.count = ARRAY_SIZE(contents);
	for (size_t i = 0; i < made.count; i++)
		if (*contents[i])
			made.entries[i] = pd_image_entry((const uint8_t *)contents[i],
							 strlen(contents[i]));
	assert_int_equal(pd_image_write(&made, reading, &builder), 0);
	return pd_image_offset(&made, reading, made.count);
}

static int parse(size_t size)
{
	return pd_image_read(&parsed, &(struct pd_source){ read_flash, &size, size });
}

static void checksums_have_their_published_values(void **state)
{
	(void)state;
	assert_int_equal(slcd_crc16_xmodem(CHECK_TEXT, 9), 0x31c3);
	assert_int_equal(slcd_crc32(SLCD_CRC_ZLIB, CHECK_TEXT, 9), 0xcbf43926);
	assert_int_equal(slcd_crc32(SLCD_CRC_STM32, CHECK_TEXT, 9), 0x0376e6e7);
	assert_int_equal(slcd_crc32(SLCD_CRC_STM32_WORDS, (const uint8_t *)"432187659", 9),
			 0x0376e6e7);
}

static void each_reading_is_told_from_the_others(void **state)
{
	(void)state;
	for (enum slcd_crc crc = 0; crc < SLCD_CRC_KINDS; crc++) {
		for (unsigned int reading = 0; reading < PD_READINGS; reading++) {
			assert_int_equal(parse(build(crc, reading)), 0);
			assert_int_equal(parsed.crc, crc);
			assert_int_equal(parsed.readings, 1U << reading);
			assert_int_equal(parsed.count, made.count);
			assert_memory_equal(parsed.entries, made.entries, sizeof(uint32_t) * 4);
		}
	}
}

static void no_flipped_bit_and_no_cut_goes_unnoticed(void **state)
{
	const unsigned int reading = PD_CRC_PADDING | PD_BARE_GAPS;
	size_t size = build(SLCD_CRC_ZLIB, reading);

	(void)state;
	for (size_t bit = 0; bit < size * 8; bit++) {
		flash[bit / 8] ^= 1 << bit % 8;
		assert_int_equal(parse(size), -EBADMSG);
		flash[bit / 8] ^= 1 << bit % 8;
	}
	for (size_t cut = 0; cut < size; cut++)
		assert_int_equal(parse(cut), -EBADMSG);
	memset(flash, PD_ERASED, PD_BLANK_SIZE);
	assert_int_equal(parse(size), 0);
	assert_int_equal(parsed.count, 0);
}

/* Four erased bytes have the CRC 0xffffffff, so past the end there seems to be a last file. */
static void erased_flash_is_not_taken_for_a_file(void **state)
{
	const unsigned int readings[] = { PD_CRC_PADDING | PD_BARE_GAPS, PD_CRC_PADDING };
	const struct pd_builder builder = { read_content, write_flash, NULL };
	const size_t header = PD_BLANK_SIZE + 4 * PD_WORD;

	(void)state;
	made = (struct pd_image){ .count = 4, .entries = { [3] = 4U << 28 | 3 } };
	for (size_t i = 0; i < 2 * ARRAY_SIZE(readings); i++) {
		memset(flash, PD_ERASED, sizeof(flash));
		assert_int_equal(pd_image_write(&made, readings[i / 2], &builder), 0);
		/* Another writer may count the used bytes in another way. */
		flash[PD_WORD] += i % 2;
		slcd_put_le(flash + header, slcd_crc32(made.crc, flash, header), PD_WORD);
		assert_int_equal(parse(sizeof(flash)), 0);
		assert_int_equal(parsed.readings, 1U << readings[i / 2]);
	}
}

static int open_backup(int fd, const char *layout)
{
	struct slcd_span file, image;

	assert_int_equal(slcd_span_of_file(&file, fd), 0);
	return slcd_backup_open(&file, layout, &image);
}

static void a_backup_of_version_1_opens(void **state)
{
	static const char backup[] = "smartlcd-backup 1 glk-8.1 9 cbf43926"
				     "                           \n123456789";
	int fd = slcd_temporary_file("build");

	(void)state;
	assert_int_equal(slcd_write_at(fd, 0, backup, strlen(backup)), 0);
	assert_int_equal(open_backup(fd, "glk-8.1"), 0);
	assert_int_equal(open_backup(fd, "glk-8.0"), -EINVAL);
	assert_non_null(strstr(smartlcd_error(), "is for a glk-8.1"));

	assert_int_equal(slcd_write_at(fd, SLCD_BACKUP_HEADER, "0", 1), 0);
	assert_int_equal(open_backup(fd, "glk-8.1"), -EINVAL);
	assert_non_null(strstr(smartlcd_error(), "damaged"));
	assert_int_equal(slcd_write_at(fd, strlen("smartlcd-backup "), "2", 1), 0);
	assert_int_equal(open_backup(fd, "glk-8.1"), -EINVAL);
	assert_non_null(strstr(smartlcd_error(), "later release"));
	close(fd);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(checksums_have_their_published_values),
		cmocka_unit_test(each_reading_is_told_from_the_others),
		cmocka_unit_test(no_flipped_bit_and_no_cut_goes_unnoticed),
		cmocka_unit_test(erased_flash_is_not_taken_for_a_file),
		cmocka_unit_test(a_backup_of_version_1_opens),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
