/* SPDX-License-Identifier: GPL-2.0-only */
/* What the unit tests of smartlcdctl status share. */
#ifndef TESTS_STATUS_H
#define TESTS_STATUS_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

#include "ctl/status/alerts.h"
#include "ctl/status/host-page.h"

/* What slcd_now_ms() gives. */
extern int64_t fake_now_ms;

/* Write a file, and its directories, below the test's own directory, which is the current one. */
void put_file(const char *path, const char *format, ...) __printf(2, 3);

/* A line for each row: the label, '=' and the value, with no two blanks together. */
const char *page_words(const struct page *page);
const char *section_words(enum section section, const struct facts *facts);
void assert_has(const char *text, const char *part);

int test_address(void);
int test_deck(void);
int test_disks(void);
int test_report(void);
int test_sensors(void);

#endif
