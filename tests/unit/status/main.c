// SPDX-License-Identifier: GPL-2.0-only
/* The unit tests of smartlcdctl status. */
#include <ftw.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ctl/ctl.h"
#include "tests.h"

int64_t fake_now_ms = 1000;

int64_t __wrap_slcd_now_ms(void);

int64_t __wrap_slcd_now_ms(void)
{
	return fake_now_ms;
}

void ctl_warn(const char *format, ...)
{
	fail_msg("a warning: %s", format);
}

void put_file(const char *path, const char *format, ...)
{
	char directory[256];
	va_list args;
	FILE *file;

	for (const char *slash = path; (slash = strchr(slash, '/')); slash++) {
		snprintf(directory, sizeof(directory), "%.*s", (int)(slash - path), path);
		mkdir(directory, 0700);
	}
	file = fopen(path, "w");
	assert_non_null(file);
	va_start(args, format);
	vfprintf(file, format, args);
	va_end(args);
	assert_int_equal(fclose(file), 0);
}

static char *append_words(char *to, const char *text, char end)
{
	for (text += strspn(text, " "); *text; text++) {
		if (!strncmp(text, "\u00a0", 2)) {
			*to++ = ' ';
			text++;
		} else if (text[0] != ' ' || text[1] != ' ') {
			*to++ = *text;
		}
	}
	*to++ = end;
	*to = '\0';
	return to;
}

const char *page_words(const struct page *page)
{
	static char words[1 << 16];
	char *end = words;

	*end = '\0';
	list_for_each(row, &page->rows) {
		if (*row->label)
			end = append_words(end, row->label, '=');
		end = append_words(end, row->value, '\n');
	}
	return words;
}

const char *section_words(enum section section, const struct facts *facts)
{
	struct page page = {};
	const char *words;

	host_page_add(&page, section, facts, &(struct wishes){});
	words = page_words(&page);
	page_clear(&page);
	return words;
}

void assert_has(const char *text, const char *part)
{
	if (!strstr(text, part))
		fail_msg("'%s' is not in:\n%s", part, text);
}

static int remove_one(const char *path, const struct stat *status, int type, struct FTW *walk)
{
	(void)status, (void)type, (void)walk;
	return remove(path);
}

int main(void)
{
	char directory[] = "/tmp/smartlcd-status-XXXXXX";
	int failed;

	if (!mkdtemp(directory) || chdir(directory))
		return 1;
	failed = test_address() + test_deck() + test_disks() + test_report() + test_sensors();
	return nftw(directory, remove_one, 8, FTW_DEPTH | FTW_PHYS) || failed;
}
