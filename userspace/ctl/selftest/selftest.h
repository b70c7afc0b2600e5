/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * smartlcdctl selftest. A check records findings and never fails the run, so that
 * a module which differs everywhere still gets a whole report.
 */
#ifndef SELFTEST_H
#define SELFTEST_H

#include <stdio.h>
#include <string.h>

#include "ctl/ctl.h"
#include "ctl/input.h"
#include "lib/catalog/catalog.h"

#define MAX_FINDINGS 48

enum verdict {
	/* As the driver assumes. */
	VERDICT_OK,
	/* Another reading of the datasheet, which the driver or a quirk copes with. */
	VERDICT_DIFFERS,
	VERDICT_FAILED,
	VERDICT_SKIPPED,
};

enum answer {
	ANSWER_YES,
	ANSWER_NO,
	ANSWER_NONE,
};

struct finding {
	const char *name;
	enum verdict verdict;
	char detail[256];
};

struct selftest;

/* What is tried on one model. */
struct suite {
	/* What its datasheet leaves open. */
	void (*check)(struct selftest *test);
	/* Commands to time, which change nothing but the picture. NULL ends the list. */
	const char *const *timed;
	/* The quirks that may mend the picture and the scroll, or NULL. */
	const char *picture_quirk, *scroll_quirk;
	bool scrolls, sends_png, lettered_keys;
};

struct selftest {
	const struct suite *suite;
	struct smartlcd_display *display;
	const struct smartlcd_entry *entry;
	const struct smartlcd_info *info;
	const char *syspath;
	/* Nobody is there to answer. */
	bool unattended;
	/* Those in force, with spaces between. What is left at the end is the advice. */
	char quirks[256];
	bool wants_invert;
	size_t count;
	struct finding findings[MAX_FINDINGS];
};

/* report.c */
void note(struct selftest *test, const char *name, enum verdict verdict, const char *format, ...)
	__printf(4, 5);
/* If @err is negative, record smartlcd_error() as a failure and return true. */
bool failed(struct selftest *test, const char *name, int err);
size_t count_findings(const struct selftest *test, enum verdict verdict);
void write_report(const struct selftest *test, FILE *out);
void print_json_report(const struct selftest *test, const char *path, bool stored);
/* One of the driver's counters in debugfs, or -1 if they cannot be read. */
long driver_counter(const struct selftest *test, const char *name);

/* ask.c */
enum answer ask(struct selftest *test, const char *question);
/* Take a line from standard input. Returns its first letter, or 0. */
int read_line(struct selftest *test);

/* quirks.c */
bool has_quirk(const struct selftest *test, const char *quirk);
/* Change the driver's quirks, for the moment. */
int set_quirk(struct selftest *test, const char *quirk, bool on);

/* link.c: @small and @large are commands of the catalogue; @large moves @bytes in all. */
void check_link(struct selftest *test, const char *small, const char *large, const char *expected,
		size_t bytes);
/* The same for a command called @echo that returns its @size bytes. */
void check_echo(struct selftest *test, const char *small, const char *echo, size_t size);
/* Returns the USB product ID, or -1 if the display is on no USB device. */
long check_usb(struct selftest *test);

/* pace.c */
extern const char *const crystalfontz_lines[], *const glk_lines[], *const pdscreen_lines[];
void check_pace(struct selftest *test);

/* cards.c */
void check_cards(struct selftest *test);

/* controls.c */
void check_keys(struct selftest *test);
/* Wait for a touch, which should be at @x, @y. Returns false if none came. */
bool check_touch(struct selftest *test, struct libevdev **touch, const char *name, int x, int y);

/* What each family's datasheet leaves open. */
void check_cfa835(struct selftest *test);
void check_cfa039a0(struct selftest *test);
void check_fbscab(struct selftest *test);
void check_glk(struct selftest *test);
void check_pdscreen(struct selftest *test);

/* A Crystalfontz command as bytes, where the reply's own bytes matter. Gives their number. */
#define run_raw(test, reply, ...) \
	smartlcd_display_command((test)->display, (const uint8_t[]){ __VA_ARGS__ }, \
				 sizeof((const uint8_t[]){ __VA_ARGS__ }), reply, sizeof(reply))

#define send_line(test, ...) smartlcd_display_sendf((test)->display, NULL, __VA_ARGS__)

#endif
