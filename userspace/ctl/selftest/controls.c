// SPDX-License-Identifier: GPL-2.0-only
/* Keys and touches, as programs get them from evdev. */
#include <linux/input.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "ctl/input.h"
#include "selftest.h"

#define PATIENCE_MS	30000
#define MAX_KEYS	32
/* A finger is off by up to this part of the screen's longer side. */
#define TOUCH_SLACK	12

/* Returns false if the user has given up, by Enter or by doing nothing. */
static bool next_event(struct selftest *test, int fd, struct input_event *event)
{
	struct pollfd fds[] = {
		{ .fd = fd, .events = POLLIN }, { .fd = STDIN_FILENO, .events = POLLIN }
	};

	if (ctl_interrupted() || poll(fds, ARRAY_SIZE(fds), PATIENCE_MS) <= 0)
		return false;
	if (fds[0].revents)
		return read(fd, event, sizeof(*event)) == sizeof(*event);
	skip_line(test);
	return false;
}

/* A bit for each scan code that has a key. */
static uint32_t mapped_keys(int fd)
{
	uint32_t keys = 0;

	for (unsigned int scancode = 0; scancode < MAX_KEYS; scancode++) {
		unsigned int entry[2] = { scancode, KEY_RESERVED };

		if (!ioctl(fd, EVIOCGKEYCODE, entry) && entry[1] != KEY_RESERVED)
			keys |= 1U << scancode;
	}
	return keys;
}

static uint32_t await_keys(struct selftest *test, int fd, uint32_t missing)
{
	int total = __builtin_popcount(missing);
	uint32_t key = 0, pressed = 0;
	struct input_event event;

	while (missing && next_event(test, fd, &event)) {
		if (event.type == EV_MSC && event.code == MSC_SCAN)
			key = (unsigned int)event.value < MAX_KEYS ? 1U << event.value : 0;
		else if (event.type == EV_KEY && event.value == 1)
			pressed |= key;
		if (event.type != EV_KEY || event.value || !(missing & pressed & key))
			continue;
		missing &= ~key;
		fprintf(stderr, "  %d of %d%c", total - __builtin_popcount(missing), total,
			isatty(STDERR_FILENO) ? '\r' : '\n');
	}
	return missing;
}

static void name_keys(const struct selftest *test, uint32_t keys, char *text, size_t size)
{
	static const char *const names[] = { "up", "down", "left", "right", "enter", "exit" };
	bool lettered = is_model(test, "glk");
	size_t used = 0;

	for (unsigned int i = 0; i < MAX_KEYS && used < size; i++) {
		const char letter[] = { (char)('A' + i), '\0' };

		if (keys >> i & 1)
			used += snprintf(text + used, size - used, " %s",
					 lettered || i >= ARRAY_SIZE(names) ? letter : names[i]);
	}
}

/* The CFA835's list of reports lacks this one, and the driver would cover up for it. */
static void check_exit_release(struct selftest *test, struct smartlcd_display *listener)
{
	static const uint8_t key_report = 0x80, exit_released = 12;
	struct smartlcd_report report;

	while (smartlcd_display_read_report(listener, &report, 0) > 0) {
		if (report.code == key_report && report.data[0] == exit_released) {
			note(test, "exit-release", VERDICT_OK, "reported as code %u",
			     exit_released);
			return;
		}
	}
	note(test, "exit-release", VERDICT_DIFFERS, "not reported; the driver finds it by polling");
}

void check_keys(struct selftest *test)
{
	struct smartlcd_display *listener = NULL;
	int fd = ctl_open_input(test->entry, "keypad");
	char names[128], question[256];
	uint32_t keys, missing;

	if (fd == -EOPNOTSUPP || failed(test, "keys", fd))
		return;
	keys = mapped_keys(fd);
	/* Grabbed, or Enter and the arrows would also reach the terminal. */
	if (test->unattended || ioctl(fd, EVIOCGRAB, 1)) {
		note(test, "keys", VERDICT_SKIPPED, "%s",
		     test->unattended ? "not asked" : "another program has grabbed the keypad");
		close(fd);
		return;
	}
	if (!is_model(test, "glk"))
		smartlcd_display_open(smartlcd_entry_get(test->entry, SMARTLCD_FIELD_NAME),
				      &listener);

	fprintf(stderr, "> Press each of the %d keys once, or Enter here to go on.\n",
		__builtin_popcount(keys));
	missing = await_keys(test, fd, keys);
	close(fd);
	if (missing) {
		name_keys(test, missing, names, sizeof(names));
		snprintf(question, sizeof(question),
			 "Nothing came from:%s. Did you press any of them?",
			 names);
		note(test, "keys",
		     ask(test, question) == ANSWER_YES ? VERDICT_FAILED : VERDICT_SKIPPED,
		     "no press and release from:%s", names);
	} else {
		note(test, "keys", VERDICT_OK, "all %d went down and up", __builtin_popcount(keys));
		if (listener)
			check_exit_release(test, listener);
	}
	smartlcd_display_close(listener);
}

bool check_touch(struct selftest *test, int fd, const char *name, int x, int y)
{
	struct input_absinfo at_x = {}, at_y = {};
	int slack = test->info->width / TOUCH_SLACK;
	struct input_event event;
	bool down = false;

	while (read(fd, &event, sizeof(event)) > 0)
		;
	fputs("> Tap the white square, or press Enter here to go on.\n", stderr);
	while (next_event(test, fd, &event)) {
		if (event.type != EV_KEY || event.code != BTN_TOUCH)
			continue;
		down |= event.value;
		if (!down || event.value)
			continue;
		ioctl(fd, EVIOCGABS(ABS_X), &at_x);
		ioctl(fd, EVIOCGABS(ABS_Y), &at_y);
		note(test, name, abs(at_x.value - x) <= slack && abs(at_y.value - y) <= slack ?
		     VERDICT_OK : VERDICT_FAILED, "a tap on %d,%d was reported at %d,%d", x, y,
		     at_x.value, at_y.value);
		return true;
	}
	note(test, name, ask(test, "No tap came. Did you tap the square?") == ANSWER_YES ?
	     VERDICT_FAILED : VERDICT_SKIPPED, "%s was reported", down ? "no release" : "no touch");
	return false;
}
