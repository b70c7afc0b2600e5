// SPDX-License-Identifier: GPL-2.0-only
/* Keys and touches, as programs get them from evdev. */
#include <poll.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "selftest.h"

#define KEY_WAIT_MS	30000
#define MAX_KEYS	32
#define EXIT_KEY	(1U << 5)
/* A finger is off by up to this part of the screen's longer side. */
#define TOUCH_SLACK	12

/* Returns false if the user has given up, by Enter or by doing nothing. */
static bool next_event(struct selftest *test, struct libevdev **input, struct input_event *event)
{
	struct pollfd fds[] = {
		{ .fd = input_fd(*input), .events = POLLIN },
		{ .fd = STDIN_FILENO, .events = POLLIN }
	};

	while (!input_next(input, event)) {
		if (!*input || ctl_interrupted() || poll(fds, ARRAY_SIZE(fds), KEY_WAIT_MS) <= 0)
			return false;
		if (!fds[0].revents) {
			read_line(test);
			return false;
		}
	}
	return true;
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

static uint32_t await_keys(struct selftest *test, struct libevdev **keypad, uint32_t missing,
			   bool *heard_exit)
{
	int total = __builtin_popcount(missing);
	uint32_t key = 0, pressed = 0;
	struct input_event event;

	while (missing && next_event(test, keypad, &event)) {
		if (event.type == EV_MSC && event.code == MSC_SCAN)
			key = (unsigned int)event.value < MAX_KEYS ? 1U << event.value : 0;
		else if (event.type == EV_KEY && event.value == 1)
			pressed |= key;
		if (event.type != EV_KEY || event.value || !(missing & pressed & key))
			continue;
		missing &= ~key;
		/* The module's reports of a keypad that is grabbed are kept from everybody. */
		if (missing == EXIT_KEY && !test->suite->lettered_keys)
			*heard_exit = !libevdev_grab(*keypad, LIBEVDEV_UNGRAB);
		fprintf(stderr, "  %d of %d%c", total - __builtin_popcount(missing), total,
			isatty(STDERR_FILENO) ? '\r' : '\n');
	}
	return missing;
}

static void name_keys(const struct selftest *test, uint32_t keys, char *text, size_t size)
{
	static const char *const names[] = { "up", "down", "left", "right", "enter", "exit" };
	bool lettered = test->suite->lettered_keys;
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
	struct libevdev *keypad;
	int err = input_open(&keypad, test->entry, "keypad");
	char names[128], question[256];
	bool heard_exit = false;
	uint32_t keys, missing;

	if (err == -EOPNOTSUPP || failed(test, "keys", err))
		return;
	keys = mapped_keys(input_fd(keypad));
	/* Grabbed, or Enter and the arrows would also reach the terminal. */
	if (test->unattended || libevdev_grab(keypad, LIBEVDEV_GRAB)) {
		note(test, "keys", VERDICT_SKIPPED, "%s",
		     test->unattended ? "not asked" : "another program has grabbed the keypad");
		input_close(&keypad);
		return;
	}
	if (!test->suite->lettered_keys)
		smartlcd_display_open(smartlcd_entry_get(test->entry, SMARTLCD_FIELD_NAME),
				      &listener);

	fprintf(stderr, "> Press each of the %d keys once%s, or Enter here to go on.\n",
		__builtin_popcount(keys), listener ? ", Exit last" : "");
	missing = await_keys(test, &keypad, keys, &heard_exit);
	input_close(&keypad);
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
		if (listener && heard_exit)
			check_exit_release(test, listener);
		else if (listener)
			note(test, "exit-release", VERDICT_SKIPPED, "Exit was not pressed last");
	}
	smartlcd_display_close(listener);
}

bool check_touch(struct selftest *test, struct libevdev **touch, const char *name, int x, int y)
{
	int slack = test->info->width / TOUCH_SLACK, at_x, at_y;
	struct input_event event;
	bool down = false;

	while (input_next(touch, &event))
		;
	fputs("> Tap the white square, or press Enter here to go on.\n", stderr);
	while (next_event(test, touch, &event)) {
		if (event.type != EV_KEY || event.code != BTN_TOUCH)
			continue;
		down |= event.value;
		if (!down || event.value)
			continue;
		at_x = libevdev_get_event_value(*touch, EV_ABS, ABS_X);
		at_y = libevdev_get_event_value(*touch, EV_ABS, ABS_Y);
		note(test, name, abs(at_x - x) <= slack && abs(at_y - y) <= slack ?
		     VERDICT_OK : VERDICT_FAILED, "a tap on %d,%d was reported at %d,%d", x, y,
		     at_x, at_y);
		return true;
	}
	note(test, name, ask(test, "No tap came. Did you tap the square?") == ANSWER_YES ?
	     VERDICT_FAILED : VERDICT_SKIPPED, "%s was reported", down ? "no release" : "no touch");
	return false;
}
